// Slices through the volumes that values colour, one across each axis, and their controls.
import { Box3, MathUtils } from "three";
import { element } from "../interface/element";
import { t } from "../interface/language";
import { planeQuery, valuedFaces } from "./cut-faces";
import { FetchedFaces } from "./fetched-faces";
import { SLICE_AXES } from "./slice-axes";
import type { Workspace } from "./workspace";

/** Keeps the slices at the two ends just inside. */
const INSET = 1e-4;

/** The box around the visible volumes that have values. */
function volumeBounds({ layers, frame }: Workspace): Box3 {
  const box = new Box3();
  for (const { source, isValuedVolume } of layers.distinct) {
    if (isValuedVolume && source.collection.nativeExtent) box.union(frame.box(source.collection.nativeExtent));
  }
  return box;
}

export function sliceVolumes(workspace: Workspace, onFailure: (error: unknown) => void): FetchedFaces[] {
  const { view, layers, stage } = workspace;
  return SLICE_AXES.map(([key, axis]) => {
    const faces = new FetchedFaces(workspace, onFailure, stage.clipping);
    let shownFor = "";
    // Any change of the view's slices is announced by the layers too, since they hide their volumes.
    layers.watch(() => {
      const volumes = layers.distinct.filter((layer) => layer.isValuedVolume);
      const looks = volumes.map(({ coloring, valueRange, opacity, state, features }) => [
        coloring,
        valueRange,
        opacity,
        state,
        features.length,
      ]);
      const state = JSON.stringify([view.text(key), looks]);
      if (state === shownFor) return;
      shownFor = state;
      const box = volumeBounds(workspace);
      if (view.text(key) === undefined || box.isEmpty()) {
        faces.clear();
        return;
      }
      const share = view.number(key, 0.5, INSET, 1 - INSET);
      // The scene's z runs south, and the slider runs north.
      const position = MathUtils.lerp(box.min[axis], box.max[axis], axis === "z" ? 1 - share : share);
      faces.replace((signal) => valuedFaces(workspace, planeQuery(workspace, box, axis, position), signal));
    });
    return faces;
  });
}

/** Hidden while there is no such volume. */
export function sliceControls({ view, layers }: Workspace): HTMLElement {
  const controls = SLICE_AXES.map(([key]) => {
    const isOn = element("input", { type: "checkbox", checked: view.text(key) !== undefined });
    const position = element("input", {
      type: "range",
      min: 0,
      max: 1,
      step: 0.005,
      value: view.number(key, 0.5, 0, 1),
      "aria-label": t("slicePosition", t(key)),
    });
    isOn.addEventListener("change", () => view.set({ [key]: isOn.checked ? position.value : undefined }));
    position.addEventListener("input", () => {
      isOn.checked = true;
      view.set({ [key]: position.value });
    });
    return element("div.row", element("label.check", isOn, t(key)), position);
  });
  const row = element(
    "div.slices",
    { role: "group", "aria-label": t("slices") },
    element("span.hint", t("slices")),
    controls,
  );
  layers.watch(() => (row.hidden = !layers.distinct.some((layer) => layer.isValuedVolume)));
  return row;
}
