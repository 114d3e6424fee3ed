//! The cells of a volume whose values lie in a range, as the surface around them.

use std::io;
use std::ops::RangeInclusive;

use foldhash::HashMap;

use super::{PlacedField, is_interpolated, layout_in_volume};
use crate::geometry::cells::Cells;
use crate::geometry::faces::Faces;
use crate::geometry::grid::Grid;
use crate::geometry::mesh::{IndexLists, Mesh, MeshKind, Polyhedra};
use crate::geometry::vector::{cross, dot};
use crate::geometry::{Geometry, Xyz};
use crate::memory::Reservation;
use crate::model::coverage::{Coverage, SamplingTarget};
use crate::model::feature::{Feature, Representation};
use crate::model::object::Object;
use crate::model::portrayal::{ColorField, ValueScale};
use crate::model::shape::Shape;

const CELLS_PER_READ: usize = 1 << 14;
/// A triangle of a grid's surface, with what a scene makes of it.
const MEMORY_PER_TRIANGLE: u64 = 250;

/// The shapes and values of `feature` must be loaded. None if it has no volume with the field, and a
/// representation with no shape if no cell is in the range.
pub fn cells_in_range(
    feature: &Feature,
    color_field: &ColorField,
    range: &RangeInclusive<f64>,
    memory: &mut Reservation,
) -> io::Result<Option<Representation>> {
    for representation in &feature.geometries {
        let Some(Shape { geometry, .. }) = &representation.shape else { continue };
        for coverage in &representation.coverages {
            if let Some(layout) = layout_in_volume(coverage, geometry)
                && let Some(field) = PlacedField::find(coverage, &layout, &color_field.name)
                && let Some(scale) = color_field.scale(field.column)?
            {
                let selection = Selection { field, scale, range };
                if let Some(surface) = selection.surface(geometry, memory)? {
                    return surface.with_values(&selection.field).map(Some);
                }
            }
        }
    }
    Ok(None)
}

struct Selection<'a> {
    field: PlacedField<'a>,
    scale: ValueScale,
    range: &'a RangeInclusive<f64>,
}

impl Selection<'_> {
    /// Which cells are in the range. `items_of` adds a cell's own position, or its vertices.
    fn test(&self, count: usize, items_of: impl Fn(usize, &mut Vec<usize>)) -> io::Result<Vec<bool>> {
        let mut is_kept = Vec::with_capacity(count);
        for first in (0..count).step_by(CELLS_PER_READ) {
            let mut items = Vec::new();
            let mut ends = vec![0];
            for cell in first..count.min(first + CELLS_PER_READ) {
                items_of(cell, &mut items);
                ends.push(items.len());
            }
            let numbers = self.field.numbers(&items)?;
            for span in ends.windows(2) {
                is_kept.push(self.accepts(&numbers[span[0]..span[1]]));
            }
        }
        Ok(is_kept)
    }

    /// Quantities on vertices count by their mean, and anything else if at least half are in the range.
    fn accepts(&self, numbers: &[f64]) -> bool {
        if is_interpolated(self.field.column) {
            return self.range.contains(&(numbers.iter().sum::<f64>() / numbers.len() as f64));
        }
        let inside =
            numbers.iter().filter(|&&number| self.range.contains(&self.scale.position(number))).count();
        inside > 0 && 2 * inside >= numbers.len()
    }

    /// None if the shape is no volume.
    fn surface(&self, geometry: &Geometry, memory: &mut Reservation) -> io::Result<Option<Surface>> {
        match geometry {
            Geometry::Grid(grid) if grid.is_solid() => self.of_grid(grid, memory).map(Some),
            Geometry::Polyhedra(volume) => self.of_polyhedra(volume).map(Some),
            other => Cells::of(other).map(|cells| self.of_cells(cells)).transpose(),
        }
    }

    fn of_cells(&self, cells: Cells) -> io::Result<Surface> {
        let is_kept = self.test(cells.len(), |cell, items| {
            if self.field.is_on_cells {
                items.push(cells.source(cell) as usize);
            } else {
                items.extend(cells.cell(cell).iter().map(|&vertex| vertex as usize));
            }
        })?;
        Ok(Surface::of_faces(&cells.retaining(&is_kept).outer_faces(), |source| source))
    }

    fn of_polyhedra(&self, volume: &Polyhedra) -> io::Result<Surface> {
        let is_kept = self.test(volume.cells.len(), |cell, items| {
            if self.field.is_on_cells {
                items.push(cell);
                return;
            }
            let rings = volume.cells.get(cell).iter().flat_map(|&face| volume.faces.get(face as usize));
            let mut vertices: Vec<usize> = rings.map(|&vertex| vertex as usize).collect();
            vertices.sort_unstable();
            vertices.dedup();
            items.extend(vertices);
        })?;
        let kept: Vec<usize> = (0..is_kept.len()).filter(|&cell| is_kept[cell]).collect();
        let mut part = Polyhedra { cells: IndexLists::default(), ..volume.clone() };
        for &cell in &kept {
            part.cells.push(volume.cells.get(cell).iter().copied());
        }
        Ok(Surface::of_faces(&part.outer_faces(), |source| kept[source]))
    }

    fn of_grid(&self, grid: &Grid, memory: &mut Reservation) -> io::Result<Surface> {
        memory.grow_blocking(grid.cell_count())?;
        let [columns, rows, _] = grid.cells.map(|count| count as usize);
        let ijk_of =
            |cell: usize| [cell % columns, cell / columns % rows, cell / columns / rows].map(|n| n as u32);
        let mut is_kept = self.test(grid.cell_count() as usize, |cell, items| {
            if self.field.is_on_cells {
                items.push(cell);
                return;
            }
            let first = ijk_of(cell);
            for corner in 0..8 {
                let node = [0, 1, 2].map(|axis| first[axis] + (corner >> axis & 1));
                items.push(grid.node_index(node) as usize);
            }
        })?;
        for &blank in &grid.blank {
            if let Some(flag) = is_kept.get_mut(grid.cell_index(blank) as usize) {
                *flag = false;
            }
        }

        let mut surface = Surface::new();
        let mut reserved_triangles = 0;
        let [u, v, w] = grid.basis().axes;
        let is_right_handed = dot(u, cross(v, w)) > 0.0;
        for cell in (0..is_kept.len()).filter(|&cell| is_kept[cell]) {
            surface.add_open_sides(grid, ijk_of(cell), &is_kept, is_right_handed);
            if surface.cells.len() > reserved_triangles {
                reserved_triangles += CELLS_PER_READ;
                memory.grow_blocking(MEMORY_PER_TRIANGLE * CELLS_PER_READ as u64)?;
            }
        }
        Ok(surface)
    }
}

