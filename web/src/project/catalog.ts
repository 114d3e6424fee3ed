// What a project holds, as the groups and layers of the tree.
import { address, json, type Query } from "../api/client";
import type { Collection, LayerInfo, MapInfo, Project } from "../api/types";
import { t } from "../interface/language";

/** A layer of a map, or a feature class that no map shows. */
export interface Source {
  /** Its place among all of them, by which the address knows it. */
  position: number;
  name: string;
  collection: Collection;
  /** `layers/{id}` or `collections/{id}`. */
  path: ["layers" | "collections", string];
}

export interface Catalog {
  project: Project;
  collections: Collection[];
  groups: { name: string; sources: Source[] }[];
  sources: Source[];
  /** Whether a model is of the type that holds delivered boreholes. */
  hasDrilling: boolean;
  /** Names the revision, so that an upload in the meantime does not mix two. */
  url: (segments: string[], query?: Query) => URL;
}

export function collectionName({ title, id }: Collection): string {
  return title.trim() ? title : id;
}

export async function readCatalog(id: string, revision: string | undefined, signal: AbortSignal): Promise<Catalog> {
  const project = await json<Project>(address(["projects", id], { revision }), signal);
  const url = (segments: string[], query: Query = {}) =>
    address(["projects", id, ...segments], { revision: project.revision, ...query });
  const [{ collections }, { maps }, { layers }, { models }] = await Promise.all([
    json<{ collections: Collection[] }>(url(["collections"]), signal),
    json<{ maps: MapInfo[] }>(url(["maps"]), signal),
    json<{ layers: LayerInfo[] }>(url(["layers"]), signal),
    json<{ models: { type: string }[] }>(url(["models"]), signal),
  ]);
  const byId = new Map(collections.map((collection) => [collection.id, collection]));
  const groups = new Map(maps.map((map) => [map.id, { name: map.name || map.id, sources: [] as Source[] }]));
  const sources: Source[] = [];
  const add = (name: string, collection: Collection, path: Source["path"]) => {
    const source = { position: sources.length, name, collection, path };
    sources.push(source);
    return source;
  };
  for (const layer of layers) {
    const collection = byId.get(layer.collection ?? "");
    if (collection)
      groups
        .get(layer.map)
        ?.sources.push(
          add(layer.name?.trim() ? layer.name : collectionName(collection), collection, ["layers", layer.id]),
        );
  }
  const mapped = new Set(sources.map((source) => source.collection));
  const rest = {
    name: t(mapped.size > 0 ? "unmapped" : "byClass"),
    sources: collections
      .filter((each) => !mapped.has(each))
      .map((each) => add(collectionName(each), each, ["collections", each.id])),
  };
  return {
    project,
    collections,
    sources,
    url,
    hasDrilling: models.some((model) => model.type.toLowerCase() === "drill"),
    groups: [...groups.values(), rest].filter((group) => group.sources.length > 0),
  };
}
