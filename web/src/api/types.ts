// The parts of the service's answers that the page reads. /api describes them in full.

export type Xyz = [number, number, number];
export type Xy = [number, number];
export type Rgba = [number, number, number, number];
/** The least x, y and z, then the greatest. */
export type Extent = [number, number, number, number, number, number];
export type Properties = Record<string, unknown>;

export interface Link {
  rel: string;
  href: string;
}

export interface Project {
  id: string;
  name: string;
  description: string;
  revision: number;
  dialect: string;
  crs: string | null;
  extent: Extent | null;
  counts: Record<"models" | "collections" | "features" | "relations" | "maps" | "layers", number>;
  owner: string | null;
  visibility: "public" | "private";
}

export interface Collection {
  id: string;
  title: string | null;
  model: string;
  count: number;
  geometryKinds: string[];
  fields: { name: string; label: string | null; unit: string | null }[];
  propertyFields: { name: string; unit: string | null; range: [number, number] | null }[];
  nativeExtent?: Extent | null;
}

export interface MapInfo {
  id: string;
  name: string;
}

export interface LayerInfo {
  id: string;
  name: string | null;
  map: string;
  collection: string | null;
}

export interface Appearance {
  color: Rgba;
  size?: number;
  width?: number;
}

export interface Ramp {
  stops: { value: number; color: Rgba }[];
  smooth: boolean;
}

export interface Coloring {
  field: string;
  unit: string | null;
  ramp: Ramp;
}

export interface LegendEntry {
  label: string;
  filter: string | null;
  style: Appearance | null;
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

export interface Feature {
  id: string;
  bbox?: Extent | null;
  geometryKind?: string | null;
  description?: string;
  measures?: { length?: number; area?: number; volume?: number } | null;
  derived?: boolean;
  approximate?: boolean;
  labels?: { point: number; text: string }[];
  geometry: { coordinates: unknown } | null;
  properties: Properties;
}

export interface Related {
  collection: string | null;
  feature: string;
}

export interface Relation {
  type: string;
  name: string | null;
  source: Related;
  sourceRole: string | null;
  targets: Related[];
  targetRole: string | null;
}

export interface Met {
  collection: string;
  feature: string;
  color: Rgba;
  properties: Properties;
}

export interface Borehole {
  intervals: (Met & { top: number; bottom: number; approximate: boolean })[];
  contacts: (Met & { z: number })[];
  samples: unknown[];
}

export interface Cut {
  id: string;
  collection: string;
  geometry: { type: "MultiPolygon"; coordinates: Xyz[][][] } | { type: "MultiLineString"; coordinates: Xyz[][] };
}

export interface Finding {
  code: string;
  message: string;
  file: string | null;
  line: number | null;
  column: number | null;
  id: string | null;
  collection: string | null;
}

export interface Tally {
  code: string;
  severity: "error" | "warning" | "info";
  count: number;
  title: { en: string; zh: string };
}

export interface Findings {
  findings: Finding[];
  summary: Tally[];
}

export interface Problem extends Partial<Findings> {
  status: number;
  detail: string;
}
