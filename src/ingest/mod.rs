//! Uploads: the pipeline that reads, checks and stores one, and the workers that do so in the background.

mod error;
pub mod inspect;
mod pipeline;
mod progress;
mod spill;
pub mod thread;
pub mod worker;

pub use error::{IngestError, is_out_of_room};
pub use pipeline::{Pipeline, Upload, record_outcome};
pub use progress::Progress;
