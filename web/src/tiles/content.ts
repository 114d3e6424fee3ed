// Reads a tile into the same parts as a GLB gives, so that it is drawn and picked in the same way.
import { Color, SRGBColorSpace } from "three";
import { MeshoptDecoder } from "three/addons/libs/meshopt_decoder.module.js";
import type { Collection, Coloring, DrawnFeature, Rgba } from "../api/types";
import type { Part } from "../scene/glb";
import { type Picture, withPicture } from "../scene/picture";
import { at, Container, kindOf, type Primitive } from "../scene/gltf";
import { readRows, type Row } from "./table";

type Tile = Container<{ coloring: Coloring | null }, undefined>;

/** Gives the picture at an address that is relative to the tile. */
export type PictureLoader = (uri: string, wrap: number) => Promise<Picture | undefined>;

function decompress(tile: Tile, accessor: number | undefined): ArrayBuffer {
  const { extensions } = at(tile.gltf.bufferViews, at(tile.gltf.accessors, accessor).bufferView);
  if (!extensions) throw new Error("The tile is not compressed.");
  const source = extensions.EXT_meshopt_compression;
  const target = new Uint8Array(source.count * source.byteStride);
  const bytes = new Uint8Array(...tile.span(source, 1));
  MeshoptDecoder.decodeGltfBuffer(target, source.count, source.byteStride, bytes, source.mode, "NONE");
  return target.buffer;
}

/** From four normalised shorts for each vertex, of which the last is padding. */
function colorsOf(bytes: ArrayBuffer): Float32Array {
  const shorts = new Uint16Array(bytes);
  return new Float32Array((3 * shorts.length) / 4).map((_, place) => at(shorts, place + Math.floor(place / 3)) / 65535);
}

function srgb(linear: Float32Array, alpha: number): Rgba {
  const { r, g, b } = new Color().fromArray(linear).getRGB({ r: 0, g: 0, b: 0 }, SRGBColorSpace);
  return [r, g, b, alpha];
}

/** Each feature of a primitive has a run of its vertices, and a run of its indexes. */
function split(tile: Tile, primitive: Primitive, rows: Row[], collection: Collection, picture?: Picture): Part[] {
  const { attributes } = primitive;
  const positions = new Float32Array(decompress(tile, attributes.POSITION));
  const owners = new Float32Array(decompress(tile, attributes._FEATURE_ID_0));
  const indexes = new Uint32Array(decompress(tile, primitive.indices));
  const colors = attributes.COLOR_0 === undefined ? undefined : colorsOf(decompress(tile, attributes.COLOR_0));
  const uvs =
    attributes.TEXCOORD_0 === undefined ? undefined : new Float32Array(decompress(tile, attributes.TEXCOORD_0));
  const { pbrMetallicRoughness, extras } = at(tile.gltf.materials, primitive.material);
  if (!extras) throw new Error("The tile's material has no style.");

  const parts: Part[] = [];
  let endVertex = 0;
  let endIndex = 0;
  while (endVertex < owners.length) {
    const firstVertex = endVertex;
    const firstIndex = endIndex;
    const owner = at(owners, firstVertex);
    while (owners[endVertex] === owner) endVertex++;
    while ((indexes[endIndex] ?? Infinity) < endVertex) endIndex++;
    const ownColors = colors?.subarray(3 * firstVertex, 3 * endVertex);
    const feature: DrawnFeature = { ...at(rows, owner), collection: collection.id, style: extras.style };
    if (collection.geometryKinds.length === 1) feature.geometryKind = collection.geometryKinds[0];
    if (extras.byValue) feature.coloring = tile.gltf.scenes[0].extras.coloring ?? undefined;
    else if (ownColors) feature.style = { ...extras.style, color: srgb(ownColors, extras.style.color[3]) };
    if (picture) feature.style = withPicture(feature.style, picture);
    parts.push({
      feature,
      kind: kindOf(primitive),
      translation: at(tile.gltf.nodes, 0).translation,
      positions: positions.subarray(3 * firstVertex, 3 * endVertex),
      indexes: indexes.subarray(firstIndex, endIndex).map((index) => index - firstVertex),
      color: pbrMetallicRoughness.baseColorFactor,
      colors: ownColors,
      uvs: uvs?.subarray(2 * firstVertex, 2 * endVertex),
      picture,
    });
  }
  return parts;
}

export async function readTile(bytes: ArrayBuffer, collection: Collection, load: PictureLoader): Promise<Part[]> {
  await MeshoptDecoder.ready;
  const tile: Tile = new Container(bytes);
  const { gltf } = tile;
  const pictures = await Promise.all(
    (gltf.textures ?? []).map(({ source, sampler }) =>
      load(at(gltf.images, source).uri ?? "", at(gltf.samplers, sampler).wrapS),
    ),
  );
  const rows = readRows(
    tile,
    collection.fields.map((field) => field.name),
  );
  return at(gltf.meshes, 0).primitives.flatMap((primitive) => {
    const texture = at(gltf.materials, primitive.material).pbrMetallicRoughness.baseColorTexture;
    return split(tile, primitive, rows, collection, texture && pictures[texture.index]);
  });
}
