//! Finds the file that an include or a reference means. It looks among the upload's files and nowhere else.

use foldhash::HashMap;

use super::decode;
use super::file::PackageFile;
use super::path::normalize_path;
use crate::model::position::FileIndex;

/// How many segments a suffix of a path may have, which bounds the size of the index.
const MAX_SUFFIX_SEGMENTS: usize = 8;
/// How many files are named when a reference is ambiguous.
const MAX_CANDIDATES: usize = 10;

#[derive(Debug, PartialEq)]
pub enum FileMatch {
    Exactly(FileIndex),
    /// By another letter case, or by the end of a path on the sender's machine.
    Loosely(FileIndex),
    Several(Vec<FileIndex>),
    Nothing,
}

impl FileMatch {
    /// The file, if exactly one matches.
    pub fn file(&self) -> Option<FileIndex> {
        match self {
            Self::Exactly(file) | Self::Loosely(file) => Some(*file),
            Self::Several(_) | Self::Nothing => None,
        }
    }
}

/// Files by every suffix of their path, in lower case: `c.xml`, `b/c.xml`, `a/b/c.xml`.
pub struct SuffixIndex {
    /// Shortest path first, so the files whose whole path is the suffix come before the others.
    files_by_suffix: HashMap<String, Vec<FileIndex>>,
}

impl SuffixIndex {
    pub fn new(files: &[PackageFile]) -> Self {
        let mut paths: Vec<(String, FileIndex)> =
            files.iter().map(|file| file.path.to_lowercase()).zip(FileIndex::all(files.len())).collect();
        paths.sort_by_key(|(path, _)| path.len());

        let mut files_by_suffix: HashMap<String, Vec<FileIndex>> = HashMap::default();
        for (path, file) in paths {
            for suffix in suffixes(&path) {
                files_by_suffix.entry(suffix.into()).or_default().push(file);
            }
        }
        Self { files_by_suffix }
    }

    /// The files that share the longest suffix with `path`, which is in lower case.
    fn candidates(&self, path: &str, files: &[PackageFile]) -> Vec<FileIndex> {
        for suffix in suffixes(path) {
            let Some(all) = self.files_by_suffix.get(suffix) else { continue };
            let mut candidates: Vec<FileIndex> = all.iter().copied().take(MAX_CANDIDATES).collect();
            // A file that differs from the reference only in letter case beats those in deeper folders.
            let has_whole_path = |&file: &FileIndex| files[file.index()].path.to_lowercase() == path;
            if candidates.first().is_some_and(has_whole_path) {
                candidates.retain(has_whole_path);
            }
            return candidates;
        }
        Vec::new()
    }
}

/// The whole path, and then its suffixes from the longest to the file name.
fn suffixes(path: &str) -> Vec<&str> {
    let slashes = path.rmatch_indices('/').take(MAX_SUFFIX_SEGMENTS);
    let mut suffixes: Vec<&str> = slashes.map(|(slash, _)| &path[slash + 1..]).collect();
    suffixes.push(path);
    suffixes.reverse();
    suffixes
}

/// The file that `href` means in the file at `from_path`. `files` is sorted by path.
pub fn find(files: &[PackageFile], index: &SuffixIndex, href: &str, from_path: &str) -> FileMatch {
    let folder = from_path.rsplit_once('/').map_or("", |(folder, _)| folder);
    // Exporters write references both with and without percent-encoding.
    let unescaped: Vec<u8> = percent_encoding::percent_decode_str(href).collect();
    let spellings = [href.trim().to_owned(), decode::file_name(unescaped.trim_ascii())];
    let targets = spellings.map(|spelling| normalize_path(&format!("{folder}/{spelling}")));

    for target in &targets {
        if !target.escapes
            && let Ok(file) = files.binary_search_by(|file| file.path.cmp(&target.path))
        {
            return FileMatch::Exactly(FileIndex::from_index(file));
        }
    }
    for target in &targets {
        let candidates = index.candidates(&target.path.to_lowercase(), files);
        match candidates[..] {
            [] => {}
            [only] => return FileMatch::Loosely(only),
            _ => return FileMatch::Several(candidates),
        }
    }
    FileMatch::Nothing
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::package::LocalFile;

    fn find_among(sorted_paths: &[&str], href: &str, from_path: &str) -> FileMatch {
        let file = |&path: &&str| {
            PackageFile::from_local(&LocalFile { path: path.into(), on_disk: path.into(), size: 0 })
        };
        let files: Vec<PackageFile> = sorted_paths.iter().map(file).collect();
        find(&files, &SuffixIndex::new(&files), href, from_path)
    }

    #[test]
    fn the_closest_match_wins() {
        let paths = ["a/rock bed.xml", "a/top.xml", "b/rock bed.xml", "top.xml"];
        assert_eq!(
            find_among(&paths, "../b/rock%20bed.xml", "a/top.xml"),
            FileMatch::Exactly(FileIndex::new(2))
        );
        assert_eq!(find_among(&paths, "TOP.XML", ""), FileMatch::Loosely(FileIndex::new(3)));
        assert_eq!(find_among(&paths, r"D:\work\A\rock bed.xml", ""), FileMatch::Loosely(FileIndex::new(0)));
        assert_eq!(
            find_among(&paths, "rock bed.xml", "top.xml"),
            FileMatch::Several(vec![FileIndex::new(0), FileIndex::new(2)])
        );
        assert_eq!(find_among(&paths, "base.xml", "top.xml"), FileMatch::Nothing);
    }
}
