//! The values of one field of a coverage.

use foldhash::HashMap;
use serde::Serialize;

use super::words::Words;
use crate::model::field::{FieldDefinition, Value};
use crate::model::nil;
use crate::model::object::Object;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Column {
    pub definition: FieldDefinition,
    /// The `gml:ValueArray`.
    pub object: Object,
    /// The unit that the values were written with.
    pub unit: Option<String>,
    pub value_kind: ValueKind,
    /// How many places have a value.
    pub count: u64,
    /// The sizes of one place's value: none for a scalar, one for a vector, two for a matrix.
    pub dimensions: Vec<u32>,
    /// Whether places differ in how many values they have. Short ones are padded with nulls.
    pub ragged: bool,
    /// The ids of the arrays inside the `gml:ValueArray`, in document order. An array with no id has an
    /// empty one.
    pub array_ids: Vec<String>,
    pub nils: NilWords,
    /// The least and greatest number.
    pub range: Option<[f64; 2]>,
    /// Empty in a feature whose coverage values have not been loaded. A long column may be paged, and is then
    /// read by [`Column::gather`] or [`Column::for_each_place`].
    pub values: Values,
}

/// The API answers with these names.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub enum ValueKind {
    #[default]
    Quantity,
    Count,
    Boolean,
    Category,
}

/// One 64-bit word for each value, whatever its kind.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Values {
    /// The bits of a double, a signed integer, 0 or 1, or a position in `categories`; or [`Values::NULL`].
    pub words: Words,
    pub categories: Vec<String>,
}

impl Values {
    /// As a double this is a quiet NaN, and as an integer it is too large to occur in real data.
    pub const NULL: u64 = 0x7FF8_0000_0000_0000;
}

/// The words that a field's `nilValues` declare to mean no data. They are served as null, and written back to
/// documents as they came.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct NilWords {
    declared: Vec<u64>,
    /// Those, and the single-precision spellings of quantities.
    matching: Vec<u64>,
}

impl NilWords {
    pub fn new(kind: ValueKind, declared: Vec<u64>) -> Self {
        let mut matching = declared.clone();
        if kind == ValueKind::Quantity {
            let spellings = declared.iter().flat_map(|&word| nil::spellings(f64::from_bits(word)));
            matching.extend(spellings.map(f64::to_bits));
        }
        matching.sort_unstable();
        matching.dedup();
        Self { declared, matching }
    }

    pub fn declared(&self) -> &[u64] {
        &self.declared
    }
}

impl Column {
    /// One quantity for each place, in the unit of `definition`. A number that is not finite becomes null.
    pub fn from_numbers(definition: FieldDefinition, numbers: impl IntoIterator<Item = Option<f64>>) -> Self {
        let mut words = Vec::new();
        let mut low = f64::INFINITY;
        let mut high = f64::NEG_INFINITY;
        for number in numbers {
            match number {
                Some(number) if number.is_finite() => {
                    words.push(number.to_bits());
                    low = low.min(number);
                    high = high.max(number);
                }
                _ => words.push(Values::NULL),
            }
        }
        let range = if low <= high { Some([low, high]) } else { None };
        let values = Values { words: words.into(), categories: Vec::new() };
        Self { range, ..Self::of_scalars(definition, ValueKind::Quantity, values) }
    }

