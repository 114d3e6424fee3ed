//! Gives the features of an answer their names, and the colours that they have in a scene.

use std::sync::Arc;

use serde_json::{Map, Value, json};

use super::params::{AnalysisParams, LAYER, MAP};
use crate::api::access::ProjectContext;
use crate::api::items::load_texture;
use crate::api::problem::{ApiError, Result};
use crate::filter::NAME;
use crate::format::image;
use crate::format::svg::Look;
use crate::model::feature::{FeatureClass, FeatureProperties, Record};
use crate::model::portrayal::{self, Appearance, DEFAULT_COLOR, Portrayal, Ramp, UnitFields};
use crate::model::position::{ClassIndex, MapIndex};
use crate::model::project::Project;
use crate::model::style::{Rgb, Rgba};
use crate::store::{self, CacheKey, Loaded, Snapshot};

pub struct PortrayedFeature {
    pub class_index: ClassIndex,
    pub record: Record,
    pub look: Look,
    /// The property field that its layer colours it by, and the colours.
    pub layer_ramp: Option<(String, Ramp)>,
}

impl PortrayedFeature {
    pub fn id(&self) -> &str {
        &self.record.feature.object.id
    }

    pub fn class<'a>(&self, project: &'a ProjectContext) -> &'a FeatureClass {
        project.snapshot.class(self.class_index)
    }

    pub fn class_name<'a>(&self, project: &'a ProjectContext) -> &'a str {
        let object = &self.class(project).object;
        object.name.as_deref().filter(|name| !name.trim().is_empty()).unwrap_or(&object.id)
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

/// For each class, the positions of the layers that may colour it, the preferred first.
pub struct LayerChoice {
    by_class: Vec<Vec<usize>>,
    is_one_map: bool,
}

impl LayerChoice {
    pub fn new(project: &Project, params: &AnalysisParams) -> Result<Self> {
        let map = find_map(project, params.map.as_deref())?;
        let preferred = find_layers(project, params.layer.as_deref())?;
        let others = (0..project.layers.len()).filter(|position| !preferred.contains(position));
        let mut by_class = vec![Vec::new(); project.classes.len()];
        for position in preferred.iter().copied().chain(others) {
            let layer = &project.layers[position];
            if let Some(class) = layer.class
                && map.is_none_or(|map| map == layer.map)
            {
                by_class[class.index()].push(position);
            }
        }
        Ok(Self { by_class, is_one_map: map.is_some() })
    }

    pub fn shows(&self, class: ClassIndex) -> bool {
        !self.is_one_map || !self.by_class[class.index()].is_empty()
    }

    pub async fn style_of(&self, snapshot: &Snapshot, class_index: ClassIndex) -> Result<ClassStyle> {
        let mut portrayals = Vec::new();
        for &layer in &self.by_class[class_index.index()] {
            portrayals.push(snapshot.portrayal(layer).await?);
        }
        Ok(ClassStyle { class_index, portrayals, fields: UnitFields::of(snapshot.class(class_index)) })
    }
}

fn find_map(project: &Project, id: Option<&str>) -> Result<Option<MapIndex>> {
    let Some(id) = id else { return Ok(None) };
    match project.maps.iter().position(|map| map.id == id) {
        Some(position) => Ok(Some(MapIndex::from_index(position))),
        None => Err(MAP.error(format!("there is no map `{id}`"))),
    }
}

/// The whole text is tried as one id before it is split at commas.
fn find_layers(project: &Project, ids: Option<&str>) -> Result<Vec<usize>> {
    let Some(ids) = ids else { return Ok(Vec::new()) };
    let position_of = |id: &str| project.layers.iter().position(|layer| layer.object.id == id);
    if let Some(only) = position_of(ids) {
        return Ok(vec![only]);
    }
    ids.split(',')
        .map(|id| position_of(id).ok_or_else(|| LAYER.error(format!("there is no layer `{id}`"))))
        .collect()
}

pub struct ClassStyle {
    class_index: ClassIndex,
    portrayals: Vec<Arc<Portrayal>>,
    fields: UnitFields,
}

impl ClassStyle {
    /// The first of the layers that has a rule for the feature gives its colour.
    pub async fn portray(&self, snapshot: &Snapshot, record: Record) -> Result<PortrayedFeature> {
        let class = snapshot.class(self.class_index);
        let feature = &record.feature;
        let kind = record.summary.kind.as_deref().unwrap_or_default();
        let mut appearance = None;
        let mut rule_label = None;
        let mut layer_ramp = None;
        for portrayal in &self.portrayals {
            let properties = FeatureProperties { class, feature };
            appearance = portrayal.appearance(&properties, kind);
            let coloring = portrayal.coloring(class, feature, feature);
            if let Some(by_field) = coloring.as_ref().and_then(|coloring| coloring.field_ramp()) {
                layer_ramp = Some((by_field.column.definition.name.clone(), by_field.scale.ramp.clone()));
            }
            if appearance.is_some() || layer_ramp.is_some() {
                rule_label = portrayal.label(&properties);
                break;
            }
        }
        let color = match appearance {
            Some(appearance) => flat_color(snapshot, &appearance).await?,
            None if self.portrayals.is_empty() => portrayal::unmapped_color(self.class_index, &record),
            None => DEFAULT_COLOR,
        };
        let look = Look { name: self.fields.name(class, feature, rule_label), color };
        Ok(PortrayedFeature { class_index: self.class_index, record, look, layer_ramp })
    }
}

/// A texture multiplies its material's colour, which is often white.
async fn flat_color(snapshot: &Snapshot, appearance: &Appearance) -> Result<Rgba> {
    let mut color = appearance.color;
    let Some(path) = appearance.texture.clone() else { return Ok(color) };
    let snapshot = snapshot.clone();
    let task = tokio::task::spawn_blocking(move || texture_color(&snapshot, &path));
    if let Some(mean) = *task.await.map_err(ApiError::internal)?? {
        for (channel, factor) in color.iter_mut().zip(mean) {
            *channel *= factor;
        }
    }
    Ok(color)
}

/// Blocks.
fn texture_color(snapshot: &Snapshot, path: &str) -> store::Result<Arc<Option<Rgb>>> {
    snapshot.store.cache.get_or_load_blocking(snapshot.id(), CacheKey::TextureColor(path.into()), || {
        let _scope = snapshot.memory.scope();
        let picture = load_texture(snapshot, path)?.unwrap_or_default();
        let _decoded = snapshot.memory.reserve_blocking(image::decoding_memory(&picture))?;
        Ok(Loaded { bytes: path.len(), value: image::mean_color(&picture) })
    })
}
