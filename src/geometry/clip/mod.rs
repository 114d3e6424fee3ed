//! Cuts lines, faces and cells at the sides of a box, and says where each new vertex and face comes from.
//!
//! The box may be in another system than the shapes. Each vertex therefore has a *key*, its position in the
//! box's system, where the sides are planes of one coordinate. docs/analysis.md states the rules.

mod caps;
mod cells;
mod cutter;
mod fragment;
mod grid;
mod lines;
mod region;
mod shell;
mod stitch;
mod surfaces;
mod system;
mod window;

pub use super::orient::wind_outward;
pub use caps::{Cap, CapPlanes};
pub use cells::CellCapper;
pub use cutter::Cutter;
pub use fragment::{Fragment, Share, Sources, TinBuilder};
pub use grid::GridWindow;
pub use lines::cut_line;
pub use region::ClipRegion;
pub use shell::CutShell;
pub use stitch::{Triangle, stitch};
pub use surfaces::{cut_polygons, cut_triangles};
pub use window::Window;
