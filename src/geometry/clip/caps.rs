//! The faces that close a shell where the sides of a box have cut it.

use std::collections::BTreeMap;

use foldhash::HashMap;

use super::cutter::Cutter;
use super::shell::CutShell;
use super::window::{SIDES, Side, Window};
use crate::geometry::planar::{self, Polygon, Ring, WindingRule, Xy};
use crate::geometry::plane::Segment;
use crate::geometry::{Bounds, Xyz, rings};

/// Positions in a side are rounded to this many bits, which is fewer than [`planar`] keeps. It then gives
/// them back unchanged, and each can be matched with its vertex.
const PRECISION_BITS: i32 = 44;
/// Where a shell overlaps itself more often than this, its cap is left open.
const MAX_LAYERS: usize = 8;

/// Polygons on each side of the box. Those that look outward run counter-clockwise.
#[derive(Default)]
pub struct Cap {
    sides: [Vec<Polygon>; 6],
}

impl Cap {
    pub fn is_empty(&self) -> bool {
        self.sides.iter().all(Vec::is_empty)
    }

    /// The same polygons, looking inward.
    pub fn reversed(mut self) -> Self {
        for polygons in &mut self.sides {
            reverse(polygons);
        }
        self
    }
}

/// Coordinates in the sides of a box, in about the stored units.
pub struct CapPlanes<'a> {
    window: Window<'a>,
    origin: Xyz,
    step: f64,
    /// Polygons narrower than this are rounding.
    tolerance: f64,
}

impl<'a> CapPlanes<'a> {
    pub fn new(window: Window<'a>, shells: &[CutShell], tolerance: f64) -> Self {
        let bounds = Bounds::around(shells.iter().flat_map(|shell| &shell.outlines).flatten().flatten());
        let size = (0..3).map(|axis| bounds.size()[axis] * window.system.scale[axis]).fold(1e-50, f64::max);
        let step = 2f64.powi((size.log2().ceil() as i32).saturating_sub(PRECISION_BITS));
        Self { window, origin: bounds.min, step, tolerance }
    }

    fn flatten(&self, key: Xyz, side: Side) -> Xy {
        self.window.outward_axes(side).map(|axis| {
            let offset = (key[axis] - self.origin[axis]) * self.window.system.scale[axis];
            (offset / self.step).round() * self.step + 0.0
        })
    }

    fn lift(&self, at: Xy, side: Side) -> Xyz {
        let scale = self.window.system.scale;
        let mut key = [self.window.limit(side); 3];
        for (axis, offset) in self.window.outward_axes(side).into_iter().zip(at) {
            key[axis] = self.origin[axis] + offset / scale[axis];
        }
        self.window.snap(self.window.snap_within(key, scale.map(|factor| self.step / factor)))
    }

    /// The cap of one shell. Under `Odd` it looks outward; otherwise it winds as the shell does.
    pub fn cap(&self, shell: &CutShell, rule: WindingRule) -> Cap {
        let sides = SIDES.map(|side| {
            let ends =
                shell.outlines[side.index()].iter().map(|ends| ends.map(|key| self.flatten(key, side)));
            let outlines = rings::outlines(&uncancelled(ends, rule), rule);
            if rule == WindingRule::Odd { self.fill(&outlines, rule) } else { self.layers(outlines) }
        });
        Cap { sides }
    }

    /// The caps of several shells together, in which those that look inward make holes.
    pub fn combine(&self, caps: &[Cap]) -> Cap {
        let rings = |side: usize| caps.iter().flat_map(|cap| &cap.sides[side]).flatten().cloned().collect();
        Cap { sides: std::array::from_fn(|side| self.layers(rings(side))) }
    }

    fn fill(&self, rings: &[Ring], rule: WindingRule) -> Vec<Polygon> {
        let mut polygons = planar::fill(rings, rule);
        planar::remove_slivers(&mut polygons, self.tolerance);
        polygons
    }

