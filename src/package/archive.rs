//! Unpacks zip, RAR, 7z, tar and gzip, counting bytes as they come out and trusting no declared size.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, BufReader, Read, Write};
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

pub fn unpack(
    content: Stretch,
    name: &str,
    limits: &Limits,
    scratch: &Path,
) -> Result<Vec<Member>, PackageError> {
    let allowed = limits.unpacked(content.size);
    let mut files =
        vec![Member { path: name.into(), size: content.size, storage: Storage::Stretch(content) }];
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
        let content = BufReader::with_capacity(1 << 16, content);
        match self {
            Self::Zip => {
                let mut archive = zip::ZipArchive::new(content)?;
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
                rars::ArchiveReader::read_reader_with_options(content, options())?.extract_to_with_options(
                    options(),
                    |member| {
                        spool.start(&if member.is_directory {
                            String::new()
                        } else {
                            decode::file_name(&member.name)
                        })?;
                        Ok(Box::new(spool.clone()))
                    },
                )?;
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
            Self::Tar => {
                for member in tar::Archive::new(content).entries()? {
                    let mut member = member?;
                    let is_file = member.header().entry_type().is_file();
                    let path = if is_file { decode::file_name(&member.path_bytes()) } else { String::new() };
                    if spool.add(&path, &mut member)? < member.size() {
                        return Err(Fault::Damaged(format!("it ends inside `{path}`")));
                    }
                }
            }
            Self::Gzip => {
                spool.add(
                    name.strip_suffix(".gz").unwrap_or(name),
                    &mut flate2::bufread::MultiGzDecoder::new(content),
                )?;
            }
        }
        Ok(())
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

    fn add(&self, path: &str, content: &mut dyn Read) -> io::Result<u64> {
        self.start(path)?;
        let mut out = io::BufWriter::with_capacity(1 << 17, self.clone());
        io::copy(content, &mut out).and_then(|size| out.flush().map(|()| size))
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
