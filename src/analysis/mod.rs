//! A geologist's questions: what bodies the boundaries make, what lies under a point, what a cut looks like.

pub mod assemble;
pub mod borehole;
pub mod clip;
pub mod complete;
pub mod extract;
pub mod footprint;
pub mod logs;
pub mod prepared;
pub mod section;
mod tie_break;
pub mod volume;
