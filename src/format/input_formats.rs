//! The list of input formats. Nothing in `input/` names one.

use super::geo3dml::Geo3dmlFormat;
use super::input::InputFormat;

/// A file goes to the first format that recognises it, and the formats read in this order. Only if one
/// claims the whole upload, as Geo3DML does, are the others not asked.
pub const ALL: &[&dyn InputFormat] = &[&Geo3dmlFormat];
