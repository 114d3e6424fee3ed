//! Gathers one field of a coverage into a typed array.

use foldhash::HashMap;

use crate::filter::parse_boolean;
use crate::format::geo3dml::translate::swe;
use crate::format::xml::numbers;
use crate::model::coverage::{Column, ValueKind, Values};
use crate::model::field::Value;

/// GML's reasons for a missing value, and how C libraries print NaN.
const NOTHING: [&str; 9] =
    ["", "missing", "unknown", "inapplicable", "withheld", "template", "null", "1.#QNAN", "-1.#IND"];

#[derive(Default)]
pub struct ColumnBuilder {
    pub column: Column,
    is_typed: bool,
    positions: HashMap<String, u64>,
    /// Where each place's values end, if places have several.
    ends: Vec<usize>,
    /// The length of a matrix's rows.
    pub row: Option<usize>,
    /// Whether an inner array's id has been left out and reported.
    pub ids_dropped: bool,
    /// The first value that is not of the column's kind.
    pub misfit: Option<String>,
    pub has_mixed_units: bool,
    /// Whether arrays nest in a way that `dimensions` cannot tell.
    pub is_misshapen: bool,
    /// How many arrays have been met inside the field's own.
    pub arrays: usize,
}

impl ColumnBuilder {
    pub fn len(&self) -> usize {
        self.column.values.words.len()
    }

    pub fn note_unit(&mut self, unit: Option<&str>) {
        match (&self.column.unit, unit) {
            (None, Some(unit)) if !unit.is_empty() => self.column.unit = Some(unit.into()),
            (Some(first), Some(unit)) => self.has_mixed_units |= first != unit,
            _ => {}
        }
    }

    /// Takes the values that the field declares to mean nothing, once all its values have been read.
    pub fn set_nils<'a>(&mut self, texts: impl Iterator<Item = &'a str>) {
        let word = |text: &str| match self.column.value_kind {
            ValueKind::Quantity => numbers::number(text).map(f64::to_bits),
            ValueKind::Count => numbers::integer(text).map(i64::cast_unsigned),
            ValueKind::Boolean => None,
            ValueKind::Category => self.positions.get(text).copied(),
        };
        self.column.nils = texts.filter_map(word).collect();
    }

    pub fn push(&mut self, kind: ValueKind, text: &str) {
        if !std::mem::replace(&mut self.is_typed, true) {
            self.column.value_kind = kind;
        }
        let word = match self.column.value_kind {
            ValueKind::Quantity => numbers::number(text)
                .map(|number| if number.is_nan() { Values::NULL } else { number.to_bits() }),
            ValueKind::Count => numbers::integer(text).map(i64::cast_unsigned),
            ValueKind::Boolean => parse_boolean(text).map(u64::from),
            ValueKind::Category if text.is_empty() => None,
            ValueKind::Category => Some(self.category(text)),
        };
        if let Some(word) = word
            .or_else(|| NOTHING.iter().any(|word| word.eq_ignore_ascii_case(text)).then_some(Values::NULL))
        {
            return self.column.values.words.push(word);
        }
        self.misfit.get_or_insert_with(|| text.into());
        let is_number = self.column.value_kind == ValueKind::Count && numbers::number(text).is_some();
        self.widen(if is_number { ValueKind::Quantity } else { ValueKind::Category });
        self.push(kind, text);
    }

    fn category(&mut self, text: &str) -> u64 {
        self.positions.get(text).copied().unwrap_or_else(|| {
            let categories = &mut self.column.values.categories;
            self.positions.insert(text.into(), categories.len() as u64);
            categories.push(text.into());
            categories.len() as u64 - 1
        })
    }

    /// Turns the values so far into a kind that also holds the next one.
    fn widen(&mut self, kind: ValueKind) {
        let mut words = std::mem::take(&mut self.column.values.words);
        for word in &mut words {
            *word = match self.column.decode(*word) {
                Value::Null => Values::NULL,
                Value::Integer(number) if kind == ValueKind::Quantity => (number as f64).to_bits(),
                other => self.category(&swe::spell(&other)),
            };
        }
        (self.column.values.words, self.column.value_kind) = (words, kind);
    }

    /// Marks the values from `start` on as those of one place. Any before them that are unmarked are one each.
    pub fn end_place(&mut self, start: usize) {
        self.ends.extend(self.ends.last().map_or(0, |end| *end) + 1..=start);
        self.ends.push(self.len());
    }

    /// None if filling up uneven places would take far more room than their values.
    pub fn finish(mut self) -> Option<Column> {
        let length = self.len();
        self.column.count = length as u64;
        if let Some(&last) = self.ends.last() {
            self.ends.extend(last + 1..=length);
            let starts = || [0].into_iter().chain(self.ends.iter().copied());
            let width = starts().zip(&self.ends).map(|(start, end)| end - start).max().unwrap_or(0);
            let filled = width.checked_mul(self.ends.len()).filter(|&filled| filled <= 16 * length + 1024)?;
            let column = &mut self.column;
            (column.count, column.ragged) = (self.ends.len() as u64, filled != length);
            column.dimensions = match self.row.filter(|&row| row > 0 && width % row == 0) {
                Some(row) => vec![(width / row) as u32, row as u32],
                None => vec![width as u32],
            };
            if column.ragged {
                let words = std::mem::take(&mut column.values.words);
                for (start, &end) in starts().zip(&self.ends) {
                    column.values.words.extend(
                        words[start..end].iter().copied().chain(std::iter::repeat(Values::NULL)).take(width),
                    );
                }
            }
        }
        let mut column = self.column;
        if matches!(column.value_kind, ValueKind::Quantity | ValueKind::Count) {
            let finite = column
                .values
                .words
                .iter()
                .filter_map(|&word| column.number(word))
                .filter(|number| number.is_finite());
            column.range = finite.fold(None, |range, value| {
                Some(range.map_or([value; 2], |[low, high]: [f64; 2]| [low.min(value), high.max(value)]))
            });
        }
        Some(column)
    }
}
