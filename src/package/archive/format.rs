//! Tells an archive's format from its first bytes.

use std::io;
use std::ops::Range;

use crate::package::file_slice::FileSlice;

/// A tar's first header, which is longer than every other signature.
const SIGNATURE_AREA: usize = 512;
const TAR_MAGIC_RANGE: Range<usize> = 257..263;

#[derive(Clone, Copy)]
pub enum ArchiveFormat {
    Zip,
    Rar,
    SevenZip,
    Tar,
    Gzip,
}

impl ArchiveFormat {
    pub fn detect(content: &FileSlice) -> io::Result<Option<Self>> {
        let head = content.peek(SIGNATURE_AREA)?;
        let format = match head.as_slice() {
            _ if is_xlsx(content) => return Ok(None),
            // An ordinary zip, an empty one, and a spanned one.
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] | [b'P', b'K', 7, 8, ..] => Self::Zip,
            [b'R', b'a', b'r', b'!', 0x1A, 7, ..] => Self::Rar,
            [b'7', b'z', 0xBC, 0xAF, 0x27, 0x1C, ..] => Self::SevenZip,
            [0x1F, 0x8B, ..] => Self::Gzip,
            head if is_tar_header(head) => Self::Tar,
            _ => return Ok(None),
        };
        Ok(Some(format))
    }

    pub fn extension(self) -> &'static str {
        match self {
            Self::Zip => ".zip",
            Self::Rar => ".rar",
            Self::SevenZip => ".7z",
            Self::Tar => ".tar",
            Self::Gzip => ".gz",
        }
    }
}

/// A workbook is a zip, but not an archive of files.
pub fn is_xlsx(content: &FileSlice) -> bool {
    content.peek(2).is_ok_and(|start| start == b"PK")
        && zip::ZipArchive::new(content.clone())
            .is_ok_and(|zip| zip.index_for_name("xl/workbook.xml").is_some())
}

/// A text may have the magic word in that place by chance, but it has no zero byte.
fn is_tar_header(head: &[u8]) -> bool {
    matches!(head.get(TAR_MAGIC_RANGE), Some(b"ustar\0" | b"ustar ")) && head.contains(&0)
}
