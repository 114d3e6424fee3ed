// The service's answers. `schema.d.ts` is generated from its OpenAPI document, and only tuples are narrowed here.
import type { components } from "./schema";

type Schemas = components["schemas"];
type Narrowed<Schema, Narrow extends Partial<Schema>> = Omit<Schema, keyof Narrow> & Narrow;

export type Xyz = [number, number, number];
export type Xy = [number, number];
export type Rgba = [number, number, number, number];
/** The least x, y and z, then the greatest. */
export type Extent = [number, number, number, number, number, number];

/** West, south, east and north. */
export type Degrees = [number, number, number, number];

export type Properties = Schemas["Properties"];
export type Link = Schemas["Link"];
export type Project = Narrowed<Schemas["ProjectInfo"], { extent: Extent | null; footprint: Degrees | null }>;
export type Revision = Omit<Schemas["RevisionEntry"], "options"> & {
  options: { strict?: boolean; crs?: string | null; root?: string | null; z?: string | null };
};
export type Changes = Schemas["Changes"];
export type Token = Schemas["Token"];
export type IssuedToken = Schemas["IssuedToken"];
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
export type LogSummary = Schemas["LogSummary"];
export type BoreholeLog = Narrowed<
  Schemas["BoreholeLog"],
  { trace: Xyz[]; intervals: (Schemas["LoggedInterval"] & Met)[]; contacts: (Schemas["LoggedContact"] & Met)[] }
>;
export type CutValues = Narrowed<Schemas["CutValues"], { origin: Xy; step: Xy }>;
export type Cut = Narrowed<
  Schemas["Cut"],
  {
    style: Appearance;
    geometry: { type: "MultiPolygon"; coordinates: Xyz[][][] } | { type: "MultiLineString"; coordinates: Xyz[][] };
    profile?: { type: "MultiPolygon"; coordinates: Xy[][][] } | { type: "MultiLineString"; coordinates: Xy[][] };
    values?: CutValues;
  }
>;
export type Section = Narrowed<Schemas["Section"], { features: Cut[] }>;
export type Finding = Schemas["Finding"];
export type Tally = Schemas["Tally"];
export type Findings = Pick<Schemas["Report"], "findings" | "summary">;
export type Problem = Pick<Schemas["Problem"], "status" | "detail" | "findings" | "summary">;

export interface Coloring {
  field: string;
  unit: string | null;
  ramp: Ramp;
  /** The name of each stop, if the field has no numbers. */
  categories: string[];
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
