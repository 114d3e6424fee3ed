//! The path of a hole through its survey stations, by minimum curvature: an arc of a circle between each two.

use crate::geometry::Xyz;
use crate::geometry::vector::{add, norm, scale, sub};

/// How far a straight piece of a trace may be from its arc.
const MAX_SAG: f64 = 0.01;
const MAX_PIECES_PER_ARC: f64 = 32.0;
/// A turn of fewer radians is taken as straight.
const MIN_TURN: f64 = 1e-7;

/// Angles are in degrees.
#[derive(Clone, Copy, PartialEq)]
pub struct Station {
    /// Along the hole.
    pub depth: f64,
    /// From straight down.
    pub inclination: f64,
    /// Clockwise from north.
    pub azimuth: f64,
}

impl Station {
    fn direction(self) -> Xyz {
        let (level, down) = self.inclination.to_radians().sin_cos();
        let (east, north) = self.azimuth.to_radians().sin_cos();
        [level * east, level * north, -down]
    }
}

struct Node {
    depth: f64,
    /// From the collar.
    offset: Xyz,
    direction: Xyz,
}

impl Node {
    fn turn_to(&self, direction: Xyz) -> f64 {
        2.0 * (norm(sub(direction, self.direction)) / 2.0).min(1.0).asin()
    }

    /// The offset `length` further on, along an arc that has `direction` after `arc_length`.
    fn follow(&self, direction: Xyz, arc_length: f64, length: f64) -> Xyz {
        let turn = self.turn_to(direction);
        // A hole that turns straight back has no one arc.
        if turn.sin() < MIN_TURN {
            return add(self.offset, scale(self.direction, length));
        }
        let inward = scale(sub(direction, scale(self.direction, turn.cos())), 1.0 / turn.sin());
        let radius = arc_length / turn;
        let angle = length / radius;
        let step = add(scale(self.direction, angle.sin()), scale(inward, 2.0 * (angle / 2.0).sin().powi(2)));
        add(self.offset, scale(step, radius))
    }
}

/// It runs straight above its first station and below its last. With none it is vertical.
pub struct Trace {
    /// By depth. The first is at the collar.
    nodes: Vec<Node>,
}

impl Trace {
    /// Of stations at one depth, the first counts.
    pub fn new(mut stations: Vec<Station>) -> Self {
        stations.sort_by(|a, b| a.depth.total_cmp(&b.depth));
        let direction = stations.first().map_or([0.0, 0.0, -1.0], |first| first.direction());
        let mut nodes = vec![Node { depth: 0.0, offset: [0.0; 3], direction }];
        for station in stations {
            let last = &nodes[nodes.len() - 1];
            let length = station.depth - last.depth;
            if length > 0.0 {
                let direction = station.direction();
                nodes.push(Node {
                    depth: station.depth,
                    offset: last.follow(direction, length, length),
                    direction,
                });
            }
        }
        Self { nodes }
    }

    /// The position of the last node that is not below a depth.
    fn node_above(&self, depth: f64) -> usize {
        self.nodes.partition_point(|node| node.depth <= depth).saturating_sub(1)
    }

    /// East, north and up from the collar.
    pub fn offset_at(&self, depth: f64) -> Xyz {
        let position = self.node_above(depth);
        let node = &self.nodes[position];
        let next = match self.nodes.get(position + 1) {
            Some(next) if depth > node.depth => next,
            _ => node,
        };
        node.follow(next.direction, next.depth - node.depth, depth - node.depth)
    }

    /// Where a line from one depth to another has vertices: its ends, the stations, and enough on each arc.
    pub fn depths(&self, from: f64, to: f64) -> Vec<f64> {
        let mut depths = vec![from];
        for pair in self.nodes[self.node_above(from)..].windows(2).take_while(|pair| pair[0].depth < to) {
            let length = pair[1].depth - pair[0].depth;
            let sag = length * pair[0].turn_to(pair[1].direction) / 8.0;
            let pieces = (sag / MAX_SAG).sqrt().ceil().clamp(1.0, MAX_PIECES_PER_ARC);
            let inner = (1..pieces as u32).map(|piece| pair[0].depth + length * f64::from(piece) / pieces);
            depths.extend(inner.chain([pair[1].depth]).filter(|&depth| from < depth && depth < to));
        }
        if to > from {
            depths.push(to);
        }
        depths
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::FRAC_PI_2;

    use super::*;

    #[test]
    fn a_quarter_turn_is_a_quarter_of_a_circle_and_then_straight() {
        let station = |depth, inclination| Station { depth, inclination, azimuth: 90.0 };
        let trace = Trace::new(vec![station(100.0 * FRAC_PI_2, 90.0), station(0.0, 0.0)]);
        for depth in trace.depths(0.0, 100.0 * FRAC_PI_2) {
            assert!((norm(sub(trace.offset_at(depth), [100.0, 0.0, 0.0])) - 100.0).abs() < 1e-9);
        }
        assert!(norm(sub(trace.offset_at(100.0 * FRAC_PI_2 + 5.0), [105.0, 0.0, -100.0])) < 1e-9);
    }
}