/// A TIN that knows where in the volume each of its parts comes from.
struct Surface {
    tin: Mesh,
    /// The volume's vertex for each of its own, and the other way round.
    vertices: Vec<usize>,
    own_vertices: HashMap<usize, u32>,
    /// The volume's cell for each triangle.
    cells: Vec<usize>,
}

impl Surface {
    fn new() -> Self {
        let tin = Mesh::new(MeshKind::Tin);
        Self { tin, vertices: Vec::new(), own_vertices: HashMap::default(), cells: Vec::new() }
    }

    fn of_faces(faces: &Faces, cell_of: impl Fn(usize) -> usize) -> Self {
        let mut surface = Self::new();
        faces.for_each_triangle(|triangle, source| {
            let corners = triangle.map(|vertex| (vertex as usize, faces.vertices[vertex as usize]));
            surface.add(corners, cell_of(source as usize));
        });
        surface
    }

    fn add(&mut self, corners: [(usize, Xyz); 3], cell: usize) {
        for (vertex, point) in corners {
            let own = *self.own_vertices.entry(vertex).or_insert_with(|| {
                self.vertices.push(vertex);
                self.tin.vertices.points.push(point);
                self.vertices.len() as u32 - 1
            });
            self.tin.corners.push(own);
        }
        self.cells.push(cell);
    }

    /// Adds the sides of a grid's cell that have no kept cell beyond them, turned outward.
    fn add_open_sides(&mut self, grid: &Grid, cell: [u32; 3], is_kept: &[bool], is_right_handed: bool) {
        for axis in 0..3 {
            for is_upper in [false, true] {
                let mut neighbour = cell;
                neighbour[axis] = if is_upper { cell[axis] + 1 } else { cell[axis].wrapping_sub(1) };
                if neighbour[axis] < grid.cells[axis] && is_kept[grid.cell_index(neighbour) as usize] {
                    continue;
                }
                let mut ring = [[0, 0], [1, 0], [1, 1], [0, 1]].map(|[along, across]| {
                    let mut node = cell;
                    node[axis] += u32::from(is_upper);
                    node[(axis + 1) % 3] += along;
                    node[(axis + 2) % 3] += across;
                    (grid.node_index(node) as usize, grid.node(node))
                });
                if is_upper != is_right_handed {
                    ring.reverse();
                }
                let index = grid.cell_index(cell) as usize;
                self.add([ring[0], ring[1], ring[2]], index);
                self.add([ring[0], ring[2], ring[3]], index);
            }
        }
    }

    fn with_values(self, field: &PlacedField) -> io::Result<Representation> {
        if self.cells.is_empty() {
            return Ok(Representation::default());
        }
        let coverage = if field.is_on_cells {
            Coverage::new(Object::default(), SamplingTarget::Face, vec![field.gather(&self.cells)?])
        } else {
            Coverage::new(Object::default(), SamplingTarget::Vertex, vec![field.gather(&self.vertices)?])
        };
        let shape = Shape::new(Object::default(), Geometry::Mesh(Box::new(self.tin)));
        Ok(Representation { coverages: vec![coverage], ..Representation::of_shape(shape) })
    }
}
