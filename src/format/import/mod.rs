//! What the readers of other programs' formats have in common. Each makes one model, with a map of it.

mod class;
mod colors;
mod lines;
mod property;
mod system;
pub mod trace;

use std::fmt::Display;
use std::io;

use foldhash::HashSet;

pub use class::{Class, Item, is_finite};
pub use colors::symbolizer;
pub use lines::{Lines, head};
pub use property::{Property, quantity};
pub use system::{LengthUnit, declare_system, system_code};

use super::input::{FileUse, ProjectBuilder, ReadError, ReadRequest, StyleOrigin, ZAxis};
use crate::model::finding::{Code, Findings, Location, excerpt};
use crate::model::object::{Object, xml_name};
use crate::model::position::{ClassIndex, FileIndex, ModelIndex};
use crate::model::project::{Dialect, Layer, Map, Model};
use crate::model::style::Style;
use crate::package::{DEFAULT_FILE_NAME, FileMatch, PackageFile};

/// What the shapes of any upload may take, however small it is: a few lines can describe a million cells.
const MIN_ALLOWANCE: u64 = 256 << 20;
const MAX_ID_CHARS: usize = 200;

/// Why a file cannot be read on.
#[derive(Debug, thiserror::Error)]
pub enum ImportError {
    /// It becomes a finding, and the other files are still read.
    #[error("{message}")]
    Fault { code: Code, at: Location, message: String },
    #[error(transparent)]
    Read(#[from] ReadError),
}

impl From<io::Error> for ImportError {
    fn from(error: io::Error) -> Self {
        Self::Read(error.into())
    }
}

pub type Result<T> = std::result::Result<T, ImportError>;

pub fn fault(code: Code, at: Location, message: impl Display) -> ImportError {
    ImportError::Fault { code, at, message: message.to_string() }
}

pub fn malformed(at: Location, message: impl Display) -> ImportError {
    fault(Code::ImportMalformed, at, message)
}

pub fn start_of(file: FileIndex) -> Location {
    Location { file, offset: 0 }
}

/// A finite number, or else a fault that quotes the word.
pub fn number(word: Option<&str>, at: Location) -> Result<f64> {
    let Some(word) = word else { return Err(malformed(at, "A number is missing. Export the file again.")) };
    super::xml::numbers::finite(word).ok_or_else(|| not_a_number(word, at))
}

pub fn not_a_number(word: &str, at: Location) -> ImportError {
    let message = format!("`{}` is not a number that can stand here. Correct it.", excerpt(word, 60));
    fault(Code::GeometryNumber, at, message)
}

/// Whether a value is the declared one for no data, which either may have in single precision.
pub fn is_no_data(value: f64, no_data: f64) -> bool {
    let single = no_data as f32;
    value == no_data || (single.is_normal() && value as f32 == single)
}

/// Trimmed, and without the characters that XML or PostgreSQL cannot hold.
pub fn clean(text: &str) -> String {
    let is_unusable = |letter: char| letter.is_control() || matches!(letter, '\u{FFFE}' | '\u{FFFF}');
    text.replace(is_unusable, " ").trim().into()
}

/// Hands out names that differ from one another.
#[derive(Default)]
pub struct UniqueNames {
    taken: HashSet<String>,
    last_suffix: foldhash::HashMap<String, u32>,
}

impl UniqueNames {
    pub fn take(&mut self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        while !self.taken.insert(name.clone()) {
            let suffix = self.last_suffix.entry(wanted.into()).or_insert(1);
            *suffix += 1;
            name = format!("{wanted}-{suffix}");
        }
        name
    }
}

/// The reading of one format's files.
pub struct Import<'a, 'f> {
    pub request: ReadRequest<'a>,
    pub builder: ProjectBuilder<'a>,
    pub findings: &'f mut Findings,
    /// Started by its first class.
    model: Option<ModelIndex>,
    ids: UniqueNames,
    layers: Vec<(Location, ClassIndex, Vec<Style>)>,
    /// The first reference system that a file names.
    system: Option<String>,
    /// How many more bytes may be allocated on the word of a count in a file.
    allowance: u64,
    bytes_opened: u64,
}

impl<'a, 'f> Import<'a, 'f> {
    pub fn new(request: ReadRequest<'a>, builder: ProjectBuilder<'a>, findings: &'f mut Findings) -> Self {
        let allowance = request.limits.unpacked(request.package.size()).max(MIN_ALLOWANCE);
        let ids = UniqueNames::default();
        Self {
            request,
            builder,
            findings,
            model: None,
            ids,
            layers: Vec::new(),
            system: None,
            allowance,
            bytes_opened: 0,
        }
    }

    pub fn file(&self, file: FileIndex) -> &'a PackageFile {
        &self.request.package.files[file.index()]
    }

    /// A file's name without its folder and its extension. None if it came with no name.
    pub fn stem(&self, file: FileIndex) -> Option<String> {
        let name = self.file(file).path.rsplit('/').next().filter(|&name| name != DEFAULT_FILE_NAME)?;
        Some(clean(name.rsplit_once('.').map_or(name, |(stem, _)| stem))).filter(|stem| !stem.is_empty())
    }

