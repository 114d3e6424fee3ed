// A feature's parts as they look when it is selected: tinted, and outlined along its edges.
import { BufferAttribute, BufferGeometry, EdgesGeometry } from "three";
import type { Rgba } from "../api/types";
import type { Part } from "./glb";
import { ACCENT, sketch } from "./sketch";

/** Finding the edges of more would hold the page up. */
const MOST_OUTLINED_CORNERS = 300_000;
const CREASE_DEGREES = 35;
const SELECTED: Rgba = [ACCENT[0], ACCENT[1], ACCENT[2], 0.2];

function outline({ positions, indexes, translation }: Part): Part {
  const surface = new BufferGeometry().setAttribute("position", new BufferAttribute(positions, 3));
  const edges = new EdgesGeometry(surface.setIndex(new BufferAttribute(indexes, 1)), CREASE_DEGREES).getAttribute(
    "position",
  );
  const ends = new Uint32Array(edges.count).map((_, place) => place);
  return { ...sketch("lines", [], ACCENT, 2), translation, positions: new Float32Array(edges.array), indexes: ends };
}

/** The opacity is that of surfaces. Lines and points are opaque. */
export function tinted(part: Part, [red, green, blue, surfaceOpacity]: Rgba = SELECTED): Part {
  const { kind, translation, positions, indexes } = part;
  const width = part.feature.style.width ?? 2;
  const size = part.feature.style.size ?? 6;
  const opacity = kind === "triangles" ? surfaceOpacity : 1;
  const tint = sketch(kind, [], [red, green, blue, opacity], kind === "points" ? size + 5 : width + 2);
  return { ...tint, translation, positions, indexes };
}

export function highlighted(part: Part): Part[] {
  const isOutlined = part.kind === "triangles" && part.indexes.length <= MOST_OUTLINED_CORNERS;
  return isOutlined ? [tinted(part), outline(part)] : [tinted(part)];
}
