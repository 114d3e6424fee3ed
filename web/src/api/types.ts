// The service's answers. `schema.d.ts` is generated from its OpenAPI document, and only tuples are narrowed here.
import type { components } from "./schema";

type Schemas = components["schemas"];
type Narrowed<Schema, Narrow extends Partial<Schema>> = Omit<Schema, keyof Narrow> & Narrow;

export type Xyz = [number, number, number];
export type Xy = [number, number];
export type Rgba = [number, number, number, number];
/** The least x, y and z, then the greatest. */
export type Extent = [number, number, number, number, number, number];

export type Properties = Schemas["Properties"];
export type Link = Schemas["Link"];
export type Project = Narrowed<Schemas["ProjectInfo"], { extent: Extent | null }>;
export type Collection = Narrowed<Schemas["Collection"], { nativeExtent: Extent | null }>;
export type MapInfo = Schemas["MapInfo"];
export type LayerInfo = Schemas["LayerInfo"];
export type Appearance = Narrowed<Schemas["Appearance"], { color: Rgba }>;
export type Ramp = Narrowed<Schemas["Ramp"], { stops: { value: number; color: Rgba }[] }>;
export type LegendEntry = Narrowed<Schemas["LegendEntry"], { style: Appearance | null }>;
export type Feature = Narrowed<Schemas["Feature"], { bbox?: Extent | null }>;
export type Related = Schemas["Related"];
export type Relation = Schemas["RelationInfo"];
export type Met = Narrowed<Schemas["Met"], { color: Rgba }>;
export type Borehole = Narrowed<
  Schemas["Borehole"],
  { intervals: (Schemas["Interval"] & Met)[]; contacts: (Schemas["Contact"] & Met)[] }
>;
export type Cut = Narrowed<
  Schemas["Cut"],
  { geometry: { type: "MultiPolygon"; coordinates: Xyz[][][] } | { type: "MultiLineString"; coordinates: Xyz[][] } }
>;
export type Finding = Schemas["Finding"];
export type Tally = Schemas["Tally"];
export type Findings = Pick<Schemas["Report"], "findings" | "summary">;
export type Problem = Pick<Schemas["Problem"], "status" | "detail" | "findings" | "summary">;

export interface Coloring {
  field: string;
  unit: string | null;
  ramp: Ramp;
}

/** What a node of a GLB says about its feature. */
export interface DrawnFeature {
  id: string;
  collection: string;
  geometryKind?: string;
  style: Appearance;
  properties: Properties;
  coloring?: Coloring;
}
