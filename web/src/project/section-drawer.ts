// A section along a line, or a level cut: its drawing under the scene, and its trace in it.
import { Vector3 } from "three";
import { json, type Query } from "../api/client";
import type { Section } from "../api/types";
import { type Child, element, labelled } from "../interface/element";
import { t } from "../interface/language";
import { note } from "../interface/status";
import type { Part } from "../scene/glb";
import { Overlay } from "../scene/overlay";
import { ACCENT, INK, segments, sketch } from "../scene/sketch";
import { drawing } from "./drawing";
import { levelForm, lineForm } from "./places";
import { chosenField, scope, SCOPE_KEYS } from "./scope";
import { Sheet } from "./sheet";
import type { Key } from "./view";
import type { Workspace } from "./workspace";

/** Where the view cuts, as parameters and as marks in the scene. */
interface Place {
  query: Query;
  marks: Part[];
}

function alongLine({ view, stage, frame }: Workspace): Place | undefined {
  const numbers = view.numbers("section");
  if (numbers.length < 4) return undefined;
  const stations = numbers.flatMap((x, place) =>
    place % 2 ? [] : frame.toScene([x, numbers[place + 1] ?? 0, 0]).setY(stage.bounds.max.y),
  );
  const posts = stations.flatMap((top) => [top, top.clone().setY(stage.bounds.min.y)]);
  // Until the user chooses a factor, each cut gets the one that suits its own length.
  const exaggeration = view.text("exaggeration") === undefined ? "auto" : stage.model.scale.y;
  return {
    query: { line: numbers.join(), exaggeration, buffer: view.numbers("buffer")[0] },
    marks: [sketch("lines", [...segments(stations), ...posts], ACCENT, 2), sketch("points", stations, ACCENT, 6)],
  };
}

function atLevel({ view, stage, frame }: Workspace): Place | undefined {
  const [z] = view.numbers("level");
  if (z === undefined) return undefined;
  const { min, max } = stage.bounds;
  const { y } = frame.toScene([0, 0, z]);
  const corners = [
    [min.x, min.z],
    [max.x, min.z],
    [max.x, max.z],
    [min.x, max.z],
    [min.x, min.z],
  ];
  const ring = corners.map(([east, south]) => new Vector3(east, y, south));
  return { query: { z }, marks: [sketch("lines", segments(ring), ACCENT, 2)] };
}

function drawer(
  workspace: Workspace,
  key: "section" | "level",
  controls: Child,
  more: Key[],
  find: typeof atLevel,
): HTMLElement {
  const { view, catalog, stage, frame, signal } = workspace;
  const sheet = new Sheet("drawer", t(key), signal, () => view.set({ [key]: undefined }), controls);
  const trace = new Overlay(stage, true);
  view.watch([key, ...more, ...SCOPE_KEYS], () => {
    const place = find(workspace);
    trace.show(place?.marks);
    if (!place) {
      sheet.close();
      return;
    }
    sheet.open(async (pending) => {
      const within = scope(workspace);
      if (!within) return note(t("nothingMet"));
      const query = { ...place.query, ...within, crs: "native" };
      const { features, logs = [] } = await json<Section>(catalog.url(["section"], query), pending);
      if (features.length + logs.length === 0) return note(t("nothingMet"));
      const paths = features.flatMap(({ geometry }) =>
        geometry.type === "MultiPolygon" ? geometry.coordinates.flat() : geometry.coordinates,
      );
      const outlines = paths.flatMap((path) => segments(path.map((at) => frame.toScene(at))));
      if (outlines.length > 0) trace.show([...place.marks, sketch("lines", outlines, INK, 1)]);
      const url = catalog.url(["section"], { ...query, ...chosenField(workspace) });
      return drawing({ url, name: t(key), fileName: `${catalog.project.id}-${key}` }, pending);
    });
  });
  return sheet.element;
}

export function sectionDrawers(workspace: Workspace): HTMLElement[] {
  const { view, catalog } = workspace;
  const buffer = element("input", { type: "number", min: 0, step: "any", value: view.text("buffer") });
  buffer.addEventListener("change", () => buffer.reportValidity() && view.set({ buffer: buffer.value }));
  const controls = [lineForm(workspace), catalog.hasDrilling && labelled(t("buffer"), buffer)];
  return [
    drawer(workspace, "section", controls, ["exaggeration", "buffer"], alongLine),
    drawer(workspace, "level", levelForm(workspace), [], atLevel),
  ];
}
