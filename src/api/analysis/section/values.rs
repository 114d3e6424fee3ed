//! Fills the cuts through volumes with the values of a property field.

use std::collections::hash_map::Entry;

use foldhash::HashMap;

use crate::api::access::ProjectContext;
use crate::api::analysis::compute::{CandidateCut, sampler_near};
use crate::api::analysis::portray::PortrayedFeature;
use crate::api::items::{COLOR_FIELD, COLOR_RANGE};
use crate::api::parameters::{FromQuery, Parameter, QueryReader, parse};
use crate::api::problem::Result;
use crate::format::svg::ColorBar;
use crate::geometry::Bounds;
use crate::geometry::planar::{Xy, level};
use crate::geometry::raster::Raster;
use crate::model::coverage::Column;
use crate::model::portrayal::{ColorField, ValueScale};
use crate::model::position::ClassIndex;

const MAX_RESOLUTION: usize = 2000;
const JSON_RESOLUTION: usize = 200;
const DRAWING_RESOLUTION: usize = 1000;
/// All the rasters of an answer have at most this many times the pixels of one.
const MAX_OVERLAP: f64 = 2.0;
/// A value, and its text or its colour.
const MEMORY_PER_PIXEL: u64 = 24;

const FIELD: Parameter<String> =
    Parameter { description: "A property field whose values fill the cuts through volumes", ..COLOR_FIELD };

const RANGE: Parameter<[f64; 2]> = Parameter {
    description: "The values at the two ends of the default colour ramp, which then replaces a layer's",
    ..COLOR_RANGE
};

const RESOLUTION: Parameter<usize> = Parameter {
    name: "resolution",
    description: "How many values there are across the cut, and up it. The default is 200, and 1,000 in a \
                  drawing",
    schema: || serde_json::json!({ "type": "integer", "minimum": 1, "maximum": MAX_RESOLUTION }),
    parse: |text| match parse::value(text, "a whole number")? {
        count @ 1..=MAX_RESOLUTION => Ok(count),
        _ => Err(format!("it must lie between 1 and {MAX_RESOLUTION}")),
    },
};

pub struct ValueParams {
    pub field: Option<String>,
    range: Option<[f64; 2]>,
    resolution: Option<usize>,
}

impl FromQuery for ValueParams {
    fn read(query: &mut QueryReader) -> Self {
        Self {
            field: query.optional(&FIELD),
            range: query.optional(&RANGE),
            resolution: query.optional(&RESOLUTION),
        }
    }
}

/// The values on one feature's cut. A category is its position in the bar's list.
pub struct CutValues {
    pub raster: Raster,
    pub bar: ColorBar,
}

pub struct ValuePainter {
    /// The field that is asked for, in each class that has it.
    asked: HashMap<ClassIndex, Option<ColorField>>,
    has_own_range: bool,
    /// A drawing also shows the values that a layer colours by, as the scene does.
    is_drawing: bool,
    resolution: usize,
}

impl ValuePainter {
    pub async fn new(
        project: &ProjectContext,
        params: &ValueParams,
        candidates: &[PortrayedFeature],
        is_drawing: bool,
    ) -> Result<Self> {
        let snapshot = &project.snapshot;
        let mut asked = HashMap::default();
        if let Some(name) = &params.field {
            let mut known = snapshot.project().classes.iter().flat_map(|class| &class.property_fields);
            if !known.any(|field| field.name == *name) {
                return Err(FIELD.error(format!("no coverage of the project has a field `{name}`")));
            }
            for candidate in candidates {
                if let Entry::Vacant(free) = asked.entry(candidate.class_index) {
                    let field = snapshot.color_field(candidate.class_index, name).await?;
                    free.insert(
                        field.map(|field| ColorField { range: params.range.or(field.range), ..field }),
                    );
                }
            }
        }
        let resolution =
            params.resolution.unwrap_or(if is_drawing { DRAWING_RESOLUTION } else { JSON_RESOLUTION });
        Ok(Self { asked, has_own_range: params.range.is_some(), is_drawing, resolution })
    }

