//! Limits the cut of a solid to a strip of its plane, so that it needs only the faces near that strip.
//!
//! An outline crosses each side of the strip as often inward as outward. Joining those crossings along the
//! side closes it again, and changes nothing between the sides.

use crate::geometry::Bounds;
use crate::geometry::planar::Xy;
use crate::geometry::plane::Segment;

pub struct Strip {
    /// The least and the greatest first coordinate in the plane.
    pub sides: [f64; 2],
    /// A box in space around the strip, with room to spare for rounding.
    pub reach: Bounds,
}

impl Strip {
    pub const WHOLE_PLANE: Self =
        Self { sides: [f64::NEG_INFINITY, f64::INFINITY], reach: Bounds::EVERYTHING };

    /// The parts of a closed outline's segments that are in the strip, and segments along its sides that
    /// close them. Those that lie wholly outside need not be given.
    pub(super) fn close(&self, segments: impl Iterator<Item = Segment>) -> Vec<Segment> {
        let mut closed = Vec::new();
        // On each side, the first crossing. All the others are joined to it.
        let mut hubs: [Option<Xy>; 2] = [None; 2];
        for whole in segments {
            let [from_side, to_side] = [whole.from, whole.to].map(|at| self.side_passed(at));
            if from_side.is_some() && from_side == to_side {
                continue;
            }
            let mut part = Segment { ..whole };
            if let Some(side) = from_side {
                part.from = crossing(&whole, self.sides[side]);
                push_unless_point(
                    Segment { from: *hubs[side].get_or_insert(part.from), to: part.from },
                    &mut closed,
                );
            }
            if let Some(side) = to_side {
                part.to = crossing(&whole, self.sides[side]);
                push_unless_point(
                    Segment { from: part.to, to: *hubs[side].get_or_insert(part.to) },
                    &mut closed,
                );
            }
            closed.push(part);
        }
        closed
    }

    /// The side that a position lies beyond, if any.
    fn side_passed(&self, [u, _]: Xy) -> Option<usize> {
        if u < self.sides[0] {
            Some(0)
        } else if u > self.sides[1] {
            Some(1)
        } else {
            None
        }
    }
}

fn crossing(segment: &Segment, u: f64) -> Xy {
    // Two faces that coincide run opposite ways, and must still cross at one position.
    let [left, right] =
        if segment.from[0] < segment.to[0] { [segment.from, segment.to] } else { [segment.to, segment.from] };
    if u == right[0] {
        return right;
    }
    [u, left[1] + (right[1] - left[1]) * (u - left[0]) / (right[0] - left[0])]
}

fn push_unless_point(segment: Segment, segments: &mut Vec<Segment>) {
    if segment.from != segment.to {
        segments.push(segment);
    }
}
