//! A volume's property values down a vertical line, cell by cell.

use std::io;

use super::{PlacedCoverage, Sampler, Volume, is_interpolated};
use crate::geometry::cells::Cells;
use crate::geometry::cells::bilinear::Tessellation;
use crate::geometry::grid::Grid;
use crate::geometry::mesh::Polyhedra;
use crate::geometry::ray::{Nudge, pierce};
use crate::geometry::solid::Span;
use crate::geometry::vector::lerp;
use crate::geometry::{Bounds, Xyz, triangles};
use crate::model::coverage::{Column, SamplingTarget, ValueLayout};
use crate::model::field::Value;

/// A grid can declare any number of layers, whatever values it has.
const MAX_LAYERS: usize = 100_000;

/// One cell's stretch of the line. Values on vertices are interpolated to its middle, or to the height that
/// is asked for.
pub struct CellSample {
    pub top: f64,
    pub bottom: f64,
    pub values: Vec<(String, Value)>,
}

/// A vertex, and its share in a position.
#[derive(Clone, Copy)]
pub(super) struct Share {
    pub vertex: usize,
    pub weight: f64,
}

/// Where the line passes through a cell's face.
struct FaceHit {
    z: f64,
    shares: Vec<Share>,
}

/// The line's way through one cell.
struct Traversal {
    span: Span,
    cell: usize,
    /// At the place where the span is sampled.
    shares: Vec<Share>,
}

impl Sampler {
    /// `rock` is the volume's own part of the line. With a `height`, there is only the cell that holds it.
    pub fn samples(
        &self,
        at: [f64; 2],
        nudge: Nudge,
        rock: &[Span],
        height: Option<f64>,
    ) -> io::Result<Vec<CellSample>> {
        let mut traversals = self.traversals(at, nudge, rock, height);
        traversals.retain(|each| each.span.top - each.span.bottom > 1e-9 * each.span.top.abs().max(1.0));
        traversals.sort_by(|a, b| b.span.top.total_cmp(&a.span.top));
        close_gaps(&mut traversals, rock);
        if let Some(height) = height {
            traversals.retain(|each| (each.span.bottom..=each.span.top).contains(&height));
            traversals.truncate(1);
        }
        let sample = |each: &Traversal| CellSample {
            top: each.span.top,
            bottom: each.span.bottom,
            values: Vec::new(),
        };
        let mut samples: Vec<CellSample> = traversals.iter().map(sample).collect();
        for PlacedCoverage { coverage, layout } in &self.coverages {
            for column in &coverage.columns {
                let values = if coverage.target == Some(SamplingTarget::Voxel) {
                    values_of(column, layout, traversals.iter().map(|each| each.cell))?
                } else {
                    values_between_vertices(column, layout, &traversals)?
                };
                for (sample, value) in samples.iter_mut().zip(values) {
                    sample.values.push((column.definition.name.clone(), value));
                }
            }
        }
        Ok(samples)
    }

    fn traversals(&self, at: [f64; 2], nudge: Nudge, rock: &[Span], height: Option<f64>) -> Vec<Traversal> {
        let line = Bounds::of_vertical_line(at);
        let mut traversals = Vec::new();
        match &self.volume {
            Volume::Grid(grid) => {
                for span in rock {
                    traversals.extend(through_grid(grid, at, *span, height).unwrap_or_default());
                }
            }
            Volume::Cells(cells, tree) => tree.search(&|bounds| bounds.intersects(&line), &mut |cell| {
                if cells.bounds(cell).intersects(&line) {
                    let hits = hits_on_cell(cells, cell, at, nudge);
                    traversals.extend(through_cell(cells.source(cell) as usize, hits, height));
                }
            }),
            Volume::Polyhedra(volume, tree) => tree.search(&|bounds| bounds.intersects(&line), &mut |cell| {
                traversals.extend(through_cell(cell, hits_on_polyhedron(volume, cell, at, nudge), height));
            }),
        }
        traversals
    }
}

/// The sliver between the two sides of a warped fault is rock, but in no cell. The cells beside it share it.
fn close_gaps(traversals: &mut [Traversal], rock: &[Span]) {
    for lower in 1..traversals.len() {
        let top = traversals[lower - 1].span.bottom;
        let bottom = traversals[lower].span.top;
        if top > bottom && rock.iter().any(|span| span.top >= top && bottom >= span.bottom) {
            traversals[lower - 1].span.bottom = top.midpoint(bottom);
            traversals[lower].span.top = top.midpoint(bottom);
        }
    }
}

/// The values of these cells or vertices.
fn values_of(
    column: &Column,
    layout: &ValueLayout,
    items: impl Iterator<Item = usize>,
) -> io::Result<Vec<Value>> {
    let places: Vec<Option<usize>> = items.map(|item| layout.place(column, item)).collect();
    let gathered = column.gather(&places)?;
    let mut values = Vec::with_capacity(places.len());
    for (index, place) in places.into_iter().enumerate() {
        let has_value = place.is_some_and(|place| (place as u64) < column.count);
        values.push(if has_value { gathered.value_at(index) } else { Value::Null });
    }
    Ok(values)
}

/// Quantities are interpolated, and are null if a vertex with a share has no value. Anything else is the
/// nearest vertex's.
fn values_between_vertices(
    column: &Column,
    layout: &ValueLayout,
    traversals: &[Traversal],
) -> io::Result<Vec<Value>> {
    if !is_interpolated(column) {
        let nearest = |traversal: &Traversal| {
            let greatest = traversal.shares.iter().max_by(|a, b| a.weight.total_cmp(&b.weight));
            greatest.map_or(0, |share| share.vertex)
        };
        return values_of(column, layout, traversals.iter().map(nearest));
    }
    let vertices = traversals.iter().flat_map(|traversal| &traversal.shares).map(|share| share.vertex);
    let all_values = values_of(column, layout, vertices)?;
    let mut rest = all_values.as_slice();
    let mut values = Vec::with_capacity(traversals.len());
    for Traversal { shares, .. } in traversals {
        let (own, others) = rest.split_at(shares.len());
        values.push(interpolate(shares, own));
        rest = others;
    }
    Ok(values)
}

