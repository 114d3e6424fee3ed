//! A feature made ready for drilling and cutting: its faces as triangles in a search tree.

use super::samples::Sampler;
use crate::geometry::intersect::{Nudge, pierce};
use crate::geometry::pieces::{Faces, Piece};
use crate::geometry::shell::Shell;
use crate::geometry::tree::Tree;
use crate::geometry::{Bounds, Geometry, Xyz};
use crate::model::feature::Feature;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Fill {
    Surface,
    /// Meant as a solid, but with gaps.
    Leaky,
    Solid,
}

pub struct Sheet {
    vertices: Vec<Xyz>,
    triangles: Vec<[u32; 3]>,
    pub tree: Tree,
    pub fill: Fill,
}

impl Sheet {
    pub fn new(faces: &Faces) -> Self {
        let (vertices, triangles) = (faces.vertices.to_vec(), faces.triangles().into_owned());
        let tree = Tree::new(triangles.len(), |at| {
            Bounds::around(triangles[at].iter().map(|&vertex| &vertices[vertex as usize]))
        });
        let fill = match (Shell::new(&vertices, &triangles).is_closed(), faces.solid) {
            (true, _) => Fill::Solid,
            (false, true) => Fill::Leaky,
            (false, false) => Fill::Surface,
        };
        Self { vertices, triangles, tree, fill }
    }

    pub fn points(&self, triangle: usize) -> [Xyz; 3] {
        self.triangles[triangle].map(|vertex| self.vertices[vertex as usize])
    }

    /// Where the line through `point` along an axis meets the sheet, as coordinates on that axis, greatest first.
    pub fn crossings(&self, point: Xyz, axis: usize, nudge: Nudge) -> Vec<f64> {
        let turn = |at: Xyz| [at[(axis + 1) % 3], at[(axis + 2) % 3], at[axis]];
        let mut line = Bounds { min: point, max: point };
        (line.min[axis], line.max[axis]) = (f64::NEG_INFINITY, f64::INFINITY);
        let ([u, v, _], mut found) = (turn(point), Vec::new());
        self.tree.search(&|bounds| bounds.intersects(&line), &mut |triangle| {
            found.extend(pierce(self.points(triangle).map(turn), [u, v], nudge).map(|hit| hit.z));
        });
        found.sort_by(|a, b| b.total_cmp(a));
        found
    }

    /// Whether a point lies between walls, east and west or north and south. Field shells are often open at
    /// both ends, where the model stops, so one of the two is enough.
    pub fn walls_in(&self, point: Xyz) -> bool {
        (0..2).any(|axis| {
            let found = self.crossings(point, axis, Nudge::FIRST);
            found.len().is_multiple_of(2) && found.partition_point(|&at| at > point[axis]) % 2 == 1
        })
    }

    /// Whether, along two of the three axes, most lines that enter it also leave it. That holds for a tube, and
    /// not for a fault or a fold.
    pub fn is_nearly_closed(&self) -> bool {
        let bounds = self.tree.bounds();
        // Multiples of irrational numbers spread evenly, and never fall on a grid.
        let spread = |step: u32| {
            [0.819_172_513_396, 0.671_043_606_704, 0.549_700_477_902]
                .map(|ratio| (f64::from(step) * ratio).fract())
        };
        let is_paired = |&axis: &usize| {
            let lines = (1..=200).map(|step| {
                let point = [0, 1, 2].map(|axis| bounds.min[axis] + spread(step)[axis] * bounds.size()[axis]);
                self.crossings(point, axis, Nudge::FIRST).len()
            });
            let (met, paired) = lines
                .filter(|&count| count > 0)
                .fold((0, 0), |(met, paired), count| (met + 1, paired + 1 - count % 2));
            met > 0 && paired * 10 >= met * 7
        };
        (0..3).filter(is_paired).count() >= 2
    }
}

pub struct Body {
    pub sheets: Vec<Sheet>,
    pub sampler: Option<Sampler>,
}

impl Body {
    /// Of several geometries, the first solid one stands for the feature, or else the first with faces.
    pub fn new(feature: Feature, clip: &Bounds) -> Self {
        let mut sheets: Vec<Sheet> = Vec::new();
        for geometry in feature.shapes() {
            let sheet =
                |piece: Piece| if let Piece::Faces(faces) = piece { Some(Sheet::new(&faces)) } else { None };
            let mut own: Vec<Sheet> = geometry.bodies(clip).into_iter().filter_map(sheet).collect();
            // Cells enclose their volume even where their faces do not match edge for edge.
            if matches!(
                geometry,
                Geometry::Mesh(_) | Geometry::Polyhedra(_) | Geometry::CornerPoint(_) | Geometry::Grid(_)
            ) {
                own.iter_mut()
                    .filter(|sheet| sheet.fill == Fill::Leaky)
                    .for_each(|sheet| sheet.fill = Fill::Solid);
            }
            let is_solid = own.iter().any(|sheet| sheet.fill > Fill::Surface);
            if is_solid || sheets.is_empty() {
                sheets = own;
            }
            if is_solid {
                break;
            }
        }
        Self { sheets, sampler: feature.geometries.into_iter().find_map(Sampler::new) }
    }

    pub fn bytes(&self) -> usize {
        let sheet = |sheet: &Sheet| {
            size_of_val(&*sheet.vertices) + size_of_val(&*sheet.triangles) + sheet.tree.bytes()
        };
        self.sheets.iter().map(sheet).sum::<usize>() + self.sampler.as_ref().map_or(0, Sampler::bytes)
    }
}
