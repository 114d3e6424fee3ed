//! The ids and fields of a tile's features, as a property table of `EXT_structural_metadata`.

use std::io;

use serde::{Deserialize, Serialize};
use serde_json::{Map, json};

use crate::filter::NAME;
use crate::format::glb::asset::GltfAsset;
use crate::model::feature::{Feature, FeatureClass};
use crate::model::field::{FieldDefinition, FieldKind, Value};

pub const EXTENSION: &str = "EXT_structural_metadata";
const CLASS: &str = "feature";

const NO_INTEGER: i32 = i32::MIN;
const NO_NUMBER: f64 = f64::MIN;
const NO_BOOLEAN: u8 = u8::MAX;

#[derive(Serialize, Deserialize)]
enum Entry {
    Null,
    Boolean(bool),
    Number(f64),
    Text(String),
}

/// A feature's id, its fields, and its name unless a field has taken that property.
#[derive(Serialize, Deserialize)]
pub struct Row {
    entries: Vec<Entry>,
}

impl Row {
    pub fn of(class: &FeatureClass, feature: &Feature) -> Self {
        let mut entries = vec![Entry::Text(feature.object.id.clone())];
        for position in 0..class.fields.len() {
            entries.push(match feature.value(position) {
                None | Some(Value::Null) => Entry::Null,
                Some(&Value::Boolean(value)) => Entry::Boolean(value),
                Some(&Value::Integer(value)) => Entry::Number(value as f64),
                Some(&Value::Number(value)) => Entry::Number(value),
                Some(Value::Text(text)) => Entry::Text(text.clone()),
                Some(composite) => Entry::Text(serde_json::to_string(composite).unwrap_or_default()),
            });
        }
        if class.field(NAME).is_none() {
            entries.push(feature.object.name.clone().map_or(Entry::Null, Entry::Text));
        }
        Self { entries }
    }

    /// About what it takes in a table.
    pub fn bytes(&self) -> usize {
        let text_bytes = |entry: &Entry| if let Entry::Text(text) = entry { text.len() } else { 0 };
        self.entries.iter().map(|entry| 6 + text_bytes(entry)).sum()
    }
}

#[derive(Clone, Copy, PartialEq)]
enum PropertyType {
    Text,
    Boolean,
    /// 0 or 1, since a boolean property cannot be null.
    NullableBoolean,
    Integer,
    Number,
}

struct Property {
    /// What styles call it.
    id: String,
    name: String,
    description: Option<String>,
    kind: PropertyType,
}

/// The class that all the tiles of a tileset share.
pub struct Schema {
    class_name: String,
    properties: Vec<Property>,
}

fn is_identifier(name: &str) -> bool {
    name.starts_with(|letter: char| !letter.is_ascii_digit())
        && name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_')
}

impl Schema {
    pub fn new(class: &FeatureClass) -> Self {
        let text = |name: &str| Property {
            id: name.into(),
            name: name.into(),
            description: None,
            kind: PropertyType::Text,
        };
        // As in CSV, the service's own property gives way to a field.
        let mut id = if class.field("id").is_some() { "gml_id" } else { "id" }.to_owned();
        while class.field(&id).is_some() {
            id.push('_');
        }
        let mut properties = vec![text(&id)];
        for (position, field) in class.fields.iter().enumerate() {
            let mut id = field.name.clone();
            if !is_identifier(&id) {
                id = format!("field_{}", position + 1);
                while class.field(&id).is_some() {
                    id.push('_');
                }
            }
            let description = field.label().map(String::from);
            properties.push(Property {
                id,
                name: field.name.clone(),
                description,
                kind: narrowest_type(field),
            });
        }
        if class.field(NAME).is_none() {
            properties.push(text(NAME));
        }
        Self { class_name: class.object.id.clone(), properties }
    }

