//! Features: their rows, and finding them.
//!
//! A search has three steps. The index names candidates, SQL drops those that fail a plain filter, and the
//! rest of the query is tested in memory. `plan` gives each step its share, and `scan` runs them.

mod candidates;
mod categories;
mod decode;
mod estimate;
mod exact;
mod fetch;
mod load;
mod order;
mod page;
mod plan;
mod query;
mod row_cache;
mod scan;
mod shape_work;
mod sql;
mod stream;
mod values;
mod write;

pub use load::LoadLevel;
pub use page::FeaturePage;
pub use query::{FeatureQuery, FilterWindows, SortKey};
pub use shape_work::ShapeWork;
pub use stream::FeatureStream;
pub use write::FeatureWriter;
pub(super) use write::digest_of_texts;

pub use super::NewFeature;
