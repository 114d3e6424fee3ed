//! Gives features their footprints, and keeps those of large shapes in the cache.

use std::sync::Arc;

use crate::analysis::footprint::footprint_of;
use crate::api::access::ProjectContext;
use crate::geometry::crs::Placement;
use crate::geometry::footprint::PlanUnit;
use crate::model::feature::Record;
use crate::store::{self, CacheKey, Loaded};

/// The footprint of a smaller shape takes about as long to work out as its feature does to fetch.
const MIN_CACHED_BYTES: u64 = 4096;

/// Blocks. The record's shapes must be loaded or lazy.
pub fn attach_footprint(project: &ProjectContext, record: &mut Record) -> store::Result<()> {
    let is_geographic = project.placement().is_some_and(Placement::is_geographic);
    let unit = if is_geographic { PlanUnit::Degree } else { PlanUnit::Metre };
    let work_out = || -> store::Result<_> {
        let footprint = footprint_of(record, &project.clip(), unit)?;
        Ok(Loaded { bytes: footprint.bytes(), value: footprint })
    };
    let snapshot = &project.snapshot;
    let footprint = if record.bytes_apart < MIN_CACHED_BYTES {
        Arc::new(work_out()?.value)
    } else {
        snapshot.store.cache.get_or_load_blocking(
            snapshot.id(),
            CacheKey::Footprint(record.ordinal),
            work_out,
        )?
    };
    record.footprint = Some(footprint);
    Ok(())
}