    /// Widens the types of properties to hold a feature's values.
    pub fn include(&mut self, row: &Row) {
        for (property, entry) in self.properties.iter_mut().zip(&row.entries) {
            match (property.kind, entry) {
                (PropertyType::Boolean, Entry::Boolean(_)) => {}
                (PropertyType::Boolean, _) => property.kind = PropertyType::NullableBoolean,
                (PropertyType::Integer, &Entry::Number(number))
                    if f64::from(number as i32) != number || number as i32 == NO_INTEGER =>
                {
                    property.kind = PropertyType::Number;
                }
                _ => {}
            }
        }
    }

    /// Adds the table's columns to the asset, and gives the value of the extension.
    pub fn write_table(&self, rows: &[&Row], asset: &mut GltfAsset) -> io::Result<serde_json::Value> {
        let mut definitions = Map::new();
        let mut columns = Map::new();
        for (position, property) in self.properties.iter().enumerate() {
            let mut definition = property.kind.definition();
            if !property.name.is_empty() {
                definition["name"] = property.name.as_str().into();
            }
            if let Some(description) = &property.description {
                definition["description"] = description.as_str().into();
            }
            definitions.insert(property.id.clone(), definition);
            let entries = rows.iter().map(|row| &row.entries[position]);
            columns.insert(property.id.clone(), write_column(property.kind, entries, asset)?);
        }
        Ok(json!({
            "schema": {
                "id": "geo3dml",
                "classes": { CLASS: { "name": self.class_name, "properties": definitions } },
            },
            "propertyTables": [{ "class": CLASS, "count": rows.len(), "properties": columns }],
        }))
    }
}

fn narrowest_type(field: &FieldDefinition) -> PropertyType {
    match field.kind {
        FieldKind::Boolean => PropertyType::Boolean,
        FieldKind::Count => PropertyType::Integer,
        FieldKind::Quantity => PropertyType::Number,
        _ => PropertyType::Text,
    }
}

impl PropertyType {
    fn definition(self) -> serde_json::Value {
        match self {
            Self::Text => json!({ "type": "STRING", "noData": "" }),
            Self::Boolean => json!({ "type": "BOOLEAN" }),
            Self::NullableBoolean => {
                json!({ "type": "SCALAR", "componentType": "UINT8", "noData": NO_BOOLEAN })
            }
            Self::Integer => json!({ "type": "SCALAR", "componentType": "INT32", "noData": NO_INTEGER }),
            Self::Number => json!({ "type": "SCALAR", "componentType": "FLOAT64", "noData": NO_NUMBER }),
        }
    }
}

/// A value that is not of its field's type has no data.
fn write_column<'a>(
    kind: PropertyType,
    entries: impl Iterator<Item = &'a Entry>,
    asset: &mut GltfAsset,
) -> io::Result<serde_json::Value> {
    let mut values = Vec::new();
    let mut ends = vec![0_u32.to_le_bytes()];
    for (position, entry) in entries.enumerate() {
        match (kind, entry) {
            (PropertyType::Text, _) => {
                if let Entry::Text(text) = entry {
                    values.extend_from_slice(text.as_bytes());
                }
                ends.push((values.len() as u32).to_le_bytes());
            }
            (PropertyType::Boolean, _) => {
                values.resize(position / 8 + 1, 0);
                values[position / 8] |= u8::from(matches!(entry, Entry::Boolean(true))) << (position % 8);
            }
            (PropertyType::NullableBoolean, &Entry::Boolean(value)) => values.push(value.into()),
            (PropertyType::NullableBoolean, _) => values.push(NO_BOOLEAN),
            (PropertyType::Integer, &Entry::Number(number)) => values.extend((number as i32).to_le_bytes()),
            (PropertyType::Integer, _) => values.extend(NO_INTEGER.to_le_bytes()),
            (PropertyType::Number, Entry::Number(number)) => values.extend(number.to_le_bytes()),
            (PropertyType::Number, _) => values.extend(NO_NUMBER.to_le_bytes()),
        }
    }
    // glTF allows no empty view.
    values.resize(values.len().max(1), 0);
    let mut column = json!({ "values": asset.add_table_view(&values)? });
    if kind == PropertyType::Text {
        column["stringOffsets"] = asset.add_table_view(ends.as_flattened())?.into();
    }
    Ok(column)
}
