// The container of a GLB: its JSON, and the arrays that this refers to.
import type { Appearance, Rgba, Xyz } from "../api/types";

export interface Primitive {
  attributes: { POSITION: number; COLOR_0?: number; TEXCOORD_0?: number; _FEATURE_ID_0?: number };
  indices: number;
  material: number;
  mode: number;
}

interface Span {
  byteOffset: number;
  byteLength: number;
}

interface Compressed extends Span {
  mode: string;
  count: number;
  byteStride: number;
}

/** What the service writes. GLBs and tiles differ in the extras of their scene and their nodes. */
export interface Gltf<SceneExtras, NodeExtras> {
  scenes: [{ extras: SceneExtras }];
  nodes?: { mesh: number; translation: Xyz; extras: NodeExtras }[];
  meshes?: { primitives: Primitive[] }[];
  accessors?: { bufferView: number }[];
  bufferViews?: (Span & { extensions?: { EXT_meshopt_compression: Compressed } })[];
  materials?: {
    pbrMetallicRoughness: { baseColorFactor: Rgba; baseColorTexture?: { index: number } };
    extras?: { style: Appearance; byValue: boolean };
  }[];
  textures?: { source: number; sampler: number }[];
  samplers?: { wrapS: number }[];
  images?: { bufferView?: number; mimeType?: string; uri?: string }[];
  extensions?: unknown;
}

const HEADER_BYTES = 20;
const CHUNK_HEADER_BYTES = 8;

export function at<T>(list: ArrayLike<T> | undefined, index: number | undefined): T {
  const found = index === undefined ? undefined : list?.[index];
  if (found === undefined) throw new Error("The GLB refers to something that it does not hold.");
  return found;
}

export function kindOf({ mode }: Primitive): "points" | "lines" | "triangles" {
  if (mode === 0) return "points";
  return mode === 1 ? "lines" : "triangles";
}

export class Container<SceneExtras, NodeExtras> {
  readonly gltf: Gltf<SceneExtras, NodeExtras>;
  private readonly bufferStart: number;

  constructor(private readonly bytes: ArrayBuffer) {
    const textLength = new DataView(bytes).getUint32(12, true);
    const text = new TextDecoder().decode(new Uint8Array(bytes, HEADER_BYTES, textLength));
    this.gltf = JSON.parse(text) as Gltf<SceneExtras, NodeExtras>;
    this.bufferStart = HEADER_BYTES + textLength + CHUNK_HEADER_BYTES;
  }

  /** The arguments of a typed array over a part of the buffer, whose items have `unit` bytes. */
  span({ byteOffset, byteLength }: Span, unit: number): [ArrayBuffer, number, number] {
    return [this.bytes, this.bufferStart + byteOffset, byteLength / unit];
  }

  /** The same for a view that is not compressed. */
  view(index: number | undefined, unit: number): [ArrayBuffer, number, number] {
    return this.span(at(this.gltf.bufferViews, index), unit);
  }
}
