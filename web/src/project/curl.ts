// The curl command that asks for what the filter shows.
import { type Query, token } from "../api/client";
import { admits, filterQuery } from "./filter";
import type { ProjectContext } from "./context";

function shellWord(text: string): string {
  // Within double quotes CQL2's many single quotes stay legible, but these characters would be expanded.
  if (text.includes("'") && !/[$`\\!]/.test(text)) return `"${text.replaceAll('"', '\\"')}"`;
  return `'${text.replaceAll("'", "'\\''")}'`;
}

/** GeoJSON if one class can match. Only a Geo3DML document spans several. */
export function curlLine({ catalog, view }: ProjectContext): string {
  const [only, ...others] = catalog.collections.filter((collection) => admits(view, collection));
  const { origin, pathname } = catalog.url(
    only && others.length === 0 ? ["collections", only.id, "items"] : ["document"],
  );
  const query: Query = { ...filterQuery(view), revision: view.text("revision") };
  const parameters = Object.entries(query).flatMap(([name, value]) =>
    value === undefined ? [] : `--data-urlencode ${shellWord(`${name}=${value}`)}`,
  );
  // The token itself stays off the screen and the clipboard.
  const header =
    catalog.project.visibility === "private" && token() ? ['-H "Authorization: Bearer $GEO3DML_TOKEN"'] : [];
  return [`curl -G ${shellWord(origin + pathname)}`, ...header, ...parameters].join(" \\\n  ");
}
