//! Cuts a closed shell at a box: its faces inside, and on each side the outline of what it encloses there.
//!
//! Only the faces in the vertical column over the box are needed. What is enclosed on a side follows from
//! them as it does on a vertical line, by the faces above or below.

use super::cutter::{Cutter, edges, fan};
use super::window::{BASE, Side, TOP, WALLS};
use crate::geometry::Xyz;

#[derive(Default)]
pub struct CutShell {
    /// Triangles of the cutter's vertices, wound as those that they are part of.
    pub faces: Vec<[u32; 3]>,
    /// For each side, segments between keys. If the shell winds outward, they wind as a cap must.
    pub(super) outlines: [Vec<[Xyz; 2]>; 6],
}

impl CutShell {
    pub fn new(cutter: &mut Cutter, triangles: impl Iterator<Item = [Xyz; 3]>) -> Self {
        let mut shell = Self::default();
        for corners in triangles {
            let [Some(a), Some(b), Some(c)] = corners.map(|at| cutter.add_welded(at, None)) else { continue };
            for part in cutter.halve([a, b, c], Cutter::middle_near_wall) {
                shell.add(cutter, part);
            }
        }
        for wall in WALLS {
            shell.close_wall(cutter, wall);
        }
        shell
    }

    fn add(&mut self, cutter: &mut Cutter, triangle: [u32; 3]) {
        let mut ring = triangle.to_vec();
        for wall in WALLS {
            ring = cutter.split(ring, wall).inside;
        }
        for level in [BASE, TOP] {
            let halves = cutter.split(ring, level);
            self.add_wall_edges(cutter, &halves.beyond);
            self.add_shadow(cutter, &halves.beyond, level);
            ring = halves.inside;
        }
        self.add_wall_edges(cutter, &ring);
        self.faces.extend(fan(&ring));
    }

    /// A cap runs along an edge against the face that has it.
    fn add_wall_edges(&mut self, cutter: &Cutter, ring: &[u32]) {
        for [from, to] in edges(ring) {
            for wall in WALLS {
                if lies_in(cutter, [from, to], wall) {
                    self.outlines[wall.index()].push([to, from].map(|end| clamped(cutter, end)));
                }
            }
        }
    }

    /// The cap on the top is the shadow of all faces above it, and that on the base of all below.
    fn add_shadow(&mut self, cutter: &Cutter, ring: &[u32], level: Side) {
        for edge in edges(ring) {
            if WALLS.into_iter().chain([level]).any(|side| lies_in(cutter, edge, side)) {
                self.outlines[level.index()].push(edge.map(|end| clamped(cutter, end)));
            }
        }
    }

    /// Outlines end where they reach a vertical edge of the box. Each goes on down that edge to one point,
    /// where as many arrive as leave.
    fn close_wall(&mut self, cutter: &Cutter, wall: Side) {
        let segments = &mut self.outlines[wall.index()];
        let lowest = segments.iter().flatten().fold(f64::INFINITY, |lowest, key| key[2].min(lowest));
        let is_on_edge = |key: Xyz| {
            WALLS.into_iter().any(|other| other.axis != wall.axis && cutter.window.depth(key, other) == 0.0)
        };
        let foot = |[x, y, _]: Xyz| [x, y, lowest];
        for index in 0..segments.len() {
            let [from, to] = segments[index];
            if is_on_edge(from) {
                segments.push([foot(from), from]);
            }
            if is_on_edge(to) {
                segments.push([to, foot(to)]);
            }
        }
    }
}

fn lies_in(cutter: &Cutter, edge: [u32; 2], side: Side) -> bool {
    edge.iter().all(|&end| cutter.depth(end, side) == 0.0)
}

/// A vertex's key, moved up or down into the box.
fn clamped(cutter: &Cutter, vertex: u32) -> Xyz {
    let [x, y, z] = cutter.key(vertex);
    [x, y, z.max(cutter.window.limit(BASE)).min(cutter.window.limit(TOP))]
}
