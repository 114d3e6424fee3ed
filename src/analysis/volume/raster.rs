//! A volume's values across a cut, pixel by pixel.

use std::io;
use std::ops::Range;

use foldhash::HashMap;

use super::samples::trilinear_shares;
use super::{PlacedField, Sampler, Volume, is_interpolated};
use crate::analysis::section::Panel;
use crate::geometry::Xyz;
use crate::geometry::grid::Grid;
use crate::geometry::planar::Xy;
use crate::geometry::raster::Raster;
use crate::geometry::vector::{add, lerp, norm, sub};

/// Values are read for this many cells, or rows of a grid's pixels, at once.
const CELLS_PER_READ: usize = 4096;
const ROWS_PER_READ: usize = 32;
/// In cells. A cut along a grid's outer face is still in the grid.
const GRID_TOLERANCE: f64 = 1e-7;

/// Where an edge of a cell passes through the plane.
#[derive(Clone, Copy)]
struct EdgeCrossing {
    at: Xy,
    vertices: [usize; 2],
    /// How far it is from the first vertex to the second.
    share: f64,
}

/// The outline that the plane cuts from a cell, as loose segments.
struct CellOutline {
    cell: usize,
    segments: Vec<[EdgeCrossing; 2]>,
}

impl Sampler {
    /// Fills the pixels that lie in a panel and in a cell. A category is its position in its column's list.
    pub fn paint(&self, name: &str, panel: &Panel, raster: &mut Raster) -> io::Result<()> {
        let Some(field) = self.field(name) else { return Ok(()) };
        let [from, to] = panel.span.unwrap_or([f64::NEG_INFINITY, f64::INFINITY]);
        let mut painter =
            Painter { field, columns: raster.between(0, from, to), raster, has_met_cells: false };
        if let Volume::Grid(grid) = &self.volume {
            return painter.paint_grid(grid, panel);
        }
        self.paint_cells(panel, &mut painter)?;
        // A cut along an outer face meets cells only if its vertices count to the other side.
        if !painter.has_met_cells {
            self.paint_cells(&panel.flipped(), &mut painter)?;
        }
        Ok(())
    }

    fn paint_cells(&self, panel: &Panel, painter: &mut Painter) -> io::Result<()> {
        let (Volume::Cells(_, tree) | Volume::Polyhedra(_, tree)) = &self.volume else { return Ok(()) };
        let mut near = Vec::new();
        tree.search(&panel.needs(), &mut |cell| near.push(cell));
        for batch in near.chunks(CELLS_PER_READ) {
            let mut outlines: Vec<CellOutline> =
                batch.iter().map(|&cell| self.outline(cell, panel)).collect();
            outlines.retain(|outline| !outline.segments.is_empty());
            painter.paint_outlines(&outlines)?;
        }
        Ok(())
    }

    fn outline(&self, cell: usize, panel: &Panel) -> CellOutline {
        let mut outline = CellOutline { cell, segments: Vec::new() };
        match &self.volume {
            Volume::Cells(cells, _) => {
                outline.cell = cells.source(cell) as usize;
                for face in 0..cells.faces_per_cell() {
                    cut_face(&cells.face(cell, face), &cells.vertices, panel, &mut outline.segments);
                }
            }
            Volume::Polyhedra(volume, _) => {
                for &face in volume.cells.get(cell) {
                    let ring = volume.faces.get(face as usize);
                    cut_face(ring, &volume.vertices.points, panel, &mut outline.segments);
                }
            }
            Volume::Grid(_) => {}
        }
        outline
    }
}

/// Only its edges are cut, so both cells at a warped face get the same segment, and no crack opens.
fn cut_face(ring: &[u32], points: &[Xyz], panel: &Panel, segments: &mut Vec<[EdgeCrossing; 2]>) {
    let height = |vertex: usize| panel.height(points[vertex]);
    let mut crossings = Vec::new();
    for (corner, &start) in ring.iter().enumerate() {
        let mut vertices = [start as usize, ring[(corner + 1) % ring.len()] as usize];
        if height(vertices[0]) >= 0.0 {
            vertices.reverse();
        }
        let [below, above] = vertices.map(height);
        if below < 0.0 && above >= 0.0 {
            let share = below / (below - above);
            let at = panel.spot(lerp(points[vertices[0]], points[vertices[1]], share));
            crossings.push(EdgeCrossing { at, vertices, share });
        }
    }
    // A face that is not convex is crossed more than twice, and its crossings pair up along their line.
    crossings.sort_by(|a, b| a.at[0].total_cmp(&b.at[0]).then(a.at[1].total_cmp(&b.at[1])));
    segments.extend(crossings.as_chunks().0);
}

struct Painter<'a> {
    field: PlacedField<'a>,
    raster: &'a mut Raster,
    /// Those that lie in the panel.
    columns: Range<usize>,
    has_met_cells: bool,
}

