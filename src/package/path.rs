//! Paths inside an upload. They are only ever text, and never become paths on this machine.

/// What file managers, editors and version control leave in a folder.
const JUNK_FOLDERS: [&str; 4] = ["__MACOSX", ".git", ".svn", "$RECYCLE.BIN"];
const JUNK_FILES: [&str; 4] = ["thumbs.db", "ehthumbs.db", "desktop.ini", ".ds_store"];
const JUNK_PREFIXES: [&str; 2] = ["._", "~$"];

pub struct NormalizedPath {
    /// With `/` between folders, and with no `.`, `..` or control character.
    pub path: String,
    /// Whether a `..` tried to climb out of the upload.
    pub escapes: bool,
}

pub fn normalize_path(path: &str) -> NormalizedPath {
    let mut segments = Vec::new();
    let mut escapes = false;
    for segment in path.split(['/', '\\']) {
        match segment {
            "" | "." => {}
            ".." => escapes |= segments.pop().is_none(),
            _ => segments.push(segment),
        }
    }
    NormalizedPath { path: segments.join("/").replace(char::is_control, "_"), escapes }
}

/// The longest folder that both paths are in, with its closing `/`. Empty if there is none.
pub fn common_folder<'a>(first: &'a str, second: &str) -> &'a str {
    let common_length = first.bytes().zip(second.bytes()).take_while(|(a, b)| a == b).count();
    match first.as_bytes()[..common_length].iter().rposition(|&byte| byte == b'/') {
        Some(slash) => &first[..=slash],
        None => "",
    }
}

/// Whether a file is no part of the deliverable: it has no name, or a program left it behind.
pub fn is_junk(path: &str) -> bool {
    let name = path.rsplit('/').next().unwrap_or(path);
    name.is_empty()
        || path.split('/').any(|segment| JUNK_FOLDERS.contains(&segment))
        || JUNK_FILES.iter().any(|junk| junk.eq_ignore_ascii_case(name))
        || JUNK_PREFIXES.iter().any(|prefix| name.starts_with(prefix))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dots_and_backslashes_are_resolved() {
        let inside = normalize_path(r"a\b/../c//./d.xml");
        assert_eq!(inside.path, "a/c/d.xml");
        assert!(!inside.escapes);

        let outside = normalize_path("a/../../b.xml");
        assert_eq!(outside.path, "b.xml");
        assert!(outside.escapes);
    }

    #[test]
    fn a_common_folder_ends_at_a_slash() {
        assert_eq!(common_folder("site/地层/a.xml", "site/地质/b.xml"), "site/");
        assert_eq!(common_folder("model1.xml", "model2.xml"), "");
    }
}
