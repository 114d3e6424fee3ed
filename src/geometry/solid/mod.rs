//! The one definition of what is rock, which measures, boxes, boreholes and sections all use.
//!
//! A shape's faces are made into closed shells once: `repair` does that for surfaces that may leak, and
//! `from_cells` for volumes. A point is then rock if more shells hold it than cavities do, which the faces on
//! one line through the point decide. docs/analysis.md states the rules and their tolerances.

mod body;
mod clip;
mod cut;
mod fault_walls;
mod from_cells;
mod lines;
mod outline;
mod overlap;
mod repair;
mod separate;
mod shell;
mod strip;
#[cfg(test)]
mod tests;
mod volume;

pub use body::Body;
pub use lines::{Solid, Span};
pub use outline::{ShellOutline, SolidOutline};
pub use overlap::Overlaps;
pub use separate::separate_bodies;
pub use shell::{Gap, ShellSource};
pub use strip::Strip;
