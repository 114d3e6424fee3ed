//! The routes for virtual boreholes, delivered boreholes and sections.

mod borehole;
mod candidates;
mod compute;
mod drawing;
mod log_content;
pub mod logs;
mod params;
mod portray;
mod section;

pub use borehole::{__path_borehole, borehole};
pub use section::{__path_section, section};
