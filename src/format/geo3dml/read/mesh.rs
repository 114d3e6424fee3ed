//! Shapes that list vertices and then cells: TINs, volumes, polyhedra and truncated grids.

use super::Reader;
use super::shape::Context;
use crate::format::geo3dml::translate::names::{self, CELL_NUMBERS};
use crate::format::xml::numbers;
use crate::geometry::Geometry;
use crate::geometry::mesh::{
    self, Lists, Lookup, Mesh, MeshKind, NONE, Numbering, PlaneGrid, Polyhedra, Vertices,
};
use crate::model::finding::{Code, Location};

const CELL_LISTS: [&str; 6] = ["Triangles", "Tetrahedrons", "Cuboids", "Prisms", "Polyhedrons", "Cells"];

/// A mesh while it is read.
#[derive(Default)]
struct Draft {
    vertices: Vertices,
    /// Ready once cells follow vertices, as they should, so that a bad index is reported at its cell.
    lookup: Option<Lookup>,
    mesh: Option<Mesh>,
    /// How many corners came before any vertex, and are still numbers.
    early_corners: usize,
    polyhedra: Polyhedra,
    face_places: Vec<Location>,
    cell_places: Vec<Location>,
    lacks_numbers: bool,
    /// Whether any vertex has only two coordinates.
    has_flat: bool,
    list: Vec<u32>,
}

fn cell_kind(name: &str) -> Option<MeshKind> {
    let other_name = matches!(name, "Hexahedron" | "Voxel").then_some(MeshKind::Cuboid);
    MeshKind::ALL.into_iter().find(|kind| kind.cell_name() == name).or(other_name)
}

