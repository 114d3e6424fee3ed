//! The stretches of a line that lie in a box.

use super::cutter::Cutter;
use super::fragment::{Fragment, Sources};
use super::window::{SIDES, Window};
use crate::geometry::{Geometry, Path, Xyz};

/// Ends the halving of a segment where a system jumps.
const MAX_HALVINGS: u32 = 30;

/// A run of segments that follow one another.
#[derive(Default)]
struct Stretch {
    vertices: Vec<u32>,
    edges: Vec<usize>,
}

/// A line string for each stretch. Vertices and edges are counted from the line's start.
pub fn cut_line(points: &[Xyz], flat: bool, window: Window) -> Vec<Fragment> {
    let mut cutter = Cutter::new(window);
    let vertices: Vec<Option<u32>> =
        points.iter().enumerate().map(|(source, &at)| cutter.add(at, Some(source))).collect();
    let mut stretches: Vec<Stretch> = Vec::new();
    for (edge, ends) in vertices.windows(2).enumerate() {
        let &[Some(from), Some(to)] = ends else { continue };
        let mut segments = Vec::new();
        halve(&mut cutter, [from, to], 0, &mut segments);
        for segment in segments {
            let Some([from, to]) = cut_segment(&mut cutter, segment) else { continue };
            match stretches.last_mut() {
                Some(stretch) if stretch.vertices.last() == Some(&from) => stretch.extend(to, edge),
                _ => stretches.push(Stretch { vertices: vec![from, to], edges: vec![edge] }),
            }
        }
    }
    let has_length =
        |stretch: &&Stretch| stretch.vertices.iter().any(|&v| cutter.at(v) != cutter.at(stretch.vertices[0]));
    stretches.iter().filter(has_length).map(|stretch| stretch.fragment(&cutter, flat)).collect()
}

fn halve(cutter: &mut Cutter, [from, to]: [u32; 2], halvings: u32, segments: &mut Vec<[u32; 2]>) {
    match cutter.middle_near_wall([from, to]) {
        Some(middle) if halvings < MAX_HALVINGS => {
            halve(cutter, [from, middle], halvings + 1, segments);
            halve(cutter, [middle, to], halvings + 1, segments);
        }
        _ => segments.push([from, to]),
    }
}

fn cut_segment(cutter: &mut Cutter, mut ends: [u32; 2]) -> Option<[u32; 2]> {
    for side in SIDES {
        let depths = ends.map(|end| cutter.depth(end, side));
        if depths == [0.0; 2] && cutter.window.owned[side.index()] {
            continue;
        }
        if depths.iter().all(|&depth| depth <= 0.0) {
            return None;
        }
        if let Some(beyond) = depths.iter().position(|&depth| depth < 0.0) {
            ends[beyond] = cutter.crossing(ends, side);
        }
    }
    Some(ends)
}

impl Stretch {
    /// The halves of one edge are joined again.
    fn extend(&mut self, to: u32, edge: usize) {
        if self.edges.last() == Some(&edge) {
            self.vertices.pop();
        } else {
            self.edges.push(edge);
        }
        self.vertices.push(to);
    }

    fn fragment(&self, cutter: &Cutter, flat: bool) -> Fragment {
        let mut sources = Sources::default();
        sources.elements = self.edges.iter().copied().map(Some).collect();
        for &vertex in &self.vertices {
            sources.push_cut_vertex(cutter, vertex);
        }
        let points = self.vertices.iter().map(|&vertex| cutter.at(vertex)).collect();
        Fragment { geometry: Geometry::LineString(Path { points, flat }), sources }
    }
}
