//! The part of a body that lies in a box.

use std::io;

use super::pieces::PieceCutter;
use crate::geometry::clip::{ClipRegion, GridWindow};
use crate::geometry::grid::Grid;
use crate::geometry::pieces::cell_faces;
use crate::geometry::solid::{Body, Solid};
use crate::geometry::triangles::TriangleMesh;
use crate::geometry::{Bounds, Geometry};
use crate::model::shape::Shape;

#[derive(Default)]
pub struct RockPart {
    /// Its closed shells, then those of the shape's faces that enclose nothing.
    pub mesh: TriangleMesh,
    pub volume: f64,
}

/// None if the shape is no body.
pub fn clip(shape: &Shape, region: &ClipRegion, cutter: &PieceCutter) -> io::Result<Option<RockPart>> {
    let body = match &shape.geometry {
        Geometry::Grid(grid) if !grid.is_solid() => return Ok(None),
        Geometry::Grid(grid) => match solid_near(grid, region) {
            Some(solid) => Body { solid: Some(solid), surfaces: Vec::new() },
            None => return Ok(Some(RockPart::default())),
        },
        _ => shape.body_near(&|bounds| region.column_may_touch(bounds), &cutter.frame)?,
    };
    let Some(solid) = &body.solid else { return Ok(None) };
    let part = solid.clip(region);
    let mut mesh = part.mesh;
    for surface in &body.surfaces {
        mesh.append(&cutter.cut_mesh(surface));
    }
    Ok(Some(RockPart { mesh, volume: part.volume }))
}

/// The rock of just the block of cells that the box reaches.
fn solid_near(grid: &Grid, region: &ClipRegion) -> Option<Solid> {
    let block = GridWindow::new(grid, &region.bounds())?.grid;
    // Faces cell by cell leave out those between blank cells, where a body has each twice.
    if !block.blank.is_empty()
        && let Some((faces, _)) = cell_faces(&block)
    {
        let triangles = faces.triangles().into_owned();
        return Some(Solid::of_cell_faces(TriangleMesh { vertices: faces.vertices.into_owned(), triangles }));
    }
    Body::of(&Geometry::Grid(Box::new(block)), &Bounds::EMPTY).solid
}
