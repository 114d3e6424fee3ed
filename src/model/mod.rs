//! What a deliverable holds, as plain types that know no dialect, no file format and no storage.
//!
//! The database holds these types in the forms of `store::forms`. A type derives `Serialize` only if the API
//! answers with it. The comments of one that derives `ToSchema` are part of the OpenAPI document.

pub mod coverage;
pub mod feature;
pub mod field;
pub mod finding;
pub mod language;
pub mod markup;
pub mod nil;
pub mod object;
pub mod portrayal;
pub mod position;
pub mod project;
pub mod shape;
pub mod style;
