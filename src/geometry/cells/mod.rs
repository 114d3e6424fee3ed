//! Volumes that list their cells: the cells' faces and sizes, and which faces are outermost.

pub mod bilinear;
mod corner_order;
mod polyhedra;
mod uniform;

pub use uniform::{Cells, Handedness};
