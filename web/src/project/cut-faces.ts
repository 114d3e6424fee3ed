// The faces that a plane across one of the scene's axes cuts from solids, in their colours or with their values.
// On a GPU a solid is only its skin, so these come from the service's sections.
import type { Box3, Vector3 } from "three";
import { json, type Query } from "../api/client";
import type { Cut, CutValues, DrawnFeature, Ramp, Section, Xy, Xyz } from "../api/types";
import type { Part } from "../scene/glb";
import type { Picture } from "../scene/picture";
import { colorAt } from "../scene/ramp";
import { segments, sketch, triangles } from "../scene/sketch";
import { filterQuery } from "./filter";
import type { Layer } from "./layer";
import { scope } from "./scope";
import type { Workspace } from "./workspace";

/** How many values a face has across, and up. */
const RESOLUTION = 400;

export type Axis = "x" | "y" | "z";

/** The parameters of a section through `box`, at `position` along the axis. */
export function planeQuery({ frame }: Workspace, box: Box3, axis: Axis, position: number): Query {
  const ends = [box.min.clone(), box.max.clone()];
  for (const end of ends) end[axis] = position;
  const stored = ends.map((end) => frame.toStored(end));
  if (axis === "y") return { z: stored[0]?.[2], crs: "native" };
  return { line: stored.flatMap((end) => end.slice(0, 2)).join(), crs: "native" };
}

function pictureOf({ rows }: CutValues, ramp: Ramp, [low, high]: Xy = [-Infinity, Infinity]): Picture {
  const pixels = new ImageData(rows[0]?.length ?? 1, rows.length);
  for (const [place, value] of rows.flat().entries()) {
    if (value === null || value < low || value > high) continue;
    const [red, green, blue] = colorAt(ramp, value);
    pixels.data.set([255 * red, 255 * green, 255 * blue, 255], 4 * place);
  }
  const image = new OffscreenCanvas(pixels.width, pixels.height);
  image.getContext("2d", { willReadFrequently: true })?.putImageData(pixels, 0, 0);
  return { image, isValues: true };
}

function valuedFace({ frame }: Workspace, layer: Layer, cut: Cut): Part[] {
  const { geometry, profile, values, id, collection, style, properties } = cut;
  const { coloring } = layer;
  if (!values || !coloring || geometry.type !== "MultiPolygon") return [];
  const { origin, step, rows } = values;
  // A level cut has no profile, and its values are laid out by x and y.
  const spots: (Xy | Xyz)[] = (profile?.type === "MultiPolygon" ? profile : geometry).coordinates.flat(2);
  const polygons = geometry.coordinates.map((rings) => rings.map((ring) => ring.map((at) => frame.toScene(at))));
  const spotOf = new Map(
    polygons.flat(2).map((vertex, place): [Vector3, Xy | Xyz] => [vertex, spots[place] ?? [0, 0]]),
  );
  const corners = polygons.flatMap(triangles);
  const uvs = corners.flatMap((corner) => {
    const [across, up] = spotOf.get(corner) ?? origin;
    return [(across - origin[0]) / step[0] / (rows[0]?.length ?? 1), (up - origin[1]) / step[1] / rows.length];
  });
  const face = sketch("triangles", corners, [1, 1, 1, layer.opacity], 1, {
    id,
    collection,
    style,
    properties,
    coloring,
  });
  return [{ ...face, uvs: new Float32Array(uvs), picture: pictureOf(values, coloring.ramp, layer.valueRange) }];
}

/** Of the visible volumes that values colour. */
export async function valuedFaces(workspace: Workspace, plane: Query, signal: AbortSignal): Promise<Part[]> {
  const { catalog, layers, view } = workspace;
  const parts: Part[] = [];
  for (const layer of layers.distinct.filter((each) => each.isValuedVolume)) {
    const values = { field: layer.coloring?.field, resolution: RESOLUTION };
    const query = { ...plane, ...values, collection: layer.source.collection.id, filter: filterQuery(view).filter };
    const { features } = await json<Section>(catalog.url(["section"], query), signal);
    const shown = new Set(layer.features.filter((feature) => feature.coloring).map((feature) => feature.id));
    parts.push(...features.filter((cut) => shown.has(cut.id)).flatMap((cut) => valuedFace(workspace, layer, cut)));
  }
  return parts;
}

/** Of the visible solids that have one colour. */
export async function plainFaces(workspace: Workspace, plane: Query, signal: AbortSignal): Promise<Part[]> {
  const { catalog, frame, layers } = workspace;
  const key = ({ collection, id }: { collection: string; id: string }) => `${collection}\n${id}`;
  const drawn = new Map<string, { feature: DrawnFeature; opacity: number }>();
  for (const { features, opacity } of layers.distinct) {
    for (const feature of features.filter((each) => !each.coloring)) drawn.set(key(feature), { feature, opacity });
  }
  const within = scope(workspace);
  if (!within || drawn.size === 0) return [];
  const { features } = await json<Section>(catalog.url(["section"], { ...plane, ...within }), signal);
  return features.flatMap((cut) => {
    const found = drawn.get(key(cut));
    if (!found || cut.geometry.type !== "MultiPolygon") return [];
    const { feature, opacity } = found;
    const [r, g, b, alpha] = feature.style.color;
    const polygons = cut.geometry.coordinates.map((rings) => rings.map((ring) => ring.map((at) => frame.toScene(at))));
    const outlined = { ...feature, style: { ...feature.style, width: 1 } };
    return [
      sketch("triangles", polygons.flatMap(triangles), [r, g, b, alpha * opacity], 1, feature),
      sketch("lines", polygons.flat().flatMap(segments), [r / 2, g / 2, b / 2, opacity], 1, outlined),
    ];
  });
}
