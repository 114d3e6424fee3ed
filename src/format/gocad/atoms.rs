//! The vertices of an object, and the properties of its vertices and cells.

use std::str::SplitAsciiWhitespace;

use foldhash::HashMap;

use super::header::Statement;
use super::words::quoted_words;
use crate::format::import::{Import, Property, Result, fault, is_no_data, malformed, not_a_number, number};
use crate::format::xml::numbers;
use crate::geometry::Xyz;
use crate::model::finding::{Code, Location};

/// Of all the properties on one item together. An item that lacks values is padded, so this bounds the
/// memory.
const MAX_VALUES_PER_ITEM: usize = 1024;
/// Past both of these, so many values are missing that a small file could fill the memory.
const MAX_FREE_PADDING: usize = 1 << 20;
const MAX_PADDING_PER_ITEM: usize = 64;

/// The properties of one kind of item, filled an item at a time.
#[derive(Default)]
pub struct PropertyTable {
    pub properties: Vec<Property>,
    no_data: Vec<Option<f64>>,
    item_count: usize,
    padding: usize,
    first_short_line: Option<Location>,
}

impl PropertyTable {
    /// Takes a declaration. `keyword` is without the prefix that names the kind of item.
    pub fn declare(&mut self, keyword: &str, statement: &Statement) -> Result<bool> {
        if !["PROPERTIES", "FIELDS", "ESIZES", "NO_DATA_VALUES", "UNITS"].contains(&keyword) {
            return Ok(false);
        }
        if self.item_count > 0 {
            return Err(malformed(
                statement.at,
                "Properties are declared after their values. Move this line up.",
            ));
        }
        let words = quoted_words(statement.rest);
        match keyword {
            "PROPERTIES" | "FIELDS" => {
                self.properties = words.iter().map(|name| Property::scalar(name, Vec::new())).collect()
            }
            "NO_DATA_VALUES" => self.no_data = words.iter().map(|word| numbers::finite(word)).collect(),
            "UNITS" => {
                for (property, unit) in self.properties.iter_mut().zip(words) {
                    property.unit = Some(unit);
                }
            }
            _ => {
                for (property, word) in self.properties.iter_mut().zip(&words) {
                    let width = numbers::index(word).filter(|&width| width > 0);
                    property.width = width.ok_or_else(|| not_a_number(word, statement.at))? as usize;
                }
            }
        }
        if self.properties.iter().map(|property| property.width).sum::<usize>() > MAX_VALUES_PER_ITEM {
            let message =
                format!("An item may have at most {MAX_VALUES_PER_ITEM} values. Export fewer properties.");
            return Err(malformed(statement.at, message));
        }
        Ok(true)
    }

    /// Adds an item with the values on its line. Any words after them are flags, such as `CNXYZ`.
    pub fn push(&mut self, words: &mut SplitAsciiWhitespace, at: Location) -> Result<()> {
        if words.clone().next().is_none_or(|word| numbers::number(word).is_none()) {
            return self.push_copy(None, at);
        }
        for (position, property) in self.properties.iter_mut().enumerate() {
            let no_data = self.no_data.get(position).copied().flatten();
            for _ in 0..property.width {
                let Some(word) = words.next() else {
                    self.first_short_line.get_or_insert(at);
                    self.padding += 1;
                    property.values.push(f64::NAN);
                    continue;
                };
                let value = numbers::number(word).ok_or_else(|| not_a_number(word, at))?;
                property.values.push(if no_data.is_some_and(|nil| is_no_data(value, nil)) {
                    f64::NAN
                } else {
                    value
                });
            }
        }
        self.count_item(at)
    }

    pub fn report(&self, import: &mut Import) {
        if let Some(at) = self.first_short_line {
            let message =
                "Lines, of which this is the first, have too few values. The last properties get none.";
            import.findings.add(Code::CoverageLength, at, message);
        }
    }

    /// Adds an item with the values of an earlier one, or with none.
    fn push_copy(&mut self, original: Option<usize>, at: Location) -> Result<()> {
        for property in &mut self.properties {
            let width = property.width;
            match original {
                Some(item) => property.values.extend_from_within(item * width..(item + 1) * width),
                None => property.values.extend(std::iter::repeat_n(f64::NAN, width)),
            }
            self.padding += width;
        }
        self.count_item(at)
    }

    fn count_item(&mut self, at: Location) -> Result<()> {
        self.item_count += 1;
        if self.padding > MAX_FREE_PADDING && self.padding > MAX_PADDING_PER_ITEM * self.item_count {
            return Err(malformed(at, "Nearly all of the declared properties have no values. Remove them."));
        }
        Ok(())
    }
}

#[derive(Default)]
pub struct Atoms {
    pub points: Vec<Xyz>,
    pub table: PropertyTable,
    /// Ids nearly always count up by one. These are the first of such a run, and its length.
    first_id: i64,
    run_length: u32,
    /// The vertices after the run. A repeated id means the latest vertex that has it.
    others: HashMap<i64, u32>,
}

impl Atoms {
    pub fn take(&mut self, statement: &Statement) -> Result<bool> {
        let at = statement.at;
        let mut words = statement.rest.split_ascii_whitespace();
        match statement.keyword {
            "VRTX" | "PVRTX" => {
                let id = id_of(words.next(), at)?;
                let point = [number(words.next(), at)?, number(words.next(), at)?, number(words.next(), at)?];
                self.table.push(&mut words, at)?;
                self.push(id, point);
            }
            "ATOM" | "PATOM" | "SHAREDVRTX" | "SHAREDPVRTX" => {
                let id = id_of(words.next(), at)?;
                let original = self.find(words.next(), at)? as usize;
                if words.clone().next().and_then(numbers::number).is_some() {
                    self.table.push(&mut words, at)?;
                } else {
                    self.table.push_copy(Some(original), at)?;
                }
                self.push(id, self.points[original]);
            }
            keyword => return self.table.declare(keyword, statement),
        }
        Ok(true)
    }

    fn push(&mut self, id: i64, point: Xyz) {
        if self.points.is_empty() {
            self.first_id = id;
        }
        if self.others.is_empty() && id.checked_sub(self.first_id) == Some(self.run_length.into()) {
            self.run_length += 1;
        } else {
            self.others.insert(id, self.points.len() as u32);
        }
        self.points.push(point);
    }

    /// The position of the vertex whose id a word is.
    pub fn find(&self, word: Option<&str>, at: Location) -> Result<u32> {
        let id = id_of(word, at)?;
        if !self.others.is_empty()
            && let Some(&position) = self.others.get(&id)
        {
            return Ok(position);
        }
        match id.checked_sub(self.first_id).map(u32::try_from) {
            Some(Ok(position)) if position < self.run_length => Ok(position),
            _ => {
                let message =
                    format!("Vertex {id} is not defined before this line. Correct the line, or add it.");
                Err(fault(Code::GeometryIndex, at, message))
            }
        }
    }
}

fn id_of(word: Option<&str>, at: Location) -> Result<i64> {
    let word = word.ok_or_else(|| malformed(at, "The line lacks a vertex's id. Add it."))?;
    word.parse().ok().or_else(|| numbers::integer(word)).ok_or_else(|| not_a_number(word, at))
}
