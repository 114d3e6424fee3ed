//! Areas in a plane: turns rings that may cross and overlap into polygons that are valid simple features.

use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay::{IntOverlayOptions, Overlay, ShapeType};
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::core::solver::Solver;
use i_overlay::i_float::int::point::IntPoint;
use i_overlay::string::slice::IntSlice;

use super::Xyz;

pub type Xy = [f64; 2];
/// Its first position is not repeated.
pub type Ring = Vec<Xy>;
/// An outer ring that runs counter-clockwise, then its holes, clockwise.
pub type Polygon = Vec<Ring>;

/// Positions are rounded to this many bits of the largest coordinate. Results are then exact doubles, and so
/// as valid as the integers that the library works in.
const PRECISION_BITS: i32 = 48;

/// Which places a set of rings covers, by how often the rings wind round them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WindingRule {
    Odd,
    NonZero,
    Positive,
}

impl WindingRule {
    pub fn covers(self, winding: i32) -> bool {
        match self {
            Self::Odd => winding % 2 != 0,
            Self::NonZero => winding != 0,
            Self::Positive => winding > 0,
        }
    }
}

/// The area that the rings cover.
pub fn fill(rings: &[Ring], rule: WindingRule) -> Vec<Polygon> {
    overlay(rings, &[], OverlayRule::Subject, rule)
}

/// The area that `outline` winds round, less that which `holes` do.
pub fn fill_with_holes(outline: &[Ring], holes: &[Ring]) -> Vec<Polygon> {
    overlay(outline, holes, OverlayRule::Difference, WindingRule::NonZero)
}

/// The parts of the polygons whose first coordinate lies between `from` and `to`. The cut edges have exactly
/// those values, so that the parts of adjoining strips join again in [`fill`].
pub fn clip_to_strip(polygons: Vec<Polygon>, from: f64, to: f64) -> Vec<Polygon> {
    let rings: Vec<Ring> = polygons.into_iter().flatten().collect();
    let reach = 2.0 * largest_coordinate(&rings);
    let left = from.max(-reach);
    let right = to.min(reach);
    if left >= right {
        return Vec::new();
    }
    let strip = [vec![[left, -reach], [right, -reach], [right, reach], [left, reach]]];
    let mut clipped = overlay(&rings, &strip, OverlayRule::Intersect, WindingRule::NonZero);
    let step = IntegerGrid::up_to(reach).map_or(0.0, |grid| grid.step);
    for [u, _] in clipped.iter_mut().flatten().flatten() {
        for side in [from, to] {
            if (*u - side).abs() <= step {
                *u = side;
            }
        }
    }
    clipped
}

/// The outer ring of each set of lines that hang together and enclose something.
pub fn outlines_of_lines(lines: &[Vec<Xy>]) -> Vec<Ring> {
    let reach = 2.0 * largest_coordinate(lines);
    let Some(grid) = IntegerGrid::up_to(reach) else { return Vec::new() };
    let sheet = [[-reach, -reach], [reach, -reach], [reach, reach], [-reach, reach]].map(|at| grid.snap(at));
    let lines: Vec<Vec<_>> =
        lines.iter().map(|line| line.iter().map(|&at| grid.snap(at)).collect()).collect();
    // Cutting a sheet along such lines leaves a hole in the piece that surrounds them.
    let pieces = sheet.to_vec().slice_by_paths(&lines, FillRule::NonZero);
    pieces.iter().flat_map(|rings| &rings[1..]).map(|hole| grid.ring(hole)).collect()
}

/// Closes cracks of up to `width` that run through the polygons, by uniting them with shifted copies. They
/// stay as they are if that joins nothing.
pub fn close_cracks(polygons: Vec<Polygon>, width: f64) -> Vec<Polygon> {
    let rings = polygons.concat();
    if rings.len() < 2 {
        return polygons;
    }
    let mut copies = rings.clone();
    for [across, up] in [[width, 0.0], [0.0, width]] {
        copies.extend(rings.iter().map(|ring| ring.iter().map(|[u, v]| [u + across, v + up]).collect()));
    }
    let mut closed = fill(&copies, WindingRule::Positive);
    remove_slivers(&mut closed, width);
    if closed.iter().map(Vec::len).sum::<usize>() < rings.len() { closed } else { polygons }
}

/// Removes the polygons and holes that are on average narrower than `width`. Rounding leaves such slivers
/// where two faces coincide.
pub fn remove_slivers(polygons: &mut Vec<Polygon>, width: f64) {
    let is_wide = |ring: &Ring| 2.0 * signed_area(ring).abs() > width * perimeter(ring);
    polygons.retain(|rings| rings.first().is_some_and(is_wide));
    for rings in polygons {
        rings.retain(is_wide);
    }
}

/// Positive if the ring runs counter-clockwise.
pub fn signed_area(ring: &[Xy]) -> f64 {
    let Some(&[x, y]) = ring.first() else { return 0.0 };
    let mut doubled = 0.0;
    for ends in ring.windows(2) {
        doubled += (ends[0][0] - x) * (ends[1][1] - y) - (ends[1][0] - x) * (ends[0][1] - y);
    }
    doubled / 2.0
}

