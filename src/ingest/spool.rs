//! A list of byte strings that outgrows memory into a nameless temporary file.

use std::fs::File;
use std::io::{self, Write};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

const IN_MEMORY: usize = 1 << 20;

pub struct Spool {
    scratch: PathBuf,
    file: Option<File>,
    /// What follows the end of the file.
    tail: Vec<u8>,
    ends: Vec<u64>,
}

impl Spool {
    pub fn new(scratch: &Path) -> Self {
        Self { scratch: scratch.into(), file: None, tail: Vec::new(), ends: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn size(&self) -> u64 {
        self.ends.last().copied().unwrap_or(0)
    }

    pub fn push(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.ends.push(self.size() + bytes.len() as u64);
        if self.tail.len() + bytes.len() <= IN_MEMORY {
            self.tail.extend_from_slice(bytes);
            return Ok(());
        }
        let mut file = self.file.take().map_or_else(|| tempfile::tempfile_in(&self.scratch), Ok)?;
        file.write_all(&self.tail).and_then(|()| file.write_all(bytes))?;
        self.tail.clear();
        self.file = Some(file);
        Ok(())
    }

    /// Empty past the end.
    pub fn get(&self, position: usize) -> io::Result<Vec<u8>> {
        let Some(&end) = self.ends.get(position) else { return Ok(Vec::new()) };
        let (start, on_disk) = (
            position.checked_sub(1).map_or(0, |before| self.ends[before]),
            self.size() - self.tail.len() as u64,
        );
        match &self.file {
            Some(file) if start < on_disk => {
                let mut bytes = vec![0; (end - start) as usize];
                file.read_exact_at(&mut bytes, start).map(|()| bytes)
            }
            _ => Ok(self.tail[(start - on_disk) as usize..(end - on_disk) as usize].to_vec()),
        }
    }
}
