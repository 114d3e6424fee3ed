//! The file in which a sender says how tables are to be read.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;

use serde::Deserialize;

use super::names::Role;
use crate::format::import::{Import, Result, malformed, start_of};
use crate::model::position::FileIndex;
use crate::package::PackageFile;

pub const FILE_NAME: &str = "geo3dml-tables.json";
const MAX_BYTES: u64 = 1 << 20;
/// The key of the rules for every table that has none of its own.
const ANY_TABLE: &str = "*";

pub fn is_mapping(file: &PackageFile) -> bool {
    file.path.rsplit('/').next().is_some_and(|name| name.eq_ignore_ascii_case(FILE_NAME))
}

/// What the numbers in a column of dips mean.
#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum DipSign {
    PositiveDown,
    NegativeDown,
    FromVertical,
}

#[derive(Deserialize)]
#[serde(untagged)]
pub enum ColumnName {
    /// From 1.
    Number(usize),
    Header(String),
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase", deny_unknown_fields)]
pub struct TableRules {
    /// None for a role that no column has.
    pub columns: BTreeMap<Role, Option<ColumnName>>,
    /// From 1, or 0 if there is none.
    pub header_row: Option<u64>,
    pub dip: Option<DipSign>,
    pub ignore: bool,
}

#[derive(Default)]
pub struct Mapping {
    /// By file, and by sheet if one is named.
    tables: BTreeMap<(FileIndex, Option<String>), TableRules>,
    any: Option<TableRules>,
}

impl Mapping {
    pub fn read(files: &[FileIndex], import: &mut Import) -> Result<Self> {
        let mut mapping = Self::default();
        for &file in files {
            if !is_mapping(import.file(file)) {
                continue;
            }
            let at = start_of(file);
            let mut text = String::new();
            let outcome = import.open_text(file)?.into_reader().take(MAX_BYTES).read_to_string(&mut text);
            outcome.map_err(|error| malformed(at, format!("{FILE_NAME} cannot be read: {error}.")))?;
            let tables: BTreeMap<String, TableRules> =
                serde_json::from_str(text.trim_start_matches('\u{FEFF}'))
                    .map_err(|error| malformed(at, format!("{FILE_NAME} cannot be read: {error}.")))?;
            for (key, rules) in tables {
                if key == ANY_TABLE {
                    mapping.any = Some(rules);
                    continue;
                }
                let (path, sheet) =
                    key.split_once('#').map_or((&*key, None), |(path, sheet)| (path, Some(sheet.into())));
                mapping.tables.insert((import.side_file(path, at)?, sheet), rules);
            }
        }
        Ok(mapping)
    }

    /// The files that may have tables: those that look so, and those that it names.
    pub fn with_its_files(&self, files: &[FileIndex], import: &Import) -> BTreeSet<FileIndex> {
        let named = self.tables.keys().map(|(file, _)| file);
        files.iter().chain(named).copied().filter(|&file| !is_mapping(import.file(file))).collect()
    }

    pub fn rules_for(&self, file: FileIndex, sheet: Option<&str>) -> Option<&TableRules> {
        let of_sheet = self.tables.get(&(file, sheet.map(String::from)));
        of_sheet.or_else(|| self.tables.get(&(file, None))).or(self.any.as_ref())
    }
}
