// Which of two things in the same place is seen. Sections are drawn on the sides of solids, lenses on their beds and
// lines on surfaces, and depth alone would make them flicker. So each is lifted towards the eye, by a share of its
// distance that comes to a few pixels' worth at most, and stays where it is on the screen.
import { Box3, type Material, Vector3 } from "three";
import type { Part } from "./glb";

const MARKS = 3e-3;
const POLYGONS = 6e-4;
/** More for a polygon half as large as another. */
const PER_HALVING = 1.5e-4;
const MOST_HALVINGS = 6;
/** What the last layer has over the first. */
export const LAYERS = 4e-4;

export function lifts(parts: Part[]): number[] {
  const sizes = parts.map(({ feature, positions }) =>
    feature.geometryKind === "Polygon" ? new Box3().setFromArray(positions).getSize(new Vector3()).length() : 0,
  );
  const largest = sizes.reduce((a, b) => Math.max(a, b), 0);
  return sizes.map((size, place) => {
    if (parts[place]?.kind !== "triangles") return MARKS;
    return size > 0 ? POLYGONS + PER_HALVING * Math.min(MOST_HALVINGS, Math.round(Math.log2(largest / size))) : 0;
  });
}

export function applyLift(material: Material, lift: number): void {
  material.onBeforeCompile = (shader) => {
    const step = "gl_Position.z += lift * projectionMatrix[3][2];";
    shader.uniforms.lift = { value: lift };
    shader.vertexShader = `uniform float lift;\n${shader.vertexShader.replace("#include <logdepthbuf_vertex>", `${step}\n$&`)}`;
  };
}
