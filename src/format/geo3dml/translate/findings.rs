//! The findings of a translation. A tree has no line numbers, so the reader locates them afterwards.

use crate::model::finding::{Code, excerpt};
use crate::model::markup::{Element, local_name};

/// How many characters of a faulty value a message quotes.
pub(super) const MAX_QUOTED_CHARS: usize = 60;

/// Findings that have no location yet, each as its code and its message.
#[derive(Default)]
pub struct PendingFindings(Vec<(Code, String)>);

impl PendingFindings {
    pub fn add(&mut self, code: Code, message: impl Into<String>) {
        let Self(findings) = self;
        findings.push((code, message.into()));
    }

    /// Reports elements that are kept and written back, but not interpreted.
    pub(super) fn report_kept(&mut self, elements: &[Element]) {
        for element in elements {
            self.add(Code::ContentKept, kept_message(&element.name));
        }
    }

    /// Reports the attributes of a material or a texture. These have none but the id by which a library's
    /// are found.
    pub(super) fn report_dropped_attributes(&mut self, element: &Element) {
        for (name, _) in &element.attributes {
            if local_name(name).eq_ignore_ascii_case("id") {
                continue;
            }
            let message = format!(
                "The attribute `{name}` of `<{}>` is only kept in the source. \
                 Move it to the style's description.",
                element.name
            );
            self.add(Code::ContentDropped, message);
        }
    }

    /// The spelling that `allowed` has for `value`. If it has none, reports that and returns `value`.
    pub fn one_of(&mut self, name: &str, value: String, allowed: &[&str]) -> String {
        if let Some(&spelling) = allowed.iter().find(|known| known.eq_ignore_ascii_case(&value)) {
            return spelling.into();
        }
        let message = format!(
            "`{name}` is `{}`. It is kept; use one of {}.",
            excerpt(&value, MAX_QUOTED_CHARS),
            allowed.join(", ")
        );
        self.add(Code::ValueEnumeration, message);
        value
    }
}

impl IntoIterator for PendingFindings {
    type Item = (Code, String);
    type IntoIter = std::vec::IntoIter<Self::Item>;

    fn into_iter(self) -> Self::IntoIter {
        let Self(findings) = self;
        findings.into_iter()
    }
}

/// The message for an element that is kept but not interpreted.
pub fn kept_message(name: &str) -> String {
    let without_namespace = name.rsplit('}').next().unwrap_or(name);
    format!(
        "`<{without_namespace}>` is not part of the standard here. \
         It is kept and written back, but not interpreted."
    )
}
