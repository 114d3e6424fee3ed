//! Cuts a shape's points, lines and open faces.

use super::assemble::Fragments;
use super::offsets::Offsets;
use crate::geometry::clip::{ClipRegion, Fragment, GridWindow, Share, Sources, TinBuilder, Window};
use crate::geometry::clip::{cut_line, cut_polygons, cut_triangles};
use crate::geometry::faces::Faces;
use crate::geometry::grid::Grid;
use crate::geometry::pieces::{Piece, cell_faces};
use crate::geometry::triangles::TriangleMesh;
use crate::geometry::vector::norm;
use crate::geometry::{Bounds, Geometry, Xyz};
use crate::model::coverage::Coverage;

/// Infinite lines and planes are followed this many times the project's size beyond it, and no further.
const MAX_REACH: f64 = 1e4;

pub struct PieceCutter<'a> {
    region: &'a ClipRegion,
    windows: Vec<Window<'a>>,
    /// What infinite lines and planes are cut to first.
    pub frame: Bounds,
}

impl<'a> PieceCutter<'a> {
    /// `envelope` is that of the whole feature.
    pub fn new(region: &'a ClipRegion, envelope: &Bounds, frame: Bounds) -> Self {
        // An infinite shape ends nowhere.
        let envelope = if frame.is_empty() { envelope } else { &frame };
        Self { region, windows: region.surface_windows(envelope), frame }
    }

    pub fn add_all(&self, geometry: &Geometry, coverages: &[&Coverage], fragments: &mut Fragments) {
        if let Geometry::Grid(grid) = geometry
            && !(coverages.is_empty() && grid.blank.is_empty())
            && let Some(tin) = cut_grid_faces(grid, self.region, &self.windows)
        {
            return fragments.tin.append(tin);
        }
        let has_cells = geometry.any(&|shape| {
            matches!(shape, Geometry::Mesh(_) | Geometry::Polyhedra(_) | Geometry::CornerPoint(_))
        });
        let flat = geometry.is_flat();
        let mut offsets = Offsets::default();
        for mut piece in geometry.pieces(&self.frame) {
            let before = offsets;
            offsets.pass(&piece);
            let Piece::Faces(faces) = &mut piece else {
                fragments.add(self.cut_point_or_line(&piece, flat), before);
                continue;
            };
            faces.untangle();
            if has_cells && (faces.solid || faces.is_triangulated()) {
                let mut tin = cut_faces(faces, &self.windows);
                before.apply(&mut tin.sources);
                fragments.tin.append(tin);
            } else {
                fragments
                    .add(self.windows.iter().flat_map(|&window| cut_polygons(faces, flat, window)), before);
            }
        }
    }

    /// For a shape whose faces are cut as a body.
    pub fn add_points_and_lines(&self, geometry: &Geometry, fragments: &mut Fragments) {
        if !matches!(geometry, Geometry::Group(kind, _) if !kind.is_simple_solid()) {
            return;
        }
        let mut offsets = Offsets::default();
        for piece in geometry.pieces(&self.frame) {
            fragments.add(self.cut_point_or_line(&piece, false), offsets);
            offsets.pass(&piece);
        }
    }

    fn cut_point_or_line(&self, piece: &Piece, flat: bool) -> Vec<Fragment> {
        match piece {
            &Piece::Point(at) if self.region.contains(at) => {
                let mut sources = Sources::default();
                sources.push_vertex([Share { vertex: 0, weight: 1.0 }]);
                sources.elements.push(Some(0));
                vec![Fragment { geometry: Geometry::Point { at, flat }, sources }]
            }
            Piece::Line(points) => {
                self.windows.iter().flat_map(|&window| cut_line(points, flat, window)).collect()
            }
            _ => Vec::new(),
        }
    }

    pub fn cut_mesh(&self, mesh: &TriangleMesh) -> TriangleMesh {
        let mut inside = TriangleMesh::default();
        for &window in &self.windows {
            let triangles = mesh.triangles.iter().map(|&triangle| (triangle, None));
            inside.append(&cut_triangles(&mesh.vertices, triangles, window).mesh);
        }
        inside
    }
}

pub fn cut_faces(faces: &Faces, windows: &[Window]) -> TinBuilder {
    let mut tin = TinBuilder::default();
    for &window in windows {
        let mut triangles = Vec::new();
        faces.for_each_triangle(|triangle, owner| triangles.push((triangle, Some(owner as usize))));
        tin.append(cut_triangles(&faces.vertices, triangles, window));
    }
    tin
}

/// A grid's outer faces, cell by cell. None if it has no faces, or too many near the box.
pub fn cut_grid_faces(grid: &Grid, region: &ClipRegion, windows: &[Window]) -> Option<TinBuilder> {
    let Some(block) = GridWindow::new(grid, &region.bounds()) else { return Some(TinBuilder::default()) };
    if grid.cells.iter().filter(|&&size| size > 0).count() < 2 {
        return None;
    }
    let (faces, nodes) = cell_faces(&block.grid)?;
    let mut tin = cut_faces(&faces, windows);
    tin.sources.renumber(|vertex| block.whole_node(nodes[vertex]), |cell| block.whole_cell(cell as u64));
    Some(tin)
}

/// A finite box around all that a shape's infinite lines and planes have in the region. Empty if it has none.
///
/// A vertical one has no end in a box that has no limit in z, and is given the heights of the project.
pub fn frame(geometry: &Geometry, region: &ClipRegion) -> Bounds {
    if !geometry.is_unbounded() {
        return Bounds::EMPTY;
    }
    let extent = region.extent();
    let reach = extent.expanded(MAX_REACH * norm(extent.size()));
    let mut frame = region.bounds().intersection(&reach).expanded(1e-3 * norm(extent.size()));
    let is_upright = |shape: &Geometry| match shape {
        Geometry::Line { direction, .. } => is_vertical(*direction),
        Geometry::Plane { normal, .. } => normal[2].abs() * MAX_REACH <= norm(*normal),
        _ => false,
    };
    if !region.bounds().max[2].is_finite() && geometry.any(&is_upright) {
        frame.min[2] = extent.min[2];
        frame.max[2] = extent.max[2];
    }
    frame
}

fn is_vertical(direction: Xyz) -> bool {
    direction[0].hypot(direction[1]) * MAX_REACH <= norm(direction)
}
