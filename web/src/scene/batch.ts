// Features that look alike, as one three.js object that still knows which of them is where.
import {
  BufferAttribute,
  BufferGeometry,
  CanvasTexture,
  ClampToEdgeWrapping,
  DoubleSide,
  LinearFilter,
  MathUtils,
  Mesh,
  MeshLambertMaterial,
  MirroredRepeatWrapping,
  NearestFilter,
  type Plane,
  Points,
  PointsMaterial,
  RepeatWrapping,
  SRGBColorSpace,
  Texture,
  type Vector2,
} from "three";
import { LineMaterial } from "three/addons/lines/LineMaterial.js";
import { LineSegments2 } from "three/addons/lines/LineSegments2.js";
import { LineSegmentsGeometry } from "three/addons/lines/LineSegmentsGeometry.js";
import type { DrawnFeature } from "../api/types";
import type { Part } from "./glb";
import type { Picture } from "./picture";
import { applyLift, LAYERS, lifts } from "./lift";
import { merge, type Merged, unindexed } from "./merge";

type Drawable = Mesh<BufferGeometry, MeshLambertMaterial> | Points<BufferGeometry, PointsMaterial> | LineSegments2;

/** Parts that one material can draw, and the first of them. */
interface Alike {
  model: Part;
  parts: Part[];
  lift: number;
}

/** In pixels. Deliverables ask for marks of one pixel, which nobody could see or click. */
function breadth({ kind, feature: { style } }: Part): number {
  if (kind === "points") return MathUtils.clamp(Math.round(style.size ?? 0) + 3, 9, 28);
  if (kind === "triangles") return 0;
  return MathUtils.clamp(Math.round(2 * (style.width ?? 2)) / 2 + 0.5, 1.5, 16);
}

function dot(): Texture {
  const canvas = Object.assign(document.createElement("canvas"), { width: 64, height: 64 });
  const pen = canvas.getContext("2d");
  if (pen) {
    Object.assign(pen, { fillStyle: "#fff", strokeStyle: "#444", lineWidth: 7 });
    pen.arc(32, 32, 27, 0, 2 * Math.PI);
    pen.fill();
    pen.stroke();
  }
  // Mipmaps would blur so small a disc into a diamond.
  return Object.assign(new CanvasTexture(canvas), { generateMipmaps: false, minFilter: LinearFilter });
}

function texture({ image, wrap, isValues }: Picture): Texture {
  const wrapping = wrap === 10497 ? RepeatWrapping : wrap === 33648 ? MirroredRepeatWrapping : ClampToEdgeWrapping;
  const made = new Texture(image);
  made.setValues({ wrapS: wrapping, wrapT: wrapping, colorSpace: SRGBColorSpace, flipY: false, anisotropy: 4 });
  if (isValues) made.setValues({ magFilter: NearestFilter, minFilter: NearestFilter, generateMipmaps: false });
  made.needsUpdate = true;
  return made;
}

function drawable(model: Part, { positions, colors, uvs, indexes }: Merged): Drawable {
  if (model.kind === "lines") {
    // WebGL's own lines are one pixel wide, whatever is asked.
    const geometry = new LineSegmentsGeometry()
      .setPositions(unindexed(positions, indexes))
      .setColors(unindexed(colors, indexes));
    return new LineSegments2(geometry, new LineMaterial({ vertexColors: true, linewidth: breadth(model) }));
  }
  const geometry = new BufferGeometry()
    .setAttribute("position", new BufferAttribute(positions, 3))
    .setAttribute("color", new BufferAttribute(colors, 3))
    .setIndex(new BufferAttribute(indexes, 1));
  if (model.kind === "points") {
    const look = {
      vertexColors: true,
      size: breadth(model),
      sizeAttenuation: false,
      map: dot(),
      alphaTest: 0.5,
    };
    return new Points(geometry, new PointsMaterial(look));
  }
  if (model.picture) geometry.setAttribute("uv", new BufferAttribute(uvs, 2));
  const map = model.picture ? texture(model.picture) : null;
  const alphaTest = model.picture?.isValues ? 0.01 : 0;
  return new Mesh(
    geometry,
    new MeshLambertMaterial({ vertexColors: true, flatShading: true, side: DoubleSide, map, alphaTest }),
  );
}

export class Batch {
  readonly object: Drawable;
  readonly lift: number;
  private readonly features: DrawnFeature[];
  private readonly ends: number[];
  private readonly ownOpacity: number;

  /** `rank`, from 0 to 1, settles which of two things in the same place is seen. */
  private constructor({ model, parts, lift }: Alike, rank: number, clippingPlanes: Plane[]) {
    const merged = merge(parts);
    this.object = drawable(model, merged);
    this.object.position.copy(merged.center);
    this.object.renderOrder = rank + (model.kind === "triangles" ? 0 : model.kind === "lines" ? 1 : 2);
    this.object.material.clippingPlanes = clippingPlanes;
    this.lift = lift + LAYERS * rank;
    applyLift(this.object.material, this.lift);
    this.features = parts.map((part) => part.feature);
    this.ends = merged.ends;
    this.ownOpacity = model.color[3];
    this.fade(1);
  }

  static of(parts: Part[], rank = 1, clippingPlanes: Plane[] = []): Batch[] {
    const [groups, pictures] = [new Map<string, Alike>(), [...new Set(parts.map((part) => part.picture))]];
    const lifted = lifts(parts);
    parts.forEach((part, place) => {
      const lift = lifted[place] ?? 0;
      const key = [
        part.kind,
        breadth(part),
        Math.round(20 * part.color[3]),
        pictures.indexOf(part.picture),
        lift,
      ].join();
      const group = groups.get(key) ?? { model: part, parts: [], lift };
      group.parts.push(part);
      groups.set(key, group);
    });
    return Array.from(groups.values(), (group) => new Batch(group, rank, clippingPlanes));
  }

  fade(factor: number): void {
    // What is wholly transparent is taken for a mistake: the layer can be turned off, but never comes up empty.
    const [{ material }, opacity] = [this.object, (this.ownOpacity || 1) * factor];
    if (material.transparent !== opacity < 1) material.needsUpdate = true;
    material.setValues({ opacity, transparent: opacity < 1, depthWrite: opacity >= 1, forceSinglePass: true });
  }

  /** Whose is this place in the merged indexes. */
  featureAt(index: number): DrawnFeature | undefined {
    return this.features[this.ends.findIndex((end) => index < end)];
  }

  /** Whether its picture of values is see-through at a place. */
  hasGapAt({ x, y }: Vector2): boolean {
    const { material } = this.object;
    const image: unknown = "map" in material ? material.map?.image : undefined;
    if (!(image instanceof OffscreenCanvas)) return false;
    const pixel = image.getContext("2d")?.getImageData(Math.floor(x * image.width), Math.floor(y * image.height), 1, 1);
    return pixel?.data[3] === 0;
  }

  dispose(): void {
    const { geometry, material } = this.object;
    this.object.removeFromParent();
    if ("map" in material) material.map?.dispose();
    geometry.dispose();
    material.dispose();
  }
}
