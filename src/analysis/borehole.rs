//! What a vertical line meets in one body.

use super::body::{Body, Fill};
pub use super::samples::Sample;
use crate::geometry::intersect::Nudge;

/// Top first, throughout.
#[derive(Default)]
pub struct Log {
    pub intervals: Vec<Interval>,
    pub contacts: Vec<f64>,
    pub samples: Vec<Sample>,
}

pub struct Interval {
    pub top: f64,
    pub bottom: f64,
    pub approximate: bool,
}

impl Log {
    pub fn is_empty(&self) -> bool {
        self.intervals.is_empty() && self.contacts.is_empty()
    }

    pub fn thickness(&self) -> f64 {
        self.intervals.iter().map(|interval| interval.top - interval.bottom).sum()
    }
}

pub fn drill(body: &Body, [x, y]: [f64; 2], nudge: Nudge) -> Log {
    let (mut log, mut intervals, mut tolerance) = (Log::default(), Vec::new(), 0.0f64);
    for sheet in &body.sheets {
        let (bounds, crossings) = (sheet.tree.bounds(), sheet.crossings([x, y, 0.0], 2, nudge));
        tolerance = tolerance.max(1e-9 * bounds.min[2].abs().max(bounds.max[2].abs()));
        let pairs = crossings.as_chunks::<2>().0;
        // Through a shell with gaps an interval is believed only if rays from its middle confirm it.
        let is_confirmed = |[top, bottom]: &[f64; 2]| {
            top - bottom <= tolerance || sheet.walls_in([x, y, top.midpoint(*bottom)])
        };
        if sheet.fill == Fill::Surface
            || crossings.len() % 2 == 1
            || sheet.fill == Fill::Leaky && !pairs.iter().all(is_confirmed)
        {
            log.contacts.extend(&crossings);
        } else {
            intervals.extend(pairs.iter().map(|&[top, bottom]| Interval {
                top,
                bottom,
                approximate: sheet.fill == Fill::Leaky,
            }));
        }
    }
    intervals.sort_by(|a, b| b.top.total_cmp(&a.top));
    for interval in intervals {
        match log.intervals.last_mut() {
            Some(above) if interval.top >= above.bottom - tolerance => {
                above.bottom = above.bottom.min(interval.bottom);
                above.approximate |= interval.approximate;
            }
            _ => log.intervals.push(interval),
        }
    }
    log.intervals.retain(|interval| interval.top - interval.bottom > tolerance);
    log.contacts.sort_by(|a, b| b.total_cmp(a));
    log.contacts.dedup_by(|a, b| (*a - *b).abs() <= tolerance);
    log.samples = body
        .sampler
        .as_ref()
        .map(|sampler| sampler.samples([x, y], nudge, &log.intervals))
        .unwrap_or_default();
    log
}
