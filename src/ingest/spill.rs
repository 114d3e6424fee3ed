//! A list of byte strings that spills from memory into a nameless temporary file.

use std::fs::File;
use std::io::{self, Write};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

const MAX_BYTES_IN_MEMORY: usize = 1 << 20;

type PartSink<'a> = &'a mut dyn FnMut(&[u8]) -> io::Result<()>;

/// The entries lie end to end, first in the file and then in `tail`. No entry is split between the two.
pub struct SpillList {
    /// The folder for the file, which is made only when it is needed.
    scratch: PathBuf,
    file: Option<File>,
    tail: Vec<u8>,
    /// Where each entry ends.
    ends: Vec<u64>,
}

impl SpillList {
    pub fn new(scratch: &Path) -> Self {
        Self { scratch: scratch.into(), file: None, tail: Vec::new(), ends: Vec::new() }
    }

    /// The number of entries.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// The number of bytes in all entries.
    pub fn size(&self) -> u64 {
        self.ends.last().copied().unwrap_or(0)
    }

    pub fn push(&mut self, bytes: &[u8]) -> io::Result<()> {
        if self.tail.len() + bytes.len() > MAX_BYTES_IN_MEMORY {
            return self.push_parts(|sink| sink(bytes));
        }
        self.ends.push(self.size() + bytes.len() as u64);
        self.tail.extend_from_slice(bytes);
        Ok(())
    }

    /// Adds one entry, which `write` gives in parts, straight to the file.
    pub fn push_parts(&mut self, write: impl FnOnce(PartSink) -> io::Result<()>) -> io::Result<()> {
        let mut end = self.size();
        let file = match &mut self.file {
            Some(file) => file,
            None => self.file.insert(tempfile::tempfile_in(&self.scratch)?),
        };
        file.write_all(&self.tail)?;
        self.tail.clear();
        write(&mut |part| {
            end += part.len() as u64;
            file.write_all(part)
        })?;
        self.ends.push(end);
        Ok(())
    }

    /// The entry at a position. It is empty if the list is not that long.
    pub fn get(&self, position: usize) -> io::Result<Vec<u8>> {
        let Some(&end) = self.ends.get(position) else { return Ok(Vec::new()) };
        let start = if position == 0 { 0 } else { self.ends[position - 1] };
        let file_size = self.size() - self.tail.len() as u64;
        if let Some(file) = &self.file
            && start < file_size
        {
            let mut bytes = vec![0; (end - start) as usize];
            file.read_exact_at(&mut bytes, start)?;
            return Ok(bytes);
        }
        Ok(self.tail[(start - file_size) as usize..(end - file_size) as usize].to_vec())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn entries_come_back_from_the_file_and_from_memory() {
        let half = MAX_BYTES_IN_MEMORY / 2;
        let entries = [vec![1; half], vec![], vec![2; half + 1], vec![], vec![3; 3 * half], vec![4; 10]];
        let mut list = SpillList::new(&std::env::temp_dir());
        for entry in &entries {
            list.push(entry).unwrap();
        }
        assert_eq!(list.tail.len(), 10);
        for (position, entry) in entries.iter().enumerate() {
            assert!(list.get(position).unwrap() == *entry, "entry {position}");
        }
        assert!(list.get(entries.len()).unwrap().is_empty());
    }
}
