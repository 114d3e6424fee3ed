//! Regular grids (clause 8.4): GML's own, `GeoGrid`, which adds a matrix to one, and `GeoUniformGrid`.

use super::lattice::{LimitUnit, PlacementError};
use super::{GRID_LIMITS_NOTE, Reader, ShapeContext, UnsupportedForm, expect_children};
use crate::filter::parse_boolean;
use crate::format::geo3dml::translate::notes::{BLANK_CELLS, GRID_MATRIX};
use crate::format::xml::numbers;
use crate::geometry::Geometry;
use crate::geometry::grid::Grid;
use crate::model::finding::Code;
use crate::model::markup::Element;
use crate::model::object::Object;

/// The children of a grid that do not go to its object.
const GRID_PARTS: [&str; 10] = [
    "name",
    "limits",
    "axisLabels",
    "axisName",
    "origin",
    "offsetVector",
    "Origin",
    "Steps",
    "Dimension",
    "Cells",
];

/// The last row of an affine 4 × 4 matrix.
const AFFINE_ROW: [f64; 4] = [0.0, 0.0, 0.0, 1.0];
const MAX_CELLS_PER_AXIS: f64 = 2e9;

impl Reader<'_> {
    pub(super) fn grid_of(
        &mut self,
        element: &Element,
        shape: &mut ShapeContext,
    ) -> Result<Geometry, UnsupportedForm> {
        let grid = match element.local() {
            "GeoGrid" => return self.geo_grid_of(element, shape),
            "GeoUniformGrid" => self.uniform_grid_of(element, shape),
            // It is the reference SDK that writes a bare RectifiedGrid.
            "RectifiedGrid" => self.gml_grid_of(element, LimitUnit::Cells, shape),
            _ => self.gml_grid_of(element, LimitUnit::Nodes, shape),
        };
        Ok(self.finish_grid(grid, shape))
    }

    fn geo_grid_of(
        &mut self,
        element: &Element,
        shape: &mut ShapeContext,
    ) -> Result<Geometry, UnsupportedForm> {
        expect_children(element, &["Grid", "RectifiedGrid", "TransformationMatrix"])?;
        let Some(inner) = element.child("Grid").or(element.child("RectifiedGrid")) else {
            return Err(UnsupportedForm::named("GeoGrid with no gml:Grid"));
        };
        let mut matrix = None;
        if let Some(text) = element.text_of("TransformationMatrix") {
            let Some(numbers) = numbers::array::<16>(text) else {
                let message = "A TransformationMatrix has 16 numbers. Correct it.";
                return Ok(self.reject_shape(Code::GeometryCount, shape.at, message));
            };
            if !numbers.ends_with(&AFFINE_ROW) {
                return Err(UnsupportedForm::named("a TransformationMatrix whose last row is not 0 0 0 1"));
            }
            matrix = Some(numbers);
        }
        let grid = self.gml_grid_of(inner, LimitUnit::Nodes, shape).map(|grid| Grid { matrix, ..grid });
        Ok(self.finish_grid(grid, shape))
    }

    fn gml_grid_of(
        &mut self,
        element: &Element,
        unit: LimitUnit,
        shape: &mut ShapeContext,
    ) -> Result<Grid, PlacementError> {
        self.take_grid_properties(element, shape);
        let grid = self.lattice_of(element, unit, shape)?;
        shape.object.notes.push((GRID_LIMITS_NOTE.into(), unit.name().into()));
        Ok(grid)
    }

    fn uniform_grid_of(
        &mut self,
        element: &Element,
        shape: &mut ShapeContext,
    ) -> Result<Grid, PlacementError> {
        self.take_grid_properties(element, shape);
        let mut grid = uniform_lattice(element)?;
        grid.blank = invalid_cells(element)?;
        Ok(grid)
    }

    /// Gives the shape's object what a grid says apart from its geometry.
    fn take_grid_properties(&mut self, element: &Element, shape: &mut ShapeContext) {
        self.adopt_srs_name_of(element, shape);
        for child in &element.children {
            if !GRID_PARTS.contains(&child.local()) {
                self.object_part(&mut shape.object, child.clone(), shape.at);
            }
        }
    }

    fn finish_grid(&mut self, grid: Result<Grid, PlacementError>, shape: &mut ShapeContext) -> Geometry {
        let mut grid = match grid {
            Ok(grid) => grid,
            Err(cause) => {
                let message = format!("The grid cannot be placed: {cause}. Correct it.");
                return self.reject_shape(Code::GeometryCount, shape.at, message);
            }
        };
        restore_matrix(&mut grid, &mut shape.object);
        restore_blank_cells(&mut grid, &mut shape.object);
        let is_outside = |cell: &[u32; 3]| cell.iter().zip(grid.cells).any(|(&index, size)| index >= size);
        if grid.blank.iter().any(is_outside) {
            let message = "An invalid cell lies outside the grid. Correct its I, J and K.";
            return self.reject_shape(Code::GeometryIndex, shape.at, message);
        }
        grid.blank.sort_unstable();
        grid.blank.dedup();
        Geometry::Grid(Box::new(grid))
    }
}

