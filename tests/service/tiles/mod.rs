//! 3D Tiles: their geometry at each level, their metadata, and how they are kept.

mod content;
mod keeping;
mod levels;
mod reading;
