//! A geologist's questions: what bodies the boundaries make, what lies under a point, what a cut looks like.

pub mod assemble;
pub mod body;
pub mod borehole;
mod samples;
pub mod section;
