//! Reads and writes child elements that hold only a text or a few numbers.
//!
//! Reading takes the child out of its parent, so that what remains there is what was not understood.

use super::findings::{MAX_QUOTED_CHARS, PendingFindings};
use crate::format::output::numbers_text;
use crate::format::xml::numbers;
use crate::model::finding::{Code, excerpt};
use crate::model::markup::Element;

/// Takes a child, and returns its text unless that is empty.
pub fn take_text(parent: &mut Element, name: &str) -> Option<String> {
    let child = parent.take_child(name)?;
    if child.text.is_empty() { None } else { Some(child.text) }
}

/// The numbers of a child, and the text that they were read from.
struct ParsedLeaf<const N: usize> {
    values: [f64; N],
    text: String,
}

fn take_parsed<const N: usize>(
    parent: &mut Element,
    name: &str,
    findings: &mut PendingFindings,
) -> Option<ParsedLeaf<N>> {
    let text = &parent.child(name)?.text;
    let values = numbers::array::<N>(text);
    if values.is_none() && !text.is_empty() {
        let message = format!(
            "`{name}` needs {N} number(s), and has `{}`. It is kept as it came but not used; correct it.",
            excerpt(text, MAX_QUOTED_CHARS)
        );
        findings.add(Code::ValueUnreadable, message);
        return None;
    }
    let child = parent.take_child(name)?;
    Some(ParsedLeaf { values: values?, text: child.text })
}

/// Takes a child that holds `N` numbers or nothing. One that holds anything else is reported, and stays.
pub fn take_numbers<const N: usize>(
    parent: &mut Element,
    name: &str,
    findings: &mut PendingFindings,
) -> Option<[f64; N]> {
    Some(take_parsed(parent, name, findings)?.values)
}

pub fn take_number(parent: &mut Element, name: &str, findings: &mut PendingFindings) -> Option<f64> {
    let [value] = take_numbers(parent, name, findings)?;
    Some(value)
}

/// Like [`take_numbers`], and also reports numbers outside 0 to 1. They are returned as they came.
pub fn take_fractions<const N: usize>(
    parent: &mut Element,
    name: &str,
    findings: &mut PendingFindings,
) -> Option<[f64; N]> {
    let ParsedLeaf { values, text } = take_parsed::<N>(parent, name, findings)?;
    if values.iter().any(|value| !(0.0..=1.0).contains(value)) {
        let message = format!(
            "`{name}` is `{text}`, but must lie between 0 and 1. The nearest such value is used, \
             unless it is a material's colour out of 255; correct it."
        );
        findings.add(Code::ValueRange, message);
    }
    Some(values)
}

pub fn take_fraction(parent: &mut Element, name: &str, findings: &mut PendingFindings) -> Option<f64> {
    let [value] = take_fractions(parent, name, findings)?;
    Some(value)
}

pub fn numbers_leaf(name: &str, values: &[f64]) -> Element {
    Element::leaf(name, numbers_text(values))
}

/// An element whose numbers the schema holds between 0 and 1, if there are any.
pub fn fractions_leaf<const N: usize>(name: &str, values: Option<[f64; N]>) -> Option<Element> {
    let clamped = values?.map(|value| value.clamp(0.0, 1.0));
    Some(numbers_leaf(name, &clamped))
}

pub fn fraction_leaf(name: &str, value: Option<f64>) -> Option<Element> {
    fractions_leaf(name, Some([value?]))
}
