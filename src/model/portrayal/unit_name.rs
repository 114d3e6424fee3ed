//! What a geologist would call a feature. Exporters name features by serial numbers, and put the unit in a
//! field.

use crate::model::feature::{Feature, FeatureClass};
use crate::model::field::{FieldKind, Value};

/// The fields in which a contact names the units on its two sides. Surfaces have the first pair, and lines
/// the second, as in the standard's own example.
pub const SIDE_FIELDS: [[&str; 2]; 2] =
    [["Front_Attribute", "Back_Attribute"], ["Up_Attribute", "Down_Attribute"]];

/// As [`FeatureClass::field_among`] takes them.
const UNIT_FIELDS: [&str; 14] = [
    "stratigraphicalname",
    "stratigraphicname",
    "stratumname",
    "unitname",
    "geologicunit",
    "formation",
    "stratum",
    "地层名称",
    "地层名",
    "地层单位",
    "地质体名称",
    "层名",
    "地层",
    "地层代号",
];
/// A field with one of these in its name has the kind of rock.
const ROCK_WORDS: [&str; 5] = ["lith", "rock", "岩性", "岩土", "岩石"];
const MIN_SERIAL_STEM: usize = 3;
const UUID_LENGTH: usize = 36;

#[derive(Clone)]
pub struct UnitName {
    pub label: String,
    /// The value of its field for the kind of rock.
    pub rock: Option<String>,
    /// Whether the label names a unit or a structure, and is not just a number or the sides of a contact.
    pub is_telling: bool,
}

/// The positions of the fields of a class that say what its features are.
pub struct UnitFields {
    unit: Option<usize>,
    rock: Option<usize>,
    sides: Option<[usize; 2]>,
}

impl UnitFields {
    pub fn of(class: &FeatureClass) -> Self {
        let rock = class.fields.iter().position(|field| {
            let name = field.name.to_lowercase();
            matches!(field.kind, FieldKind::Text | FieldKind::Category)
                && ROCK_WORDS.iter().any(|word| name.contains(word))
        });
        let position =
            |name: &str| class.fields.iter().position(|field| field.name.eq_ignore_ascii_case(name));
        let sides =
            SIDE_FIELDS.iter().find_map(|[first, second]| Some([position(first)?, position(second)?]));
        Self { unit: class.field_among(&UNIT_FIELDS), rock, sides }
    }

    /// `rule_label` is what a layer's rules call the feature.
    pub fn name(&self, class: &FeatureClass, feature: &Feature, rule_label: Option<String>) -> UnitName {
        let text_at = |position: usize| match feature.value(position)? {
            Value::Text(text) if !text.trim().is_empty() => Some(text.trim().to_owned()),
            _ => None,
        };
        let is_telling = |text: &String| !text.trim().is_empty() && !is_serial(text, class);
        let object = &feature.object;
        let own_name = object.name.clone().filter(is_telling);
        let rock = self.rock.and_then(text_at);
        if own_name.is_none()
            && let Some([Some(first), Some(second)]) = self.sides.map(|sides| sides.map(text_at))
        {
            return UnitName { label: format!("{first} / {second}"), rock, is_telling: false };
        }
        let unit = self.unit.and_then(text_at);
        let found = unit.or(rule_label.filter(is_telling)).or(own_name).or(rock.clone());
        let label = found.unwrap_or_else(|| object.id.clone());
        UnitName { is_telling: is_telling(&label), label, rock }
    }
}

/// Whether a name is only its class's with a number, such as `Model-1-Marks-12` or `assays.ZK1.3`, or a UUID.
fn is_serial(name: &str, class: &FeatureClass) -> bool {
    if name.len() == UUID_LENGTH && name.chars().all(|letter| letter == '-' || letter.is_ascii_hexdigit()) {
        return true;
    }
    let unnumbered = name.trim_end_matches(|letter: char| letter.is_ascii_digit());
    let row_of_hole = unnumbered.strip_prefix(class.object.id.as_str());
    if row_of_hole.is_some_and(|hole| hole.starts_with('.') && hole.ends_with('.')) {
        return true;
    }
    let stem = unnumbered.trim_end_matches(['-', '_', '.', ' ', '#']).to_lowercase();
    let stem = stem.trim_end_matches('s');
    let mut class_names = std::iter::once(&class.object.id).chain(&class.object.name);
    unnumbered.len() < name.len()
        && stem.len() >= MIN_SERIAL_STEM
        && class_names.any(|own| own.to_lowercase().trim_end_matches('s').ends_with(stem))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::feature::Field;
    use crate::model::field::FieldDefinition;
    use crate::model::object::Object;

    fn name_of(name: &str, fields: &[(&str, &str)]) -> (String, bool) {
        let definitions =
            fields.iter().map(|(field, _)| FieldDefinition::new(*field, FieldKind::Text)).collect();
        let class = FeatureClass {
            object: Object::named("M1-Marks", "Marks"),
            fields: definitions,
            ..Default::default()
        };
        let values =
            fields.iter().enumerate().map(|(at, (_, text))| Field::new(at, Value::Text((*text).into())));
        let feature =
            Feature { object: Object::named(name, name), fields: values.collect(), ..Feature::default() };
        let unit = UnitFields::of(&class).name(&class, &feature, None);
        (unit.label, unit.is_telling)
    }

    #[test]
    fn a_serial_number_gives_way_to_the_unit_the_rock_or_the_sides() {
        assert_eq!(name_of("M1-Marks-7", &[("Stratigraphical_Name", "Q4")]), ("Q4".into(), true));
        assert_eq!(name_of("Mark-7", &[("主要岩性", "砂岩")]), ("砂岩".into(), true));
        let sides = [("Front_Attribute", "A"), ("Back_Attribute", "B")];
        assert_eq!(name_of("M1-Marks-7", &sides), ("A / B".into(), false));
        assert_eq!(name_of("M1-Marks-7", &[]), ("M1-Marks-7".into(), false));
        assert_eq!(name_of("M1-Marks.ZK1.3", &[]), ("M1-Marks.ZK1.3".into(), false));
        assert_eq!(name_of("F7", &sides), ("F7".into(), true));
    }
}
