//! What a set of triangles covers in plan, held as the edges around it.
//!
//! Every triangle is turned to run counter-clockwise. An edge between two that lie side by side then occurs
//! once in each direction, and cancels. What remains winds round each place as often as it is covered.

use super::simplify::simplify_ring;
use super::snap::{Edge, Nodes, distinct, key, merge_into_lines};
use crate::geometry::planar::{self, Polygon, Ring, WindingRule, Xy, distance, level};
use crate::geometry::plane::Segment;
use crate::geometry::tree::BoxTree;
use crate::geometry::vector::{distance_to_segment, lerp};
use crate::geometry::{Bounds, Xyz, rings};

/// The rim of a smooth patch of n triangles has a few times √n edges. With more than this many times, folds
/// lie over each other, and uniting them early keeps their crossings from multiplying.
const MAX_RIM_FACTOR: usize = 12;
/// A narrow triangle is upright if it is this many times as high as it is wide in plan.
const MIN_UPRIGHT_RATIO: f64 = 10.0;
/// A trace within this many tolerances of an area is one of its walls.
const WALL_REACH: f64 = 4.0;
/// Beside an area, a trace shorter than this many tolerances is the collapsed tip of a corner.
const MIN_TRACE_LENGTH: f64 = 100.0;

#[derive(Default)]
pub struct Cover {
    pub triangle_count: usize,
    rim: Vec<Edge>,
    /// The plan of the upright triangles.
    traces: Vec<Edge>,
}

/// The polygons, and the traces that lie outside them.
pub struct Outline {
    pub polygons: Vec<Polygon>,
    pub traces: Vec<Vec<Xy>>,
}

impl Cover {
    pub fn add(&mut self, triangle: [Xyz; 3], tolerance: f64) {
        self.triangle_count += 1;
        let [a, b, c] = triangle.map(|[x, y, _]| [x, y]);
        let coordinates = |[x, y]: Xy| robust::Coord { x, y };
        let doubled_area = robust::orient2d(coordinates(a), coordinates(b), coordinates(c));
        let sides = if doubled_area < 0.0 { [[a, c], [c, b], [b, a]] } else { [[a, b], [b, c], [c, a]] };
        if doubled_area != 0.0 {
            self.rim.extend(sides);
        }
        let length = |[from, to]: Edge| distance(from, to);
        let longer = |one: Edge, other: Edge| if length(other) > length(one) { other } else { one };
        let longest = longer(longer(sides[0], sides[1]), sides[2]);
        let width = doubled_area.abs() / length(longest);
        if width <= tolerance && Bounds::around(&triangle).size()[2] >= MIN_UPRIGHT_RATIO * width {
            self.traces.push(longest);
        }
    }

    pub fn append(&mut self, other: Self) {
        self.triangle_count += other.triangle_count;
        self.rim.extend(other.rim);
        self.traces.extend(other.traces);
    }

    /// Drops the edges that are not needed to tell what is covered.
    pub fn reduce(&mut self, tolerance: f64) {
        let limit = MAX_RIM_FACTOR * self.triangle_count.isqrt();
        self.rim = cancel(std::mem::take(&mut self.rim));
        if self.rim.len() > limit {
            self.rim = edges_of(&fill(&self.rim));
        }
        self.traces = distinct(std::mem::take(&mut self.traces));
        if self.traces.len() > limit {
            let lines = merge_into_lines(&self.traces, tolerance);
            self.traces = lines.iter().flat_map(|line| line.array_windows().copied()).collect();
        }
    }

    pub fn into_outline(mut self, tolerance: f64) -> Outline {
        // Snapping makes the two sides of a crack or a sliver the same edges, which cancel.
        let exact = edges_of(&fill(&self.rim));
        let nodes = Nodes::new(&exact, tolerance);
        let snapped: Vec<Edge> = exact.iter().flat_map(|&edge| nodes.split(edge)).collect();
        let snapped_polygons = fill(&cancel(snapped.clone()));
        let rings: Vec<Ring> =
            snapped_polygons.iter().flatten().map(|ring| simplify_ring(ring, tolerance)).collect();
        let mut polygons = planar::fill(&rings, WindingRule::Positive);
        planar::remove_slivers(&mut polygons, tolerance / 2.0);

        // A sliver that has collapsed stays as a line.
        self.traces.extend(snapped);
        let area = Area::new(&polygons, WALL_REACH * tolerance);
        self.traces.retain(|&trace| area.is_left_by(trace));
        let mut traces = merge_into_lines(&distinct(self.traces), tolerance);
        if !polygons.is_empty() {
            let length = |line: &[Xy]| line.array_windows().map(|&[a, b]| distance(a, b)).sum::<f64>();
            traces.retain(|line| length(line) > MIN_TRACE_LENGTH * tolerance);
        }
        Outline { polygons, traces }
    }
}

/// Takes out each pair of edges that join the same positions in opposite directions.
fn cancel(mut edges: Vec<Edge>) -> Vec<Edge> {
    let undirected = |edge: &Edge| {
        let [a, b] = edge.map(key);
        [a.min(b), a.max(b)]
    };
    edges.sort_unstable_by_key(undirected);
    let mut remaining = Vec::new();
    for same in edges.chunk_by(|a, b| undirected(a) == undirected(b)) {
        let [from, to] = same[0];
        let forward = same.iter().filter(|edge| edge[0] == from).count();
        let backward = same.len() - forward;
        let edge = if forward > backward { [from, to] } else { [to, from] };
        remaining.extend(std::iter::repeat_n(edge, forward.abs_diff(backward)));
    }
    remaining
}

fn fill(rim: &[Edge]) -> Vec<Polygon> {
    let segments: Vec<Segment> = rim.iter().map(|&[from, to]| Segment { from, to }).collect();
    planar::fill(&rings::join_directed(&segments), WindingRule::Positive)
}

fn edges_of(polygons: &[Polygon]) -> Vec<Edge> {
    let mut edges = Vec::new();
    for ring in polygons.iter().flatten() {
        edges.extend(ring.iter().zip(ring.iter().cycle().skip(1)).map(|(&from, &to)| [from, to]));
    }
    edges
}

/// Valid polygons with a margin around them.
struct Area {
    edges: Vec<Edge>,
    tree: BoxTree,
    margin: f64,
}

impl Area {
    fn new(polygons: &[Polygon], margin: f64) -> Self {
        let edges = edges_of(polygons);
        let tree = BoxTree::new(edges.len(), |edge| Bounds::around(&edges[edge].map(level)).expanded(margin));
        Self { edges, tree, margin }
    }

    fn is_left_by(&self, trace: Edge) -> bool {
        let [from, to] = trace.map(level);
        [from, lerp(from, to, 0.5), to].into_iter().any(|at| !self.contains(at))
    }

    fn contains(&self, at: Xyz) -> bool {
        let [x, y, _] = at;
        let ray = Bounds { min: at, max: [f64::INFINITY, y, 0.0] };
        let mut is_inside = false;
        let mut is_near = false;
        self.tree.search(&|bounds| bounds.intersects(&ray), &mut |edge| {
            let [a, b] = self.edges[edge].map(level);
            is_near |= distance_to_segment(at, [a, b]) <= self.margin;
            if (a[1] > y) != (b[1] > y) {
                is_inside ^= lerp(a, b, (y - a[1]) / (b[1] - a[1]))[0] > x;
            }
        });
        is_inside || is_near
    }
}
