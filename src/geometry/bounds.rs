//! Axis-aligned boxes.

use super::Xyz;
use super::vector::{facing_axes, sub};

/// A closed box. Its sides may be infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub min: Xyz,
    pub max: Xyz,
}

impl Default for Bounds {
    fn default() -> Self {
        Self::EMPTY
    }
}

impl Bounds {
    pub const EMPTY: Self = Self { min: [f64::INFINITY; 3], max: [f64::NEG_INFINITY; 3] };
    pub const EVERYTHING: Self = Self { min: [f64::NEG_INFINITY; 3], max: [f64::INFINITY; 3] };

    pub fn around<'a>(points: impl IntoIterator<Item = &'a Xyz>) -> Self {
        let mut bounds = Self::EMPTY;
        for point in points {
            bounds.include(*point);
        }
        bounds
    }

    pub fn of_vertical_line([x, y]: [f64; 2]) -> Self {
        Self { min: [x, y, f64::NEG_INFINITY], max: [x, y, f64::INFINITY] }
    }

    /// The box around all these boxes.
    pub fn union_of(boxes: impl IntoIterator<Item = Self>) -> Self {
        boxes.into_iter().fold(Self::EMPTY, |all, next| all.union(&next))
    }

    /// From a `bbox`: the least coordinates, then the greatest. One of four numbers has no limit in z.
    pub fn from_numbers(numbers: &[f64]) -> Option<Self> {
        match *numbers {
            [west, south, east, north] => {
                Some(Self { min: [west, south, f64::NEG_INFINITY], max: [east, north, f64::INFINITY] })
            }
            [west, south, bottom, east, north, top] => {
                Some(Self { min: [west, south, bottom], max: [east, north, top] })
            }
            _ => None,
        }
    }

    /// As a `bbox` of six numbers. None if it is empty.
    pub fn numbers(&self) -> Option<[f64; 6]> {
        if self.is_empty() {
            return None;
        }
        let [west, south, bottom] = self.min;
        let [east, north, top] = self.max;
        Some([west, south, bottom, east, north, top])
    }

    /// A box with a side that is NaN counts as empty too.
    pub fn is_empty(&self) -> bool {
        !(0..3).all(|axis| self.min[axis] <= self.max[axis])
    }

    pub fn is_finite(&self) -> bool {
        self.min.iter().chain(&self.max).all(|value| value.is_finite())
    }

    /// Grows just enough to contain the point.
    pub fn include(&mut self, point: Xyz) {
        for (axis, value) in point.into_iter().enumerate() {
            if value < self.min[axis] {
                self.min[axis] = value;
            }
            if value > self.max[axis] {
                self.max[axis] = value;
            }
        }
    }

    pub fn union(&self, other: &Self) -> Self {
        Self {
            min: [0, 1, 2].map(|axis| self.min[axis].min(other.min[axis])),
            max: [0, 1, 2].map(|axis| self.max[axis].max(other.max[axis])),
        }
    }

    pub fn intersection(&self, other: &Self) -> Self {
        Self {
            min: [0, 1, 2].map(|axis| self.min[axis].max(other.min[axis])),
            max: [0, 1, 2].map(|axis| self.max[axis].min(other.max[axis])),
        }
    }

    pub fn intersects(&self, other: &Self) -> bool {
        (0..3).all(|axis| self.min[axis] <= other.max[axis] && other.min[axis] <= self.max[axis])
    }

    pub fn contains(&self, other: &Self) -> bool {
        (0..3).all(|axis| self.min[axis] <= other.min[axis] && other.max[axis] <= self.max[axis])
    }

    pub fn contains_point(&self, point: Xyz) -> bool {
        self.contains(&Self { min: point, max: point })
    }

    pub fn center(&self) -> Xyz {
        // Halving first keeps the sum from overflowing.
        [0, 1, 2].map(|axis| self.min[axis] / 2.0 + self.max[axis] / 2.0)
    }

    pub fn size(&self) -> Xyz {
        sub(self.max, self.min)
    }

    /// The two axes along its largest side, as that is seen from the east, the south or above.
    pub fn broadest_side(&self) -> [usize; 2] {
        let [width, depth, height] = self.size();
        facing_axes([depth * height, -width * height, width * depth])
    }

    /// The box with each side moved outwards by `margin`.
    pub fn expanded(&self, margin: f64) -> Self {
        Self { min: self.min.map(|value| value - margin), max: self.max.map(|value| value + margin) }
    }

    /// The corner whose x, y and z are the greater ones where bits 0, 1 and 2 are set.
    pub fn corner(&self, bits: usize) -> Xyz {
        [0, 1, 2].map(|axis| if bits & (1 << axis) != 0 { self.max[axis] } else { self.min[axis] })
    }
}
