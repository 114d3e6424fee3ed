// The three slices through property volumes, as the view has them.
import type { View } from "./view";

/** For each key, the scene's axis that its slice moves along. */
export const SLICE_AXES = [
  ["sliceX", "x"],
  ["sliceZ", "z"],
  ["sliceY", "y"],
] as const;

export const SLICE_KEYS = SLICE_AXES.map(([key]) => key);

export function hasSlices(view: View): boolean {
  return SLICE_KEYS.some((key) => view.text(key) !== undefined);
}
