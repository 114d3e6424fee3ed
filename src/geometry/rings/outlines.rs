//! The rings that a plane cuts from one shell.

use super::directed::join_directed;
use super::join::join;
use crate::geometry::Xyz;
use crate::geometry::planar::{Ring, WindingRule};
use crate::geometry::plane::Segment;

/// Under `Odd` the segments may run either way.
pub fn outlines(segments: &[Segment], rule: WindingRule) -> Vec<Ring> {
    if rule != WindingRule::Odd {
        return join_directed(segments);
    }
    let ends: Vec<[Xyz; 2]> =
        segments.iter().map(|segment| [segment.from, segment.to].map(|[u, v]| [u, v, 0.0])).collect();
    let joined = join(&ends);
    let paths = joined.rings.iter().chain(&joined.chains);
    paths.map(|path| path.iter().map(|&[u, v, _]| [u, v]).collect()).collect()
}
