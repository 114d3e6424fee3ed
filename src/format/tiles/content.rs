//! A tile as a compressed GLB, with a primitive for each way of drawing and a feature id at each vertex.

use std::collections::{BTreeMap, BTreeSet};
use std::io;

use serde_json::{Value, json};

use super::looks::{Look, whitened};
use super::metadata::{self, Schema};
use super::normals;
use super::part::{self, Paint, Part};
use crate::format::glb::asset::GltfAsset;
use crate::format::glb::primitive::Mode;
use crate::format::glb::{material, texture};
use crate::geometry::Xyz;
use crate::geometry::vector::{norm, sub};

const MESH_FEATURES: &str = "EXT_mesh_features";
/// Allows normals as bytes.
const QUANTIZATION: &str = "KHR_mesh_quantization";
/// With more looks than this, their colours go to the vertices, so that a tile takes few draw calls.
const MAX_MATERIALS: usize = 32;
/// Positions are rounded to a power of two, which compresses well and is the same in neighbouring tiles. This
/// is a millimetre, or less in a small tile.
const MAX_STEP: f64 = 1.0 / 1024.0;
const MIN_STEPS_PER_TILE: f64 = 1e6;

pub struct Encoder<'a> {
    pub looks: &'a [Look],
    pub schema: &'a Schema,
    pub legend: Option<&'a Value>,
}

/// Parts with the same key are one primitive.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct PrimitiveKey {
    mode: Mode,
    paint: Paint,
    look: u32,
    has_colors: bool,
}

#[derive(Default)]
struct Vertices {
    positions: Vec<[f32; 3]>,
    normals: Vec<[i8; 4]>,
    colors: Vec<[u16; 4]>,
    texture_coordinates: Vec<[f32; 2]>,
    feature_ids: Vec<[f32; 1]>,
    indices: Vec<u32>,
    feature_count: usize,
}

/// Where a tile's positions count from, and what they are rounded to.
struct Rounding {
    center: Xyz,
    step: f64,
}

impl Rounding {
    fn of(parts: &[Part]) -> Self {
        let bounds = part::bounds_of(parts);
        let step = (norm(bounds.size()) / MIN_STEPS_PER_TILE)
            .log2()
            .floor()
            .exp2()
            .clamp(1e-9_f64.log2().floor().exp2(), MAX_STEP);
        Self { center: bounds.center().map(|number| (number / step).round() * step), step }
    }

    fn apply(&self, position: Xyz) -> [f32; 3] {
        let limit = f64::from(f32::MAX);
        sub(position, self.center)
            .map(|number| ((number / self.step).round() * self.step).clamp(-limit, limit) as f32)
    }
}

