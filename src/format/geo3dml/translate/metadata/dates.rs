//! The dates in metadata, which exporters spell in many ways.

use crate::filter::time;
use crate::format::geo3dml::translate::findings::PendingFindings;
use crate::model::finding::{Code, excerpt};
use crate::model::markup::Element;

const MAX_QUOTED_DATE_CHARS: usize = 40;

/// Spells the dates in `root` as ISO 8601 does, removes the empty ones, and reports the unreadable ones.
pub fn normalize_all(root: &mut Element, findings: &mut PendingFindings) {
    root.walk_mut(&mut |element| {
        element.children.retain(|child| !(is_iso_date(child) && child.is_blank()));
        if is_unreadable_date(element) {
            let message = format!(
                "`{}` is not a date with one reading. It is kept as it came; write it as 2024-01-31.",
                excerpt(&element.text, MAX_QUOTED_DATE_CHARS)
            );
            findings.add(Code::ValueUnreadable, message);
        } else if holds_date(element) {
            normalize(element);
        }
    });
}

/// Removes the dates below `root` that would make a document invalid.
pub fn remove_unreadable(root: &mut Element) {
    root.walk_mut(&mut |element| {
        element.children.retain(|child| !(child.children.is_empty() && is_unreadable_date(child)));
    });
}

fn normalize(date: &mut Element) {
    let Some(time) = time::normalize(&date.text) else { return };
    if is_iso_date(date) {
        let name = if time.contains('T') { "gco:DateTime" } else { "gco:Date" };
        date.name = name.into();
    }
    date.text = time;
}

fn is_iso_date(element: &Element) -> bool {
    matches!(element.name.as_str(), "gco:Date" | "gco:DateTime")
}

fn holds_date(element: &Element) -> bool {
    let is_project_date = matches!(element.name.as_str(), "StartDate" | "CompletedDate");
    (is_iso_date(element) || is_project_date) && !element.text.is_empty()
}

fn is_unreadable_date(element: &Element) -> bool {
    if !holds_date(element) || time::normalize(&element.text).is_some() {
        return false;
    }
    !(is_iso_date(element) && is_partial_date(&element.text))
}

/// ISO 19139 also allows a year, or a year and a month.
fn is_partial_date(text: &str) -> bool {
    ["-01", "-01-01"].iter().any(|rest| {
        let completed = format!("{text}{rest}");
        time::normalize(&completed) == Some(completed)
    })
}
