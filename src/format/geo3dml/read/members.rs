//! Reads a list down to its members, however a dialect nests them.

use super::Reader;
use crate::format::xml::root_name;
use crate::model::finding::{Code, Location};
use crate::model::position::FileIndex;

impl Reader<'_> {
    /// Reads the current element, a list or a property, and calls `read` on each member with one of `names`.
    ///
    /// It looks through any `wrappers`, which some writers put in and others leave out, and keeps anything
    /// else. A list or a wrapper that is empty and refers to a whole file stands for that file.
    pub(super) fn members(&mut self, wrappers: &[&str], names: &[&str], read: &mut impl FnMut(&mut Self)) {
        let at = self.xml.at();
        let href = self.owned_attribute("href");
        let mut is_empty = true;
        while self.xml.child() {
            is_empty = false;
            self.read_member(wrappers, names, read);
        }
        if is_empty
            && let Some(href) = href
            && self.enter_member_file(&href, names, at)
        {
            self.read_member(wrappers, names, read);
        }
    }

    fn read_member(&mut self, wrappers: &[&str], names: &[&str], read: &mut impl FnMut(&mut Self)) {
        if names.contains(&self.xml.name()) {
            read(self);
        } else if wrappers.contains(&self.xml.name()) {
            self.members(wrappers, names, read);
        } else {
            self.keep();
        }
    }

    /// Starts on the file that `href` names, if its root has one of `names`, or else reports why not.
    fn enter_member_file(&mut self, href: &str, names: &[&str], at: Location) -> bool {
        let path = href.split('#').next().unwrap_or_default();
        let file = if path.is_empty() { None } else { self.package.find(path, Some(at.file)).file() };
        match file {
            Some(file) if self.has_root(file, names) => return self.xml.enter_file(file, Some(at)),
            None if names_a_file(href) => {
                self.xml.incomplete = true;
                let message = format_args!(
                    "There is no file `{path}` in the upload. Send it with the others, in one archive."
                );
                self.xml.findings.add(Code::IncludeMissing, at, message);
            }
            _ => {
                let message = format_args!(
                    "`{href}` makes an object a member of a second list. It is served only where it is \
                     written out; remove the reference."
                );
                self.xml.findings.add(Code::ContentDropped, at, message);
            }
        }
        false
    }

    fn has_root(&self, file: FileIndex, names: &[&str]) -> bool {
        let root = root_name(&self.package.files[file.index()]);
        matches!(root, Ok(Some(root)) if names.contains(&root.as_str()))
    }
}

/// A reference with no `#` may be a bare id, so it names a file only if it looks like one.
fn names_a_file(href: &str) -> bool {
    match href.split_once('#') {
        Some((path, _)) => !path.is_empty(),
        None => href.to_ascii_lowercase().ends_with(".xml"),
    }
}
