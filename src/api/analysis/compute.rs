//! Loads the candidates, and drills or cuts them. Everything here blocks.

use std::sync::Arc;

use tokio::runtime::Handle;

use super::candidates::CandidateFeature;
use crate::analysis::borehole::{Drilling, FeatureLog};
use crate::analysis::prepared::PreparedFeature;
use crate::analysis::section::{Cutting, FeatureCut, Panel};
use crate::api::access::ProjectContext;
use crate::model::feature::Record;
use crate::store::features::LoadLevel;
use crate::store::{self, CacheKey, Loaded};

pub type CandidateLog<'a> = FeatureLog<&'a CandidateFeature>;
pub type CandidateCut<'a> = FeatureCut<'a, &'a CandidateFeature>;

/// The geometry is loaded only if its search trees are not in the cache.
fn prepare(project: &ProjectContext, record: &Record) -> store::Result<Arc<PreparedFeature>> {
    let snapshot = &project.snapshot;
    let key = CacheKey::Body(record.ordinal);
    snapshot.store.cache.get_or_load_blocking(snapshot.id(), key, || {
        let loaded = Handle::current().block_on(project.load(record.clone(), LoadLevel::Everything))?;
        let prepared = PreparedFeature::new(loaded.feature, &project.clip());
        Ok(Loaded { bytes: prepared.bytes(), value: prepared })
    })
}

/// Leaves out the candidates that the hole misses.
pub fn drill_all<'a>(
    project: &ProjectContext,
    candidates: &'a [CandidateFeature],
    point: [f64; 2],
) -> store::Result<Vec<CandidateLog<'a>>> {
    let mut drilling = Drilling::new(point);
    for candidate in candidates {
        let feature = prepare(project, &candidate.record)?;
        drilling.add(candidate, &feature);
    }
    Ok(drilling.finish())
}

/// Leaves out the candidates that no panel cuts.
pub fn cut_all<'a>(
    project: &ProjectContext,
    candidates: &'a [CandidateFeature],
    panels: &'a [Panel],
) -> store::Result<Vec<CandidateCut<'a>>> {
    let mut cutting = Cutting::new(panels);
    for candidate in candidates {
        let feature = prepare(project, &candidate.record)?;
        cutting.add(candidate, &feature);
    }
    Ok(cutting.finish())
}
