//! The part of a feature that lies in a box, with its measures and its property values.
//!
//! All of this blocks on lazy shapes and values, and reads only what is near the box.

mod assemble;
mod cell_faces;
mod domain;
mod offsets;
mod pieces;
mod rock;
mod shape;
#[cfg(test)]
mod tests;
mod texture;
mod trace;
mod values;

use std::io;

pub use texture::texture_of_part;
pub use values::with_columns;

use crate::geometry::clip::ClipRegion;
use crate::geometry::measure::Measures;
use crate::geometry::{Bounds, Geometry, GroupKind};
use crate::model::coverage::Coverage;
use crate::model::feature::{Feature, GeometrySummary, Record, Representation};
use crate::model::object::Object;
use crate::model::shape::Shape;
use shape::{Content, ShapeClipper};

/// The part of one of a feature's geometries.
pub struct Clipped {
    /// It has no shape if the whole only touches the box.
    pub representation: Representation,
    pub measures: Measures,
    pub bounds: Bounds,
}

/// Whether the feature lies wholly in the box, or has no place at all, and so is not clipped.
pub fn is_unchanged(record: &Record, region: &ClipRegion) -> bool {
    let bounds = &record.summary.bounds;
    !record.summary.unbounded && (bounds.is_empty() || region.covers(bounds))
}

/// `envelope` is that of the whole feature. Coverages that cannot be placed on a shape are left out.
pub fn clip_representation(
    whole: &Representation,
    envelope: &Bounds,
    region: &ClipRegion,
) -> io::Result<Clipped> {
    clip(whole, &ShapeClipper { region, envelope }, Content::Unknown)
}

/// All its geometries are clipped. Its measures and its kind are those of the first.
pub fn clip_record(whole: &Record, region: &ClipRegion) -> io::Result<Record> {
    let clipper = ShapeClipper { region, envelope: &whole.summary.bounds };
    let first = whole.feature.geometries.iter().position(|each| each.shape.is_some());
    let mut summary = GeometrySummary::default();
    let mut geometries = Vec::new();
    for (position, representation) in whole.feature.geometries.iter().enumerate() {
        let is_first = first == Some(position);
        let content = if is_first { Content::of(&whole.summary) } else { Content::Unknown };
        let part = clip(representation, &clipper, content)?;
        summary.bounds = summary.bounds.union(&part.bounds);
        if is_first {
            summary.kind = part.representation.shape.as_ref().map(|shape| shape.geometry.kind().into());
            summary.measures = measures_like(&whole.summary, part.measures);
        }
        geometries.push(part.representation);
    }
    // The first shape stands for the feature, and a later one must not take its place.
    if let Some(first) = first
        && geometries[first].shape.is_none()
        && !summary.bounds.is_empty()
    {
        let nothing = Geometry::Group(GroupKind::MultiGeometry, Vec::new());
        geometries[first].shape = Some(Shape::new(Object::default(), nothing));
    }
    let feature = Feature {
        object: whole.feature.object.clone(),
        fields: whole.feature.fields.clone(),
        geometries,
        ..whole.feature
    };
    Ok(Record {
        ordinal: whole.ordinal,
        feature,
        summary,
        bytes_apart: 0,
        row_memory: whole.row_memory,
        footprint: None,
    })
}

/// A part has the kinds of measure that the whole has, if only as zero. An infinite line or plane gains one.
fn measures_like(whole: &GeometrySummary, part: Measures) -> Measures {
    let like = |of_whole: Option<f64>, of_part: Option<f64>| match of_whole {
        Some(_) => of_part.or(Some(0.0)),
        None if whole.unbounded => of_part,
        None => None,
    };
    Measures {
        length: like(whole.measures.length, part.length),
        area: like(whole.measures.area, part.area),
        volume: like(whole.measures.volume, part.volume),
    }
}

fn clip(whole: &Representation, clipper: &ShapeClipper, content: Content) -> io::Result<Clipped> {
    let (direct, others): (Vec<&Coverage>, Vec<&Coverage>) =
        whole.coverages.iter().partition(|coverage| coverage.is_direct());
    let mut representation = Representation {
        name: whole.name.clone(),
        lod: whole.lod,
        extras: whole.extras.clone(),
        ..Default::default()
    };
    let mut measures = Measures::default();
    let mut bounds = Bounds::EMPTY;
    if let Some(shape) = &whole.shape
        && let Some(part) = clipper.clip(shape, &direct, content)?
    {
        measures = part.measures;
        bounds = part.shape.geometry.bounds();
        representation.shape = Some(part.shape);
        representation.coverages = part.coverages;
    }
    for coverage in others {
        representation.coverages.extend(domain::clip(coverage, clipper)?);
    }
    Ok(Clipped { representation, measures, bounds })
}
