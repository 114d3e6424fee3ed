// A virtual borehole: its log as a table and a drawing, and its column in the scene.
import { json } from "../api/client";
import type { Borehole, Met } from "../api/types";
import { button, element, form } from "../interface/element";
import { quantity, t } from "../interface/language";
import { note } from "../interface/status";
import { Overlay } from "../scene/overlay";
import { ACCENT, INK, sketch } from "../scene/sketch";
import { drawing, scope } from "./drawing";
import { FILTER_KEYS } from "./filter";
import { swatch } from "./legend";
import { featureName, type Selection } from "./selection";
import { Sheet } from "./sheet";
import type { Workspace } from "./workspace";

function logTable({ intervals, contacts }: Borehole, selection: Selection): HTMLElement | false {
  const row = ({ collection, feature, color, properties }: Met, numbers: string[]) => {
    const name = button(featureName(feature, properties), () => selection.choose(collection, feature), {
      class: "link",
    });
    return element(
      "tr",
      element("td", element("div.named", swatch([color]), name)),
      numbers.map((text) => element("td.number", text)),
    );
  };
  const metres = (value: number) => quantity(Number(value.toFixed(2)));
  const rows = [
    ...intervals.map((each) => ({
      z: each.top,
      row: row(each, [
        metres(each.top),
        metres(each.bottom),
        (each.approximate ? "≈" : "") + metres(each.top - each.bottom),
      ]),
    })),
    ...contacts.map((each) => ({ z: each.z, row: row(each, [metres(each.z), "", ""]) })),
  ].sort((a, b) => b.z - a.z);
  const head = element(
    "tr",
    element("th", t("feature")),
    (["roof", "floor", "thickness"] as const).map((name) => element("th.number", t(name))),
  );
  return (
    rows.length > 0 &&
    element(
      "table.log",
      element("thead", head),
      element(
        "tbody",
        rows.map((each) => each.row),
      ),
    )
  );
}

export function boreholeCard(workspace: Workspace, selection: Selection): HTMLElement {
  const { view, catalog, stage, frame, signal } = workspace;
  const coordinate = (name: string) =>
    element("input", { type: "number", step: "any", required: true, "aria-label": name });
  const [xInput, yInput] = [coordinate("x"), coordinate("y")];
  const place = form(
    "place",
    () => view.set({ borehole: [xInput.value, yInput.value] }),
    xInput,
    yInput,
    element("button", t("drill")),
  );
  const sheet = new Sheet("side", t("borehole"), signal, () => view.set({ borehole: undefined }), place);
  const column = new Overlay(stage, true);

  view.watch(["borehole", "toggle", ...FILTER_KEYS], () => {
    const [x, y] = view.numbers("borehole");
    if (x === undefined || y === undefined) {
      column.show();
      sheet.close();
      return;
    }
    [xInput.value, yInput.value] = [String(x), String(y)];
    const at = (z: number) => frame.toScene([x, y, z]);
    const collar = at(0).setY(stage.bounds.max.y);
    const rod = [
      sketch("lines", [collar, at(0).setY(stage.bounds.min.y)], INK, 1.5),
      sketch("points", [collar], ACCENT, 10),
    ];
    column.show(rod);
    sheet.open(async (pending) => {
      const within = scope(workspace);
      const url = catalog.url(["borehole"], { x, y, ...within });
      const hole = within && (await json<Borehole>(url, pending));
      if (!hole || hole.intervals.length + hole.contacts.length + hole.samples.length === 0)
        return note(t("nothingMet"));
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
        logTable(hole, selection),
        await drawing(url, t("borehole"), `${catalog.project.id}-borehole.svg`, pending),
      ];
    });
  });
  return sheet.element;
}
