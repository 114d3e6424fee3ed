// A virtual borehole: its log as a table and a drawing, and its column in the scene.
import { json } from "../api/client";
import type { Borehole } from "../api/types";
import { t } from "../interface/language";
import { note } from "../interface/status";
import { Overlay } from "../scene/overlay";
import { ACCENT, INK, sketch } from "../scene/sketch";
import { drawing } from "./drawing";
import { logTable } from "./log-table";
import { boreholeForm } from "./places";
import { scope, SCOPE_KEYS } from "./scope";
import type { Selection } from "./selection";
import { Sheet } from "./sheet";
import type { Workspace } from "./workspace";

export function boreholeCard(workspace: Workspace, selection: Selection): HTMLElement {
  const { view, catalog, stage, frame, signal } = workspace;
  const sheet = new Sheet(
    "side wide",
    t("borehole"),
    signal,
    () => view.set({ borehole: undefined }),
    boreholeForm(workspace),
  );
  const column = new Overlay(stage, true);

  view.watch(["borehole", ...SCOPE_KEYS], () => {
    const [x, y] = view.numbers("borehole");
    if (x === undefined || y === undefined) {
      column.show();
      sheet.close();
      return;
    }
    const at = (z: number) => frame.toScene([x, y, z]);
    const collar = at(0).setY(stage.bounds.max.y);
    const rod = [
      sketch("lines", [collar, at(0).setY(stage.bounds.min.y)], INK, 1.5),
      sketch("points", [collar], ACCENT, 10),
    ];
    column.show(rod);
    sheet.open(async (pending) => {
      const within = scope(workspace);
      const url = catalog.url(["borehole"], { x, y, crs: "native", ...within });
      const hole = within && (await json<Borehole>(url, pending));
      if (!hole || hole.intervals.length + hole.contacts.length === 0) return note(t("nothingMet"));
      const casing = hole.intervals.map(({ top, bottom }) => sketch("lines", [at(top), at(bottom)], INK, 10));
      const core = hole.intervals.map(({ top, bottom, color: [r, g, b] }) =>
        sketch("lines", [at(top), at(bottom)], [r, g, b, 1], 7),
      );
      column.show([
        ...rod,
        ...casing,
        ...core,
        ...hole.contacts.map(({ z, color }) => sketch("points", [at(z)], color, 8)),
      ]);
      return [
        logTable(hole.intervals, hole.contacts, selection),
        await drawing({ url, name: t("borehole"), fileName: `${catalog.project.id}-borehole` }, pending),
      ];
    });
  });
  return sheet.element;
}
