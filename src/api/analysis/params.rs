//! The parameters that boreholes and sections share, and the reading of the positions that they are given.

use crate::api::access::ProjectContext;
use crate::api::parameters::{BboxParams, COLLECTION, FilterParams, FromQuery, Parameter, QueryReader};
use crate::api::parameters::{parse, schema};
use crate::api::problem::Result;
use crate::api::select::{ProjectSelection, ResolvedCrs};
use crate::geometry::crs::Crs;

/// No real position is this far from the origin.
const MAX_COORDINATE: f64 = 1e15;

pub const INPUT_CRS: Parameter<Crs> = Parameter {
    name: "crs",
    description: "The system of the coordinates that are given, and of those in the answer",
    schema: schema::text,
    parse: parse::crs,
};

pub const MAP: Parameter<String> = Parameter {
    name: "map",
    description: "Only what this map shows, in its colours",
    schema: schema::text,
    parse: parse::text,
};

pub const LAYER: Parameter<String> = Parameter {
    name: "layer",
    description: "Layers whose colours come before those of other layers, with commas between them",
    schema: schema::text,
    parse: parse::text,
};

pub struct AnalysisParams {
    pub crs: Option<Crs>,
    pub map: Option<String>,
    pub layer: Option<String>,
    pub selection: ProjectSelection,
}

impl FromQuery for AnalysisParams {
    fn read(query: &mut QueryReader) -> Self {
        Self { crs: query.optional(&INPUT_CRS), ..Self::without_crs(query) }
    }
}

impl AnalysisParams {
    /// For a route that is given no position.
    pub fn without_crs(query: &mut QueryReader) -> Self {
        let collection = query.optional(&COLLECTION);
        let map = query.optional(&MAP);
        let layer = query.optional(&LAYER);
        let filter = FilterParams::read(query);
        let selection = ProjectSelection { bbox: BboxParams::default(), collection, filter };
        Self { crs: None, map, layer, selection }
    }
    /// The system that the points are given in. Numbers that cannot be degrees are the stored ones, unless
    /// `crs` says otherwise.
    pub fn input_crs(&self, project: &ProjectContext, points: &[[f64; 2]]) -> Result<ResolvedCrs> {
        let may_be_degrees = points.iter().all(|[x, y]| x.abs() <= 180.0 && y.abs() <= 90.0);
        if self.crs.is_none() && !may_be_degrees {
            return Ok(ResolvedCrs::NATIVE);
        }
        ResolvedCrs::named_or_default(project, self.crs, &INPUT_CRS)
    }
}

/// A point that `parameter` gives in `crs`, in the stored coordinates.
pub fn to_native<T>(point: [f64; 2], crs: &ResolvedCrs, parameter: &Parameter<T>) -> Result<[f64; 2]> {
    let [x, y] = point;
    let native = match &crs.transform {
        Some(transform) => transform.inverse([x, y, 0.0]),
        None => Some([x, y, 0.0]),
    };
    match native {
        Some([x, y, _]) if x.abs().max(y.abs()) < MAX_COORDINATE => Ok([x, y]),
        _ => Err(parameter.error(format!("{x} {y} has no place in the project's reference system"))),
    }
}
