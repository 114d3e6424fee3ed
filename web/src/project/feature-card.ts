// The selected feature: its fields, measures and relations, and its highlight in the scene.
import { json, request } from "../api/client";
import type { Collection, Feature, Link, Related, Relation } from "../api/types";
import { button, type Child, element, facts } from "../interface/element";
import { quantity, t } from "../interface/language";
import { readGlb } from "../scene/glb";
import { highlighted, tinted } from "../scene/highlight";
import { Overlay } from "../scene/overlay";
import { collectionName } from "./catalog";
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

export function featureCard(
  { view, catalog, signal }: ProjectContext,
  selection: Selection,
  sceneContext?: Workspace,
): HTMLElement {
  const sheet = new Sheet("side", t("feature"), signal, () => selection.choose());
  const highlight = sceneContext && new Overlay(sceneContext.stage, true);
  const tiledHighlight = sceneContext && new Overlay(sceneContext.stage, true);
  const areMetres = catalog.project.crs !== null && sceneContext?.frame.placement.metresPerUnit[1] === 1;

  // A large shape is not fetched whole. It is tinted as its tiles have it, whose borders are not its edges.
  const tintTiles = () => {
    const layer = sceneContext?.layers.distinct.find(({ source }) => source.collection.id === view.text("collection"));
    tiledHighlight?.show(
      layer && needsTiles(layer.source.collection, 1) ? layer.tiledParts(view.text("feature") ?? "").map(tinted) : [],
    );
  };
  sceneContext?.layers.watch(tintTiles);

  view.watch(["collection", "feature"], () => {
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
      const [feature, { relations, links }, glb] = await Promise.all([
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
      ]);
      pending.throwIfAborted();
      const box = feature.bbox && sceneContext?.frame.box(feature.bbox);
      const zoom = () => {
        if (!box || !sceneContext) return;
        const { stage } = sceneContext;
        // On a wide screen the card lies over the scene's right side.
        const covered = sheet.element.offsetWidth < stage.size.x / 2 ? sheet.element.offsetWidth / stage.size.x : 0;
        stage.frame(box.clone().expandByScalar(box.min.distanceTo(box.max) / 10), covered);
        stage.canvas.scrollIntoView({ block: "nearest" });
      };
      sheet.title.textContent = featureName(id, feature.properties);
      highlight?.show(glb?.parts.flatMap(highlighted));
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
