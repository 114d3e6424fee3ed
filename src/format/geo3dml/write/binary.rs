//! A shape as WKB in base64.

use std::io;

use crate::format::output::Output;
use crate::geometry::blocks::Paged;
use crate::geometry::{Bounds, Geometry, wkb};

/// How many bytes of WKB go on one line. A multiple of three, so that base64 pads only the last line.
const BYTES_PER_LINE: usize = 3 * 1024;

pub fn write_whole(geometry: &Geometry, out: &mut Output) {
    let mut lines = Lines::default();
    wkb::write(geometry, &Bounds::EMPTY, &mut lines.pending);
    lines.write_full_lines(out);
    lines.finish(out);
}

pub fn write_pages(shape: &dyn Paged, out: &mut Output) -> io::Result<()> {
    let mut lines = Lines::default();
    wkb::write_pages(shape, &mut |bytes| {
        lines.pending.extend_from_slice(bytes);
        lines.write_full_lines(out);
        out.check()
    })?;
    lines.finish(out);
    Ok(())
}

/// A shape that fits on one line gets no line break.
#[derive(Default)]
struct Lines {
    pending: Vec<u8>,
    are_several: bool,
}

impl Lines {
    /// Leaves the last line pending, even if it is full.
    fn write_full_lines(&mut self, out: &mut Output) {
        let end = self.pending.len().saturating_sub(1) / BYTES_PER_LINE * BYTES_PER_LINE;
        for line in self.pending[..end].chunks(BYTES_PER_LINE) {
            base64_simd::STANDARD.encode_append(line, &mut out.bytes);
            out.raw("\n").drain_if_full();
            self.are_several = true;
        }
        self.pending.drain(..end);
    }

    fn finish(self, out: &mut Output) {
        base64_simd::STANDARD.encode_append(&self.pending, &mut out.bytes);
        if self.are_several {
            out.raw("\n");
        }
    }
}
