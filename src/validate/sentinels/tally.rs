//! Sorts a run of numbers into well-known no-data values and the others, and judges the first by the second.

use std::fmt;

use crate::model::nil;

/// With either sign. Single precision holds each exactly.
const NINES: [f64; 4] = [9999.0, 99_999.0, 999_999.0, 9_999_999.0];
/// The null of LAS well logs.
const LAS_NULL: f64 = -999.25;
/// With either sign. The last three are the fill value of netCDF, Surfer's blank and the largest float.
const HUGE: [f64; 6] = [1e30, 1e32, 1e38, 9.96921e36, 1.70141e38, f32::MAX as f64];
const MIN_HUGE: f64 = 9e29;
/// A sentinel is suspected if the other numbers stay away from it by this share of its size.
const MIN_GAP: f64 = 0.5;

#[derive(Clone, Copy, PartialEq)]
pub enum Measured {
    Height,
    Value,
}

#[inline]
pub fn is_sentinel(number: f64) -> bool {
    let size = number.abs();
    if size < NINES[0] {
        return number == LAS_NULL;
    }
    if size < MIN_HUGE {
        return NINES.contains(&size);
    }
    HUGE.iter().any(|&huge| nil::is_near(huge, size))
}

/// A sentinel that occurs. `P` says where.
pub struct Sentinel<P> {
    pub value: f64,
    pub count: u64,
    pub first: P,
}

impl<P> fmt::Display for Sentinel<P> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let value = self.value;
        if value.abs() < MIN_HUGE { write!(formatter, "{value}") } else { write!(formatter, "{value:e}") }
    }
}

pub struct SentinelTally<P> {
    sentinels: Vec<Sentinel<P>>,
    /// The range of the other numbers.
    low: f64,
    high: f64,
}

impl<P> Default for SentinelTally<P> {
    fn default() -> Self {
        Self { sentinels: Vec::new(), low: f64::INFINITY, high: f64::NEG_INFINITY }
    }
}

impl<P> SentinelTally<P> {
    /// `place` is called only for the first of each sentinel.
    #[inline]
    pub fn add(&mut self, number: f64, place: impl FnOnce() -> P) {
        if !is_sentinel(number) {
            self.add_others([number, number]);
            return;
        }
        match self.sentinels.iter_mut().find(|known| nil::is_near(known.value, number)) {
            Some(known) => known.count += 1,
            None => self.sentinels.push(Sentinel { value: number, count: 1, first: place() }),
        }
    }

    /// Adds the range of some numbers that are no sentinels.
    #[inline]
    pub fn add_others(&mut self, range: [f64; 2]) {
        self.low = self.low.min(range[0]);
        self.high = self.high.max(range[1]);
    }

    /// The range of the numbers that are no sentinels, if there are any.
    pub fn others(&self) -> Option<[f64; 2]> {
        if self.low <= self.high { Some([self.low, self.high]) } else { None }
    }

    pub fn sentinels(&self) -> &[Sentinel<P>] {
        &self.sentinels
    }

    /// The sentinels that are unlikely to be real numbers.
    pub fn suspects(&self, measured: Measured) -> impl Iterator<Item = &Sentinel<P>> {
        self.sentinels.iter().filter(move |sentinel| self.is_suspect(sentinel.value, measured))
    }

    fn is_suspect(&self, value: f64, measured: Measured) -> bool {
        // That is an ordinary depth for a borehole.
        if measured == Measured::Height && value == LAS_NULL {
            return false;
        }
        let Some([low, high]) = self.others() else {
            // With nothing to compare it to, it must be implausible in itself.
            return match measured {
                Measured::Height => value.abs() > NINES[0],
                Measured::Value => !(0.0..MIN_HUGE).contains(&value),
            };
        };
        let gap = (low - value).max(value - high);
        gap > MIN_GAP * value.abs()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn suspects(numbers: &[f64], measured: Measured) -> Vec<f64> {
        let mut tally = SentinelTally::default();
        for &number in numbers {
            tally.add(number, || ());
        }
        tally.suspects(measured).map(|suspect| suspect.value).collect()
    }

    #[test]
    fn a_well_known_number_far_from_the_others_is_suspected() {
        let float = f64::from(1e38f32);
        for sentinel in [-9999.0, 9999.0, -99_999.0, -999.25, 1e30, -1e30, float, -3.402823e38] {
            assert_eq!(suspects(&[0.2, sentinel, 310.0, sentinel], Measured::Value), [sentinel]);
        }
        assert_eq!(suspects(&[3.0, 80_000.0, -9999.0, 1e30], Measured::Value), [-9999.0, 1e30]);
    }

    #[test]
    fn the_same_number_among_its_like_is_not() {
        for heights in [[-9990.0, -9999.0], [-9999.0, -9999.0], [0.0, -999.25], [50.0, -9998.0]] {
            assert_eq!(suspects(&heights, Measured::Height), [0.0; 0], "{heights:?}");
        }
        assert_eq!(suspects(&[1.0, 9999.0, 50_000.0], Measured::Value), [0.0; 0]);
        assert_eq!(suspects(&[7e29, 1e30], Measured::Value), [0.0; 0]);
    }
}
