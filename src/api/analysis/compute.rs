//! Loads the candidates, and drills or cuts them. Everything here blocks.
//!
//! The search trees of a feature that is stored whole are cached. Of a large one, the blocks are cached, and
//! each question makes trees of the little that it needs from them.

use std::sync::Arc;

use tokio::runtime::Handle;

use super::portray::PortrayedFeature;
use crate::analysis::borehole::{Drilling, FeatureLog};
use crate::analysis::prepared::PreparedFeature;
use crate::analysis::section::{Cutting, FeatureCut, Panel};
use crate::analysis::volume::Sampler;
use crate::api::access::ProjectContext;
use crate::geometry::Bounds;
use crate::geometry::blocks::Region;
use crate::model::feature::{Feature, Record};
use crate::model::shape::Shape;
use crate::store::features::{LoadLevel, ShapeWork};
use crate::store::{self, CacheKey, Loaded};

pub type CandidateLog<'a> = FeatureLog<&'a PortrayedFeature>;
pub type CandidateCut<'a> = FeatureCut<&'a PortrayedFeature>;

/// What the cache has of a feature.
enum Cached<T> {
    Whole(T),
    /// It is too large to be prepared whole.
    InParts,
}

/// Loads a feature when it is first needed, which it is not if the cache has enough.
struct FeatureLoader<'a> {
    project: &'a ProjectContext,
    record: &'a Record,
    level: LoadLevel,
    loaded: Option<Feature>,
}

impl<'a> FeatureLoader<'a> {
    fn new(project: &'a ProjectContext, record: &'a Record, level: LoadLevel) -> Self {
        Self { project, record, level, loaded: None }
    }

    fn take(&mut self) -> store::Result<Feature> {
        match self.loaded.take() {
            Some(feature) => Ok(feature),
            None => {
                let snapshot = &self.project.snapshot;
                let load = snapshot.load_for(self.record.clone(), self.level, ShapeWork::Body);
                Ok(Handle::current().block_on(load)?.feature)
            }
        }
    }

    fn get(&mut self) -> store::Result<&Feature> {
        let feature = self.take()?;
        Ok(self.loaded.insert(feature))
    }

    /// None if the feature has a lazy shape.
    fn whole_body(&mut self) -> store::Result<Option<Arc<PreparedFeature>>> {
        let project = self.project;
        let key = CacheKey::Body(self.record.ordinal);
        let cached = project.snapshot.store.cache.get_or_load_blocking(project.snapshot.id(), key, || {
            let feature = self.get()?;
            if feature.all_shapes().any(Shape::is_lazy) {
                return Ok(Loaded { bytes: 0, value: Cached::InParts });
            }
            let prepared = PreparedFeature::new(feature, &|_| true, &project.clip())?;
            Ok(Loaded { bytes: prepared.bytes(), value: Cached::Whole(Arc::new(prepared)) })
        })?;
        Ok(match &*cached {
            Cached::Whole(prepared) => {
                // The cache may let it go while it is in use. A request that has built it has the memory.
                if self.loaded.is_none() {
                    project.snapshot.memory.reserve_blocking(prepared.bytes() as u64)?.keep();
                }
                Some(Arc::clone(prepared))
            }
            Cached::InParts => None,
        })
    }

    fn body_near(&mut self, region: Region) -> store::Result<Arc<PreparedFeature>> {
        if let Some(whole) = self.whole_body()? {
            return Ok(whole);
        }
        let clip = self.project.clip();
        Ok(Arc::new(PreparedFeature::new(self.get()?, region, &clip)?))
    }

    fn sampler_near(&mut self, region: Region) -> store::Result<Option<Arc<Sampler>>> {
        if self.record.feature.coverages().next().is_none() {
            return Ok(None);
        }
        let snapshot = &self.project.snapshot;
        let key = CacheKey::Sampler(self.record.ordinal);
        let cached = snapshot.store.cache.get_or_load_blocking(snapshot.id(), key, || {
            let feature = self.get()?;
            let has_paged_values = feature.columns().any(|column| column.values.words.is_paged());
            if has_paged_values || feature.all_shapes().any(Shape::is_lazy) {
                return Ok(Loaded { bytes: 0, value: Cached::InParts });
            }
            let sampler = Sampler::of_first(self.take()?.geometries, &|_| true)?;
            let bytes = sampler.as_ref().map_or(0, Sampler::bytes);
            Ok(Loaded { bytes, value: Cached::Whole(sampler.map(Arc::new)) })
        })?;
        Ok(match &*cached {
            Cached::Whole(sampler) => Option::clone(sampler),
            Cached::InParts => Sampler::of_first(self.take()?.geometries, region)?.map(Arc::new),
        })
    }
}

/// With at least the cells in the region. None unless the feature is a volume with values.
pub fn sampler_near(
    project: &ProjectContext,
    record: &Record,
    region: Region,
) -> store::Result<Option<Arc<Sampler>>> {
    FeatureLoader::new(project, record, LoadLevel::Lazy).sampler_near(region)
}

/// Leaves out the candidates that the hole misses.
pub fn drill_all<'a>(
    project: &ProjectContext,
    candidates: &'a [PortrayedFeature],
    point: [f64; 2],
    sampled_height: Option<f64>,
) -> store::Result<Vec<CandidateLog<'a>>> {
    let line = Bounds::of_vertical_line(point);
    let is_on_line = |bounds: &Bounds| bounds.intersects(&line);
    let mut drilling = Drilling::new(point).sampling_at(sampled_height);
    let mut for_logs = project.snapshot.memory.empty_reservation();
    for candidate in candidates {
        let _memory = project.snapshot.memory.scope();
        let mut loader = FeatureLoader::new(project, &candidate.record, LoadLevel::Lazy);
        let body = loader.body_near(&is_on_line)?;
        drilling.add(candidate, &body, loader.sampler_near(&is_on_line)?.as_deref())?;
        for_logs.grow_blocking(drilling.memory() - for_logs.bytes())?;
    }
    for_logs.keep();
    Ok(drilling.finish())
}

/// Leaves out the candidates that no panel cuts.
pub fn cut_all<'a>(
    project: &ProjectContext,
    candidates: &'a [PortrayedFeature],
    panels: &[Panel],
) -> store::Result<Vec<CandidateCut<'a>>> {
    let clip = project.clip();
    let mut cutting = Cutting::new(panels).drawing_on(project.snapshot.memory.clone());
    for candidate in candidates {
        let _memory = project.snapshot.memory.scope();
        let mut loader = FeatureLoader::new(project, &candidate.record, LoadLevel::LazyShapes);
        if let Some(whole) = loader.whole_body()? {
            cutting.add(candidate, |_| Ok(Arc::clone(&whole)))?;
            continue;
        }
        let feature = loader.get()?;
        cutting.add(candidate, |panel| PreparedFeature::new(feature, &panel.needs(), &clip).map(Arc::new))?;
    }
    Ok(cutting.finish())
}
