// What the user has chosen to see. It lives in the address, so that a link or a reload brings it back.

/** Layers go by their position. `toggle` lists those that are not on or off as they are at the start. */
export type Key =
  | "project"
  | "revision"
  | "tab"
  | "camera"
  | "exaggeration"
  | "axes"
  | "clip"
  | "depth"
  | "sliceX"
  | "sliceY"
  | "sliceZ"
  | "values"
  | "toggle"
  | "opacity"
  | "color"
  | "class"
  | "field"
  | "test"
  | "value"
  | "box"
  | "collection"
  | "feature"
  | "borehole"
  | "point"
  | "log"
  | "prediction"
  | "since"
  | "level"
  | "buffer"
  | "section";

type Changes = Partial<Record<Key, string | number | (string | number)[] | undefined>>;

export class View {
  private readonly watchers: { keys: Key[]; react: () => void }[] = [];
  private saving = 0;

  constructor(
    private readonly address: URLSearchParams,
    private readonly leaving: AbortSignal,
  ) {
    leaving.addEventListener("abort", () => {
      clearTimeout(this.saving);
      this.watchers.length = 0;
    });
    // The screen is rebuilt from the address by some clicks, which must find it up to date.
    addEventListener("click", () => this.save(), { capture: true, signal: leaving });
  }

  text(key: Key): string | undefined {
    return this.address.get(key) ?? undefined;
  }

  /** Empty unless all are numbers. */
  numbers(key: Key): number[] {
    const numbers = this.text(key)?.split(",").map(parseFloat) ?? [];
    return numbers.every(Number.isFinite) ? numbers : [];
  }

  number(key: Key, fallback: number, least: number, most: number): number {
    return Math.min(most, Math.max(least, this.numbers(key)[0] ?? fallback));
  }

  /** For a key that has a value for each layer, written `3:value`. */
  ofLayer(key: Key, layer: number): string | undefined {
    return this.address
      .getAll(key)
      .find((entry) => entry.startsWith(`${layer}:`))
      ?.slice(`${layer}:`.length);
  }

  setOfLayer(key: Key, layer: number, value: string | undefined): void {
    const others = this.address.getAll(key).filter((entry) => !entry.startsWith(`${layer}:`));
    this.address.delete(key);
    for (const entry of value === undefined ? others : [...others, `${layer}:${value}`])
      this.address.append(key, entry);
    this.announce([key]);
  }

  /** An empty value removes its key. */
  set(changes: Changes): void {
    const changed = (Object.keys(changes) as Key[]).filter(
      (key) => String(changes[key] ?? "") !== (this.text(key) ?? ""),
    );
    for (const key of changed) {
      const text = String(changes[key] ?? "");
      if (text) this.address.set(key, text);
      else this.address.delete(key);
    }
    this.announce(changed);
  }

  /** The pane beside the scene holds one thing at a time: a feature, a virtual borehole or a log. */
  showBeside(changes: Changes): void {
    const closed = { collection: undefined, feature: undefined, point: undefined, borehole: undefined, log: undefined };
    this.set({ ...closed, ...changes });
  }

  /** Calls `react` now, and whenever one of `keys` changes. */
  watch(keys: Key[], react: () => void): void {
    this.watchers.push({ keys, react });
    react();
  }

  private announce(changed: Key[]): void {
    // Browsers limit how often the address may change, and a drag changes it in every frame.
    clearTimeout(this.saving);
    this.saving = window.setTimeout(() => this.save(), 200);
    for (const { keys, react } of this.watchers) {
      if (keys.some((key) => changed.includes(key))) react();
    }
  }

  private save(): void {
    if (!this.leaving.aborted)
      history.replaceState(null, "", `#${this.address.toString().replaceAll("%2C", ",").replaceAll("%3A", ":")}`);
  }
}
