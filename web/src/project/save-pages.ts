// Saves an answer of the service as one file, however many pages it has.
import { nextPage, pages, request } from "../api/client";
import { type Child, element } from "../interface/element";
import { t } from "../interface/language";
import { save } from "../interface/save";

/** The most features that the service gives at once. */
export const PAGE = 10_000;

/** With no `name`, under the one that the service gives. */
export async function saveAnswer(name: string, url: URL, signal: AbortSignal): Promise<Child> {
  const response = await request(url, signal);
  const given = /filename\*=UTF-8''([^;]+)/.exec(response.headers.get("content-disposition") ?? "")?.[1];
  save(name || decodeURIComponent(given ?? "source"), await response.blob());
  return nextPage(url, response) && element("p.banner.warning", t("firstOnly", PAGE));
}

/** GeoJSON or JSON-FG. The first page gives the collection's own members. */
export async function saveFeatures(name: string, first: URL, signal: AbortSignal): Promise<Child> {
  const pieces: BlobPart[] = [];
  let start: string | undefined;
  for await (const response of pages(first, signal)) {
    const page = (await response.json()) as { features: unknown[] };
    const paging = { features: undefined, links: undefined, numberReturned: undefined };
    start ??= JSON.stringify({ ...page, ...paging }).slice(0, -1);
    if (page.features.length === 0) continue;
    pieces.push(new Blob([pieces.length > 0 ? "," : "", JSON.stringify(page.features).slice(1, -1)]));
  }
  save(name, new Blob([start ?? "{", ',"features":[', ...pieces, "]}\n"], { type: "application/json" }));
  return null;
}

/** The length of a CSV's header, in bytes. A name in quotes may hold a line break. */
function headerLength(bytes: Uint8Array): number {
  let isQuoted = false;
  for (const [place, byte] of bytes.entries()) {
    if (byte === '"'.charCodeAt(0)) isQuoted = !isQuoted;
    if (byte === "\n".charCodeAt(0) && !isQuoted) return place + 1;
  }
  return bytes.length;
}

/** CSV, whose later pages lose their header, or GOCAD objects. */
export async function saveText(name: string, first: URL, signal: AbortSignal): Promise<Child> {
  const pieces: Blob[] = [];
  for await (const response of pages(first, signal)) {
    const bytes = new Uint8Array(await response.arrayBuffer());
    const repeatsHeader = pieces.length > 0 && first.searchParams.get("f") === "csv";
    pieces.push(new Blob([bytes.subarray(repeatsHeader ? headerLength(bytes) : 0)]));
  }
  save(name, new Blob(pieces));
  return null;
}
