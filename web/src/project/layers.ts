// Keeps all the layers as the view wants them, and loads a few at a time.
import type { Coloring } from "../api/types";
import { SLICE_KEYS } from "./slice-axes";
import { admits, FILTER_KEYS, filterQuery } from "./filter";
import { Layer } from "./layer";
import type { SceneContext } from "./context";

export const ON_AT_START = 200;
/** Leaves the browser connections for clicks. */
const AT_ONCE = 4;
const MOST_SCALES = 3;

export class Layers {
  readonly all: Layer[];
  private readonly watchers: (() => void)[] = [];
  private running = 0;

  constructor(private readonly sceneContext: SceneContext) {
    const { view, catalog } = sceneContext;
    this.all = catalog.sources.map((source) => new Layer(source, sceneContext));
    view.watch([...FILTER_KEYS, ...SLICE_KEYS, "color", "values", "toggle", "opacity"], () => {
      const toggled = new Set(view.numbers("toggle"));
      for (const layer of this.all) {
        const { position, collection } = layer.source;
        const opacity = parseFloat(view.ofLayer("opacity", position) ?? "");
        const field = view.ofLayer("color", position);
        const values = { field, "value-range": field && view.ofLayer("values", position) };
        layer.ask(admits(view, collection) && collection.count > 0 ? { ...filterQuery(view), ...values } : undefined);
        layer.present(position < ON_AT_START !== toggled.has(position), opacity > 0 && opacity < 1 ? opacity : 1);
      }
      this.advance();
    });
  }

  get visible(): Layer[] {
    return this.all.filter((layer) => layer.visible);
  }

  /** One visible layer for each class, since layers of one class hold the same features. */
  get distinct(): Layer[] {
    return [...new Map(this.visible.map((layer) => [layer.source.collection, layer])).values()];
  }

  /** Of the visible layers, each once. */
  get colorings(): Coloring[] {
    const all = this.visible.flatMap((layer) => layer.coloring ?? []);
    return [...new Map(all.map((each) => [JSON.stringify([each.field, each.ramp]), each])).values()].slice(
      -MOST_SCALES,
    );
  }

  get featureCount(): number {
    return this.distinct.reduce((sum, layer) => sum + layer.count, 0);
  }

  get isLoading(): boolean {
    return this.visible.some(({ state, isRefining }) => state === "waiting" || state === "loading" || isRefining);
  }

  /** Calls `react` now, and whenever a layer changes. */
  watch(react: () => void): void {
    this.watchers.push(react);
    react();
  }

  show(layers: Layer[], visible: boolean): void {
    const changed = new Set(layers);
    const toggled = this.all.filter(
      (layer) => (changed.has(layer) ? visible : layer.visible) !== layer.source.position < ON_AT_START,
    );
    this.sceneContext.view.set({ toggle: toggled.map((layer) => layer.source.position) });
  }

  retry(layer: Layer): void {
    layer.restart();
    this.advance();
  }

  private advance(): void {
    if (this.sceneContext.signal.aborted) return;
    const announce = () => this.watchers.forEach((react) => react());
    for (const layer of this.visible.filter(({ state }) => state === "waiting").slice(0, AT_ONCE - this.running)) {
      this.running++;
      void layer.load(announce).then(() => {
        this.running--;
        this.advance();
      });
    }
    announce();
  }
}
