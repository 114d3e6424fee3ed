//! Unpacks zip, RAR, 7z, tar and gzip, counting bytes as they come out and trusting no declared size.

mod error;
mod extract;
mod format;
mod sink;

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use super::decode::head_text;
use super::error::PackageError;
use super::file::PackageFile;
use super::file_slice::FileSlice;
use super::limits::Limits;
use super::path::is_junk;
use error::ArchiveError;
use format::ArchiveFormat;
pub use format::is_xlsx;
use sink::MemberSink;

/// How many archives may be inside one another. A gzipped tar in a gzipped request is three.
const MAX_NESTING: usize = 4;

/// Whether its content shows it to be an archive, or compressed.
pub fn is_packed(content: &FileSlice) -> bool {
    matches!(ArchiveFormat::detect(content), Ok(Some(_))) || is_xlsx(content)
}

/// The extension, with its dot, that suits a file's content.
pub fn extension_of(content: &FileSlice) -> io::Result<&'static str> {
    if let Some(format) = ArchiveFormat::detect(content)? {
        return Ok(format.extension());
    }
    Ok(match &content.peek(4)?[..] {
        [b'P', b'K', ..] => ".xlsx",
        b"\xD0\xCF\x11\xE0" => ".xls",
        b"II*\0" | b"MM\0*" | b"II+\0" | b"MM\0+" => ".tif",
        b"DSAA" | b"DSBB" | b"DSRB" => ".grd",
        _ if head_text(content)?.trim_start_matches('\u{FEFF}').trim_start().starts_with('<') => ".xml",
        _ => ".txt",
    })
}

/// Unpacks `files` for as long as they are a single archive. Any others are returned as they are.
pub fn unpack(
    mut files: Vec<PackageFile>,
    limits: &Limits,
    scratch: &Path,
) -> Result<Vec<PackageFile>, PackageError> {
    let max_size = limits.unpacked(files.iter().map(|file| file.size).sum());
    for _ in 0..MAX_NESTING {
        let [archive] = files.as_slice() else { break };
        let content = archive.open()?;
        let Some(format) = ArchiveFormat::detect(&content)? else { break };
        let sink = MemberSink::new(tempfile::tempfile_in(scratch)?, &archive.path, limits, max_size);
        files = unpack_one(format, content, &archive.path, &sink)?;
    }
    Ok(files)
}

fn unpack_one(
    format: ArchiveFormat,
    content: FileSlice,
    name: &str,
    sink: &MemberSink,
) -> Result<Vec<PackageFile>, PackageError> {
    // The decoders are third-party code that reads untrusted bytes, so a panic means a damaged archive.
    let outcome = catch_unwind(AssertUnwindSafe(|| extract::extract(format, content, name, sink)));
    // A failure of the sink comes first, because the decoders report it as damage.
    let mut files = sink.finish()?;
    match outcome {
        Ok(Ok(())) => {}
        Ok(Err(error)) => return Err(error.into_refusal(name)),
        Err(_panic) => return Err(ArchiveError::damaged("its structure is not valid").into_refusal(name)),
    }
    files.retain(|file| !is_junk(&file.path));
    Ok(files)
}
