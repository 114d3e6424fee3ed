//! Packs files into a zip: a folder that is being sent, or the parts of a multipart upload.

use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::{decode, is_litter};

/// With no time stamps, so that the same files always give the same bytes.
pub fn member_options(compress: bool) -> SimpleFileOptions {
    let options = SimpleFileOptions::default().last_modified_time(zip::DateTime::default()).large_file(true);
    if compress {
        options.compression_method(CompressionMethod::Deflated).compression_level(Some(2))
    } else {
        options.compression_method(CompressionMethod::Stored)
    }
}

/// A file of this machine.
#[derive(Clone)]
pub struct Listed {
    /// From the folder that was listed.
    pub path: String,
    pub on_disk: PathBuf,
    pub size: u64,
}

/// The files under a folder, sorted by path. Links to folders are not followed.
/// `unreadable` decides whether a folder that cannot be listed is an error.
pub fn list_folder(root: &Path, unreadable: fn(io::Error) -> io::Result<()>) -> io::Result<Vec<Listed>> {
    let (mut files, mut folders) = (Vec::new(), vec![(String::new(), root.to_owned())]);
    while let Some((prefix, folder)) = folders.pop() {
        let entries = folder.read_dir().map(Some).or_else(|error| unreadable(error).map(|()| None))?;
        for entry in entries.into_iter().flatten() {
            let entry = entry?;
            let path = format!("{prefix}{}", decode::file_name(entry.file_name().as_encoded_bytes()));
            match entry.path().metadata() {
                _ if is_litter(&path) => {}
                _ if entry.file_type()?.is_dir() => folders.push((format!("{path}/"), entry.path())),
                Ok(file) if file.is_file() => {
                    files.push(Listed { path, on_disk: entry.path(), size: file.len() })
                }
                _ => {}
            }
        }
    }
    files.sort_by(|a, b| a.path.cmp(&b.path));
    Ok(files)
}

/// Packs files that lie end to end in `content`, each given by its path and size, in the order of their paths.
pub fn zip_parts<W: Write + Seek>(
    mut content: super::Stretch,
    files: Vec<(String, u64)>,
    out: W,
) -> io::Result<W> {
    let mut files: Vec<_> = files
        .into_iter()
        .scan(0, |end, (path, size)| Some((path, std::mem::replace(end, *end + size), size)))
        .collect();
    files.sort();
    let mut zip = ZipWriter::new(out);
    for (path, start, size) in files {
        zip.start_file(path, member_options(false))?;
        content.seek(io::SeekFrom::Start(start))?;
        io::copy(&mut io::BufReader::with_capacity(1 << 17, io::Read::take(&mut content, size)), &mut zip)?;
    }
    Ok(zip.finish()?)
}

/// `advance` is told of each file's size once it is packed.
pub fn zip_listing<W: Write + Seek>(files: &[Listed], out: W, advance: impl Fn(u64)) -> io::Result<W> {
    let mut zip = ZipWriter::new(out);
    for file in files {
        zip.start_file(&file.path, member_options(true))?;
        advance(io::copy(&mut std::fs::File::open(&file.on_disk)?, &mut zip)?);
    }
    Ok(zip.finish()?)
}
