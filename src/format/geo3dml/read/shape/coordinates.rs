//! Turns numbers into positions.
//!
//! Numbers pass through `Reader::numbers`, so that reading a position allocates nothing.

use super::dimension::{InferredDimension, Surroundings};
use super::{Reader, ShapeContext};
use crate::format::xml::numbers;
use crate::geometry::{Path, Xyz};
use crate::model::finding::{Code, Location, excerpt};

pub const MIXED_DIMENSIONS: &str =
    "Only some positions have a third coordinate, and the others were put at z = 0";

/// The numbers of coordinates that are read, the likelier first.
const DIMENSIONS: [usize; 2] = [3, 2];
/// A triangle, with its first position repeated.
const MIN_RING_POSITIONS: usize = 4;

/// One position as it was written.
#[derive(Clone, Copy, Default)]
pub struct DirectPosition {
    pub xyz: Xyz,
    /// Whether it had only two coordinates.
    pub is_flat: bool,
}

impl DirectPosition {
    /// None unless there are two or three.
    #[inline]
    pub fn from_numbers(numbers: &[f64]) -> Option<Self> {
        match *numbers {
            [x, y, z] => Some(Self { xyz: [x, y, z], is_flat: false }),
            [x, y] => Some(Self { xyz: [x, y, 0.0], is_flat: true }),
            _ => None,
        }
    }
}

/// Whether a run of positions must end where it starts.
#[derive(Clone, Copy, PartialEq)]
pub enum PathKind {
    Line,
    Ring,
}

/// What is known of a list of positions apart from its numbers.
#[derive(Clone, Copy)]
pub struct PosListHints {
    pub dimension: Option<usize>,
    /// How many positions it declares.
    pub count: Option<usize>,
    pub kind: PathKind,
}

impl PosListHints {
    /// The dimension that is declared, or that follows from the count.
    fn dimension_of(self, numbers: &[f64]) -> Option<usize> {
        if self.dimension.is_some() {
            return self.dimension;
        }
        let count = self.count?;
        DIMENSIONS.into_iter().find(|&dimension| count.checked_mul(dimension) == Some(numbers.len()))
    }
}

/// The dimension in which a ring closes. One that starts with three equal numbers may close in both.
fn ring_dimension(numbers: &[f64], surroundings: &Surroundings) -> Option<usize> {
    match (is_closed_ring(numbers, 2), is_closed_ring(numbers, 3)) {
        (true, true) if surroundings.declared_dimension() == Some(2) => None,
        (_, true) => Some(3),
        (true, false) => Some(2),
        (false, false) => None,
    }
}

fn is_closed_ring(numbers: &[f64], dimension: usize) -> bool {
    let length = numbers.len();
    length.is_multiple_of(dimension)
        && length >= MIN_RING_POSITIONS * dimension
        && numbers[..dimension] == numbers[length - dimension..]
}

/// Appends positions of 2 or 3 coordinates. A path is flat only while all its positions are.
pub fn extend_path(path: &mut Path, numbers: &[f64], dimension: usize) {
    path.flat = dimension == 2 && (path.flat || path.points.is_empty());
    let to_xyz = |position: &[f64]| [position[0], position[1], position.get(2).copied().unwrap_or(0.0)];
    path.points.extend(numbers.chunks_exact(dimension).map(to_xyz));
}

