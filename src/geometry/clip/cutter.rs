//! Splits edges and convex polygons at the sides of a box, and keeps the vertices that this makes.
//!
//! Where an edge is split depends only on the positions of its ends. Faces that share an edge, and boxes that
//! share a side, therefore get the very same vertex.

use foldhash::HashMap;

use super::window::{SIDES, Side, Window, plan_length};
use crate::geometry::vector::{lerp, position_key};
use crate::geometry::{Xyz, facets};

/// Each step towards a curved side gains several digits.
const CROSSING_STEPS: usize = 3;
/// Halving this often takes an edge round the Earth down to a metre. It ends the halving where a system
/// jumps.
const MAX_HALVINGS: u32 = 50;

pub struct Cutter<'a> {
    pub(super) window: Window<'a>,
    pub(super) vertices: Vec<Vertex>,
    splits: HashMap<Split, u32>,
    /// The vertices that were added by their position or their key.
    by_position: HashMap<[u64; 3], u32>,
}

#[derive(Clone, Copy)]
pub(super) struct Vertex {
    /// In the stored coordinates.
    pub at: Xyz,
    /// In the box's system.
    pub key: Xyz,
    pub origin: Origin,
}

#[derive(Clone, Copy)]
pub(super) enum Origin {
    /// This vertex of the shape.
    Source(usize),
    /// The share `along` of the way between two earlier vertices.
    Between {
        ends: [u32; 2],
        along: f64,
    },
    Untraced,
}

#[derive(PartialEq, Eq, Hash)]
struct Split {
    ends: [u32; 2],
    /// None for the middle of the edge.
    side: Option<usize>,
}

/// The parts of a polygon on the two sides of a plane. One that has no area is empty.
#[derive(Default)]
pub(super) struct Halves {
    pub inside: Vec<u32>,
    pub beyond: Vec<u32>,
}

impl<'a> Cutter<'a> {
    pub fn new(window: Window<'a>) -> Self {
        Self { window, vertices: Vec::new(), splits: HashMap::default(), by_position: HashMap::default() }
    }

    pub(super) fn clear(&mut self) {
        self.vertices.clear();
        self.splits.clear();
        self.by_position.clear();
    }

    /// `source` is its number in the shape. None if it has no place in the box's system.
    pub(super) fn add(&mut self, at: Xyz, source: Option<usize>) -> Option<u32> {
        let key = self.window.snap(self.window.system.key(at)?);
        Some(self.push(Vertex { at, key, origin: source.map_or(Origin::Untraced, Origin::Source) }))
    }

    /// The same, but once for each position.
    pub(super) fn add_welded(&mut self, at: Xyz, source: Option<usize>) -> Option<u32> {
        if let Some(&known) = self.by_position.get(&position_key(at)) {
            return Some(known);
        }
        let vertex = self.add(at, source)?;
        self.by_position.insert(position_key(at), vertex);
        Some(vertex)
    }

    /// Adds a vertex that lies on no face of the shape, such as a corner of the box.
    pub(super) fn add_key(&mut self, key: Xyz) -> Option<u32> {
        let at = self.window.system.position(key)?;
        if let Some(&known) = self.by_position.get(&position_key(at)) {
            return Some(known);
        }
        let vertex = self.push(Vertex { at, key, origin: Origin::Untraced });
        self.by_position.insert(position_key(at), vertex);
        Some(vertex)
    }

    fn push(&mut self, vertex: Vertex) -> u32 {
        self.vertices.push(vertex);
        self.vertices.len() as u32 - 1
    }

    pub fn at(&self, vertex: u32) -> Xyz {
        self.vertices[vertex as usize].at
    }

    pub(super) fn key(&self, vertex: u32) -> Xyz {
        self.vertices[vertex as usize].key
    }

    /// Whether it is a vertex of the shape, and not one that cutting made.
    pub(super) fn is_source(&self, vertex: u32) -> bool {
        matches!(self.vertices[vertex as usize].origin, Origin::Source(_))
    }

    pub(super) fn depth(&self, vertex: u32, side: Side) -> f64 {
        self.window.depth(self.key(vertex), side)
    }

    /// The part of a convex polygon in the box.
    pub(super) fn cut(&mut self, mut ring: Vec<u32>) -> Vec<u32> {
        for side in SIDES {
            ring = self.split(ring, side).inside;
        }
        ring
    }

    pub(super) fn split(&mut self, ring: Vec<u32>, side: Side) -> Halves {
        let has_inside = ring.iter().any(|&vertex| self.depth(vertex, side) > 0.0);
        let has_beyond = ring.iter().any(|&vertex| self.depth(vertex, side) < 0.0);
        if !has_beyond && (has_inside || self.window.owned[side.index()]) {
            return Halves { inside: ring, beyond: Vec::new() };
        }
        if !has_inside {
            return Halves { inside: Vec::new(), beyond: ring };
        }
        let mut halves = Halves::default();
        for [from, to] in edges(&ring) {
            let depth = self.depth(from, side);
            let next_depth = self.depth(to, side);
            if depth >= 0.0 {
                halves.inside.push(from);
            }
            if depth <= 0.0 {
                halves.beyond.push(from);
            }
            if (depth > 0.0 && next_depth < 0.0) || (depth < 0.0 && next_depth > 0.0) {
                let crossing = self.crossing([from, to], side);
                halves.inside.push(crossing);
                halves.beyond.push(crossing);
            }
        }
        halves
    }