    fn asked_field(&self, feature: &PortrayedFeature) -> Option<&ColorField> {
        let field = self.asked.get(&feature.class_index)?.as_ref()?;
        let has_field = feature.record.feature.columns().any(|column| column.definition.name == field.name);
        has_field.then_some(field)
    }

    fn field_name<'a>(&'a self, feature: &'a PortrayedFeature) -> Option<&'a str> {
        match (self.asked_field(feature), &feature.layer_ramp) {
            (Some(field), _) => Some(&field.name),
            (None, Some((name, _))) if self.is_drawing => Some(name),
            _ => None,
        }
    }

    fn scale(&self, feature: &PortrayedFeature, column: &Column) -> Result<Option<ValueScale>> {
        let of_layer = feature.layer_ramp.as_ref().filter(|(name, _)| *name == column.definition.name);
        Ok(match (self.asked_field(feature), of_layer) {
            (Some(field), _) if self.has_own_range || of_layer.is_none() || !field.categories.is_empty() => {
                field.scale(column)?
            }
            (_, of_layer) => of_layer.map(|(_, ramp)| ValueScale::of_ramp(ramp.clone())),
        })
    }

    /// One for each cut. Blocks.
    pub fn paint(&self, project: &ProjectContext, cuts: &[CandidateCut]) -> Result<Vec<Option<CutValues>>> {
        let extent_of = |cut: &CandidateCut| {
            let mut extent = Bounds::EMPTY;
            if self.field_name(cut.key).is_some() {
                for &point in cut.panels.iter().flat_map(|(_, cut)| &cut.polygons).flatten().flatten() {
                    extent.include(level(point));
                }
            }
            extent
        };
        let extents: Vec<Bounds> = cuts.iter().map(extent_of).collect();
        let whole = Bounds::union_of(extents.iter().copied()).size();
        let shares = |extent: &Bounds| -> Xy { [0, 1].map(|axis| extent.size()[axis] / whole[axis]) };
        let has_area =
            |extent: &Bounds| !extent.is_empty() && shares(extent).iter().all(|&share| share > 0.0);
        let overlap: f64 = extents
            .iter()
            .filter(|extent| has_area(extent))
            .map(|extent| shares(extent).iter().product::<f64>())
            .sum();
        let resolution = self.resolution as f64 * (MAX_OVERLAP / overlap).sqrt().min(1.0);

        let mut all = Vec::new();
        for (cut, extent) in cuts.iter().zip(&extents) {
            if !has_area(extent) {
                all.push(None);
                continue;
            }
            let size = shares(extent).map(|share| (share * resolution).ceil() as usize);
            project.snapshot.memory.reserve_blocking(MEMORY_PER_PIXEL * (size[0] * size[1]) as u64)?.keep();
            let raster = Raster::empty([extent.min[0], extent.min[1]], [extent.max[0], extent.max[1]], size);
            all.push(self.paint_cut(project, cut, raster)?);
        }
        Ok(all)
    }

    /// None if the field is not on the cells or the vertices of a volume.
    fn paint_cut(
        &self,
        project: &ProjectContext,
        cut: &CandidateCut,
        mut raster: Raster,
    ) -> Result<Option<CutValues>> {
        let Some(name) = self.field_name(cut.key) else { return Ok(None) };
        let mut found = None;
        for (panel, _) in &cut.panels {
            let _memory = project.snapshot.memory.scope();
            let Some(sampler) = sampler_near(project, &cut.key.record, &panel.needs())? else { continue };
            let Some(column) = sampler.column(name) else { continue };
            sampler.paint(name, panel, &mut raster)?;
            if found.is_none() {
                found = self.scale(cut.key, column)?.map(|scale| (scale, column.unit().map(String::from)));
            }
        }
        let Some((scale, unit)) = found else { return Ok(None) };
        for value in &mut raster.values {
            *value = scale.position(*value);
        }
        let bar = ColorBar { field: name.into(), unit, ramp: scale.ramp, categories: scale.categories };
        Ok(Some(CutValues { raster, bar }))
    }
}
