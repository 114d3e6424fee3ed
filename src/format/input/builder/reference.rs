//! Parses a reference to a feature or a class.

use percent_encoding::percent_decode_str;

use crate::model::finding::Location;
use crate::model::position::FileIndex;
use crate::package::Package;

/// `file#id`, `#id`, or a bare `id` as in the standard's own example.
pub struct ObjectReference {
    /// The file that it names, or else the one that it is in. None if the upload has no such file.
    pub file: Option<FileIndex>,
    /// The id as it is written.
    pub id: String,
    unescaped_id: String,
}

impl ObjectReference {
    pub fn parse(text: &str, at: Location, package: &Package) -> Self {
        let (path, id) = text.split_once('#').unwrap_or(("", text));
        let file = if path.is_empty() { Some(at.file) } else { package.find(path, Some(at.file)).file() };
        Self { file, id: id.into(), unescaped_id: percent_decode_str(id).decode_utf8_lossy().into_owned() }
    }

    /// Looks the id up as it is written, and then with its percent escapes undone.
    pub fn look_up<T>(&self, mut find: impl FnMut(&str) -> Option<T>) -> Option<T> {
        find(&self.id).or_else(|| find(&self.unescaped_id))
    }
}
