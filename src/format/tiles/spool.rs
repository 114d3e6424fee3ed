//! Lists of parts in one temporary file, or in memory while they are small.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use bytemuck::Pod;
use tempfile::SpooledTempFile;

use super::part::{Paint, Part, TileFeature};
use crate::format::glb::primitive::Mode;

const MAX_BYTES_IN_MEMORY: usize = 4 << 20;
/// What all the lists together hold before they write.
const BUFFER_BYTES: usize = 8 << 20;

/// A part's feature, mode and paint, and how many positions, paints and indices follow.
type Header<Feature> = (Feature, Mode, Paint, [usize; 3]);

#[derive(Default)]
struct List {
    /// Where its earlier parts are in the file.
    runs: Vec<Range<u64>>,
    buffer: Vec<u8>,
}

pub struct Spool {
    file: Mutex<SpooledTempFile>,
    length: u64,
    lists: Vec<List>,
}

impl Spool {
    pub fn new(scratch: &Path, list_count: usize) -> Self {
        let file = Mutex::new(tempfile::spooled_tempfile_in(MAX_BYTES_IN_MEMORY, scratch));
        Self { file, length: 0, lists: (0..list_count).map(|_| List::default()).collect() }
    }

    /// Seams are not kept.
    pub fn push(&mut self, list: usize, part: &Part) -> io::Result<()> {
        let buffer_size = BUFFER_BYTES / self.lists.len().max(8);
        let list = &mut self.lists[list];
        let counts = [part.positions.len(), part.paints.len(), part.indices.len()];
        let header: Header<&TileFeature> = (&part.feature, part.mode, part.paint, counts);
        postcard::to_io(&header, &mut list.buffer).map_err(io::Error::other)?;
        list.buffer.extend_from_slice(bytemuck::cast_slice(&part.positions));
        list.buffer.extend_from_slice(bytemuck::cast_slice(&part.paints));
        list.buffer.extend_from_slice(bytemuck::cast_slice(&part.indices));
        if list.buffer.len() >= buffer_size {
            let full = std::mem::take(&mut list.buffer);
            self.file.get_mut().unwrap_or_else(PoisonError::into_inner).write_all(&full)?;
            list.runs.push(self.length..self.length + full.len() as u64);
            self.length += full.len() as u64;
        }
        Ok(())
    }

    /// Visits the parts of a list in order. Nothing may be pushed afterwards.
    pub fn for_each(&self, list: usize, mut visit: impl FnMut(Part) -> io::Result<()>) -> io::Result<()> {
        let list = &self.lists[list];
        for run in &list.runs {
            let mut bytes = vec![0; (run.end - run.start) as usize];
            let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
            file.seek(SeekFrom::Start(run.start))?;
            file.read_exact(&mut bytes)?;
            drop(file);
            decode(&bytes, &mut visit)?;
        }
        decode(&list.buffer, &mut visit)
    }
}

fn decode(mut bytes: &[u8], visit: &mut impl FnMut(Part) -> io::Result<()>) -> io::Result<()> {
    while !bytes.is_empty() {
        let (header, rest): (Header<TileFeature>, _) =
            postcard::take_from_bytes(bytes).map_err(io::Error::other)?;
        let (feature, mode, paint, [position_count, paint_count, index_count]) = header;
        bytes = rest;
        let positions = take(&mut bytes, position_count);
        let paints = take(&mut bytes, paint_count);
        let indices = take(&mut bytes, index_count);
        visit(Part { paint, paints, ..Part::new(Arc::new(feature), mode, positions, indices) })?;
    }
    Ok(())
}

fn take<T: Pod>(bytes: &mut &[u8], count: usize) -> Vec<T> {
    let (own, rest) = bytes.split_at(count * size_of::<T>());
    *bytes = rest;
    bytemuck::pod_collect_to_vec(own)
}
