//! The 64-bit words of a column, which are in memory or are read a part at a time from elsewhere.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;
use std::{fmt, io};

/// About how many words are read at once: a megabyte.
pub(super) const WORDS_PER_READ: usize = 128 * 1024;

/// Where the words of a long column are kept: a temporary file, or the database.
pub trait WordSource: Send + Sync {
    fn len(&self) -> usize;

    /// The words in these ranges, end to end. The ranges ascend, and lie within [`Self::len`]. Blocks.
    fn read(&self, ranges: &[Range<usize>]) -> io::Result<Vec<u64>>;
}

#[derive(Clone)]
pub enum Words {
    Loaded(Vec<u64>),
    Paged(Arc<dyn WordSource>),
}

impl Words {
    pub fn is_paged(&self) -> bool {
        matches!(self, Self::Paged(_))
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Loaded(words) => words.len(),
            Self::Paged(source) => source.len(),
        }
    }

    pub fn bytes_in_memory(&self) -> usize {
        match self {
            Self::Loaded(words) => size_of_val(words.as_slice()),
            Self::Paged(_) => 0,
        }
    }

    /// # Panics
    /// If the words are paged. To answer with none would pass them off as nulls.
    pub fn loaded(&self) -> &[u64] {
        match self {
            Self::Loaded(words) => words,
            Self::Paged(_) => panic!("a paged column must be gathered before its places are looked up"),
        }
    }

    /// Brings all the words into memory. May block.
    pub fn load(&mut self) -> io::Result<()> {
        if let Self::Paged(source) = self {
            let mut words = Vec::with_capacity(source.len());
            self.for_each_chunk(1, |chunk| {
                words.extend_from_slice(chunk);
                io::Result::Ok(())
            })?;
            *self = Self::Loaded(words);
        }
        Ok(())
    }

    /// The words one by one. May block.
    pub fn iter(&self) -> impl Iterator<Item = io::Result<u64>> {
        let mut chunks = self.chunks(1);
        let mut chunk = Cow::Borrowed(&[][..]);
        let mut position = 0;
        std::iter::from_fn(move || {
            if position == chunk.len() {
                chunk = match chunks.next()? {
                    Ok(chunk) => chunk,
                    Err(error) => return Some(Err(error)),
                };
                position = 0;
            }
            position += 1;
            Some(Ok(chunk[position - 1]))
        })
    }

    /// Visits all the words in order. Each chunk but the last has a multiple of `unit` words. May block.
    pub fn for_each_chunk<E: From<io::Error>>(
        &self,
        unit: usize,
        mut visit: impl FnMut(&[u64]) -> Result<(), E>,
    ) -> Result<(), E> {
        self.chunks(unit).try_for_each(|chunk| visit(&chunk?))
    }

    fn chunks(&self, unit: usize) -> impl Iterator<Item = io::Result<Cow<'_, [u64]>>> {
        let chunk_len = WORDS_PER_READ.next_multiple_of(unit.max(1));
        (0..self.len()).step_by(chunk_len).map(move |start| {
            let range = start..self.len().min(start + chunk_len);
            match self {
                Self::Loaded(words) => Ok(Cow::Borrowed(&words[range])),
                Self::Paged(source) => source.read(&[range]).map(Cow::Owned),
            }
        })
    }
}

impl Default for Words {
    fn default() -> Self {
        Self::Loaded(Vec::new())
    }
}

impl From<Vec<u64>> for Words {
    fn from(words: Vec<u64>) -> Self {
        Self::Loaded(words)
    }
}

/// Paged words are equal only to those of the very same source.
impl PartialEq for Words {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Loaded(a), Self::Loaded(b)) => a == b,
            (Self::Paged(a), Self::Paged(b)) => Arc::ptr_eq(a, b),
            _ => false,
        }
    }
}

impl fmt::Debug for Words {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Loaded(words) => words.fmt(formatter),
            Self::Paged(source) => write!(formatter, "{} paged words", source.len()),
        }
    }
}
