//! The routes for virtual boreholes and sections.

mod borehole;
mod candidates;
mod compute;
mod params;
mod section;

pub use borehole::{__path_borehole, borehole};
pub use section::{__path_section, section};
