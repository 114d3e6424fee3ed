//! The parts of faces that lie in a box, as triangles or as polygons with their holes.

use super::cutter::{Cutter, edges, fan};
use super::fragment::{Fragment, Sources, TinBuilder};
use super::window::Window;
use crate::geometry::faces::Faces;
use crate::geometry::mesh::NONE;
use crate::geometry::polygon::triangulate;
use crate::geometry::vector::{add, distance_to_segment, dot, norm, ring_normal, sub};
use crate::geometry::{Bounds, Geometry, Path, Xyz, facets, rings, triangles};

/// Polygons stand for the pieces that they were joined from if their areas differ by less than this share.
const MAX_AREA_CHANGE: f64 = 1e-7;

/// Cuts triangles over shared vertices.
struct TriangleCutter<'a> {
    cutter: Cutter<'a>,
    points: &'a [Xyz],
    /// Each point's number in the cutter, or [`NONE`].
    numbers: Vec<u32>,
}

impl<'a> TriangleCutter<'a> {
    fn new(points: &'a [Xyz], window: Window<'a>) -> Self {
        Self { cutter: Cutter::new(window), points, numbers: vec![NONE; points.len()] }
    }

    fn vertex(&mut self, point: u32) -> Option<u32> {
        let point = point as usize;
        if self.numbers[point] == NONE {
            self.numbers[point] = self.cutter.add(self.points[point], Some(point))?;
        }
        Some(self.numbers[point])
    }

    /// Convex rings of the cutter's vertices.
    fn cut(&mut self, triangle: [u32; 3]) -> Vec<Vec<u32>> {
        let envelope = Bounds::around(&triangles::corners(self.points, triangle));
        if !self.cutter.window.system.query.search_bounds.intersects(&envelope) {
            return Vec::new();
        }
        let [Some(a), Some(b), Some(c)] = triangle.map(|point| self.vertex(point)) else { return Vec::new() };
        let parts = self.cutter.halve([a, b, c], Cutter::middle_near_wall);
        let mut rings: Vec<Vec<u32>> = parts.iter().map(|part| self.cutter.cut(part.to_vec())).collect();
        let is_uncut = rings.iter().zip(&parts).all(|(ring, part)| ring == part);
        if is_uncut {
            return vec![vec![a, b, c]];
        }
        rings.retain(|ring| !ring.is_empty());
        rings
    }
}

/// Each triangle comes with the face or cell that it belongs to. Vertices are counted as in `points`.
pub fn cut_triangles(
    points: &[Xyz],
    triangles: impl IntoIterator<Item = ([u32; 3], Option<usize>)>,
    window: Window,
) -> TinBuilder {
    let mut cutter = TriangleCutter::new(points, window);
    let mut tin = TinBuilder::default();
    for (triangle, element) in triangles {
        for ring in cutter.cut(triangle) {
            for part in fan(&ring) {
                tin.push(&cutter.cutter, part, element);
            }
        }
    }
    tin
}

/// A polygon for each part of each face. One that is not cut stays as it is.
pub fn cut_polygons(faces: &Faces, flat: bool, window: Window) -> Vec<Fragment> {
    let mut cutter = TriangleCutter::new(&faces.vertices, window);
    let mut fragments = Vec::new();
    for face in 0..faces.len() {
        let rings: Vec<&[u32]> = faces.polygon(face).collect();
        for polygon in cut_polygon(&rings, &mut cutter) {
            let mut sources = Sources::default();
            sources.elements.push(Some(faces.owner(face) as usize));
            let paths = polygon.into_iter().map(|points| Path { points, flat }).collect();
            fragments.push(Fragment { geometry: Geometry::Polygon(paths), sources });
        }
    }
    fragments
}

/// Rings that end with their first position: the outer one, then the holes.
type Polygon = Vec<Vec<Xyz>>;

