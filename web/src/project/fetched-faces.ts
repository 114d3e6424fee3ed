// Faces in the scene that are fetched anew when a slider has come to rest.
import type { Plane } from "three";
import type { Batch } from "../scene/batch";
import type { Part } from "../scene/glb";
import { Overlay } from "../scene/overlay";
import type { SceneContext } from "./context";

const REST_MS = 150;

export class FetchedFaces {
  private readonly overlay: Overlay;
  private pending = new AbortController();
  private waiting = 0;

  constructor(
    private readonly context: SceneContext,
    private readonly onFailure: (error: unknown) => void,
    clipping?: Plane[],
  ) {
    this.overlay = new Overlay(context.stage, false, clipping);
  }

  /** They can be clicked as their features. */
  get batches(): Batch[] {
    return this.overlay.batches;
  }

  clear(): void {
    this.cancel();
    this.overlay.show();
  }

  /** What is there stays until the new faces have come. */
  replace(fetchFaces: (signal: AbortSignal) => Promise<Part[]>): void {
    this.cancel();
    const signal = AbortSignal.any([this.pending.signal, this.context.signal]);
    const load = async () => {
      try {
        const parts = await fetchFaces(signal);
        if (!signal.aborted) this.overlay.show(parts);
      } catch (error) {
        if (signal.aborted) return;
        this.overlay.show();
        this.onFailure(error);
      }
    };
    this.waiting = window.setTimeout(() => void load(), REST_MS);
  }

  private cancel(): void {
    clearTimeout(this.waiting);
    this.pending.abort();
    this.pending = new AbortController();
  }
}
