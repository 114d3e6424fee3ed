// One layer's features in the scene: fetched whole if they are few, and otherwise streamed as tiles.
import { Box3, Group, type Vector3 } from "three";
import { json, pages, type Query } from "../api/client";
import type { Coloring, DrawnFeature, Feature, Xy, Xyz } from "../api/types";
import { Batch } from "../scene/batch";
import { type Part, readGlb } from "../scene/glb";
import { Overlay } from "../scene/overlay";
import { boundsOf, type Tile } from "../tiles/choice";
import { type Content, TileStream } from "../tiles/stream";
import type { Source } from "./catalog";
import type { SceneContext } from "./context";
import { needsTiles } from "./layer-size";
import { hasSlices } from "./slice-axes";

/** The first page is short, so that something is soon on the screen. */
const FIRST_PAGE = 100;
const LATER_PAGE = 10_000;
const MOST_ANNOTATIONS = 200;
const VOLUME_KINDS = /Volum|Grid/;

/** Takes from a layer's query what only a GLB may have. */
const NO_COLORING: Query = { field: undefined, "value-range": undefined };

export class Layer {
  state: "waiting" | "loading" | "ready" | "failed" = "waiting";
  error: unknown;
  /** How many features it stands for. Coarse tiles show only some of them. */
  count = 0;
  /** Those in the scene. */
  features: DrawnFeature[] = [];
  batches: Batch[] = [];
  /** Unexaggerated. */
  readonly bounds = new Box3();
  /** By which values it is coloured. It outlives a range of values that leaves no feature. */
  coloring: Coloring | undefined;
  visible = false;
  opacity = 1;
  private readonly group = new Group();
  private annotations: { at: Vector3; text: string }[] = [];
  private readonly captions: Overlay;
  private query: Query | undefined;
  private asked: string | undefined;
  private pending = new AbortController();
  private tiles: TileStream | undefined;

  constructor(
    readonly source: Source,
    private readonly sceneContext: SceneContext,
  ) {
    sceneContext.stage.model.add(this.group);
    sceneContext.stage.beforeDraw.add(() => this.visible && this.tiles?.update());
    this.captions = new Overlay(sceneContext.stage);
    sceneContext.signal.addEventListener("abort", () => this.pending.abort());
  }

  /** Whether finer tiles are on their way. */
  get isRefining(): boolean {
    return this.tiles?.isBusy ?? false;
  }

  /** Whether it has an inside with values to show. */
  get isValuedVolume(): boolean {
    return this.coloring !== undefined && this.source.collection.geometryKinds.some((kind) => VOLUME_KINDS.test(kind));
  }

  /** The values of the cells that it shows, if not all. */
  get valueRange(): Xy | undefined {
    const [low, high] = String(this.query?.["value-range"] ?? "")
      .split(",")
      .map(parseFloat);
    return low === undefined || high === undefined ? undefined : [low, high];
  }

  /** What a click can hit. */
  get pickable(): Batch[] {
    return this.group.visible ? this.batches : [];
  }

  /** What the tiles in the scene have of a feature. */
  tiledParts(id: string): Part[] {
    return this.tiles?.shown.flatMap(({ parts }) => parts.filter((part) => part.feature.id === id)) ?? [];
  }

  /** Starts afresh, unless it already has this. With no `query` it holds nothing. */
  ask(query: Query | undefined): void {
    const asked = JSON.stringify(query ?? null);
    if (asked === this.asked) return;
    if (query?.["value-range"] === undefined) this.coloring = undefined;
    this.asked = asked;
    this.query = query;
    this.restart();
  }

  restart(): void {
    this.pending.abort();
    this.pending = new AbortController();
    for (const batch of this.batches) batch.dispose();
    this.tiles = undefined;
    this.count = 0;
    this.features = [];
    this.batches = [];
    this.annotations = [];
    this.state = this.query ? "waiting" : "ready";
    this.bounds.makeEmpty();
  }

  /** While there are slices, they stand for a volume. */
  present(visible: boolean, opacity: number): void {
    this.visible = visible;
    this.opacity = opacity;
    this.group.visible = visible && !(this.isValuedVolume && hasSlices(this.sceneContext.view));
    for (const batch of this.batches) batch.fade(opacity);
    this.captions.show([], visible ? this.annotations.map((each) => ({ ...each, className: "annotation" })) : []);
  }

