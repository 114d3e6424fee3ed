//! Lists of words and texts that grow into a nameless temporary file, with only their ends in memory.

use std::cell::RefCell;
use std::fs::File;
use std::io;
use std::ops::Range;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Weak};

use crate::model::coverage::{WordSource, Words};

/// A chunk has this many words for each cell of a block: half a megabyte by default.
const CHUNK_WORDS_PER_CELL: usize = 16;
const WORD_BYTES: usize = size_of::<u64>();

/// Where lists spill. All that exist at one time share a file, since a feature may have thousands of columns.
pub struct SpillArea {
    scratch: PathBuf,
    /// How many words are written at once.
    chunk_len: usize,
    file: RefCell<Weak<SpillFile>>,
}

impl SpillArea {
    pub fn new(scratch: &Path, block_size: u32) -> Rc<Self> {
        let chunk_len = CHUNK_WORDS_PER_CELL * block_size as usize;
        Rc::new(Self { scratch: scratch.into(), chunk_len, file: RefCell::default() })
    }

    fn write(&self, bytes: &[u8]) -> io::Result<Chunk> {
        let in_use = self.file.borrow().upgrade();
        let file = match in_use {
            Some(file) => file,
            None => Arc::new(SpillFile { file: tempfile::tempfile_in(&self.scratch)?, size: 0.into() }),
        };
        self.file.replace(Arc::downgrade(&file));
        let offset = file.size.fetch_add(bytes.len() as u64, Ordering::Relaxed);
        file.file.write_all_at(bytes, offset)?;
        Ok(Chunk { file, offset, len: bytes.len() })
    }
}

struct SpillFile {
    file: File,
    size: AtomicU64,
}

/// Some bytes of a file, which lasts as long as any chunk of it.
struct Chunk {
    file: Arc<SpillFile>,
    offset: u64,
    len: usize,
}

impl Chunk {
    fn read(&self, range: Range<usize>) -> io::Result<Vec<u8>> {
        let mut bytes = vec![0; range.len()];
        self.file.file.read_exact_at(&mut bytes, self.offset + range.start as u64)?;
        Ok(bytes)
    }

    fn read_words(&self, range: Range<usize>) -> io::Result<Vec<u64>> {
        let bytes = self.read(range.start * WORD_BYTES..range.end * WORD_BYTES)?;
        Ok(bytes.as_chunks().0.iter().map(|word| u64::from_ne_bytes(*word)).collect())
    }
}

/// A list of words. Adding to it cannot fail: an I/O error is kept until the list is read.
pub struct WordList {
    area: Rc<SpillArea>,
    /// Each has `area.chunk_len` words.
    chunks: io::Result<Vec<Chunk>>,
    tail: Vec<u64>,
    len: usize,
}

impl WordList {
    pub fn new(area: &Rc<SpillArea>) -> Self {
        Self { area: area.clone(), chunks: Ok(Vec::new()), tail: Vec::new(), len: 0 }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn push(&mut self, word: u64) {
        self.tail.push(word);
        self.len += 1;
        if self.tail.len() == self.area.chunk_len {
            self.spill_tail();
        }
    }

    /// Leaves an empty list in its place.
    pub fn take(&mut self) -> Self {
        std::mem::replace(self, Self::new(&self.area))
    }

    /// Makes the list fail when it is read.
    pub fn fail(&mut self, error: io::Error) {
        self.chunks = Err(error);
    }

    /// The words, which are paged if any have spilled.
    pub fn finish(self) -> io::Result<Words> {
        let chunks = self.chunks?;
        if chunks.is_empty() {
            return Ok(Words::Loaded(self.tail));
        }
        Ok(Words::Paged(Arc::new(SpilledWords { chunks, chunk_len: self.area.chunk_len, tail: self.tail })))
    }

    #[cold]
    fn spill_tail(&mut self) {
        if let Ok(chunks) = &mut self.chunks {
            let bytes: Vec<[u8; WORD_BYTES]> = self.tail.iter().map(|word| word.to_ne_bytes()).collect();
            match self.area.write(bytes.as_flattened()) {
                Ok(chunk) => chunks.push(chunk),
                Err(error) => self.fail(error),
            }
        }
        self.tail.clear();
    }
}

struct SpilledWords {
    chunks: Vec<Chunk>,
    chunk_len: usize,
    tail: Vec<u64>,
}

impl WordSource for SpilledWords {
    fn len(&self) -> usize {
        self.chunks.len() * self.chunk_len + self.tail.len()
    }

    fn read(&self, ranges: &[Range<usize>]) -> io::Result<Vec<u64>> {
        let mut words = Vec::with_capacity(ranges.iter().map(Range::len).sum());
        for range in ranges {
            let mut next = range.start;
            while next < range.end {
                let start = next % self.chunk_len;
                let part = start..self.chunk_len.min(start + range.end - next);
                match self.chunks.get(next / self.chunk_len) {
                    Some(chunk) => words.extend(chunk.read_words(part.clone())?),
                    None => words.extend_from_slice(&self.tail[part.clone()]),
                }
                next += part.len();
            }
        }
        Ok(words)
    }
}

/// A text that can be read several times, in pieces.
pub struct SpilledText {
    area: Rc<SpillArea>,
    /// Each has whole characters.
    chunks: Vec<Chunk>,
    tail: String,
}

impl SpilledText {
    pub fn new(area: &Rc<SpillArea>) -> Self {
        Self { area: area.clone(), chunks: Vec::new(), tail: String::new() }
    }

    pub fn push(&mut self, piece: &str) -> io::Result<()> {
        self.tail.push_str(piece);
        if self.tail.len() >= self.area.chunk_len * WORD_BYTES {
            self.chunks.push(self.area.write(self.tail.as_bytes())?);
            self.tail.clear();
        }
        Ok(())
    }

    pub fn pieces(&self) -> impl Iterator<Item = io::Result<String>> {
        let read = |chunk: &Chunk| String::from_utf8(chunk.read(0..chunk.len)?).map_err(io::Error::other);
        self.chunks.iter().map(read).chain([Ok(self.tail.clone())])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_that_grow_in_turn_share_a_file_until_they_are_dropped() {
        let area = SpillArea::new(&std::env::temp_dir(), 1);
        let mut lists = [WordList::new(&area), WordList::new(&area)];
        for word in 0..200 {
            lists[word % 2].push(word as u64);
        }
        assert_eq!(area.file.borrow().upgrade().unwrap().file.metadata().unwrap().len(), 2 * 96 * 8);
        for (first, list) in (0..).zip(lists) {
            let Words::Paged(source) = list.finish().unwrap() else { panic!("it has spilled") };
            let expected: Vec<u64> = (3..40).chain(90..100).map(|n| first + 2 * n).collect();
            assert_eq!(source.read(&[3..40, 90..100]).unwrap(), expected);
        }
        assert!(area.file.borrow().upgrade().is_none());
    }

    #[test]
    fn a_list_that_could_not_spill_fails_when_it_is_read() {
        let folder = tempfile::tempdir().unwrap();
        let mut list = WordList::new(&SpillArea::new(&folder.path().join("absent"), 1));
        (0..20).for_each(|word| list.push(word));
        assert_eq!(list.finish().unwrap_err().kind(), io::ErrorKind::NotFound);
    }
}
