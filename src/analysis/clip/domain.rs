//! Clips a coverage that lists its own places, or has a shape of its own to lie on.

use std::io;

use super::shape::{Content, ShapeClipper};
use super::values::with_columns;
use crate::geometry::{Geometry, GroupKind};
use crate::model::coverage::{Coverage, ValueLayout};
use crate::model::object::Object;
use crate::model::shape::Shape;

/// None if it has no place in the box, or its values cannot be placed.
pub fn clip(coverage: &Coverage, clipper: &ShapeClipper) -> io::Result<Option<Coverage>> {
    let Some(domain) = &coverage.domain else { return Ok(None) };
    let geometry = domain.whole()?;
    let place_count = geometry.members().len() as u64;
    let is_list = coverage.columns.iter().all(|column| column.count == place_count);
    if let Geometry::Group(kind, members) = &*geometry
        && (is_list || !coverage.domain_is_frame)
    {
        return clip_list(coverage, domain, *kind, members, clipper);
    }
    let loaded = Shape::with_parts(geometry.into_owned(), domain.parts.clone());
    let Some(mut part) = clipper.clip(&loaded, &[coverage], Content::Unknown)? else { return Ok(None) };
    let Some(followed) = part.coverages.pop() else { return Ok(None) };
    Ok(Some(Coverage { domain: Some(part.shape), domain_is_frame: coverage.domain_is_frame, ..followed }))
}

/// Each member is a place. One that is cut in several stays one place for each of them.
fn clip_list(
    coverage: &Coverage,
    domain: &Shape,
    mut kind: GroupKind,
    members: &[Geometry],
    clipper: &ShapeClipper,
) -> io::Result<Option<Coverage>> {
    let Ok(layout) = ValueLayout::of_list(coverage, members.len() as u64) else { return Ok(None) };
    let mut objects = vec![domain.parts.first().cloned().unwrap_or_default()];
    let mut first_object = 1;
    let mut kept = Vec::new();
    let mut items = Vec::new();
    for (item, member) in members.iter().enumerate() {
        let mut own: Vec<Object> =
            domain.parts.iter().skip(first_object).take(member.node_count()).cloned().collect();
        own.resize(member.node_count(), Object::default());
        first_object += own.len();
        let Some(part) = clipper.clip(&Shape::with_parts(member.clone(), own), &[], Content::Unknown)? else {
            continue;
        };
        match part.shape.geometry {
            Geometry::Group(own_kind, pieces) if own_kind.name() != member.kind() => {
                items.resize(items.len() + pieces.len(), item);
                kept.extend(pieces);
                objects.extend(part.shape.parts.into_iter().skip(1));
            }
            geometry => {
                if matches!(geometry, Geometry::Mesh(_)) && geometry.kind() != member.kind() {
                    kind = GroupKind::MultiGeometry;
                }
                items.push(item);
                kept.push(geometry);
                objects.extend(part.shape.parts);
            }
        }
    }
    if kept.is_empty() {
        return Ok(None);
    }
    let mut columns = Vec::new();
    for column in &coverage.columns {
        columns
            .push(column.gather(&items.iter().map(|&item| layout.place(column, item)).collect::<Vec<_>>())?);
    }
    let domain = Some(Shape::with_parts(Geometry::Group(kind, kept), objects));
    Ok(Some(Coverage {
        domain,
        domain_is_frame: coverage.domain_is_frame,
        ..with_columns(coverage, columns)
    }))
}
