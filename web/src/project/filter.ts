// The view's filter, as the API's parameters.
import type { Query } from "../api/client";
import type { Collection } from "../api/types";
import type { Key, View } from "./view";

export const FILTER_KEYS: Key[] = ["class", "field", "test", "value", "box"];
export const COMPARISONS = ["=", "<>", "<", "<=", ">", ">="];

export function fieldNames(collection: Collection): string[] {
  return [...collection.fields.map((field) => field.name), "gml_name"];
}

export function isFiltered(view: View): boolean {
  return FILTER_KEYS.some((key) => view.text(key) !== undefined);
}

/** False for a class that is not the chosen one, or that lacks the field. */
export function admits(view: View, collection: Collection): boolean {
  const field = view.text("field");
  return (
    (view.text("class") ?? collection.id) === collection.id &&
    (field === undefined || fieldNames(collection).includes(field))
  );
}

/** In CQL2. The service reads a quoted value as its field's type. */
function condition(view: View): string | undefined {
  const [field, test = "=", value = ""] = [view.text("field"), view.text("test"), view.text("value")];
  if (field === undefined) return undefined;
  const [name, quoted] = [`"${field.replaceAll('"', '""')}"`, (text: string) => `'${text.replaceAll("'", "''")}'`];
  if (!COMPARISONS.includes(test)) return `${name} LIKE ${quoted(`%${value.replace(/[%_\\]/g, "\\$&")}%`)}`;
  if (value === "") return `${name} IS ${test === "=" ? "" : "NOT "}NULL`;
  return `${name} ${test} ${quoted(value.replaceAll("\\", "\\\\"))}`;
}

export function filterQuery(view: View): Query {
  const bbox = view.text("box");
  return { filter: condition(view), bbox, "bbox-crs": bbox && "native" };
}
