// Which features a borehole or a cut goes through, and in which colours, so that it agrees with the scene.
import type { Query } from "../api/client";
import { admits, FILTER_KEYS, filterQuery } from "./filter";
import type { Key } from "./view";
import type { Workspace } from "./workspace";

export const SCOPE_KEYS: Key[] = ["toggle", "color", ...FILTER_KEYS];

/** Of several layers of one class, the scene shows the last that is on. */
export function layerColors({ layers, catalog }: Workspace): Query {
  const contested = layers.distinct.filter(({ source }) =>
    catalog.sources.some((other) => other.collection === source.collection && other.position < source.position),
  );
  return { layer: contested.length > 0 ? contested.map(({ source }) => source.path[1]).join() : undefined };
}

/** The classes of the visible layers, with the attribute filter. Undefined if there are none. */
export function scope(workspace: Workspace): Query | undefined {
  const { layers, view, catalog } = workspace;
  const shown = layers.distinct.map((layer) => layer.source.collection).filter((each) => admits(view, each));
  if (shown.length === 0) return undefined;
  const collection = shown.length < catalog.collections.length ? shown.map((each) => each.id).join() : undefined;
  return { collection, filter: filterQuery(view).filter, ...layerColors(workspace) };
}

/** The first field that the user has chosen to colour by. The service knows those of the layers' own styles. */
export function chosenField({ layers, view }: Workspace): Query {
  for (const { source } of layers.distinct) {
    const field = source.collection.propertyFields.find(({ name }) => name === view.ofLayer("color", source.position));
    if (field) return { field: field.name, range: field.range?.join() };
  }
  return {};
}
