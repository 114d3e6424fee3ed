//! Streams a zip that is either whole or visibly cut short.

use std::cell::Cell;
use std::io::{self, Write};

use zip::ZipWriter;
use zip::result::ZipError;
use zip::write::StreamWriter;

use crate::api::problem::{ApiError, Result};

/// Has `fill` add the files, and ends the archive only if that succeeds.
pub fn write_zip(
    sink: &mut dyn Write,
    fill: impl FnOnce(&mut ZipWriter<StreamWriter<AbortableSink>>) -> Result<()>,
) -> Result<()> {
    let is_aborted = Cell::new(false);
    let mut zip = ZipWriter::new_stream(AbortableSink { sink, is_aborted: &is_aborted });
    if let Err(error) = fill(&mut zip) {
        // A zip writer that is dropped finishes its archive, which would make a failed one look whole.
        is_aborted.set(true);
        return Err(error);
    }
    zip.finish().map_err(zip_error)?;
    Ok(())
}

pub fn zip_error(error: ZipError) -> ApiError {
    match error {
        ZipError::Io(error) => error.into(),
        other => ApiError::internal(other),
    }
}

/// Discards what is written once it is aborted.
pub struct AbortableSink<'a> {
    sink: &'a mut dyn Write,
    is_aborted: &'a Cell<bool>,
}

impl Write for AbortableSink<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.is_aborted.get() { Ok(bytes.len()) } else { self.sink.write(bytes) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