impl Painter<'_> {
    /// The numbers of some cells or vertices, each read once.
    fn read(&self, mut items: Vec<usize>) -> io::Result<HashMap<usize, f64>> {
        items.sort_unstable();
        items.dedup();
        let numbers = self.field.numbers(&items)?;
        Ok(items.into_iter().zip(numbers).collect())
    }

    fn blend(&self, from: f64, to: f64, share: f64) -> f64 {
        if is_interpolated(self.field.column) {
            from + share * (to - from)
        } else if share < 0.5 {
            from
        } else {
            to
        }
    }

    fn paint_outlines(&mut self, outlines: &[CellOutline]) -> io::Result<()> {
        let mut items = Vec::new();
        for outline in outlines {
            self.has_met_cells = true;
            if self.field.is_on_cells {
                items.push(outline.cell);
            } else {
                items.extend(outline.segments.as_flattened().iter().flat_map(|crossing| crossing.vertices));
            }
        }
        let numbers = self.read(items)?;
        for outline in outlines {
            let heights = outline.segments.as_flattened().iter().map(|crossing| crossing.at[1]);
            let low = heights.clone().fold(f64::INFINITY, f64::min);
            let high = heights.fold(f64::NEG_INFINITY, f64::max);
            for row in self.raster.between(1, low, high) {
                self.paint_row(outline, row, &numbers);
            }
        }
        Ok(())
    }

    fn paint_row(&mut self, outline: &CellOutline, row: usize, numbers: &HashMap<usize, f64>) {
        let value_at = |crossing: &EdgeCrossing| {
            if self.field.is_on_cells {
                return numbers[&outline.cell];
            }
            let [from, to] = crossing.vertices.map(|vertex| numbers[&vertex]);
            self.blend(from, to, crossing.share)
        };
        let height = self.raster.middle(1, row);
        // Where the row enters and leaves the outline, and the value there.
        let mut ends: Vec<(f64, f64)> = Vec::new();
        for [start, end] in &outline.segments {
            if (start.at[1] <= height) != (end.at[1] <= height) {
                let share = (height - start.at[1]) / (end.at[1] - start.at[1]);
                let across = start.at[0] + share * (end.at[0] - start.at[0]);
                ends.push((across, self.blend(value_at(start), value_at(end), share)));
            }
        }
        ends.sort_by(|a, b| a.0.total_cmp(&b.0));
        for &[(left, left_value), (right, right_value)] in ends.as_chunks().0 {
            let inside = self.raster.between(0, left, right);
            for column in inside.start.max(self.columns.start)..inside.end.min(self.columns.end) {
                let share = (self.raster.middle(0, column) - left) / (right - left);
                self.raster.set(column, row, self.blend(left_value, right_value, share));
            }
        }
    }

    fn paint_grid(&mut self, grid: &Grid, panel: &Panel) -> io::Result<()> {
        let Some(leaning) = leaning(grid, panel) else { return Ok(()) };
        let rows = self.raster.size[1];
        for first_row in (0..rows).step_by(ROWS_PER_READ) {
            let mut pixels = Vec::new();
            let mut items = Vec::new();
            let mut last_cell = None;
            for row in first_row..rows.min(first_row + ROWS_PER_READ) {
                for column in self.columns.clone() {
                    let point = panel.position([self.raster.middle(0, column), self.raster.middle(1, row)]);
                    let Some((cell, at)) = grid_cell_at(grid, point, leaning) else { continue };
                    pixels.push((column, row, cell, at));
                    if last_cell.replace(cell) == Some(cell) {
                        continue;
                    }
                    if self.field.is_on_cells {
                        items.push(grid.cell_index(cell) as usize);
                    } else {
                        items.extend(trilinear_shares(grid, cell, at).iter().map(|share| share.vertex));
                    }
                }
            }
            let numbers = self.read(items)?;
            for (column, row, cell, at) in pixels {
                self.raster.set(column, row, self.grid_value(grid, cell, at, &numbers));
            }
        }
        Ok(())
    }

    fn grid_value(&self, grid: &Grid, cell: [u32; 3], at: Xyz, numbers: &HashMap<usize, f64>) -> f64 {
        if self.field.is_on_cells {
            return numbers[&(grid.cell_index(cell) as usize)];
        }
        let shares = trilinear_shares(grid, cell, at);
        if is_interpolated(self.field.column) {
            let counted = shares.iter().filter(|share| share.weight != 0.0);
            return counted.map(|share| share.weight * numbers[&share.vertex]).sum();
        }
        let nearest = shares.iter().max_by(|a, b| a.weight.total_cmp(&b.weight));
        nearest.map_or(f64::NAN, |share| numbers[&share.vertex])
    }
}

/// A tiny step in cells, which takes a point on a plane of the lattice to the side that the panel cuts.
fn leaning(grid: &Grid, panel: &Panel) -> Option<Xyz> {
    let direction = sub(grid.locate(add(grid.origin, panel.side()))?, grid.locate(grid.origin)?);
    let least = GRID_TOLERANCE * norm(direction);
    Some(direction.map(|part| if part < -least { -GRID_TOLERANCE } else { GRID_TOLERANCE }))
}

/// The cell that holds a point, and the point counted in cells from the first node.
fn grid_cell_at(grid: &Grid, point: Xyz, leaning: Xyz) -> Option<([u32; 3], Xyz)> {
    let mut at = grid.locate(point)?;
    let mut cell = [0; 3];
    for axis in 0..3 {
        let count = f64::from(grid.cells[axis]);
        if !(-GRID_TOLERANCE..=count + GRID_TOLERANCE).contains(&at[axis]) {
            return None;
        }
        at[axis] = at[axis].clamp(0.0, count);
        // On a plane of the lattice, rounding must not choose another cell for each pixel.
        cell[axis] = ((at[axis] + leaning[axis]) as u32).min(grid.cells[axis].checked_sub(1)?);
    }
    if grid.is_blank(cell) { None } else { Some((cell, at)) }
}
