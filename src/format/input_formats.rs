//! The list of input formats. Nothing in `input/` names one.

use super::geo3dml::Geo3dmlFormat;
use super::input::InputFormat;

/// A file goes to the first format that recognises it, and the formats read in this order.
pub const ALL: &[&dyn InputFormat] = &[&Geo3dmlFormat];
