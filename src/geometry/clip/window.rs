//! One box, in its own system, and its six sides.

use super::system::BoxSystem;
use crate::geometry::{Bounds, Xyz};

#[derive(Clone, Copy, PartialEq)]
pub struct Side {
    pub axis: usize,
    pub is_max: bool,
}

pub const BASE: Side = Side { axis: 2, is_max: false };
pub const TOP: Side = Side { axis: 2, is_max: true };
pub const WALLS: [Side; 4] = [
    Side { axis: 0, is_max: false },
    Side { axis: 0, is_max: true },
    Side { axis: 1, is_max: false },
    Side { axis: 1, is_max: true },
];
pub const SIDES: [Side; 6] = [WALLS[0], WALLS[1], WALLS[2], WALLS[3], BASE, TOP];

impl Side {
    /// Its position in [`SIDES`].
    pub fn index(self) -> usize {
        2 * self.axis + usize::from(self.is_max)
    }
}

#[derive(Clone, Copy)]
pub struct Window<'a> {
    pub(super) system: &'a BoxSystem,
    pub(super) bounds: Bounds,
    /// For each side, whether lines and faces that lie in it are inside.
    pub(super) owned: [bool; 6],
}

impl Window<'_> {
    pub fn has_volume(&self) -> bool {
        (0..3).all(|axis| self.bounds.min[axis] < self.bounds.max[axis])
    }

    pub(super) fn limit(&self, side: Side) -> f64 {
        if side.is_max { self.bounds.max[side.axis] } else { self.bounds.min[side.axis] }
    }

    /// How far inside a side a key is. Negative beyond it.
    pub(super) fn depth(&self, key: Xyz, side: Side) -> f64 {
        let offset = key[side.axis] - self.limit(side);
        if side.is_max { -offset } else { offset }
    }

    /// Moves a key into each side that it misses only by rounding.
    pub(super) fn snap(&self, key: Xyz) -> Xyz {
        self.snap_within(key, self.system.rounding)
    }

    pub(super) fn snap_within(&self, mut key: Xyz, reach: Xyz) -> Xyz {
        for side in SIDES {
            if self.depth(key, side).abs() <= reach[side.axis] {
                key[side.axis] = self.limit(side);
            }
        }
        key
    }

    pub(super) fn snap_bounds(&self, bounds: &Bounds) -> Bounds {
        Bounds { min: self.snap(bounds.min), max: self.snap(bounds.max) }
    }

    /// Whether all that has this envelope lies in a side that belongs to the next box.
    pub(super) fn disowns(&self, envelope: &Bounds) -> bool {
        let Bounds { min, max } = self.snap_bounds(envelope);
        let lies_in = |side: Side| self.depth(min, side) == 0.0 && self.depth(max, side) == 0.0;
        SIDES.into_iter().any(|side| lies_in(side) && !self.owned[side.index()])
    }

    /// False only if no side passes through what has this envelope, in the stored coordinates.
    pub fn may_cut(&self, envelope: &Bounds) -> bool {
        let mut image = self.system.image(envelope);
        if !self.system.is_native() {
            // The image is that of the corners, and the sides between them may bulge.
            let [width, depth, _] = image.size();
            image = widened(&image, 0.05 * width.max(depth));
        }
        let image = self.snap_bounds(&image);
        let is_within = |side| self.depth(image.min, side) > 0.0 && self.depth(image.max, side) > 0.0;
        self.bounds.intersects(&image) && !SIDES.into_iter().all(is_within)
    }

    /// Whether a triangle that has this edge, and no longer one, may cross a wall.
    pub(super) fn is_near_wall(&self, ends: [Xyz; 2]) -> bool {
        let mut reach = widened(&Bounds::around(&ends), plan_length(ends));
        reach.min[2] = self.bounds.min[2];
        reach.max[2] = self.bounds.max[2];
        self.bounds.intersects(&reach) && !self.bounds.contains(&reach)
    }

    /// Whether both ends lie in one wall, too far apart for the edge between them to follow it.
    pub(super) fn leaves_wall(&self, ends: [Xyz; 2]) -> bool {
        let lies_in = |wall| ends.iter().all(|&key| self.depth(key, wall) == 0.0);
        plan_length(ends) > self.system.max_chord && WALLS.into_iter().any(lies_in)
    }

    /// The axes along a side, in the order in which a face that looks out of the box winds counter-clockwise.
    pub(super) fn outward_axes(&self, side: Side) -> [usize; 2] {
        let u = (side.axis + 1) % 3;
        let v = (side.axis + 2) % 3;
        if side.is_max == self.system.is_mirrored { [v, u] } else { [u, v] }
    }
}

pub fn plan_length([from, to]: [Xyz; 2]) -> f64 {
    (to[0] - from[0]).hypot(to[1] - from[1])
}

/// With the four walls moved outwards.
fn widened(bounds: &Bounds, margin: f64) -> Bounds {
    let mut wider = bounds.expanded(margin);
    wider.min[2] = bounds.min[2];
    wider.max[2] = bounds.max[2];
    wider
}
