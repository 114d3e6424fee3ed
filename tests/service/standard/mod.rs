//! The whole standard, in every dialect, with nothing lost between upload and regenerated document.

mod catalogue;
mod coverages;
mod dialects;
mod documents;
mod fields;
mod generator;
mod round_trip;
mod schemas;
mod served;
mod shapes;
mod styles;
mod wkb;
