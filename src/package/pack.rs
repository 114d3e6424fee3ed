//! Packs files into a zip: a folder that is being sent, or the parts of a multipart upload.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::file_slice::FileSlice;
use super::folder::LocalFile;

/// A low level, which is fast.
const DEFLATE_LEVEL: i64 = 2;
const COPY_BUFFER_SIZE: usize = 128 * 1024;

/// The options of a member that is not compressed. It has no time stamp, so that the same files always give
/// the same bytes.
fn stored_options() -> SimpleFileOptions {
    SimpleFileOptions::default()
        .last_modified_time(zip::DateTime::default())
        .large_file(true)
        .compression_method(CompressionMethod::Stored)
}

/// The options of a compressed member, which has no time stamp either.
pub fn deflated_options() -> SimpleFileOptions {
    stored_options().compression_method(CompressionMethod::Deflated).compression_level(Some(DEFLATE_LEVEL))
}

/// One of several files that lie end to end.
pub struct ConcatenatedFile {
    pub path: String,
    pub size: u64,
}

/// Packs the files that lie end to end in `content`, in the order of their paths and without compression.
pub fn zip_concatenated<W: Write + Seek>(
    mut content: FileSlice,
    files: Vec<ConcatenatedFile>,
    out: W,
) -> io::Result<W> {
    let mut files_by_start = Vec::new();
    let mut start = 0;
    for file in files {
        let end = start + file.size;
        files_by_start.push((start, file));
        start = end;
    }
    files_by_start.sort_by(|(_, a), (_, b)| a.path.cmp(&b.path));

    let mut zip = ZipWriter::new(out);
    for (start, file) in files_by_start {
        zip.start_file(file.path, stored_options())?;
        content.seek(SeekFrom::Start(start))?;
        let mut bytes = BufReader::with_capacity(COPY_BUFFER_SIZE, content.by_ref().take(file.size));
        io::copy(&mut bytes, &mut zip)?;
    }
    Ok(zip.finish()?)
}

/// Packs files of this machine. `on_packed` is told each file's size once it is in the archive.
pub fn zip_listing<W: Write + Seek>(files: &[LocalFile], out: W, on_packed: impl Fn(u64)) -> io::Result<W> {
    let mut zip = ZipWriter::new(out);
    for file in files {
        zip.start_file(&file.path, deflated_options())?;
        let size = io::copy(&mut File::open(&file.on_disk)?, &mut zip)?;
        on_packed(size);
    }
    Ok(zip.finish()?)
}
