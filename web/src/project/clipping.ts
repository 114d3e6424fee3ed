// The clipping plane. Solids are only their skins on a GPU, so the service's section fills the faces that it opens.
import { MathUtils, Plane, Vector3 } from "three";
import { json, type Query } from "../api/client";
import type { Cut } from "../api/types";
import type { Batch } from "../scene/batch";
import { Overlay } from "../scene/overlay";
import { segments, sketch, triangles } from "../scene/sketch";
import { scope } from "./drawing";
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

export class Clipping {
  private readonly faces: Overlay;
  private pending = new AbortController();
  private waiting = 0;

  constructor(private readonly workspace: Workspace) {
    this.faces = new Overlay(workspace.stage);
    workspace.view.watch(["clip", "depth", "exaggeration"], () => this.update());
    workspace.layers.watch(() => this.update());
  }

  /** The filled faces, which can be clicked as their features. */
  get batches(): Batch[] {
    return this.faces.batches;
  }

  private update(): void {
    const { view, stage, frame, layers } = this.workspace;
    const side = Object.entries(SIDES).find(([name]) => name === view.text("clip"))?.[1];
    this.pending.abort();
    clearTimeout(this.waiting);
    this.faces.show();
    stage.clipping.length = 0;
    if (!side) return;
    const [axis, first] = side;
    const { min, max } = stage.bounds.clone().expandByScalar(stage.bounds.min.distanceTo(stage.bounds.max) * 1e-4);
    const depth = view.number("depth", 0.5, 0, 1);
    const [from, to, normal] = [min.clone(), max.clone(), new Vector3()];
    from[axis] = to[axis] = MathUtils.lerp(min[axis], max[axis], first === "min" ? depth : 1 - depth);
    normal[axis] = first === "min" ? 1 : -1;
    stage.clipping.push(new Plane().setFromNormalAndCoplanarPoint(normal, from.clone().multiply(stage.model.scale)));
    const query =
      axis === "y"
        ? { z: frame.toStored(from)[2] }
        : { line: [from, to].flatMap((end) => frame.toStored(end).slice(0, 2)).join() };
    // If the section fails the solids stay hollow, which is still a true picture.
    if (!layers.isLoading) this.waiting = window.setTimeout(() => void this.fill(query).catch(() => undefined), 150);
  }

  private async fill(query: Query): Promise<void> {
    const [{ catalog, frame, layers }, within] = [this.workspace, scope(this.workspace)];
    if (!within) return;
    this.pending = new AbortController();
    const signal = AbortSignal.any([this.pending.signal, this.workspace.signal]);
    const { features } = await json<{ features: Cut[] }>(catalog.url(["section"], { ...query, ...within }), signal);
    const key = ({ collection, id }: { collection: string; id: string }) => `${collection}\n${id}`;
    const drawn = new Map(
      layers.visible.flatMap((layer) => layer.features.map((feature) => [key(feature), { feature, layer }] as const)),
    );
    const parts = features.flatMap((cut) => {
      const { feature, layer } = drawn.get(key(cut)) ?? {};
      // A section has no property values, and one flat colour inside a ramp would be read as a value.
      if (!feature || !layer || feature.coloring || cut.geometry.type !== "MultiPolygon") return [];
      const [r, g, b, alpha] = feature.style.color;
      const polygons = cut.geometry.coordinates.map((rings) =>
        rings.map((ring) => ring.map((at) => frame.toScene(at))),
      );
      return [
        sketch("triangles", polygons.flatMap(triangles), [r, g, b, alpha * layer.opacity], 1, feature),
        sketch("lines", polygons.flat().flatMap(segments), [r / 2, g / 2, b / 2, layer.opacity], 1, {
          ...feature,
          style: { ...feature.style, width: 1 },
        }),
      ];
    });
    this.faces.show(parts);
  }
}
