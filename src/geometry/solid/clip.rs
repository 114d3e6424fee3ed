//! The rock in a box, as closed shells.

use foldhash::HashMap;

use super::lines::{PlacedShell, Solid};
use super::shell::{Shell, ShellSource};
use crate::geometry::Xyz;
use crate::geometry::clip::{Cap, CapPlanes, ClipRegion, CutShell, Cutter, Triangle, Window};
use crate::geometry::clip::{stitch, wind_outward};
use crate::geometry::planar::WindingRule;
use crate::geometry::triangles::TriangleMesh;
use crate::geometry::vector::position_key;

#[derive(Default)]
pub struct SolidPart {
    /// Closed, and wound away from the rock. Shells that overlap in the whole do so here too.
    pub mesh: TriangleMesh,
    pub volume: f64,
}

/// What is left of one shell, closed by its own cap.
struct ClosedShell<'a> {
    whole: &'a PlacedShell,
    triangles: Vec<Triangle>,
    cap: Cap,
    /// Whether the triangles are known to wind alike.
    is_oriented: bool,
}

impl Solid {
    /// From closed triangles that all wind alike, such as the outer faces of a grid.
    pub fn of_cell_faces(mesh: TriangleMesh) -> Self {
        Self::new(&[vec![Shell::oriented(mesh, ShellSource::Cells)]])
    }

    /// Needs only the faces in the vertical column over the box.
    pub fn clip(&self, region: &ClipRegion) -> SolidPart {
        let near = self.faces_over(region);
        let mut part = SolidPart::default();
        for window in region.solid_windows().into_iter().filter(Window::has_volume) {
            let mut cutter = Cutter::new(window);
            let runs = || near.chunk_by(|&a, &b| self.shell_of[a] == self.shell_of[b]);
            let corners = |&triangle: &usize| self.faces.mesh.corners(triangle);
            let cut: Vec<CutShell> =
                runs().map(|run| CutShell::new(&mut cutter, run.iter().map(corners))).collect();
            let planes = CapPlanes::new(window, &cut, self.tolerance);
            let mut closer = Closer { cutter, planes, tolerance: self.tolerance };

            let wholes = runs().map(|run| &self.shells[self.shell_of[run[0]] as usize]);
            let mut shells: Vec<ClosedShell> =
                wholes.zip(&cut).map(|(whole, shell)| closer.close(shell, whole)).collect();
            shells.retain(|shell| !shell.triangles.is_empty());
            part.volume += closer.volume(&shells);
            part.mesh.append(&closer.boundary(shells));
        }
        part
    }

    /// The triangles in the column over the box, ascending. Closing a gap may add one triangle many times,
    /// and in a shell of unknown winding each pair of them cancels.
    fn faces_over(&self, region: &ClipRegion) -> Vec<usize> {
        let mut near = Vec::new();
        let mut unpaired: HashMap<(u32, [[u64; 3]; 3]), usize> = HashMap::default();
        for triangle in self.faces.find(&|bounds| region.column_may_touch(bounds)) {
            let corners = self.faces.mesh.corners(triangle);
            let shell = self.shell_of[triangle];
            if self.shells[shell as usize].rule != WindingRule::Odd {
                near.push(triangle);
                continue;
            }
            let mut keys = corners.map(position_key);
            keys.sort_unstable();
            if unpaired.remove(&(shell, keys)).is_none() {
                unpaired.insert((shell, keys), triangle);
            }
        }
        near.extend(unpaired.into_values());
        near.sort_unstable();
        near
    }
}

struct Closer<'a> {
    cutter: Cutter<'a>,
    planes: CapPlanes<'a>,
    tolerance: f64,
}

impl Closer<'_> {
    fn close<'s>(&mut self, shell: &CutShell, whole: &'s PlacedShell) -> ClosedShell<'s> {
        let cap = self.planes.cap(shell, whole.rule);
        let mut triangles = self.stitched(&shell.faces, &cap);
        let mut is_oriented = true;
        if whole.rule == WindingRule::Odd {
            let mut mesh = self.mesh(&triangles);
            let before = mesh.triangles.clone();
            is_oriented = wind_outward(&mut mesh);
            for (index, triangle) in triangles.iter_mut().enumerate() {
                if mesh.triangles[index] != before[index] {
                    triangle.corners.reverse();
                }
            }
        }
        ClosedShell { whole, triangles, cap, is_oriented }
    }

    fn stitched(&mut self, faces: &[[u32; 3]], cap: &Cap) -> Vec<Triangle> {
        let caps = self.planes.triangles(cap, faces, &mut self.cutter);
        stitch(faces, &caps, &mut self.cutter, self.tolerance)
    }

    /// With only the vertices that the triangles use.
    fn mesh(&self, triangles: &[Triangle]) -> TriangleMesh {
        let mut vertices: Vec<Xyz> = Vec::new();
        let mut numbers: HashMap<u32, u32> = HashMap::default();
        let mut number = |vertex: u32| {
            *numbers.entry(vertex).or_insert_with(|| {
                vertices.push(self.cutter.at(vertex));
                vertices.len() as u32 - 1
            })
        };
        let triangles = triangles.iter().map(|triangle| triangle.corners.map(&mut number)).collect();
        TriangleMesh { vertices, triangles }
    }

    /// Measured as the whole is, with each shell in the role that it has there.
    fn volume(&self, shells: &[ClosedShell]) -> f64 {
        if shells.is_empty() {
            return 0.0;
        }
        let member = |shell: &ClosedShell| {
            let source = if shell.whole.is_cavity { ShellSource::Void } else { shell.whole.source };
            let mut own = Shell::unoriented(self.mesh(&shell.triangles), source);
            if shell.is_oriented {
                own.rule = WindingRule::NonZero;
            }
            vec![own]
        };
        let mut solid = Solid::new(&shells.iter().map(member).collect::<Vec<_>>());
        let overlaps = solid.overlaps();
        // The two rules differ only where a shell passes through itself.
        if overlaps.are_any() {
            for (own, shell) in solid.shells.iter_mut().zip(shells) {
                own.rule = shell.whole.rule;
            }
        }
        solid.volume(&overlaps).max(0.0)
    }

    /// A cavity that the box cuts is a hole in the cap around it.
    fn boundary(&mut self, mut shells: Vec<ClosedShell>) -> TriangleMesh {
        for shell in shells.iter_mut().filter(|shell| shell.whole.is_cavity) {
            shell.cap = std::mem::take(&mut shell.cap).reversed();
            for triangle in &mut shell.triangles {
                triangle.corners.reverse();
            }
        }
        let triangles = shells.iter().flat_map(|shell| &shell.triangles);
        if !shells.iter().any(|shell| shell.whole.is_cavity && !shell.cap.is_empty()) {
            let mut mesh = TriangleMesh::default();
            for shell in &shells {
                mesh.append(&self.mesh(&shell.triangles));
            }
            return mesh;
        }
        let faces: Vec<[u32; 3]> = triangles.filter(|each| !each.is_cap).map(|each| each.corners).collect();
        let caps: Vec<Cap> = shells.into_iter().map(|shell| shell.cap).collect();
        let triangles = self.stitched(&faces, &self.planes.combine(&caps));
        self.mesh(&triangles)
    }
}
