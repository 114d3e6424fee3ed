//! Makes rings from loose segments, and polygons from rings.

mod directed;
mod join;
mod nest;
mod outlines;

pub use directed::join_directed;
pub use join::{Joined, join};
pub use nest::{encloses, nest};
pub use outlines::outlines;
