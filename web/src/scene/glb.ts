// Reads the service's GLB into plain arrays. A general glTF loader would make objects for every feature,
// only for them to be merged again.
import type { DrawnFeature, Rgba, Xyz } from "../api/types";
import type { Placement } from "./frame";

interface Gltf {
  scenes: [{ extras: Placement }];
  nodes?: { mesh: number; translation: Xyz; extras: DrawnFeature }[];
  meshes?: {
    primitives: {
      attributes: { POSITION: number; COLOR_0?: number; TEXCOORD_0?: number };
      indices: number;
      material: number;
      mode: number;
    }[];
  }[];
  accessors?: { bufferView: number }[];
  bufferViews?: { byteOffset: number; byteLength: number }[];
  materials?: { pbrMetallicRoughness: { baseColorFactor: Rgba; baseColorTexture?: { index: number } } }[];
  textures?: { source: number; sampler: number }[];
  samplers?: { wrapS: number }[];
  images?: { bufferView: number; mimeType: string }[];
}

export interface Picture {
  image: ImageBitmap;
  /** glTF's number for how it repeats. */
  wrap: number;
}

/** The points, segments or triangles of one feature. */
export interface Part {
  feature: DrawnFeature;
  kind: "points" | "lines" | "triangles";
  translation: Xyz;
  positions: Float32Array;
  indexes: Uint32Array;
  /** Linear, like `colors`, which it multiplies. */
  color: Rgba;
  colors?: Float32Array;
  uvs?: Float32Array;
  picture?: Picture;
}

export interface Glb {
  placement: Placement;
  features: DrawnFeature[];
  parts: Part[];
}

function at<T>(list: T[] | undefined, index: number): T {
  const found = list?.[index];
  if (found === undefined) throw new Error("The GLB refers to something that it does not hold.");
  return found;
}

export async function readGlb(bytes: ArrayBuffer): Promise<Glb> {
  const textLength = new DataView(bytes).getUint32(12, true);
  const gltf = JSON.parse(new TextDecoder().decode(new Uint8Array(bytes, 20, textLength))) as Gltf;
  const span = (view: number, unit: number) => {
    const { byteOffset, byteLength } = at(gltf.bufferViews, view);
    return [bytes, 28 + textLength + byteOffset, byteLength / unit] as const;
  };
  const words = (accessor: number) => span(at(gltf.accessors, accessor).bufferView, 4);
  const floats = (accessor?: number) => (accessor === undefined ? undefined : new Float32Array(...words(accessor)));
  const pictures = await Promise.all(
    (gltf.textures ?? []).map(async ({ source, sampler }) => {
      const { bufferView, mimeType } = at(gltf.images, source);
      // A damaged image leaves its features in their plain colour.
      const image = await createImageBitmap(
        new Blob([new Uint8Array(...span(bufferView, 1))], { type: mimeType }),
      ).catch(() => null);
      return image ? { image, wrap: at(gltf.samplers, sampler).wrapS } : undefined;
    }),
  );
  const nodes = gltf.nodes ?? [];
  const parts = nodes.flatMap(({ mesh, translation, extras }) =>
    at(gltf.meshes, mesh).primitives.map(({ attributes, indices, material, mode }): Part => {
      const { baseColorFactor, baseColorTexture } = at(gltf.materials, material).pbrMetallicRoughness;
      return {
        feature: extras,
        kind: mode === 0 ? "points" : mode === 1 ? "lines" : "triangles",
        translation,
        positions: new Float32Array(...words(attributes.POSITION)),
        indexes: new Uint32Array(...words(indices)),
        color: baseColorFactor,
        colors: floats(attributes.COLOR_0),
        uvs: floats(attributes.TEXCOORD_0),
        picture: baseColorTexture && pictures[baseColorTexture.index],
      };
    }),
  );
  return { placement: gltf.scenes[0].extras, features: nodes.map((node) => node.extras), parts };
}
