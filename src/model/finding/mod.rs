//! What is wrong with an upload, or was assumed about it. docs/findings.md tells how to repair each.

mod code;
mod report;

use std::collections::BTreeMap;
use std::fmt::Display;

use super::position::FileIndex;
pub use code::Code;
pub use report::{Counts, Finding, Report, Severity, Tally, Title};

/// How many findings of one code are listed. The rest are only counted.
pub const MAX_LISTED_PER_CODE: u64 = 50;

const MAX_MESSAGE_CHARS: usize = 2000;
/// The limit for an id or a path in a finding.
const MAX_NAME_CHARS: usize = 1024;

/// A place in an upload. Lines and columns are worked out later, for the few places that are reported.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Location {
    pub file: FileIndex,
    /// In bytes of the file's text as UTF-8.
    pub offset: u64,
}

struct ListedFinding {
    location: Option<Location>,
    finding: Finding,
}

/// Findings as they accumulate.
#[derive(Default)]
pub struct Findings {
    listed: Vec<ListedFinding>,
    counts: BTreeMap<Code, u64>,
    errors: u64,
    /// The id of the object that is being read.
    subject_id: String,
    /// The id of that object's collection.
    subject_collection: String,
    /// Set while the rest of a broken file is skipped, when anything found is only a consequence.
    pub muted: bool,
}

impl Findings {
    /// The message is formatted only if the finding is listed.
    pub fn add(&mut self, code: Code, at: impl Into<Option<Location>>, message: impl Display) {
        if self.count(code) {
            let finding = self.new_finding(code, &message);
            self.listed.push(ListedFinding { location: at.into(), finding });
        }
    }

    /// Adds a finding about a file as a whole.
    pub fn add_for_file(&mut self, code: Code, file: &str, message: impl Display) {
        if self.count(code) {
            let finding = Finding { file: reported_name(file), ..self.new_finding(code, &message) };
            self.listed.push(ListedFinding { location: None, finding });
        }
    }

    /// Counts a finding, and says whether to list it.
    fn count(&mut self, code: Code) -> bool {
        if self.muted {
            return false;
        }
        if code.severity() == Severity::Error {
            self.errors += 1;
        }
        let count = self.counts.entry(code).or_default();
        *count += 1;
        *count <= MAX_LISTED_PER_CODE
    }

    fn new_finding(&self, code: Code, message: &dyn Display) -> Finding {
        Finding {
            code: code.name().into(),
            severity: code.severity(),
            message: excerpt(&message.to_string(), MAX_MESSAGE_CHARS),
            file: None,
            line: None,
            column: None,
            id: reported_name(&self.subject_id),
            collection: reported_name(&self.subject_collection),
        }
    }

    /// Names the object that the next findings are about. Either id may be empty.
    pub fn about(&mut self, id: &str, collection: &str) {
        id.clone_into(&mut self.subject_id);
        collection.clone_into(&mut self.subject_collection);
    }

    /// Names another object of the same collection, and returns the id of the previous one.
    pub fn replace_subject_id(&mut self, id: String) -> String {
        std::mem::replace(&mut self.subject_id, id)
    }

    pub fn errors(&self) -> u64 {
        self.errors
    }

    /// `locate` fills in the file, line and column of each finding. It gets them in the order of the files.
    /// If `strict`, a warning makes the upload invalid too.
    pub fn into_report(
        mut self,
        counts: Counts,
        strict: bool,
        mut locate: impl FnMut(Location, &mut Finding),
    ) -> Report {
        self.listed.sort_by_key(|listed| listed.location);
        let mut findings = Vec::with_capacity(self.listed.len());
        for ListedFinding { location, mut finding } in self.listed {
            if let Some(location) = location {
                locate(location, &mut finding);
            }
            findings.push(finding);
        }
        findings.sort_by_key(|finding| finding.severity);

        let mut summary = Vec::with_capacity(self.counts.len());
        for (code, count) in self.counts {
            summary.push(Tally {
                code: code.name().into(),
                severity: code.severity(),
                count,
                title: code.title(),
            });
        }
        summary.sort_by_key(|tally| tally.severity);

        let is_refused = summary.iter().any(|tally| match tally.severity {
            Severity::Error => true,
            Severity::Warning => strict,
            Severity::Info => false,
        });
        Report { valid: !is_refused, counts, findings, summary }
    }
}

/// An id or a path as a finding shows it. None if it is empty.
fn reported_name(name: &str) -> Option<String> {
    if name.is_empty() { None } else { Some(excerpt(name, MAX_NAME_CHARS)) }
}

/// The start of a text that may be long, with no control characters to upset a terminal or the database.
pub fn excerpt(text: &str, max_chars: usize) -> String {
    let mut shown = String::new();
    for (position, letter) in text.chars().enumerate() {
        if position == max_chars {
            shown.push('…');
            break;
        }
        shown.push(if letter.is_control() { ' ' } else { letter });
    }
    shown
}
