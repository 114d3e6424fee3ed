//! Thins out small features, points and lines, by keeping one in each cell of a grid.

use foldhash::{HashMap, HashSet};

use super::part::{self, Part};
use crate::format::glb::primitive::Mode;
use crate::geometry::vector::norm;
use crate::geometry::{Bounds, Xyz};

/// The least that a feature adds to a tile beside its row: a few vertices.
const MIN_SHAPE_BYTES: usize = 40;
const FINEST_CELLS_PER_TILE: f64 = 2048.0;
/// Each try has cells this much wider than the one before.
const GROWTH: f64 = 1.4;

type Cell = [i64; 3];

fn cell_of(position: Xyz, width: f64) -> Cell {
    position.map(|coordinate| (coordinate / width).floor() as i64)
}

/// The width of the finest grid that `fits`, or else one with a few cells over all of `bounds`.
fn finest_width(bounds: &Bounds, fits: impl Fn(f64) -> bool) -> f64 {
    let size = norm(bounds.size()).max(f64::MIN_POSITIVE * FINEST_CELLS_PER_TILE);
    let steps: Vec<i32> = (0..=FINEST_CELLS_PER_TILE.log(GROWTH).ceil() as i32).collect();
    let width = |step| size / FINEST_CELLS_PER_TILE * GROWTH.powi(step);
    width(steps.partition_point(|&step| !fits(width(step))) as i32)
}

fn diagonal(width: f64) -> f64 {
    3f64.sqrt() * width
}

/// Keeps the largest feature of each cell, if all their rows would take over `max_bytes`. Gives how far any
/// point of a dropped one can be from one that is kept.
pub fn drop_small_features(parts: &mut Vec<Part>, max_bytes: usize) -> f64 {
    let bytes = |part: &Part| part.feature.row.bytes() + MIN_SHAPE_BYTES;
    if parts.iter().map(bytes).sum::<usize>() <= max_bytes {
        return 0.0;
    }
    let sizes: Vec<f64> = parts.iter().map(|part| norm(part.bounds().size())).collect();
    let mut largest_first: Vec<usize> = (0..parts.len()).collect();
    largest_first.sort_by(|&a, &b| sizes[b].total_cmp(&sizes[a]));
    let kept = |width: f64| {
        let mut taken = HashSet::default();
        let mut is_kept = vec![false; parts.len()];
        for &position in &largest_first {
            let is_first = taken.insert(cell_of(parts[position].positions[0], width));
            is_kept[position] = is_first || sizes[position] > 4.0 * width;
        }
        is_kept
    };
    let kept_bytes =
        |width| parts.iter().zip(kept(width)).filter(|(_, is_kept)| *is_kept).map(|(part, _)| bytes(part));
    let width = finest_width(&part::bounds_of(parts), |width| kept_bytes(width).sum::<usize>() <= max_bytes);
    let is_kept = kept(width);
    let largest_dropped =
        largest_first.iter().find(|&&position| !is_kept[position]).map_or(0.0, |&at| sizes[at]);
    let mut is_kept = is_kept.into_iter();
    parts.retain(|_| is_kept.next() == Some(true));
    diagonal(width) + largest_dropped
}

/// Keeps about `share` of the points and segments of a tile at this depth. Gives how far a vertex has moved.
pub fn thin_points_and_lines(parts: &mut [Part], share: f64, depth: u8) -> f64 {
    let thinned = || parts.iter().filter(|part| part.mode != Mode::Triangles && part.elements().len() > 1);
    let count: usize = thinned().map(|part| part.elements().len()).sum();
    if count == 0 {
        return 0.0;
    }
    // Each keeps one element at least.
    let target = (share * count as f64) as usize + thinned().count();
    let count_at = |width| {
        thinned().map(|part| snapped(part, width, depth).len() / part.mode.corner_count()).sum::<usize>()
    };
    let width = finest_width(&part::bounds_of(parts), |width| count_at(width) <= target);
    for part in parts.iter_mut().filter(|part| part.mode != Mode::Triangles) {
        *part = part.with_indices(&snapped(part, width, depth));
    }
    diagonal(width)
}

/// The part's elements once each vertex has gone to the first in its cell. None of a line's pieces vanishes
/// without leaving a segment in that cell.
fn snapped(part: &Part, width: f64, depth: u8) -> Vec<u32> {
    let mut firsts: HashMap<Cell, u32> = HashMap::default();
    let mut targets = Vec::with_capacity(part.positions.len());
    for ((vertex, &position), &seam) in (0..).zip(&part.positions).zip(&part.seams) {
        let first = *firsts.entry(cell_of(position, width)).or_insert(vertex);
        targets.push(if seam < depth { vertex } else { first });
    }
    let mut indices = Vec::new();
    let mut seen = HashSet::default();
    let mut is_drawn = vec![false; targets.len()];
    let ends_of =
        |element: &[u32]| [element[0], element[element.len() - 1]].map(|vertex| targets[vertex as usize]);
    for element in part.elements() {
        let [from, to] = ends_of(element);
        if from != to && seen.insert([from.min(to), from.max(to)]) {
            indices.extend([from, to]);
            is_drawn[from as usize] = true;
            is_drawn[to as usize] = true;
        }
    }
    for element in part.elements() {
        let [target, _] = ends_of(element);
        if !std::mem::replace(&mut is_drawn[target as usize], true) {
            indices.extend_from_slice(element);
        }
    }
    indices
}