    /// Opens a file as text. It is then no attachment.
    pub fn open_text(&mut self, file: FileIndex) -> Result<Lines> {
        let lines = Lines::open(self.file(file), file, self.request.limits)?;
        self.mark(file, FileUse::Text(lines.encoding));
        lines.check_encoding()?;
        Ok(lines)
    }

    pub fn mark(&mut self, file: FileIndex, usage: FileUse) {
        self.bytes_opened += self.file(file).size;
        self.builder.set_bytes_read(self.bytes_opened);
        self.builder.mark_file(file, usage);
    }

    /// The file of the upload that is named at a place in another.
    pub fn side_file(&self, name: &str, at: Location) -> Result<FileIndex> {
        match self.request.package.find(name, Some(at.file)) {
            FileMatch::Exactly(file) | FileMatch::Loosely(file) => Ok(file),
            FileMatch::Several(_) => {
                let message = format!("Several files fit `{name}`. Give its path from this file.");
                Err(fault(Code::IncludeAmbiguous, at, message))
            }
            FileMatch::Nothing => {
                let message = format!("The upload has no `{name}`. Send the folder that has both files.");
                Err(fault(Code::IncludeMissing, at, message))
            }
        }
    }

    /// Call it before allocating `item_bytes` for each of a number of items that a file has only declared.
    /// Gives that number, which is the product of `sizes`.
    pub fn reserve(&mut self, sizes: &[u64], item_bytes: u64, at: Location) -> Result<usize> {
        let count = sizes.iter().fold(1, |product: u64, &size| product.saturating_mul(size));
        let bytes = count.saturating_mul(item_bytes);
        let (code, advice) = if bytes > self.request.limits.max_geometry || count >= u64::from(u32::MAX) {
            (Code::LimitGeometry, "more than one shape may have. Split it, or raise --max-geometry")
        } else if bytes > self.allowance {
            (
                Code::LimitUnpacked,
                "more than an upload of this size may expand to. Check it, or raise --max-ratio",
            )
        } else {
            self.allowance -= bytes;
            return Ok(count as usize);
        };
        Err(ReadError::Limit { code, at, message: format!("The file declares {count} items, {advice}.") }
            .into())
    }

    /// Turns a fault into a finding.
    pub fn report<T>(&mut self, outcome: Result<T>) -> std::result::Result<Option<T>, ReadError> {
        match outcome {
            Ok(value) => Ok(Some(value)),
            Err(ImportError::Read(error)) => Err(error),
            Err(ImportError::Fault { code, at, message }) => {
                self.findings.add(code, at, message);
                Ok(None)
            }
        }
    }

    /// Which way z runs in a file that does not say.
    pub fn undeclared_z(&mut self, at: Location) -> ZAxis {
        if self.request.z.is_none() {
            let message = "The file does not say which way z runs, and it is read as an elevation. If it \
                           is a depth, upload with `z=depth`.";
            self.findings.add(Code::ImportHeights, at, message);
        }
        self.request.z.unwrap_or(ZAxis::Elevation)
    }

    pub fn name_system(&mut self, name: &str, at: Location) {
        self.builder.add_reference_system(at, name);
        self.system.get_or_insert_with(|| name.into());
    }

    /// An id that XML allows and nothing else in the model has.
    pub fn allocate_id(&mut self, wanted: &str) -> String {
        self.ids.take(&xml_name(&wanted.chars().take(MAX_ID_CHARS).collect::<String>()))
    }

    pub fn model(&mut self, at: Location) -> ModelIndex {
        *self.model.get_or_insert_with(|| self.builder.start_model(at.file))
    }

    /// Describes the model, unless nothing was read, and adds its map. `kind` is one of [`Model::KINDS`].
    pub fn finish(mut self, id: &str, name: &str, kind: &str) {
        let Some(index) = self.model else { return };
        self.findings.about("", "");
        self.builder.require_dialect(Dialect::V2024);
        let mut model = Model { id: id.into(), name: name.into(), kind: kind.into(), ..Model::default() };
        if let Some(system) = self.request.crs.or(self.system.as_deref()) {
            declare_system(&mut model.metadata, system);
        }
        if let Some(unit) = self.builder.length_unit() {
            model.metadata.description = format!("Lengths are in {unit}.");
        }
        self.builder.finish_model(index, model);

        let map = self.builder.start_map();
        for (at, class, mut styles) in std::mem::take(&mut self.layers) {
            let Object { id, name, .. } = self.builder.project().classes[class.index()].object.clone();
            for style in &mut styles {
                style.object.id = self.allocate_id(&format!("{id}-style"));
                self.builder.identify_style(&mut style.object, StyleOrigin::Generated, at, self.findings);
            }
            let object = Object { name, ..Object::with_id(self.allocate_id(&format!("{id}-layer"))) };
            let layer = Layer { object, map, class: Some(class), lost_class: None, styles };
            self.builder.add_layer(layer, at, self.findings);
        }
        self.builder.finish_map(map, Map { id: id.into(), name: name.into(), ..Map::default() });
    }

    /// The name of the only file, or else `general`.
    pub fn model_name(&self, files: &[FileIndex], general: &str) -> String {
        match files {
            &[only] => self.stem(only).unwrap_or_else(|| general.into()),
            _ => general.into(),
        }
    }
}
