//! A feature as filters see it.

use super::Feature;
use super::class::FeatureClass;
use crate::filter::{self, Scalar, Subject};
use crate::geometry::Bounds;
use crate::model::field::Value;

pub struct FeatureProperties<'a> {
    pub class: &'a FeatureClass,
    pub feature: &'a Feature,
}

impl Subject for FeatureProperties<'_> {
    fn property(&self, name: &str) -> Scalar<'_> {
        if let Some(position) = self.class.field(name) {
            return self.feature.value(position).map_or(Scalar::Null, Value::as_scalar);
        }
        let object = &self.feature.object;
        let text = match name {
            filter::ID => Some(object.id.as_str()),
            filter::NAME => object.name.as_deref(),
            _ => None,
        };
        text.map_or(Scalar::Null, |text| Scalar::Text(text.into()))
    }

    /// None, for unknown, if the feature has no shape.
    fn intersects(&self, numbers: &[f64]) -> Option<bool> {
        let bounds = Bounds::from_numbers(numbers)?;
        let mut shapes = self.feature.shapes().peekable();
        shapes.peek()?;
        Some(shapes.any(|shape| shape.intersects(&bounds)))
    }
}
