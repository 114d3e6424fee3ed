//! Builds a list of field definitions: the schema of a class, or of a coverage.

use foldhash::{HashMap, HashSet};

use super::ReadError;
use crate::model::field::FieldDefinition;
use crate::model::finding::{Code, Location};
use crate::model::object::xml_name;

/// Every feature is served with every field of its class, so their number must be limited.
const MAX_FIELDS: usize = 10_000;

/// The names in a list of definitions. The list itself is part of the class or the coverage.
#[derive(Default)]
pub struct FieldLookup {
    /// By the name that each field has in the upload, and by the one that it is served under.
    positions: HashMap<String, usize>,
    document_names: HashSet<String>,
}

impl FieldLookup {
    pub fn position(&self, name: &str) -> Option<usize> {
        self.positions.get(name).copied()
    }

    /// Fails if the list is full.
    pub fn check_room(fields: &[FieldDefinition], at: Location) -> Result<(), ReadError> {
        if fields.len() < MAX_FIELDS {
            return Ok(());
        }
        let message = format!("The schema has over {MAX_FIELDS} fields. Split the class.");
        Err(ReadError::Limit { code: Code::LimitText, at, message })
    }

    /// Adds a field that the upload calls `source_name`, and returns its position. Documents get a name for
    /// it that XML allows and no other field has.
    pub fn push(
        &mut self,
        fields: &mut Vec<FieldDefinition>,
        source_name: &str,
        mut field: FieldDefinition,
    ) -> usize {
        let position = fields.len();
        let mut document_name = xml_name(source_name).into_owned();
        while !self.document_names.insert(document_name.clone()) {
            document_name = format!("{document_name}.{}", position + 1);
        }
        if document_name != field.name {
            field.xml_name = Some(document_name);
        }
        self.positions.insert(source_name.into(), position);
        self.positions.entry(field.name.clone()).or_insert(position);
        fields.push(field);
        position
    }

    /// Every name that leads to a field, with the field's position.
    pub fn names(&self) -> impl Iterator<Item = (&str, usize)> {
        self.positions.iter().map(|(name, &position)| (name.as_str(), position))
    }
}
