//! What the index stores, byte for byte. Existing revisions depend on all of it. Numbers are little-endian.

use crate::filter::Scalar;
use crate::geometry::Bounds;
use crate::model::position::Ordinal;

/// What a page's entries are found by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dimension {
    Place,
    Id,
    Name,
    /// The field at this position in its class.
    Field(usize),
}

impl Dimension {
    /// As the column `dimension` has it.
    pub fn number(self) -> u32 {
        match self {
            Self::Place => 0,
            Self::Id => 1,
            Self::Name => 2,
            Self::Field(position) => 3 + position as u32,
        }
    }
}

/// Text is hashed, so it can be found only by equality.
pub fn text_key(text: &str) -> u64 {
    xxhash_rust::xxh3::xxh3_64(text.as_bytes())
}

/// A key that sorts as the number does.
pub fn number_key(number: f64) -> u64 {
    const SIGN: u64 = 1 << 63;
    // Adding zero turns -0 into 0.
    let bits = (number + 0.0).to_bits();
    if bits & SIGN == 0 { bits | SIGN } else { !bits }
}

/// None for a value that compares with nothing.
pub fn value_key(value: &Scalar) -> Option<u64> {
    match value {
        Scalar::Text(text) => Some(text_key(text)),
        Scalar::Number(number) => Some(number_key(*number)),
        Scalar::Time(micros) => Some(number_key(*micros as f64)),
        Scalar::Boolean(value) => Some(u64::from(*value)),
        Scalar::Null | Scalar::Other => None,
    }
}

/// The `N` bytes from `offset` on, or zeros if there are not that many.
#[inline]
fn bytes_at<const N: usize>(bytes: &[u8], offset: usize) -> [u8; N] {
    match bytes.get(offset..).and_then(<[u8]>::first_chunk) {
        Some(chunk) => *chunk,
        None => [0; N],
    }
}

/// The keys from `low` to `high`, both included. It is the `bounds` of a page of [`KeyEntry`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct KeyRange {
    pub low: u64,
    pub high: u64,
}

impl KeyRange {
    pub fn only(key: u64) -> Self {
        Self { low: key, high: key }
    }

    pub fn intersection(self, other: Self) -> Self {
        Self { low: self.low.max(other.low), high: self.high.min(other.high) }
    }

    pub fn intersects(self, other: Self) -> bool {
        self.low <= other.high && other.low <= self.high
    }

    pub fn contains(self, other: Self) -> bool {
        self.low <= other.low && other.high <= self.high
    }

    pub fn encode(self, out: &mut Vec<u8>) {
        out.extend(self.low.to_le_bytes());
        out.extend(self.high.to_le_bytes());
    }

    pub fn decode(bytes: &[u8]) -> Self {
        Self { low: u64::from_le_bytes(bytes_at(bytes, 0)), high: u64::from_le_bytes(bytes_at(bytes, 8)) }
    }
}

/// An entry of any dimension but place. A page has them in the order of their keys.
#[derive(Clone, Copy)]
pub struct KeyEntry {
    pub key: u64,
    pub ordinal: Ordinal,
}

impl KeyEntry {
    pub const BYTES: usize = 12;

    pub fn encode(self, out: &mut Vec<u8>) {
        out.extend(self.key.to_le_bytes());
        out.extend(self.ordinal.get().to_le_bytes());
    }

    #[inline]
    pub fn decode(bytes: &[u8; Self::BYTES]) -> Self {
        Self {
            key: u64::from_le_bytes(bytes_at(bytes, 0)),
            ordinal: Ordinal::new(u32::from_le_bytes(bytes_at(bytes, 8))),
        }
    }
}

/// A box in single precision. It is also the `bounds` of a page of [`PlaceEntry`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PackedBox {
    pub min: [f32; 3],
    pub max: [f32; 3],
}

impl PackedBox {
    pub const BYTES: usize = 24;
    pub const EMPTY: Self = Self { min: [f32::INFINITY; 3], max: [f32::NEG_INFINITY; 3] };

    /// The smallest that contains `bounds`.
    pub fn around(bounds: &Bounds) -> Self {
        Self { min: bounds.min.map(round_down), max: bounds.max.map(round_up) }
    }

    pub fn include(&mut self, other: &Self) {
        for axis in 0..3 {
            self.min[axis] = self.min[axis].min(other.min[axis]);
            self.max[axis] = self.max[axis].max(other.max[axis]);
        }
    }

    pub fn size(&self, axis: usize) -> f32 {
        self.max[axis] - self.min[axis]
    }

    #[inline]
    pub fn intersects(&self, bounds: &Bounds) -> bool {
        // With no early way out, there is no branch to mispredict.
        let mut intersects = true;
        for axis in 0..3 {
            intersects &= f64::from(self.min[axis]) <= bounds.max[axis];
            intersects &= f64::from(self.max[axis]) >= bounds.min[axis];
        }
        intersects
    }

    pub fn encode(&self, out: &mut Vec<u8>) {
        out.extend_from_slice(self.min.map(f32::to_le_bytes).as_flattened());
        out.extend_from_slice(self.max.map(f32::to_le_bytes).as_flattened());
    }

    #[inline]
    pub fn decode(bytes: &[u8]) -> Self {
        let number = |index: usize| f32::from_le_bytes(bytes_at(bytes, index * size_of::<f32>()));
        Self { min: [number(0), number(1), number(2)], max: [number(3), number(4), number(5)] }
    }
}

fn round_down(value: f64) -> f32 {
    let nearest = value as f32;
    if f64::from(nearest) <= value { nearest } else { nearest.next_down() }
}

fn round_up(value: f64) -> f32 {
    let nearest = value as f32;
    if f64::from(nearest) >= value { nearest } else { nearest.next_up() }
}

/// An entry of [`Dimension::Place`].
#[derive(Clone, Copy)]
pub struct PlaceEntry {
    pub envelope: PackedBox,
    pub ordinal: Ordinal,
}

impl PlaceEntry {
    pub const BYTES: usize = PackedBox::BYTES + 4;

    pub fn encode(&self, out: &mut Vec<u8>) {
        self.envelope.encode(out);
        out.extend(self.ordinal.get().to_le_bytes());
    }

    #[inline]
    pub fn decode(bytes: &[u8; Self::BYTES]) -> Self {
        let ordinal = Ordinal::new(u32::from_le_bytes(bytes_at(bytes, PackedBox::BYTES)));
        Self { envelope: PackedBox::decode(bytes), ordinal }
    }
}
