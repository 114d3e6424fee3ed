// Joins the parts of many features into one set of arrays, so that they are drawn in one call.
import { Box3, Vector3 } from "three";
import type { Part } from "./glb";

/** Pure black takes no shading, and its shape could not be made out. */
const DARKEST = 0.03;

export interface Merged {
  /** What the positions count from. Near them, so that single precision is enough. */
  center: Vector3;
  positions: Float32Array;
  colors: Float32Array;
  uvs: Float32Array;
  indexes: Uint32Array;
  /** Where each part's indexes end. */
  ends: number[];
}

/** White and pale grey lines would be lost on the light background, so they are drawn dark grey. */
function dimPale(colors: Float32Array): void {
  for (let at = 0; at < colors.length; at += 3) {
    if (colors.subarray(at, at + 3).every((part) => part > 0.58)) colors.fill(0.15, at, at + 3);
  }
}

export function merge(parts: Part[]): Merged {
  const total = (size: (part: Part) => number) => parts.reduce((sum, part) => sum + size(part), 0);
  const center = new Box3()
    .setFromPoints(parts.map((part) => new Vector3(...part.translation)))
    .getCenter(new Vector3());
  const positions = new Float32Array(total((part) => part.positions.length));
  const colors = new Float32Array(positions.length);
  const uvs = new Float32Array(total((part) => (part.picture && part.uvs?.length) ?? 0));
  const [indexes, ends] = [new Uint32Array(total((part) => part.indexes.length)), [] as number[]];
  let [vertex, index] = [0, 0];
  for (const part of parts) {
    for (let axis = 0; axis < 3; axis++) {
      const [shift, tint] = [(part.translation[axis] ?? 0) - center.getComponent(axis), part.color[axis] ?? 1];
      for (let at = axis; at < part.positions.length; at += 3) {
        positions[3 * vertex + at] = (part.positions[at] ?? 0) + shift;
        colors[3 * vertex + at] = Math.max(DARKEST, tint * (part.colors?.[at] ?? 1));
      }
    }
    if (part.kind === "lines") dimPale(colors.subarray(3 * vertex, 3 * vertex + part.positions.length));
    if (part.picture && part.uvs) uvs.set(part.uvs, 2 * vertex);
    for (const own of part.indexes) indexes[index++] = vertex + own;
    vertex += part.positions.length / 3;
    ends.push(index);
  }
  return { center, positions, colors, uvs, indexes, ends };
}

/** Three numbers for each index, for what cannot be drawn indexed. */
export function unindexed(values: Float32Array, indexes: Uint32Array): Float32Array {
  return new Float32Array(3 * indexes.length).map(
    (_, at) => values[3 * (indexes[Math.floor(at / 3)] ?? 0) + (at % 3)] ?? 0,
  );
}
