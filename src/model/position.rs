//! Positions in a project's lists, each with a type of its own. All count from 0, in document order.

/// A feature's position in its project.
pub type Ordinal = u32;
/// A position in `Project::models`.
pub type ModelIndex = u32;
/// A position in `Project::classes`.
pub type ClassIndex = u32;
/// A position in `Project::maps`.
pub type MapIndex = u32;
/// A position in `Project::layers`.
pub type LayerIndex = u32;
/// A position in the list of an upload's files.
pub type FileIndex = u32;
