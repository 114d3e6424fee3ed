// Keeps the tiles of one tileset that the view needs, coarse ones first.
import { request } from "../api/client";
import type { Collection } from "../api/types";
import type { Batch } from "../scene/batch";
import type { Part } from "../scene/glb";
import { loadPicture, type Picture } from "../scene/picture";
import type { Stage } from "../scene/stage";
import { type Tile, toRefine } from "./choice";
import { readTile } from "./content";

/** Leaves the browser connections for clicks. */
const AT_ONCE = 3;

export interface Content {
  parts: Part[];
  batches: Batch[];
}

export interface StreamOptions {
  /** Of the tileset. */
  url: URL;
  root: Tile;
  collection: Collection;
  stage: Stage;
  /** Aborted when the tiles are no longer wanted. */
  signal: AbortSignal;
  /** Makes what is drawn of a tile. */
  prepare: (parts: Part[]) => Content;
  /** Called when other tiles are shown, or the loading has begun or ended. */
  onChange: () => void;
  onError: (error: unknown) => void;
}

export class TileStream {
  /** Together they cover the tileset once. */
  shown: Content[] = [];
  private readonly loaded = new Map<Tile, Content>();
  private readonly loading = new Set<Tile>();
  private readonly pictures = new Map<string, Promise<Picture | undefined>>();
  private wasBusy = false;
  private hasFailed = false;

  constructor(private readonly options: StreamOptions) {
    options.signal.addEventListener("abort", () => this.keepOnly([]));
  }

  get isBusy(): boolean {
    return this.loading.size > 0;
  }

  /** Fits the tiles to the camera. */
  update(): void {
    const { root, stage, signal, onChange } = this.options;
    if (signal.aborted || !root.content) return;
    const refined = toRefine(root, stage);
    const wanted = [root, ...Array.from(refined, (tile) => tile.children ?? []).flat()];
    for (const tile of wanted) {
      const isMissing = !this.loaded.has(tile) && !this.loading.has(tile);
      if (isMissing && !this.hasFailed && this.loading.size < AT_ONCE) void this.load(tile);
    }
    this.keepOnly(wanted);
    const shown = this.cover(root, refined);
    const isSame = shown.length === this.shown.length && shown.every((each, place) => each === this.shown[place]);
    if (isSame && this.wasBusy === this.isBusy) return;
    this.shown = shown;
    this.wasBusy = this.isBusy;
    onChange();
  }

  /** A tile stays until all its children have come, so that there is never a hole. */
  private cover(tile: Tile, refined: Set<Tile>): Content[] {
    const children = tile.children ?? [];
    if (refined.has(tile) && children.every((child) => this.loaded.has(child))) {
      return children.flatMap((child) => this.cover(child, refined));
    }
    const content = this.loaded.get(tile);
    return content ? [content] : [];
  }

  private keepOnly(wanted: Tile[]): void {
    for (const [tile, { batches }] of this.loaded) {
      if (wanted.includes(tile)) continue;
      for (const batch of batches) batch.dispose();
      this.loaded.delete(tile);
    }
  }

  private async load(tile: Tile): Promise<void> {
    const { url, collection, signal, prepare, onError } = this.options;
    this.loading.add(tile);
    try {
      const response = await request(new URL(tile.content?.uri ?? "", url), signal);
      const parts = await readTile(await response.arrayBuffer(), collection, (uri, wrap) => this.picture(uri, wrap));
      signal.throwIfAborted();
      this.loaded.set(tile, prepare(parts));
    } catch (error) {
      this.hasFailed = true;
      if (!signal.aborted) onError(error);
    }
    this.loading.delete(tile);
    this.update();
  }

  private picture(uri: string, wrap: number): Promise<Picture | undefined> {
    const key = `${wrap} ${uri}`;
    const fetchPicture = async () => {
      const response = await request(new URL(uri, this.options.url), this.options.signal);
      return loadPicture(await response.blob(), wrap);
    };
    const picture = this.pictures.get(key) ?? fetchPicture();
    this.pictures.set(key, picture);
    return picture;
  }
}