fn interpolate(shares: &[Share], values: &[Value]) -> Value {
    let mut sum = 0.0;
    for (share, value) in shares.iter().zip(values).filter(|(share, _)| share.weight != 0.0) {
        let Value::Number(number) = value else { return Value::Null };
        sum += number * share.weight;
    }
    Value::Number(sum)
}

fn hits_on_cell(cells: &Cells, cell: usize, at: [f64; 2], nudge: Nudge) -> Vec<FaceHit> {
    let mut hits = Vec::new();
    let mut surface = Tessellation::default();
    for face in 0..cells.faces_per_cell() {
        let face = cells.face(cell, face);
        let points: Vec<Xyz> = face.iter().map(|&vertex| cells.point(vertex)).collect();
        surface.set(&points);
        for &triangle in &surface.triangles {
            let Some(hit) = pierce(triangles::corners(&surface.points, triangle), at, nudge) else {
                continue;
            };
            let mut shares = Vec::new();
            for (corner, &vertex) in face.iter().enumerate() {
                let weight =
                    (0..3).map(|n| hit.weights[n] * surface.weights[triangle[n] as usize][corner]).sum();
                shares.push(Share { vertex: vertex as usize, weight });
            }
            hits.push(FaceHit { z: hit.z, shares });
        }
    }
    hits
}

fn hits_on_polyhedron(volume: &Polyhedra, cell: usize, at: [f64; 2], nudge: Nudge) -> Vec<FaceHit> {
    let mut hits = Vec::new();
    volume.cell_triangles(cell, |triangle| {
        if let Some(hit) = pierce(triangles::corners(&volume.vertices.points, triangle), at, nudge) {
            let shares = (0..3).map(|n| Share { vertex: triangle[n] as usize, weight: hit.weights[n] });
            hits.push(FaceHit { z: hit.z, shares: shares.collect() });
        }
    });
    hits
}

/// How far down a span it is sampled: at the height or as near as can be, or else in the middle.
fn sampled_share(span: Span, height: Option<f64>) -> f64 {
    match height {
        Some(height) if span.top > span.bottom => {
            ((span.top - height) / (span.top - span.bottom)).clamp(0.0, 1.0)
        }
        _ => 0.5,
    }
}

/// A line may enter and leave a cell that is not convex more than once.
fn through_cell(cell: usize, mut hits: Vec<FaceHit>, height: Option<f64>) -> Vec<Traversal> {
    hits.sort_by(|a, b| b.z.total_cmp(&a.z));
    let traversal = |[entry, exit]: &[FaceHit; 2]| {
        let span = Span { top: entry.z, bottom: exit.z };
        let down = sampled_share(span, height);
        let mut shares = Vec::new();
        for (hit, factor) in [(entry, 1.0 - down), (exit, down)] {
            shares.extend(hit.shares.iter().map(|share| Share { weight: share.weight * factor, ..*share }));
        }
        Traversal { span, cell, shares }
    };
    hits.as_chunks().0.iter().map(traversal).collect()
}

/// Cuts a span wherever it passes a plane of the lattice.
fn through_grid(grid: &Grid, [x, y]: [f64; 2], span: Span, height: Option<f64>) -> Option<Vec<Traversal>> {
    let from = grid.locate([x, y, span.top])?;
    let to = grid.locate([x, y, span.bottom])?;
    // As shares of the span.
    let mut cuts = vec![0.0, 1.0];
    for axis in 0..3 {
        if (to[axis] - from[axis]).abs() <= 1e-9 {
            continue;
        }
        let first = from[axis].min(to[axis]).ceil() as i64;
        let last = from[axis].max(to[axis]).floor() as i64;
        for plane in (first..=last).take(MAX_LAYERS) {
            cuts.push((plane as f64 - from[axis]) / (to[axis] - from[axis]));
        }
    }
    cuts.sort_by(f64::total_cmp);

    let mut traversals = Vec::new();
    for ends in cuts.windows(2) {
        let middle = lerp(from, to, ends[0].midpoint(ends[1]));
        let cell = [0, 1, 2].map(|axis| (middle[axis] as u32).min(grid.cells[axis].saturating_sub(1)));
        let [top, bottom] = [ends[0], ends[1]].map(|share| span.top + share * (span.bottom - span.top));
        let sampled = match height {
            Some(_) => {
                lerp(from, to, ends[0] + (ends[1] - ends[0]) * sampled_share(Span { top, bottom }, height))
            }
            None => middle,
        };
        traversals.push(Traversal {
            span: Span { top, bottom },
            cell: grid.cell_index(cell) as usize,
            shares: trilinear_shares(grid, cell, sampled),
        });
    }
    Some(traversals)
}

/// `at` is counted in cells from the first node.
pub(super) fn trilinear_shares(grid: &Grid, cell: [u32; 3], at: Xyz) -> Vec<Share> {
    let mut shares = Vec::with_capacity(8);
    for corner in 0..8 {
        let mut node = cell;
        let mut weight = 1.0;
        for axis in 0..3 {
            let step = corner >> axis & 1;
            node[axis] += step;
            weight *= (at[axis] - f64::from(cell[axis]) - f64::from(1 - step)).abs();
        }
        shares.push(Share { vertex: grid.node_index(node) as usize, weight });
    }
    shares
}
