//! The columns that have no role, as typed fields.

use std::collections::BTreeSet;

use super::cell;
use super::names::{ROCK_WORDS, Role, split_header};
use super::sheet::Row;
use super::table::Table;
use crate::format::import::{Class, Import, Result, UniqueNames, quantity};
use crate::model::feature::Field;
use crate::model::field::{FieldDefinition, FieldKind, Value};
use crate::model::finding::{Code, Location, excerpt};

/// A column with more different texts is no list of rocks.
const MAX_CATEGORIES: usize = 200;
/// What laboratories write in place of a number, beside `<0.01` and `>100`.
const MARKS: [&str; 12] = ["NS", "NA", "N/A", "ND", "NR", "BDL", "LNR", "IS", "-", "/", "—", "NULL"];

/// What a column's cells have been.
#[derive(Default)]
struct Tally {
    name: String,
    has_header: bool,
    /// In the class. None for a column with no header and no values, as after a trailing separator.
    position: Option<usize>,
    numbers: u64,
    marks: u64,
    texts: u64,
    /// With a leading zero, such as `007`, or too long for a double.
    has_code: bool,
    first_other: Option<(Location, String)>,
    categories: BTreeSet<String>,
}

impl Tally {
    fn is_numeric(&self) -> bool {
        !self.has_code && self.numbers > 0 && self.numbers > 4 * self.texts
    }
}

/// The fields of one collection, which may come from several tables.
#[derive(Default)]
pub struct Fields {
    tallies: Vec<Tally>,
}

/// For some of a table's columns, the field that each is.
pub type FieldColumns = Vec<(usize, usize)>;

impl Fields {
    /// Takes the columns of a table that have no role, or whose role is `kept` as a field too.
    pub fn include(&mut self, table: &Table, kept: &[Role]) -> FieldColumns {
        let columns = &table.columns;
        let mut names = UniqueNames::default();
        let mut own = Vec::new();
        for (column, header) in columns.headers.iter().enumerate() {
            if columns.roles.iter().any(|(role, &own)| own == column && !kept.contains(role)) {
                continue;
            }
            let name = names.take(&if header.is_empty() {
                format!("column {}", column + 1)
            } else {
                header.clone()
            });
            let field =
                self.tallies.iter().position(|tally| tally.name == name).unwrap_or(self.tallies.len());
            if field == self.tallies.len() {
                self.tallies.push(Tally { name, has_header: !header.is_empty(), ..Tally::default() });
            }
            own.push((column, field));
        }
        own
    }

    pub fn observe(&mut self, table: &Table, columns: &FieldColumns, row: &Row, import: &mut Import) {
        if row.cells.iter().skip(table.columns.headers.len()).any(|cell| !cell.is_empty()) {
            let message = format_args!(
                "{} has more cells than the header, and the last are not read.",
                table.place(row)
            );
            import.findings.add(Code::ContentDropped, row.at, message);
        }
        for &(column, field) in columns {
            let text = row.cell(column);
            let tally = &mut self.tallies[field];
            if text.is_empty() {
                continue;
            }
            if tally.categories.len() <= MAX_CATEGORIES && !tally.categories.contains(text) {
                tally.categories.insert(text.into());
            }
            if cell::number(text, table.sheet.has_decimal_comma()).is_some() {
                tally.numbers += 1;
                let is_digits = text.bytes().all(|byte| byte.is_ascii_digit());
                tally.has_code |= is_digits && (text.len() > 15 || text.len() > 1 && text.starts_with('0'));
                continue;
            }
            let is_mark = text.starts_with(['<', '>', '＜', '＞'])
                || MARKS.contains(&text.to_ascii_uppercase().as_str());
            *if is_mark { &mut tally.marks } else { &mut tally.texts } += 1;
            tally
                .first_other
                .get_or_insert_with(|| (row.at, format!("{} has `{}`", table.place(row), excerpt(text, 40))));
        }
    }

    /// Adds them to a class, after the fields that it has.
    pub fn define(&mut self, class: &mut Class, at: Location, import: &mut Import) -> Result<()> {
        let mut names = UniqueNames::default();
        for field in &class.open.class.fields {
            names.take(&field.name);
        }
        for tally in &mut self.tallies {
            if !tally.has_header && tally.categories.is_empty() {
                continue;
            }
            tally.position = Some(class.open.class.fields.len());
            let unit = split_header(&tally.name).1;
            tally.name = names.take(&tally.name);
            if !tally.is_numeric() {
                class.open.add_field(FieldDefinition::new(&tally.name, FieldKind::Text), at)?;
                continue;
            }
            class.open.add_field(quantity(&tally.name, unit.as_deref()), at)?;
            if let Some((at, first)) = &tally.first_other {
                let name = &tally.name;
                let count = tally.marks + tally.texts;
                let message = format_args!(
                    "`{name}` has numbers, and {count} other value(s), which are kept as text. {first}."
                );
                import.findings.add(Code::FieldType, *at, message);
            }
        }
        Ok(())
    }

    pub fn values(&self, columns: &FieldColumns, row: &Row, has_decimal_comma: bool) -> Vec<Field> {
        let mut values = Vec::new();
        for &(column, field) in columns.iter().filter(|&&(column, _)| !row.cell(column).is_empty()) {
            let Some(position) = self.tallies[field].position else { continue };
            let text = row.cell(column);
            let number =
                if self.tallies[field].is_numeric() { cell::number(text, has_decimal_comma) } else { None };
            values.push(Field::new(position, number.map_or_else(|| Value::Text(text.into()), Value::Number)));
        }
        values
    }

    /// The field that names the rock, or else the first with a few texts; and those texts.
    pub fn rock_field(&self) -> Option<(&str, &BTreeSet<String>)> {
        let is_listed =
            |tally: &&Tally| !tally.is_numeric() && (1..=MAX_CATEGORIES).contains(&tally.categories.len());
        let listed = || self.tallies.iter().filter(is_listed);
        let named =
            listed().find(|tally| ROCK_WORDS.iter().any(|word| tally.name.to_lowercase().contains(word)));
        named.or(listed().next()).map(|tally| (tally.name.as_str(), &tally.categories))
    }
}
