//! Features as binary glTF 2.0: one node for each, named by its id, with Y up around a local origin.

pub(super) mod asset;
mod axes;
mod compressed;
pub(super) mod material;
pub(super) mod primitive;
pub(super) mod texture;

use std::io::{self, Write};
use std::path::Path;

use serde_json::{Value, json};

use crate::geometry::{Bounds, Geometry, Xyz};
use crate::model::portrayal::{Appearance, Coloring, FieldRamp};
use asset::GltfAsset;
use primitive::{Mode, Primitive};
use texture::{ImageLoader, TextureCache};

pub use asset::MAX_BYTES_IN_MEMORY;
pub use axes::LocalAxes;
pub use texture::mime_type;

/// Larger numbers are clamped, so that they stay finite in single precision.
const MAX_COORDINATE: f64 = 1e30;

#[derive(Debug, thiserror::Error)]
pub enum GlbError {
    /// A GLB file gives its length in 32 bits. Nothing has been written.
    #[error("the GLB would have {bytes} bytes, and the format holds at most 4 GiB")]
    TooLarge { bytes: u64 },
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// A feature to draw.
pub struct GlbFeature<'a> {
    pub id: &'a str,
    pub geometry: &'a Geometry,
    pub appearance: &'a Appearance,
    pub coloring: Option<&'a Coloring<'a>>,
    /// What the node carries for the client.
    pub extras: Value,
}

/// Gathers features, and then writes them as one file.
pub struct Glb<'a> {
    axes: LocalAxes,
    /// What unbounded shapes are cut to.
    clip: Bounds,
    asset: GltfAsset,
    textures: TextureCache<'a>,
}

impl<'a> Glb<'a> {
    /// A large scene is held in a temporary file in `scratch`.
    pub fn new(axes: LocalAxes, clip: Bounds, scratch: &Path, load_image: &'a mut ImageLoader<'a>) -> Self {
        Self { axes, clip, asset: GltfAsset::new(scratch), textures: TextureCache::new(load_image) }
    }

    /// A feature with nothing to draw gets no node.
    pub fn add(&mut self, feature: &GlbFeature) -> io::Result<()> {
        let primitives = primitive::build(feature.geometry, feature.coloring, &self.clip)?;
        let bounds = Bounds::around(primitives.iter().flat_map(|primitive| &primitive.positions));
        if !bounds.is_finite() {
            return Ok(());
        }
        // Single precision is enough around the feature's centre. The node's translation is in doubles.
        let center = bounds.center();
        let mut descriptions = Vec::new();
        for primitive in primitives {
            descriptions.push(self.add_primitive(primitive, center, feature.appearance)?);
        }
        let mesh = self.asset.push("meshes", &json!({ "primitives": descriptions }));
        let translation = self.axes.offset(self.axes.origin, center).map(clamp_coordinate);
        let node = json!({
            "name": feature.id,
            "mesh": mesh,
            "translation": translation,
            "extras": feature.extras,
        });
        self.asset.push("nodes", &node);
        Ok(())
    }

    /// Adds the primitive's data and material, and gives its entry for a mesh.
    fn add_primitive(
        &mut self,
        mut primitive: Primitive,
        center: Xyz,
        appearance: &Appearance,
    ) -> io::Result<Value> {
        let positions: Vec<[f32; 3]> = primitive
            .positions
            .iter()
            .map(|&position| self.axes.offset(center, position).map(to_f32))
            .collect();
        let mut attributes = json!({ "POSITION": self.asset.add_attribute(&positions)? });

        let material = if !primitive.colors.is_empty() {
            attributes["COLOR_0"] = self.asset.add_attribute(&primitive.colors)?.into();
            material::for_vertex_colors(appearance)
        } else if primitive.mode == Mode::Triangles
            && let Some(path) = &appearance.texture
            && let Some(texture) = &appearance.texture_mapping
            && let Some(texture_index) = self.textures.add(path, texture, &mut self.asset)?
        {
            let coordinates = texture::coordinates(&texture.mapping, &primitive.positions);
            let coordinates: Vec<[f32; 2]> = coordinates.iter().map(|pair| pair.map(to_f32)).collect();
            attributes["TEXCOORD_0"] = self.asset.add_attribute(&coordinates)?.into();
            material::textured(appearance, texture_index)
        } else {
            material::plain(appearance)
        };

        // Swapping east and north mirrors the shape, so triangles are turned to keep facing out.
        if self.axes.north_first {
            primitive.reverse_winding();
        }
        Ok(json!({
            "attributes": attributes,
            "indices": self.asset.add_indices(&primitive.indices)?,
            "material": self.asset.intern("materials", &material),
            "mode": primitive.mode as u8,
        }))
    }

    pub fn write_to(self, out: &mut dyn Write) -> Result<(), GlbError> {
        self.asset.write_to(&self.axes.extras(), out)
    }
}

/// What a client needs to draw a colour bar.
pub fn ramp_legend(coloring: &Coloring) -> Option<Value> {
    let FieldRamp { column, scale } = coloring.field_ramp()?;
    Some(json!({
        "field": column.definition.name,
        "unit": column.unit(),
        "range": column.range,
        "ramp": scale.ramp,
        "categories": scale.categories,
    }))
}

fn clamp_coordinate(value: f64) -> f64 {
    value.clamp(-MAX_COORDINATE, MAX_COORDINATE)
}

/// glTF allows neither NaN nor infinity.
fn to_f32(value: f64) -> f32 {
    if value.is_nan() { 0.0 } else { clamp_coordinate(value) as f32 }
}
