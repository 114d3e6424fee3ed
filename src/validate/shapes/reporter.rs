//! Words the faults of a shape's cells as findings.

use std::fmt::Display;

use crate::geometry::Xyz;
use crate::geometry::mesh::{Mesh, NONE};
use crate::model::finding::{Code, Findings, Location};

pub struct Reporter<'a> {
    pub at: Location,
    pub findings: &'a mut Findings,
}

/// How many cells or rings have a fault, and the first of them.
#[derive(Default)]
pub struct Occurrences {
    pub count: usize,
    pub first: Option<usize>,
}

#[derive(Clone, Copy)]
pub enum CellFault {
    Degenerate,
    Repeated,
    NonManifold,
    Orientation,
    Neighbours,
    Open,
    Inverted,
}

impl Occurrences {
    pub fn add(&mut self, index: usize) {
        self.count += 1;
        self.first = Some(self.first.map_or(index, |first| first.min(index)));
    }

    pub fn among(indexes: impl Iterator<Item = usize>) -> Self {
        let mut occurrences = Self::default();
        for index in indexes {
            occurrences.add(index);
        }
        occurrences
    }
}

/// A position for a message, to nine significant digits or a thousandth, whichever is finer.
pub fn position(at: Xyz) -> String {
    let rounded = |value: f64| {
        let decimals = (8.0 - value.abs().log10().floor()).clamp(3.0, 9.0) as usize;
        let value: f64 = format!("{value:.decimals$}").parse().unwrap_or(value);
        (value + 0.0).to_string()
    };
    at.map(rounded).join(" ")
}

impl Reporter<'_> {
    pub fn warn(&mut self, code: Code, message: impl Display) {
        self.findings.add(code, self.at, message);
    }

    /// `number` gives a cell's `IndexNo`.
    pub fn cells(&mut self, fault: CellFault, cells: &Occurrences, number: impl Fn(usize) -> u32) {
        let Some(first) = cells.first else { return };
        let (code, what, advice) = match fault {
            CellFault::Degenerate => (Code::GeometryDegenerate, "have no area or volume", "Remove them"),
            CellFault::Repeated => (Code::GeometryRepeatedCell, "repeat another one", "Remove the copies"),
            CellFault::NonManifold => (
                Code::GeometryNonManifold,
                "meet two or more others at one edge or face",
                "Split the shape there",
            ),
            CellFault::Orientation => {
                (Code::GeometryOrientation, "wind against a neighbour", "Wind them all one way")
            }
            CellFault::Neighbours => (
                Code::GeometryNeighbours,
                "have a neighbour list that the mesh contradicts",
                "Work the lists out again, or leave them out",
            ),
            CellFault::Open => (Code::GeometrySolidOpen, "do not close", "Add their missing faces"),
            CellFault::Inverted => (
                Code::GeometryInverted,
                "are turned inside out, compared with the rest",
                "Correct the order of their vertices",
            ),
        };
        let count = cells.count;
        self.warn(
            code,
            format_args!("{count} cell(s) {what}; the first has IndexNo {}. {advice}.", number(first)),
        );
    }

    /// `across` gives the one cell beyond a side of a cell, if there is exactly one.
    pub fn numbers_and_neighbours(&mut self, mesh: &Mesh, across: impl Fn(usize, usize) -> Option<usize>) {
        if let Some(number) = mesh.numbers.lookup(mesh.len()).repeated {
            let message = format_args!("Two cells have IndexNo {number}. Both are kept; number each once.");
            self.warn(Code::IdRepeated, message);
        }
        // Exporters that know no neighbours write -1 for all of them.
        if mesh.neighbours.iter().all(|&neighbour| neighbour == NONE) {
            return;
        }
        let mut wrong = Occurrences::default();
        for cell in 0..mesh.len() {
            let actual = |side: usize| across(cell, side).map_or(NONE, |other| mesh.numbers.get(other));
            let listed = mesh.neighbours_of(cell).unwrap_or_default();
            if listed.iter().enumerate().any(|(side, &number)| actual(side) != number) {
                wrong.add(cell);
            }
        }
        self.cells(CellFault::Neighbours, &wrong, |cell| mesh.numbers.get(cell));
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_position_is_rounded_to_what_a_reader_can_use() {
        assert_eq!(
            super::position([39_412_000.123_456, 116.123_456_78, -1e-17]),
            "39412000.123 116.123457 0"
        );
    }
}
