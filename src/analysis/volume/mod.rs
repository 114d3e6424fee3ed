//! The values inside a volume: down a line, across a cut, and where they lie in a range.

mod raster;
mod samples;
pub mod threshold;

use std::io;

use foldhash::HashMap;

use crate::geometry::Geometry;
use crate::geometry::blocks::Region;
use crate::geometry::cells::Cells;
use crate::geometry::grid::Grid;
use crate::geometry::mesh::{MeshKind, Polyhedra};
use crate::geometry::tree::BoxTree;
use crate::model::coverage::{Column, Coverage, SamplingTarget, ValueKind, ValueLayout};
use crate::model::feature::Representation;
use crate::model::shape::LazyKind;
pub use samples::CellSample;

pub struct Sampler {
    volume: Volume,
    coverages: Vec<PlacedCoverage>,
}

struct PlacedCoverage {
    coverage: Coverage,
    layout: ValueLayout,
}

enum Volume {
    Cells(Cells<'static>, BoxTree),
    Polyhedra(Box<Polyhedra>, BoxTree),
    Grid(Box<Grid>),
}

impl Sampler {
    /// For the first of the geometries that is a volume with values on its vertices or cells. Of a lazy shape
    /// it has only the cells near the region.
    pub fn of_first(geometries: Vec<Representation>, region: Region) -> io::Result<Option<Self>> {
        for mut representation in geometries {
            let Some(shape) = &representation.shape else { continue };
            if shape.is_lazy() {
                let is_surface =
                    matches!(shape.geometry_or_outline(), Geometry::Mesh(mesh) if mesh.kind == MeshKind::Tin);
                if is_surface
                    || shape.lazy_kind() != Some(LazyKind::Cells)
                    || representation.coverages.is_empty()
                {
                    continue;
                }
                representation = representation.excerpt(region)?;
            }
            if let Some(sampler) = Self::new(representation) {
                return Ok(Some(sampler));
            }
        }
        Ok(None)
    }

    fn new(representation: Representation) -> Option<Self> {
        let geometry = representation.shape?.geometry;
        let mut coverages = Vec::new();
        for coverage in representation.coverages {
            if let Some(layout) = layout_in_volume(&coverage, &geometry) {
                coverages.push(PlacedCoverage { coverage, layout });
            }
        }
        if coverages.is_empty() {
            return None;
        }
        number_repeated_names(&mut coverages);
        let volume = match geometry {
            Geometry::Grid(grid) => Volume::Grid(grid),
            Geometry::Polyhedra(volume) => {
                let tree = BoxTree::new(volume.cells.len(), |cell| volume.cell_bounds(cell));
                Volume::Polyhedra(volume, tree)
            }
            other => {
                let cells = Cells::of(&other)?.into_owned();
                let tree = BoxTree::new(cells.len(), |cell| cells.bounds(cell));
                Volume::Cells(cells, tree)
            }
        };
        Some(Self { volume, coverages })
    }

    pub fn bytes(&self) -> usize {
        let columns = self.coverages.iter().flat_map(|placed| &placed.coverage.columns);
        let values: usize = columns.map(|column| column.values.words.bytes_in_memory()).sum();
        let shape = match &self.volume {
            Volume::Cells(cells, tree) => size_of_val(&*cells.vertices) + 32 * cells.len() + tree.bytes(),
            Volume::Polyhedra(volume, tree) => {
                size_of_val(&*volume.vertices.points) + 8 * volume.faces.items().len() + tree.bytes()
            }
            Volume::Grid(_) => 0,
        };
        let layouts: usize = self.coverages.iter().map(|placed| placed.layout.bytes()).sum();
        values + layouts + shape
    }

    pub fn column(&self, name: &str) -> Option<&Column> {
        Some(self.field(name)?.column)
    }

    fn field(&self, name: &str) -> Option<PlacedField<'_>> {
        self.coverages.iter().find_map(|placed| PlacedField::find(&placed.coverage, &placed.layout, name))
    }
}

/// None unless the coverage has values that can be placed on the shape's vertices or cells.
fn layout_in_volume(coverage: &Coverage, geometry: &Geometry) -> Option<ValueLayout> {
    let is_on_volume = matches!(coverage.target, Some(SamplingTarget::Vertex | SamplingTarget::Voxel));
    if coverage.is_direct() && is_on_volume { ValueLayout::usable(coverage, geometry) } else { None }
}

/// One field, and where its values lie.
struct PlacedField<'a> {
    column: &'a Column,
    layout: &'a ValueLayout,
    is_on_cells: bool,
}

impl<'a> PlacedField<'a> {
    fn find(coverage: &'a Coverage, layout: &'a ValueLayout, name: &str) -> Option<Self> {
        let column = coverage.columns.iter().find(|column| column.definition.name == name)?;
        Some(Self { column, layout, is_on_cells: coverage.target == Some(SamplingTarget::Voxel) })
    }

    /// A column with the values of these cells or vertices. May block.
    fn gather(&self, items: &[usize]) -> io::Result<Column> {
        let places: Vec<_> = items.iter().map(|&item| self.layout.place(self.column, item)).collect();
        self.column.gather(&places)
    }

    /// The same as one number for each, which is NaN where there is no value.
    fn numbers(&self, items: &[usize]) -> io::Result<Vec<f64>> {
        let gathered = self.gather(items)?;
        let mut numbers = Vec::with_capacity(items.len());
        for position in 0..items.len() {
            let words = gathered.words_at(position).filter(|words| !words.is_empty());
            numbers.push(words.and_then(|words| gathered.magnitude_of(words)).unwrap_or(f64::NAN));
        }
        Ok(numbers)
    }
}

/// Whether values between vertices are blended. Otherwise the nearest vertex decides.
fn is_interpolated(column: &Column) -> bool {
    column.value_kind == ValueKind::Quantity && column.dimensions.is_empty()
}

/// Two coverages may each have a field of one name. The second becomes `name (2)`.
fn number_repeated_names(coverages: &mut [PlacedCoverage]) {
    let mut uses: HashMap<String, u32> = HashMap::default();
    for column in coverages.iter_mut().flat_map(|placed| &mut placed.coverage.columns) {
        let name = &mut column.definition.name;
        let count = uses.entry(name.clone()).or_default();
        *count += 1;
        if *count > 1 {
            name.push_str(&format!(" ({count})"));
        }
    }
}
