//! Surfer's grids: version 6 as text or binary, and version 7. Their rows run from south to north.

use std::io::{BufReader, ErrorKind, Read};

use super::raster::{self, Raster};
use crate::format::import::{Import, Result, malformed, start_of};
use crate::format::input::FileUse;
use crate::model::finding::{Code, Location};
use crate::model::position::FileIndex;
use crate::package::FileSlice;

/// This and anything greater means no data. It is a little under Surfer's 1.70141e38, which may be rounded.
const BLANK: f64 = 1.7e38;
/// The numbers of columns and rows, and the ranges of x, y and z.
const HEADER_LENGTH: usize = 8;

fn version_6([columns, rows, west, east, south, north]: [f64; 6], values: Vec<f64>) -> Raster {
    let steps = [[raster::spacing(west, east, columns), 0.0], [0.0, raster::spacing(south, north, rows)]];
    without_blanks(Raster { line_length: columns as usize, origin: [west, south], steps, values })
}

fn without_blanks(mut raster: Raster) -> Raster {
    for value in raster.values.iter_mut().filter(|value| **value >= BLANK) {
        *value = f64::NAN;
    }
    raster
}

pub fn read_text(file: FileIndex, import: &mut Import) -> Result<Raster> {
    let mut lines = import.open_text(file)?;
    let mut numbers = Vec::new();
    while numbers.len() < HEADER_LENGTH && lines.advance()? {
        raster::push_values(lines.text().trim_start_matches("DSAA"), lines.at(), &mut numbers)?;
    }
    let Some((&[columns, rows, west, east, south, north, _, _], first_values)) = numbers.split_first_chunk()
    else {
        return Err(malformed(start_of(file), "The header is not whole. Export the grid again."));
    };
    let count = raster::node_count([columns, rows], start_of(file), import)?;
    let values = raster::read_values(&mut lines, first_values.to_vec(), count, raster::push_values)?;
    Ok(version_6([columns, rows, west, east, south, north], values))
}

/// Little-endian.
struct Binary {
    bytes: BufReader<FileSlice>,
    at: Location,
}

impl Binary {
    fn open(file: FileIndex, import: &mut Import) -> Result<Self> {
        import.mark(file, FileUse::Opaque);
        Ok(Self { bytes: BufReader::new(import.file(file).open()?), at: start_of(file) })
    }

    fn take<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        match self.bytes.read_exact(&mut bytes) {
            Err(error) if error.kind() == ErrorKind::UnexpectedEof => {
                Err(malformed(self.at, "The file ends before its last value. Send it whole."))
            }
            outcome => Ok(outcome.map(|()| bytes)?),
        }
    }

    fn doubles<const N: usize>(&mut self) -> Result<[f64; N]> {
        let mut numbers = [0.0; N];
        for number in &mut numbers {
            *number = f64::from_le_bytes(self.take()?);
        }
        Ok(numbers)
    }
}

pub fn read_version_6(file: FileIndex, import: &mut Import) -> Result<Raster> {
    let mut binary = Binary::open(file, import)?;
    binary.take::<4>()?;
    let [columns, rows] = [binary.take()?, binary.take()?].map(|bytes| f64::from(u16::from_le_bytes(bytes)));
    let [west, east, south, north, _, _] = binary.doubles()?;
    let count = raster::node_count([columns, rows], binary.at, import)?;
    let values = (0..count).map(|_| Ok(f32::from_le_bytes(binary.take()?).into())).collect::<Result<_>>()?;
    Ok(version_6([columns, rows, west, east, south, north], values))
}

/// It has sections, each with a tag and a length.
pub fn read_version_7(file: FileIndex, import: &mut Import) -> Result<Raster> {
    let mut binary = Binary::open(file, import)?;
    loop {
        let tag = binary.take()?;
        let length = u32::from_le_bytes(binary.take()?);
        if &tag == b"GRID" {
            break;
        }
        std::io::copy(&mut binary.bytes.by_ref().take(length.into()), &mut std::io::sink())?;
    }
    let [rows, columns] = [binary.take()?, binary.take()?].map(|bytes| f64::from(i32::from_le_bytes(bytes)));
    let [west, south, width, height, _, _, rotation, blank] = binary.doubles()?;
    if &binary.take::<8>()?[..4] != b"DATA" {
        return Err(malformed(binary.at, "No values follow the grid's header. Export it again."));
    }
    let count = raster::node_count([columns, rows], binary.at, import)?;
    let values = (0..count).map(|_| Ok(f64::from_le_bytes(binary.take()?))).collect::<Result<_>>()?;
    if rotation != 0.0 {
        let message =
            format_args!("The header has a rotation of {rotation}, which is not applied, as in Surfer.");
        import.findings.add(Code::ImportAssumed, binary.at, message);
    }
    if binary.take().is_ok_and(|tag| &tag == b"FLTI") {
        import.findings.add(Code::ContentDropped, binary.at, "The grid's fault traces are not read.");
    }
    let steps = [[width, 0.0], [0.0, height]];
    Ok(without_blanks(Raster { line_length: columns as usize, origin: [west, south], steps, values })
        .without(Some(blank)))
}
