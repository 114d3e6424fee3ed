//! Drives each format's library, and hands the members to a [`MemberSink`].

use std::cell::Cell;
use std::io::{self, BufRead, BufReader, Read};

use rars::{rar15_40, rar50};

use super::error::ArchiveError;
use super::format::ArchiveFormat;
use super::sink::MemberSink;
use crate::package::decode;
use crate::package::file_slice::FileSlice;

const READ_BUFFER_SIZE: usize = 64 * 1024;
/// What a decompressor may hold, whatever dictionary an archive asks for.
const MAX_DECODER_MEMORY: u64 = 1024 * 1024 * 1024;
const MAX_RAR_HEADER_BYTES: u64 = MAX_DECODER_MEMORY / 8;
/// The tar library holds a member's long name and extended header in memory, whatever their size.
const MAX_TAR_HEADER_BYTES: u64 = 1024 * 1024;
/// The version of the compression method of RAR 3, which introduced end marks.
const RAR3_METHOD_VERSION: u8 = 29;

/// Bit 11 of a member's flags says that its name is UTF-8 (APPNOTE 4.4.4).
const ZIP_UTF8_FLAG: u16 = 1 << 11;

const CUT_OFF: &str = "it is cut off";

/// Extracts the archive `name`.
pub fn extract(
    format: ArchiveFormat,
    content: FileSlice,
    name: &str,
    sink: &MemberSink,
) -> Result<(), ArchiveError> {
    let content = BufReader::with_capacity(READ_BUFFER_SIZE, content);
    match format {
        ArchiveFormat::Zip => extract_zip(content, sink),
        ArchiveFormat::Rar => extract_rar(content, sink),
        ArchiveFormat::SevenZip => extract_7z(content, sink),
        ArchiveFormat::Tar => extract_tar(content, sink),
        ArchiveFormat::Gzip => extract_gzip(content, name, sink),
    }
}

fn extract_zip(content: BufReader<FileSlice>, sink: &MemberSink) -> Result<(), ArchiveError> {
    let mut archive = zip::ZipArchive::new(content)?;
    if archive.has_duplicate_names() {
        return Err(ArchiveError::RepeatedPath);
    }
    for index in 0..archive.len() {
        let mut member = archive.by_index(index)?;
        let path = match str::from_utf8(member.name_raw()) {
            Ok(name) if member.flags().as_u16() & ZIP_UTF8_FLAG != 0 => name.to_owned(),
            _ => decode::file_name(member.name_raw()),
        };
        if member.is_symlink() || path.ends_with(['/', '\\']) {
            sink.start_ignored()?;
        } else {
            sink.start_file(&path)?;
        }
        sink.copy_from(&mut member)?;
    }
    Ok(())
}

fn extract_rar(content: BufReader<FileSlice>, sink: &MemberSink) -> Result<(), ArchiveError> {
    let options = || {
        rars::ArchiveReadOptions::new()
            .with_max_reader_workspace_bytes(MAX_DECODER_MEMORY)
            .with_max_header_bytes(MAX_RAR_HEADER_BYTES)
    };
    let archive = rars::ArchiveReader::read_reader_with_options(content, options())?;
    if is_rar_volume(&archive) {
        return Err(ArchiveError::damaged("it is one volume of several"));
    }
    if lacks_rar_end_mark(&archive) {
        return Err(ArchiveError::damaged(CUT_OFF));
    }
    archive.extract_to_with_options(options(), |member| {
        if member.is_directory {
            sink.start_ignored()?;
        } else if member.name_is_unicode {
            sink.start_file(&member.name_lossy())?;
        } else {
            sink.start_file(&decode::file_name(&member.name))?;
        }
        Ok(Box::new(sink.clone()))
    })?;
    Ok(())
}

fn is_rar_volume(archive: &rars::Archive) -> bool {
    archive.as_rar15_40().is_some_and(|archive| archive.main.is_volume())
        || archive.as_rar50().is_some_and(|archive| archive.main.is_volume())
}

/// A RAR has no table of contents, so without this check one that stops between two members would seem whole.
fn lacks_rar_end_mark(archive: &rars::Archive) -> bool {
    if let Some(archive) = archive.as_rar15_40() {
        let has_end_mark = archive.blocks.iter().any(|block| matches!(block, rar15_40::Block::End(_)));
        let needs_end_mark = archive.blocks.iter().any(|block| match block {
            rar15_40::Block::File(file) => file.unp_ver >= RAR3_METHOD_VERSION,
            _ => false,
        });
        return needs_end_mark && !has_end_mark;
    }
    match archive.as_rar50() {
        Some(archive) => !archive.blocks.iter().any(|block| matches!(block, rar50::Block::End(_))),
        None => false,
    }
}

fn extract_7z(content: BufReader<FileSlice>, sink: &MemberSink) -> Result<(), ArchiveError> {
    let password = sevenz_rust2::Password::empty();
    let max_memory_kib = MAX_DECODER_MEMORY as usize / 1024;
    let mut archive = sevenz_rust2::ArchiveReader::new_with_memory_limit(content, password, max_memory_kib)?;
    archive.set_thread_count(1);
    archive.for_each_entries(|member, content| {
        if member.is_directory() {
            sink.start_ignored()?;
        } else {
            sink.start_file(member.name())?;
        }
        sink.copy_from(content)?;
        Ok(true)
    })?;
    Ok(())
}

fn extract_gzip(
    mut content: BufReader<FileSlice>,
    name: &str,
    sink: &MemberSink,
) -> Result<(), ArchiveError> {
    sink.start_file(name.strip_suffix(".gz").unwrap_or(name))?;
    // Streams may follow one another, and tar programs pad the last with zeros.
    while content.fill_buf()?.first().is_some_and(|&byte| byte != 0) {
        sink.copy_from(&mut flate2::bufread::GzDecoder::new(&mut content))?;
    }
    if content.bytes().any(|byte| !matches!(byte, Ok(0))) {
        return Err(ArchiveError::damaged("other data follows its end"));
    }
    Ok(())
}

fn extract_tar(content: BufReader<FileSlice>, sink: &MemberSink) -> Result<(), ArchiveError> {
    let allowance = Cell::new(MAX_TAR_HEADER_BYTES);
    let mut archive = tar::Archive::new(TarInput { content, allowance: &allowance });
    for member in archive.entries()? {
        let mut member = member?;
        let kind = member.header().entry_type();
        if kind.is_file() || kind.is_gnu_sparse() || kind.is_contiguous() {
            sink.start_file(&decode::file_name(&member.path_bytes()))?;
        } else {
            sink.start_ignored()?;
        }
        // The sink limits the member's content, and the allowance limits the header of the next.
        allowance.set(u64::MAX);
        sink.copy_from(&mut member)?;
        allowance.set(MAX_TAR_HEADER_BYTES);
    }
    Ok(())
}

/// The bytes of a tar, with two checks that its library lacks.
struct TarInput<'a> {
    content: BufReader<FileSlice>,
    /// How many more bytes may be read.
    allowance: &'a Cell<u64>,
}

impl Read for TarInput<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.content.read(buffer)?;
        // A tar ends with a block of zeros, so a reader never reaches the end of a whole one.
        if count == 0 && !buffer.is_empty() {
            return Err(io::Error::other(CUT_OFF));
        }
        let Some(remaining) = self.allowance.get().checked_sub(count as u64) else {
            return Err(io::Error::other("a member's header is too long"));
        };
        self.allowance.set(remaining);
        Ok(count)
    }
}
