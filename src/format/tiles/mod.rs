//! Features as an explicit tileset of 3D Tiles 1.1, with a GLB for each tile.
//!
//! The work has three passes, and holds only a few tiles in memory:
//! 1. The features' points, segments and triangles go to a temporary file, and a sample of them gives a k-d
//!    tree.
//! 2. They are sorted into its leaves, which are the finest tiles.
//! 3. From the leaves up, each eight tiles are merged and reduced to a coarser one.

mod content;
mod distance;
mod frame;
mod hierarchy;
mod leaves;
mod looks;
mod metadata;
mod normals;
mod part;
mod simplify;
mod spool;
mod thin;
mod tileset;
mod tree;

use std::io;
use std::path::Path;
use std::sync::Arc;

pub use frame::TileFrame;
pub use hierarchy::TileSink;
pub use looks::TextureLocator;
pub use tileset::Tileset;

use super::glb::primitive::{self, Mode, Primitive};
use super::glb::{ramp_legend, texture};
use crate::geometry::triangles::TriangleMesh;
use crate::geometry::{Bounds, Geometry};
use crate::model::feature::{FeatureClass, Record};
use crate::model::portrayal::{Appearance, Coloring};
use crate::model::shape::Shape;
use looks::Looks;
use metadata::{Row, Schema};
use part::{Paint, Part, TileFeature};
use spool::Spool;
use tree::Sampler;

/// Raise it whenever the same features give other tiles. Stored tiles of another version are not used.
pub const VERSION: u32 = 2;

/// A feature to draw.
pub struct TiledFeature<'a> {
    pub record: &'a Record,
    pub shape: &'a Shape,
    pub appearance: &'a Appearance,
    pub coloring: Option<&'a Coloring<'a>>,
}

/// Gathers the features of one class. Its methods block.
pub struct TilesetBuilder<'a> {
    class: &'a FeatureClass,
    frame: &'a TileFrame,
    /// What unbounded shapes are cut to.
    clip: Bounds,
    scratch: &'a Path,
    looks: Looks<'a>,
    schema: Schema,
    /// The colour bar of the first feature that has one.
    legend: Option<serde_json::Value>,
    spool: Spool,
    sampler: Sampler,
}

impl<'a> TilesetBuilder<'a> {
    pub fn new(
        class: &'a FeatureClass,
        frame: &'a TileFrame,
        clip: Bounds,
        scratch: &'a Path,
        locate_texture: &'a mut TextureLocator<'a>,
    ) -> Self {
        Self {
            class,
            frame,
            clip,
            scratch,
            looks: Looks::new(locate_texture),
            schema: Schema::new(class),
            legend: None,
            spool: Spool::new(scratch, 1),
            sampler: Sampler::default(),
        }
    }

    pub fn add(&mut self, tiled: &TiledFeature) -> io::Result<()> {
        let row = Row::of(self.class, &tiled.record.feature);
        self.schema.include(&row);
        if self.legend.is_none() {
            self.legend = tiled.coloring.and_then(ramp_legend);
        }
        let look = self.looks.intern(tiled.appearance)?;
        let feature = Arc::new(TileFeature { ordinal: tiled.record.ordinal.get(), look, row });
        let is_textured = self.looks.get(look).texture_uri.is_some();

        // Values and texture coordinates go by the order of the whole shape. Without them its blocks will do.
        if let Some(large) = &tiled.shape.lazy
            && tiled.coloring.is_none()
            && !is_textured
            && large.for_each_drawn_block(&mut |mesh| self.add_block(&feature, mesh))?
        {
            return Ok(());
        }
        let geometry: &Geometry = &*tiled.shape.whole()?;
        for drawn in primitive::build(geometry, tiled.coloring, &self.clip)? {
            let Primitive { mode, positions, colors, indices, .. } = drawn;
            let mut part = Part { paints: colors, ..Part::new(feature.clone(), mode, positions, indices) };
            if !part.paints.is_empty() {
                part.paint = Paint::Colors;
            } else if mode == Mode::Triangles
                && is_textured
                && let Some(texture) = &tiled.appearance.texture_mapping
            {
                let coordinates = texture::coordinates(&texture.mapping, &part.positions);
                let finite = |number: f64| if (number as f32).is_finite() { number as f32 } else { 0.0 };
                part.paints = coordinates.iter().map(|&[s, t]| [finite(s), finite(t), 0.0]).collect();
                part.paint = Paint::Texture;
            }
            self.add_part(&part)?;
        }
        Ok(())
    }

    fn add_block(&mut self, feature: &Arc<TileFeature>, mesh: TriangleMesh) -> io::Result<()> {
        self.add_part(&Part::new(
            feature.clone(),
            Mode::Triangles,
            mesh.vertices,
            mesh.triangles.into_flattened(),
        ))
    }

    fn add_part(&mut self, part: &Part) -> io::Result<()> {
        if part.indices.is_empty() || !part.positions.as_flattened().iter().all(|number| number.is_finite()) {
            return Ok(());
        }
        self.sampler.add(part);
        self.spool.push(0, part)
    }

    /// Gives each tile's content to `sink`, from several threads.
    pub fn finish(self, sink: &TileSink) -> io::Result<Tileset> {
        let tree = self.sampler.into_tree(self.frame.metres_per_unit());
        let leaves = leaves::sort_into_leaves(self.spool, &tree, self.scratch)?;
        let encoder =
            content::Encoder { looks: self.looks.all(), schema: &self.schema, legend: self.legend.as_ref() };
        let root = hierarchy::build(&leaves, self.frame, &encoder, sink)?;
        Ok(Tileset { transform: self.frame.to_earth(), root })
    }
}
