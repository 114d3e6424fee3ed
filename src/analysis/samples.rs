//! A volume's property values down a vertical line, cell by cell.

use super::borehole::Interval;
use crate::geometry::cells::Cells;
use crate::geometry::grid::Grid;
use crate::geometry::intersect::{Nudge, pierce};
use crate::geometry::mesh::Polyhedra;
use crate::geometry::tree::Tree;
use crate::geometry::vector::lerp;
use crate::geometry::{Bounds, Geometry, Xyz};
use crate::model::coverage::{Column, Coverage, Target, ValueKind};
use crate::model::feature::Representation;
use crate::model::field::Value;

/// A grid can declare any number of layers, whatever values it has.
const MOST_LAYERS: usize = 100_000;

/// One cell's stretch of the line. Values on vertices are interpolated to its middle.
pub struct Sample {
    pub top: f64,
    pub bottom: f64,
    pub values: Vec<(String, Value)>,
}

pub struct Sampler {
    volume: Volume,
    coverages: Vec<Coverage>,
}

enum Volume {
    Cells(Cells<'static>, Tree),
    Polyhedra(Box<Polyhedra>, Tree),
    Grid(Box<Grid>),
}

struct Passage {
    top: f64,
    bottom: f64,
    cell: usize,
    /// The vertices, and the share of each at the middle of the passage.
    weights: Vec<(usize, f64)>,
}

impl Sampler {
    pub fn new(representation: Representation) -> Option<Self> {
        let (geometry, mut coverages) = (representation.shape?.geometry, representation.coverages);
        let is_placed = |target: Target| {
            matches!(target, Target::Vertex | Target::Voxel) && target.count_in(&geometry).is_some()
        };
        coverages.retain(|coverage| coverage.is_direct() && coverage.target.is_some_and(is_placed));
        coverages.first()?;
        // Two coverages may each have a field of one name.
        let mut uses = foldhash::HashMap::<String, u32>::default();
        for name in coverages
            .iter_mut()
            .flat_map(|coverage| &mut coverage.columns)
            .map(|column| &mut column.definition.name)
        {
            let count = uses.entry(name.clone()).or_default();
            *count += 1;
            name.extend((*count > 1).then(|| format!(" ({count})")));
        }
        let volume = match geometry {
            Geometry::Grid(grid) => Volume::Grid(grid),
            Geometry::Polyhedra(volume) => {
                let tree = Tree::new(volume.cells.len(), |cell| volume.cell_bounds(cell));
                Volume::Polyhedra(volume, tree)
            }
            other => {
                let cells = Cells::of(&other)?.into_owned();
                let tree = Tree::new(cells.len(), |cell| cells.bounds(cell));
                Volume::Cells(cells, tree)
            }
        };
        Some(Self { volume, coverages })
    }

    pub fn bytes(&self) -> usize {
        let values = self
            .coverages
            .iter()
            .flat_map(|coverage| &coverage.columns)
            .map(|column| size_of_val(&*column.values.words));
        values.sum::<usize>()
            + match &self.volume {
                Volume::Cells(cells, tree) => size_of_val(&*cells.vertices) + 32 * cells.len() + tree.bytes(),
                Volume::Polyhedra(volume, tree) => {
                    size_of_val(&*volume.vertices.points) + 8 * volume.faces.items().len() + tree.bytes()
                }
                Volume::Grid(_) => 0,
            }
    }

