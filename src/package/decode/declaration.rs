//! What the start of a file says about its encoding: its byte order mark and its XML declaration.

use std::io;

use encoding_rs::{BIG5, EUC_KR, Encoding, GB18030, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE};

use super::CHUNK_SIZE;
use crate::package::file_slice::FileSlice;

/// The start of a file.
pub struct FileHead {
    text: String,
    /// The encoding that the first bytes prove: by a byte order mark, or by the zeros of UTF-16.
    pub proven_encoding: Option<&'static Encoding>,
}

impl FileHead {
    pub fn read(file: &FileSlice) -> io::Result<Self> {
        let bytes = file.peek(CHUNK_SIZE)?;
        let proven_encoding = match bytes.as_slice() {
            [1..=0x7F, 0, 1..=0x7F, 0, ..] => Some(UTF_16LE),
            [0, 1..=0x7F, 0, 1..=0x7F, ..] => Some(UTF_16BE),
            _ => Encoding::for_bom(&bytes).map(|(encoding, _)| encoding),
        };
        let (text, _, _) = proven_encoding.unwrap_or(UTF_8).decode(&bytes);
        Ok(Self { text: text.into_owned(), proven_encoding })
    }

    /// The value of `encoding` in the XML declaration.
    pub fn label(&self) -> Option<&str> {
        let declaration = self.text.trim_start().strip_prefix("<?xml")?.split("?>").next()?;
        let (_, after_name) = declaration.split_once("encoding")?;
        after_name.split(['"', '\'']).nth(1)
    }

    /// The encoding that the file declares, which is UTF-8 if it is silent. None for an unknown label.
    pub fn declared_encoding(&self) -> Option<&'static Encoding> {
        match self.label() {
            Some(label) => encoding_for_label(label),
            None => Some(UTF_8),
        }
    }
}

/// The first part of a file, decoded well enough to see its declaration and its root element.
pub fn head_text(file: &FileSlice) -> io::Result<String> {
    Ok(FileHead::read(file)?.text)
}

/// Knows the names of Windows code pages, besides the labels of the WHATWG Encoding Standard.
fn encoding_for_label(label: &str) -> Option<&'static Encoding> {
    match label.to_ascii_lowercase().as_str() {
        "cp936" | "ms936" | "windows-936" | "gb-2312" | "gb_2312" | "euc-cn" => Some(GB18030),
        "cp950" | "ms950" => Some(BIG5),
        "cp932" => Some(SHIFT_JIS),
        "cp949" | "ms949" => Some(EUC_KR),
        label => Encoding::for_label_no_replacement(label.as_bytes()).map(widen_gbk),
    }
}

/// GB18030 contains GBK, and stands for it throughout.
pub fn widen_gbk(encoding: &'static Encoding) -> &'static Encoding {
    if encoding == GBK { GB18030 } else { encoding }
}
