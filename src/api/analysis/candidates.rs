//! Finds the features that a borehole or a section may intersect, with their colours and labels.

use std::sync::Arc;

use super::params::AnalysisParams;
use super::portray::{LayerChoice, PortrayedFeature};
use crate::api::access::ProjectContext;
use crate::api::parameters::COLLECTION;
use crate::api::problem::Result;
use crate::geometry::Bounds;
use crate::geometry::crs::QueryBox;
use crate::model::feature::{FeatureClass, GeometrySummary};
use crate::model::position::ClassIndex;

const MAX_CANDIDATES: usize = 100_000;
/// A candidate's record, and its label and properties in the answer.
const MEMORY_PER_ROW_BYTE: u64 = 2;
/// Shapes that are or may hold a plane, which reaches beyond the extent of its class.
const POSSIBLY_UNBOUNDED_KINDS: [&str; 4] =
    ["PlaneByVector", "MultiGeometry", "MultiSurface", "GeometricComplex"];

/// The selected features whose envelopes intersect `search_box` and pass `envelope_test`.
pub async fn find_candidates(
    project: &ProjectContext,
    params: &AnalysisParams,
    search_box: Bounds,
    envelope_test: impl Fn(&Bounds) -> bool,
) -> Result<Vec<PortrayedFeature>> {
    let snapshot = &project.snapshot;
    let layers = LayerChoice::new(snapshot.project(), params)?;
    let shown = ClassIndex::all(snapshot.project().classes.len()).filter(|&class| layers.shows(class));
    let queries = params.selection.queries(project, shown)?;
    let window = Arc::new(QueryBox::envelopes(search_box));

    let mut candidates = Vec::new();
    for mut query in queries {
        let class_index = query.class;
        let class = snapshot.class(class_index);
        if !may_intersect(class, &search_box) {
            continue;
        }
        let style = layers.style_of(snapshot, class_index).await?;
        query.bbox = Some(window.clone());
        let mut scan = snapshot.scan(query, 0);
        while let Some(batch) = scan.next_batch().await? {
            let mut kept_bytes = 0;
            for record in batch {
                let outline = &record.summary;
                if outline.kind.is_some() && (outline.unbounded || envelope_test(&outline.bounds)) {
                    kept_bytes += MEMORY_PER_ROW_BYTE * record.row_memory;
                    candidates.push(style.portray(snapshot, record).await?);
                }
            }
            check_count(candidates.len())?;
            scan.keep(kept_bytes).await?;
        }
    }
    Ok(candidates)
}

fn may_intersect(class: &FeatureClass, search_box: &Bounds) -> bool {
    let kinds = &class.geometry_kinds;
    // A line or a plane meets these in no length or area.
    if kinds.iter().all(|kind| GeometrySummary::POINT_AND_CURVE_KINDS.contains(&kind.as_str())) {
        return false;
    }
    let may_be_unbounded = kinds.iter().any(|kind| POSSIBLY_UNBOUNDED_KINDS.contains(&kind.as_str()));
    may_be_unbounded || search_box.intersects(&class.bounds())
}

fn check_count(count: usize) -> Result<()> {
    if count <= MAX_CANDIDATES {
        return Ok(());
    }
    let cause =
        format!("over {MAX_CANDIDATES} features lie along the cut; choose some by `collection` or `filter`");
    Err(COLLECTION.error(cause))
}
