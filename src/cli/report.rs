//! Prints findings as a compiler prints its diagnostics.

use std::io::Write;

use crate::model::finding::{Counts, Finding, MAX_LISTED_PER_CODE, Severity, Tally, excerpt};

const MAX_LINE_LENGTH: usize = 4000;

/// One line for each finding. `folder` goes before each file's path, so that an editor can open the place.
pub fn diagnostics(findings: &[Finding], summary: &[Tally], folder: &str) -> String {
    let mut text = String::new();
    for finding in findings {
        text += &diagnostic(finding, folder);
        text.push('\n');
    }
    for tally in summary {
        if tally.count > MAX_LISTED_PER_CODE {
            text += &format!("{} more of {} are not listed\n", tally.count - MAX_LISTED_PER_CODE, tally.code);
        }
    }
    text
}

/// `file:line:column: severity[code]: message (id)`, without the parts that the finding lacks.
fn diagnostic(finding: &Finding, folder: &str) -> String {
    let mut text = String::new();
    if let Some(file) = &finding.file {
        text += &format!("{folder}{file}:");
    }
    if let Some(line) = finding.line {
        text += &format!("{line}:");
    }
    if let Some(column) = finding.column {
        text += &format!("{column}:");
    }
    let severity = match finding.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Info => "info",
    };
    text += &format!(" {severity}[{}]: {}", finding.code, finding.message);
    if let Some(id) = &finding.id {
        text += &format!(" ({id})");
    }
    excerpt(text.trim_start(), MAX_LINE_LENGTH)
}

/// The last line of a report: the verdict, and how many errors and warnings there were.
pub fn verdict_line(verdict: &str, summary: &[Tally]) -> String {
    let errors = count(summary, Severity::Error);
    let warnings = count(summary, Severity::Warning);
    format!("{verdict}; {errors} error(s), {warnings} warning(s)\n")
}

fn count(summary: &[Tally], severity: Severity) -> u64 {
    summary.iter().filter(|tally| tally.severity == severity).map(|tally| tally.count).sum()
}

pub fn describe_counts(counts: Counts) -> String {
    let Counts { models, collections, features, relations, maps, layers } = counts;
    format!(
        "{models} model(s), {collections} collection(s), {features} feature(s), {relations} relation(s), \
         {maps} map(s), {layers} layer(s)"
    )
}

/// Unlike `print!`, this does not panic if the reader has stopped early, as `head` does.
pub fn print(text: &str) {
    _ = std::io::stdout().write_all(text.as_bytes());
}
