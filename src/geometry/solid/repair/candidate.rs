//! Open patches that may be one shell: drops those that bound nothing, and closes the rest.

use foldhash::HashMap;

use super::patch::{self, Patch};
use super::verdict::{Evidence, Origin, Scope};
use super::zipper::{self, SEAM_WIDTH};
use crate::geometry::ray::Nudge;
use crate::geometry::solid::shell::{Gap, Shell};
use crate::geometry::tree::BoxTree;
use crate::geometry::triangles::{self, TriangleMesh, TriangleTree, sample_points};
use crate::geometry::vector::{distance_to_segment, lerp, norm, normal, sub};
use crate::geometry::{Bounds, Xyz};

const VERTICAL: usize = 2;
const LINES_PER_PATCH: usize = 24;
const LINES_PER_SHELL: usize = 256;
/// A patch is buried if this share of the lines through it meet other faces on both sides.
const MIN_BURIED_SHARE: f64 = 0.75;
/// A patch is judged by vertical lines, unless it shows less than this share of its area from above.
const MIN_PLAN_SHARE: f64 = 0.05;
/// Heights are scaled down to at most this many times the width, which only coordinates in degrees exceed.
const MAX_ASPECT: f64 = 4.0;

/// The positions from the corner of their box, scaled so that its diagonal is 1.
pub fn normalized(vertices: &[Xyz]) -> Vec<Xyz> {
    let bounds = Bounds::around(vertices);
    let [east, north, height] = bounds.size();
    let width = east.hypot(north);
    let squash = if height > MAX_ASPECT * width && width > 0.0 { MAX_ASPECT * width / height } else { 1.0 };
    let diagonal = width.hypot(height * squash);
    let scaled = |&at: &Xyz| {
        let [x, y, z] = sub(at, bounds.min);
        [x / diagonal, y / diagonal, z * squash / diagonal]
    };
    vertices.iter().map(scaled).collect()
}

pub struct Candidate<'a> {
    vertices: &'a [Xyz],
    patches: Vec<Patch>,
    is_kept: Vec<bool>,
    /// The patches' triangles over normalized vertices.
    local: TriangleTree,
    patch_of: Vec<u32>,
}

/// What the lines through a patch meet, as shares of those lines.
struct Surroundings {
    buried: f64,
    odd: f64,
}

impl<'a> Candidate<'a> {
    pub fn new(mesh: &'a TriangleMesh) -> Self {
        let patches = Patch::all(mesh);
        let mut local = TriangleMesh { vertices: normalized(&mesh.vertices), triangles: Vec::new() };
        let mut patch_of = Vec::new();
        for (index, patch) in patches.iter().enumerate() {
            local.triangles.extend(&patch.triangles);
            patch_of.resize(local.triangles.len(), index as u32);
        }
        let is_kept = vec![true; patches.len()];
        Self { vertices: &mesh.vertices, patches, is_kept, local: TriangleTree::new(local), patch_of }
    }

    /// None if the patches are no body.
    pub fn close(mut self, scope: Scope, origin: Origin) -> Option<Vec<Shell>> {
        if self.patches.len() > 1 {
            self.drop_non_bounding(scope);
        }
        let kept: Vec<&Patch> = self
            .patches
            .iter()
            .zip(&self.is_kept)
            .filter(|(_, kept)| **kept)
            .map(|(patch, _)| patch)
            .collect();
        let open_edges = patch::open_edges(kept.iter().copied());
        if open_edges.is_empty() {
            return Some(patch::closed_shells(&patch::merge(kept, self.vertices)));
        }

        let points = self.points();
        let given: Vec<[u32; 3]> = kept.iter().flat_map(|patch| &patch.triangles).copied().collect();
        let seams = zipper::close_seams(points, open_edges.clone());
        let is_odd = |point: Xyz| self.crossings(point, VERTICAL).len() % 2 == 1;
        let mut closure = zipper::close_gaps(points, &seams.edges, &is_odd);
        closure.extend(&seams.triangles);
        let given_area = triangles::area(points, &given);
        let gap_share = triangles::area(points, &closure) / given_area;
        let evidence = Evidence {
            points,
            triangles: &given,
            open_edges: &open_edges,
            gap_edges: &seams.edges,
            gap_share,
            paired_share: self.paired_share(&given),
            dropped_share: triangles::area(points, &self.local.mesh.triangles) / given_area - 1.0,
        };
        if !evidence.shows_body(scope, origin) {
            return None;
        }
        let mut shell = patch::joint_shell(&kept, &closure, self.vertices);
        let shown_edges = if seams.edges.is_empty() { &open_edges } else { &seams.edges };
        shell.gap = Gap::along(shown_edges, self.vertices, gap_share);
        Some(vec![shell])
    }

    fn points(&self) -> &[Xyz] {
        &self.local.mesh.vertices
    }

