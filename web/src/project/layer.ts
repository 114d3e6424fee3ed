// One layer's features in the scene, fetched page by page up to what a browser can hold.
import { Box3, Group, type Vector3 } from "three";
import { json, nextPage, type Query, request } from "../api/client";
import type { DrawnFeature, Feature, Xyz } from "../api/types";
import { Batch } from "../scene/batch";
import { readGlb } from "../scene/glb";
import { Overlay } from "../scene/overlay";
import type { Source } from "./catalog";
import type { SceneContext } from "./context";

/** One go loads up to either of these. The user may ask for another. */
const MOST_FEATURES = 50_000;
const MOST_BYTES = 150e6;
/** Pages are sized to about this, so that the scene fills in as they come. */
const PAGE_BYTES = 12e6;
const MOST_ANNOTATIONS = 200;

export class Layer {
  state: "waiting" | "loading" | "ready" | "failed" = "waiting";
  error: unknown;
  features: DrawnFeature[] = [];
  batches: Batch[] = [];
  /** Unexaggerated. */
  readonly bounds = new Box3();
  visible = false;
  opacity = 1;
  /** The page to come. Once the layer is ready, it is there only if the layer is capped. */
  next: URL | undefined;
  private readonly group = new Group();
  private annotations: { at: Vector3; text: string }[] = [];
  private readonly captions: Overlay;
  private asked: string | undefined;
  private pending = new AbortController();

  constructor(
    readonly source: Source,
    private readonly sceneContext: SceneContext,
  ) {
    sceneContext.stage.model.add(this.group);
    this.captions = new Overlay(sceneContext.stage);
    sceneContext.signal.addEventListener("abort", () => this.pending.abort());
  }

  /** Starts afresh, unless it already has this. With no `query` it holds nothing. */
  ask(query: Query | undefined): void {
    const first =
      query && this.sceneContext.catalog.url([...this.source.path, "items"], { ...query, f: "glb", limit: 100 });
    if ((first?.href ?? "") === this.asked) return;
    this.pending.abort();
    this.pending = new AbortController();
    for (const batch of this.batches) batch.dispose();
    [this.asked, this.next, this.features, this.batches, this.annotations] = [first?.href ?? "", first, [], [], []];
    this.state = first ? "waiting" : "ready";
    this.bounds.makeEmpty();
  }

  present(visible: boolean, opacity: number): void {
    [this.visible, this.group.visible, this.opacity] = [visible, visible, opacity];
    for (const batch of this.batches) batch.fade(opacity);
    this.captions.show([], visible ? this.annotations.map((each) => ({ ...each, className: "annotation" })) : []);
  }

  async load(onPage: () => void): Promise<void> {
    const [{ signal }, { stage, catalog }] = [this.pending, this.sceneContext];
    this.state = "loading";
    try {
      if (this.next && this.features.length === 0) await this.annotate(this.next, signal);
      for (let count = 0, bytes = 0; this.next && count < MOST_FEATURES && bytes < MOST_BYTES;) {
        const url: URL = this.next;
        const response = await request(url, signal);
        const body = await response.arrayBuffer();
        const { features, parts } = await readGlb(body);
        signal.throwIfAborted();
        for (const batch of Batch.of(parts, this.source.position / catalog.sources.length, stage.clipping)) {
          this.bounds.expandByObject(batch.object);
          this.batches.push(batch);
          this.group.add(batch.object);
        }
        this.features = this.features.concat(features);
        [count, bytes] = [count + features.length, bytes + body.byteLength];
        const fitting = Math.ceil((PAGE_BYTES * (count + 1)) / bytes);
        this.next = nextPage(url, response);
        this.next?.searchParams.set(
          "limit",
          String(Math.max(1, Math.min(fitting, 10_000, MOST_FEATURES - count || fitting))),
        );
        this.present(this.visible, this.opacity);
        onPage();
      }
      this.state = "ready";
    } catch (error) {
      if (!signal.aborted) [this.state, this.error] = ["failed", error];
    }
  }

  /** GLB has an annotation's points, but not its texts. */
  private async annotate(page: URL, signal: AbortSignal): Promise<void> {
    if (!this.source.collection.geometryKinds.includes("GeoAnnotation")) return;
    const url = new URL(page);
    for (const [name, value] of Object.entries({ f: "json", crs: "native", limit: String(MOST_ANNOTATIONS) }))
      url.searchParams.set(name, value);
    const { features } = await json<{ features: Feature[] }>(url, signal);
    const all = features.flatMap(({ labels, geometry }) =>
      (labels ?? []).flatMap(({ point, text }) => {
        const at = geometry?.type === "MultiPoint" ? geometry.coordinates[point] : undefined;
        return at ? { at: this.sceneContext.frame.toScene(at as Xyz), text } : [];
      }),
    );
    this.annotations = all.slice(0, MOST_ANNOTATIONS);
  }
}