    pub fn samples(&self, at: [f64; 2], nudge: Nudge, intervals: &[Interval]) -> Vec<Sample> {
        let line = Bounds { min: [at[0], at[1], f64::NEG_INFINITY], max: [at[0], at[1], f64::INFINITY] };
        let (mut passages, mut triangles) = (Vec::new(), Vec::new());
        match &self.volume {
            Volume::Grid(grid) => intervals
                .iter()
                .for_each(|interval| passages.extend(through_grid(grid, at, interval).into_iter().flatten())),
            Volume::Cells(cells, tree) => tree.search(&|bounds| bounds.intersects(&line), &mut |cell| {
                cells.triangles(cell, |triangle| triangles.push(triangle));
                passages.extend(through_cell(
                    cells.source(cell) as usize,
                    triangles.drain(..),
                    &cells.vertices,
                    at,
                    nudge,
                ));
            }),
            Volume::Polyhedra(volume, tree) => tree.search(&|bounds| bounds.intersects(&line), &mut |cell| {
                volume.cell_triangles(cell, |triangle| triangles.push(triangle));
                passages.extend(through_cell(cell, triangles.drain(..), &volume.vertices.points, at, nudge));
            }),
        }
        passages.retain(|passage| passage.top - passage.bottom > 1e-9 * passage.top.abs().max(1.0));
        passages.sort_by(|a, b| b.top.total_cmp(&a.top));
        let sample = |passage: Passage| {
            let columns = self
                .coverages
                .iter()
                .flat_map(|coverage| coverage.columns.iter().map(|column| (coverage.target, column)));
            let value = |target, column: &Column| {
                if target == Some(Target::Voxel) {
                    column.value_at(passage.cell)
                } else {
                    blend(column, &passage.weights)
                }
            };
            let values = columns
                .map(|(target, column)| (column.definition.name.clone(), value(target, column)))
                .collect();
            Sample { top: passage.top, bottom: passage.bottom, values }
        };
        passages.into_iter().map(sample).collect()
    }
}

/// Quantities are interpolated. Anything else is the nearest vertex's.
fn blend(column: &Column, weights: &[(usize, f64)]) -> Value {
    if column.value_kind == ValueKind::Quantity && column.dimensions.is_empty() {
        let shares = weights
            .iter()
            .filter(|share| share.1 != 0.0)
            .map(|&(vertex, weight)| Some(column.magnitude_at(vertex)? * weight));
        return shares.sum::<Option<f64>>().map_or(Value::Null, Value::Number);
    }
    weights
        .iter()
        .max_by(|a, b| a.1.total_cmp(&b.1))
        .map_or(Value::Null, |nearest| column.value_at(nearest.0))
}

fn through_cell(
    cell: usize,
    triangles: impl Iterator<Item = [u32; 3]>,
    vertices: &[Xyz],
    at: [f64; 2],
    nudge: Nudge,
) -> Option<Passage> {
    let mut hits: Vec<_> = triangles
        .filter_map(|corners| Some((corners, pierce(corners.map(|v| vertices[v as usize]), at, nudge)?)))
        .collect();
    hits.sort_by(|a, b| b.1.z.total_cmp(&a.1.z));
    let ends = [hits.first()?, hits.last()?];
    let weights = ends.iter().flat_map(|(corners, hit)| {
        (0..3).map(|corner| (corners[corner] as usize, hit.weights[corner] / 2.0))
    });
    Some(Passage { top: ends[0].1.z, bottom: ends[1].1.z, cell, weights: weights.collect() })
}

/// Cuts an interval wherever it passes a plane of the lattice.
fn through_grid(grid: &Grid, [x, y]: [f64; 2], interval: &Interval) -> Option<Vec<Passage>> {
    let (from, to) = (grid.locate([x, y, interval.top])?, grid.locate([x, y, interval.bottom])?);
    let mut cuts = vec![0.0, 1.0];
    for axis in (0..3).filter(|&axis| (to[axis] - from[axis]).abs() > 1e-9) {
        let planes = from[axis].min(to[axis]).ceil() as i64..=from[axis].max(to[axis]).floor() as i64;
        cuts.extend(
            planes.take(MOST_LAYERS).map(|plane| (plane as f64 - from[axis]) / (to[axis] - from[axis])),
        );
    }
    cuts.sort_by(f64::total_cmp);
    let passage = |ends: &[f64]| {
        let middle = lerp(from, to, ends[0].midpoint(ends[1]));
        let cell = [0, 1, 2].map(|axis| (middle[axis] as u32).min(grid.cells[axis].saturating_sub(1)));
        let weight = |bits: u32| {
            let shares = (0..3)
                .map(|axis| (middle[axis] - f64::from(cell[axis]) - f64::from(1 - (bits >> axis & 1))).abs());
            (
                grid.node_index([0, 1, 2].map(|axis| cell[axis] + (bits >> axis & 1))) as usize,
                shares.product(),
            )
        };
        let [top, bottom] = [ends[0], ends[1]].map(|t| interval.top + t * (interval.bottom - interval.top));
        Passage { top, bottom, cell: grid.cell_index(cell) as usize, weights: (0..8).map(weight).collect() }
    };
    Some(cuts.windows(2).map(passage).collect())
}
