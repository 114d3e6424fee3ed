//! The contacts that name the units on their two sides, by which a unit's boundary can be completed.

use foldhash::HashMap;

use crate::geometry::Bounds;
use crate::model::feature::{Feature, FeatureClass};
use crate::model::field::Value;
use crate::model::portrayal::SIDE_FIELDS;
use crate::model::position::{ModelIndex, Ordinal};

pub struct Contact {
    pub ordinal: Ordinal,
    pub id: String,
    pub bounds: Bounds,
}

/// For each model and unit name, the contacts in document order.
#[derive(Default)]
pub struct ContactsByUnit(HashMap<(ModelIndex, String), Vec<Contact>>);

impl ContactsByUnit {
    /// Does nothing unless the feature has a shape, and a unit in a side field.
    pub fn add(&mut self, feature: &Feature, ordinal: Ordinal, class: &FeatureClass) {
        for field in &feature.fields {
            let field_name = &class.fields[field.position].name;
            if !SIDE_FIELDS.as_flattened().iter().any(|side| side.eq_ignore_ascii_case(field_name)) {
                continue;
            }
            let Some(unit) = as_unit_name(&field.value) else { continue };
            let Some(shape) = feature.shapes().next() else { return };
            let contacts = self.0.entry((class.model, unit)).or_default();
            if contacts.last().is_none_or(|last| last.ordinal != ordinal) {
                contacts.push(Contact { ordinal, id: feature.object.id.clone(), bounds: shape.bounds() });
            }
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Finds a unit's name, and gives it with the contacts that name it. Each exporter keeps the name in
    /// another field, so every value of the unit is tried. The one that most of the `listed` contacts name is
    /// taken.
    pub fn of_unit(
        &self,
        unit: &Feature,
        model: ModelIndex,
        listed: &[Ordinal],
    ) -> Option<(&str, &[Contact])> {
        let values = unit.fields.iter().filter_map(|field| as_unit_name(&field.value));
        let mut best = None;
        let mut most_listed = 0;
        for name in values.chain(unit.object.name.clone()) {
            let Some(((_, name), contacts)) = self.0.get_key_value(&(model, name)) else { continue };
            let names_it =
                |ordinal: &&Ordinal| contacts.binary_search_by_key(*ordinal, |each| each.ordinal).is_ok();
            let count = listed.iter().filter(names_it).count();
            if count > most_listed {
                best = Some((name.as_str(), contacts.as_slice()));
                most_listed = count;
            }
        }
        best
    }
}

fn as_unit_name(value: &Value) -> Option<String> {
    match value {
        Value::Text(text) if !text.trim().is_empty() => Some(text.trim().into()),
        Value::Integer(code) => Some(code.to_string()),
        Value::Number(code) => Some(code.to_string()),
        _ => None,
    }
}
