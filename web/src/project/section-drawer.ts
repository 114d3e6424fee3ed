// A section along a line: its drawing under the scene, and its trace in it.
import { json } from "../api/client";
import type { Cut } from "../api/types";
import { element, form } from "../interface/element";
import { t } from "../interface/language";
import { note } from "../interface/status";
import { Overlay } from "../scene/overlay";
import { ACCENT, INK, segments, sketch } from "../scene/sketch";
import { drawing, scope } from "./drawing";
import { FILTER_KEYS } from "./filter";
import { Sheet } from "./sheet";
import type { Workspace } from "./workspace";

export function sectionDrawer(workspace: Workspace): HTMLElement {
  const { view, catalog, stage, frame, signal } = workspace;
  const input = element("input", {
    required: true,
    "aria-label": t("line"),
    title: t("line"),
    pattern: "[\\-0-9.eE ]+(,[\\-0-9.eE ]+){3,}",
  });
  const place = form(
    "place",
    () => view.set({ section: input.value.replaceAll(" ", "") }),
    input,
    element("button", t("cut")),
  );
  const sheet = new Sheet("drawer", t("section"), signal, () => view.set({ section: undefined }), place);
  const trace = new Overlay(stage, true);

  view.watch(["section", "exaggeration", "toggle", ...FILTER_KEYS], () => {
    const numbers = view.numbers("section");
    if (numbers.length < 4) {
      trace.show();
      sheet.close();
      return;
    }
    input.value = numbers.join(", ");
    const stations = numbers.flatMap((x, place) =>
      place % 2 ? [] : frame.toScene([x, numbers[place + 1] ?? 0, 0]).setY(stage.bounds.max.y),
    );
    const posts = stations.flatMap((top) => [top, top.clone().setY(stage.bounds.min.y)]);
    const marks = [
      sketch("lines", [...segments(stations), ...posts], ACCENT, 2),
      sketch("points", stations, ACCENT, 6),
    ];
    trace.show(marks);
    sheet.open(async (pending) => {
      const within = scope(workspace);
      const url = catalog.url(["section"], { line: numbers.join(), exaggeration: stage.model.scale.y, ...within });
      const cuts = within ? (await json<{ features: Cut[] }>(url, pending)).features : [];
      if (cuts.length === 0) return note(t("nothingMet"));
      const paths = cuts.flatMap(({ geometry }) =>
        geometry.type === "MultiPolygon" ? geometry.coordinates.flat() : geometry.coordinates,
      );
      trace.show([
        ...marks,
        sketch(
          "lines",
          paths.flatMap((path) => segments(path.map((at) => frame.toScene(at)))),
          INK,
          1,
        ),
      ]);
      return drawing(url, t("section"), `${catalog.project.id}-section.svg`, pending);
    });
  });
  return sheet.element;
}
