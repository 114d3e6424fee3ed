//! What a writer of features is given, and what it must do.

use std::io;
use std::path::Path;
use std::sync::Arc;

use serde_json::value::RawValue;

use crate::format::OutputCrs;
use crate::format::geojson::{GeometryDetail, PropertySelection};
use crate::format::output::Output;
use crate::geometry::Bounds;
use crate::geometry::crs::{Crs, Placement, Transform};
use crate::model::feature::{Feature, FeatureClass, FeatureProperties, Record};
use crate::model::portrayal::{self, Appearance, ColorField, Portrayal};
use crate::model::position::ClassIndex;

/// Writes the features of one class in one format. The caller checks `out` for failures.
pub trait FeatureSerializer {
    type Error;

    /// Writes what comes before the first feature.
    fn start(&mut self, out: &mut Output);

    fn feature(&mut self, feature: &OutputFeature, out: &mut Output) -> Result<(), Self::Error>;

    /// Writes what comes after the last feature.
    fn finish(self, out: &mut Output) -> Result<(), Self::Error>;
}

/// A feature to write, or a part of one.
pub struct OutputFeature {
    pub record: Record,
    /// None unless `record` is a part.
    pub whole: Option<Whole>,
}

/// The feature that a part was clipped from, which is what style rules go by.
pub struct Whole {
    pub feature: Feature,
    /// With its texture mapped to the part. None outside a layer.
    pub appearance: Option<Arc<Appearance>>,
}

impl From<Record> for OutputFeature {
    fn from(record: Record) -> Self {
        Self { record, whole: None }
    }
}

/// How a client wants its features.
pub struct FeatureOptions {
    pub selection: PropertySelection,
    pub detail: GeometryDetail,
    pub crs: Crs,
    /// From the stored coordinates to `crs`. None if they are the same.
    pub transform: Option<Transform>,
    /// The style rules, if the features are a layer's.
    pub portrayal: Option<Arc<Portrayal>>,
    pub color_field: Option<ColorField>,
}

impl FeatureOptions {
    /// None outside a layer.
    pub fn appearance(&self, class: &FeatureClass, record: &Record) -> Option<Arc<Appearance>> {
        let portrayal = self.portrayal.as_ref()?;
        let properties = FeatureProperties { class, feature: &record.feature };
        let kind = record.summary.kind.as_deref().unwrap_or_default();
        let matched = portrayal.appearance(&properties, kind);
        Some(matched.unwrap_or_else(|| Arc::new(Appearance::plain(portrayal::DEFAULT_COLOR))))
    }
}

/// What stands around the features.
#[derive(Clone, Copy)]
pub enum Container {
    /// One feature is the whole answer.
    Feature,
    Collection {
        returned: usize,
        matched: Option<u64>,
    },
}

/// Everything about an answer but the features themselves.
pub struct FeatureOutput<'a> {
    pub class: &'a FeatureClass,
    pub class_index: ClassIndex,
    /// None if the project is in local coordinates.
    pub placement: Option<&'a Placement>,
    /// What unbounded lines and planes are cut to.
    pub clip: Bounds,
    pub options: &'a FeatureOptions,
    pub container: Container,
    /// A JSON array.
    pub links: &'a RawValue,
}

/// Gives the bytes of an attachment by its path, or None if it is not to be used.
pub type AttachmentLoader<'a> = dyn FnMut(&str) -> io::Result<Option<Vec<u8>>> + 'a;

/// What a scene needs from outside.
pub struct Resources<'a> {
    /// The folder for temporary files.
    pub scratch: &'a Path,
    pub load_image: &'a mut AttachmentLoader<'a>,
}

impl<'a> FeatureOutput<'a> {
    pub(super) fn crs(&self) -> OutputCrs<'a> {
        let is_mirrored = self.placement.is_some_and(Placement::is_mirrored);
        OutputCrs { transform: self.options.transform.as_ref(), clip: self.clip, is_mirrored }
    }

    pub(super) fn transform_to_crs84(&self) -> Option<Transform> {
        self.placement?.transform(Crs::Crs84)
    }

    /// None outside a layer.
    pub(super) fn appearance(&self, feature: &OutputFeature) -> Option<Arc<Appearance>> {
        match &feature.whole {
            Some(whole) => whole.appearance.clone(),
            None => self.options.appearance(self.class, &feature.record),
        }
    }
}
