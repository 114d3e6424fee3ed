//! Corner-point grids, and regular grids in their several forms.

use super::Reader;
use super::gml::children_of;
use super::shape::Context;
use crate::filter::parse_boolean;
use crate::format::geo3dml::translate::names::{BLANK_CELLS, GRID_MATRIX};
use crate::format::xml::numbers;
use crate::geometry::grid::{CornerPointGrid, Grid};
use crate::geometry::{Geometry, Path, Xyz};
use crate::model::finding::Code;
use crate::model::markup::Element;

/// The note by which a grid tells its coverage how its limits were read. It is never stored.
pub const LIMITS_ARE: &str = "limits";

const GRID_PARTS: [&str; 9] =
    ["limits", "axisLabels", "axisName", "origin", "offsetVector", "Origin", "Steps", "Dimension", "Cells"];

/// Why a grid cannot be read.
type Fault = &'static str;

impl Reader<'_> {
    pub(super) fn corner_point_grid(&mut self, shape: &mut Context) -> Geometry {
        let (mut grid, mut dimensions, errors) =
            (CornerPointGrid::default(), Vec::new(), self.xml.findings.errors());
        while self.xml.child() {
            match self.xml.name() {
                "Dimension" => {
                    self.xml.attribute("ItemCount");
                    _ = numbers::indexes(&self.xml.text(), &mut dimensions)
                        .inspect_err(|word| self.not_a_number(word, shape.at));
                }
                "Pillars" => {
                    self.members(&[], &["Pillar"], &mut |reader| grid.pillars.extend(reader.pillar()))
                }
                "Cells" => {
                    match self.xml.attribute("ZValue").map(str::to_ascii_lowercase).as_deref() {
                        Some("length") => grid.along_pillar = true,
                        Some("elevation") => {}
                        None => self.assume(self.xml.at(), "The cells have no ZValue, and were read as elevations"),
                        Some(other) => _ = self.reject(Code::GeometryNumber, self.xml.at(), format!("ZValue is `{other}`, so the cells cannot be placed. Write elevation or length.")),
                    }
                    self.members(&[], &["Cell"], &mut |reader| reader.corner_point_cell(&mut grid));
                }
                _ => self.object_child(&mut shape.object),
            }
        }
        let Ok(dimensions) = dimensions.try_into() else {
            return self.reject(
                Code::GeometryCount,
                shape.at,
                "A corner-point grid needs a Dimension of three numbers. Give it one.",
            );
        };
        grid.dimensions = dimensions;
        for (what, found, wanted) in [
            ("pillars", grid.pillars.len(), grid.expected_pillars()),
            ("cells", grid.depths.len(), grid.expected_cells()),
        ] {
            if Some(found as u64) != wanted && self.xml.findings.errors() == errors {
                let message = format!(
                    "A grid of {dimensions:?} has {} {what}, and this one has {found}. Correct the list or the Dimension.",
                    wanted.unwrap_or(u64::MAX)
                );
                self.reject(Code::GeometryCount, shape.at, message);
            }
        }
        Geometry::CornerPoint(Box::new(grid))
    }

    fn pillar(&mut self) -> Option<[Xyz; 2]> {
        let (at, mut ends) = (self.xml.at(), [None; 2]);
        self.members(&[], &["HeadPos", "TailPos"], &mut |reader| {
            let end = usize::from(reader.xml.name() == "TailPos");
            ends[end] = Some(reader.position().unwrap_or_default().0);
        });
        if ends.contains(&None) {
            self.reject(Code::GeometryCount, at, "A pillar needs a HeadPos and a TailPos. Give it both.");
        }
        Some([ends[0]?, ends[1]?])
    }

    fn corner_point_cell(&mut self, grid: &mut CornerPointGrid) {
        let (at, valid) = (self.xml.at(), self.xml.attribute("Valid").map_or(Some(true), parse_boolean));
        self.xml.attribute("ItemCount");
        match (self.read_numbers(), self.numbers[..].try_into(), valid) {
            (false, ..) => {}
            (_, Ok(depths), Some(valid)) => {
                grid.depths.push(depths);
                grid.valid.push(valid);
            }
            _ => {
                _ = self.reject(
                    Code::GeometryCount,
                    at,
                    "A cell has eight numbers, and Valid is true or false. Correct it.",
                )
            }
        }
    }

    /// The error is the name of a form that is not interpreted.
    pub(super) fn grid(&mut self, element: &Element, shape: &mut Context) -> Result<Geometry, String> {
        let (mut lattice, mut grid) = (element, Grid::default());
        if element.local() == "GeoGrid" {
            _ = children_of(element, &["Grid", "RectifiedGrid", "TransformationMatrix"])?;
            lattice =
                element.child("Grid").or(element.child("RectifiedGrid")).ok_or("GeoGrid with no gml:Grid")?;
            if let Some(text) = element.text_of("TransformationMatrix") {
                let Some(matrix) = numbers::array::<16>(text) else {
                    return Ok(self.reject(
                        Code::GeometryCount,
                        shape.at,
                        "A TransformationMatrix has 16 numbers. Correct it.",
                    ));
                };
                if matrix[12..] != [0.0, 0.0, 0.0, 1.0] {
                    return Err("a TransformationMatrix whose last row is not 0 0 0 1".into());
                }
                grid.matrix = Some(matrix);
            }
        }
        self.hoist_system(lattice.attribute("srsName").map(String::from), shape);
        let is_read = |part: &&Element| GRID_PARTS.contains(&part.local()) || part.local() == "name";
        lattice
            .children
            .iter()
            .filter(|part| !is_read(part))
            .for_each(|part| self.object_part(&mut shape.object, part.clone(), shape.at));
        // The reference SDK, which writes a bare RectifiedGrid, counts its limits in cells. GML counts nodes.
        let in_cells = element.local() == "RectifiedGrid";
        let read = if element.local() == "GeoUniformGrid" {
            uniform(element, &mut grid)
        } else {
            self.lattice(lattice, in_cells, &mut grid, shape)
        };
        if let Err(cause) = read {
            return Ok(self.reject(
                Code::GeometryCount,
                shape.at,
                format!("The grid cannot be placed: {cause}. Correct it."),
            ));
        }
        if let Some(note) = shape.object.take_note(GRID_MATRIX) {
            restore_matrix(&mut grid, &note);
        }
        let mut blank = Vec::new();
        if numbers::indexes(&shape.object.take_note(BLANK_CELLS).unwrap_or_default(), &mut blank).is_ok() {
            grid.blank.extend(blank.as_chunks::<3>().0);
        }
        if grid.blank.iter().any(|cell| (0..3).any(|axis| cell[axis] >= grid.cells[axis])) {
            return Ok(self.reject(
                Code::GeometryIndex,
                shape.at,
                "An invalid cell lies outside the grid. Correct its I, J and K.",
            ));
        }
        grid.blank.sort_unstable();
        grid.blank.dedup();
        if element.local() != "GeoUniformGrid" {
            shape.object.notes.push((LIMITS_ARE.into(), if in_cells { "cells" } else { "nodes" }.into()));
        }
        Ok(Geometry::Grid(Box::new(grid)))
    }

    fn lattice(
        &mut self,
        element: &Element,
        in_cells: bool,
        grid: &mut Grid,
        shape: &mut Context,
    ) -> Result<(), Fault> {
        let limit = |name| {
            element.find(name)?.text.split_whitespace().map(numbers::integer).collect::<Option<Vec<i64>>>()
        };
        let (low, high) = limit("low")
            .zip(limit("high"))
            .filter(|(low, high)| matches!(low.len(), 2 | 3) && low.len() == high.len())
            .ok_or("gml:low and gml:high need two or three whole numbers each")?;
        grid.dimension = low.len() as u8;
        for axis in 0..low.len() {
            let cells = i128::from(high[axis]) - i128::from(low[axis]) + i128::from(in_cells);
            grid.cells[axis] = i32::try_from(cells)
                .ok()
                .and_then(|cells| cells.try_into().ok())
                .ok_or("gml:high is below gml:low, or over two billion above it")?;
            grid.low[axis] = i32::try_from(low[axis]).map_err(|_| "gml:low is beyond two billion")?.into();
        }
        let labels =
            element.children.iter().filter(|child| matches!(child.local(), "axisLabels" | "axisName"));
        grid.axis_labels =
            labels.flat_map(|label| label.text.split_whitespace()).collect::<Vec<_>>().join(" ");
        if element.local() == "Grid" {
            return Ok(());
        }
        let mut origin = Path::default();
        self.add_positions(&mut origin, element.child("origin").ok_or("it has no gml:origin")?, false, shape);
        grid.origin = *origin.points.first().ok_or("its origin is no position")?;
        let vector = |vector: &Element| {
            numbers::array(&vector.text).or(numbers::array(&vector.text).map(|[x, y]: [f64; 2]| [x, y, 0.0]))
        };
        let vectors = element
            .all("offsetVector")
            .map(vector)
            .collect::<Option<Vec<Xyz>>>()
            .ok_or("an offsetVector needs two or three numbers")?;
        match vectors[..] {
            [spacings] => {
                (0..low.len()).for_each(|axis| grid.axes[axis][axis] = spacings[axis]);
                // gmml exporters count from 1, and give the first node as the origin.
                let counts_from_one = low.iter().all(|&low| low == 1);
                grid.low = if counts_from_one { [0; 3] } else { grid.low };
                let more = if counts_from_one { ", and the origin as the first node" } else { "" };
                self.assume(
                    shape.at,
                    format_args!("The grid's one offsetVector was read as its spacings along the axes{more}"),
                );
            }
            _ if vectors.len() == low.len() => grid.axes[..low.len()].copy_from_slice(&vectors),
            _ => return Err("it needs one offsetVector for each axis"),
        }
        Ok(())
    }
}

