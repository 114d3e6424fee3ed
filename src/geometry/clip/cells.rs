//! The faces that the sides of a box cut from single cells, on which a volume's values can be shown.

use super::cutter::{Cutter, edges, fan};
use super::fragment::TinBuilder;
use super::window::{SIDES, Side, Window};
use crate::geometry::polygon::triangulate;
use crate::geometry::vector::ring_normal;
use crate::geometry::{Xyz, facets};

/// Takes one cell after another: first its faces, then its number.
pub struct CellCapper<'a> {
    cutter: Cutter<'a>,
    faces: Vec<Vec<u32>>,
    pub tin: TinBuilder,
}

impl<'a> CellCapper<'a> {
    pub fn new(window: Window<'a>) -> Self {
        Self { cutter: Cutter::new(window), faces: Vec::new(), tin: TinBuilder::default() }
    }

    /// Each corner comes with its number in the shape, if values on vertices are to follow.
    pub fn add_face(&mut self, corners: impl Iterator<Item = (Xyz, Option<usize>)>) {
        let ring: Option<Vec<u32>> = corners.map(|(at, source)| self.cutter.add_welded(at, source)).collect();
        self.faces.extend(ring);
    }

    pub fn finish_cell(&mut self, cell: usize) {
        for side in SIDES {
            for ring in self.section(side) {
                self.add_cap(ring, side, cell);
            }
        }
        self.faces.clear();
        self.cutter.clear();
        self.tin.forget_cutter();
    }

    /// The rings in which a side meets the part of the cell that is inside it.
    fn section(&mut self, side: Side) -> Vec<Vec<u32>> {
        let cutter = &mut self.cutter;
        if self.faces.iter().flatten().all(|&vertex| cutter.depth(vertex, side) > 0.0) {
            return Vec::new();
        }
        let mut in_side = Vec::new();
        for face in &self.faces {
            let inside = cutter.split(face.clone(), side).inside;
            in_side
                .extend(edges(&inside).filter(|edge| edge.iter().all(|&end| cutter.depth(end, side) == 0.0)));
        }
        chain(facets::odd_edges(in_side))
    }

    fn add_cap(&mut self, mut ring: Vec<u32>, side: Side, cell: usize) {
        let cutter = &mut self.cutter;
        let [u, v] = cutter.window.outward_axes(side);
        let flatten = |&vertex: &u32| [cutter.key(vertex)[u], cutter.key(vertex)[v], 0.0];
        if ring_normal(ring.iter().map(flatten))[2] < 0.0 {
            ring.reverse();
        }
        let points: Vec<Xyz> = ring.iter().map(flatten).collect();
        let corners: Vec<u32> = (0..ring.len() as u32).collect();
        triangulate(&[&corners], &points, &mut |triangle| {
            let mut part = triangle.map(|corner| ring[corner as usize]).to_vec();
            for other in SIDES.into_iter().filter(|other| other.axis != side.axis) {
                part = cutter.split(part, other).inside;
            }
            for triangle in fan(&part) {
                self.tin.push(cutter, triangle, Some(cell));
            }
        });
    }
}

/// Joins a cell's few edges into rings.
fn chain(mut edges: Vec<[u32; 2]>) -> Vec<Vec<u32>> {
    let mut rings = Vec::new();
    while let Some([start, mut end]) = edges.pop() {
        let mut ring = vec![start];
        while end != start {
            ring.push(end);
            let Some(next) = edges.iter().position(|edge| edge.contains(&end)) else { break };
            let [a, b] = edges.swap_remove(next);
            end = if a == end { b } else { a };
        }
        rings.push(ring);
    }
    rings
}
