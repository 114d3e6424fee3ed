// Reads the property table of a tile, which has a row for each of its features.
import type { Properties } from "../api/types";
import { at, type Container } from "../scene/gltf";

interface Definition {
  name?: string;
  type: "STRING" | "BOOLEAN" | "SCALAR";
  componentType?: "UINT8" | "INT32" | "FLOAT64";
  noData?: string | number;
}

interface Column {
  values: number;
  stringOffsets?: number;
}

interface Extensions {
  EXT_structural_metadata: {
    schema: { classes: { feature: { properties: Record<string, Definition> } } };
    propertyTables: [{ count: number; properties: Record<string, Column | undefined> }];
  };
}

export interface Row {
  id: string;
  properties: Properties;
}

type Cell = string | number | boolean;

function reader(tile: Container<unknown, unknown>, definition: Definition, column: Column): (row: number) => Cell {
  const bytes = new Uint8Array(...tile.view(column.values, 1));
  if (definition.type === "STRING") {
    const offsets = new Uint32Array(...tile.view(column.stringOffsets, 4));
    const decoder = new TextDecoder();
    return (row) => decoder.decode(bytes.subarray(offsets[row], offsets[row + 1]));
  }
  if (definition.type === "BOOLEAN") return (row) => (at(bytes, row >> 3) & (1 << (row % 8))) !== 0;
  if (definition.componentType === "UINT8") return (row) => at(bytes, row);
  const numbers =
    definition.componentType === "INT32"
      ? new Int32Array(...tile.view(column.values, 4))
      : new Float64Array(...tile.view(column.values, 8));
  return (row) => at(numbers, row);
}

/** `fields` are the names of the collection's fields, to which the property `id` gives way. */
export function readRows(tile: Container<unknown, unknown>, fields: string[]): Row[] {
  const { schema, propertyTables } = (tile.gltf.extensions as Extensions).EXT_structural_metadata;
  const [table] = propertyTables;
  const rows = Array.from({ length: table.count }, (): Row => ({ id: "", properties: {} }));
  for (const [key, definition] of Object.entries(schema.classes.feature.properties)) {
    const column = table.properties[key];
    if (!column) continue;
    const read = reader(tile, definition, column);
    const name = definition.name ?? "";
    const isId = name !== "gml_name" && !fields.includes(name);
    for (const [position, row] of rows.entries()) {
      const value = read(position);
      if (isId) row.id = String(value);
      else if (value === definition.noData) row.properties[name] = null;
      else row.properties[name] = definition.componentType === "UINT8" ? value === 1 : value;
    }
  }
  return rows;
}
