//! The parameter that every read of a project takes.

use std::num::NonZeroU128;

use super::parameter::Parameter;
use super::reader::QueryReader;
use super::{FromQuery, schema};
use crate::format::OutputFormat;
use crate::store::RevisionNumber;

/// The access guard reads it, so a route only has to accept it.
pub const REVISION: Parameter<RevisionNumber> = Parameter {
    name: "revision",
    description: "An earlier revision of the project",
    schema: schema::positive_number,
    parse: parse_revision,
};

/// A number too large for any revision is well formed, and is then not found.
fn parse_revision(text: &str) -> Result<RevisionNumber, String> {
    let Ok(number) = text.parse::<NonZeroU128>() else {
        return Err(format!("`{text}` is not a whole number above 0"));
    };
    Ok(RevisionNumber::new(i32::try_from(number.get()).unwrap_or(i32::MAX)))
}

/// For a route of a project that answers in JSON, and has no parameters of its own.
pub struct RevisionParams;

impl FromQuery for RevisionParams {
    fn read(query: &mut QueryReader) -> Self {
        query.format(&[OutputFormat::Json]);
        query.accept(&REVISION);
        Self
    }
}
