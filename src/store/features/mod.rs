//! Features: their rows, and finding them.

mod exact;
mod order;
mod read;
mod scan;
mod sql;
mod write;

pub use order::SortKey;
pub use read::{Feed, Load};
pub use scan::{Page, Query, Scan};
pub use write::FeatureRows;

use serde::{Deserialize, Serialize};

use crate::model::feature::{Derivation, Representation};
use crate::model::markup::Element;
use crate::model::object::Object;

/// What a feature's `detail` column holds. Only borrowed while it is written.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Detail<'a> {
    object: std::borrow::Cow<'a, Object>,
    /// By the name of the field.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    components: Vec<(String, Element)>,
    geometries: std::borrow::Cow<'a, [Representation]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    derivation: Option<Derivation>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    endless: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    needs_2024: bool,
}
