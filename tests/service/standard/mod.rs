//! The whole standard, in every dialect, with nothing lost between upload and regenerated document.

mod areas;
pub mod catalogue;
mod coverages;
pub mod dialects;
mod documents;
mod fields;
pub mod generator;
mod long_values;
mod nils;
mod round_trip;
pub mod schemas;
pub mod served;
mod shapes;
mod styles;
mod value_order;
mod wkb;
