// The selected feature: its fields, measures and relations, and its highlight in the scene.
import { json, request } from "../api/client";
import type { Borehole, Collection, Feature, Link, Related, Relation, Xyz } from "../api/types";
import { button, type Child, element, facts } from "../interface/element";
import { quantity, t } from "../interface/language";
import { readGlb } from "../scene/glb";
import { highlighted, tinted } from "../scene/highlight";
import { Overlay } from "../scene/overlay";
import { ACCENT, sketch } from "../scene/sketch";
import { collectionName } from "./catalog";
import type { LogPage } from "./logs";
import { featureName, type Selection } from "./selection";
import { Sheet } from "./sheet";
import type { ProjectContext } from "./context";
import { needsTiles } from "./layer-size";
import type { Workspace } from "./workspace";

const MOST_RELATIONS = 50;

function valueText(value: unknown, unit?: string | null): Child {
  if (value === null || value === "") return element("span.hint", "—");
  if (typeof value === "boolean") return t(value ? "yes" : "no");
  return [typeof value === "string" ? value : JSON.stringify(value), unit && element("span.hint", ` ${unit}`)];
}

function fieldList({ properties }: Feature, collection: Collection | undefined): Child {
  const rows = (collection?.fields ?? []).map(({ name, label, unit }): [string, Child] => [
    label ?? name,
    valueText(properties[name], unit),
  ]);
  return rows.length > 0 && [element("h3", t("fields")), facts(rows)];
}

/** Measures are in the units of the coordinates, which are known only with a projected reference system. */
function measureList({ measures, bbox }: Feature, areMetres: boolean): Child {
  const rows = (
    [
      ["length", "m"],
      ["area", "m²"],
      ["volume", "m³"],
    ] as const
  ).flatMap(([name, unit]): [string, Child][] => {
    const value = measures?.[name];
    return typeof value !== "number" ? [] : [[t(name), valueText(quantity(value), areMetres ? unit : null)]];
  });
  if (bbox) rows.push([t("elevation"), [...new Set([bbox[2], bbox[5]])].map(quantity).join(" … ")]);
  return rows.length > 0 && [element("h3", t("measures")), facts(rows)];
}

function relationList(relations: Relation[], own: Related, selection: Selection): Child {
  const isOwn = (member: Related) => member.feature === own.feature && member.collection === own.collection;
  const member = (each: Related) => {
    const { collection, feature } = each;
    return collection === null || isOwn(each)
      ? element("span", feature)
      : button(feature, () => selection.choose(collection, feature), { class: "link" });
  };
  // The service finds them by id alone, which another model may use too.
  const items = relations
    .filter(({ source, targets }) => [source, ...targets].some(isOwn))
    .map(({ type, name, source, sourceRole, targets, targetRole }) =>
      element(
        "li",
        element("div.hint", name ? `${type} · ${name}` : type),
        element(
          "div.members",
          isOwn(source) ? [targetRole ?? "→", targets.slice(0, 200).map(member)] : [sourceRole ?? "←", member(source)],
        ),
      ),
    );
  return items.length > 0 && [element("h3", t("relations")), element("ul.relations", items)];
}

/** The property values inside a volume, where it was clicked. */
async function valuesAtPoint(
  { view, catalog }: ProjectContext,
  collection: Collection,
  id: string,
  signal: AbortSignal,
): Promise<Child> {
  const [x, y, z] = view.numbers("point");
  if (z === undefined || collection.propertyFields.length === 0) return null;
  const url = catalog.url(["borehole"], { x, y, z, crs: "native", collection: collection.id });
  const sample = (await json<Borehole>(url, signal)).samples.find(({ feature }) => feature === id);
  if (!sample) return null;
  const rows = Object.entries(sample.values).map(([name, value]): [string, Child] => [
    name,
    valueText(
      typeof value === "number" ? quantity(value) : value,
      collection.propertyFields.find((field) => field.name === name)?.unit,
    ),
  ]);
  return [element("h3", t("valuesHere")), facts([...rows, [t("elevation"), quantity(z)]])];
}

