//! One of a feature's geometries, as WKB, GLB, VTU or GRDECL.

use super::access::CurrentProject;
use super::items::{ColorParams, Rendering, RenderingParams};
use super::parameters::{Choice, FromQuery, Parameter, Parameters, QueryReader, REVISION, parse, schema};
use super::problem::{ApiError, Result};
use super::stream::stream;
use crate::format::features::FeatureFormat;
use crate::format::output::Output;
use crate::format::{OutputFormat, grdecl, vtu};
use crate::geometry::{Bounds, Geometry, wkb};
use crate::model::feature::{Feature, Representation};
use crate::model::shape::Shape;
use crate::store::features::{LoadLevel, ShapeWork};

#[derive(Clone, Copy, PartialEq)]
enum GeometryFormat {
    Wkb,
    Glb,
    Vtu,
    Grdecl,
}

impl From<GeometryFormat> for OutputFormat {
    fn from(format: GeometryFormat) -> Self {
        match format {
            GeometryFormat::Wkb => Self::Wkb,
            GeometryFormat::Glb => Self::Glb,
            GeometryFormat::Vtu => Self::Vtu,
            GeometryFormat::Grdecl => Self::Grdecl,
        }
    }
}

#[derive(Clone, Copy)]
enum WkbFlavor {
    Geo3dml,
    Iso,
}

impl Choice for WkbFlavor {
    const CHOICES: &[(&str, Self)] = &[("geo3dml", Self::Geo3dml), ("iso", Self::Iso)];
}

const FLAVOR: Parameter<WkbFlavor> = Parameter {
    name: "flavor",
    description: "The standard's own type codes, or plain ISO WKB Z",
    schema: schema::choice::<WkbFlavor>,
    parse: parse::choice,
};

const GEOMETRY_NAME: Parameter<String> = Parameter {
    name: "name",
    description: "Which of the feature's geometries, by name",
    schema: schema::text,
    parse: parse::text,
};

const LOD: Parameter<u32> = Parameter {
    name: "lod",
    description: "Which of the feature's geometries, by level of detail",
    schema: schema::whole_number,
    parse: |text| parse::value(text, "a whole number"),
};

pub struct GeometryParams {
    format: GeometryFormat,
    flavor: WkbFlavor,
    name: Option<String>,
    lod: Option<u32>,
    color: ColorParams,
}

impl FromQuery for GeometryParams {
    fn read(query: &mut QueryReader) -> Self {
        query.accept(&REVISION);
        Self {
            format: query.format(&[
                GeometryFormat::Wkb,
                GeometryFormat::Glb,
                GeometryFormat::Vtu,
                GeometryFormat::Grdecl,
            ]),
            flavor: query.optional(&FLAVOR).unwrap_or(WkbFlavor::Geo3dml),
            name: query.optional(&GEOMETRY_NAME),
            lod: query.optional(&LOD),
            color: ColorParams::read(query),
        }
    }
}

impl GeometryParams {
    fn selects(&self, representation: &Representation) -> bool {
        let has_name = self.name.is_none() || self.name == representation.name;
        let has_lod = self.lod.is_none_or(|lod| lod == representation.lod.unwrap_or(0));
        has_name && has_lod && representation.shape.is_some()
    }

    fn load_level(&self) -> LoadLevel {
        match self.format {
            GeometryFormat::Vtu | GeometryFormat::Grdecl => LoadLevel::Everything,
            GeometryFormat::Glb if self.color.field.is_some() => LoadLevel::LazyValues,
            GeometryFormat::Glb => LoadLevel::Shapes,
            GeometryFormat::Wkb => LoadLevel::LazyShapes,
        }
    }

    fn work(&self) -> ShapeWork {
        match self.format {
            GeometryFormat::Wkb => ShapeWork::Wkb,
            GeometryFormat::Glb if self.color.field.is_some() => ShapeWork::ColoredScene,
            GeometryFormat::Glb => ShapeWork::Scene,
            GeometryFormat::Vtu | GeometryFormat::Grdecl => ShapeWork::Vtu,
        }
    }

