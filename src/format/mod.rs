//! Geo3DML in and out, and the formats that clients ask for.

pub mod csv;
pub mod features;
pub mod geo3dml;
pub mod geojson;
pub mod glb;
pub mod input;
pub mod input_formats;
pub mod output;
mod output_crs;
mod output_format;
pub mod style_json;
pub mod svg;
pub mod tiles;
pub mod vtu;
pub mod xml;

pub use output_crs::OutputCrs;
pub use output_format::OutputFormat;