pub fn area(polygons: &[Polygon]) -> f64 {
    polygons.iter().flatten().map(|ring| signed_area(ring)).sum()
}

pub fn distance(a: Xy, b: Xy) -> f64 {
    (b[0] - a[0]).hypot(b[1] - a[1])
}

/// The position at height 0, for the search trees and the arithmetic of space.
pub fn level([x, y]: Xy) -> Xyz {
    [x, y, 0.0]
}

fn perimeter(ring: &[Xy]) -> f64 {
    ring.iter().zip(ring.iter().cycle().skip(1)).map(|(a, b)| distance(*a, *b)).sum()
}

fn largest_coordinate(rings: &[Ring]) -> f64 {
    rings.iter().flatten().flatten().fold(0.0, |largest, value| value.abs().max(largest))
}

/// The positions that the library's integers stand for.
struct IntegerGrid {
    step: f64,
}

impl IntegerGrid {
    /// None if the largest coordinate is zero, or beyond any use.
    fn up_to(largest: f64) -> Option<Self> {
        if !(1e-100..1e100).contains(&largest) {
            return None;
        }
        Some(Self { step: 2f64.powi(largest.log2().ceil() as i32 - PRECISION_BITS) })
    }

    fn snap(&self, [x, y]: Xy) -> IntPoint<i64> {
        IntPoint::new((x / self.step).round() as i64, (y / self.step).round() as i64)
    }

    fn ring(&self, points: &[IntPoint<i64>]) -> Ring {
        points.iter().map(|point| [point.x as f64 * self.step, point.y as f64 * self.step]).collect()
    }
}

fn overlay(subject: &[Ring], clip: &[Ring], operation: OverlayRule, rule: WindingRule) -> Vec<Polygon> {
    let largest = largest_coordinate(subject).max(largest_coordinate(clip));
    let Some(grid) = IntegerGrid::up_to(largest) else { return Vec::new() };
    let to_grid = |&at: &Xy| grid.snap(at);
    let capacity = subject.iter().chain(clip).map(Vec::len).sum();
    let mut overlay = Overlay::<i64>::new_custom(capacity, IntOverlayOptions::ogc(), Solver::default());
    for ring in subject {
        overlay.add_path_iter(ring.iter().map(to_grid), ShapeType::Subject);
    }
    for ring in clip {
        overlay.add_path_iter(ring.iter().map(to_grid), ShapeType::Clip);
    }
    let fill_rule = match rule {
        WindingRule::Odd => FillRule::EvenOdd,
        WindingRule::NonZero => FillRule::NonZero,
        WindingRule::Positive => FillRule::Positive,
    };
    let shapes = overlay.overlay(operation, fill_rule);
    shapes.iter().map(|rings| rings.iter().map(|ring| grid.ring(ring)).collect()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn square(from: f64, to: f64) -> Ring {
        vec![[from, from], [to, from], [to, to], [from, to]]
    }

    #[test]
    fn each_rule_covers_its_windings() {
        let clockwise: Ring = square(8.0, 9.0).into_iter().rev().collect();
        let rings = [square(0.0, 2.0), square(1.0, 3.0), clockwise];
        assert_eq!(area(&fill(&rings, WindingRule::Odd)), 7.0);
        assert_eq!(area(&fill(&rings, WindingRule::NonZero)), 8.0);
        assert_eq!(area(&fill(&rings, WindingRule::Positive)), 7.0);
        assert_eq!(area(&fill(&rings[..2], WindingRule::Positive)), 7.0);
    }

    #[test]
    fn adjoining_strips_join_again() {
        let left = clip_to_strip(vec![vec![square(0.0, 1.0)]], 0.0, 0.1 + 0.2);
        let right = clip_to_strip(vec![vec![square(0.0, 700.0)]], 0.1 + 0.2, 1e300);
        let joined = fill(&[left.concat(), right.concat()].concat(), WindingRule::NonZero);
        assert_eq!(joined.len(), 1);
        assert!((area(&joined) - (0.3 + 699.7 * 700.0)).abs() < 1e-6);
    }

    #[test]
    fn a_crack_is_closed_and_a_gap_is_not() {
        for (gap, parts) in [(1e-9, 1), (1e-3, 2)] {
            let beside = square(0.0, 1.0).iter().map(|&[u, v]| [u + 1.0 + gap, v]).collect();
            let closed = close_cracks(vec![vec![square(0.0, 1.0)], vec![beside]], 1e-8);
            assert_eq!(closed.len(), parts);
            assert!((area(&closed) - 2.0).abs() < 1e-7);
        }
    }

    #[test]
    fn a_ring_that_touches_itself_becomes_an_outline_and_a_hole() {
        let ring = vec![[0., 0.], [2., 0.], [1., 2.], [3., 2.], [2., 0.], [4., 0.], [4., 4.], [0., 4.]];
        let polygons = fill(&[ring], WindingRule::Odd);
        assert_eq!(polygons.iter().map(Vec::len).collect::<Vec<_>>(), [2]);
        assert_eq!(area(&polygons), 14.0);
    }
}