    fn scene_params(&self) -> RenderingParams {
        let color = self.color.clone();
        RenderingParams { format: FeatureFormat::Glb, properties: None, crs: None, detail: None, color }
    }
}

/// A feature's geometry, in the stored coordinates
///
/// WKB has the standard's type codes. A shape with no code of its own comes in ISO form.
#[utoipa::path(
    get,
    path = "/projects/{project}/collections/{collection}/items/{feature}/geometry",
    operation_id = "get_feature_geometry",
    tag = "Features",
    params(Parameters<GeometryParams>),
    responses((status = 200, description = "The geometry", content(
        ("application/octet-stream"),
        ("model/gltf-binary"),
        ("application/xml"),
        ("text/plain"),
    )))
)]
pub async fn geometry(project: CurrentProject, params: Parameters<GeometryParams>) -> Result {
    let (class_index, _) = project.class()?;
    // Made for every format, so that a field that does not exist is always refused.
    let scene = Rendering::new(&project, Some(class_index), None, &params.scene_params()).await?;
    let mut record = project.load_for(project.feature().await?, params.load_level(), params.work()).await?;
    record.feature.geometries.retain(|representation| params.selects(representation));
    record.feature.geometries.truncate(1);

    let clip = project.clip();
    let placement = project.placement().cloned();
    let media_type = OutputFormat::from(params.format).media_type();
    stream(&project.app, media_type, move |sink| {
        let mut out = Output::to(sink);
        let shape = chosen_shape(&record.feature)?;
        match params.format {
            GeometryFormat::Wkb => write_wkb(shape, params.flavor, &clip, &mut out)?,
            GeometryFormat::Glb => return scene.write_alone(record, &mut out),
            GeometryFormat::Grdecl => {
                let coverages = &record.feature.geometries[0].coverages;
                if !grdecl::write::write(&shape.geometry, coverages, placement.as_ref(), &mut out)? {
                    let kind = shape.geometry.kind();
                    return Err(ApiError::Conflict(format!(
                        "GRDECL holds a corner-point grid, and this is a {kind}."
                    )));
                }
            }
            GeometryFormat::Vtu => {
                check_fits_vtu(&shape.geometry)?;
                vtu::write(&shape.geometry, &record.feature.geometries[0].coverages, &clip, &mut out);
            }
        }
        Ok(out.finish()?)
    })
    .await
}

fn chosen_shape(feature: &Feature) -> Result<&Shape> {
    let shape = feature.geometries.first().and_then(|representation| representation.shape.as_ref());
    shape.ok_or_else(|| ApiError::not_found("such geometry on the feature", &feature.object.id))
}

/// The standard's own meshes and grids are sent as their pages are read.
fn write_wkb(shape: &Shape, flavor: WkbFlavor, clip: &Bounds, out: &mut Output) -> Result<()> {
    if let WkbFlavor::Geo3dml = flavor
        && wkb::has_own_code(shape.geometry_or_outline())
        && let Some(pages) = shape.pages()
    {
        return Ok(wkb::write_pages(&*pages, &mut |bytes| {
            out.bytes.extend_from_slice(bytes);
            out.check()
        })?);
    }
    let geometry = shape.whole()?;
    if geometry.any(&|part| *part == Geometry::Unknown) {
        let detail = "The geometry has a form that is not interpreted, such as an arc. \
                      The document has it as it came.";
        return Err(ApiError::Conflict(detail.into()));
    }
    match flavor {
        WkbFlavor::Geo3dml => wkb::write(&geometry, clip, &mut out.bytes),
        WkbFlavor::Iso => wkb::write_iso(&geometry, clip, &mut out.bytes),
    }
    Ok(())
}

fn check_fits_vtu(shape: &Geometry) -> Result<()> {
    if let Geometry::Grid(grid) = shape
        && grid.node_count() > vtu::MAX_GRID_NODES
    {
        return Err(ApiError::Conflict(format!(
            "The grid has over {} nodes, which is too many for VTU. Read its coverage with f=bin.",
            vtu::MAX_GRID_NODES
        )));
    }
    Ok(())
}
