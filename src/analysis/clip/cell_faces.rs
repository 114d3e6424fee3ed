//! The outside of a clipped volume, cell by cell, so that its values can be shown on the cut faces too.

use super::offsets::Offsets;
use super::pieces::{cut_faces, cut_grid_faces};
use crate::geometry::cells::Cells;
use crate::geometry::clip::{CellCapper, ClipRegion, GridWindow, TinBuilder, Window};
use crate::geometry::pieces::Piece;
use crate::geometry::{Bounds, Geometry};
use crate::model::coverage::{Coverage, SamplingTarget};

/// None unless the shape is made of cells.
pub fn cut(geometry: &Geometry, coverages: &[&Coverage], region: &ClipRegion) -> Option<TinBuilder> {
    let has_target = |target| coverages.iter().any(|coverage| coverage.target == Some(target));
    let is_group_of_cells = matches!(geometry, Geometry::Group(..)) && has_target(SamplingTarget::Voxel);
    if !(geometry.is_uniform_volume() || matches!(geometry, Geometry::Polyhedra(_)) || is_group_of_cells) {
        return None;
    }
    let traces_vertices = has_target(SamplingTarget::Vertex);
    let source = |vertex: usize| if traces_vertices { Some(vertex) } else { None };
    let windows = region.solid_windows();
    let mut tin = TinBuilder::default();
    if let Geometry::Grid(grid) = geometry {
        tin = cut_grid_faces(grid, region, &windows)?;
        let block = GridWindow::new(grid, &region.bounds())?;
        for window in windows {
            let mut capper = CellCapper::new(window);
            block.for_each_cut_cell(&window, |cell| block.cap_cell(cell, source, &mut capper));
            tin.append(capper.tin);
        }
        return Some(tin);
    }

    let mut offsets = Offsets::default();
    for member in cell_lists(geometry) {
        let before = offsets;
        let mut own = TinBuilder::default();
        for piece in member.pieces(&Bounds::EMPTY) {
            offsets.pass(&piece);
            if let Piece::Faces(faces) = &piece {
                own.append(cut_faces(faces, &windows));
            }
        }
        for window in &windows {
            own.append(caps(member, *window, source));
        }
        before.apply(&mut own.sources);
        tin.append(own);
    }
    Some(tin)
}

/// The shapes in it that are one cell, or list several.
fn cell_lists(geometry: &Geometry) -> Vec<&Geometry> {
    match geometry {
        Geometry::Group(kind, members) if !kind.is_simple_solid() => {
            members.iter().flat_map(cell_lists).collect()
        }
        _ => vec![geometry],
    }
}

fn caps(geometry: &Geometry, window: Window, source: impl Fn(usize) -> Option<usize>) -> TinBuilder {
    let mut capper = CellCapper::new(window);
    let add_face = |capper: &mut CellCapper, ring: &[u32], points: &[_]| {
        capper.add_face(ring.iter().map(|&vertex| (points[vertex as usize], source(vertex as usize))));
    };
    if let Some(cells) = Cells::of(geometry) {
        for cell in (0..cells.len()).filter(|&cell| window.may_cut(&cells.bounds(cell))) {
            for face in 0..cells.faces_per_cell() {
                add_face(&mut capper, &cells.face(cell, face), &cells.vertices);
            }
            capper.finish_cell(cells.source(cell) as usize);
        }
    } else if let Geometry::Polyhedra(volume) = geometry {
        for cell in (0..volume.cells.len()).filter(|&cell| window.may_cut(&volume.cell_bounds(cell))) {
            volume.cell_triangles(cell, |triangle| add_face(&mut capper, &triangle, &volume.vertices.points));
            capper.finish_cell(cell);
        }
    } else if let [Piece::Faces(faces)] = &geometry.pieces(&Bounds::EMPTY)[..]
        && faces.solid
    {
        faces.for_each_triangle(|triangle, _| add_face(&mut capper, &triangle, &faces.vertices));
        capper.finish_cell(0);
    }
    capper.tin
}
