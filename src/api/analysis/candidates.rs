//! Finds the features that a borehole or a section may intersect, with their colours and labels.

use std::sync::Arc;

use serde_json::{Map, Value, json};

use super::params::{AnalysisParams, MAP};
use crate::api::access::ProjectContext;
use crate::api::parameters::COLLECTION;
use crate::api::problem::Result;
use crate::filter::NAME;
use crate::geometry::Bounds;
use crate::geometry::crs::QueryBox;
use crate::model::feature::{FeatureClass, FeatureProperties, Record};
use crate::model::portrayal::{self, Portrayal};
use crate::model::position::{ClassIndex, MapIndex};
use crate::model::project::Project;
use crate::model::style::Rgba;

const MAX_CANDIDATES: usize = 100_000;
/// A candidate's record, and its label and properties in the answer.
const MEMORY_PER_ROW_BYTE: u64 = 2;
/// Shapes that a line or a plane intersects in no length or area.
const POINT_AND_CURVE_KINDS: [&str; 8] = [
    "Point",
    "MultiPoint",
    "GeoAnnotation",
    "LineString",
    "Curve",
    "MultiCurve",
    "CompositeCurve",
    "LineByVector",
];
/// Shapes that are or may hold a plane, which reaches beyond the extent of its class.
const POSSIBLY_UNBOUNDED_KINDS: [&str; 4] =
    ["PlaneByVector", "MultiGeometry", "MultiSurface", "GeometricComplex"];

/// A feature whose envelope is in the way.
pub struct CandidateFeature {
    class_index: ClassIndex,
    pub record: Record,
    pub color: Rgba,
    /// What a legend calls it.
    pub label: String,
}

impl CandidateFeature {
    /// The first of the layers that has a rule for the feature gives its colour and label.
    fn new(class_index: ClassIndex, class: &FeatureClass, record: Record, layers: &[Arc<Portrayal>]) -> Self {
        let properties = FeatureProperties { class, feature: &record.feature };
        let mut color = portrayal::palette(record.ordinal.get());
        let mut label = None;
        for portrayal in layers {
            if let Some(appearance) = portrayal.appearance(&properties, "Surface") {
                color = appearance.color;
                label = portrayal.label(&properties);
                break;
            }
        }
        let object = &record.feature.object;
        let label = label.unwrap_or_else(|| object.name.as_ref().unwrap_or(&object.id).clone());
        Self { class_index, record, color, label }
    }

    pub fn id(&self) -> &str {
        &self.record.feature.object.id
    }

    pub fn class<'a>(&self, project: &'a ProjectContext) -> &'a FeatureClass {
        project.snapshot.class(self.class_index)
    }

    /// Every field of the class, and `gml_name`.
    pub fn properties(&self, project: &ProjectContext) -> Map<String, Value> {
        let feature = &self.record.feature;
        let mut properties = Map::new();
        for (position, field) in self.class(project).fields.iter().enumerate() {
            properties.insert(field.name.clone(), json!(feature.value(position)));
        }
        properties.entry(NAME).or_insert(feature.object.name.clone().into());
        properties
    }
}

/// The selected features whose envelopes intersect `search_box` and pass `envelope_test`.
pub async fn find_candidates(
    project: &ProjectContext,
    params: &AnalysisParams,
    search_box: Bounds,
    envelope_test: impl Fn(&Bounds) -> bool,
) -> Result<Vec<CandidateFeature>> {
    let snapshot = &project.snapshot;
    let map = find_map(snapshot.project(), params.map.as_deref())?;
    let layers = layers_by_class(snapshot.project(), map);
    let is_shown = |class: &ClassIndex| map.is_none() || !layers[class.index()].is_empty();
    let queries = params.selection.queries(project, ClassIndex::all(layers.len()).filter(is_shown))?;
    let window = Arc::new(QueryBox::envelopes(search_box));

    let mut candidates = Vec::new();
    for mut query in queries {
        let class_index = query.class;
        let class = snapshot.class(class_index);
        if !may_intersect(class, &search_box) {
            continue;
        }
        let mut portrayals = Vec::new();
        for &layer in &layers[class_index.index()] {
            portrayals.push(snapshot.portrayal(layer).await?);
        }
        query.bbox = Some(window.clone());
        let mut scan = snapshot.scan(query, 0);
        while let Some(batch) = scan.next_batch().await? {
            let mut kept_bytes = 0;
            for record in batch {
                let outline = &record.summary;
                if outline.kind.is_some() && (outline.unbounded || envelope_test(&outline.bounds)) {
                    kept_bytes += MEMORY_PER_ROW_BYTE * record.row_memory;
                    candidates.push(CandidateFeature::new(class_index, class, record, &portrayals));
                }
            }
            check_count(candidates.len())?;
            scan.keep(kept_bytes).await?;
        }
    }
    Ok(candidates)
}

fn find_map(project: &Project, id: Option<&str>) -> Result<Option<MapIndex>> {
    let Some(id) = id else { return Ok(None) };
    match project.maps.iter().position(|map| map.id == id) {
        Some(position) => Ok(Some(MapIndex::from_index(position))),
        None => Err(MAP.error(format!("there is no map `{id}`"))),
    }
}

/// For each class, the positions of the layers that show it, in one map or in all.
fn layers_by_class(project: &Project, map: Option<MapIndex>) -> Vec<Vec<usize>> {
    let mut layers = vec![Vec::new(); project.classes.len()];
    for (position, layer) in project.layers.iter().enumerate() {
        if let Some(class) = layer.class
            && map.is_none_or(|map| map == layer.map)
        {
            layers[class.index()].push(position);
        }
    }
    layers
}

fn may_intersect(class: &FeatureClass, search_box: &Bounds) -> bool {
    let kinds = &class.geometry_kinds;
    if kinds.iter().all(|kind| POINT_AND_CURVE_KINDS.contains(&kind.as_str())) {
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
