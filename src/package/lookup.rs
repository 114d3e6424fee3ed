//! Finds the file that an include or a reference means. It looks among the upload's files and nowhere else.

use foldhash::HashMap;

use super::{Member, Package, decode, normalize};

#[derive(Debug, PartialEq)]
pub enum Found {
    Exactly(u32),
    /// By another letter case, or by the end of a path on the sender's machine.
    Loosely(u32),
    Several(Vec<u32>),
    Nothing,
}

impl Found {
    pub fn file(&self) -> Option<u32> {
        match self {
            Self::Exactly(file) | Self::Loosely(file) => Some(*file),
            _ => None,
        }
    }
}

/// Files by every ending of their path, in lower case: `c.xml`, `b/c.xml`, `a/b/c.xml`.
pub struct Index(HashMap<String, Vec<u32>>);

/// Longest first, and at most eight folders long, apart from the whole path.
fn endings(path: &str) -> impl Iterator<Item = &str> {
    let mut starts: Vec<usize> = path.rmatch_indices('/').take(8).map(|(at, _)| at + 1).collect();
    starts.push(0);
    starts.into_iter().rev().map(|start| &path[start..])
}

impl Index {
    pub fn new(files: &[Member]) -> Self {
        let mut index: HashMap<String, Vec<u32>> = HashMap::default();
        let mut paths: Vec<(String, u32)> =
            files.iter().map(|file| file.path.to_lowercase()).zip(0..).collect();
        // So the files whose whole path is an ending come first under it.
        paths.sort_by_key(|(path, _)| path.len());
        for (path, position) in paths {
            endings(&path).for_each(|ending| index.entry(ending.into()).or_default().push(position));
        }
        Self(index)
    }
}

impl Package {
    /// The file at `href`, seen from the file `from`.
    pub fn find(&self, href: &str, from: Option<u32>) -> Found {
        let folder = from.and_then(|from| self.path(from).rsplit_once('/')).map_or("", |(folder, _)| folder);
        let bytes: Vec<u8> = percent_encoding::percent_decode_str(href).collect();
        let spellings = [href.trim().to_owned(), decode::file_name(bytes.trim_ascii())];
        let paths = spellings.map(|spelling| normalize(&format!("{folder}/{spelling}")));
        for (path, _) in paths.iter().filter(|(_, escapes)| !escapes) {
            if let Ok(file) = self.files.binary_search_by(|file| file.path.cmp(path)) {
                return Found::Exactly(file as u32);
            }
        }
        for path in paths.map(|(path, _)| path.to_lowercase()) {
            let Some((ending, files)) = endings(&path).find_map(|ending| self.index.0.get_key_value(ending))
            else {
                continue;
            };
            let is_whole = |file: &u32| self.path(*file).to_lowercase() == *ending;
            let whole: Vec<u32> =
                files.iter().copied().take(10).take_while(|file| *ending == path && is_whole(file)).collect();
            return match if whole.is_empty() { &files[..] } else { &whole[..] } {
                [only] => Found::Loosely(*only),
                several => Found::Several(several.iter().copied().take(10).collect()),
            };
        }
        Found::Nothing
    }
}
