//! The parts of a document that are small enough to be trees, with both directions of each side by side.

pub mod carry;
pub mod content;
pub mod filter;
pub mod library;
pub mod material;
pub mod metadata;
pub mod names;
pub mod scene;
pub mod swe;
pub mod symbolizer;

use crate::format::xml::numbers;
use crate::model::finding::{Code, excerpt};
use crate::model::markup::Element;

/// What a translation has to say. The reader gives each remark its place in the file.
#[derive(Default)]
pub struct Remarks(pub Vec<(Code, String)>);

impl Remarks {
    pub fn add(&mut self, code: Code, message: impl Into<String>) {
        self.0.push((code, message.into()));
    }

    pub fn kept(&mut self, elements: &[Element]) {
        for element in elements {
            self.add(Code::ContentKept, kept_message(&element.name));
        }
    }

    /// Takes a child that holds `N` numbers. One that holds anything else stays where it is.
    fn take_numbers<const N: usize>(
        &mut self,
        parent: &mut Element,
        name: &str,
        is_fraction: bool,
    ) -> Option<[f64; N]> {
        let text = &parent.child(name)?.text;
        let values = numbers::array::<N>(text);
        match values {
            None if !text.is_empty() => {
                let message = format!(
                    "`{name}` needs {N} number(s), and has `{}`. It is kept as it came but not used; correct it.",
                    excerpt(text, 60)
                );
                self.add(Code::ValueUnreadable, message);
                return None;
            }
            Some(values) if is_fraction && values.iter().any(|value| !(0.0..=1.0).contains(value)) => {
                self.add(Code::ValueRange, format!("`{name}` is `{text}`, but must lie between 0 and 1. The nearest such value is used, unless it is a material's colour out of 255; correct it."));
            }
            _ => {}
        }
        parent.take_child(name);
        values
    }

    fn take_fraction(&mut self, parent: &mut Element, name: &str) -> Option<f64> {
        self.take_numbers(parent, name, true).map(|[value]| value)
    }

    /// The allowed spelling of a value, or else the value itself, with a remark.
    pub fn one_of(&mut self, name: &str, value: String, allowed: &[&str]) -> String {
        allowed
            .iter()
            .find(|known| known.eq_ignore_ascii_case(&value))
            .map(|known| (*known).into())
            .unwrap_or_else(|| {
                self.add(
                    Code::ValueEnumeration,
                    format!(
                        "`{name}` is `{}`. It is kept; use one of {}.",
                        excerpt(&value, 60),
                        allowed.join(", ")
                    ),
                );
                value
            })
    }
}

pub fn kept_message(name: &str) -> String {
    format!(
        "`<{}>` is not part of the standard here. It is kept and written back, but not interpreted.",
        name.rsplit('}').next().unwrap_or(name)
    )
}

fn take_text(parent: &mut Element, name: &str) -> Option<String> {
    parent.take_child(name).map(|child| child.text).filter(|text| !text.is_empty())
}

fn numbers_leaf(name: &str, values: &[f64]) -> Element {
    Element::leaf(name, crate::format::output::numbers_text(values))
}

/// An element whose numbers the schema holds between 0 and 1.
fn fractions<const N: usize>(name: &str, values: Option<[f64; N]>) -> Option<Element> {
    values.map(|values| numbers_leaf(name, &values.map(|value| value.clamp(0.0, 1.0))))
}
