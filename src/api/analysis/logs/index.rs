//! The delivered holes of a revision. They are found on first use, and kept in the cache.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use tokio::runtime::Handle;

use crate::analysis::logs::{Aggregate, Hole, HoleFinder};
use crate::api::access::ProjectContext;
use crate::api::problem::{ApiError, Result};
use crate::geometry::Xyz;
use crate::model::feature::Relation;
use crate::model::position::{ClassIndex, ModelIndex, Ordinal};
use crate::store::features::{FeatureQuery, FeatureStream, LoadLevel};
use crate::store::relations::RelationQuery;
use crate::store::{self, CacheKey, Loaded, Snapshot};

const DRILL_MODEL: &str = "Drill";
const RELATIONS_PER_QUERY: i64 = 2000;

pub struct DeliveredHole {
    pub model: ModelIndex,
    pub hole: Hole,
}

/// In document order, each with an id of its own.
pub async fn holes(project: &ProjectContext) -> Result<Arc<Vec<DeliveredHole>>> {
    let snapshot = project.snapshot.clone();
    let metres_per_unit = project.local_axes().metres_per_unit();
    let task = tokio::task::spawn_blocking(move || {
        snapshot
            .store
            .cache
            .get_or_load_blocking(snapshot.id(), CacheKey::Holes, || find_holes(&snapshot, metres_per_unit))
    });
    Ok(task.await.map_err(ApiError::internal)??)
}

/// Blocks.
fn find_holes(snapshot: &Snapshot, metres_per_unit: Xyz) -> store::Result<Loaded<Vec<DeliveredHole>>> {
    let project = snapshot.project();
    let is_drilling =
        |model: ModelIndex| project.models[model.index()].kind.eq_ignore_ascii_case(DRILL_MODEL);
    let mut classes: Vec<_> = ClassIndex::enumerate(&project.classes).collect();
    classes.retain(|(_, class)| is_drilling(class.model));
    let feature_count: u64 = classes.iter().map(|(_, class)| u64::from(class.count)).sum();
    let _scope = snapshot.memory.scope();
    let _memory = snapshot.memory.reserve_blocking(HoleFinder::MEMORY_PER_FEATURE * feature_count)?;
    let mut aggregates =
        if classes.is_empty() { HashMap::default() } else { aggregates(snapshot, is_drilling)? };

    let mut holes = Vec::new();
    let mut ids = HashSet::default();
    for of_model in classes.chunk_by(|(_, a), (_, b)| a.model == b.model) {
        let model = of_model[0].1.model;
        let mut finder = HoleFinder::new(metres_per_unit);
        for &(class_index, class) in of_model {
            finder.start_class(class);
            let scan = snapshot.scan(FeatureQuery { class: class_index, ..FeatureQuery::default() }, 0);
            for record in FeatureStream::of_scan(scan, LoadLevel::LazyShapes) {
                finder.add(class, record?);
            }
        }
        let definition = &project.models[model.index()];
        for mut hole in finder.finish(definition, &aggregates.remove(&model).unwrap_or_default()) {
            while !ids.insert(hole.id.clone()) {
                hole.id = format!("{}.{}", definition.id, hole.id);
            }
            holes.push(DeliveredHole { model, hole });
        }
    }
    let size = |DeliveredHole { hole, .. }: &DeliveredHole| {
        size_of::<DeliveredHole>()
            + hole.id.len()
            + hole.name.len()
            + size_of::<Ordinal>() * hole.members.capacity()
    };
    Ok(Loaded { bytes: holes.iter().map(size).sum(), value: holes })
}

fn aggregates(
    snapshot: &Snapshot,
    is_wanted: impl Fn(ModelIndex) -> bool,
) -> store::Result<HashMap<ModelIndex, Vec<Aggregate>>> {
    let mut by_model: HashMap<ModelIndex, Vec<Aggregate>> = HashMap::default();
    let mut query = RelationQuery {
        kind: Some(Relation::AGGREGATION),
        limit: RELATIONS_PER_QUERY,
        ..RelationQuery::default()
    };
    loop {
        let _scope = snapshot.memory.scope();
        let page = Handle::current().block_on(snapshot.find_relations(&query))?;
        let Some(last) = page.last() else { return Ok(by_model) };
        query.from = last.position + 1;
        for relation in page.into_iter().map(|found| found.relation) {
            if let Some(whole) = relation.source.feature
                && is_wanted(relation.model)
            {
                let parts = relation.targets.iter().filter_map(|target| target.feature).collect();
                by_model.entry(relation.model).or_default().push(Aggregate { whole, parts });
            }
        }
    }
}
