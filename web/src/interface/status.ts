// The loading, empty and error states that every panel shares.
import { ApiError } from "../api/client";
import { button, type Child, element, fill } from "./element";
import { t } from "./language";

export function loading(): HTMLElement {
  return element("p.note.loading", { role: "status" }, t("loading"));
}

export function note(text: string): HTMLElement {
  return element("p.note", text);
}

function explain(error: unknown): string {
  if (error instanceof ApiError && error.status === 0) return t("unreachable");
  if (error instanceof ApiError && error.status === 401) return t("tokenRefused");
  if (error instanceof ApiError && error.status === 403) return t("notAllowed");
  return error instanceof Error ? error.message : String(error);
}

export function failure(error: unknown, retry?: () => unknown): HTMLElement {
  return element(
    "div.banner.error",
    { role: "alert" },
    element("span", explain(error)),
    retry && button(t("retry"), retry),
  );
}

/** A place for content that takes time to come. A newer request cancels the one before it. */
export class Slot {
  readonly element = element("div.slot");
  private pending = new AbortController();

  constructor(leaving: AbortSignal) {
    leaving.addEventListener("abort", () => this.pending.abort());
  }

  clear(): void {
    this.pending.abort();
    fill(this.element);
  }

  load(produce: (signal: AbortSignal) => Promise<Child>): void {
    this.pending.abort();
    const { signal } = (this.pending = new AbortController());
    fill(this.element, loading());
    void produce(signal)
      .catch((error: unknown) => failure(error, () => this.load(produce)))
      .then((content) => {
        if (!signal.aborted) fill(this.element, content);
      });
  }
}
