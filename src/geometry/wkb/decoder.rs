//! Takes the numbers and records of WKB from a buffer, in either byte order.

use super::{Dimensions, Result, WkbError, code};
use crate::geometry::mesh::NONE;
use crate::geometry::{Path, Xyz};

pub struct WkbDecoder<'a> {
    rest: &'a [u8],
    /// The byte order of the record that is being read.
    big_endian: bool,
}

impl<'a> WkbDecoder<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { rest: bytes, big_endian: false }
    }

    /// Fails if any bytes are left.
    pub fn finish(self) -> Result<()> {
        if !self.rest.is_empty() {
            return Err(WkbError::Trailing(self.rest.len()));
        }
        Ok(())
    }

    /// The next `N` bytes, least significant first.
    fn take<const N: usize>(&mut self) -> Result<[u8; N]> {
        let (first, rest) = self.rest.split_first_chunk::<N>().ok_or(WkbError::CutOff)?;
        self.rest = rest;
        let mut bytes = *first;
        if self.big_endian {
            bytes.reverse();
        }
        Ok(bytes)
    }

    pub fn byte(&mut self) -> Result<u8> {
        self.take().map(u8::from_le_bytes)
    }

    pub fn integer(&mut self) -> Result<u32> {
        self.take().map(u32::from_le_bytes)
    }

    pub fn append_integers(&mut self, count: usize, into: &mut Vec<u32>) -> Result<()> {
        for _ in 0..count {
            into.push(self.integer()?);
        }
        Ok(())
    }

    /// A record's own `IndexNo`.
    pub fn index_number(&mut self) -> Result<u32> {
        match self.integer()? {
            NONE => Err(WkbError::Unnumbered),
            number => Ok(number),
        }
    }

    pub fn double(&mut self) -> Result<f64> {
        let value = f64::from_le_bytes(self.take()?);
        if !value.is_finite() {
            return Err(WkbError::NotFinite);
        }
        Ok(value)
    }

    pub fn position(&mut self, dimensions: Dimensions) -> Result<Xyz> {
        let x = self.double()?;
        let y = self.double()?;
        let z = match dimensions {
            Dimensions::Xy => 0.0,
            Dimensions::Xyz => self.double()?,
        };
        Ok([x, y, z])
    }

    pub fn path(&mut self, dimensions: Dimensions) -> Result<Path> {
        let points = self.list(|input| input.position(dimensions))?;
        Ok(Path { points, flat: dimensions == Dimensions::Xy })
    }

    pub fn array<T: Copy + Default, const N: usize>(
        &mut self,
        item: fn(&mut Self) -> Result<T>,
    ) -> Result<[T; N]> {
        let mut values = [T::default(); N];
        for value in &mut values {
            *value = item(self)?;
        }
        Ok(values)
    }

    /// A count, then that many items. The list grows as they are read, so the count sizes no allocation.
    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let count = self.integer()?;
        (0..count).map(|_| item(self)).collect()
    }

    /// Takes on the byte order of the record that starts here, and gives its type code.
    pub fn header(&mut self) -> Result<u32> {
        self.big_endian = match self.byte()? {
            code::BIG_ENDIAN => true,
            code::LITTLE_ENDIAN => false,
            other => return Err(WkbError::ByteOrder(other)),
        };
        self.integer()
    }

    /// A nested record of one type, which has a byte order of its own.
    pub fn record<T>(&mut self, type_code: u32, body: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer_big_endian = self.big_endian;
        let found = self.header()?;
        if found != type_code {
            return Err(WkbError::Code(found));
        }
        let value = body(self)?;
        self.big_endian = outer_big_endian;
        Ok(value)
    }
}
