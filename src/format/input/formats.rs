//! The list of input formats. This is the only file in `input/` that names one.

use super::InputFormat;
use crate::format::geo3dml::Geo3dmlFormat;

/// A file goes to the first format that recognises it, and the formats read in this order.
pub const ALL: &[&dyn InputFormat] = &[&Geo3dmlFormat];
