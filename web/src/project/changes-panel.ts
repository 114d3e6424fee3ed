// What changed since an earlier revision: a list, and marks in the scene while the list is open.
import { Vector3 } from "three";
import { json, request } from "../api/client";
import type { Changes, Collection, Rgba } from "../api/types";
import { button, type Child, element, labelled, options } from "../interface/element";
import { quantity, t } from "../interface/language";
import { Slot } from "../interface/status";
import { Frame } from "../scene/frame";
import { type Part, readGlb } from "../scene/glb";
import { tinted } from "../scene/highlight";
import { Overlay } from "../scene/overlay";
import type { ProjectContext, SceneContext } from "./context";
import { needsTiles } from "./layer-size";
import { swatch } from "./legend";
import type { Selection } from "./selection";

/** Of each kind. */
const MOST_LISTED = 200;
/** Keeps an address short. */
const IDS_PER_REQUEST = 40;
const KINDS = ["added", "changed", "removed"] as const;
type Kind = (typeof KINDS)[number];
const COLORS: Record<Kind, Rgba> = {
  added: [0.05, 0.65, 0.2, 0.7],
  changed: [1, 0.65, 0, 0.7],
  removed: [0.9, 0.05, 0.05, 0.7],
};

function list(kind: Kind, changes: Changes, { catalog }: ProjectContext, selection: Selection): Child {
  const count = changes.counts[kind];
  if (count === 0) return null;
  const items = changes[kind].map(({ collection, feature }) => {
    const earlier = new URLSearchParams({
      project: catalog.project.id,
      revision: String(changes.from),
      collection,
      feature,
    });
    const name =
      kind === "removed"
        ? element("a", { href: `#${earlier.toString()}` }, feature)
        : button(feature, () => selection.visit(collection, feature), { class: "link" });
    return element("li.row.apart", name, element("span.hint", collection));
  });
  return [
    element("h3.named", swatch([COLORS[kind]]), `${t(kind)} ${quantity(count)}`),
    element("ul", { "aria-label": t(kind) }, items),
    count > items.length && element("p.hint", t("andMore", count - items.length)),
  ];
}

/** What was removed comes from the earlier revision, whose GLBs have an origin of their own. */
async function marksOf(
  kind: Kind,
  changes: Changes,
  { catalog, frame }: SceneContext,
  signal: AbortSignal,
): Promise<{ parts: Part[]; skipped: number }> {
  const revision = kind === "removed" ? changes.from : changes.to;
  const marks = { parts: [] as Part[], skipped: 0 };
  if (changes[kind].length === 0) return marks;
  const { collections } = await json<{ collections: Collection[] }>(catalog.url(["collections"], { revision }), signal);
  for (const collection of collections) {
    const ids = changes[kind].filter((each) => each.collection === collection.id).map((each) => each.feature);
    if (needsTiles(collection, ids.length)) {
      marks.skipped += ids.length;
      continue;
    }
    for (let first = 0; first < ids.length; first += IDS_PER_REQUEST) {
      const filter = JSON.stringify({
        op: "in",
        args: [{ property: "gml:id" }, ids.slice(first, first + IDS_PER_REQUEST)],
      });
      const query = { revision, filter, "filter-lang": "cql2-json", f: "glb", properties: "gml_name" };
      const response = await request(catalog.url(["collections", collection.id, "items"], query), signal);
      const { parts, placement } = await readGlb(await response.arrayBuffer());
      for (const part of parts) {
        const place = frame.toScene(new Frame(placement).toStored(new Vector3(...part.translation)));
        marks.parts.push({ ...tinted(part, COLORS[kind]), translation: place.toArray() });
      }
    }
  }
  return marks;
}

export function changesPanel(context: ProjectContext, selection: Selection, scene?: SceneContext): HTMLElement {
  const { view, catalog, signal } = context;
  const previous = catalog.project.revision - 1;
  const earlier = Array.from({ length: previous }, (_, place) => String(previous - place));
  const since = element(
    "select",
    options(
      earlier.map((number) => [number, `${t("revision")} ${number}`]),
      view.text("since"),
    ),
  );
  since.addEventListener("change", () => view.set({ since: since.value }));
  const slot = new Slot(signal);
  const overlay = scene && new Overlay(scene.stage, true);
  view.watch(["tab", "since"], () => {
    overlay?.show();
    if (view.text("tab") !== "changes") {
      slot.clear();
      return;
    }
    slot.load(async (pending) => {
      const changes = await json<Changes>(catalog.url(["changes"], { from: since.value, limit: MOST_LISTED }), pending);
      const marks = scene ? await Promise.all(KINDS.map((kind) => marksOf(kind, changes, scene, pending))) : [];
      pending.throwIfAborted();
      overlay?.show(marks.flatMap((each) => each.parts));
      const skipped = marks.reduce((sum, each) => sum + each.skipped, 0);
      return [
        KINDS.map((kind) => list(kind, changes, context, selection)),
        element("p.hint", t("sameFeatures", changes.counts.unchanged)),
        skipped > 0 && element("p.hint", t("tooLargeToMark", skipped)),
      ];
    });
  });
  return element("div", labelled(t("since"), since), slot.element);
}
