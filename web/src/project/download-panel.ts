// What the project is, and its downloads as Geo3DML, GLB and GeoJSON.
import { following, json, nextPage, request } from "../api/client";
import type { Link } from "../api/types";
import { button, type Child, element, facts, labelled, options } from "../interface/element";
import { quantity, t } from "../interface/language";
import { save } from "../interface/save";
import { note, Slot } from "../interface/status";
import { admits, filterQuery } from "./filter";
import type { ProjectContext } from "./context";

/** The most that the service gives at once. */
const PAGE = 10_000;

async function saveAllPages(name: string, first: URL, signal: AbortSignal): Promise<Child> {
  const pieces: BlobPart[] = [];
  for (let url: URL | undefined = first; url;) {
    const page: { features: unknown[]; links: Link[] } = await json(url, signal);
    if (page.features.length > 0)
      pieces.push(new Blob([pieces.length > 0 ? "," : "", JSON.stringify(page.features).slice(1, -1)]));
    url = following(url, page.links.find((link) => link.rel === "next")?.href);
  }
  save(
    name,
    new Blob(['{"type":"FeatureCollection","features":[', ...pieces, "]}\n"], { type: "application/geo+json" }),
  );
  return null;
}

async function saveAnswer(name: string, url: URL, signal: AbortSignal): Promise<Child> {
  const response = await request(url, signal);
  const given = /filename\*=UTF-8''([^;]+)/.exec(response.headers.get("content-disposition") ?? "")?.[1];
  save(name || decodeURIComponent(given ?? "source"), await response.blob());
  return nextPage(url, response) && element("p.banner.warning", t("firstOnly", PAGE));
}

export function downloadPanel({ catalog, view, signal }: ProjectContext): HTMLElement {
  const { project, url, groups, sources } = catalog;
  const slot = new Slot(signal);
  const offer = (label: string, fetchFile: (pending: AbortSignal) => Promise<Child>) =>
    button(label, () => slot.load(fetchFile));
  const forSdk = element("input", { type: "checkbox" });
  const document = (f: string) => (pending: AbortSignal) =>
    saveAnswer(
      `${project.id}.${f}`,
      url(["document"], {
        f,
        profile: forSdk.checked ? "sdk" : undefined,
        collection: view.text("class"),
        ...filterQuery(view),
      }),
      pending,
    );

  const layer = element(
    "select",
    groups.map((group) =>
      element(
        "optgroup",
        { label: group.name },
        options(group.sources.map((each) => [String(each.position), each.name])),
      ),
    ),
  );
  const items = (ending: "glb" | "geojson") => async (pending: AbortSignal) => {
    const source = sources[Number(layer.value)];
    if (!source || !admits(view, source.collection)) return note(t("nothingShown"));
    const format = ending === "glb" ? { f: "glb", field: view.ofLayer("color", source.position) } : { f: "json" };
    const first = url([...source.path, "items"], { ...format, ...filterQuery(view), limit: PAGE });
    return (ending === "glb" ? saveAnswer : saveAllPages)(`${project.id}-${source.name}.${ending}`, first, pending);
  };

  return element(
    "div",
    element("h3", t("wholeProject")),
    element(
      "div.row",
      offer("Geo3DML .zip", document("zip")),
      offer("Geo3DML .xml", document("xml")),
      offer(t("source"), (pending) => saveAnswer("", url(["source"]), pending)),
    ),
    element("label.check", forSdk, t("forSdk")),
    sources.length > 0 && [
      element("h3", t("oneLayer")),
      labelled(t("layer"), layer),
      element("div.row", offer("GLB", items("glb")), offer("GeoJSON", items("geojson"))),
    ],
    slot.element,
    element("p.hint", t("followsFilter")),
    element("h3", t("project")),
    project.description && element("p", project.description),
    facts([
      [t("id"), element("code", project.id)],
      [t("owner"), project.owner ?? t("admin")],
      [t("dialect"), project.dialect],
      [t("crs"), project.crs ?? t("local")],
      ...(["models", "features", "relations"] as const).map((name): [string, Child] => [
        t(name),
        quantity(project.counts[name]),
      ]),
    ]),
  );
}
