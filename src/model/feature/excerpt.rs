//! The cells of a shape that are near a region, with their values.

use std::io;

use super::Representation;
use crate::geometry::Geometry;
use crate::geometry::blocks::{ItemPositions, Region};
use crate::model::coverage::{Coverage, SamplingTarget, ValueLayout};
use crate::model::shape::Shape;

impl Representation {
    /// The cells whose boxes the region may touch, in their order and numbered from 0. Those of a
    /// corner-point grid come as cuboids. Each coverage that is placed on the shape has the values of just
    /// those, in the same order, and the other coverages are left out.
    ///
    /// A shape that lists no cells comes whole, and its values stay as they are.
    pub fn excerpt(&self, region: Region) -> io::Result<Self> {
        let Some(shape) = &self.shape else { return Ok(self.clone()) };
        let Some(mut geometry) = shape.cells_near(region)? else {
            let shape = Some(Shape::with_parts(shape.whole()?.into_owned(), shape.parts.clone()));
            return Ok(self.with(shape, self.coverages.clone()));
        };
        let positions = geometry.take_positions();
        let mut coverages = Vec::new();
        for coverage in self.coverages.iter().filter(|coverage| coverage.is_direct()) {
            if let Some(layout) = ValueLayout::on_shape(coverage, shape)? {
                coverages.extend(gather(coverage, &layout, &geometry, &positions)?);
            }
        }
        Ok(self.with(Some(Shape::with_parts(geometry, shape.parts.clone())), coverages))
    }

    fn with(&self, shape: Option<Shape>, coverages: Vec<Coverage>) -> Self {
        Self { name: self.name.clone(), lod: self.lod, shape, coverages, extras: self.extras.clone() }
    }
}

/// A coverage of the whole shape, on an excerpt. None if it is on items that the excerpt does not list.
fn gather(
    coverage: &Coverage,
    layout: &ValueLayout,
    excerpt: &Geometry,
    positions: &ItemPositions,
) -> io::Result<Option<Coverage>> {
    let items = match (coverage.target, excerpt) {
        (Some(SamplingTarget::Vertex), _) => &positions.vertices,
        (Some(SamplingTarget::Face), Geometry::Polyhedra(_)) => &positions.faces,
        (Some(SamplingTarget::Face | SamplingTarget::Voxel), _) => &positions.cells,
        (Some(SamplingTarget::Edge) | None, _) => return Ok(None),
    };
    let mut columns = Vec::new();
    for column in &coverage.columns {
        let places: Vec<Option<usize>> =
            items.iter().map(|&item| layout.place_of_index(column, item.into())).collect();
        columns.push(column.gather(&places)?);
    }
    let mut kept = coverage.kept.clone();
    kept.retain(|element| element.local() != "coverageFunction");
    Ok(Some(Coverage {
        object: coverage.object.clone(),
        target: coverage.target,
        kept,
        schema_header: coverage.schema_header.clone(),
        columns,
        ..Coverage::default()
    }))
}
