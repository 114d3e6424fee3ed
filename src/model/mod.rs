//! What a deliverable holds, as plain types that know no dialect, no file format and no storage.
//!
//! The database holds these types in the forms of `store::forms`. A type derives `Serialize` only if the API
//! answers with it, and its comments are then part of the OpenAPI document.

pub mod coverage;
pub mod feature;
pub mod field;
pub mod finding;
pub mod markup;
pub mod object;
pub mod portrayal;
#[allow(dead_code)]
pub mod position;
pub mod project;
pub mod shape;
pub mod style;

// SHIM: use store::forms
fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

// SHIM: use store::forms
macro_rules! stored {
    ($(#[$meta:meta])* pub struct $name:ident { $($(#[$field_meta:meta])* pub $field:ident: $type:ty,)* }) => {
        $(#[$meta])*
        #[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
        #[serde(default, rename_all = "camelCase")]
        pub struct $name {
            $($(#[$field_meta])* #[serde(skip_serializing_if = "crate::model::is_default")] pub $field: $type,)*
        }
    };
}
use stored;
