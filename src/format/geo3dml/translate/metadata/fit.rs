//! Fits metadata entries to a schema: gives the nearest elements that are valid.

use super::schema::{ContentModel, Declaration};
use crate::filter::time;
use crate::format::xml::numbers;
use crate::model::markup::Element;

const UNKNOWN_DECIMAL: &str = "0";
const UNKNOWN_DATE: &str = "0001-01-01";

/// What to do about a number or a date that is required, and is missing or unreadable.
#[derive(Clone, Copy)]
pub enum OnMissing {
    /// Write a value that stands for "unknown".
    Fill,
    /// Give up on the element that needs it.
    Fail,
}

impl OnMissing {
    fn substitute(self, unknown: &str) -> Option<String> {
        match self {
            Self::Fill => Some(unknown.into()),
            Self::Fail => None,
        }
    }
}

/// The nearest valid children. An optional one that cannot be made valid as it is given is left out.
pub fn fit_sequence(
    declarations: &[Declaration],
    given: &[Element],
    on_missing: OnMissing,
) -> Option<Vec<Element>> {
    let mut children = Vec::new();
    for declaration in declarations {
        let child = given.iter().find(|child| child.name == declaration.name);
        if declaration.is_required {
            let absent = Element::default();
            children.push(fit(declaration, child.unwrap_or(&absent), on_missing)?);
        } else if let Some(child) = child {
            children.extend(fit(declaration, child, OnMissing::Fail));
        }
    }
    Some(children)
}

/// The nearest valid element, if there is one.
pub fn fit(declaration: &Declaration, given: &Element, on_missing: OnMissing) -> Option<Element> {
    let mut element = Element::new(declaration.name);
    let text = given.text.as_str();
    match declaration.content {
        ContentModel::Text => element.text = text.into(),
        ContentModel::Decimal => {
            element.text = decimal(text).or_else(|| on_missing.substitute(UNKNOWN_DECIMAL))?;
        }
        ContentModel::Date => element.text = date(text).or_else(|| on_missing.substitute(UNKNOWN_DATE))?,
        ContentModel::Enumeration(allowed) if allowed.contains(&text) => element.text = text.into(),
        ContentModel::Enumeration(_) => return None,
        ContentModel::Sequence(parts) => element.children = fit_sequence(parts, &given.children, on_missing)?,
        ContentModel::Choice(options) => {
            let chosen = options.iter().find_map(|option| fit(option, given.child(option.name)?, on_missing));
            element.children.push(chosen?);
        }
    }
    if let Some(unit) = given.attribute("Unit") {
        element.set("Unit", unit);
    }
    Some(element)
}

/// A number as `xs:decimal`, which has no exponent.
fn decimal(text: &str) -> Option<String> {
    let number = numbers::finite(text)?;
    let is_decimal = text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'.' | b'-'));
    Some(if is_decimal { text.into() } else { number.to_string() })
}

/// A date, without any time of day.
fn date(text: &str) -> Option<String> {
    let time = time::normalize(text)?;
    Some(time.chars().take("YYYY-MM-DD".len()).collect())
}