  async load(onChange: () => void): Promise<void> {
    const { signal } = this.pending;
    const { collection } = this.source;
    this.state = "loading";
    try {
      await this.annotate(signal);
      const isFiltered = this.query?.filter !== undefined || this.query?.bbox !== undefined;
      const matches = isFiltered && needsTiles(collection) ? await this.matchingIds(signal) : undefined;
      // Tiles have only the outside of a volume.
      if (needsTiles(collection, matches?.size) && !this.valueRange) await this.openTiles(matches, signal, onChange);
      else await this.loadWhole(signal, onChange);
      this.state = "ready";
    } catch (error) {
      if (!signal.aborted) this.fail(error);
    }
  }

  private fail(error: unknown): void {
    this.state = "failed";
    this.error = error;
  }

  private itemsUrl(query: Query): URL {
    return this.sceneContext.catalog.url([...this.source.path, "items"], { ...this.query, ...query });
  }

  private pages(query: Query, signal: AbortSignal): AsyncGenerator<Response> {
    return pages(this.itemsUrl({ ...query, limit: FIRST_PAGE }), signal, LATER_PAGE);
  }

  private batchesOf(parts: Part[]): Batch[] {
    const { stage, catalog } = this.sceneContext;
    return Batch.of(parts, this.source.position / catalog.sources.length, stage.clipping);
  }

  private show(batches: Batch[], features: DrawnFeature[]): void {
    this.batches = batches;
    this.features = features;
    this.coloring = features.find((feature) => feature.coloring)?.coloring ?? this.coloring;
    this.group.clear();
    for (const batch of batches) this.group.add(batch.object);
    this.present(this.visible, this.opacity);
  }

  private async loadWhole(signal: AbortSignal, onChange: () => void): Promise<void> {
    for await (const response of this.pages({ f: "glb" }, signal)) {
      const { features, parts } = await readGlb(await response.arrayBuffer());
      signal.throwIfAborted();
      const batches = this.batchesOf(parts);
      for (const batch of batches) this.bounds.expandByObject(batch.object);
      this.count += features.length;
      this.show(this.batches.concat(batches), this.features.concat(features));
      onChange();
    }
  }

  /** Tiles have every feature, so the service says which ones the filter leaves. */
  private async matchingIds(signal: AbortSignal): Promise<Set<string>> {
    const ids = new Set<string>();
    for await (const response of this.pages({ geometry: "none", properties: "gml_name", ...NO_COLORING }, signal)) {
      const { features } = (await response.json()) as { features: Feature[] };
      for (const feature of features) ids.add(feature.id);
    }
    return ids;
  }

  private async openTiles(matches: Set<string> | undefined, signal: AbortSignal, onChange: () => void): Promise<void> {
    const { stage, catalog } = this.sceneContext;
    const { path, collection } = this.source;
    const url = catalog.url([...path, "3dtiles", "tileset.json"], { crs: "native", field: this.query?.field });
    const { root } = await json<{ root: Tile }>(url, signal);
    signal.throwIfAborted();
    const prepare = (all: Part[]): Content => {
      const parts = matches ? all.filter((part) => matches.has(part.feature.id)) : all;
      return { parts, batches: this.batchesOf(parts) };
    };
    const showTiles = () => {
      const parts = tiles.shown.flatMap((content) => content.parts);
      const features = new Map(parts.map(({ feature }) => [feature.id, feature]));
      this.show(
        tiles.shown.flatMap((content) => content.batches),
        [...features.values()],
      );
      onChange();
    };
    const onError = (error: unknown) => {
      this.fail(error);
      onChange();
    };
    const tiles = new TileStream({ url, root, collection, stage, signal, prepare, onChange: showTiles, onError });
    this.tiles = tiles;
    this.count = matches?.size ?? collection.count;
    this.bounds.copy(boundsOf(root));
    tiles.update();
  }

  /** GLB has an annotation's points, but not its texts. */
  private async annotate(signal: AbortSignal): Promise<void> {
    if (!this.source.collection.geometryKinds.includes("GeoAnnotation")) return;
    const url = this.itemsUrl({ f: "json", crs: "native", limit: MOST_ANNOTATIONS, ...NO_COLORING });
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