impl Encoder<'_> {
    /// `parts` are in the order of their features, and there is one at least.
    pub fn encode(&self, parts: &[Part]) -> io::Result<Vec<u8>> {
        let rounding = Rounding::of(parts);
        let has_many_looks =
            parts.iter().map(|part| part.feature.look).collect::<BTreeSet<_>>().len() > MAX_MATERIALS;
        let mut rows = Vec::new();
        let mut primitives: BTreeMap<PrimitiveKey, Vertices> = BTreeMap::new();
        for own in parts.chunk_by(|a, b| a.feature.ordinal == b.feature.ordinal) {
            for part in own {
                let has_colors = has_many_looks || part.paint == Paint::Colors;
                let look = if has_colors { self.look(part.feature.look).family } else { part.feature.look };
                let key = PrimitiveKey { mode: part.mode, paint: part.paint, look, has_colors };
                self.add_part(part, rows.len(), has_colors, &rounding, primitives.entry(key).or_default());
            }
            rows.push(&own[0].feature.row);
        }

        let mut asset = GltfAsset::in_memory();
        let mut descriptions = Vec::new();
        for (key, vertices) in &primitives {
            descriptions.push(self.add_primitive(*key, vertices, &mut asset)?);
        }
        let mesh = asset.push("meshes", &json!({ "primitives": descriptions }));
        asset.push("nodes", &json!({ "mesh": mesh, "translation": rounding.center }));
        let table = self.schema.write_table(&rows, &mut asset)?;
        asset.set_extension(metadata::EXTENSION, table);
        asset.use_extension(MESH_FEATURES);
        let mut bytes = Vec::new();
        asset.write_to(&json!({ "coloring": self.legend }), &mut bytes).map_err(io::Error::other)?;
        Ok(bytes)
    }

    fn look(&self, position: u32) -> &Look {
        &self.looks[position as usize]
    }

    fn add_part(
        &self,
        part: &Part,
        feature_id: usize,
        has_colors: bool,
        rounding: &Rounding,
        into: &mut Vertices,
    ) {
        let mut indices = part.indices.clone();
        let sources: Vec<u32> = if part.mode == Mode::Triangles {
            if indices.len() > 3 * VERTEX_CACHE_SIZE as usize {
                indices =
                    meshopt::optimize_vertex_cache_fifo(&indices, part.positions.len(), VERTEX_CACHE_SIZE);
            }
            let shaded = normals::shade(&part.positions, &mut indices);
            into.normals.extend(shaded.iter().map(normals::ShadedVertex::normal));
            shaded.iter().map(|vertex| vertex.source).collect()
        } else {
            (0..part.positions.len() as u32).collect()
        };
        let first = into.positions.len() as u32;
        into.indices.extend(indices.iter().map(|index| first + index));
        into.feature_count += 1;

        let [red, green, blue, _] = self.look(part.feature.look).appearance.color;
        let own_color = [red, green, blue].map(|channel| material::srgb_to_linear(channel) as f32);
        for source in sources.into_iter().map(|source| source as usize) {
            into.positions.push(rounding.apply(part.positions[source]));
            into.feature_ids.push([feature_id as f32]);
            if has_colors {
                let color = if part.paint == Paint::Colors { part.paints[source] } else { own_color };
                let [red, green, blue] = color.map(|channel| (channel * f32::from(u16::MAX)).round() as u16);
                into.colors.push([red, green, blue, u16::MAX]);
            }
            if part.paint == Paint::Texture {
                let [s, t, _] = part.paints[source];
                into.texture_coordinates.push([s, t]);
            }
        }
    }

    fn add_primitive(
        &self,
        key: PrimitiveKey,
        vertices: &Vertices,
        asset: &mut GltfAsset,
    ) -> io::Result<Value> {
        let mut attributes = json!({
            "POSITION": asset.add_compressed_floats(&vertices.positions)?,
            "_FEATURE_ID_0": asset.add_compressed_floats(&vertices.feature_ids)?,
        });
        if key.mode == Mode::Triangles {
            attributes["NORMAL"] = asset.add_compressed_normals(&vertices.normals)?.into();
            asset.require_extension(QUANTIZATION);
        }
        let look = self.look(key.look);
        let appearance = if key.has_colors { whitened(&look.appearance) } else { look.appearance.clone() };
        let mut description = material::plain(&appearance);
        if key.has_colors {
            attributes["COLOR_0"] = asset.add_compressed_colors(&vertices.colors)?.into();
        }
        if key.paint == Paint::Texture
            && let Some(uri) = &look.texture_uri
            && let Some(mapping) = &appearance.texture_mapping
        {
            attributes["TEXCOORD_0"] = asset.add_compressed_floats(&vertices.texture_coordinates)?.into();
            let image = asset.intern("images", &json!({ "uri": uri }));
            description = material::textured(&appearance, texture::add_texture(image, mapping, asset));
        }
        description["extras"] = json!({ "style": appearance, "byValue": key.paint == Paint::Colors });
        let feature_ids =
            json!({ "featureCount": vertices.feature_count, "attribute": 0, "propertyTable": 0 });
        Ok(json!({
            "attributes": attributes,
            "indices": asset.add_compressed_indices(&vertices.indices, key.mode, vertices.positions.len())?,
            "material": asset.intern("materials", &description),
            "mode": key.mode as u8,
            "extensions": { MESH_FEATURES: { "featureIds": [feature_ids] } },
        }))
    }
}

/// That of the index codec.
const VERTEX_CACHE_SIZE: u32 = 16;
