//! Cells that are made of faces: polyhedra, and the cells of a truncated regular grid.

use super::{IndexedItem, MeshBuilder, Reader};
use crate::format::xml::numbers;
use crate::geometry::Geometry;
use crate::geometry::mesh::{IndexLists, NONE, NumberLookup, PlaneGrid};
use crate::model::finding::Location;

impl Reader<'_> {
    pub(super) fn read_face(&mut self, builder: &mut MeshBuilder) {
        builder.face_locations.push(self.xml.at());
        let position = builder.polyhedra.faces.len();
        let number = builder.number_or_position(self.index_attribute("IndexNo"), position);
        builder.polyhedra.face_numbers.push(position, number);
        builder.polyhedra.faces.push(self.read_child_indexes("VertexList"));
    }

    pub(super) fn read_polyhedron(&mut self, builder: &mut MeshBuilder) {
        builder.polyhedron_locations.push(self.xml.at());
        let ijk = ["I", "J", "K"].map(|axis| self.index_attribute(axis).unwrap_or(NONE));
        builder.polyhedra.ijk.push(ijk);
        let position = builder.polyhedra.cells.len();
        let number = builder.number_or_position(self.index_attribute("IndexNo"), position);
        builder.polyhedra.cell_numbers.push(position, number);
        builder.polyhedra.cells.push(self.read_child_indexes("FaceList"));
    }

    /// Reads the current element, and returns the indexes in its children of this name.
    fn read_child_indexes(&mut self, list_name: &str) -> Vec<u32> {
        let mut indexes = Vec::new();
        self.members(&[], &[list_name], &mut |reader| {
            reader.read_indexes(&mut indexes);
        });
        indexes
    }

    /// `None` if any part is missing or unreadable.
    pub(super) fn read_plane_grid(&mut self) -> Option<PlaneGrid> {
        let at = self.xml.at();
        let element = self.xml.element();
        if !self.parse_numbers(element.text_of("Origin")?, at) {
            return None;
        }
        let origin = self.numbers_as_position(at)?;
        let mut dimensions = Vec::new();
        numbers::indexes(element.text_of("Dimension")?, &mut dimensions).ok()?;
        let [azimuth] = numbers::array(element.text_of("Azimuth")?)?;
        Some(PlaneGrid {
            origin: origin.xyz,
            flat_origin: origin.is_flat,
            azimuth,
            steps: numbers::array(element.text_of("Steps")?)?,
            dimensions: dimensions.try_into().ok()?,
        })
    }

    pub(super) fn finish_polyhedra(
        &mut self,
        builder: MeshBuilder,
        vertex_lookup: &NumberLookup,
        at: Location,
    ) -> Geometry {
        let mut volume = builder.polyhedra;
        volume.vertices = builder.vertices;
        let face_lookup = volume.face_numbers.lookup(volume.faces.len());
        self.check_numbers_are_unique(&face_lookup, IndexedItem::Face, at);
        self.resolve_lists(&mut volume.faces, vertex_lookup, IndexedItem::Vertex, &builder.face_locations);
        self.resolve_lists(&mut volume.cells, &face_lookup, IndexedItem::Face, &builder.polyhedron_locations);
        // I, J and K mean something only in a truncated grid.
        if volume.plane.is_none() {
            volume.ijk = Vec::new();
        }
        Geometry::Polyhedra(Box::new(volume))
    }

    /// `locations` has one for each list.
    fn resolve_lists(
        &mut self,
        lists: &mut IndexLists,
        lookup: &NumberLookup,
        item: IndexedItem,
        locations: &[Location],
    ) {
        // The copy tells which list an index is in, while the original is being changed.
        let copy = lists.clone();
        self.resolve_indexes(lists.items_mut(), lookup, item, |offset| locations[copy.list_of(offset)]);
    }
}
