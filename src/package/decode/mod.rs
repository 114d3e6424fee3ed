//! Turns a file's bytes into UTF-8. The whole file is checked first, so text is never garbled part-way.

mod declaration;
mod detect;
mod heuristics;
mod lines;
mod reader;

use encoding_rs::{Encoding, GB18030, UTF_8, WINDOWS_1252};

pub use declaration::head_text;
pub use detect::{EncodingIssue, detect_encoding};
pub use lines::LineCounter;
pub use reader::Utf8Reader;

/// How many bytes of a file are read at once.
const CHUNK_SIZE: usize = 64 * 1024;

/// Decodes the name of a file. Names in archives from Chinese Windows are GBK, and carry no mark of it.
pub fn file_name(bytes: &[u8]) -> String {
    let strictly =
        |encoding: &'static Encoding| encoding.decode_without_bom_handling_and_without_replacement(bytes);
    let utf8 = strictly(UTF_8);
    if let Some(name) = &utf8
        && !heuristics::is_accidental_utf8(name)
    {
        return name.to_string();
    }
    if let Some(name) = strictly(GB18030).or(utf8) {
        return name.into_owned();
    }
    let (name, _, _) = WINDOWS_1252.decode(bytes);
    name.into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_name_is_utf8_or_gbk_or_else_latin() {
        assert_eq!(file_name("Größe.xml".as_bytes()), "Größe.xml");
        assert_eq!(file_name(b"\xB5\xD8\xD6\xCA.xml"), "地质.xml");
        assert_eq!(file_name(b"caf\xE9.xml"), "café.xml");
    }
}
