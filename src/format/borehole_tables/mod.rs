//! Collar, survey and interval tables, as CSV or in workbooks. docs/import.md has the rules.

mod cell;
mod columns;
mod fields;
mod holes;
mod logs;
mod mapping;
mod names;
mod sheet;
mod survey;
mod table;
mod workbook;

use std::io;

use super::import::{self, Import, Result, fault, start_of};
use super::input::{InputFormat, ProjectBuilder, ReadError, ReadRequest};
use crate::model::finding::{Code, Findings};
use crate::model::position::FileIndex;
use crate::package::PackageFile;
use holes::Holes;
use mapping::Mapping;
use sheet::Sheet;
use table::Table;

pub struct BoreholeTablesFormat;

impl InputFormat for BoreholeTablesFormat {
    /// A workbook must be opened to tell. One with no such table stays an attachment.
    fn recognizes(&self, file: &PackageFile) -> io::Result<bool> {
        Ok(mapping::is_mapping(file)
            || workbook::is_workbook(file)?
            || sheet::looks_like_table(&import::head(file)?))
    }

    fn read<'a>(
        &self,
        request: ReadRequest<'a>,
        files: &[FileIndex],
        builder: ProjectBuilder<'a>,
        findings: &mut Findings,
    ) -> std::result::Result<(), ReadError> {
        let mut import = Import::new(request, builder, findings);
        let errors_before = import.findings.errors();
        let outcome = Mapping::read(files, &mut import);
        let Some(mapping) = import.report(outcome)? else { return Ok(()) };
        let mut tables = Vec::new();
        for file in mapping.with_its_files(files, &import) {
            let outcome = tables_in(file, &mapping, &mut import);
            tables.extend(import.report(outcome)?.into_iter().flatten());
        }
        if import.findings.errors() == errors_before && !tables.is_empty() {
            let outcome = read_tables(tables, &mut import);
            import.report(outcome)?;
        }
        import.finish("drilling", "Boreholes", "Drill");
        Ok(())
    }
}

fn tables_in(file: FileIndex, mapping: &Mapping, import: &mut Import) -> Result<Vec<Table>> {
    let sheets = if workbook::is_workbook(import.file(file))? {
        workbook::sheets(file, import)?
    } else {
        vec![Sheet::of_text(file, import)?]
    };
    let mut tables = Vec::new();
    let mut others = Vec::new();
    for sheet in sheets {
        let label = sheet.label.clone();
        let rules = mapping.rules_for(file, sheet.name.as_deref());
        let outcome = Table::recognize(sheet, rules, import);
        match import.report(outcome)? {
            Some(Some(table)) => tables.push(table),
            Some(None) if !rules.is_some_and(|rules| rules.ignore) => others.push(label),
            _ => {}
        }
    }
    if tables.is_empty() {
        return Ok(tables);
    }
    for label in others {
        let message =
            format_args!("{label} has no header of a collar, survey or interval table, and is not read.");
        import.findings.add(Code::ContentDropped, start_of(file), message);
    }
    Ok(tables)
}

fn read_tables(mut tables: Vec<Table>, import: &mut Import) -> Result<()> {
    if !tables.iter().any(Table::has_collars) {
        let message = format!(
            "{} is a table of boreholes, but no table has their collars. That needs a header with the \
             hole's id, x and y.",
            tables[0].sheet.label
        );
        if import.builder.project().classes.is_empty() {
            return Err(fault(Code::BoreholeCollars, tables[0].header_at, message));
        }
        import.findings.add(Code::ContentDropped, tables[0].header_at, message);
        return Ok(());
    }
    let mut holes = Holes::default();
    for table in tables.iter_mut().filter(|table| table.has_collars()) {
        holes.read_collars(table, import)?;
    }
    for table in &mut tables {
        table.find_holes(|id| holes.position(id).is_some(), import)?;
        table.report_reading(import);
    }
    survey::read_all(&tables, &mut holes, import)?;
    let logs = logs::gather(&tables, &mut holes, import)?;
    for table in &tables {
        table.report_totals(import);
    }
    holes.add_class(tables[0].header_at, import)?;
    for log in logs {
        log.add_class(&holes, import)?;
    }
    Ok(())
}
