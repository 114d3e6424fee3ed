//! Prints findings as a compiler prints its diagnostics.

use std::fmt::Write;

use crate::model::finding::{Counts, Finding, LISTED_PER_CODE, Severity, Tally, excerpt};

/// `folder` goes before each file's path, so that editors can follow the line.
pub fn diagnostics(findings: &[Finding], summary: &[Tally], folder: &str) -> String {
    let mut text = String::new();
    for Finding { code, severity, message, file, line, column, id, .. } in findings {
        let place = [
            file.as_ref().map(|file| format!("{folder}{file}")),
            line.map(|line| line.to_string()),
            column.map(|column| column.to_string()),
        ];
        let place: String = place.into_iter().flatten().map(|part| part + ":").collect();
        let subject = id.as_ref().map(|id| format!(" ({id})")).unwrap_or_default();
        let severity = ["error", "warning", "info"][*severity as usize];
        _ = writeln!(
            text,
            "{}",
            excerpt(format!("{place} {severity}[{code}]: {message}{subject}").trim_start(), 4000)
        );
    }
    for tally in summary.iter().filter(|tally| tally.count > LISTED_PER_CODE) {
        _ = writeln!(text, "{} more of {} are not listed", tally.count - LISTED_PER_CODE, tally.code);
    }
    text
}

pub fn totals(summary: &[Tally]) -> String {
    let count = |severity| {
        summary.iter().filter(|tally| tally.severity == severity).map(|tally| tally.count).sum::<u64>()
    };
    format!("{} error(s), {} warning(s)", count(Severity::Error), count(Severity::Warning))
}

pub fn contents(Counts { models, collections, features, relations, maps, layers }: Counts) -> String {
    format!(
        "{models} model(s), {collections} collection(s), {features} feature(s), {relations} relation(s), {maps} map(s), {layers} layer(s)"
    )
}

/// A reader that stops early, as `head` does, is no error.
pub fn print(text: &str) {
    _ = std::io::Write::write_all(&mut std::io::stdout(), text.as_bytes());
}
