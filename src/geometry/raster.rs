//! Numbers on a regular grid of pixels in a plane.

use std::ops::Range;

use super::planar::Xy;

/// The first row is the one with the least second coordinate. A pixel with no value is NaN.
#[derive(Clone)]
pub struct Raster {
    /// The corner of the first pixel that has the least coordinates.
    pub origin: Xy,
    /// The size of a pixel.
    pub step: Xy,
    /// How many columns and rows it has.
    pub size: [usize; 2],
    pub values: Vec<f64>,
}

impl Raster {
    pub fn empty(min: Xy, max: Xy, size: [usize; 2]) -> Self {
        let step = [0, 1].map(|axis| (max[axis] - min[axis]) / size[axis] as f64);
        Self { origin: min, step, size, values: vec![f64::NAN; size[0] * size[1]] }
    }

    /// The coordinate of the middle of a column or a row.
    pub fn middle(&self, axis: usize, position: usize) -> f64 {
        self.origin[axis] + (position as f64 + 0.5) * self.step[axis]
    }

    /// The corner opposite the origin.
    pub fn end(&self) -> Xy {
        [0, 1].map(|axis| self.origin[axis] + self.step[axis] * self.size[axis] as f64)
    }

    /// The columns or rows whose middles lie from `low` up to `high`. Ranges that touch share none.
    pub fn between(&self, axis: usize, low: f64, high: f64) -> Range<usize> {
        let first_from = |value: f64| {
            let position = ((value - self.origin[axis]) / self.step[axis] - 0.5).ceil();
            (position as usize).min(self.size[axis])
        };
        first_from(low)..first_from(high)
    }

    pub fn set(&mut self, column: usize, row: usize, value: f64) {
        self.values[row * self.size[0] + column] = value;
    }

    /// With its two axes exchanged.
    pub fn transposed(&self) -> Self {
        let [columns, rows] = self.size;
        let mut values = Vec::with_capacity(self.values.len());
        for column in 0..columns {
            values.extend((0..rows).map(|row| self.values[row * columns + column]));
        }
        let swap = |[first, second]: Xy| [second, first];
        Self { origin: swap(self.origin), step: swap(self.step), size: [rows, columns], values }
    }
}
