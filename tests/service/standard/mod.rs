//! The whole standard, in every dialect, with nothing lost between upload and regenerated document.

mod catalogue;
mod coverages;
mod dialects;
mod documents;
mod fields;
mod generator;
mod long_values;
mod nils;
mod round_trip;
mod schemas;
mod served;
mod shapes;
mod styles;
mod value_order;
mod wkb;
