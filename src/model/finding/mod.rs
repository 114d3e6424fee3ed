//! What is wrong with an upload, or was assumed about it. docs/findings.md tells how to repair each.

mod code;
mod report;
mod translation;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;

use super::language::Language;
use super::position::FileIndex;
pub use code::Code;
pub use report::{Counts, Finding, Report, Severity, Tally, Title};
pub use translation::translate;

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

/// How often a code that is [reported once](Code::is_reported_once) has occurred.
#[derive(Default)]
struct Repeats {
    count: u64,
    files: BTreeSet<FileIndex>,
}

struct ListedFinding {
    code: Code,
    location: Option<Location>,
    finding: Finding,
}

/// Findings as they accumulate.
#[derive(Default)]
pub struct Findings {
    listed: Vec<ListedFinding>,
    counts: BTreeMap<Code, u64>,
    repeats: BTreeMap<Code, Repeats>,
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
        let location = at.into();
        if self.count(code, location) {
            let finding = self.new_finding(code, &message);
            self.listed.push(ListedFinding { code, location, finding });
        }
    }

    /// Adds a finding about a file as a whole.
    pub fn add_for_file(&mut self, code: Code, file: &str, message: impl Display) {
        if self.count(code, None) {
            let finding = Finding { file: reported_name(file), ..self.new_finding(code, &message) };
            self.listed.push(ListedFinding { code, location: None, finding });
        }
    }

    /// Counts a finding, and says whether to list it.
    fn count(&mut self, code: Code, location: Option<Location>) -> bool {
        if self.muted {
            return false;
        }
        if code.is_reported_once() {
            let repeats = self.repeats.entry(code).or_default();
            repeats.count += 1;
            if let Some(location) = location {
                repeats.files.insert(location.file);
            }
            if repeats.count > 1 {
                return false;
            }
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

    pub fn has(&self, code: Code) -> bool {
        self.counts.contains_key(&code)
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
        for ListedFinding { code, location, finding } in &mut self.listed {
            if let Some(location) = *location {
                locate(location, finding);
            }
            if let Some(Repeats { count, files }) = self.repeats.get(code)
                && *count > 1
            {
                let files = files.len().max(1);
                finding.message += &format!(" This is the first of {count} like it, in {files} file(s).");
            }
        }
        self.listed.sort_by_key(|listed| rank(listed.code));
        let findings = self.listed.into_iter().map(|listed| listed.finding).collect();

        let mut tallies: Vec<(Code, u64)> = self.counts.into_iter().collect();
        tallies.sort_by_key(|&(code, _)| rank(code));
        let mut summary = Vec::with_capacity(tallies.len());
        for (code, count) in tallies {
            summary.push(Tally {
                code: code.name().into(),
                severity: code.severity(),
                count,
                title: code.title(),
            });
        }

        let is_refused = summary.iter().any(|tally| match tally.severity {
            Severity::Error => true,
            Severity::Warning => strict,
            Severity::Info => false,
        });
        Report { valid: !is_refused, counts, findings, summary }
    }
}

impl Report {
    pub fn in_language(mut self, language: Language) -> Self {
        translate(&mut self.findings, &self.summary, language);
        self
    }
    /// Adds a warning about the upload as a whole, after any errors.
    pub fn add_warning(&mut self, code: Code, message: &str, strict: bool) {
        let mut alone = Findings::default();
        alone.add(code, None, message);
        let alone = alone.into_report(self.counts, strict, |_, _| {});
        self.valid &= alone.valid;
        self.findings.splice(0..0, alone.findings);
        self.findings.sort_by_key(|finding| finding.severity);
        self.summary.splice(0..0, alone.summary);
        self.summary.sort_by_key(|tally| tally.severity);
    }
}

/// Sorts the findings that matter most to the front.
fn rank(code: Code) -> impl Ord {
    (code.severity(), code.is_minor())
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
