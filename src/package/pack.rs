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

/// The files under a folder, by relative path. Links to folders are not followed.
pub fn list_folder(root: &Path) -> io::Result<Vec<(String, PathBuf)>> {
    let (mut files, mut folders) = (Vec::new(), vec![(String::new(), root.to_owned())]);
    while let Some((prefix, folder)) = folders.pop() {
        for entry in folder.read_dir()? {
            let entry = entry?;
            let path = format!("{prefix}{}", decode::file_name(entry.file_name().as_encoded_bytes()));
            if entry.file_type()?.is_dir() && !is_litter(&path) {
                folders.push((format!("{path}/"), entry.path()));
            } else if entry.path().is_file() && !is_litter(&path) {
                files.push((path, entry.path()));
            }
        }
    }
    files.sort();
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

pub fn zip_folder<W: Write + Seek>(root: &Path, out: W) -> io::Result<W> {
    let mut zip = ZipWriter::new(out);
    for (path, on_disk) in list_folder(root)? {
        zip.start_file(path, member_options(true))?;
        io::copy(&mut std::fs::File::open(on_disk)?, &mut zip)?;
    }
    Ok(zip.finish()?)
}
