//! Gathers the values of one field of a coverage into a typed array.

use std::io;
use std::rc::Rc;

use foldhash::HashMap;

use super::places::PlaceWidths;
use super::spill::{SpillArea, WordList};
use crate::filter::parse_boolean;
use crate::format::geo3dml::translate::swe;
use crate::format::xml::numbers;
use crate::model::coverage::{Column, NilWords, ValueKind, Values};
use crate::model::field::Value;

/// GML's reasons for a missing value, and how C libraries print NaN.
const NULL_SPELLINGS: [&str; 9] =
    ["", "missing", "unknown", "inapplicable", "withheld", "template", "null", "1.#QNAN", "-1.#IND"];

/// Padding may make a column this many times as long as its values, and [`PADDING_ALLOWANCE`] longer.
const MAX_PADDING_FACTOR: usize = 16;
const PADDING_ALLOWANCE: usize = 1024;

#[derive(Debug, thiserror::Error)]
pub enum ColumnError {
    #[error("padding its places would take far more room than their values")]
    TooUneven,
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// A column while it is read. Each value is held as a 64-bit word: see [`Values`].
pub struct ColumnBuilder {
    /// It gets its words at the end.
    pub column: Column,
    words: WordList,
    /// Whether a first value has set the column's kind.
    has_kind: bool,
    /// The position of each text in the column's categories.
    category_positions: HashMap<String, u64>,
    /// Empty while every place has one value.
    places: PlaceWidths,
    /// The length of a matrix's rows.
    pub row_length: Option<usize>,
    /// How many arrays there have been inside the field's own.
    pub inner_arrays: usize,
    /// Whether the id of an inner array has been left out, and that reported.
    pub has_dropped_ids: bool,
    /// The first value that was not of the column's kind.
    pub first_mistyped: Option<String>,
    pub has_mixed_units: bool,
    /// Whether arrays nest in a way that [`Column::dimensions`] cannot describe.
    pub has_irregular_rows: bool,
}

impl ColumnBuilder {
    pub fn new(area: &Rc<SpillArea>) -> Self {
        Self {
            column: Column::default(),
            words: WordList::new(area),
            has_kind: false,
            category_positions: HashMap::default(),
            places: PlaceWidths::new(area),
            row_length: None,
            inner_arrays: 0,
            has_dropped_ids: false,
            first_mistyped: None,
            has_mixed_units: false,
            has_irregular_rows: false,
        }
    }

    /// How many values there are so far, over all places.
    pub fn len(&self) -> usize {
        self.words.len()
    }

    /// The first unit that is written is the column's.
    pub fn note_unit(&mut self, unit: Option<&str>) {
        let Some(unit) = unit else {
            return;
        };
        match &self.column.unit {
            Some(first) => self.has_mixed_units |= first != unit,
            None if unit.is_empty() => {}
            None => self.column.unit = Some(unit.into()),
        }
    }

    pub fn push_null(&mut self) {
        self.words.push(Values::NULL);
    }

    /// Appends a value that was written as being of `kind`. The first value sets the column's kind, and one
    /// that does not fit widens it.
    pub fn push(&mut self, kind: ValueKind, text: &str) {
        if !self.has_kind {
            self.has_kind = true;
            self.column.value_kind = kind;
        }
        loop {
            if let Some(word) = self.encode(text) {
                self.words.push(word);
                return;
            }
            if NULL_SPELLINGS.iter().any(|spelling| spelling.eq_ignore_ascii_case(text)) {
                self.push_null();
                return;
            }
            self.widen_for(text);
        }
    }

    /// Marks the values from `start` on as one place. Unmarked values before them are one place each.
    pub fn end_place(&mut self, start: usize) {
        self.mark_single_places(start);
        self.places.add(self.len() - start, 1);
    }

    /// Marks the values from `start` on as one row of a matrix.
    pub fn end_row(&mut self, start: usize) {
        let length = self.len() - start;
        if self.row_length.is_some_and(|previous| previous != length) {
            self.has_irregular_rows = true;
        }
        self.row_length = Some(length);
    }

    /// Takes the values that the field declares to mean nothing. All values must have been pushed.
    pub fn set_nil_values<'a>(&mut self, texts: impl Iterator<Item = &'a str>) {
        let encode = |text: &str| match self.column.value_kind {
            ValueKind::Quantity => numbers::number(text).map(f64::to_bits),
            ValueKind::Count => whole_number(text).map(i64::cast_unsigned),
            ValueKind::Boolean => None,
            ValueKind::Category => self.category_positions.get(text).copied(),
        };
        self.column.nils = NilWords::new(self.column.value_kind, texts.filter_map(encode).collect());
    }

    pub fn finish(mut self) -> Result<Column, ColumnError> {
        if self.places.count == 0 {
            self.column.count = self.len() as u64;
        } else {
            self.lay_out_places()?;
        }
        let mut column = self.column;
        column.values.words = self.words.take().finish()?;
        if matches!(column.value_kind, ValueKind::Quantity | ValueKind::Count) {
            column.range = finite_range(&column)?;
        }
        if column.ragged {
            self.places.pad(&column.values.words, &mut self.words)?;
            column.values.words = self.words.finish()?;
        }
        Ok(column)
    }

