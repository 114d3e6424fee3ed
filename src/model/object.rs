//! What every GML object has: an id, names, and whatever else came with it.

use std::borrow::Cow;

use super::markup::Element;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Object {
    /// The `gml:id` as submitted, or its substitute. URLs use it.
    pub id: String,
    /// The id in documents, if another object already had the [`xml_name`] of `id`.
    pub xml_id: Option<String>,
    pub name: Option<String>,
    pub description: Option<String>,
    /// Values that no schema has a place for, by key. Documents carry them as `gml:name`s.
    pub notes: Vec<(String, String)>,
    /// GML's other standard properties: further names, `identifier`, `boundedBy`.
    pub standard: Vec<Element>,
    /// `srsName` and other attributes that are written back as they came.
    pub attributes: Vec<(String, String)>,
    /// Elements that are not interpreted. They are written back last.
    pub extras: Vec<Element>,
    /// For a shape that refers to another in the same feature, that one's id in documents.
    pub same_as: Option<String>,
    /// An annotation's texts, each with the number of its point.
    pub labels: Vec<(u32, String)>,
}

impl Object {
    pub fn with_id(id: impl Into<String>) -> Self {
        Self { id: id.into(), ..Self::default() }
    }

    pub fn named(id: impl Into<String>, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..Self::with_id(id) }
    }

    /// Its id in documents: unique in the project, and allowed by XML. Empty if the object has no id.
    pub fn document_id(&self) -> Cow<'_, str> {
        match &self.xml_id {
            Some(id) => id.into(),
            None if self.id.is_empty() => "".into(),
            None => xml_name(&self.id),
        }
    }

    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(known, _)| known == name).map(|(_, value)| value.as_str())
    }

    pub fn take_note(&mut self, key: &str) -> Option<String> {
        let position = self.notes.iter().position(|(known, _)| known == key)?;
        let (_, value) = self.notes.remove(position);
        Some(value)
    }

    /// Whether it has nothing but an id and, at most, a name.
    pub fn is_plain(&self) -> bool {
        let Self {
            id: _,
            name: _,
            xml_id,
            description,
            notes,
            standard,
            attributes,
            extras,
            same_as,
            labels,
        } = self;
        xml_id.is_none()
            && description.is_none()
            && notes.is_empty()
            && standard.is_empty()
            && attributes.is_empty()
            && extras.is_empty()
            && same_as.is_none()
            && labels.is_empty()
    }
}

/// Letters that every edition of XML allows to start a name. Schema validators keep to the fourth, which
/// leaves out full-width brackets and other signs that the fifth lets in.
fn is_name_start(letter: char) -> bool {
    matches!(letter, 'A'..='Z' | 'a'..='z' | '_' | 'À'..='Ö' | 'Ø'..='ö' | 'ø'..='ı' | 'Α'..='Ρ' | 'Σ'..='ώ'
        | 'А'..='я' | 'ぁ'..='ゔ' | 'ァ'..='ヺ' | '\u{4E00}'..='\u{9FA5}' | '가'..='힣')
}

fn is_name_part(letter: char) -> bool {
    is_name_start(letter) || matches!(letter, '0'..='9' | '-' | '.' | '·')
}

/// The text itself if XML allows it as an id or a field's name, and else the nearest that it allows.
pub fn xml_name(text: &str) -> Cow<'_, str> {
    if text.starts_with(is_name_start) && text.chars().all(is_name_part) {
        return text.into();
    }
    let mut name: String =
        text.chars().map(|letter| if is_name_part(letter) { letter } else { '_' }).collect();
    if !name.starts_with(is_name_start) {
        name.insert(0, '_');
    }
    name.into()
}