/// Takes a matrix back out of the origin and axes that a 2024 document has it applied to, unless they were edited.
fn restore_matrix(grid: &mut Grid, note: &str) {
    let Some(numbers) = numbers::array::<28>(note) else { return };
    let vector = |at: usize| [numbers[at], numbers[at + 1], numbers[at + 2]];
    let before = Grid {
        origin: vector(16),
        axes: [19, 22, 25].map(vector),
        matrix: numbers.first_chunk().copied(),
        ..grid.clone()
    };
    let ((origin, axes), used) = (before.frame(), ..usize::from(grid.dimension));
    if origin == grid.origin && axes[used] == grid.axes[used] {
        *grid = before;
    }
}

fn uniform(element: &Element, grid: &mut Grid) -> Result<(), Fault> {
    let three = |name| {
        element
            .text_of(name)
            .and_then(numbers::array::<3>)
            .ok_or("Origin, Steps and Dimension need three numbers each")
    };
    let (steps, cells) = (three("Steps")?, three("Dimension")?);
    if cells.iter().any(|&size| size.fract() != 0.0 || !(0.0..2e9).contains(&size)) {
        return Err("its Dimension is not three counts");
    }
    (grid.origin, grid.cells) = (three("Origin")?, cells.map(|size| size as u32));
    (0..3).for_each(|axis| grid.axes[axis][axis] = steps[axis]);
    for cell in element.all("Cells").flat_map(|cells| &cells.children) {
        let index = |axis| cell.attribute(axis).and_then(numbers::index).ok_or("a Cell needs I, J and K");
        if cell.attribute("Valid").and_then(parse_boolean) == Some(false) {
            grid.blank.push([index("I")?, index("J")?, index("K")?]);
        }
    }
    Ok(())
}
