//! The rock that a plane passes through.

use super::lines::Solid;
use super::strip::Strip;
use crate::geometry::planar::{self, Polygon, WindingRule};
use crate::geometry::plane::Plane;
use crate::geometry::rings;

impl Solid {
    /// Valid polygons, in the plane's own coordinates.
    pub fn cut(&self, plane: &Plane, strip: &Strip) -> Vec<Polygon> {
        // Faces that coincide without sharing their vertices cancel only to within rounding.
        planar::close_cracks(self.cut_with_cracks(plane, strip), self.tolerance)
    }

    pub(super) fn cut_with_cracks(&self, plane: &Plane, strip: &Strip) -> Vec<Polygon> {
        let crossed = self.faces.find(&|bounds| strip.reach.intersects(bounds) && plane.intersects(bounds));
        let mut polygons = Vec::new();
        let mut shells_cut = 0;
        let mut has_cavity = false;
        for triangles in crossed.chunk_by(|&a, &b| self.shell_of[a] == self.shell_of[b]) {
            let segments =
                triangles.iter().filter_map(|&triangle| plane.cut(self.faces.mesh.corners(triangle)));
            let segments = strip.close(segments);
            if segments.is_empty() {
                continue;
            }
            let shell = &self.shells[self.shell_of[triangles[0]] as usize];
            let mut own = planar::fill(&rings::outlines(&segments, shell.rule), shell.rule);
            if shell.is_cavity {
                has_cavity = true;
                for ring in own.iter_mut().flatten() {
                    ring.reverse();
                }
            }
            polygons.extend(own);
            shells_cut += 1;
        }
        if shells_cut > 1 || has_cavity {
            polygons = planar::fill(&polygons.concat(), WindingRule::Positive);
        }
        planar::remove_slivers(&mut polygons, self.tolerance);
        polygons
    }

    /// Whether a vertex lies in the plane, so that [`Plane::flipped`] may cut something else.
    pub fn has_vertex_in(&self, plane: &Plane) -> bool {
        plane.touches_vertex(&self.faces)
    }
}
