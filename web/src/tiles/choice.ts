// Which tiles a view needs.
import { Box3, Frustum, MathUtils, Matrix4, Vector3 } from "three";
import type { Stage } from "../scene/stage";

/** A tile is replaced by its children if its error is more pixels than this. */
const MOST_ERROR_PIXELS = 3;
/** For each layer. Past this the view stays coarser, and memory bounded. */
const MOST_TILES = 80;

export interface Tile {
  boundingVolume: { box: number[] };
  geometricError: number;
  content?: { uri: string };
  children?: Tile[];
}

/** In the scene's axes, unexaggerated. */
export function boundsOf({ boundingVolume: { box } }: Tile): Box3 {
  const [east = 0, north = 0, up = 0] = box;
  const size = new Vector3(box[3], box[11], box[7]).multiplyScalar(2);
  return new Box3().setFromCenterAndSize(new Vector3(east, up, -north), size);
}

/** The tiles that give way to their children, with the one that is most in need first. */
export function toRefine(root: Tile, stage: Stage): Set<Tile> {
  const { camera } = stage;
  camera.updateMatrixWorld();
  const projection = new Matrix4().multiplyMatrices(camera.projectionMatrix, camera.matrixWorldInverse);
  const frustum = new Frustum().setFromProjectionMatrix(projection);
  const pixelsPerSlope = stage.size.y / (2 * Math.tan(MathUtils.degToRad(camera.fov / 2)));
  const errorPixels = (tile: Tile) => {
    const bounds = stage.exaggerated(boundsOf(tile));
    if (!tile.children || !frustum.intersectsBox(bounds)) return 0;
    const error = tile.geometricError * Math.max(1, stage.model.scale.y);
    return (error * pixelsPerSlope) / Math.max(bounds.distanceToPoint(camera.position), 1e-9);
  };

  const refined = new Set<Tile>();
  const open = [{ tile: root, pixels: errorPixels(root) }];
  let count = 1;
  for (let worst = open.pop(); worst && worst.pixels > MOST_ERROR_PIXELS; worst = open.pop()) {
    const children = worst.tile.children ?? [];
    count += children.length;
    if (count > MOST_TILES) break;
    refined.add(worst.tile);
    open.push(...children.map((tile) => ({ tile, pixels: errorPixels(tile) })));
    open.sort((a, b) => a.pixels - b.pixels);
  }
  return refined;
}
