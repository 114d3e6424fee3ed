//! Checks that need a whole shape, or the whole project. Each takes linear or n log n time.

pub mod placement;
pub mod sentinels;
pub mod shapes;
