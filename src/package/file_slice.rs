//! A range of bytes of an open file, which reads like a file of its own.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::os::unix::fs::FileExt;
use std::sync::Arc;

/// Each clone has its own position, so several can read the same file at once.
#[derive(Clone)]
pub struct FileSlice {
    file: Arc<File>,
    start: u64,
    size: u64,
    /// Counted from `start`.
    position: u64,
}

impl FileSlice {
    pub(super) fn new(file: Arc<File>, start: u64, size: u64) -> Self {
        Self { file, start, size, position: 0 }
    }

    pub fn whole(file: Arc<File>) -> io::Result<Self> {
        let size = file.metadata()?.len();
        Ok(Self::new(file, 0, size))
    }

    pub fn size(&self) -> u64 {
        self.size
    }

    /// Up to `limit` bytes from the current position, which does not move.
    pub(super) fn peek(&self, limit: usize) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.clone().take(limit as u64).read_to_end(&mut bytes)?;
        Ok(bytes)
    }
}

impl Read for FileSlice {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let remaining = self.size.saturating_sub(self.position);
        let wanted = remaining.min(buffer.len() as u64) as usize;
        if wanted == 0 {
            return Ok(0);
        }
        let count = self.file.read_at(&mut buffer[..wanted], self.start + self.position)?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for FileSlice {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(change) => self.size.checked_add_signed(change),
            SeekFrom::Current(change) => self.position.checked_add_signed(change),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn reading_stays_inside_the_slice() {
        let mut file = tempfile::tempfile().unwrap();
        file.write_all(b"0123456789").unwrap();
        let mut slice = FileSlice::new(Arc::new(file), 2, 5);
        assert_eq!(slice.peek(100).unwrap(), b"23456");
        slice.seek(SeekFrom::End(-2)).unwrap();
        assert_eq!(slice.peek(100).unwrap(), b"56");
        assert!(slice.seek(SeekFrom::Current(-4)).is_err());
        slice.seek(SeekFrom::Start(6)).unwrap();
        assert_eq!(slice.peek(100).unwrap(), b"");
    }
}
