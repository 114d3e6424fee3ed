//! Uploads: the pipeline that reads, checks and stores one, and the workers that do so in the background.

pub mod convert;
mod error;
mod estimate;
pub mod inspect;
mod pipeline;
mod progress;
mod publishing;
pub mod rebuild;
mod spill;
pub mod thread;
pub mod worker;

pub use error::{IngestError, is_out_of_room};
pub use pipeline::{Pipeline, Upload, record_outcome};
pub use progress::Progress;

/// The version of the code that derives blocks, bodies, measures, findings and the index from what was
/// submitted. Raise it whenever a change gives other results: stored revisions are then rebuilt.
const DERIVED_VERSION: i32 = 4;
