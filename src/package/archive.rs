//! Unpacks zip, RAR, 7z, tar and gzip, counting bytes as they come out and trusting no declared size.

use std::cell::{Cell, RefCell};
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use super::limits::format_size;
use super::{
    Limits, Member, PackageError, Storage, Stretch, decode, is_litter, normalize, refused, too_many_files,
};
use crate::model::finding::Code;

/// A gzipped tar in a gzipped request is three.
const MOST_LAYERS: usize = 4;
/// What a decompressor may hold, whatever dictionary an archive asks for.
const WORKSPACE: u64 = 1 << 30;
const LONGEST_PATH: usize = 1024;
/// The tar library holds a member's long name and extended header in memory, whatever their size.
const LONGEST_TAR_HEADER: u64 = 1 << 20;

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Zip,
    Rar,
    SevenZip,
    Tar,
    Gzip,
}

fn format_of(content: &Stretch) -> io::Result<Option<Format>> {
    let mut head = Vec::new();
    content.clone().take(512).read_to_end(&mut head)?;
    Ok(match head[..] {
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] | [b'P', b'K', 7, 8, ..] => Some(Format::Zip),
        [b'R', b'a', b'r', b'!', 0x1A, 7, ..] => Some(Format::Rar),
        [b'7', b'z', 0xBC, 0xAF, 0x27, 0x1C, ..] => Some(Format::SevenZip),
        [0x1F, 0x8B, ..] => Some(Format::Gzip),
        _ if matches!(head.get(257..263), Some(b"ustar\0" | b"ustar ")) && head.contains(&0) => {
            Some(Format::Tar)
        }
        _ => None,
    })
}

pub fn ending(content: &Stretch) -> io::Result<&'static str> {
    Ok(format_of(content)?.map_or(".xml", |format| [".zip", ".rar", ".7z", ".tar", ".gz"][format as usize]))
}

/// Opens the files if they are one archive, and otherwise gives them back.
pub fn unpack(mut files: Vec<Member>, limits: &Limits, scratch: &Path) -> Result<Vec<Member>, PackageError> {
    let allowed = limits.unpacked(files.iter().map(|file| file.size).sum());
    // An upload that is one archive inside another is opened too.
    for _ in 0..MOST_LAYERS {
        let [only] = &files[..] else { break };
        let (content, name) = (only.open()?, only.path.clone());
        let Some(format) = format_of(&content)? else { break };
        let file = Arc::new(tempfile::tempfile_in(scratch)?);
        let state = State {
            file,
            name: name.clone(),
            limits: *limits,
            allowed,
            written: 0,
            entries: 0,
            files: vec![],
            failure: None,
        };
        let spool = Spool(Rc::new(RefCell::new(state)));
        // The decoders are other people's code on other people's bytes.
        let outcome =
            std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| format.extract(content, &name, &spool)));
        let mut state = spool.0.borrow_mut();
        if let Some(failure) = state.failure.take() {
            return Err(failure);
        }
        outcome.unwrap_or_else(|_| Err(Fault::Damaged("its structure is not valid".into()))).map_err(
            |fault| {
                let (code, message) = match fault {
                    Fault::Encrypted => (
                        Code::ArchiveEncrypted,
                        format!("`{name}` is encrypted. Pack it again with no password."),
                    ),
                    Fault::Repeated => (
                        Code::RepeatedFile,
                        format!(
                            "`{name}` has two files with the same path. Pack it again, with each file once."
                        ),
                    ),
                    Fault::Damaged(cause) => (
                        Code::ArchiveDamaged,
                        format!("`{name}` cannot be unpacked: {cause}. Pack it again, in one volume."),
                    ),
                };
                refused(code, &name, message)
            },
        )?;
        files = std::mem::take(&mut state.files);
        files.retain(|file| !is_litter(&file.path));
    }
    Ok(files)
}

enum Fault {
    Encrypted,
    Repeated,
    Damaged(String),
}

impl<E: std::error::Error> From<E> for Fault {
    fn from(error: E) -> Self {
        let cause = error.to_string();
        // The three libraries each have several variants for this, and all of them say so.
        let is_locked =
            ["password", "encrypt", "aes256"].iter().any(|word| cause.to_lowercase().contains(word));
        if is_locked { Self::Encrypted } else { Self::Damaged(cause) }
    }
}

impl Format {
    fn extract(self, content: Stretch, name: &str, spool: &Spool) -> Result<(), Fault> {
        let mut content = BufReader::with_capacity(1 << 16, content);
        match self {
            Self::Zip => {
                let mut archive = zip::ZipArchive::new(content)?;
                if archive.has_duplicate_names() {
                    return Err(Fault::Repeated);
                }
                for position in 0..archive.len() {
                    let mut member = archive.by_index(position)?;
                    let path = decode::file_name(member.name_raw());
                    let is_file = !member.is_symlink() && !path.ends_with(['/', '\\']);
                    spool.add(if is_file { &path } else { "" }, &mut member)?;
                }
            }
            Self::Rar => {
                let options = || {
                    rars::ArchiveReadOptions::new()
                        .with_max_reader_workspace_bytes(WORKSPACE)
                        .with_max_header_bytes(WORKSPACE / 8)
                };
                let archive = rars::ArchiveReader::read_reader_with_options(content, options())?;
                check_whole(&archive)?;
                archive.extract_to_with_options(options(), |member| {
                    spool.start(&match member {
                        _ if member.is_directory => String::new(),
                        _ if member.name_is_unicode => member.name_lossy(),
                        _ => decode::file_name(&member.name),
                    })?;
                    Ok(Box::new(spool.clone()))
                })?;
            }
            Self::SevenZip => {
                let password = sevenz_rust2::Password::empty();
                let mut archive = sevenz_rust2::ArchiveReader::new_with_memory_limit(
                    content,
                    password,
                    WORKSPACE as usize / 1024,
                )?;
                archive.set_thread_count(1);
                archive.for_each_entries(|member, content| {
                    spool.add(if member.is_directory() { "" } else { member.name() }, content)?;
                    Ok(true)
                })?;
            }
            Self::Tar => extract_tar(content, spool)?,
            Self::Gzip => {
                spool.start(name.strip_suffix(".gz").unwrap_or(name))?;
                // Streams may follow one another, and tar programs pad the last with zeros.
                while let [1..=u8::MAX, ..] = content.fill_buf()? {
                    spool.append(&mut flate2::bufread::GzDecoder::new(&mut content))?;
                }
                if content.bytes().any(|byte| !matches!(byte, Ok(0))) {
                    return Err(Fault::Damaged("other data follows its end".into()));
                }
            }
        }
        Ok(())
    }
}