/** Leads to the log of the delivered borehole that the feature is part of. */
async function logLink(
  { view, catalog }: ProjectContext,
  collection: string,
  feature: string,
  signal: AbortSignal,
): Promise<Child> {
  if (!catalog.hasDrilling) return null;
  const { logs } = await json<LogPage>(catalog.url(["logs"], { collection, feature }), signal);
  return logs.map(({ id, name }) =>
    element(
      "p",
      button(t("showLog", name), () => view.showBeside({ log: id })),
    ),
  );
}

export function featureCard(context: ProjectContext, selection: Selection, sceneContext?: Workspace): HTMLElement {
  const { view, catalog, signal } = context;
  const sheet = new Sheet("side", t("feature"), signal, () => selection.choose());
  const highlight = sceneContext && new Overlay(sceneContext.stage, true);
  const tiledHighlight = sceneContext && new Overlay(sceneContext.stage, true);
  const areMetres = catalog.project.crs !== null && sceneContext?.frame.placement.metresPerUnit[1] === 1;

  // A large shape is not fetched whole. It is tinted as its tiles have it, whose borders are not its edges.
  const tintTiles = () => {
    const layer = sceneContext?.layers.distinct.find(({ source }) => source.collection.id === view.text("collection"));
    tiledHighlight?.show(
      layer && needsTiles(layer.source.collection, 1)
        ? layer.tiledParts(view.text("feature") ?? "").map((part) => tinted(part))
        : [],
    );
  };
  sceneContext?.layers.watch(tintTiles);

  view.watch(["collection", "feature", "point"], () => {
    tintTiles();
    const [collectionId, id] = [view.text("collection"), view.text("feature")];
    highlight?.show();
    if (collectionId === undefined || id === undefined) {
      sheet.close();
      return;
    }
    const [path, collection] = [
      ["collections", collectionId, "items", id],
      catalog.collections.find((each) => each.id === collectionId),
    ];
    sheet.title.textContent = id;
    sheet.open(async (pending) => {
      const [feature, { relations, links }, glb, values, log] = await Promise.all([
        json<Feature>(catalog.url(path, { geometry: "none", crs: "native" }), pending),
        json<{ relations: Relation[]; links: Link[] }>(
          catalog.url(["relations"], { feature: id, limit: MOST_RELATIONS }),
          pending,
        ),
        // Fetched apart from its layer, which may be off, filtered or thinned.
        collection && needsTiles(collection, 1)
          ? undefined
          : request(catalog.url(path, { f: "glb", properties: "gml_name" }), pending).then(async (response) =>
              readGlb(await response.arrayBuffer()),
            ),
        collection && valuesAtPoint(context, collection, id, pending),
        sceneContext && logLink(context, collectionId, id, pending),
      ]);
      pending.throwIfAborted();
      const box = feature.bbox && sceneContext?.frame.box(feature.bbox);
      const zoom = () => {
        if (!box || !sceneContext) return;
        const { stage } = sceneContext;
        stage.frame(box.clone().expandByScalar(box.min.distanceTo(box.max) / 10));
        stage.canvas.scrollIntoView({ block: "nearest" });
      };
      sheet.title.textContent = featureName(id, feature.properties);
      // A tint would change the colours of the values that the user is reading.
      const parts = glb?.parts.flatMap(highlighted) ?? [];
      const point = view.numbers("point") as Xyz;
      const mark =
        values && sceneContext ? [sketch("points", [sceneContext.frame.toScene(point)], ACCENT, 7)] : undefined;
      highlight?.show(mark ?? parts);
      if (mark) tiledHighlight?.show();
      if (selection.wantsCamera) zoom();
      return [
        facts([
          [t("id"), element("code", id)],
          [t("featureClass"), collection ? collectionName(collection) : collectionId],
          [
            t("geometry"),
            [
              valueText(feature.geometryKind ?? null),
              box && " · ",
              box && button(t("zoomTo"), zoom, { class: "link" }),
            ],
          ],
        ]),
        log,
        values,
        feature.description && element("p", feature.description),
        feature.derived && element("p.hint", t("derived"), " ", feature.approximate && t("approximate")),
        fieldList(feature, collection),
        measureList(feature, areMetres),
        relationList(relations, { collection: collectionId, feature: id }, selection),
        links.some((link) => link.rel === "next") && element("p.hint", t("moreRelations")),
      ];
    });
  });
  return sheet.element;
}
