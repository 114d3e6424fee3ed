//! Where postcard's bytes go: to the end of a buffer, or to a sink in chunks.

use std::io;

use postcard::ser_flavors::Flavor;

const CHUNK_BYTES: usize = 1 << 17;

pub type ChunkSink<'a> = &'a mut dyn FnMut(&[u8]) -> io::Result<()>;

/// Most of a mesh is indexes of one to three bytes, for which a call of `memcpy` costs more than the copy.
#[inline]
fn append(out: &mut Vec<u8>, bytes: &[u8]) {
    match *bytes {
        [a] => out.push(a),
        [a, b] => out.extend([a, b]),
        [a, b, c] => out.extend([a, b, c]),
        _ => out.extend_from_slice(bytes),
    }
}

pub struct Appended<'a>(pub &'a mut Vec<u8>);

impl Flavor for Appended<'_> {
    type Output = ();

    #[inline]
    fn try_push(&mut self, byte: u8) -> postcard::Result<()> {
        self.0.push(byte);
        Ok(())
    }

    #[inline]
    fn try_extend(&mut self, bytes: &[u8]) -> postcard::Result<()> {
        append(self.0, bytes);
        Ok(())
    }

    fn finalize(self) -> postcard::Result<()> {
        Ok(())
    }
}

pub struct Chunked<'a> {
    chunk: Vec<u8>,
    sink: ChunkSink<'a>,
    /// After the sink's first failure, it gets nothing more.
    outcome: io::Result<()>,
}

impl<'a> Chunked<'a> {
    pub fn to(sink: ChunkSink<'a>) -> Self {
        Self { chunk: Vec::new(), sink, outcome: Ok(()) }
    }

    #[inline]
    pub fn write(&mut self, bytes: &[u8]) {
        if self.chunk.len() >= CHUNK_BYTES {
            self.send();
        }
        append(&mut self.chunk, bytes);
    }

    pub fn write_long(&mut self, bytes: &[u8]) {
        for part in bytes.chunks(CHUNK_BYTES) {
            self.write(part);
        }
    }

    #[cold]
    fn send(&mut self) {
        if self.outcome.is_ok() {
            self.outcome = (self.sink)(&self.chunk);
        }
        self.chunk.clear();
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.send();
        self.outcome
    }
}

impl Flavor for Chunked<'_> {
    type Output = ();

    #[inline]
    fn try_push(&mut self, byte: u8) -> postcard::Result<()> {
        self.try_extend(&[byte])
    }

    #[inline]
    fn try_extend(&mut self, bytes: &[u8]) -> postcard::Result<()> {
        self.write(bytes);
        Ok(())
    }

    fn finalize(self) -> postcard::Result<()> {
        Ok(())
    }
}
