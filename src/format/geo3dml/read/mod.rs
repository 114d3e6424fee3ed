//! Reads Geo3DML in any dialect into the [`ProjectBuilder`].
//!
//! Each file here adds the methods for some elements to [`Reader`]. Such a method starts on the element's
//! start tag and reads past its end tag. None of them fails: a fault becomes a finding, and after one that
//! stops the reading the stream closes every open element, so that they return by their ordinary path.

mod class;
mod coverage;
mod feature;
mod library;
mod map;
mod members;
mod model;
mod object;
mod project;
mod relation;
mod roots;
mod rule_links;
mod schema;
mod shape;
mod style;
mod style_references;
mod vertical;

use std::io;
use std::rc::Rc;

use super::translate::{PendingFindings, names};
use crate::format::input::{FileUse, InputFormat, ProjectBuilder, ReadError, ReadRequest};
use crate::format::xml::Stream;
use crate::model::finding::{Code, Findings, Location};
use crate::model::markup::Element;
use crate::model::position::FileIndex;
use crate::package::{Package, PackageFile};

pub struct Geo3dmlFormat;

impl InputFormat for Geo3dmlFormat {
    fn recognizes(&self, file: &PackageFile) -> io::Result<bool> {
        Ok(roots::DocumentKind::of(file)?.is_some())
    }

    /// A Geo3DML project says itself which files belong to it, so all others stay attachments.
    /// The `root` option can only name a Geo3DML file.
    fn claims_upload(&self, request: ReadRequest, files: &[FileIndex]) -> bool {
        !files.is_empty() || request.root.is_some()
    }

    fn read<'a>(
        &self,
        request: ReadRequest<'a>,
        files: &[FileIndex],
        builder: ProjectBuilder<'a>,
        findings: &mut Findings,
    ) -> Result<(), ReadError> {
        let mut reader = Reader::new(request, builder);
        // The stream holds the findings while it reads, since it mutes them after a break in a file.
        reader.xml.findings = std::mem::take(findings);
        reader.read_upload(request.root, files)?;
        reader.builder.require_dialect(reader.xml.dialect);
        reader.link();
        *findings = reader.xml.findings;
        match reader.xml.failure {
            Some(error) => Err(error.into()),
            None => Ok(()),
        }
    }
}

struct Reader<'a> {
    xml: Stream<'a>,
    package: &'a Package,
    builder: ProjectBuilder<'a>,
    /// Elements that are not interpreted, until the object that they are in ends and takes them.
    extras: Vec<Element>,
    /// The features that the current model's relations write out.
    inline_features: Vec<relation::InlineFeature>,
    rule_links: rule_links::RuleLinks,
    /// Where the last `Metadata` element is.
    metadata_at: Option<Location>,
    /// The envelope of the feature that is being read, or else of its class or its model.
    envelope: Option<Rc<shape::Envelope>>,
    /// The `srsName` of the nearest aggregate around the shape that is being read.
    aggregate_system: Option<String>,
    /// Whether a point or a line so far has had three coordinates.
    has_heights: bool,
    /// A buffer for coordinates, kept for its capacity.
    numbers: Vec<f64>,
    /// Where the values of long columns go.
    spill_area: Rc<coverage::SpillArea>,
}

impl<'a> Reader<'a> {
    fn new(request: ReadRequest<'a>, builder: ProjectBuilder<'a>) -> Self {
        Self {
            xml: Stream::new(request.package, request.limits),
            package: request.package,
            builder,
            extras: Vec::new(),
            inline_features: Vec::new(),
            rule_links: rule_links::RuleLinks::default(),
            metadata_at: None,
            envelope: None,
            aggregate_system: None,
            has_heights: false,
            numbers: Vec::new(),
            spill_area: coverage::SpillArea::new(request.scratch, request.limits.block_size),
        }
    }

    /// Tells the builder of every file that the stream has opened, by an include or a reference too.
    fn mark_opened_files(&mut self) {
        for (&file, encoding) in &self.xml.encodings {
            self.builder.mark_file(file, FileUse::Text(encoding));
        }
    }

    fn link(&mut self) {
        // After a file that could not be read, a reference that leads nowhere is only a consequence.
        self.xml.findings.muted = self.xml.incomplete;
        self.builder.link(&mut self.xml.findings);
        self.rule_links.link(&mut self.builder, &mut self.xml.findings);
    }

    /// Ends the reading after an error from the builder.
    fn stop(&mut self, error: ReadError) {
        match error {
            ReadError::Limit { code, at, message } => self.xml.refuse(code, at, message),
            ReadError::Stopped => self.xml.halt(),
            ReadError::Io(error) => self.xml.fail_on(error),
        }
    }

    /// Runs the translation of a tree, and reports its findings at `at`.
    fn translate_at<T>(&mut self, at: Location, translate: impl FnOnce(&mut PendingFindings) -> T) -> T {
        let mut pending = PendingFindings::default();
        let result = translate(&mut pending);
        for (code, message) in pending {
            self.xml.findings.add(code, at, message);
        }
        result
    }

    /// Reports that `owner` lacks a `part` that it must have.
    fn report_missing(&mut self, at: Location, owner: &str, part: &str) {
        let message = format_args!("The {owner} has no {part}, which the standard requires. Add it.");
        self.xml.findings.add(Code::ElementMissing, at, message);
    }

    /// Notes what the current element's name says about the dialect.
    fn note_element(&mut self) {
        self.xml.note_dialect(names::introduced_in(self.xml.name()));
    }

    /// An attribute of the current element, which outlives it.
    fn owned_attribute(&self, name: &str) -> Option<String> {
        self.xml.attribute(name).map(String::from)
    }

    fn non_empty_attribute(&self, name: &str) -> Option<String> {
        self.owned_attribute(name).filter(|value| !value.is_empty())
    }

    /// Reads the current element to its end, and gives its text if it has any.
    fn non_empty_text(&mut self) -> Option<String> {
        Some(self.xml.text()).filter(|text| !text.is_empty())
    }
}