    /// Where a line along an axis meets the patches that are kept.
    fn crossings(&self, point: Xyz, axis: usize) -> Vec<f64> {
        let mut crossings = self.local.crossings(point, axis, Nudge::FIRST);
        crossings.retain(|crossing| self.is_kept[self.patch_of[crossing.triangle] as usize]);
        crossings.iter().map(|crossing| crossing.at).collect()
    }

    /// Of the vertical lines that meet these triangles, the share that meet them an even number of times.
    fn paired_share(&self, triangles: &[[u32; 3]]) -> f64 {
        let mut lines = 0.0;
        let mut paired = 0.0;
        for point in sample_points(self.points(), triangles, VERTICAL, LINES_PER_SHELL) {
            let count = self.crossings(point, VERTICAL).len().max(1);
            // A line is the likelier to be sampled, the more faces it meets.
            let weight = 1.0 / count as f64;
            lines += weight;
            if count.is_multiple_of(2) {
                paired += weight;
            }
        }
        if lines > 0.0 { paired / lines } else { 0.0 }
    }

    /// Drops patches that have rock on both sides or on neither: faults, inner walls, and pinched-out parts.
    fn drop_non_bounding(&mut self, scope: Scope) {
        let mut suspects = self.loosely_attached();
        let area = |index: &usize| triangles::area(self.points(), &self.patches[*index].triangles);
        suspects.sort_by_cached_key(|index| area(index).to_bits());

        // Buried ones go first, since they also make the lines through the true faces odd. Among patches that
        // do not touch, two buried ones may be the base of one bed and the top of the next.
        let mut kept_count = self.patches.len();
        for only_buried in [true, false] {
            for &index in &suspects {
                if !self.is_kept[index] || kept_count == 1 {
                    continue;
                }
                let surroundings = self.surroundings(index);
                let is_odd = surroundings.odd > 0.5;
                let is_buried = surroundings.buried >= MIN_BURIED_SHARE;
                let bounds_nothing =
                    if only_buried { is_buried && (is_odd || scope != Scope::Scattered) } else { is_odd };
                if bounds_nothing {
                    self.is_kept[index] = false;
                    kept_count -= 1;
                }
            }
        }
    }

    /// The patches most of whose rim is open: no other patch goes on from it, or several do.
    fn loosely_attached(&self) -> Vec<usize> {
        let points = self.points();
        let open = zipper::close_seams(points, patch::open_edges(&self.patches)).edges;
        let ends = |edge: [u32; 2]| edge.map(|vertex| points[vertex as usize]);
        let tree = BoxTree::new(open.len(), |edge| Bounds::around(&ends(open[edge])));
        let is_open = |point: Xyz| {
            let reach = Bounds::around([&point]).expanded(SEAM_WIDTH);
            let mut is_near = false;
            tree.search(&|bounds| bounds.intersects(&reach), &mut |edge| {
                is_near |= distance_to_segment(point, ends(open[edge])) <= SEAM_WIDTH;
            });
            is_near
        };
        let mut users: HashMap<[u32; 2], u32> = HashMap::default();
        for &edge in self.patches.iter().flat_map(|patch| &patch.rim) {
            *users.entry(edge).or_default() += 1;
        }
        let mut suspects = Vec::new();
        for (index, patch) in self.patches.iter().enumerate() {
            let mut open_less_closed = 0.0;
            for &edge in &patch.rim {
                let [a, b] = ends(edge);
                let length = norm(sub(a, b));
                let is_loose = users.get(&edge) > Some(&2) || is_open(lerp(a, b, 0.5));
                open_less_closed += if is_loose { length } else { -length };
            }
            if open_less_closed > 0.0 {
                suspects.push(index);
            }
        }
        suspects
    }

    fn surroundings(&self, index: usize) -> Surroundings {
        let own = &self.patches[index].triangles;
        let axis = self.axis_to_judge_by(own);
        let samples = sample_points(self.points(), own, axis, LINES_PER_PATCH);
        let share = 1.0 / samples.len().max(1) as f64;
        let mut surroundings = Surroundings { buried: 0.0, odd: 0.0 };
        for point in samples {
            let crossings = self.crossings(point, axis);
            if crossings.len() % 2 == 1 {
                surroundings.odd += share;
            }
            let is_beyond = |side: f64| crossings.iter().any(|at| side * (at - point[axis]) > 1e-9);
            if is_beyond(1.0) && is_beyond(-1.0) {
                surroundings.buried += share;
            }
        }
        surroundings
    }

    fn axis_to_judge_by(&self, own: &[[u32; 3]]) -> usize {
        let mut shown = [0.0; 3];
        for &triangle in own {
            let normal = normal(triangles::corners(self.points(), triangle));
            for (total, part) in shown.iter_mut().zip(normal) {
                *total += part.abs();
            }
        }
        if shown[VERTICAL] >= MIN_PLAN_SHARE * norm(shown) {
            VERTICAL
        } else {
            usize::from(shown[1] > shown[0])
        }
    }
}
