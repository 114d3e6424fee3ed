//! The reference system that a request chooses, in relation to the project's own.

use axum::response::Response;

use crate::api::access::ProjectContext;
use crate::api::parameters::Parameter;
use crate::api::problem::Result;
use crate::api::stream::with_header;
use crate::geometry::crs::{Crs, Transform};

/// A reference system that the project's coordinates can be brought into.
pub struct ResolvedCrs {
    pub crs: Crs,
    /// None for the stored numbers.
    pub transform: Option<Transform>,
}

impl ResolvedCrs {
    pub const NATIVE: Self = Self { crs: Crs::Native, transform: None };

    /// `parameter` is the one to blame if the project has no reference system.
    pub fn named(project: &ProjectContext, crs: Crs, parameter: &Parameter<Crs>) -> Result<Self> {
        if crs == Crs::Native {
            return Ok(Self::NATIVE);
        }
        let Some(transform) = project.placement().and_then(|placement| placement.transform(crs)) else {
            let cause = "the project has no reference system, so it can only be `native`; \
                         upload it with `crs` to give it one";
            return Err(parameter.error(cause));
        };
        Ok(Self { crs, transform: Some(transform) })
    }

    /// The default is CRS84, or the stored numbers in a project with no reference system.
    pub fn named_or_default(
        project: &ProjectContext,
        crs: Option<Crs>,
        parameter: &Parameter<Crs>,
    ) -> Result<Self> {
        let default = if project.placement().is_some() { Crs::Crs84 } else { Crs::Native };
        Self::named(project, crs.unwrap_or(default), parameter)
    }
}

/// Says which system the coordinates of a response are in.
pub fn with_content_crs(response: Response, crs: Crs) -> Response {
    with_header(response, "content-crs", &format!("<{}>", crs.uri()))
}
