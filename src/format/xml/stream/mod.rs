//! The elements of a whole upload as one stream, with includes in place.
//!
//! Reading never fails. An error in a file becomes a finding, and the stream then gives the end of every
//! element that is open in that file. So readers unwind by their ordinary path, and go on with the next file.
//!
//! This file has the state. The work is done in layers, each of which calls only those before it:
//!
//! 1. `tags` gives the next tag as it is written, and enforces the limits on size and depth.
//! 2. `files` opens a file, or copied markup, on top of those that are being read.
//! 3. `content` gathers an element's text or tree, from whichever source of tags it is given.
//! 4. `scan` visits the tags of one file, and `references` uses it to find elements by id.
//! 5. `include` gives the next tag with each `xi:include` replaced by what it stands for.
//! 6. `cursor` is what readers call: next child, text, element, follow a reference. `pieces` adds
//!    long lists of values, and `repeats` a fast path through long lists of elements.

mod content;
mod cursor;
mod files;
mod include;
mod pieces;
mod references;
mod repeats;
mod scan;
mod tags;
mod targets;

use std::fmt::Display;
use std::io;

use encoding_rs::Encoding;
use foldhash::HashMap;
pub use scan::named_files;
use targets::ReferenceTargets;

use super::parser::FileParser;
use super::tag::StartTag;
use crate::model::finding::{Code, Findings, Location};
use crate::model::position::FileIndex;
use crate::model::project::Dialect;
use crate::package::limits::MIN_UNPACKED_LIMIT;
use crate::package::{Limits, Package};

/// How many times over includes and references may repeat the upload.
const MAX_EXPANSION: u64 = 32;

pub struct Stream<'a> {
    pub findings: Findings,
    /// The encoding of each file that has been opened.
    pub encodings: HashMap<FileIndex, &'static Encoding>,
    /// The newest dialect that anything read so far belongs to.
    pub dialect: Dialect,
    /// Whether something could not be read, so that references to it cannot be judged.
    pub incomplete: bool,
    /// The first I/O error, which halted the stream.
    pub failure: Option<io::Error>,
    /// Where the feature that is being read starts. A reference looks in that feature first.
    pub feature: Option<Location>,

    package: &'a Package,
    limits: &'a Limits,
    /// One for each open file or copy of markup. The last is the one that is being read.
    parsers: Vec<FileParser>,
    tag: StartTag,
    /// The text that has been read since a caller last cleared this.
    text: String,
    /// How many elements are open, over all of `parsers`.
    depth: usize,
    size_limit: Option<SizeLimit>,
    is_halted: bool,
    /// How many more bytes includes and references may bring in. They can repeat one file many times over.
    expansion_budget: u64,
    /// The bytes read by parsers that have finished.
    finished_bytes: u64,
    /// How many includes in a row were the root of their file. Such a file is closed before its include is
    /// followed, so `parsers` does not show how deep they go.
    root_includes: usize,
    /// Gathered when the first reference is followed.
    reference_targets: Option<ReferenceTargets>,
}

/// The limit on the size of one open element as a whole. Without one, each tag and its text is limited alone.
struct SizeLimit {
    kind: SizeLimitKind,
    /// Where the element starts.
    at: Location,
    /// [`Stream::depth`] inside the element.
    depth: usize,
    /// How many parsers were open when it started.
    parser_count: usize,
    /// Where its content starts, in its own file.
    start_offset: u64,
    /// Where it must have ended, in its own file.
    max_offset: u64,
}

#[derive(Clone, Copy)]
enum SizeLimitKind {
    /// `--max-text`
    Text,
    /// `--max-geometry`
    Geometry,
}

impl<'a> Stream<'a> {
    pub fn new(package: &'a Package, limits: &'a Limits) -> Self {
        Self {
            findings: Findings::default(),
            encodings: HashMap::default(),
            dialect: Dialect::Gmml,
            incomplete: false,
            failure: None,
            feature: None,
            package,
            limits,
            parsers: Vec::new(),
            tag: StartTag::default(),
            text: String::new(),
            depth: 0,
            size_limit: None,
            is_halted: false,
            expansion_budget: package.size().saturating_mul(MAX_EXPANSION).saturating_add(MIN_UNPACKED_LIMIT),
            finished_bytes: 0,
            root_includes: 0,
            reference_targets: None,
        }
    }

    /// The local name of the element that has just started.
    pub fn name(&self) -> &str {
        self.tag.local()
    }

    /// Its name with the usual prefix, such as `gml:Point`.
    pub fn qualified_name(&self) -> &str {
        self.tag.name()
    }

    /// Where its start tag is.
    pub fn at(&self) -> Location {
        self.tag.at
    }

    /// One of its attributes, by local name. Any that no reader asks for is reported as dropped.
    pub fn attribute(&self, local: &str) -> Option<&str> {
        self.tag.attribute(local)
    }

    /// Accepts an attribute whose value is not needed, so that it is not reported as dropped.
    pub fn ignore_attribute(&self, local: &str) {
        self.tag.attribute(local);
    }

    /// Whether it has no attributes beyond those that have been asked for.
    pub fn has_no_attributes(&self) -> bool {
        !self.tag.has_unused()
    }

    /// Takes the attributes that have not been asked for.
    pub fn other_attributes(&self) -> Vec<(String, String)> {
        self.tag.take_unused()
    }

    pub fn bytes_read(&self) -> u64 {
        self.finished_bytes + self.parsers.iter().map(FileParser::offset).sum::<u64>()
    }

    pub fn note_dialect(&mut self, dialect: Dialect) {
        self.dialect = self.dialect.max(dialect);
    }

    pub fn is_halted(&self) -> bool {
        self.is_halted
    }

    /// Records a finding, and stops reading for good.
    pub fn refuse(&mut self, code: Code, at: Location, message: impl Display) {
        self.findings.add(code, at, message);
        self.halt();
    }

    /// Records an I/O error, and stops reading for good.
    pub fn fail_on(&mut self, error: io::Error) {
        self.failure.get_or_insert(error);
        self.halt();
    }

    /// Lets findings count again, unless a broken file is still open.
    pub fn recover(&mut self) {
        self.findings.muted = self.is_halted || self.parsers.iter().any(|parser| parser.has_failed);
    }

    /// Stops reading for good, with no finding.
    pub fn halt(&mut self) {
        self.is_halted = true;
        self.incomplete = true;
        self.findings.muted = true;
    }
}
