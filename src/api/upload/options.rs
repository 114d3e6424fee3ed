//! The query parameters of an upload.

use crate::api::parameters::{Choice, FromQuery, LANGUAGE, Parameter, QueryReader, parse, schema};
use crate::api::visibility::Visibility;
use crate::format::input::ZAxis;
use crate::geometry::crs::check_upload_system;
use crate::store::submission::UploadOptions;

const STRICT: Parameter<bool> = Parameter {
    name: "strict",
    description: "Whether warnings refuse the upload too",
    schema: schema::boolean,
    parse: parse::boolean,
};

/// It is checked here, but stored as the client wrote it.
const DELIVERABLE_CRS: Parameter<String> = Parameter {
    name: "crs",
    description: "The system of the deliverable's coordinates, whatever its files say; `native` for none",
    schema: schema::text,
    parse: check_upload_system,
};

const VISIBILITY: Parameter<Visibility> = Parameter {
    name: "visibility",
    description: "Who may read the project. The default leaves it as it is",
    schema: schema::choice::<Visibility>,
    parse: parse::choice,
};

const ROOT: Parameter<String> = Parameter {
    name: "root",
    description: "Which project file to read, if there are several",
    schema: schema::text,
    parse: parse::text,
};

impl Choice for ZAxis {
    const CHOICES: &[(&str, Self)] = &[("elevation", Self::Elevation), ("depth", Self::Depth)];
}

const Z_AXIS: Parameter<ZAxis> = Parameter {
    name: "z",
    description: "Which way z runs in GOCAD objects and surface grids that do not say. The \
                  default is `elevation`",
    schema: schema::choice::<ZAxis>,
    parse: parse::choice,
};

fn read_options(query: &mut QueryReader) -> UploadOptions {
    query.optional(&LANGUAGE);
    UploadOptions {
        strict: query.optional(&STRICT).unwrap_or(false),
        crs: query.optional(&DELIVERABLE_CRS),
        root: query.optional(&ROOT),
        z: query.optional(&Z_AXIS),
        default_crs: None,
    }
}

pub const PARAMETER_NAMES: [&str; 6] =
    [LANGUAGE.name, Z_AXIS.name, STRICT.name, DELIVERABLE_CRS.name, VISIBILITY.name, ROOT.name];

pub struct UploadParams {
    pub options: UploadOptions,
    pub visibility: Option<Visibility>,
}

impl FromQuery for UploadParams {
    fn read(query: &mut QueryReader) -> Self {
        Self { options: read_options(query), visibility: query.optional(&VISIBILITY) }
    }
}

pub struct ValidateParams {
    options: UploadOptions,
}

impl FromQuery for ValidateParams {
    fn read(query: &mut QueryReader) -> Self {
        Self { options: read_options(query) }
    }
}

impl From<ValidateParams> for UploadParams {
    fn from(params: ValidateParams) -> Self {
        Self { options: params.options, visibility: None }
    }
}
