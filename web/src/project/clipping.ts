// The clipping plane, and the faces that it opens.
import { MathUtils, Plane, Vector3 } from "three";
import { plainFaces, planeQuery, valuedFaces } from "./cut-faces";
import { FetchedFaces } from "./fetched-faces";
import { hasSlices } from "./slice-axes";
import type { Workspace } from "./workspace";

/** The side that is cut away: the scene's axis, and the end of it that goes first. */
export const SIDES = {
  south: ["z", "max", "clipSouth"],
  north: ["z", "min", "clipNorth"],
  east: ["x", "max", "clipEast"],
  west: ["x", "min", "clipWest"],
  top: ["y", "max", "clipTop"],
  bottom: ["y", "min", "clipBottom"],
} as const;

export function clipScene(workspace: Workspace, onFailure: (error: unknown) => void): FetchedFaces {
  const { view, stage, layers } = workspace;
  const faces = new FetchedFaces(workspace, onFailure);
  const update = () => {
    const side = Object.entries(SIDES).find(([name]) => name === view.text("clip"))?.[1];
    faces.clear();
    stage.clipping.length = 0;
    if (!side) return;
    const [axis, first] = side;
    const box = stage.bounds.clone().expandByScalar(stage.bounds.min.distanceTo(stage.bounds.max) * 1e-4);
    const depth = view.number("depth", 0.5, 0, 1);
    const point = new Vector3();
    point[axis] = MathUtils.lerp(box.min[axis], box.max[axis], first === "min" ? depth : 1 - depth);
    const normal = new Vector3();
    normal[axis] = first === "min" ? 1 : -1;
    const plane = planeQuery(workspace, box, axis, point[axis]);
    stage.clipping.push(new Plane().setFromNormalAndCoplanarPoint(normal, point.multiply(stage.model.scale)));
    if (layers.isLoading) return;
    faces.replace(async (signal) => [
      ...(await plainFaces(workspace, plane, signal)),
      ...(hasSlices(view) ? [] : await valuedFaces(workspace, plane, signal)),
    ]);
  };
  view.watch(["clip", "depth", "exaggeration"], update);
  layers.watch(update);
  return faces;
}
