//! The parameters of the routes that give features.

use crate::api::parameters::{BboxParams, CLIP, CRS, Choice, DATETIME, FilterParams, FromQuery, Paging};
use crate::api::parameters::{Parameter, QueryReader, REVISION, parse, schema};
use crate::api::select::{ItemSelection, SORTBY};
use crate::format::features::FeatureFormat;
use crate::format::geojson::GeometryDetail;
use crate::geometry::crs::Crs;

pub const PROPERTIES: Parameter<Vec<String>> = Parameter {
    name: "properties",
    description: "The fields to give",
    schema: || schema::texts(0),
    parse: |text| Ok(text.split(',').filter(|name| !name.is_empty()).map(String::from).collect()),
};

const GEOMETRY_DETAIL: Parameter<GeometryDetail> = Parameter {
    name: "geometry",
    description: "The whole shape, its outline in plan, its envelope in plan, or nothing",
    schema: schema::choice::<GeometryDetail>,
    parse: parse::choice,
};

impl Choice for GeometryDetail {
    const CHOICES: &[(&str, Self)] =
        &[("full", Self::Full), ("footprint", Self::Footprint), ("bbox", Self::Bbox), ("none", Self::None)];
}

pub const COLOR_FIELD: Parameter<String> = Parameter {
    name: "field",
    description: "For GLB: a property field to colour by",
    schema: schema::text,
    parse: parse::text,
};

pub const COLOR_RANGE: Parameter<[f64; 2]> = Parameter {
    name: "range",
    description: "For GLB: the values at the two ends of the colour ramp of `field`",
    schema: || schema::numbers(2),
    parse: |text| match parse::numbers(text)?[..] {
        [low, high] if low <= high => Ok([low, high]),
        _ => Err("it takes the least value and the greatest".into()),
    },
};

pub const VALUE_RANGE: Parameter<[f64; 2]> = Parameter {
    name: "value-range",
    description: "For GLB: only the cells of volumes whose `field` is from the first value to the second",
    ..COLOR_RANGE
};

/// Colours a scene by a property field.
#[derive(Clone)]
pub struct ColorParams {
    pub field: Option<String>,
    pub range: Option<[f64; 2]>,
    pub value_range: Option<[f64; 2]>,
}

impl FromQuery for ColorParams {
    fn read(query: &mut QueryReader) -> Self {
        Self {
            field: query.optional(&COLOR_FIELD),
            range: query.optional(&COLOR_RANGE),
            value_range: query.optional(&VALUE_RANGE),
        }
    }
}

/// How features are written. These are all the parameters of a single feature.
pub struct RenderingParams {
    pub format: FeatureFormat,
    pub properties: Option<Vec<String>>,
    pub crs: Option<Crs>,
    pub detail: Option<GeometryDetail>,
    pub color: ColorParams,
}

impl FromQuery for RenderingParams {
    fn read(query: &mut QueryReader) -> Self {
        query.accept(&REVISION);
        Self {
            format: query.format(&FeatureFormat::ALL),
            properties: query.optional(&PROPERTIES),
            crs: query.optional(&CRS),
            detail: query.optional(&GEOMETRY_DETAIL),
            color: ColorParams::read(query),
        }
    }
}

pub struct ItemsParams {
    pub selection: ItemSelection,
    pub paging: Paging,
    pub rendering: RenderingParams,
}

impl FromQuery for ItemsParams {
    fn read(query: &mut QueryReader) -> Self {
        let format = query.format(&FeatureFormat::ALL);
        query.accept(&REVISION);
        let bbox = BboxParams::read(query);
        query.accept_unless_field(&CLIP);
        let filter = FilterParams::read(query);
        let datetime = query.optional(&DATETIME);
        let properties = query.optional(&PROPERTIES);
        let sortby = query.optional(&SORTBY).unwrap_or_default();
        let paging = Paging::read(query);
        let crs = query.optional(&CRS);
        let detail = query.optional(&GEOMETRY_DETAIL);
        let color = ColorParams::read(query);
        let field_values = query.field_values();
        Self {
            selection: ItemSelection { bbox, filter, datetime, sortby, field_values },
            paging,
            rendering: RenderingParams { format, properties, crs, detail, color },
        }
    }
}
