//! Sorts a shape's faces into the rock that they enclose and the surfaces that enclose none.

use super::from_cells;
use super::lines::Solid;
use super::repair::{self, Declared, Origin};
use super::shell::{Shell, ShellSource};
use crate::geometry::cells::Cells;
use crate::geometry::pieces::Piece;
use crate::geometry::triangles::TriangleMesh;
use crate::geometry::{Bounds, Geometry, GroupKind};

#[derive(Default)]
pub struct Body {
    pub solid: Option<Solid>,
    pub surfaces: Vec<TriangleMesh>,
}

#[derive(Default)]
struct Parts {
    /// The shells of each member that has any.
    members: Vec<Vec<Shell>>,
    surfaces: Vec<TriangleMesh>,
}

impl Body {
    /// Unbounded planes are cut to `clip`.
    pub fn of(geometry: &Geometry, clip: &Bounds) -> Self {
        let mut parts = Parts::default();
        parts.add(geometry, clip);
        parts.into_body()
    }

    /// The faces of its solid, and then its surfaces.
    pub fn meshes(&self) -> impl Iterator<Item = &TriangleMesh> {
        self.solid.iter().map(|solid| &solid.faces.mesh).chain(&self.surfaces)
    }

    /// Of the surfaces that a boundary relation lists.
    pub fn of_boundary(surfaces: &Geometry) -> Self {
        let mut parts = Parts::default();
        parts.add_faces(surfaces, &Bounds::EMPTY, Declared::Boundary);
        parts.into_body()
    }
}

impl Parts {
    fn add(&mut self, geometry: &Geometry, clip: &Bounds) {
        if let Some(cells) = Cells::of(geometry).or_else(|| Cells::of_simple_solid(geometry)) {
            return self.add_member(from_cells::shells(&cells));
        }
        match geometry {
            Geometry::Point { .. } | Geometry::LineString(_) | Geometry::Curve(_) => {}
            Geometry::Group(kind, members) if !kind.joins_faces() && !kind.is_simple_solid() => {
                for member in members {
                    self.add(member, clip);
                }
            }
            Geometry::Group(GroupKind::Solid, shells) if shells.len() > 1 => self.add_with_voids(shells),
            Geometry::Polyhedra(volume) if let Some(mesh) = volume.outward_triangles() => {
                self.add_member(vec![Shell::oriented(mesh, ShellSource::Cells)]);
            }
            Geometry::Group(GroupKind::MultiSurface, members) if members.len() > 1 => {
                self.add_faces(geometry, clip, Declared::Collection);
            }
            _ => self.add_faces(geometry, clip, Declared::Surface),
        }
    }

    /// The first shell is the exterior. The others are voids, wherever they lie.
    fn add_with_voids(&mut self, shells: &[Geometry]) {
        let mut all = Vec::new();
        for (position, shell) in shells.iter().enumerate() {
            let mut own = Self::default();
            own.add_faces(shell, &Bounds::EMPTY, Declared::Solid);
            self.surfaces.extend(own.surfaces);
            for mut shell in own.members.into_iter().flatten() {
                if position > 0 {
                    shell.source = ShellSource::Void;
                }
                all.push(shell);
            }
        }
        self.add_member(all);
    }

    fn add_faces(&mut self, geometry: &Geometry, clip: &Bounds, declared: Declared) {
        for piece in geometry.pieces(clip) {
            let Piece::Faces(mut faces) = piece else { continue };
            let face_count = faces.len();
            // A surface of one polygon is common, and needs no search for an inside.
            let is_one_polygon = face_count == 1;
            if is_one_polygon {
                faces.untangle();
            }
            let triangles = faces.triangles().into_owned();
            let mesh = TriangleMesh { vertices: faces.vertices.into_owned(), triangles };
            if is_one_polygon {
                self.surfaces.push(mesh);
            } else if faces.solid && matches!(geometry, Geometry::Grid(_)) {
                self.add_member(vec![Shell::unoriented(mesh, ShellSource::Cells)]);
            } else {
                let declared = if faces.solid { Declared::Solid } else { declared };
                // Many members with one face each are the facets of one surface.
                let members = geometry.members().len();
                let are_facets = members > 3 && members == face_count;
                let has_several_surfaces = declared == Declared::Boundary && members > 1 && !are_facets;
                let repaired = repair::repair(mesh, Origin { declared, has_several_surfaces });
                self.add_member(repaired.shells);
                self.surfaces.extend(repaired.surfaces);
            }
        }
    }

    fn add_member(&mut self, shells: Vec<Shell>) {
        if !shells.is_empty() {
            self.members.push(shells);
        }
    }

    fn into_body(mut self) -> Body {
        if self.members.is_empty() {
            return Body { solid: None, surfaces: self.surfaces };
        }
        let solid = Solid::new(&self.members);
        if solid.has_rock() {
            return Body { solid: Some(solid), surfaces: self.surfaces };
        }
        self.surfaces.push(solid.faces.mesh);
        Body { solid: None, surfaces: self.surfaces }
    }
}