fn cut_polygon(rings: &[&[u32]], cutter: &mut TriangleCutter) -> Vec<Polygon> {
    let points = cutter.points;
    let mut pieces = Vec::new();
    let mut is_cut = false;
    triangulate(rings, points, &mut |triangle| {
        let own = cutter.cut(triangle);
        is_cut |= own.len() != 1 || own[0] != triangle.map(|point| cutter.numbers[point as usize]);
        pieces.extend(own);
    });
    if pieces.is_empty() {
        return Vec::new();
    }
    if !is_cut {
        return vec![rings.iter().map(|ring| closed(ring, |point| points[point as usize])).collect()];
    }
    let separate: Vec<Polygon> =
        pieces.iter().map(|ring| vec![closed(ring, |vertex| cutter.cutter.at(vertex))]).collect();
    // A polygon that is not flat may be spanned in another way once it is cut, and then stays in pieces.
    let wanted = area(&separate);
    match join(&pieces, &cutter.cutter) {
        Some(joined) if (area(&joined) - wanted).abs() <= MAX_AREA_CHANGE * wanted => joined,
        _ => separate,
    }
}

fn closed(ring: &[u32], position: impl Fn(u32) -> Xyz) -> Vec<Xyz> {
    ring.iter().chain(ring.first()).map(|&vertex| position(vertex)).collect()
}

/// Joins convex pieces into polygons that face the same way.
fn join(pieces: &[Vec<u32>], cutter: &Cutter) -> Option<Vec<Polygon>> {
    let rim = facets::odd_edges(pieces.iter().flat_map(|ring| edges(ring)));
    let segments: Vec<[Xyz; 2]> = rim.iter().map(|ends| ends.map(|end| cutter.at(end))).collect();
    let given: foldhash::HashSet<[u64; 3]> = rim
        .iter()
        .flatten()
        .filter(|&&vertex| cutter.is_source(vertex))
        .map(|&vertex| cutter.at(vertex).map(f64::to_bits))
        .collect();
    let outlines = rings::join(&segments).rings;
    let is_given = |at: Xyz| given.contains(&at.map(f64::to_bits));
    let mut simplified: Vec<_> =
        outlines.iter().map(|ring| without_straight_corners(ring, is_given)).collect();
    simplified.retain(|ring| ring.len() > 3);

    let normals = pieces.iter().map(|ring| ring_normal(ring.iter().map(|&vertex| cutter.at(vertex))));
    let facing = normals.fold([0.0; 3], add);
    let mut polygons = rings::nest(simplified)?;
    for polygon in &mut polygons {
        if dot(ring_normal(polygon[0].iter().copied()), facing) < 0.0 {
            for ring in polygon {
                ring.reverse();
            }
        }
    }
    Some(polygons)
}

/// Leaves out the vertices that only mark where an edge between two triangles was cut.
fn without_straight_corners(ring: &[Xyz], is_given: impl Fn(Xyz) -> bool) -> Vec<Xyz> {
    let largest = ring.iter().flatten().fold(0.0, |largest, value| value.abs().max(largest));
    let rounding = 8.0 * f64::EPSILON * largest;
    let corners = &ring[1..];
    let mut kept = Vec::new();
    for (index, &at) in corners.iter().enumerate() {
        let neighbours = [ring[index], corners[(index + 1) % corners.len()]];
        let is_repeat = neighbours.iter().any(|&other| norm(sub(other, at)) <= rounding);
        if is_given(at) || is_repeat || distance_to_segment(at, neighbours) > rounding {
            kept.push(at);
        }
    }
    kept.extend(kept.first().copied());
    kept
}

fn area(polygons: &[Polygon]) -> f64 {
    let mut faces = Faces::default();
    for polygon in polygons {
        let paths: Vec<Path> =
            polygon.iter().map(|ring| Path { points: ring.clone(), flat: false }).collect();
        faces.push_paths(&paths);
    }
    triangles::area(&faces.vertices, &faces.triangles())
}
