//! Whether triangles enclose something, and how much. Inside is where a ray crosses them an odd number of times.

use super::intersect::{Nudge, pierce};
use super::mesh::NONE;
use super::tree::Tree;
use super::vector::normal;
use super::{Bounds, Xyz, facets};

/// Triangles over welded vertices, with the neighbour across each edge.
pub struct Shell<'a> {
    vertices: &'a [Xyz],
    pub triangles: Vec<[u32; 3]>,
    /// For each edge (see [`facets::edge`]), the one other edge that it lies on, or [`NONE`].
    pub twins: Vec<u32>,
    /// Edges that an odd number of triangles share.
    pub open_edges: Vec<u32>,
    /// Edges that more than two triangles share.
    pub crowded_edges: Vec<u32>,
}

impl<'a> Shell<'a> {
    pub fn new(vertices: &'a [Xyz], triangles: &[[u32; 3]]) -> Self {
        let welded = facets::weld(vertices);
        let triangles: Vec<_> = triangles.iter().map(|t| t.map(|vertex| welded[vertex as usize])).collect();
        let (mut twins, mut open_edges, mut crowded_edges) =
            (vec![NONE; triangles.len() * 3], vec![], vec![]);
        facets::group_edges(vertices.len(), &triangles, |edges| {
            if let [a, b] = *edges {
                (twins[a as usize], twins[b as usize]) = (b, a);
            }
            open_edges.extend(edges.first().filter(|_| edges.len() % 2 == 1));
            crowded_edges.extend(edges.get(2));
        });
        Self { vertices, triangles, twins, open_edges, crowded_edges }
    }

    pub fn is_closed(&self) -> bool {
        self.open_edges.is_empty()
            && !self.triangles.iter().all(|t| facets::is_collapsed(*t))
            && !self.is_two_sided()
    }

    /// Whether every triangle is there twice, as front and back. Such a sheet has no open edge, and no inside.
    fn is_two_sided(&self) -> bool {
        if self.crowded_edges.is_empty() && self.triangles.len() > 2 {
            return false;
        }
        let key =
            |at: usize| Some(facets::sorted(self.triangles[at])).filter(|key| !facets::is_collapsed(*key));
        let mut is_paired = true;
        facets::group(self.vertices.len(), self.triangles.len(), key, |same| {
            is_paired &= same.len() % 2 == 0
        });
        is_paired
    }

    pub fn points(&self, triangle: usize) -> [Xyz; 3] {
        self.triangles[triangle].map(|vertex| self.vertices[vertex as usize])
    }

    pub fn edge_start(&self, edge: u32) -> Xyz {
        self.vertices[facets::edge(&self.triangles, edge as usize)[0] as usize]
    }

    /// Whether the triangles on the two sides of an edge wind against each other.
    pub fn is_flipped(&self, edge: usize) -> bool {
        let twin = self.twins[edge];
        twin != NONE && facets::edge(&self.triangles, edge) == facets::edge(&self.triangles, twin as usize)
    }

    /// The enclosed volume, however the triangles wind, with cavities taken out.
    pub fn volume(&self) -> Option<f64> {
        if !self.is_closed() {
            return None;
        }
        let (sheets, sheet_of) = self.sheets();
        if let [only] = &sheets[..] {
            return Some(only.volume.abs());
        }
        let tree = Tree::new(self.triangles.len(), |triangle| Bounds::around(&self.points(triangle)));
        let tolerance = 1e-9 * tree.bounds().size()[2];
        let volumes =
            sheets.iter().enumerate().filter(|(_, sheet)| sheet.widest_area != 0.0).map(|(index, sheet)| {
                // A sheet with an even number of others above it is a roof, and with an odd number a floor.
                let [a, b, c] = self.points(sheet.widest);
                let at =
                    [0, 1, 2].map(|axis| a[axis] + 0.31 * (b[axis] - a[axis]) + 0.37 * (c[axis] - a[axis]));
                let ray =
                    Bounds { min: [at[0], at[1], at[2] - tolerance], max: [at[0], at[1], f64::INFINITY] };
                let mut is_roof = true;
                tree.search(&|bounds| bounds.intersects(&ray), &mut |other| {
                    if let Some(hit) = pierce(self.points(other), [at[0], at[1]], Nudge::FIRST) {
                        let level = (hit.z - at[2]).abs() <= tolerance;
                        is_roof ^= other != sheet.widest
                            && if level { sheet_of[other] as usize > index } else { hit.z > at[2] };
                    }
                });
                if is_roof == (sheet.widest_area > 0.0) { sheet.volume } else { -sheet.volume }
            });
        Some(volumes.sum::<f64>().abs())
    }

    /// Splits the triangles into sheets that hang together by plain edges, and winds each one way.
    fn sheets(&self) -> (Vec<Sheet>, Vec<u32>) {
        let base = self.triangles.first().map_or(0.0, |_| self.points(0)[0][2]);
        let (mut sheets, mut sheet_of, mut queue) =
            (Vec::new(), vec![NONE; self.triangles.len()], Vec::new());
        for start in 0..self.triangles.len() {
            if sheet_of[start] != NONE || facets::is_collapsed(self.triangles[start]) {
                continue;
            }
            let mut sheet = Sheet { volume: 0.0, widest: start, widest_area: 0.0 };
            sheet_of[start] = sheets.len() as u32;
            queue.push((start, 1.0));
            while let Some((triangle, sign)) = queue.pop() {
                let points = self.points(triangle);
                let area = sign * normal(points)[2];
                sheet.volume += area * points.iter().map(|point| point[2] - base).sum::<f64>();
                if area.abs() > sheet.widest_area.abs() {
                    (sheet.widest, sheet.widest_area) = (triangle, area);
                }
                for edge in (3 * triangle..3 * triangle + 3).filter(|&edge| self.twins[edge] != NONE) {
                    let next = self.twins[edge] as usize / 3;
                    if sheet_of[next] == NONE {
                        sheet_of[next] = sheets.len() as u32;
                        queue.push((next, if self.is_flipped(edge) { -sign } else { sign }));
                    }
                }
            }
            sheet.volume /= 6.0;
            sheets.push(sheet);
        }
        (sheets, sheet_of)
    }
}

struct Sheet {
    /// The signed volume between the sheet and a level plane.
    volume: f64,
    /// The triangle that covers most of the map, and its signed share of it.
    widest: usize,
    widest_area: f64,
}
