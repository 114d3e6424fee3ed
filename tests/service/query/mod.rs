//! OGC API Features, filters, reference systems, layers and formats.

pub mod blocks;
mod boxes;
mod clients;
mod clips;
mod filters;
pub mod formats;
pub mod layers;
mod paging;
mod systems;
