//! What a feature class says of the property fields of all its features.

use serde::Serialize;

use super::column::Column;

/// A class lists no more, since the list is searched for each field of each feature.
const MAX_PROPERTY_FIELDS: usize = 256;

/// A property field, over all the features of a class.
#[derive(Clone, Debug, PartialEq, Serialize, utoipa::ToSchema)]
pub struct PropertyField {
    pub name: String,
    pub unit: Option<String>,
    /// The least and greatest value of a scalar quantity or count.
    #[schema(value_type = Option<Vec<f64>>)]
    pub range: Option<[f64; 2]>,
}

impl PropertyField {
    fn widen_range(&mut self, range: [f64; 2]) {
        let [low, high] = range;
        self.range = match self.range {
            Some([known_low, known_high]) => Some([known_low.min(low), known_high.max(high)]),
            None => Some(range),
        };
    }
}

impl Column {
    /// Adds this column to its class's list, or widens the range of the entry that has its name.
    pub fn summarize(&self, fields: &mut Vec<PropertyField>) {
        let name = &self.definition.name;
        let scalar_range = if self.dimensions.is_empty() { self.range } else { None };
        if let Some(field) = fields.iter_mut().find(|field| field.name == *name) {
            if let Some(range) = scalar_range {
                field.widen_range(range);
            }
        } else if fields.len() < MAX_PROPERTY_FIELDS {
            let unit = self.unit().map(String::from);
            fields.push(PropertyField { name: name.clone(), unit, range: scalar_range });
        }
    }
}
