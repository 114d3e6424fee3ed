// Reads the service's GLB into plain arrays. A general glTF loader would make objects for every feature,
// only for them to be merged again.
import type { DrawnFeature, Rgba, Xyz } from "../api/types";
import type { Placement } from "./frame";
import { at, Container, kindOf } from "./gltf";
import { loadPicture, type Picture, withPicture } from "./picture";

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

export async function readGlb(bytes: ArrayBuffer): Promise<Glb> {
  const container = new Container<Placement, DrawnFeature>(bytes);
  const { gltf } = container;
  const words = (accessor: number) => container.view(at(gltf.accessors, accessor).bufferView, 4);
  const floats = (accessor?: number) => (accessor === undefined ? undefined : new Float32Array(...words(accessor)));
  const pictures = await Promise.all(
    (gltf.textures ?? []).map(async ({ source, sampler }) => {
      const { bufferView, mimeType } = at(gltf.images, source);
      const file = new Blob([new Uint8Array(...container.view(bufferView, 1))], { type: mimeType });
      return loadPicture(file, at(gltf.samplers, sampler).wrapS);
    }),
  );
  const nodes = gltf.nodes ?? [];
  const parts = nodes.flatMap(({ mesh, translation, extras }) =>
    at(gltf.meshes, mesh).primitives.map((primitive): Part => {
      const { attributes, indices, material } = primitive;
      const { baseColorFactor, baseColorTexture } = at(gltf.materials, material).pbrMetallicRoughness;
      const picture = baseColorTexture && pictures[baseColorTexture.index];
      if (picture) extras.style = withPicture(extras.style, picture);
      return {
        feature: extras,
        kind: kindOf(primitive),
        translation,
        positions: new Float32Array(...words(attributes.POSITION)),
        indexes: new Uint32Array(...words(indices)),
        color: baseColorFactor,
        colors: floats(attributes.COLOR_0),
        uvs: floats(attributes.TEXCOORD_0),
        picture,
      };
    }),
  );
  return { placement: gltf.scenes[0].extras, features: nodes.map((node) => node.extras), parts };
}
