//! What a deliverable holds, as plain types that know no dialect.
//!
//! Types that derive `Deserialize` are stored as JSON. Give a new field a default, and rename nothing.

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
pub mod style;

/// Leaves defaults out of stored JSON.
fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// Declares a stored struct whose fields are all public, and left out of its JSON while they have their defaults.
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