    /// One category for each place. The categories are listed in the order in which they first occur.
    pub fn from_categories<'a>(
        definition: FieldDefinition,
        names: impl IntoIterator<Item = Option<&'a str>>,
    ) -> Self {
        let mut words = Vec::new();
        let mut categories = Vec::new();
        let mut positions: HashMap<&str, u64> = HashMap::default();
        for name in names {
            let word = match name {
                Some(name) => *positions.entry(name).or_insert_with(|| {
                    categories.push(name.into());
                    categories.len() as u64 - 1
                }),
                None => Values::NULL,
            };
            words.push(word);
        }
        Self::of_scalars(definition, ValueKind::Category, Values { words: words.into(), categories })
    }

    fn of_scalars(definition: FieldDefinition, value_kind: ValueKind, values: Values) -> Self {
        Self { definition, value_kind, count: values.words.len() as u64, values, ..Self::default() }
    }

    /// The unit of its definition, or else the one that its values came with.
    pub fn unit(&self) -> Option<&str> {
        self.definition.unit().or(self.written_unit())
    }

    /// The unit that its quantities came with.
    pub fn written_unit(&self) -> Option<&str> {
        if self.value_kind != ValueKind::Quantity {
            return None;
        }
        self.unit.as_deref().filter(|&unit| unit != "unknown")
    }

    /// The unit of each coordinate of a vector, if its definition gives them all.
    pub fn coordinate_units(definition: &FieldDefinition) -> Option<Vec<&str>> {
        let mut units = Vec::new();
        for coordinate in definition.component.as_ref()?.all("coordinate") {
            units.push(coordinate.find("uom")?.attribute("code")?);
        }
        if units.is_empty() { None } else { Some(units) }
    }

    /// How many values each place has.
    pub fn width(&self) -> usize {
        value_count(&self.dimensions)
    }

    fn is_null(&self, word: u64) -> bool {
        word == Values::NULL || self.nils.matching.contains(&word)
    }

    pub fn decode(&self, word: u64) -> Value {
        if self.is_null(word) {
            return Value::Null;
        }
        match self.value_kind {
            ValueKind::Quantity => Value::Number(f64::from_bits(word)),
            ValueKind::Count => Value::Integer(word.cast_signed()),
            ValueKind::Boolean => Value::Boolean(word != 0),
            ValueKind::Category => match self.values.categories.get(word as usize) {
                Some(name) => Value::Text(name.clone()),
                None => Value::Null,
            },
        }
    }

    /// A value as a number. A category gives its position in the list of categories.
    pub fn number(&self, word: u64) -> Option<f64> {
        if self.is_null(word) {
            return None;
        }
        match self.value_kind {
            ValueKind::Quantity => Some(f64::from_bits(word)),
            ValueKind::Count | ValueKind::Boolean | ValueKind::Category => Some(word.cast_signed() as f64),
        }
    }

    /// The words of one place, without the padding of a ragged column.
    ///
    /// # Panics
    /// If the column is paged, as do the other methods that look up a place. Gather the places first.
    pub fn words_at(&self, place: usize) -> Option<&[u64]> {
        let width = self.width();
        let start = place.checked_mul(width)?;
        let words = self.values.words.loaded().get(start..start.checked_add(width)?)?;
        Some(self.without_padding(words))
    }

    pub(super) fn without_padding<'w>(&self, mut words: &'w [u64]) -> &'w [u64] {
        if self.ragged {
            while let [rest @ .., Values::NULL] = words {
                words = rest;
            }
        }
        words
    }

    pub fn value_at(&self, place: usize) -> Value {
        self.words_at(place).map_or(Value::Null, |words| self.value_of(words))
    }

    /// The words of a place as a scalar, a list, or a list of rows.
    pub fn value_of(&self, words: &[u64]) -> Value {
        self.nested_value(words, &self.dimensions)
    }

    fn nested_value(&self, words: &[u64], dimensions: &[u32]) -> Value {
        let Some((_, inner)) = dimensions.split_first() else {
            return words.first().map_or(Value::Null, |&word| self.decode(word));
        };
        let items = words.chunks(value_count(inner).max(1));
        Value::List(items.map(|item| self.nested_value(item, inner)).collect())
    }

    pub fn magnitude_at(&self, place: usize) -> Option<f64> {
        self.magnitude_of(self.words_at(place)?)
    }

    /// One number for the words of a place: its value, or the length of its vector.
    pub fn magnitude_of(&self, words: &[u64]) -> Option<f64> {
        if let [only] = words {
            return self.number(*only);
        }
        let squares = words.iter().map(|&word| self.number(word).map(|number| number * number));
        squares.sum::<Option<f64>>().map(f64::sqrt)
    }
}

/// How many values an array of these dimensions has.
fn value_count(dimensions: &[u32]) -> usize {
    dimensions.iter().map(|&size| size as usize).product()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::field::FieldKind;

    #[test]
    fn a_column_of_numbers_has_a_unit_and_a_range() {
        let definition = FieldDefinition::new("density", FieldKind::Quantity).with_unit("t/m3");
        let column = Column::from_numbers(definition, [Some(2.5), None, Some(f64::INFINITY), Some(1.5)]);
        assert_eq!(column.unit(), Some("t/m3"));
        assert_eq!(column.count, 4);
        assert_eq!(column.range, Some([1.5, 2.5]));
        let values = [0, 1, 2, 3].map(|place| column.value_at(place));
        assert_eq!(values, [Value::Number(2.5), Value::Null, Value::Null, Value::Number(1.5)]);
    }

    #[test]
    fn a_column_of_categories_lists_each_once() {
        let definition = FieldDefinition::new("rock", FieldKind::Category);
        let column = Column::from_categories(definition, [Some("sand"), Some("clay"), None, Some("sand")]);
        assert_eq!(column.values.categories, ["sand", "clay"]);
        assert_eq!(column.values.words.loaded(), [0, 1, Values::NULL, 0]);
    }

    #[test]
    fn the_magnitude_of_a_ragged_vector_ignores_its_padding() {
        let words = vec![3, 4, Values::NULL];
        let column = Column {
            value_kind: ValueKind::Count,
            dimensions: vec![3],
            ragged: true,
            values: Values { words: words.into(), categories: Vec::new() },
            ..Column::default()
        };
        assert_eq!(column.magnitude_at(0), Some(5.0));
        assert_eq!(column.magnitude_at(1), None);
    }
}
