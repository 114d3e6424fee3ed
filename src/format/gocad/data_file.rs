//! The `@@` files of grids: big-endian arrays, and tables of text.

use std::io::{Read, Seek, SeekFrom};

use crate::format::import::{Import, Result, malformed, not_a_number};
use crate::format::input::FileUse;
use crate::format::xml::numbers;
use crate::model::finding::Location;

#[derive(Clone, Copy)]
pub enum Encoding {
    U8,
    I8,
    U16,
    I16,
    F32,
    /// The floats of IBM's mainframes, which seismic data still has.
    Ibm,
    F64,
}

impl Encoding {
    fn size(self) -> u64 {
        match self {
            Self::U8 | Self::I8 => 1,
            Self::U16 | Self::I16 => 2,
            Self::F32 | Self::Ibm => 4,
            Self::F64 => 8,
        }
    }

    fn decode(self, bytes: &[u8]) -> f64 {
        let word = bytes.iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
        match self {
            Self::U8 | Self::U16 => word as f64,
            Self::I8 => (word as i8).into(),
            Self::I16 => (word as i16).into(),
            Self::F32 => f32::from_bits(word as u32).into(),
            Self::F64 => f64::from_bits(word),
            Self::Ibm => {
                let size = (word & 0xFF_FFFF) as f64 * 16_f64.powi((word >> 24 & 0x7F) as i32 - 70);
                if word >> 31 == 1 { -size } else { size }
            }
        }
    }
}

/// Items of `size` bytes. Their number is the one of `counts` that fills the file, or else the first.
pub fn read_bytes(
    name: &str,
    offset: u64,
    counts: &[u64],
    size: u64,
    at: Location,
    import: &mut Import,
) -> Result<Vec<u8>> {
    let index = import.side_file(name, at)?;
    import.mark(index, FileUse::Opaque);
    let file = import.file(index);
    let available = file.size.saturating_sub(offset) / size;
    let count = if counts.contains(&available) { available } else { counts[0] };
    if count > available {
        return Err(malformed(
            at,
            format!("`{name}` has {available} values, and the grid needs {count}. Send it whole."),
        ));
    }
    let mut bytes = vec![0; import.reserve(&[count, size], 1, at)?];
    let mut content = file.open()?;
    content.seek(SeekFrom::Start(offset.min(file.size)))?;
    content.read_exact(&mut bytes)?;
    Ok(bytes)
}

pub fn read_numbers(
    name: &str,
    offset: u64,
    counts: &[u64],
    encoding: Encoding,
    at: Location,
    import: &mut Import,
) -> Result<Vec<f64>> {
    let bytes = read_bytes(name, offset, counts, encoding.size(), at, import)?;
    Ok(bytes.chunks(encoding.size() as usize).map(|item| encoding.decode(item)).collect())
}

/// Where a row of a table has its node's i, j and k.
#[derive(Clone, Copy)]
pub enum IndexColumns {
    First,
    Last,
}

/// The first `width` other columns of a table that has a row for each node, each in the order of the nodes.
pub fn read_table(
    (name, at): (&str, Location),
    nodes: [u32; 3],
    indexes: IndexColumns,
    width: usize,
    import: &mut Import,
) -> Result<Vec<Vec<f64>>> {
    let mut lines = import.open_text(import.side_file(name, at)?)?;
    let count = import.reserve(&nodes.map(u64::from), 8 * width as u64, at)?;
    let mut columns = vec![vec![f64::NAN; count]; width];
    let mut row = Vec::new();
    let mut row_count = 0;
    while lines.advance()? {
        if lines.text().starts_with(['*', '#']) {
            continue;
        }
        row.clear();
        for word in lines.text().split_ascii_whitespace() {
            row.push(numbers::number(word).ok_or_else(|| not_a_number(word, lines.at()))?);
        }
        if row.len() < width + 3 {
            return Err(malformed(
                lines.at(),
                format!("The row needs {} numbers. Export it again.", width + 3),
            ));
        }
        let (place, values) = match indexes {
            IndexColumns::First => (&row[..3], &row[3..]),
            IndexColumns::Last => (&row[row.len() - 3..], &row[..]),
        };
        let mut node = 0;
        for (&index, size) in place.iter().zip(nodes).rev() {
            if !(0.0..f64::from(size)).contains(&index) {
                return Err(malformed(
                    lines.at(),
                    "The row's I, J and K are outside the grid. Check AXIS_N.",
                ));
            }
            node = node * size as usize + index as usize;
        }
        for (column, &value) in columns.iter_mut().zip(values) {
            column[node] = value;
        }
        row_count += 1;
    }
    if row_count != count {
        return Err(malformed(
            at,
            format!("`{name}` has {row_count} rows, and the grid has {count} nodes. Send it whole."),
        ));
    }
    Ok(columns)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_big_endian() {
        assert_eq!(Encoding::Ibm.decode(&[0xC2, 0x76, 0xA0, 0x00]), -118.625);
        assert_eq!(Encoding::I16.decode(&[0xFF, 0xFE]), -2.0);
        assert_eq!(Encoding::F32.decode(&1.5_f32.to_be_bytes()), 1.5);
    }
}