    /// Covers each place as often as the rings wind round it, so that every face of a shell that overlaps
    /// itself finds a cap at its edge.
    fn layers(&self, mut rings: Vec<Ring>) -> Vec<Polygon> {
        let mut all = Vec::new();
        // The second pass takes what winds clockwise. Reversing twice restores each polygon's direction.
        for _ in 0..2 {
            for _ in 0..MAX_LAYERS {
                let mut layer = self.fill(&rings, WindingRule::Positive);
                if layer.is_empty() {
                    break;
                }
                all.extend(layer.iter().cloned());
                reverse(&mut layer);
                rings.extend(layer.into_iter().flatten());
            }
            reverse(&mut all);
            reverse(std::slice::from_mut(&mut rings));
        }
        all
    }

    /// The cap's triangles. Where it meets `faces`, it takes their vertices.
    pub fn triangles(&self, cap: &Cap, faces: &[[u32; 3]], cutter: &mut Cutter) -> Vec<[u32; 3]> {
        let mut triangles = Vec::new();
        for side in SIDES.into_iter().filter(|side| !cap.sides[side.index()].is_empty()) {
            let mut known: HashMap<[u64; 2], u32> = HashMap::default();
            for &vertex in faces.as_flattened().iter().filter(|&&vertex| cutter.depth(vertex, side) == 0.0) {
                known.entry(self.flatten(cutter.key(vertex), side).map(f64::to_bits)).or_insert(vertex);
            }
            for polygon in &cap.sides[side.index()] {
                let vertex = |&at: &Xy| match known.get(&at.map(f64::to_bits)) {
                    Some(&vertex) => Some(vertex),
                    None => cutter.add_key(self.lift(at, side)),
                };
                let vertices: Option<Vec<u32>> = polygon.iter().flatten().map(vertex).collect();
                let Some(vertices) = vertices else { continue };
                let own = triangulate(polygon).into_iter();
                triangles.extend(own.map(|corners| corners.map(|corner| vertices[corner as usize])));
            }
        }
        triangles
    }
}

fn reverse(polygons: &mut [Polygon]) {
    for ring in polygons.iter_mut().flatten() {
        ring.reverse();
    }
}

/// Leaves out the segments that another one undoes. The order does not depend on that of the faces.
fn uncancelled(segments: impl Iterator<Item = [Xy; 2]>, rule: WindingRule) -> Vec<Segment> {
    let mut balances: BTreeMap<[[u64; 2]; 2], i32> = BTreeMap::new();
    for ends in segments {
        let [from, to] = ends.map(|end| end.map(f64::to_bits));
        if from != to {
            *balances.entry([from.min(to), from.max(to)]).or_default() += if from < to { 1 } else { -1 };
        }
    }
    let mut kept = Vec::new();
    for (ends, balance) in balances {
        let [first, second] = ends.map(|end| end.map(f64::from_bits));
        let [from, to] = if balance > 0 { [first, second] } else { [second, first] };
        let count = if rule == WindingRule::Odd { balance % 2 } else { balance };
        kept.extend((0..count.abs()).map(|_| Segment { from, to }));
    }
    kept
}

/// Triangles that wind as the outer ring does, by the positions of their corners in all the rings.
fn triangulate(polygon: &Polygon) -> Vec<[u32; 3]> {
    let points = polygon.concat();
    let mut hole_starts = Vec::new();
    let mut start = 0;
    for ring in &polygon[..polygon.len() - 1] {
        start += ring.len() as u32;
        hole_starts.push(start);
    }
    let mut corners: Vec<u32> = Vec::new();
    earcut::Earcut::new().earcut(points.iter().copied(), &hole_starts, &mut corners);
    let mut triangles = corners.as_chunks::<3>().0.to_vec();
    // They all wind one way. A sliver cannot tell which, so their sum does.
    let area = |triangle: &[u32; 3]| planar::signed_area(&triangle.map(|corner| points[corner as usize]));
    if triangles.iter().map(area).sum::<f64>() * planar::signed_area(&polygon[0]) < 0.0 {
        for triangle in &mut triangles {
            triangle.reverse();
        }
    }
    triangles
}
