// One of the service's drawings in a pane, at a size that can be read, with the buttons that save it.
import { type Query, request } from "../api/client";
import { button, type Child, element, fill, options } from "../interface/element";
import { language, t } from "../interface/language";
import { save } from "../interface/save";
import { failure } from "../interface/status";

/** A drawing shrinks to fit its pane, but no further. Then the pane scrolls. */
const LEAST_SCALE = 0.8;
const ZOOM_STEP = 1.25;
const PAPERS = ["A4", "A3", "A2", "A1", "A0", "Letter"];

export interface DrawingRequest {
  url: URL;
  name: string;
  /** With no ending. */
  fileName: string;
  hasCsv?: boolean;
}

/** As an image, where an SVG can run nothing. It is fetched, since an `img` would send no token. */
export async function drawing({ url, name, fileName, hasCsv }: DrawingRequest, signal: AbortSignal): Promise<Child> {
  const fetchAs = async (query: Query) => {
    const asked = new URL(url);
    for (const [key, value] of Object.entries({ lang: language(), ...query })) asked.searchParams.set(key, value);
    return (await request(asked, signal)).blob();
  };
  const svg = await fetchAs({ f: "svg" });
  const image = element("img.drawing", { src: URL.createObjectURL(svg), alt: name });
  signal.addEventListener("abort", () => URL.revokeObjectURL(image.src));
  await image.decode();
  image.style.width = `clamp(${LEAST_SCALE * image.naturalWidth}px, 100%, ${image.naturalWidth}px)`;
  const zoom = (label: string, sign: string, factor: number) =>
    button(sign, () => (image.style.width = `${factor * image.clientWidth}px`), { "aria-label": label });

  const outcome = element("div");
  const saveAs = (ending: string, query: Query = {}) => {
    fill(outcome);
    fetchAs({ f: ending, ...query }).then(
      (file) => save(`${fileName}.${ending}`, file),
      (error: unknown) => fill(outcome, failure(error)),
    );
  };
  const paper = element("select", { "aria-label": t("paper") }, options(PAPERS.map((size) => [size, size])));
  const actions = element(
    "div.row.actions",
    zoom(t("zoomOut"), "−", 1 / ZOOM_STEP),
    zoom(t("zoomIn"), "+", ZOOM_STEP),
    document.fullscreenEnabled && button(t("enlarge"), () => image.requestFullscreen(), { class: "link" }),
    button(t("saveSvg"), () => save(`${fileName}.svg`, svg), { class: "link" }),
    element(
      "span.row",
      button(t("savePdf"), () => saveAs("pdf", { paper: paper.value }), { class: "link" }),
      paper,
    ),
    hasCsv && button(t("saveCsv"), () => saveAs("csv"), { class: "link" }),
  );
  return [actions, outcome, element("div.paper", { tabindex: 0 }, image)];
}