impl Reader<'_> {
    pub(super) fn mesh(&mut self, shape: &mut Context) -> Geometry {
        let name = names::shape_name(self.xml.name()).to_owned();
        let mesh = MeshKind::ALL.into_iter().find(|kind| kind.name() == name).map(Mesh::new);
        let mut draft = Draft { mesh, ..Draft::default() };
        while self.xml.child() {
            match self.xml.name() {
                "Vertices" => self.vertices(&mut draft, shape),
                "PlaneGrid" => draft.polyhedra.plane = self.plane_grid(),
                "Faces" => self.members(&[], &["Face"], &mut |reader| {
                    draft.face_places.push(reader.xml.at());
                    let Polyhedra { faces, face_numbers, .. } = &mut draft.polyhedra;
                    reader.numbered_list("VertexList", faces, face_numbers, &mut draft.lacks_numbers);
                }),
                list if CELL_LISTS.contains(&list) => self.cells(&mut draft),
                _ => self.object_child(&mut shape.object),
            }
        }
        if draft.lacks_numbers {
            self.assume(shape.at, "Vertices or cells have no IndexNo, and were numbered from 0");
        }
        if draft.has_flat && !draft.vertices.flat {
            self.assume(shape.at, super::gml::MIXED_DIMENSIONS);
        }
        let lookup = draft.lookup.take().unwrap_or_else(|| draft.vertices.lookup());
        self.check_unique(&lookup, "vertices", shape.at);
        let is_polyhedral = !draft.cell_places.is_empty() || !draft.face_places.is_empty();
        match draft.mesh.take().or((name == "GeoVolume" && !is_polyhedral).then(|| Mesh::new(MeshKind::Tetrahedron))) {
            Some(_) if is_polyhedral => self.reject(Code::GeometryCount, shape.at, "The shape mixes kinds of cell. Give each kind a shape of its own."),
            Some(mut mesh) => {
                self.resolve(&mut mesh.corners[..draft.early_corners], &lookup, "vertex", |_| shape.at);
                let mut carried = Vec::new();
                if let Some(note) = shape.object.take_note(CELL_NUMBERS) && numbers::indexes(&note, &mut carried).is_ok() && carried.len() == mesh.len() {
                    mesh.numbers = Numbering::default();
                    carried.into_iter().enumerate().for_each(|(position, number)| mesh.numbers.push(position, number));
                }
                Geometry::Mesh(Box::new(Mesh { vertices: draft.vertices, ..mesh }))
            }
            None if name == "GeoTruncatedRegularGrid" && draft.polyhedra.plane.is_none() => {
                self.reject(Code::GeometryCount, shape.at, "The truncated grid needs a PlaneGrid with Origin, Azimuth, two Steps and two Dimensions. Complete it.")
            }
            None => self.finish_polyhedra(draft, &lookup, shape.at),
        }
    }

    fn finish_polyhedra(&mut self, draft: Draft, vertices: &Lookup, at: Location) -> Geometry {
        let mut volume = Polyhedra { vertices: draft.vertices, ..draft.polyhedra };
        let faces = volume.face_numbers.lookup(volume.faces.len());
        self.check_unique(&faces, "faces", at);
        for (lists, lookup, what, places) in [
            (&mut volume.faces, vertices, "vertex", draft.face_places),
            (&mut volume.cells, &faces, "face", draft.cell_places),
        ] {
            let numbers = lists.clone();
            self.resolve(lists.items_mut(), lookup, what, |item| places[numbers.list_of(item)]);
        }
        if volume.plane.is_none() {
            volume.ijk = Vec::new();
        }
        Geometry::Polyhedra(Box::new(volume))
    }

    fn check_unique(&mut self, lookup: &Lookup, what: &str, at: Location) {
        if let Some(number) = lookup.repeated {
            self.xml.findings.add(
                Code::GeometryIndex,
                at,
                format_args!(
                    "Two {what} have IndexNo {number}, so a cell cannot tell them apart. Number each once."
                ),
            );
        }
    }

    fn resolve(
        &mut self,
        references: &mut [u32],
        lookup: &Lookup,
        what: &str,
        place: impl Fn(usize) -> Location,
    ) {
        mesh::resolve(references, lookup, |item, number| {
            let message = format_args!(
                "The list names {what} {}, and no {what} has that IndexNo. Correct the list, or add the {what}.",
                number.cast_signed()
            );
            self.xml.findings.add(Code::GeometryIndex, place(item), message);
        });
    }

    /// The current element's attribute, as an index.
    pub(super) fn index_attribute(&mut self, name: &str) -> Option<u32> {
        let text = self.xml.attribute(name)?;
        numbers::index(text).filter(|&index| index != NONE).or_else(|| {
            let text = self.xml.attribute(name)?.to_owned();
            self.not_a_number(&text, self.xml.at());
            Some(NONE)
        })
    }

    fn vertices(&mut self, draft: &mut Draft, shape: &mut Context) {
        if draft.lookup.is_some() {
            self.reject(
                Code::GeometryCount,
                self.xml.at(),
                "More Vertices follow the cells. Put all of them in one list, before the cells.",
            );
        }
        while self.xml.child() {
            if self.xml.name() != "Vertex" {
                self.keep();
                continue;
            }
            let (number, count) = (self.index_attribute("IndexNo"), draft.vertices.points.len());
            self.hoist_system(self.xml.attribute("srsName").map(String::from), shape);
            let (point, flat) = self.position().unwrap_or(([0.0; 3], draft.vertices.flat));
            draft.lacks_numbers |= number.is_none();
            draft.has_flat |= flat;
            draft.vertices.flat = flat && (draft.vertices.flat || count == 0);
            draft.vertices.push(number.unwrap_or(count as u32), point);
        }
    }

    /// Appends the indexes in the current element.
    fn indexes(&mut self, into: &mut Vec<u32>) -> bool {
        let at = self.xml.at();
        for count in ["ItemCount", "Length"] {
            self.xml.attribute(count);
        }
        let word = numbers::indexes(self.xml.raw_text(), into).map_err(String::from).err();
        word.inspect(|word| self.not_a_number(word, at)).is_none()
    }

    fn numbered_list(
        &mut self,
        name: &str,
        lists: &mut Lists,
        numbers: &mut Numbering,
        lacks_numbers: &mut bool,
    ) {
        let (number, mut list) = (self.index_attribute("IndexNo"), Vec::new());
        *lacks_numbers |= number.is_none();
        numbers.push(lists.len(), number.unwrap_or(lists.len() as u32));
        self.members(&[], &[name], &mut |reader| _ = reader.indexes(&mut list));
        lists.push(list);
    }

    fn cells(&mut self, draft: &mut Draft) {
        // The 2024 schema has IndexNo on the list of prisms, by mistake.
        self.xml.attribute("IndexNo");
        if draft.lookup.is_none() && !draft.vertices.points.is_empty() {
            draft.lookup = Some(draft.vertices.lookup());
        }
        while self.xml.child() {
            match cell_kind(self.xml.name()) {
                Some(kind) => self.cell(kind, draft),
                None if matches!(self.xml.name(), "Polyhedron" | "Cell") => {
                    draft.cell_places.push(self.xml.at());
                    let Polyhedra { cells, cell_numbers, ijk, .. } = &mut draft.polyhedra;
                    ijk.push(["I", "J", "K"].map(|axis| self.index_attribute(axis).unwrap_or(NONE)));
                    self.numbered_list("FaceList", cells, cell_numbers, &mut draft.lacks_numbers);
                }
                None => self.keep(),
            }
        }
    }

    fn cell(&mut self, kind: MeshKind, draft: &mut Draft) {
        let (at, number) = (self.xml.at(), self.index_attribute("IndexNo"));
        let (mesh, neighbours) = (draft.mesh.get_or_insert_with(|| Mesh::new(kind)), &mut draft.list);
        let (position, start, mut is_readable) = (mesh.len(), mesh.corners.len(), true);
        neighbours.clear();
        while self.xml.child() {
            match self.xml.name() {
                "VertexList" | "BottomTriangle" => is_readable &= self.indexes(&mut mesh.corners),
                "TopTriangle" => {
                    let bottom = mesh.corners.len() - start;
                    is_readable &= self.indexes(&mut mesh.corners);
                    mesh.corners[start..].rotate_left(bottom);
                }
                "NeighborList" => is_readable &= self.indexes(neighbours),
                _ => self.keep(),
            }
        }
        let (name, corners, sides) =
            (mesh.kind.cell_name(), mesh.corners.len() - start, mesh.kind.neighbours());
        if !is_readable || kind != mesh.kind || corners != kind.corners() {
            if is_readable {
                let message = format_args!(
                    "A {name} has {} vertices, and this {} lists {corners}. Correct the list.",
                    mesh.kind.corners(),
                    kind.cell_name()
                );
                self.xml.findings.add(Code::GeometryCount, at, message);
            }
            return mesh.corners.truncate(start);
        }
        match &draft.lookup {
            Some(lookup) => self.resolve(&mut mesh.corners[start..], lookup, "vertex", |_| at),
            None => draft.early_corners = mesh.corners.len(),
        }
        draft.lacks_numbers |= number.is_none() && kind != MeshKind::Prism;
        mesh.numbers.push(position, number.unwrap_or(position as u32));
        if neighbours.len() != sides && neighbours.iter().any(|&neighbour| neighbour != NONE) {
            let message = format_args!(
                "A {name} has {sides} neighbours, and this one lists {}. The list is only kept in the source; correct it.",
                neighbours.len()
            );
            self.xml.findings.add(Code::ContentDropped, at, message);
            neighbours.clear();
        }
        if !neighbours.is_empty() || !mesh.neighbours.is_empty() {
            mesh.neighbours.resize(position * sides, NONE);
            mesh.neighbours.extend(&*neighbours);
            mesh.neighbours.resize((position + 1) * sides, NONE);
        }
    }

    fn plane_grid(&mut self) -> Option<PlaneGrid> {
        let (at, element) = (self.xml.at(), self.xml.element());
        self.parse_numbers(element.text_of("Origin")?, at).then_some(())?;
        let (origin, flat_origin) = self.one_position(at)?;
        let mut dimensions = Vec::new();
        numbers::indexes(element.text_of("Dimension")?, &mut dimensions).ok()?;
        let [azimuth] = numbers::array(element.text_of("Azimuth")?)?;
        Some(PlaneGrid {
            origin,
            flat_origin,
            azimuth,
            steps: numbers::array(element.text_of("Steps")?)?,
            dimensions: dimensions.try_into().ok()?,
        })
    }
}
