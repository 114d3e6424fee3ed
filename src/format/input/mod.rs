//! The interface that every input format implements.
//!
//! A format recognises its files and reads them into a [`ProjectBuilder`]. The builder does all that formats
//! have in common: it allocates ids and ordinals, summarises classes, streams features to the
//! [`FeatureSink`], and links relations and layers. `input_formats` lists them, and `tests.rs` has a small
//! one to start a new one from.

mod builder;
mod dispatch;
mod feature_ids;
mod fields;
mod files;
mod ids;
mod outcome;
mod reference_systems;
#[cfg(test)]
mod tests;
mod unrecognized;

use std::io;
use std::ops::ControlFlow;
use std::path::Path;

use crate::model::feature::{Feature, FeatureClass};
use crate::model::finding::{Code, Findings, Location};
use crate::model::position::{ClassIndex, FileIndex, Ordinal};
use crate::package::{Limits, Package, PackageFile};
pub use builder::{OpenClass, PUBLIC_ID_NOTE, ProjectBuilder, RelationEnd, StyleOrigin};
pub use dispatch::read;
pub use fields::FieldLookup;
pub use files::FileUse;
pub use outcome::ReadOutcome;

/// Which way z runs in a file.
#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum ZAxis {
    Elevation,
    Depth,
}

impl ZAxis {
    pub fn name(self) -> &'static str {
        match self {
            Self::Elevation => "elevation",
            Self::Depth => "depth",
        }
    }

    /// What z is multiplied by to be an elevation.
    pub fn sign(self) -> f64 {
        match self {
            Self::Elevation => 1.0,
            Self::Depth => -1.0,
        }
    }
}

/// What there is to read.
#[derive(Clone, Copy)]
pub struct ReadRequest<'a> {
    pub package: &'a Package,
    /// The upload's `root` option: the path of the file to start from.
    pub root: Option<&'a str>,
    /// Its `crs` option, which overrules the files.
    pub crs: Option<&'a str>,
    /// Its `z` option, for files that do not say.
    pub z: Option<ZAxis>,
    pub limits: &'a Limits,
    /// Where temporary files go.
    pub scratch: &'a Path,
}

/// A format that uploads may be in.
pub trait InputFormat {
    /// Whether the start of the file shows it to be in this format. Content decides, not the name.
    fn recognizes(&self, file: &PackageFile) -> io::Result<bool>;

    /// The files that a recognised one refers to, by the names that it gives them.
    fn named_files(&self, _file: &PackageFile, _limits: &Limits) -> io::Result<Vec<String>> {
        Ok(Vec::new())
    }

    /// Whether no other format is to read this upload, given the files that this one has recognised.
    /// Otherwise formats mix, and all of them add to the same project.
    fn claims_upload(&self, _request: ReadRequest, _files: &[FileIndex]) -> bool {
        false
    }

    /// Reads the recognised `files`, and any others that they refer to. A file becomes an attachment unless
    /// it is given to [`ProjectBuilder::mark_file`].
    ///
    /// A fault in the upload is added to `findings`, and reading goes on, so that one report shows them all.
    fn read<'a>(
        &self,
        request: ReadRequest<'a>,
        files: &[FileIndex],
        builder: ProjectBuilder<'a>,
        findings: &mut Findings,
    ) -> Result<(), ReadError>;
}

/// Why reading cannot go on.
#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    /// The upload is past a limit. This becomes the report's last finding.
    #[error("{message}")]
    Limit { code: Code, at: Location, message: String },
    /// The sink takes no more features.
    #[error("reading was stopped")]
    Stopped,
    /// An I/O failure on this machine, which says nothing about the upload.
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// Where features go as they are read. They are too many to hold at once.
pub trait FeatureSink {
    /// Tells how many bytes of the upload have been read.
    fn set_bytes_read(&mut self, _bytes: u64) {}

    /// `Break` stops the reading. The sink keeps the reason for its owner.
    fn accept(
        &mut self,
        feature: Feature,
        context: FeatureContext,
        findings: &mut Findings,
    ) -> ControlFlow<()>;
}

/// Where a feature is, in the project and in the upload.
#[derive(Clone, Copy)]
pub struct FeatureContext<'a> {
    pub ordinal: Ordinal,
    pub class_index: ClassIndex,
    /// With the fields that are known so far.
    pub class: &'a FeatureClass,
    pub at: Location,
}
