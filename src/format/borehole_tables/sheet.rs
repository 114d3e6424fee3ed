//! The rows of a CSV file, which is read anew each time, or of a worksheet.

use std::io::{BufRead, Read};
use std::ops::ControlFlow;

use super::columns::Columns;
use crate::format::import::{self, Import, Lines, Result, clean, malformed, start_of};
use crate::format::input::ReadRequest;
use crate::model::finding::Location;
use crate::model::position::FileIndex;

/// The header may stand under this many rows of titles and notes.
pub const MAX_TITLE_ROWS: usize = 30;
pub const MAX_COLUMNS: usize = 1024;
const SEPARATORS: [u8; 5] = *b",;\t| ";

#[derive(Clone, Default)]
pub struct Row {
    /// From 1, as a spreadsheet shows it.
    pub number: u64,
    pub at: Location,
    pub cells: Vec<String>,
}

impl Row {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

pub enum Source {
    Text { separator: u8 },
    Loaded(Vec<Row>),
}

pub struct Sheet {
    pub file: FileIndex,
    /// None unless it is in a workbook.
    pub name: Option<String>,
    /// What messages call it.
    pub label: String,
    pub source: Source,
}

/// Ends every line with LF, and keeps each byte at its offset: CR LF becomes space, LF.
struct LineFeeds<R>(R);

impl<R: BufRead> Read for LineFeeds<R> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let count = self.0.read(buffer)?;
        let following = self.0.fill_buf()?.first().copied();
        for position in 0..count {
            if buffer[position] == b'\r' {
                let next = buffer[..count].get(position + 1).copied().or(following);
                buffer[position] = if next == Some(b'\n') { b' ' } else { b'\n' };
            }
        }
        Ok(count)
    }
}

fn for_each_record(
    text: impl Read,
    separator: u8,
    file: FileIndex,
    mut visit: impl FnMut(&Row) -> Result<ControlFlow<()>>,
) -> Result<()> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(separator).has_headers(false).flexible(true).terminator(csv::Terminator::Any(b'\n'));
    let mut reader = builder.from_reader(LineFeeds(std::io::BufReader::new(text.chain(&b"\n"[..]))));
    let mut record = csv::StringRecord::new();
    let mut row = Row { at: start_of(file), ..Row::default() };
    while reader.read_record(&mut record).map_err(|error| malformed(row.at, error))? {
        // A record's own position is before any empty lines above it, so this goes back from its end.
        let end = reader.position();
        row.at.offset = end.byte().saturating_sub(2);
        row.number = end.line().saturating_sub(1 + record.as_slice().matches('\n').count() as u64);
        if record.len() > MAX_COLUMNS && record.iter().skip(MAX_COLUMNS).any(|cell| !cell.trim().is_empty()) {
            return Err(malformed(
                row.at,
                format!("The row has over {MAX_COLUMNS} columns. Split the table."),
            ));
        }
        // Columns that are aligned by spaces have any number of those between them.
        let cells = record.iter().filter(|cell| separator != b' ' || !cell.is_empty()).take(MAX_COLUMNS);
        row.cells.clear();
        row.cells.extend(cells.map(|cell| clean(cell.trim_start_matches('\u{FEFF}'))));
        if row.cells.iter().any(|cell| !cell.is_empty()) && visit(&row)?.is_break() {
            break;
        }
    }
    Ok(())
}

/// The separator that gives the header with the most roles. None if it has no header.
fn best_separator(head: &str) -> Option<u8> {
    let mut best = (0, None);
    for separator in SEPARATORS {
        let mut count = 0;
        // Bad quoting only ends the search.
        let _ = for_each_record(head.as_bytes(), separator, FileIndex::new(0), |row| {
            let mut columns = Columns::by_names(row.cells.clone());
            columns.settle(|_| false);
            // Prose has such words as `to` between spaces too.
            let is_likely =
                separator != b' ' || 2 * columns.roles.len() > row.cells.len() && columns.roles.len() > 2;
            if columns.is_table() && is_likely && columns.roles.len() > best.0 {
                best = (columns.roles.len(), Some(separator));
            }
            count += 1;
            Ok(if count < MAX_TITLE_ROWS { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
        });
    }
    best.1
}

pub fn looks_like_table(head: &str) -> bool {
    !head.trim_start().starts_with(['<', '{']) && best_separator(head).is_some()
}

impl Sheet {
    pub fn of_text(file: FileIndex, import: &Import) -> Result<Self> {
        let head = import::head(import.file(file))?;
        let commonest = SEPARATORS[..4]
            .iter()
            .max_by_key(|&&separator| head.bytes().filter(|&byte| byte == separator).count());
        let fallback = commonest.copied().filter(|separator| head.as_bytes().contains(separator));
        let separator = best_separator(&head).or(fallback).unwrap_or(b' ');
        Ok(Self {
            file,
            name: None,
            label: format!("`{}`", import.file(file).path),
            source: Source::Text { separator },
        })
    }

    pub fn has_decimal_comma(&self) -> bool {
        matches!(self.source, Source::Text { separator: b';' })
    }

    /// Visits the rows that are not empty.
    pub fn for_each_row(
        &self,
        request: ReadRequest,
        mut visit: impl FnMut(&Row) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        match &self.source {
            Source::Text { separator } => {
                let lines =
                    Lines::open(&request.package.files[self.file.index()], self.file, request.limits)?;
                for_each_record(lines.into_reader(), *separator, self.file, visit)
            }
            Source::Loaded(rows) => {
                for row in rows {
                    if visit(row)?.is_break() {
                        break;
                    }
                }
                Ok(())
            }
        }
    }
}
