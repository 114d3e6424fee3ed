//! Cells with a fixed number of corners: triangles, tetrahedra, cuboids and prisms.

use super::{IndexedItem, MeshBuilder, Reader};
use crate::format::xml::{Item, ItemForm, numbers};
use crate::geometry::mesh::{self, Mesh, MeshKind, NONE};
use crate::model::finding::{Code, Location};

pub fn kind_of_cell(element_name: &str) -> Option<MeshKind> {
    match element_name {
        "Hexahedron" | "Voxel" => Some(MeshKind::Cuboid),
        _ => MeshKind::ALL.into_iter().find(|kind| kind.cell_name() == element_name),
    }
}

/// How nearly every cell is written.
pub fn form(kind: MeshKind) -> ItemForm<'static> {
    ItemForm {
        name: kind.cell_name(),
        number_attribute: "IndexNo",
        children: &["VertexList", "NeighborList"],
        ignored_attributes: &["ItemCount", "Length"],
    }
}

impl MeshBuilder {
    /// Adds a cell of the usual [`form`], unless it has a fault or comes before the vertices.
    #[inline]
    pub(super) fn take_cell(&mut self, kind: MeshKind, item: &Item) -> bool {
        let Some(mesh) = &mut self.fixed else { return false };
        let Some(lookup) = &self.vertex_lookup else { return false };
        let [corners, neighbours] = item.texts;
        let position = mesh.len();
        let first_corner = mesh.corners.len();
        self.neighbours.clear();
        let mut is_sound = mesh.kind == kind
            && item.number != Some(NONE)
            && numbers::indexes(corners, &mut mesh.corners).is_ok()
            && mesh.corners.len() - first_corner == kind.corners()
            && numbers::indexes(neighbours, &mut self.neighbours).is_ok()
            && (self.neighbours.is_empty() || self.neighbours.len() == kind.neighbours());
        mesh::resolve(&mut mesh.corners[first_corner..], lookup, |_, _| is_sound = false);
        if is_sound {
            self.finish_cell(position, item.number);
        } else {
            mesh.corners.truncate(first_corner);
        }
        is_sound
    }

    /// Gives the last cell its number and `self.neighbours`.
    #[inline]
    fn finish_cell(&mut self, position: usize, index_no: Option<u32>) {
        let Some(mesh) = &mut self.fixed else { return };
        // The 2024 schema gives a prism no IndexNo.
        self.lacks_numbers |= index_no.is_none() && mesh.kind != MeshKind::Prism;
        mesh.numbers.push(position, index_no.unwrap_or(position as u32));
        set_neighbours(mesh, position, &self.neighbours);
    }
}

impl Reader<'_> {
    /// Reads one cell, and adds it to the mesh unless it has an error.
    pub(super) fn read_fixed_cell(&mut self, kind: MeshKind, builder: &mut MeshBuilder) {
        let at = self.xml.at();
        let index_no = self.index_attribute("IndexNo");
        let mesh = builder.fixed.get_or_insert_with(|| Mesh::new(kind));
        let position = mesh.len();
        let first_corner = mesh.corners.len();

        let is_readable = self.read_cell_lists(&mut mesh.corners, &mut builder.neighbours);
        let corner_count = mesh.corners.len() - first_corner;
        if !is_readable || !self.check_cell_fits(mesh.kind, kind, corner_count, at) {
            mesh.corners.truncate(first_corner);
            return;
        }
        match &builder.vertex_lookup {
            Some(lookup) => {
                self.resolve_indexes(&mut mesh.corners[first_corner..], lookup, IndexedItem::Vertex, |_| at)
            }
            None => builder.unresolved_corners = mesh.corners.len(),
        }
        self.check_neighbour_count(kind, &mut builder.neighbours, at);
        builder.finish_cell(position, index_no);
    }

    /// Appends the cell's corners, and replaces `neighbours`. Returns false if it reported a bad index.
    #[inline]
    fn read_cell_lists(&mut self, corners: &mut Vec<u32>, neighbours: &mut Vec<u32>) -> bool {
        let first_corner = corners.len();
        let mut is_readable = true;
        neighbours.clear();
        while self.xml.child() {
            match self.xml.name() {
                "VertexList" | "BottomTriangle" => is_readable &= self.read_indexes(corners),
                "TopTriangle" => {
                    // A prism's top comes first in a mesh, whichever was written first.
                    let bottom_count = corners.len() - first_corner;
                    is_readable &= self.read_indexes(corners);
                    corners[first_corner..].rotate_left(bottom_count);
                }
                "NeighborList" => is_readable &= self.read_indexes(neighbours),
                _ => self.keep(),
            }
        }
        is_readable
    }

    /// Whether a cell is of its mesh's kind and has the right number of corners. Reports it if not.
    #[inline]
    fn check_cell_fits(
        &mut self,
        mesh_kind: MeshKind,
        cell_kind: MeshKind,
        corner_count: usize,
        at: Location,
    ) -> bool {
        if cell_kind == mesh_kind && corner_count == mesh_kind.corners() {
            return true;
        }
        let message = format!(
            "A {} has {} vertices, and this {} lists {corner_count}. Correct the list.",
            mesh_kind.cell_name(),
            mesh_kind.corners(),
            cell_kind.cell_name()
        );
        self.xml.findings.add(Code::GeometryCount, at, message);
        false
    }

    /// Drops a list of the wrong length, and reports that, unless it names no neighbour anyway.
    #[inline]
    fn check_neighbour_count(&mut self, kind: MeshKind, neighbours: &mut Vec<u32>, at: Location) {
        let expected = kind.neighbours();
        let found = neighbours.len();
        if found == expected || neighbours.iter().all(|&neighbour| neighbour == NONE) {
            return;
        }
        let name = kind.cell_name();
        let message = format_args!(
            "A {name} has {expected} neighbours, and this one lists {found}. \
             The list is only kept in the source; correct it."
        );
        self.xml.findings.add(Code::ContentDropped, at, message);
        neighbours.clear();
    }
}

/// Gives the last cell its neighbours. Once any cell has a list, those without one get [`NONE`].
#[inline]
fn set_neighbours(mesh: &mut Mesh, position: usize, neighbours: &[u32]) {
    if neighbours.is_empty() && mesh.neighbours.is_empty() {
        return;
    }
    let per_cell = mesh.kind.neighbours();
    mesh.neighbours.resize(position * per_cell, NONE);
    mesh.neighbours.extend_from_slice(neighbours);
    mesh.neighbours.resize((position + 1) * per_cell, NONE);
}
