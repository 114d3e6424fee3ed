// What lies under a pixel.
import { Plane, Points, Raycaster, Vector2, Vector3 } from "three";
import { LineSegments2 } from "three/addons/lines/LineSegments2.js";
import type { DrawnFeature } from "../api/types";
import type { Batch } from "./batch";
import type { Stage } from "./stage";

/** How many pixels a click may miss a line or a point by. */
const SLACK = 4;

interface Hit {
  batch: Batch;
  index: number;
  world: Vector3;
  /** How many pixels' worth nearer than it is it counts: a line on a surface is meant before the surface. */
  favor: number;
}

function rayThrough(stage: Stage, pixel: Vector2): Raycaster {
  const caster = new Raycaster();
  caster.params.Line2 = { threshold: 2 * SLACK };
  caster.setFromCamera(new Vector2((2 * pixel.x) / stage.size.x - 1, 1 - (2 * pixel.y) / stage.size.y), stage.camera);
  return caster;
}

function hitsOn(batch: Batch, stage: Stage, pixel: Vector2, caster: Raycaster): Hit[] {
  const { object } = batch;
  if (!(object instanceof Points)) {
    const [corners, favor] = object instanceof LineSegments2 ? [2, 3 * SLACK] : [3, 0];
    return caster
      .intersectObject(object)
      .filter((hit) => !hit.uv || !batch.hasGapAt(hit.uv))
      .map((hit) => ({ batch, index: corners * (hit.faceIndex ?? 0), world: hit.pointOnLine ?? hit.point, favor }));
  }
  // three.js tests points by their size in the world, and these have theirs on the screen.
  const [positions, hits, world] = [object.geometry.getAttribute("position"), [] as Hit[], new Vector3()];
  object.geometry.index?.array.forEach((vertex, index) => {
    const miss =
      stage.pixel(world.fromBufferAttribute(positions, vertex).applyMatrix4(object.matrixWorld))?.distanceTo(pixel) ??
      Infinity;
    if (miss <= object.material.size / 2 + SLACK)
      hits.push({ batch, index, world: world.clone(), favor: 8 * SLACK - miss });
  });
  return hits;
}

/** The nearest feature, and the unexaggerated place on it. */
export function pick(
  stage: Stage,
  batches: Batch[],
  pixel: Vector2,
): { feature: DrawnFeature; at: Vector3 } | undefined {
  const caster = rayThrough(stage, pixel);
  const perPixel = (2 * Math.tan((stage.camera.fov * Math.PI) / 360)) / stage.size.y;
  const depth = ({ batch, world, favor }: Hit) =>
    world.distanceTo(stage.camera.position) * (1 - batch.lift - favor * perPixel);
  const [nearest] = batches
    .flatMap((batch) =>
      hitsOn(batch, stage, pixel, caster).filter(
        (hit) => !batch.object.material.clippingPlanes?.length || !stage.isClipped(hit.world),
      ),
    )
    .sort((a, b) => depth(a) - depth(b));
  const feature = nearest?.batch.featureAt(nearest.index);
  return nearest && feature && { feature, at: nearest.world.divide(stage.model.scale) };
}

/** For a click beside the model: the place on the level of its top. */
export function ground(stage: Stage, pixel: Vector2): Vector3 | undefined {
  const level = new Plane(new Vector3(0, 1, 0), -stage.bounds.max.y * stage.model.scale.y);
  return rayThrough(stage, pixel).ray.intersectPlane(level, new Vector3())?.divide(stage.model.scale);
}