impl Reader<'_> {
    /// Reads the current element's numbers into `self.numbers`. Returns false if it reported a bad one.
    pub(super) fn read_numbers(&mut self) -> bool {
        let at = self.xml.at();
        self.numbers.clear();
        let Err(word) = numbers::doubles(self.xml.raw_text(), &mut self.numbers) else {
            return true;
        };
        let word = word.to_owned();
        self.report_bad_number(&word, at);
        false
    }

    /// The same, for text that has been read already.
    pub(super) fn parse_numbers(&mut self, text: &str, at: Location) -> bool {
        self.numbers.clear();
        let Err(word) = numbers::doubles(text, &mut self.numbers) else {
            return true;
        };
        self.report_bad_number(word, at);
        false
    }

    pub(super) fn report_bad_number(&mut self, word: &str, at: Location) {
        let advice = if word.contains(',') {
            "Separate numbers by spaces, and write decimals with a point"
        } else {
            "Correct it"
        };
        let word = excerpt(word, 40);
        let message = format_args!("`{word}` is not a number that can stand here. {advice}.");
        self.xml.findings.add(Code::GeometryNumber, at, message);
    }

    /// Reads an element that holds one position. `None` if it reported an error.
    pub(super) fn read_position(&mut self) -> Option<DirectPosition> {
        let at = self.xml.at();
        self.xml.ignore_attribute("srsDimension");
        if !self.read_numbers() {
            return None;
        }
        self.numbers_as_position(at)
    }

    /// `self.numbers` as one position. `None` if it reported an error.
    pub(super) fn numbers_as_position(&mut self, at: Location) -> Option<DirectPosition> {
        let position = DirectPosition::from_numbers(&self.numbers);
        if position.is_none() {
            let count = self.numbers.len();
            let message =
                format_args!("A position has 2 or 3 coordinates, and this one has {count}. Correct it.");
            self.xml.findings.add(Code::GeometryCount, at, message);
        }
        position
    }

    /// Appends `self.numbers` to a path, as one position.
    pub(super) fn append_position(&mut self, path: &mut Path, at: Location) {
        if self.numbers_as_position(at).is_some() {
            self.append_numbers(path, self.numbers.len(), at);
        }
    }

    /// Appends `self.numbers` to a path, as a list of positions.
    pub(super) fn append_pos_list(
        &mut self,
        path: &mut Path,
        hints: PosListHints,
        shape: &ShapeContext,
        at: Location,
    ) {
        let length = self.numbers.len();
        let dimension = match hints.dimension_of(&self.numbers) {
            Some(dimension) => dimension,
            None => self.infer_dimension(hints.kind, shape, at),
        };
        if !DIMENSIONS.contains(&dimension) || !length.is_multiple_of(dimension) {
            let message = format_args!(
                "The list has {length} numbers, which do not make positions of {dimension} coordinates \
                 (2 or 3 are read). Correct the list or its srsDimension."
            );
            self.xml.findings.add(Code::GeometryCount, at, message);
            return;
        }
        let found = length / dimension;
        if let Some(declared) = hints.count
            && declared != found
        {
            let what =
                format_args!("The list declares {declared} positions and has {found}, which were all read");
            self.assume(at, what);
        }
        self.append_numbers(path, dimension, at);
    }

    /// The dimension of `self.numbers`, which the list itself does not give.
    fn infer_dimension(&mut self, kind: PathKind, shape: &ShapeContext, at: Location) -> usize {
        let surroundings = Surroundings {
            envelope: self.envelope.as_deref(),
            system: shape.object.attribute("srsName").or(self.aggregate_system.as_deref()),
            has_heights: self.has_heights,
        };
        if kind == PathKind::Ring
            && let Some(dimension) = ring_dimension(&self.numbers, &surroundings)
        {
            return dimension;
        }
        let InferredDimension { dimension, is_guess } = surroundings.infer(&self.numbers);
        if is_guess {
            let what = format_args!(
                "The list has no srsDimension, and was read with {dimension} coordinates to a position"
            );
            self.assume(at, what);
        }
        dimension
    }

    fn append_numbers(&mut self, path: &mut Path, dimension: usize, at: Location) {
        let is_flat = dimension == 2;
        self.has_heights |= !is_flat && !self.numbers.is_empty();
        if !path.points.is_empty() && path.flat != is_flat {
            self.assume(at, MIXED_DIMENSIONS);
        }
        extend_path(path, &self.numbers, dimension);
    }
}
