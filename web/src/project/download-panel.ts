// What the project is, and its downloads: whole, by layer or by feature, and of all the ground or the area in view.
import type { Query } from "../api/client";
import { button, type Child, element, facts, fill, labelled, options } from "../interface/element";
import { dateAndTime, fileSize, quantity, t } from "../interface/language";
import { note, Slot } from "../interface/status";
import type { ProjectContext, SceneContext } from "./context";
import { admits, filterQuery } from "./filter";
import { PAGE, saveAnswer, saveFeatures, saveText } from "./save-pages";

const LAYER_FORMATS = [
  { label: "GLB", f: "glb", ending: "glb", saver: saveAnswer },
  { label: "GeoJSON", f: "json", ending: "geojson", saver: saveFeatures },
  { label: "JSON-FG", f: "jsonfg", ending: "json", saver: saveFeatures },
  { label: "CSV", f: "csv", ending: "csv", saver: saveText },
  { label: "GOCAD", f: "gocad", ending: "mx", saver: saveText },
];

const SHAPE_FORMATS: { label: string; query: Query; ending: string; onlyFor?: string }[] = [
  { label: "WKB", query: { f: "wkb" }, ending: "wkb" },
  { label: "ISO WKB", query: { f: "wkb", flavor: "iso" }, ending: "wkb" },
  { label: "VTU", query: { f: "vtu" }, ending: "vtu" },
  { label: "GRDECL", query: { f: "grdecl" }, ending: "grdecl", onlyFor: "GeoCornerPointGrid" },
];

interface Downloads extends ProjectContext {
  offer: (label: string, fetchFile: (pending: AbortSignal) => Promise<Child>) => HTMLElement;
  /** The filter, and the area in view if that is wanted. */
  selection: () => Query;
}

/** In plan, at all heights, within the filter's box if it has one. */
function areaInView({ stage, frame, view }: SceneContext): Query {
  const { min, max } = stage.boundsInView;
  const [first, second] = [frame.toStored(min), frame.toStored(max)];
  const box = view.numbers("box");
  const limit = (axis: 0 | 1) => [
    Math.max(Math.min(first[axis], second[axis]), box[axis] ?? -Infinity),
    Math.min(Math.max(first[axis], second[axis]), box[box.length / 2 + axis] ?? Infinity),
  ];
  const [west = 0, east = 0] = limit(0);
  const [south = 0, north = 0] = limit(1);
  if (min.x > max.x || west > east || south > north) throw new Error(t("nothingInView"));
  const bbox = box.length === 6 ? [west, south, box[2], east, north, box[5]] : [west, south, east, north];
  return { bbox: bbox.join(), "bbox-crs": "native", clip: "true" };
}

function projectDownloads({ catalog: { project, url }, view, offer, selection }: Downloads): Child {
  const version = element(
    "select",
    options([
      ["", t("ownVersion")],
      ["1.0", "1.0"],
      ["2024", "2024"],
    ]),
  );
  const forSdk = element("input", { type: "checkbox" });
  const isBinary = element("input", { type: "checkbox" });
  const document = (f: string) => async (pending: AbortSignal) => {
    const form = {
      f,
      version: version.value || undefined,
      profile: forSdk.checked ? "sdk" : undefined,
      geometry: isBinary.checked ? "wkb" : undefined,
    };
    return saveAnswer(
      `${project.id}.${f}`,
      url(["document"], { ...form, collection: view.text("class"), ...selection() }),
      pending,
    );
  };
  return [
    element("h3", t("wholeProject")),
    labelled(t("version"), version),
    element("label.check", forSdk, t("forSdk")),
    element("label.check", isBinary, t("binaryShapes")),
    element(
      "div.row.formats",
      offer("Geo3DML .zip", document("zip")),
      offer("Geo3DML .xml", document("xml")),
      offer(t("source"), (pending) => saveAnswer("", url(["source"]), pending)),
    ),
  ];
}

function layerDownloads({ catalog: { project, url, groups, sources }, view, offer, selection }: Downloads): Child {
  if (sources.length === 0) return null;
  const choices = groups.map(({ name, sources: own }) =>
    element("optgroup", { label: name }, options(own.map((each) => [String(each.position), each.name]))),
  );
  const layer = element("select", choices);
  const buttons = LAYER_FORMATS.map(({ label, f, ending, saver }) =>
    offer(label, async (pending) => {
      const source = sources[Number(layer.value)];
      if (!source || !admits(view, source.collection)) return note(t("nothingShown"));
      const field = f === "glb" ? view.ofLayer("color", source.position) : undefined;
      const first = url([...source.path, "items"], { f, field, ...selection(), limit: PAGE });
      return saver(`${project.id}-${source.name}.${ending}`, first, pending);
    }),
  );
  const tiles = element("a", { target: "_blank" }, t("tilesAddress"));
  const link = () =>
    (tiles.href = url([...(sources[Number(layer.value)]?.path ?? []), "3dtiles", "tileset.json"]).href);
  layer.addEventListener("change", link);
  link();
  return [
    element("h3", t("oneLayer")),
    labelled(t("layer"), layer),
    element("div.row.formats", buttons),
    element("p", tiles),
  ];
}

function featureDownloads({ catalog, view, offer }: Downloads): Child {
  const place = element("div");
  view.watch(["collection", "feature"], () => {
    const collection = catalog.collections.find((each) => each.id === view.text("collection"));
    const id = view.text("feature");
    if (!collection || id === undefined) {
      fill(place);
      return;
    }
    const formats = SHAPE_FORMATS.filter(({ onlyFor }) => !onlyFor || collection.geometryKinds.includes(onlyFor));
    const path = ["collections", collection.id, "items", id, "geometry"];
    const buttons = formats.map(({ label, query, ending }) =>
      offer(label, (pending) => saveAnswer(`${id}.${ending}`, catalog.url(path, query), pending)),
    );
    fill(place, element("h3", t("oneFeature")), element("div.row.formats", buttons));
  });
  return place;
}

function projectFacts({ catalog: { project } }: ProjectContext): Child {
  const counts = (["models", "features", "relations"] as const).map((name): [string, Child] => [
    t(name),
    quantity(project.counts[name]),
  ]);
  return [
    element("h3", t("project")),
    project.description && element("p", project.description),
    facts([
      [t("id"), element("code", project.id)],
      [t("owner"), project.owner ?? t("admin")],
      [t("date"), dateAndTime(project.uploadedAt)],
      [t("size"), fileSize(project.size)],
      [t("dialect"), project.dialect],
      [t("crs"), project.crs ?? t("local")],
      ...counts,
    ]),
  ];
}

export function downloadPanel(context: ProjectContext, scene?: SceneContext): HTMLElement {
  const slot = new Slot(context.signal);
  const isClipped = element("input", { type: "checkbox" });
  const downloads: Downloads = {
    ...context,
    offer: (label, fetchFile) => button(label, () => slot.load(fetchFile)),
    selection: () => ({ ...filterQuery(context.view), ...(scene && isClipped.checked ? areaInView(scene) : {}) }),
  };
  return element(
    "div",
    element("p.hint", t("followsFilter")),
    scene && element("label.check", isClipped, t("areaInView")),
    projectDownloads(downloads),
    layerDownloads(downloads),
    featureDownloads(downloads),
    slot.element,
    projectFacts(context),
  );
}
