// Makes parts from coordinates, for what the page draws itself: grids, boreholes, sections and boxes.
import { Color, ShapeUtils, SRGBColorSpace, Triangle, Vector2, Vector3 } from "three";
import type { DrawnFeature, Rgba } from "../api/types";
import type { Part } from "./glb";

export const INK: Rgba = [0.1, 0.13, 0.18, 1];
export const ACCENT: Rgba = [0.92, 0.1, 0.55, 1];

export function sketch(
  kind: Part["kind"],
  vertices: Vector3[],
  color: Rgba,
  breadth = 1,
  feature?: DrawnFeature,
): Part {
  const { r, g, b } = new Color().setRGB(color[0], color[1], color[2], SRGBColorSpace);
  const start = vertices[0] ?? new Vector3();
  return {
    feature: feature ?? { id: "", collection: "", properties: {}, style: { color, width: breadth, size: breadth } },
    kind,
    translation: start.toArray(),
    positions: new Float32Array(vertices.flatMap((vertex) => vertex.clone().sub(start).toArray())),
    indexes: Uint32Array.from(vertices.keys()),
    color: [r, g, b, color[3]],
  };
}

/** A path as the two ends of each of its segments. */
export function segments(path: Vector3[]): Vector3[] {
  return path.flatMap((vertex) => [vertex, vertex]).slice(1, -1);
}

/** A flat polygon, its outline first and then its holes, as the corners of triangles. Each ring ends where it starts. */
export function triangles(rings: Vector3[][]): Vector3[] {
  const open = rings.map((ring) => ring.slice(0, -1));
  const [start = new Vector3(), ...rest] = open[0] ?? [];
  const normal = new Vector3();
  rest.forEach((vertex, place) => {
    const corner = new Triangle(start, rest[place - 1] ?? start, vertex);
    normal.addScaledVector(corner.getNormal(new Vector3()), corner.getArea());
  });
  const [x, y, z] = [Math.abs(normal.x), Math.abs(normal.y), Math.abs(normal.z)];
  const flat = (at: Vector3) =>
    y >= Math.max(x, z) ? new Vector2(at.x, at.z) : new Vector2(x > z ? at.z : at.x, at.y);
  const [outline = [], ...holes] = open.map((ring) => ring.map(flat));
  const vertices = open.flat();
  return ShapeUtils.triangulateShape(outline, holes).flatMap((face) =>
    face.flatMap((corner) => vertices[corner] ?? []),
  );
}
