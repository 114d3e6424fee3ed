//! A sheet whose header has been found and understood.

use std::cell::OnceCell;
use std::ops::ControlFlow;

use super::cell;
use super::columns::Columns;
use super::mapping::{self, ColumnName, DipSign, TableRules};
use super::names::{Role, split_header};
use super::sheet::{MAX_TITLE_ROWS, Row, Sheet};
use crate::format::import::{Import, ImportError, LengthUnit, Result, fault};
use crate::format::input::{FileUse, ReadRequest};
use crate::model::finding::{Code, Location, excerpt};

/// How many rows are looked at to tell whether a column with a vague name has the holes' ids.
const SAMPLED_ROWS: usize = 200;

/// What begins a row that sums others up.
const TOTAL_WORDS: [&str; 11] =
    ["TOTAL", "TOTALS", "SUBTOTAL", "GRANDTOTAL", "SUM", "AVERAGE", "合计", "总计", "小计", "共计", "平均"];

pub struct Table {
    pub sheet: Sheet,
    pub columns: Columns,
    pub header_at: Location,
    /// The number of the last row that is not data.
    last_header_row: u64,
    /// As the mapping file gives it.
    pub dip: Option<DipSign>,
    /// The hole that all its rows are about, if the sheet or the file is named after one.
    pub only_hole: Option<String>,
    /// What the report says beside the columns.
    pub notes: Vec<String>,
    first_total: OnceCell<Row>,
}

pub fn ambiguous(at: Location, problem: &str, rule: &str) -> ImportError {
    fault(Code::ImportAmbiguous, at, format!("{problem} Say which in {}, as {rule}.", mapping::FILE_NAME))
}

/// The roles of a row's cells, if it is taken as the header. `Err` has a name that the rules give and it
/// lacks.
fn columns_of(headers: Vec<String>, rules: &TableRules) -> std::result::Result<Columns, String> {
    let mut columns = Columns::by_names(headers);
    for (&role, name) in &rules.columns {
        let column = match name {
            None => None,
            Some(ColumnName::Number(number)) => Some(
                number
                    .checked_sub(1)
                    .filter(|&column| column < columns.headers.len())
                    .ok_or(number.to_string())?,
            ),
            Some(ColumnName::Header(name)) => {
                let is_named = |header: &String| header.to_lowercase() == name.trim().to_lowercase();
                Some(columns.headers.iter().position(is_named).ok_or(name)?)
            }
        };
        columns.set(role, column);
    }
    columns.settle(|role| rules.columns.contains_key(&role));
    Ok(columns)
}