    /// The word for a value, if it is of the column's kind.
    #[inline]
    fn encode(&mut self, text: &str) -> Option<u64> {
        match self.column.value_kind {
            ValueKind::Quantity => {
                let number = numbers::number(text)?;
                Some(if number.is_nan() { Values::NULL } else { number.to_bits() })
            }
            ValueKind::Count => numbers::integer(text).map(i64::cast_unsigned),
            ValueKind::Boolean => parse_boolean(text).map(u64::from),
            ValueKind::Category if text.is_empty() => Some(Values::NULL),
            ValueKind::Category => Some(self.intern_category(text)),
        }
    }

    fn intern_category(&mut self, text: &str) -> u64 {
        if let Some(&position) = self.category_positions.get(text) {
            return position;
        }
        let categories = &mut self.column.values.categories;
        let position = categories.len() as u64;
        categories.push(text.into());
        self.category_positions.insert(text.into(), position);
        position
    }

    /// Converts the values so far to a kind that also holds `text`: quantities, or else categories.
    fn widen_for(&mut self, text: &str) {
        if self.first_mistyped.is_none() {
            self.first_mistyped = Some(text.into());
        }
        let stays_numeric = self.column.value_kind == ValueKind::Count && numbers::number(text).is_some();
        let kind = if stays_numeric { ValueKind::Quantity } else { ValueKind::Category };
        let count = self.len();
        if let Err(error) = self.convert_words(kind) {
            self.words.fail(error);
            // Places are marked by how many values there are.
            while self.len() < count {
                self.push_null();
            }
        }
        self.column.value_kind = kind;
    }

    fn convert_words(&mut self, kind: ValueKind) -> io::Result<()> {
        for word in self.words.take().finish()?.iter() {
            let converted = match self.column.decode(word?) {
                Value::Null => Values::NULL,
                Value::Integer(count) if kind == ValueKind::Quantity => (count as f64).to_bits(),
                other => self.intern_category(&swe::spell(&other)),
            };
            self.words.push(converted);
        }
        Ok(())
    }

    /// Makes a place of each value that is in none yet, up to `end`.
    fn mark_single_places(&mut self, end: usize) {
        self.places.add(1, end - self.places.value_count);
    }

    /// Gives the column the dimensions of its widest place.
    fn lay_out_places(&mut self) -> Result<(), ColumnError> {
        let value_count = self.len();
        self.mark_single_places(value_count);
        let width = self.places.widest;
        let padded_count = width.saturating_mul(self.places.count);
        if padded_count > MAX_PADDING_FACTOR * value_count + PADDING_ALLOWANCE {
            return Err(ColumnError::TooUneven);
        }
        self.column.count = self.places.count as u64;
        self.column.dimensions = match self.row_length {
            Some(row) if row > 0 && width.is_multiple_of(row) => vec![(width / row) as u32, row as u32],
            _ => vec![width as u32],
        };
        self.column.ragged = padded_count != value_count;
        Ok(())
    }
}

/// An integer, also if it is written as `-9999.0`.
fn whole_number(text: &str) -> Option<i64> {
    if let Some(integer) = numbers::integer(text) {
        return Some(integer);
    }
    let number = numbers::finite(text)?;
    let integer = number as i64;
    if integer as f64 == number { Some(integer) } else { None }
}

/// The least and the greatest finite number.
fn finite_range(column: &Column) -> io::Result<Option<[f64; 2]>> {
    let mut range: Option<[f64; 2]> = None;
    for word in column.values.words.iter() {
        if let Some(number) = column.number(word?)
            && number.is_finite()
        {
            let [least, greatest] = range.unwrap_or([number; 2]);
            range = Some([least.min(number), greatest.max(number)]);
        }
    }
    Ok(range)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn builder_of(kind: ValueKind, texts: &[&str]) -> ColumnBuilder {
        let mut builder = ColumnBuilder::new(&SpillArea::new(&std::env::temp_dir(), 1));
        for text in texts {
            builder.push(kind, text);
        }
        builder
    }

    #[test]
    fn counts_widen_to_quantities() {
        let builder = builder_of(ValueKind::Count, &["3", "missing", "-0.5"]);
        assert_eq!(builder.first_mistyped.as_deref(), Some("-0.5"));
        let column = builder.finish().expect("scalars need no padding");
        assert_eq!(column.values.words.loaded(), [3f64.to_bits(), Values::NULL, (-0.5f64).to_bits()]);
        assert_eq!(column.range, Some([-0.5, 3.0]));
    }

    #[test]
    fn a_word_among_counts_makes_categories_of_all() {
        let builder = builder_of(ValueKind::Count, &["3", "clay", "3"]);
        let column = builder.finish().expect("scalars need no padding");
        assert_eq!(column.values.categories, ["3", "clay"]);
        assert_eq!(column.values.words.loaded(), [0, 1, 0]);
    }

    #[test]
    fn short_places_are_padded_with_nulls() {
        let mut builder = builder_of(ValueKind::Count, &["1", "2", "3"]);
        builder.end_place(1);
        builder.push(ValueKind::Count, "4");
        let column = builder.finish().expect("the padding is small");
        assert_eq!(column.count, 3);
        assert_eq!(column.dimensions, [2]);
        assert_eq!(column.values.words.loaded(), [1, Values::NULL, 2, 3, 4, Values::NULL]);
    }
}