    /// The vertex at which an edge passes through a side.
    pub(super) fn crossing(&mut self, mut ends: [u32; 2], side: Side) -> u32 {
        let axis = side.axis;
        if self.key(ends[0])[axis] > self.key(ends[1])[axis] {
            ends.reverse();
        }
        let split = Split { ends, side: Some(side.index()) };
        if let Some(&known) = self.splits.get(&split) {
            return known;
        }
        let system = self.window.system;
        let limit = self.window.limit(side);
        let [low, high] = ends.map(|end| self.vertices[end as usize]);
        let mut along = (limit - low.key[axis]) / (high.key[axis] - low.key[axis]);
        let mut key = lerp(low.key, high.key, along);
        key[axis] = limit;
        key = self.window.snap(key);

        let mut at = key;
        if !system.is_native() {
            if axis != 2 {
                along = self.follow_to_side([low, high], side, along);
            }
            at = lerp(low.at, high.at, along);
            if self.window.leaves_wall([low.key, high.key]) {
                at = system.position(key).unwrap_or(at);
            } else if axis == 2 {
                at[2] = limit;
            }
        }
        let vertex = self.push(Vertex { at, key, origin: Origin::Between { ends, along } });
        self.splits.insert(split, vertex);
        vertex
    }

    /// Corrects the share of an edge at which it meets a side that is curved in the stored coordinates.
    fn follow_to_side(&self, [low, high]: [Vertex; 2], side: Side, mut along: f64) -> f64 {
        let rise = high.key[side.axis] - low.key[side.axis];
        for _ in 0..CROSSING_STEPS {
            let Some(key) = self.window.system.key(lerp(low.at, high.at, along)) else { break };
            along = (along + (self.window.limit(side) - key[side.axis]) / rise).clamp(0.0, 1.0);
        }
        along
    }

    /// The middle of an edge that is too long to be cut at a curved wall in one piece. None for any other.
    pub(super) fn middle_near_wall(&mut self, mut ends: [u32; 2]) -> Option<u32> {
        let keys = ends.map(|end| self.key(end));
        if plan_length(keys) <= self.window.system.max_chord || !self.window.is_near_wall(keys) {
            return None;
        }
        if self.at(ends[0]) > self.at(ends[1]) {
            ends.reverse();
        }
        let split = Split { ends, side: None };
        if let Some(&known) = self.splits.get(&split) {
            return Some(known);
        }
        let vertex = self.add(lerp(self.at(ends[0]), self.at(ends[1]), 0.5), None)?;
        self.vertices[vertex as usize].origin = Origin::Between { ends, along: 0.5 };
        self.splits.insert(split, vertex);
        Some(vertex)
    }

    /// The point of a curved wall halfway along an edge that lies in it and is too long to follow it.
    pub(super) fn middle_on_wall(&mut self, ends: [u32; 2]) -> Option<u32> {
        let keys = facets::sorted(ends).map(|end| self.key(end));
        if self.window.leaves_wall(keys) { self.add_key(lerp(keys[0], keys[1], 0.5)) } else { None }
    }

    /// Splits a triangle at each edge that `middle` gives a vertex for, longest first, until it gives none.
    pub(super) fn halve(
        &mut self,
        triangle: [u32; 3],
        middle: impl Fn(&mut Self, [u32; 2]) -> Option<u32>,
    ) -> Vec<[u32; 3]> {
        if self.window.system.max_chord.is_infinite() {
            return vec![triangle];
        }
        let mut done = Vec::new();
        let mut pending = vec![(triangle, 0)];
        while let Some(([a, b, c], halvings)) = pending.pop() {
            let mut turns = [[a, b, c], [b, c, a], [c, a, b]];
            let length = |&[from, to, _]: &[u32; 3]| plan_length([self.key(from), self.key(to)]);
            turns.sort_by(|first, second| length(second).total_cmp(&length(first)));
            let halves = turns.into_iter().find_map(|[from, to, apex]| {
                let vertex = middle(self, [from, to])?;
                Some([[from, vertex, apex], [vertex, to, apex]])
            });
            match halves {
                Some(halves) if halvings < MAX_HALVINGS => {
                    pending.extend(halves.map(|half| (half, halvings + 1)));
                }
                _ => done.push([a, b, c]),
            }
        }
        done
    }
}

/// The edges of a ring, in its direction.
pub fn edges(ring: &[u32]) -> impl Iterator<Item = [u32; 2]> {
    ring.iter().zip(ring.iter().cycle().skip(1)).map(|(&from, &to)| [from, to])
}

/// The triangles of a convex ring.
pub fn fan(ring: &[u32]) -> impl Iterator<Item = [u32; 3]> {
    ring.windows(2).skip(1).map(|pair| [ring[0], pair[0], pair[1]])
}
