//! Geo3DML in and out, and the formats that clients ask for.

mod borehole_tables;
pub mod csv;
pub mod features;
pub mod geo3dml;
pub mod geojson;
pub mod glb;
pub mod gocad;
pub mod grdecl;
pub mod image;
pub mod import;
pub mod input;
pub mod input_formats;
pub mod output;
mod output_crs;
mod output_format;
pub mod pdf;
pub mod style_json;
mod surface_grid;
pub mod svg;
pub mod tiles;
pub mod vtu;
pub mod xml;

pub use output_crs::OutputCrs;
pub use output_format::OutputFormat;
