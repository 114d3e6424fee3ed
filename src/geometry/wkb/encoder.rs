//! Appends the numbers of WKB to a buffer, little-endian.

use super::{Dimensions, code};
use crate::geometry::Xyz;

pub struct WkbEncoder<'a> {
    pub bytes: &'a mut Vec<u8>,
}

impl WkbEncoder<'_> {
    /// Starts a record: its byte order and its type code.
    pub fn header(&mut self, type_code: u32) {
        self.byte(code::LITTLE_ENDIAN);
        self.integer(type_code);
    }

    pub fn iso_header(&mut self, type_code: u32, dimensions: Dimensions) {
        match dimensions {
            Dimensions::Xy => self.header(type_code),
            Dimensions::Xyz => self.header(type_code + code::ISO_Z_OFFSET),
        }
    }

    pub fn byte(&mut self, value: u8) {
        self.bytes.push(value);
    }

    pub fn integer(&mut self, value: u32) {
        self.bytes.extend_from_slice(&value.to_le_bytes());
    }

    pub fn count(&mut self, count: usize) {
        self.integer(count as u32);
    }

    pub fn integers(&mut self, values: &[u32]) {
        for &value in values {
            self.integer(value);
        }
    }

    pub fn doubles(&mut self, values: &[f64]) {
        for value in values {
            self.bytes.extend_from_slice(&value.to_le_bytes());
        }
    }

    pub fn position(&mut self, position: &Xyz, dimensions: Dimensions) {
        match dimensions {
            Dimensions::Xy => self.doubles(&position[..2]),
            Dimensions::Xyz => self.doubles(position),
        }
    }

    /// A count, then that many positions.
    pub fn path(&mut self, points: &[Xyz], dimensions: Dimensions) {
        self.count(points.len());
        for point in points {
            self.position(point, dimensions);
        }
    }
}
