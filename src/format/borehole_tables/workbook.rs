//! The sheets of XLSX and XLS workbooks, as text.

use std::io::{self, BufReader, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{Data, Reader, Xls, Xlsx};

use super::sheet::{MAX_COLUMNS, Row, Sheet, Source};
use crate::format::import::{Import, ImportError, Result, clean, malformed, start_of};
use crate::model::finding::{Code, Location};
use crate::model::position::FileIndex;
use crate::package::{PackageFile, is_xlsx};

/// That of any old Office document.
const COMPOUND_FILE_SIGNATURE: &[u8] = b"\xD0\xCF\x11\xE0";
const BYTES_PER_CELL: u64 = size_of::<String>() as u64;

fn is_compound_file(file: &PackageFile) -> io::Result<bool> {
    let mut start = Vec::new();
    file.open()?.take(4).read_to_end(&mut start)?;
    Ok(start == COMPOUND_FILE_SIGNATURE)
}

pub fn is_workbook(file: &PackageFile) -> io::Result<bool> {
    Ok(is_compound_file(file)? || is_xlsx(&file.open()?))
}

/// Those that are not empty. A file that does not open has none, and stays an attachment.
pub fn sheets(file: FileIndex, import: &mut Import) -> Result<Vec<Sheet>> {
    let at = start_of(file);
    let is_old = is_compound_file(import.file(file))?;
    // The decoder is third-party code that reads untrusted bytes, so a panic means a damaged file.
    let outcome =
        catch_unwind(AssertUnwindSafe(|| if is_old { read_xls(at, import) } else { read_xlsx(at, import) }));
    let named_rows = match outcome.unwrap_or_else(|_| Err(damaged(at, "its structure is not valid"))) {
        Err(ImportError::Fault { message, .. }) => {
            let path = &import.file(file).path;
            // Other Office documents begin as an old workbook does.
            if !is_old || path.to_lowercase().ends_with(".xls") {
                import.findings.add_for_file(Code::FileUnused, path, message);
            }
            return Ok(Vec::new());
        }
        outcome => outcome?,
    };
    let sheet = |(name, rows): (String, Vec<Row>)| {
        let label = format!("Sheet `{name}` of `{}`", import.file(file).path);
        Sheet { file, name: Some(clean(&name)), label, source: Source::Loaded(rows) }
    };
    Ok(named_rows.into_iter().filter(|(_, rows)| !rows.is_empty()).map(sheet).collect())
}

fn damaged(at: Location, cause: impl std::fmt::Display) -> ImportError {
    malformed(at, format!("The workbook cannot be opened: {cause}. Save it again, with no password."))
}

fn read_xlsx(at: Location, import: &mut Import) -> Result<Vec<(String, Vec<Row>)>> {
    // The decoder holds some members whole, so their true sizes count against the limits first.
    let mut archive =
        zip::ZipArchive::new(import.file(at.file).open()?).map_err(|error| damaged(at, error))?;
    for position in 0..archive.len() {
        let mut member = archive.by_index(position).map_err(|error| damaged(at, error))?;
        loop {
            let size = io::copy(&mut member.by_ref().take(1 << 20), &mut io::sink())
                .map_err(|error| damaged(at, error))?;
            if import.reserve(&[size], 1, at)? == 0 {
                break;
            }
        }
    }
    let mut workbook =
        Xlsx::new(BufReader::new(import.file(at.file).open()?)).map_err(|error| damaged(at, error))?;
    let mut sheets = Vec::new();
    for name in workbook.sheet_names() {
        // A chart has a sheet too.
        let Ok(mut cells) = workbook.worksheet_cells_reader(&name) else { continue };
        let mut rows = Vec::new();
        while let Some(cell) = cells.next_cell().map_err(|error| damaged(at, error))? {
            put(&mut rows, cell.get_position(), &cell.get_value().clone().into(), at, import)?;
        }
        sheets.push((name, rows));
    }
    Ok(sheets)
}

fn read_xls(at: Location, import: &mut Import) -> Result<Vec<(String, Vec<Row>)>> {
    let mut workbook =
        Xls::new(BufReader::new(import.file(at.file).open()?)).map_err(|error| damaged(at, error))?;
    let mut sheets = Vec::new();
    for (name, range) in workbook.worksheets() {
        let (top, left) = range.start().unwrap_or_default();
        let mut rows = Vec::new();
        for (row, column, value) in range.used_cells() {
            put(&mut rows, (top + row as u32, left + column as u32), value, at, import)?;
        }
        sheets.push((name, rows));
    }
    Ok(sheets)
}

/// Cells come row by row.
fn put(
    rows: &mut Vec<Row>,
    (row, column): (u32, u32),
    value: &Data,
    at: Location,
    import: &mut Import,
) -> Result<()> {
    let text = match value {
        Data::DateTime(time) if time.is_datetime() => match time.to_ymd_hms_milli() {
            (year, month, day, 0, 0, 0, _) => format!("{year:04}-{month:02}-{day:02}"),
            (year, month, day, hour, minute, second, _) => {
                format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}")
            }
        },
        other => clean(&other.to_string()),
    };
    let column = column as usize;
    if text.is_empty() {
        return Ok(());
    }
    if column >= MAX_COLUMNS {
        return Err(damaged(at, format!("a sheet has over {MAX_COLUMNS} columns")));
    }
    let number = u64::from(row) + 1;
    if rows.last().is_none_or(|last| last.number != number) {
        rows.push(Row { number, at, cells: Vec::new() });
    }
    if let Some(Row { cells, .. }) = rows.last_mut() {
        let added = (column + 1).saturating_sub(cells.len());
        import.reserve(&[added as u64 * BYTES_PER_CELL + text.len() as u64], 1, at)?;
        cells.resize(cells.len() + added, String::new());
        cells[column] = text;
    }
    Ok(())
}
