//! What a vertical line meets.

use std::io;

use super::prepared::PreparedFeature;
use super::tie_break::{self, Amount};
use super::volume::{CellSample, Sampler};
use crate::geometry::ray::Nudge;
use crate::geometry::solid::Span;

/// What the line meets in one feature. Each list is top first.
#[derive(Default)]
pub struct Log {
    pub intervals: Vec<Span>,
    /// The heights of its open surfaces.
    pub contacts: Vec<f64>,
    pub samples: Vec<CellSample>,
    pub is_approximate: bool,
}

impl Log {
    fn memory(&self) -> u64 {
        const PER_ENTRY: usize = 200;
        let values: usize = self.samples.iter().map(|sample| sample.values.len()).sum();
        (PER_ENTRY * (self.intervals.len() + self.contacts.len() + self.samples.len() + values)) as u64
    }
}

pub struct FeatureLog<K> {
    pub key: K,
    pub log: Log,
}

/// A hole that is drilled through one feature after another, each known by a key.
pub struct Drilling<K> {
    at: [f64; 2],
    /// The one height at which volumes are sampled, if not all the way down.
    height: Option<f64>,
    /// For each of [`Nudge::ALL`].
    logs: [Vec<FeatureLog<K>>; 4],
    amounts: [Amount; 4],
    memory: u64,
}

impl<K: Copy> Drilling<K> {
    pub fn new(at: [f64; 2]) -> Self {
        Self { at, height: None, logs: Default::default(), amounts: Default::default(), memory: 0 }
    }

    pub fn sampling_at(self, height: Option<f64>) -> Self {
        Self { height, ..self }
    }

    /// About how much the logs so far take, with what an answer makes of them.
    pub fn memory(&self) -> u64 {
        self.memory
    }

    pub fn add(&mut self, key: K, feature: &PreparedFeature, sampler: Option<&Sampler>) -> io::Result<()> {
        for (side, nudge) in Nudge::ALL.into_iter().enumerate() {
            let mut log = drill(feature, self.at, nudge);
            if log.intervals.is_empty() && log.contacts.is_empty() {
                continue;
            }
            if let Some(sampler) = sampler {
                log.samples = sampler.samples(self.at, nudge, &log.intervals, self.height)?;
            }
            let rock = log.intervals.iter().map(|span| span.top - span.bottom).sum();
            self.amounts[side].add(Amount { rock, surfaces: log.contacts.len() as f64 });
            self.memory += log.memory();
            self.logs[side].push(FeatureLog { key, log });
        }
        Ok(())
    }

    /// The logs of the features that the hole meets.
    pub fn finish(mut self) -> Vec<FeatureLog<K>> {
        std::mem::take(&mut self.logs[tie_break::best_side(&self.amounts)])
    }
}

fn drill(feature: &PreparedFeature, at: [f64; 2], nudge: Nudge) -> Log {
    let mut log = Log { is_approximate: feature.is_approximate, ..Log::default() };
    if let Some(solid) = &feature.solid {
        log.intervals = solid.spans(at, nudge);
    }
    let mut tolerance: f64 = 0.0;
    for surface in &feature.surfaces {
        let bounds = surface.bounds();
        tolerance = tolerance.max(1e-9 * bounds.min[2].abs().max(bounds.max[2].abs()));
        let crossings = surface.crossings([at[0], at[1], 0.0], 2, nudge);
        log.contacts.extend(crossings.iter().map(|crossing| crossing.at));
    }
    log.contacts.sort_by(|a, b| b.total_cmp(a));
    log.contacts.dedup_by(|a, b| (*a - *b).abs() <= tolerance);
    log
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::test_shapes::{block, sheet, tin};

    #[test]
    fn a_hole_down_a_shared_wall_or_the_rim_is_in_one_body() {
        let bodies = [0.0, 5.0].map(|x| PreparedFeature::of_shape(tin(&block([x, 0.0, 0.0], [5.0; 3], 1))));
        for (x, wanted) in [(0.0, 0), (5.0, 1), (10.0, 1)] {
            let mut drilling = Drilling::new([x, 2.0]);
            drilling.add(0, &bodies[0], None).unwrap();
            drilling.add(1, &bodies[1], None).unwrap();
            let logs: Vec<_> =
                drilling.finish().into_iter().map(|found| (found.key, found.log.intervals)).collect();
            assert_eq!(logs, [(wanted, vec![Span { top: 5.0, bottom: 0.0 }])]);
        }
    }

    #[test]
    fn a_surface_gives_a_contact_and_no_interval() {
        let mut drilling = Drilling::new([1.0, 1.0]);
        drilling
            .add((), &PreparedFeature::of_shape(tin(&sheet(2, |s, t| [4.0 * s, 4.0 * t, 8.0 * s]))), None)
            .unwrap();
        let log = drilling.finish().remove(0).log;
        assert_eq!((log.contacts, log.intervals), (vec![2.0], vec![]));
    }
}
