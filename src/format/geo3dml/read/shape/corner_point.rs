//! Corner-point grids: pillars, and cells whose eight corners lie on them (clause 8.3.4).

use super::{Reader, ShapeContext};
use crate::filter::parse_boolean;
use crate::format::xml::numbers;
use crate::geometry::Geometry;
use crate::geometry::grid::CornerPointGrid;
use crate::model::finding::Code;

impl Reader<'_> {
    pub(super) fn read_corner_point_grid(&mut self, shape: &mut ShapeContext) -> Geometry {
        let errors_before = self.xml.findings.errors();
        let mut grid = CornerPointGrid::default();
        let mut dimensions = Vec::new();
        while self.xml.child() {
            match self.xml.name() {
                "Dimension" => {
                    self.xml.ignore_attribute("ItemCount");
                    if let Err(word) = numbers::indexes(&self.xml.text(), &mut dimensions) {
                        self.report_bad_number(word, shape.at);
                    }
                }
                "Pillars" => self.members(&[], &["Pillar"], &mut |reader| reader.read_pillar(&mut grid)),
                "Cells" => {
                    self.read_z_value(&mut grid);
                    self.members(&[], &["Cell"], &mut |reader| reader.read_corner_point_cell(&mut grid));
                }
                _ => self.object_child(&mut shape.object),
            }
        }
        let Ok(dimensions) = dimensions.try_into() else {
            let message = "A corner-point grid needs a Dimension of three numbers. Give it one.";
            return self.reject_shape(Code::GeometryCount, shape.at, message);
        };
        grid.dimensions = dimensions;
        // A pillar or a cell with an error is left out, so the counts would only report it again.
        if self.xml.findings.errors() == errors_before
            && let Err(message) = check_counts(&grid)
        {
            return self.reject_shape(Code::GeometryCount, shape.at, message);
        }
        Geometry::CornerPoint(Box::new(grid))
    }

    fn read_pillar(&mut self, grid: &mut CornerPointGrid) {
        let at = self.xml.at();
        let mut head = None;
        let mut tail = None;
        self.members(&[], &["HeadPos", "TailPos"], &mut |reader| {
            let end = if reader.xml.name() == "HeadPos" { &mut head } else { &mut tail };
            *end = Some(reader.read_position().unwrap_or_default().xyz);
        });
        if let Some(head) = head
            && let Some(tail) = tail
        {
            grid.pillars.push([head, tail]);
        } else {
            self.xml.findings.add(
                Code::GeometryCount,
                at,
                "A pillar needs a HeadPos and a TailPos. Give it both.",
            );
        }
    }

    /// Reads the attribute of `Cells` that says what their numbers measure.
    fn read_z_value(&mut self, grid: &mut CornerPointGrid) {
        let at = self.xml.at();
        match self.xml.attribute("ZValue").map(str::to_ascii_lowercase).as_deref() {
            Some("length") => grid.along_pillar = true,
            Some("elevation") => {}
            Some(other) => {
                let message =
                    format!("ZValue is `{other}`, so the cells cannot be placed. Write elevation or length.");
                self.xml.findings.add(Code::GeometryNumber, at, message);
            }
            None => self.assume(at, "The cells have no ZValue, and were read as elevations"),
        }
    }

    fn read_corner_point_cell(&mut self, grid: &mut CornerPointGrid) {
        let at = self.xml.at();
        let validity = match self.xml.attribute("Valid") {
            Some(text) => parse_boolean(text),
            None => Some(true),
        };
        self.xml.ignore_attribute("ItemCount");
        if !self.read_numbers() {
            return;
        }
        if let Ok(depths) = self.numbers[..].try_into()
            && let Some(is_valid) = validity
        {
            grid.depths.push(depths);
            grid.valid.push(is_valid);
        } else {
            let message = "A cell has eight numbers, and Valid is true or false. Correct it.";
            self.xml.findings.add(Code::GeometryCount, at, message);
        }
    }
}

/// Whether there are as many pillars and cells as the dimensions say. The error is the message of a finding.
fn check_counts(grid: &CornerPointGrid) -> Result<(), String> {
    let check = |items: &str, found: usize, expected: Option<u64>| {
        if expected == Some(found as u64) {
            return Ok(());
        }
        let dimensions = grid.dimensions;
        let expected = expected.unwrap_or(u64::MAX);
        Err(format!(
            "A grid of {dimensions:?} has {expected} {items}, and this one has {found}. \
             Correct the list or the Dimension."
        ))
    };
    check("pillars", grid.pillars.len(), grid.expected_pillars())?;
    check("cells", grid.depths.len(), grid.expected_cells())
}
