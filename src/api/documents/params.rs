//! The parameters of the routes that give Geo3DML.

use crate::api::parameters::{CLIP, Choice, FromQuery, Parameter, QueryReader, REVISION, parse, schema};
use crate::api::select::ProjectSelection;
use crate::format::OutputFormat;
use crate::format::geo3dml::write::Profile;
use crate::model::project::Version;

#[derive(Clone, Copy, PartialEq)]
pub enum DocumentFormat {
    Xml,
    Zip,
}

impl From<DocumentFormat> for OutputFormat {
    fn from(format: DocumentFormat) -> Self {
        match format {
            DocumentFormat::Xml => Self::Xml,
            DocumentFormat::Zip => Self::Zip,
        }
    }
}

const VERSION: Parameter<Version> = Parameter {
    name: "version",
    description: "The version of the standard. The default is the project's own",
    schema: schema::choice::<Version>,
    parse: parse::choice,
};

impl Choice for Version {
    const CHOICES: &[(&str, Self)] = &[("1.0", Self::V1), ("2024", Self::V2024)];
}

const PROFILE: Parameter<Profile> = Parameter {
    name: "profile",
    description: "`sdk` writes for the reference SDK, even where the schema forbids that. It defaults \
                  to 2024",
    schema: schema::choice::<Profile>,
    parse: parse::choice,
};

impl Choice for Profile {
    const CHOICES: &[(&str, Self)] = &[("standard", Self::Standard), ("sdk", Self::Sdk)];
}

#[derive(Clone, Copy, PartialEq)]
pub enum ShapeEncoding {
    Text,
    Wkb,
}

impl Choice for ShapeEncoding {
    const CHOICES: &[(&str, Self)] = &[("text", Self::Text), ("wkb", Self::Wkb)];
}

pub const SHAPE_ENCODING: Parameter<ShapeEncoding> = Parameter {
    name: "geometry",
    description: "Whether shapes that have a WKB form are embedded in it",
    schema: schema::choice::<ShapeEncoding>,
    parse: parse::choice,
};

pub struct DocumentParams {
    pub format: DocumentFormat,
    pub version: Option<Version>,
    pub profile: Profile,
    pub shape_encoding: ShapeEncoding,
    pub selection: ProjectSelection,
    pub clip: bool,
}

impl FromQuery for DocumentParams {
    fn read(query: &mut QueryReader) -> Self {
        query.accept(&REVISION);
        Self {
            format: query.format(&[DocumentFormat::Xml, DocumentFormat::Zip]),
            version: query.optional(&VERSION),
            profile: query.optional(&PROFILE).unwrap_or_default(),
            shape_encoding: query.optional(&SHAPE_ENCODING).unwrap_or(ShapeEncoding::Text),
            selection: ProjectSelection::read(query),
            clip: query.optional(&CLIP).unwrap_or(false),
        }
    }
}