/// A RAR has no table of contents, so one that stops between two members would seem whole.
fn check_whole(archive: &rars::Archive) -> Result<(), Fault> {
    use rars::{rar15_40, rar50};
    let (is_volume, is_cut) = match (archive.as_rar15_40(), archive.as_rar50()) {
        (Some(old), _) => {
            // End marks came with RAR 3, whose method has the version 29.
            let is_marked = |block: &_| matches!(block, rar15_40::Block::File(file) if file.unp_ver >= 29);
            let has_end = old.blocks.iter().any(|block| matches!(block, rar15_40::Block::End(_)));
            (old.main.is_volume(), !has_end && old.blocks.iter().any(is_marked))
        }
        (_, Some(new)) => {
            (new.main.is_volume(), !new.blocks.iter().any(|block| matches!(block, rar50::Block::End(_))))
        }
        _ => (false, false),
    };
    match (is_volume, is_cut) {
        (true, _) => Err(Fault::Damaged("it is one volume of several".into())),
        (_, true) => Err(Fault::Damaged("it is cut off".into())),
        _ => Ok(()),
    }
}

fn extract_tar(content: impl Read, spool: &Spool) -> Result<(), Fault> {
    let room = Cell::new(LONGEST_TAR_HEADER);
    for member in tar::Archive::new(TarBytes { content, room: &room }).entries()? {
        let mut member = member?;
        let kind = member.header().entry_type();
        let is_file = kind.is_file() || kind.is_gnu_sparse() || kind.is_contiguous();
        room.set(u64::MAX);
        spool.add(
            &if is_file { decode::file_name(&member.path_bytes()) } else { String::new() },
            &mut member,
        )?;
        room.set(LONGEST_TAR_HEADER);
    }
    Ok(())
}

/// A tar ends with a block of zeros, so a reader that meets the end of the file has one that was cut off.
struct TarBytes<'a, R> {
    content: R,
    /// How many more bytes may be read.
    room: &'a Cell<u64>,
}

impl<R: Read> Read for TarBytes<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.content.read(buffer)?;
        if count == 0 && !buffer.is_empty() {
            return Err(io::Error::other("it is cut off"));
        }
        let left = self.room.get().checked_sub(count as u64);
        self.room.set(left.ok_or_else(|| io::Error::other("a member's header is too long"))?);
        Ok(count)
    }
}

/// Where members are written, one after another. Shared, because the RAR library wants to own its writers.
#[derive(Clone)]
struct Spool(Rc<RefCell<State>>);

struct State {
    file: Arc<File>,
    name: String,
    limits: Limits,
    allowed: u64,
    written: u64,
    entries: u64,
    files: Vec<Member>,
    /// Why writing stopped. The libraries would report it as damage.
    failure: Option<PackageError>,
}

impl State {
    fn fail<T>(&mut self, failure: PackageError) -> io::Result<T> {
        self.failure = Some(failure);
        Err(io::ErrorKind::Other.into())
    }
}

impl Spool {
    /// Folders and links have no path. They are counted and then left out.
    fn start(&self, path: &str) -> io::Result<()> {
        let state = &mut *self.0.borrow_mut();
        state.entries += 1;
        if state.entries > state.limits.max_files {
            return state.fail(too_many_files(&state.name, &state.limits));
        }
        if path.len() > LONGEST_PATH {
            let message = format!("A path in the archive is over {LONGEST_PATH} bytes long. Shorten it.");
            return state.fail(refused(Code::LimitText, &state.name, message));
        }
        let stretch = Stretch { file: state.file.clone(), start: state.written, size: 0, position: 0 };
        state.files.push(Member { path: normalize(path).0, size: 0, storage: Storage::Stretch(stretch) });
        Ok(())
    }

    fn add(&self, path: &str, content: &mut dyn Read) -> io::Result<()> {
        self.start(path)?;
        self.append(content)
    }

    fn append(&self, content: &mut dyn Read) -> io::Result<()> {
        let mut out = io::BufWriter::with_capacity(1 << 17, self.clone());
        io::copy(content, &mut out).and_then(|_| out.flush())
    }
}

impl Write for Spool {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let state = &mut *self.0.borrow_mut();
        state.written += bytes.len() as u64;
        if state.written > state.allowed {
            let flag =
                if state.allowed == state.limits.max_unpacked { "--max-unpacked" } else { "--max-ratio" };
            let message = format!(
                "`{}` unpacks to over {} ({flag}). Split it into projects.",
                state.name,
                format_size(state.allowed)
            );
            return state.fail(refused(Code::LimitUnpacked, &state.name, message));
        }
        if let Err(error) = (&*state.file).write_all(bytes) {
            return state.fail(error.into());
        }
        if let Some(Member { size, storage: Storage::Stretch(stretch), .. }) = state.files.last_mut() {
            *size += bytes.len() as u64;
            stretch.size = *size;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
