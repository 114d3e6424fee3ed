//! Gathers a footprint from the parts of a shape, holding little more than its outline at any time.

use super::cover::{Cover, Outline};
use super::simplify::simplify_line;
use super::snap::key;
use super::{Footprint, grid};
use crate::geometry::grid::Grid;
use crate::geometry::planar::{Xy, distance};
use crate::geometry::tree::BoxTree;
use crate::geometry::triangles::TriangleMesh;
use crate::geometry::{Bounds, Xyz};

/// Detail below this share of a shape's size in plan is taken for rounding, up to a centimetre.
const RELATIVE_TOLERANCE: f64 = 1e-5;
/// A few steps of the grid that `planar` rounds to, as a share of the largest coordinate.
const OVERLAY_PRECISION: f64 = 256.0 * f64::EPSILON;
/// How many neighbouring triangles are reduced to their rim at once.
const PATCH_SIZE: usize = 512;

#[derive(Clone, Copy)]
pub enum PlanUnit {
    Metre,
    Degree,
}

impl PlanUnit {
    fn centimetre(self) -> f64 {
        match self {
            Self::Metre => 0.01,
            Self::Degree => 1e-7,
        }
    }
}

pub struct FootprintBuilder {
    /// Its points, lines and tolerance.
    footprint: Footprint,
    /// Each has over twice the triangles of the next, so an edge takes part in few merges.
    covers: Vec<Cover>,
    /// What stands for triangles that cover neither an area nor a line.
    any_corner: Option<Xyz>,
}

impl FootprintBuilder {
    /// For a shape with this envelope.
    pub fn new(bounds: &Bounds, unit: PlanUnit) -> Self {
        let [west, south, _] = bounds.min;
        let [east, north, _] = bounds.max;
        let size = distance([west, south], [east, north]);
        let largest = [west, south, east, north].into_iter().map(f64::abs).fold(0.0, f64::max);
        let mut tolerance = (RELATIVE_TOLERANCE * size).min(unit.centimetre());
        if largest.is_finite() {
            tolerance += OVERLAY_PRECISION * largest;
        }
        let footprint = Footprint { tolerance, ..Footprint::default() };
        Self { footprint, covers: Vec::new(), any_corner: None }
    }

    pub fn add_point(&mut self, at: Xyz) {
        self.footprint.points.push(plan(at));
    }

    /// A vertical line gives a point.
    pub fn add_line(&mut self, points: &[Xyz]) {
        let points: Vec<Xy> = points.iter().copied().map(plan).collect();
        let mut line = simplify_line(&points, self.footprint.tolerance);
        line.dedup();
        if line.len() > 1 {
            self.footprint.lines.push(line);
        } else {
            self.footprint.points.extend(line);
        }
    }

    pub fn add_triangles(&mut self, mesh: &TriangleMesh) {
        let mut patch = Cover::default();
        // A search tree lists neighbours together, in whatever order they were submitted.
        let tree = BoxTree::new(mesh.triangles.len(), |triangle| Bounds::around(&mesh.corners(triangle)));
        tree.search(&|_| true, &mut |triangle| {
            let corners = mesh.corners(triangle);
            // A grid's corners can overflow.
            if !corners.as_flattened().iter().all(|value| value.is_finite()) {
                return;
            }
            self.any_corner = Some(corners[0]);
            patch.add(corners, self.footprint.tolerance);
            if patch.triangle_count == PATCH_SIZE {
                self.push(std::mem::take(&mut patch));
            }
        });
        self.push(patch);
    }

    /// Adds the cells that are not blank.
    pub fn add_grid(&mut self, grid: &Grid) {
        grid::for_each_filled_block(grid, &mut |faces| self.add_triangles(faces));
    }

    fn push(&mut self, mut cover: Cover) {
        let tolerance = self.footprint.tolerance;
        cover.reduce(tolerance);
        while let Some(last) = self.covers.pop_if(|last| last.triangle_count <= 2 * cover.triangle_count) {
            cover.append(last);
            cover.reduce(tolerance);
        }
        self.covers.push(cover);
    }

    pub fn finish(self) -> Footprint {
        let mut footprint = self.footprint;
        if let Some(corner) = self.any_corner {
            let mut all = Cover::default();
            for cover in self.covers {
                all.append(cover);
            }
            all.reduce(footprint.tolerance);
            let Outline { polygons, traces } = all.into_outline(footprint.tolerance);
            if polygons.is_empty() && traces.is_empty() {
                footprint.points.push(plan(corner));
            }
            footprint.polygons = polygons;
            footprint.lines.extend(traces);
        }
        let mut seen = foldhash::HashSet::default();
        footprint.points.retain(|&at| seen.insert(key(at)));
        footprint
    }
}

fn plan([x, y, _]: Xyz) -> Xy {
    [x, y]
}
