// Which part of a box the camera sees.
import { Box3, Frustum, Line3, Matrix4, type PerspectiveCamera, Plane, Vector3 } from "three";

/** Corner `n` has the greater coordinate along the axes whose bits are set in `n`. */
export function cornersOf({ min, max }: Box3): Vector3[] {
  return [0, 1, 2, 3, 4, 5, 6, 7].map(
    (corner) => new Vector3((corner & 1 ? max : min).x, (corner & 2 ? max : min).y, (corner & 4 ? max : min).z),
  );
}

/** The ends of the part of a segment that is on the inner side of every plane. */
function clipped({ start, end }: Line3, planes: Plane[], tolerance: number): Vector3[] {
  let from = 0;
  let to = 1;
  for (const plane of planes) {
    const first = plane.distanceToPoint(start) + tolerance;
    const second = plane.distanceToPoint(end) + tolerance;
    if (first < 0 && second < 0) return [];
    if (first < 0) from = Math.max(from, first / (first - second));
    if (second < 0) to = Math.min(to, first / (first - second));
  }
  return from <= to ? [start.clone().lerp(end, from), start.clone().lerp(end, to)] : [];
}

/** Each corner of that part is on an edge of the box, or on an edge of the view. Empty if none is seen. */
export function visibleBox(box: Box3, camera: PerspectiveCamera): Box3 {
  const toScreen = new Matrix4().multiplyMatrices(camera.projectionMatrix, camera.matrixWorldInverse);
  const planes = new Frustum().setFromProjectionMatrix(toScreen).planes;
  for (const axis of [0, 1, 2]) {
    const normal = new Vector3().setComponent(axis, 1);
    planes.push(
      new Plane(normal, -box.min.getComponent(axis)),
      new Plane(normal.clone().negate(), box.max.getComponent(axis)),
    );
  }
  const screen = new Box3(new Vector3(-1, -1, -1), new Vector3(1, 1, 1));
  const edges: Line3[] = [];
  for (const corners of [cornersOf(box), cornersOf(screen).map((corner) => corner.unproject(camera))]) {
    for (const [place, corner] of corners.entries()) {
      for (const bit of [1, 2, 4].filter((each) => !(place & each)))
        edges.push(new Line3(corner, corners[place | bit]));
    }
  }
  const tolerance = 1e-7 * box.min.distanceTo(box.max);
  return new Box3().setFromPoints(edges.flatMap((edge) => clipped(edge, planes, tolerance)));
}
