//! Axis-aligned boxes.

use serde::{Deserialize, Serialize};

use super::Xyz;

/// A closed box. Its sides may be infinite.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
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
        points.into_iter().for_each(|point| bounds.include(*point));
        bounds
    }

    /// The box of four numbers, which has no limit in z, or of six.
    pub fn from_numbers(numbers: &[f64]) -> Option<Self> {
        match *numbers {
            [a, b, c, d] => Some(Self { min: [a, b, f64::NEG_INFINITY], max: [c, d, f64::INFINITY] }),
            [a, b, c, d, e, f] => Some(Self { min: [a, b, c], max: [d, e, f] }),
            _ => None,
        }
    }

    /// The six numbers of a box that is not empty.
    pub fn numbers(&self) -> Option<[f64; 6]> {
        let (min, max) = (self.min, self.max);
        (!self.is_empty()).then_some([min[0], min[1], min[2], max[0], max[1], max[2]])
    }

    pub fn is_empty(&self) -> bool {
        !(0..3).all(|axis| self.min[axis] <= self.max[axis])
    }

    pub fn is_finite(&self) -> bool {
        self.min.iter().chain(&self.max).all(|value| value.is_finite())
    }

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

    pub fn holds(&self, point: Xyz) -> bool {
        self.contains(&Self { min: point, max: point })
    }

    pub fn center(&self) -> Xyz {
        [0, 1, 2].map(|axis| self.min[axis] / 2.0 + self.max[axis] / 2.0)
    }

    pub fn size(&self) -> Xyz {
        super::vector::sub(self.max, self.min)
    }

    pub fn grown(&self, margin: f64) -> Self {
        Self { min: self.min.map(|value| value - margin), max: self.max.map(|value| value + margin) }
    }

    /// The corner whose x, y and z are the greater ones where bits 0, 1 and 2 are set.
    pub fn corner(&self, bits: usize) -> Xyz {
        [0, 1, 2].map(|axis| if bits >> axis & 1 == 1 { self.max[axis] } else { self.min[axis] })
    }
}
