//! A body as one list of triangles, and a part of that list as a body again.

use foldhash::HashSet;
use xxhash_rust::xxh3::xxh3_64;

use super::directory::BodyDirectory;
use crate::geometry::mesh::{Mesh, MeshKind};
use crate::geometry::pieces::Piece;
use crate::geometry::solid::{Body, Solid};
use crate::geometry::triangles::{self, TriangleMesh};
use crate::geometry::vector::position_key;
use crate::geometry::{Bounds, Geometry, Xyz};

pub struct ListedBody {
    /// It has no blocks yet.
    pub directory: BodyDirectory,
    /// A TIN of the whole list. None if that is the shape itself.
    pub triangles: Option<Geometry>,
}

pub fn list(geometry: &Geometry, body: &Body) -> ListedBody {
    let solid = body.solid.as_ref().map(Solid::outline);
    let mut directory = BodyDirectory { solid, surface_ends: Vec::new(), blocks: None, has_lines: false };
    let mut end = directory.solid_end();
    for surface in &body.surfaces {
        end += surface.triangles.len() as u32;
        directory.surface_ends.push(end);
    }
    if is_own_body(geometry, body) {
        return ListedBody { directory, triangles: None };
    }
    let mut all = TriangleMesh::default();
    for mesh in body.meshes() {
        all.append(mesh);
    }
    let pieces = geometry.drawn_pieces(&Bounds::EMPTY);
    directory.has_lines = pieces.iter().any(|piece| !matches!(piece, Piece::Faces(_)));
    append_other_faces(&pieces, &mut all);

    let mut tin = Mesh::new(MeshKind::Tin);
    tin.vertices.points = all.vertices;
    tin.corners = all.triangles.into_flattened();
    ListedBody { directory, triangles: Some(Geometry::Mesh(Box::new(tin))) }
}

/// Whether the shape is a TIN whose body is one surface of just its triangles.
fn is_own_body(geometry: &Geometry, body: &Body) -> bool {
    let Geometry::Mesh(mesh) = geometry else { return false };
    let [surface] = &body.surfaces[..] else { return false };
    mesh.kind == MeshKind::Tin
        && body.solid.is_none()
        && surface.triangles.as_flattened() == mesh.corners
        && surface.vertices == mesh.vertices.points
}

/// Appends the triangles of the pieces that `all` does not have. A box that touches one finds the shape.
fn append_other_faces(pieces: &[Piece], all: &mut TriangleMesh) {
    if pieces.is_empty() {
        return;
    }
    let known: HashSet<u64> = (0..all.triangles.len()).map(|triangle| hash(all.corners(triangle))).collect();
    for piece in pieces {
        let Piece::Faces(faces) = piece else { continue };
        let triangles = faces.triangles();
        let is_new =
            |triangle: &&[u32; 3]| !known.contains(&hash(triangles::corners(&faces.vertices, **triangle)));
        all.append(&TriangleMesh::extract(&faces.vertices, triangles.iter().filter(is_new)));
    }
}

/// The same in whatever order the corners come.
fn hash(corners: [Xyz; 3]) -> u64 {
    let of_corner = |at: Xyz| xxh3_64(position_key(at).map(u64::to_le_bytes).as_flattened());
    corners.map(of_corner).into_iter().fold(0, u64::wrapping_add)
}

/// Some triangles of the list, in its order.
pub struct BodyPart {
    pub mesh: TriangleMesh,
    /// The position of each in the list.
    positions: Vec<u32>,
}

impl BodyPart {
    pub fn of_excerpt(mut excerpt: Geometry) -> Self {
        let positions = excerpt.take_positions().cells;
        let Geometry::Mesh(tin) = excerpt else {
            return Self { mesh: TriangleMesh::default(), positions: Vec::new() };
        };
        let mesh =
            TriangleMesh { triangles: tin.corners.as_chunks().0.to_vec(), vertices: tin.vertices.points };
        Self { mesh, positions }
    }

    /// Leaves out the triangles that are neither the solid's nor a surface's.
    pub fn without_other_faces(mut self, directory: &BodyDirectory) -> TriangleMesh {
        self.mesh.triangles.truncate(self.count_before(directory.end()));
        self.mesh
    }

    /// It has a solid, or a surface, if the whole body has, though perhaps with no triangles.
    pub fn into_body(self, directory: &BodyDirectory) -> Body {
        let mut body = Body::default();
        let mut start = self.count_before(directory.solid_end());
        if let Some(outline) = &directory.solid {
            body.solid = Some(Solid::of_part(outline, self.run(0, start), &self.positions[..start]));
        }
        for &surface_end in &directory.surface_ends {
            let end = self.count_before(surface_end);
            if start < end {
                body.surfaces.push(self.run(start, end));
            }
            start = end;
        }
        if body.surfaces.is_empty() && !directory.surface_ends.is_empty() {
            body.surfaces.push(TriangleMesh::default());
        }
        body
    }

    fn count_before(&self, position: u32) -> usize {
        self.positions.partition_point(|&own| own < position)
    }

    fn run(&self, start: usize, end: usize) -> TriangleMesh {
        TriangleMesh::extract(&self.mesh.vertices, &self.mesh.triangles[start..end])
    }
}
