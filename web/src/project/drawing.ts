// What boreholes and sections share: which features they go through, and the service's drawing of them.
import { type Query, request } from "../api/client";
import { button, type Child, element } from "../interface/element";
import { t } from "../interface/language";
import { save } from "../interface/save";
import { admits, filterQuery } from "./filter";
import type { Workspace } from "./workspace";

/** The classes of the visible layers, with the attribute filter. Undefined if there are none. */
export function scope({ layers, view, catalog }: Workspace): Query | undefined {
  const shown = new Set(layers.visible.map((layer) => layer.source.collection).filter((each) => admits(view, each)));
  const collection = shown.size < catalog.collections.length ? Array.from(shown, (each) => each.id).join() : undefined;
  return shown.size > 0 ? { collection, filter: filterQuery(view).filter, crs: "native" } : undefined;
}

/** As an image, where an SVG can run nothing. It is fetched, since an `img` would send no token. */
export async function drawing(url: URL, name: string, fileName: string, signal: AbortSignal): Promise<Child> {
  const svg = new URL(url);
  svg.searchParams.set("f", "svg");
  const blob = await (await request(svg, signal)).blob();
  const image = element("img.drawing", { src: URL.createObjectURL(blob), alt: name });
  signal.addEventListener("abort", () => URL.revokeObjectURL(image.src));
  const enlarge =
    document.fullscreenEnabled && button(t("enlarge"), () => image.requestFullscreen(), { class: "link" });
  return [
    image,
    element(
      "div.row.actions",
      enlarge,
      button(t("saveSvg"), () => save(fileName, blob), { class: "link" }),
    ),
  ];
}