fn uniform_lattice(element: &Element) -> Result<Grid, PlacementError> {
    let triple = |name| {
        let numbers = element.text_of(name).and_then(numbers::array::<3>);
        numbers.ok_or("Origin, Steps and Dimension need three numbers each")
    };
    let steps = triple("Steps")?;
    let sizes = triple("Dimension")?;
    let is_count = |size: &f64| size.fract() == 0.0 && (0.0..MAX_CELLS_PER_AXIS).contains(size);
    if !sizes.iter().all(is_count) {
        return Err("its Dimension is not three counts");
    }
    let mut grid =
        Grid { origin: triple("Origin")?, cells: sizes.map(|size| size as u32), ..Grid::default() };
    for (axis, step) in steps.into_iter().enumerate() {
        grid.axes[axis][axis] = step;
    }
    Ok(grid)
}

/// The I, J and K of each cell of a uniform grid that is marked as not valid.
fn invalid_cells(element: &Element) -> Result<Vec<[u32; 3]>, PlacementError> {
    let mut invalid = Vec::new();
    for cell in element.all("Cells").flat_map(|list| &list.children) {
        if cell.attribute("Valid").and_then(parse_boolean) == Some(false) {
            let index = |axis| cell.attribute(axis).and_then(numbers::index).ok_or("a Cell needs I, J and K");
            invalid.push([index("I")?, index("J")?, index("K")?]);
        }
    }
    Ok(invalid)
}

/// A 2024 document has a grid's matrix applied to its origin and axes, and all three as submitted in a note.
/// This takes them back from the note, unless the origin or the axes have since been edited.
fn restore_matrix(grid: &mut Grid, object: &mut Object) {
    let Some(numbers) = object.take_note(GRID_MATRIX).and_then(|note| numbers::list(&note)) else {
        return;
    };
    let Some((&matrix, vectors)) = numbers.split_first_chunk::<16>() else {
        return;
    };
    let (&[origin, u, v, w], []) = vectors.as_chunks::<3>() else {
        return;
    };
    let submitted = Grid { origin, axes: [u, v, w], matrix: Some(matrix), ..grid.clone() };
    let applied = submitted.basis();
    let dimension = usize::from(grid.dimension);
    if applied.origin == grid.origin && applied.axes[..dimension] == grid.axes[..dimension] {
        *grid = submitted;
    }
}

/// A document whose grid has no place for invalid cells lists them in a note.
fn restore_blank_cells(grid: &mut Grid, object: &mut Object) {
    let Some(note) = object.take_note(BLANK_CELLS) else {
        return;
    };
    let mut indexes = Vec::new();
    if numbers::indexes(&note, &mut indexes).is_ok() {
        let (cells, _) = indexes.as_chunks::<3>();
        grid.blank.extend(cells);
    }
}
