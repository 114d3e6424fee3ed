// The world's land from Natural Earth, which is in the public domain. It has no borders.
import type { GeometryCollection, Topology } from "topojson-specification";
import { feature } from "topojson-client";
import address from "world-atlas/land-50m.json?url";
import { json } from "../api/client";

/** Web Mercator ends here. */
export const MOST_LATITUDE = 85;

/** The atlas is drawn on a sphere, so its rings jump at the antimeridian, and Antarctica's goes round the pole. */
function unwrapped(ring: number[][]): number[][] {
  const points: number[][] = [];
  let previous = ring[0]?.[0] ?? 0;
  for (const [longitude = 0, latitude = 0] of ring) {
    previous = longitude + 360 * Math.round((previous - longitude) / 360);
    points.push([previous, Math.max(-MOST_LATITUDE, Math.min(MOST_LATITUDE, latitude))]);
  }
  const first = points[0] ?? [];
  const start = first[0] ?? 0;
  if (Math.abs(previous - start) > 180) points.push([previous, -MOST_LATITUDE], [start, -MOST_LATITUDE], first);
  return points;
}

/** Polygons of longitudes and latitudes. */
export async function land(signal: AbortSignal): Promise<number[][][][]> {
  const atlas = await json<Topology<{ land: GeometryCollection }>>(new URL(address, location.href), signal);
  const polygons = feature(atlas, atlas.objects.land).features.flatMap(({ geometry }) =>
    geometry.type === "MultiPolygon" ? geometry.coordinates : [],
  );
  return polygons.map((rings) => rings.map(unwrapped));
}
