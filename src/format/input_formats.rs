//! The list of input formats. Nothing in `input/` names one.

use super::borehole_tables::BoreholeTablesFormat;
use super::geo3dml::Geo3dmlFormat;
use super::gocad::GocadFormat;
use super::grdecl::GrdeclFormat;
use super::input::InputFormat;
use super::surface_grid::SurfaceGridFormat;
use crate::package::{Limits, PackageFile};

/// A file goes to the first format that recognises it, and the formats read in this order. Only if one
/// claims the whole upload, as Geo3DML does, are the others not asked.
pub const ALL: &[&dyn InputFormat] =
    &[&Geo3dmlFormat, &GocadFormat, &SurfaceGridFormat, &GrdeclFormat, &BoreholeTablesFormat];

/// The files that one refers to, by the names that it gives them.
pub fn named_files(file: &PackageFile, limits: &Limits) -> std::io::Result<Vec<String>> {
    for format in ALL {
        if format.recognizes(file)? {
            return format.named_files(file, limits);
        }
    }
    Ok(Vec::new())
}
