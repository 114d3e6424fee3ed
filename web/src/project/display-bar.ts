// The controls for vertical exaggeration, the clipping plane, the axes and the slices.
import { type Box3, Vector3 } from "three";
import { element, labelled, options } from "../interface/element";
import { t } from "../interface/language";
import { Axes } from "../scene/axes";
import { SIDES } from "./clipping";
import { sliceControls } from "./slices";
import type { Workspace } from "./workspace";

const FACTORS = [0.1, 0.2, 0.5, 1, 1.5, 2, 3, 5, 10, 20, 50, 100];

/** A model that is this many times as wide as it is high opens exaggerated, to at most half of that. */
const THIN = 10;

function firstExaggeration(bounds: Box3): number {
  const size = bounds.getSize(new Vector3());
  const flatness = Math.max(size.x, size.z) / size.y;
  if (!Number.isFinite(flatness) || flatness < THIN) return 1;
  return FACTORS.findLast((factor) => flatness / factor >= THIN / 2) ?? 1;
}

export function displayBar(workspace: Workspace): HTMLElement {
  const { view, stage, frame } = workspace;
  const stretch = element("input", { type: "range", min: 0, max: FACTORS.length - 1 });
  const factor = element("span.factor");
  stretch.addEventListener("input", () => view.set({ exaggeration: FACTORS[stretch.valueAsNumber] }));
  view.watch(["exaggeration"], () => {
    const value = view.number("exaggeration", firstExaggeration(stage.bounds), 0.1, 100);
    stretch.valueAsNumber = FACTORS.findIndex((each) => each >= value);
    stretch.ariaValueText = factor.textContent = `${value}×`;
    stage.exaggerate(value);
  });

  const sides = Object.entries(SIDES).map(([name, side]) => [name, t(side[2])] as const);
  const side = element("select", options([["", t("clipNone")], ...sides], view.text("clip")));
  const depth = element("input", {
    type: "range",
    min: 0,
    max: 1,
    step: 0.005,
    value: view.number("depth", 0.5, 0, 1),
    "aria-label": t("clipDepth"),
  });
  side.addEventListener("change", () => view.set({ clip: side.value }));
  depth.addEventListener("input", () => view.set({ depth: depth.value }));
  view.watch(["clip"], () => (depth.disabled = side.value === ""));

  const [axes, hasAxes] = [new Axes(stage, frame), element("input", { type: "checkbox" })];
  hasAxes.addEventListener("change", () => view.set({ axes: hasAxes.checked ? undefined : "off" }));
  view.watch(["axes"], () => {
    axes.visible = hasAxes.checked = view.text("axes") !== "off";
    stage.redraw();
  });

  return element(
    "div.display",
    element("div.row", labelled(t("exaggeration"), stretch), factor),
    element("div.row", labelled(t("clip"), side), depth),
    element("label.check", hasAxes, t("axes")),
    sliceControls(workspace),
  );
}
