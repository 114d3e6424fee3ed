//! Gives the writers of features the parts that lie in a box, styled as the whole features are.

use std::io;
use std::sync::Arc;

use crate::analysis::clip::{clip_record, is_unchanged, texture_of_part};
use crate::api::parameters::{CLIP, QueryPair};
use crate::api::problem::Result;
use crate::format::features::{FeatureOptions, OutputFeature, Whole};
use crate::geometry::clip::ClipRegion;
use crate::model::coverage::Column;
use crate::model::feature::{Feature, FeatureClass, Record};
use crate::model::portrayal::Appearance;
use crate::store::Snapshot;
use crate::store::features::{FeatureStream, LoadLevel, ShapeWork};

/// Takes `clip` from among the `FIELD=value` pairs, unless the class has a field of that name.
pub fn take_clip(field_values: &mut Vec<QueryPair>, class: &FeatureClass) -> Result<bool> {
    if class.field(CLIP.name).is_some() {
        return Ok(false);
    }
    let given: Vec<QueryPair> = field_values.extract_if(.., |pair| pair.name == CLIP.name).collect();
    let Some(first) = given.first() else { return Ok(false) };
    if given.iter().any(|pair| pair != first) {
        return Err(CLIP.error("it is given twice"));
    }
    CLIP.value_of(&first.value)
}

pub struct Clipping<'a> {
    pub region: &'a ClipRegion,
    pub class: &'a FeatureClass,
    pub options: &'a FeatureOptions,
    /// Whether colours and textures are drawn.
    pub is_scene: bool,
    /// Whether all the property fields are written.
    pub has_values: bool,
}

impl Clipping<'_> {
    /// Blocks. Features that lie wholly in the box are loaded at `level`, as they would be without it.
    pub fn features(
        &self,
        snapshot: &Snapshot,
        records: Vec<Record>,
        level: LoadLevel,
        work: Option<ShapeWork>,
    ) -> impl Iterator<Item = Result<OutputFeature>> {
        let is_inside = |record: &Record| is_unchanged(record, self.region);
        let order: Vec<bool> = records.iter().map(is_inside).collect();
        let (inside, crossing) = records.into_iter().partition(is_inside);
        let mut inside = FeatureStream::of_records(snapshot.clone(), inside, level).for_work(work);
        let mut crossing = FeatureStream::of_records(snapshot.clone(), crossing, self.load_level())
            .for_work(Some(self.work()));
        order.into_iter().map_while(move |is_inside| {
            if is_inside {
                Some(inside.next()?.map(OutputFeature::from).map_err(Into::into))
            } else {
                Some(crossing.next()?.map_err(Into::into).and_then(|whole| Ok(self.part(whole)?)))
            }
        })
    }

    /// The memory for [`Self::features`], which has a stream of those inside and one of those that cross.
    pub fn peak_memory(
        &self,
        snapshot: &Snapshot,
        records: &[Record],
        level: LoadLevel,
        work: Option<ShapeWork>,
    ) -> u64 {
        let inside = records.iter().filter(|record| is_unchanged(record, self.region));
        let crossing = records.iter().filter(|record| !is_unchanged(record, self.region));
        let for_crossing = snapshot.peak_memory(crossing, self.load_level(), Some(self.work()));
        snapshot.peak_memory(inside, level, work).saturating_add(for_crossing)
    }

    fn work(&self) -> ShapeWork {
        let may_be_colored = self.options.color_field.is_some() || self.options.portrayal.is_some();
        if (self.has_values || self.is_scene && may_be_colored) && !self.class.property_fields.is_empty() {
            ShapeWork::ColoredClip(self.region.bounds())
        } else {
            ShapeWork::Clip
        }
    }

    fn load_level(&self) -> LoadLevel {
        let rules_need_shapes = self.options.portrayal.as_ref().is_some_and(|rules| rules.needs_geometry());
        match (rules_need_shapes, self.is_scene || self.has_values) {
            (false, _) => LoadLevel::Lazy,
            (true, false) => LoadLevel::Shapes,
            (true, true) => LoadLevel::LazyValues,
        }
    }

    fn part(&self, mut whole: Record) -> io::Result<OutputFeature> {
        if !self.has_values {
            self.keep_drawn_values(&mut whole.feature);
        }
        let record = clip_record(&whole, self.region)?;
        let mut appearance = self.options.appearance(self.class, &whole);
        if self.is_scene
            && let Some(appearance) = &mut appearance
        {
            self.move_texture(appearance, &whole, &record)?;
        }
        Ok(OutputFeature { record, whole: Some(Whole { feature: whole.feature, appearance }) })
    }

    /// Drops the fields that colour nothing, so that they are not read.
    fn keep_drawn_values(&self, feature: &mut Feature) {
        let drawn = if self.is_scene { self.drawn_columns(feature) } else { Vec::new() };
        let is_drawn = |column: &Column| drawn.iter().any(|&other| std::ptr::eq(other, column));
        let flags: Vec<bool> = feature.columns().map(is_drawn).collect();
        let mut flags = flags.into_iter();
        for representation in &mut feature.geometries {
            for coverage in &mut representation.coverages {
                coverage.columns.retain(|_| flags.next() == Some(true));
            }
            representation.coverages.retain(|coverage| !coverage.columns.is_empty());
        }
    }

    fn drawn_columns<'f>(&self, feature: &'f Feature) -> Vec<&'f Column> {
        if let Some(field) = &self.options.color_field {
            return feature.columns().filter(|column| column.definition.name == field.name).take(1).collect();
        }
        let rules = self.options.portrayal.as_ref();
        let Some(coloring) = rules.and_then(|rules| rules.coloring(self.class, feature, feature)) else {
            return Vec::new();
        };
        match coloring.field_ramp() {
            Some(field_ramp) => vec![field_ramp.column],
            None => coloring.coverage.columns.iter().collect(),
        }
    }

    fn move_texture(
        &self,
        appearance: &mut Arc<Appearance>,
        whole: &Record,
        part: &Record,
    ) -> io::Result<()> {
        let Some(texture) = &appearance.texture_mapping else { return Ok(()) };
        let Some(shape) = whole.feature.geometries.iter().find_map(|each| each.shape.as_ref()) else {
            return Ok(());
        };
        let Some(geometry) = part.feature.shapes().next() else { return Ok(()) };
        let envelopes = [shape.geometry.bounds(), whole.summary.bounds];
        let envelope = envelopes.into_iter().find(|each| !each.is_empty()).unwrap_or(self.region.extent());
        let mapping = texture_of_part(&texture.mapping, shape, &envelope, geometry)?;
        let mut moved = texture.clone();
        Arc::make_mut(&mut moved).mapping = mapping;
        Arc::make_mut(appearance).texture_mapping = Some(moved);
        Ok(())
    }
}