impl Table {
    /// None if it is no table of boreholes.
    pub fn recognize(sheet: Sheet, rules: Option<&TableRules>, import: &mut Import) -> Result<Option<Self>> {
        let no_rules = TableRules::default();
        let rules = rules.unwrap_or(&no_rules);
        if rules.ignore {
            return Ok(None);
        }
        let mut top: Vec<Row> = Vec::new();
        sheet.for_each_row(import.request, |row| {
            top.push(row.clone());
            Ok(if top.len() <= MAX_TITLE_ROWS { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
        })?;
        if rules.header_row == Some(0)
            && let Some(first) = top.first()
        {
            let cells = (1..=first.cells.len()).map(|number| format!("column {number}")).collect();
            top.insert(0, Row { number: 0, at: first.at, cells });
        }

        let mut best: Option<(&Row, Columns)> = None;
        let mut missing = None;
        for row in top.iter().filter(|row| rules.header_row.is_none_or(|number| number == row.number)) {
            match columns_of(row.cells.clone(), rules) {
                Ok(columns) if columns.is_table() => {
                    if best.as_ref().is_none_or(|(_, other)| columns.roles.len() > other.roles.len()) {
                        best = Some((row, columns));
                    }
                }
                Ok(_) => {}
                Err(name) => missing = missing.or(Some((name, row.at))),
            }
        }
        let Some((header, columns)) = best else {
            let Some((name, at)) = missing else { return Ok(None) };
            let message =
                format!("{} has no column `{name}`, which {} names.", sheet.label, mapping::FILE_NAME);
            return Err(fault(Code::ImportAmbiguous, at, message));
        };
        let table = Self {
            sheet,
            columns,
            header_at: header.at,
            last_header_row: header.number,
            dip: rules.dip,
            only_hole: None,
            notes: Vec::new(),
            first_total: OnceCell::new(),
        };
        table.checked(top.iter().find(|row| row.number > header.number), import).map(Some)
    }

    fn checked(mut self, first_row: Option<&Row>, import: &mut Import) -> Result<Self> {
        if self.sheet.name.is_some() {
            import.mark(self.sheet.file, FileUse::Opaque);
        } else {
            import.open_text(self.sheet.file)?;
        }
        if let Some((&role, &rival)) = self.columns.rivals.first_key_value() {
            let first = self.columns.header(role);
            let second = &self.columns.headers[rival];
            let problem = format!(
                "{}: both `{first}` and `{second}` may be the column `{}`.",
                self.sheet.label,
                role.key()
            );
            return Err(ambiguous(
                self.header_at,
                &problem,
                &format!(r#""columns": {{"{}": "{first}"}}"#, role.key()),
            ));
        }
        let numeric =
            || self.columns.roles.iter().filter(|&(&role, _)| role != Role::Hole).map(|(_, &column)| column);
        if let Some(row) = first_row
            && numeric().all(|column| !row.cell(column).contains(|letter: char| letter.is_ascii_digit()))
            && numeric().any(|column| !row.cell(column).is_empty())
        {
            self.last_header_row = row.number;
            self.notes.push(format!("Row {} has no numbers, and is taken as a second header.", row.number));
            for column in
                numeric().filter(|&column| LengthUnit::parse(row.cell(column)).is_some()).collect::<Vec<_>>()
            {
                self.columns.headers[column] += &format!(" ({})", row.cell(column).trim_matches(['(', ')']));
            }
        }
        Ok(self)
    }

    pub fn has_collars(&self) -> bool {
        self.columns.has_collars()
    }

    /// The unit that a column's header gives.
    pub fn unit(&self, role: Role) -> Option<LengthUnit> {
        LengthUnit::parse(&split_header(self.columns.header(role)).1?)
    }

    /// Settles which hole each row is about. `is_hole` tells whether an id has a collar.
    pub fn find_holes(&mut self, is_hole: impl Fn(&str) -> bool, import: &mut Import) -> Result<()> {
        if self.has_collars() || (self.columns.has(Role::Hole) && !self.columns.weak.contains(&Role::Hole)) {
            return Ok(());
        }
        let mut has_ids = false;
        let mut count = 0;
        self.sheet.for_each_row(import.request, |row| {
            has_ids |= row.number > self.last_header_row && is_hole(self.text(row, Role::Hole));
            count += 1;
            Ok(if count < SAMPLED_ROWS { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
        })?;
        let named_after = self
            .sheet
            .name
            .clone()
            .into_iter()
            .chain(import.stem(self.sheet.file))
            .find(|name| is_hole(name));
        if let Some(hole) = named_after {
            self.columns.set(Role::Hole, None);
            self.notes.push(format!("Its rows are those of the hole `{hole}`, which it is named after."));
            self.only_hole = Some(hole);
        } else if !has_ids {
            let problem = format!(
                "{}: no column has the ids of the collars, and it is not named after one.",
                self.sheet.label
            );
            return Err(ambiguous(self.header_at, &problem, r#""columns": {"hole": "NAME"}"#));
        }
        Ok(())
    }

    pub fn report_reading(&self, import: &mut Import) {
        let reading = |(role, &column): (&Role, &usize)| {
            format!("`{}` as {}", self.columns.headers[column], role.key())
        };
        let columns: Vec<String> = self.columns.roles.iter().map(reading).collect();
        let message =
            format!("{} was read with {}. {}", self.sheet.label, columns.join(", "), self.notes.join(" "));
        import.findings.add(Code::ImportReading, self.header_at, message.trim_end());
    }

    /// Call it once the rows have been visited.
    pub fn report_totals(&self, import: &mut Import) {
        if let Some(row) = self.first_total.get() {
            let message = format_args!("{} sums other rows up. Such rows are not read.", self.place(row));
            import.findings.add(Code::ImportReading, row.at, message);
        }
    }

    fn is_total(&self, row: &Row) -> bool {
        let mut cells =
            std::iter::once(self.text(row, Role::Hole)).chain(row.cells.iter().map(String::as_str));
        let label = cell::hole_key(cells.find(|text| !text.is_empty()).unwrap_or_default());
        TOTAL_WORDS.contains(&label.trim_end_matches(':'))
    }

    /// Visits each row of data with its hole's id. A row with none has that of the row above, as under merged
    /// cells. Totals are passed over, and so are headers that are repeated, as on each page of a print.
    pub fn for_each_row(
        &self,
        request: ReadRequest,
        mut visit: impl FnMut(&str, &Row) -> Result<()>,
    ) -> Result<()> {
        let mut hole = self.only_hole.clone().unwrap_or_default();
        self.sheet.for_each_row(request, |row| {
            let is_header =
                self.columns.roles.values().all(|&column| row.cell(column) == self.columns.headers[column]);
            if row.number <= self.last_header_row || is_header {
                return Ok(ControlFlow::Continue(()));
            }
            if self.is_total(row) {
                self.first_total.get_or_init(|| row.clone());
                return Ok(ControlFlow::Continue(()));
            }
            let id = self.text(row, Role::Hole);
            if !id.is_empty() {
                id.clone_into(&mut hole);
            }
            visit(&hole, row)?;
            Ok(ControlFlow::Continue(()))
        })
    }

    pub fn text<'r>(&self, row: &'r Row, role: Role) -> &'r str {
        self.columns.roles.get(&role).map_or("", |&column| row.cell(column))
    }

    /// None if the cell is empty, or the table has no such column.
    pub fn number(&self, row: &Row, role: Role) -> Result<Option<f64>> {
        let text = self.text(row, role);
        if ["", "-", "--", "/", "—", "NA", "N/A", "NULL", "NAN"].contains(&text.to_ascii_uppercase().as_str())
        {
            return Ok(None);
        }
        let number = cell::number(text, self.sheet.has_decimal_comma());
        number.map(Some).ok_or_else(|| {
            let place = self.place(row);
            let column = self.columns.header(role);
            fault(
                Code::GeometryNumber,
                row.at,
                format!("{place}: `{column}` is `{}`, which is no number. Correct it.", excerpt(text, 60)),
            )
        })
    }

    /// A number times its column's [`Self::factor`].
    pub fn length(&self, row: &Row, role: Role, factor: f64) -> Result<Option<f64>> {
        Ok(self.number(row, role)?.map(|length| length * factor))
    }

    /// What turns the lengths in a column into `unit`.
    pub fn factor(&self, role: Role, unit: Option<LengthUnit>) -> f64 {
        self.unit(role).zip(unit).map_or(1.0, |(own, unit)| own.factor_to(unit))
    }

    /// How a message begins.
    pub fn place(&self, row: &Row) -> String {
        format!("{}, row {}", self.sheet.label, row.number)
    }
}
