//! The markup by which a document for the reference SDK holds both what that can read and what was submitted.
//!
//! The SDK knows elements by their local names, and passes over the rest. So what was submitted goes under
//! another name, or into an attribute, and a stand-in takes its place. Exported documents have these names,
//! and docs/format.md lists them: rename none.

use super::carry;
use crate::model::markup::Element;

/// The attribute that marks an element which is there only for the SDK. A reader skips it.
pub const STAND_IN: &str = "StandIn";
/// The attribute that has the submitted markup of a field or a rule, as JSON.
pub const SUBMITTED: &str = "Submitted";

pub const SUBMITTED_GEOMETRY: &str = "SubmittedGeometry";
pub const SUBMITTED_SHAPE: &str = "SubmittedShape";
pub const SUBMITTED_PROPERTY: &str = "SubmittedShapeProperty";
pub const SUBMITTED_RULE: &str = "SubmittedRule";

/// The value of [`SUBMITTED`].
pub fn pack(element: &Element) -> String {
    carry::element_to_json(element)
}

/// None if the text is not what [`pack`] gives.
pub fn unpack(text: &str) -> Option<Element> {
    carry::element_from_json(text)
}
