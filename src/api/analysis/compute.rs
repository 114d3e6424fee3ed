//! Drills and cuts the candidates. These are the routes' only calls into `crate::analysis`.
//!
//! A hole or a cut that lies exactly on a seam or on the rim is tried leaning each way. The way that
//! intersects the most is then taken for all bodies alike.

use std::sync::Arc;

use tokio::runtime::Handle;

use super::candidates::Candidate;
use crate::analysis::body::Body;
pub use crate::analysis::borehole::Log;
use crate::analysis::borehole::drill;
use crate::analysis::fullest;
pub use crate::analysis::section::{Cut, Panel, Spot};
use crate::api::access::ProjectContext;
use crate::geometry::intersect::Nudge;
use crate::model::feature::{Derivation, Record};
use crate::store::features::LoadLevel;
use crate::store::{self, CacheKey};

/// What a borehole finds in one feature.
pub struct FeatureLog<'a> {
    pub candidate: &'a Candidate,
    pub log: Log,
}

/// What a section cuts from one feature.
pub struct FeatureCut<'a> {
    pub candidate: &'a Candidate,
    pub parts: Vec<PanelCut<'a>>,
}

/// What one panel of a section cuts from one feature.
pub struct PanelCut<'a> {
    pub panel: &'a Panel,
    pub cut: Cut,
}

/// Blocks. The geometry is loaded only if its search trees are not in the cache.
fn load_body(project: &ProjectContext, record: &Record) -> store::Result<Arc<Body>> {
    let snapshot = &project.view;
    let cache = &snapshot.store.cache;
    let key = CacheKey::Body(record.ordinal);
    if let Some(body) = cache.get(snapshot.id(), key.clone()) {
        return Ok(body);
    }
    let loaded = Handle::current().block_on(project.load(record.clone(), LoadLevel::Everything))?;
    let body = Body::new(loaded.feature, &project.clip());
    let bytes = body.bytes();
    Ok(cache.put(snapshot.id(), key, body, bytes))
}

/// Blocks. Leaves out the candidates that the hole misses.
pub fn drill_all<'a>(
    project: &ProjectContext,
    candidates: &'a [Candidate],
    point: [f64; 2],
) -> store::Result<Vec<FeatureLog<'a>>> {
    let mut logs_by_nudge = Nudge::ALL.map(|_| Vec::new());
    for candidate in candidates {
        let body = load_body(project, &candidate.record)?;
        for (logs, nudge) in logs_by_nudge.iter_mut().zip(Nudge::ALL) {
            let log = drill(&body, point, nudge);
            if !log.is_empty() {
                logs.push(FeatureLog { candidate, log });
            }
        }
    }
    let best = fullest(logs_by_nudge.iter().map(|logs| {
        let thickness = logs.iter().map(|found| found.log.thickness()).sum();
        let contacts = logs.iter().map(|found| found.log.contacts.len() as f64).sum();
        [thickness, contacts]
    }));
    Ok(std::mem::take(&mut logs_by_nudge[best]))
}

/// What one panel cuts from one body, before it is settled which way the panel leans.
struct TrialCut {
    panel_index: usize,
    forward: Cut,
    /// There if the panel grazes the body, so that leaning back may cut something else.
    backward: Option<Cut>,
}

/// The area and the length that a panel cuts, leaning each way, from the bodies that it grazes.
#[derive(Clone, Default)]
struct GrazedTotals {
    forward: [f64; 2],
    backward: [f64; 2],
}

impl GrazedTotals {
    fn add(&mut self, forward: &Cut, backward: &Cut) {
        for (total, cut) in [(&mut self.forward, forward), (&mut self.backward, backward)] {
            let [area, length] = cut.size();
            total[0] += area;
            total[1] += length;
        }
    }

    fn leans_backward(&self) -> bool {
        fullest([self.forward, self.backward]) == 1
    }
}

/// Blocks. Leaves out the candidates that no panel cuts.
pub fn cut_all<'a>(
    project: &ProjectContext,
    candidates: &'a [Candidate],
    panels: &'a [Panel],
) -> store::Result<Vec<FeatureCut<'a>>> {
    let mut totals = vec![GrazedTotals::default(); panels.len()];
    let mut trials_by_candidate = Vec::new();
    for candidate in candidates {
        let body = load_body(project, &candidate.record)?;
        trials_by_candidate.push(try_panels(&body, panels, &mut totals));
    }

    let mut found = Vec::new();
    for (candidate, trials) in candidates.iter().zip(trials_by_candidate) {
        let mut parts = Vec::new();
        for trial in trials {
            let mut cut = match trial.backward {
                Some(backward) if totals[trial.panel_index].leans_backward() => backward,
                _ => trial.forward,
            };
            cut.approximate |= candidate.record.feature.derivation == Some(Derivation::Approximate);
            if !cut.is_empty() {
                parts.push(PanelCut { panel: &panels[trial.panel_index], cut });
            }
        }
        if !parts.is_empty() {
            found.push(FeatureCut { candidate, parts });
        }
    }
    Ok(found)
}

fn try_panels(body: &Body, panels: &[Panel], totals: &mut [GrazedTotals]) -> Vec<TrialCut> {
    let mut trials = Vec::new();
    for (panel_index, panel) in panels.iter().enumerate() {
        let forward = panel.cut(body, 1.0);
        if forward.grazes {
            let backward = panel.cut(body, -1.0);
            totals[panel_index].add(&forward, &backward);
            trials.push(TrialCut { panel_index, forward, backward: Some(backward) });
        } else if !forward.is_empty() {
            trials.push(TrialCut { panel_index, forward, backward: None });
        }
    }
    trials
}
