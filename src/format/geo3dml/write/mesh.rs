//! The standard's own shapes: meshes, polyhedra and grids.

use super::Document;
use super::object::Note;
use crate::format::geo3dml::translate::names::{BLANK_CELLS, CELL_NUMBERS, GRID_MATRIX};
use crate::format::output::{Output, numbers_text};
use crate::geometry::Geometry;
use crate::geometry::grid::{CornerPointGrid, Grid};
use crate::geometry::mesh::{Mesh, MeshKind, NONE, Polyhedra, Vertices};
use crate::model::object::{Object, xml_name};
use crate::model::project::Version;

fn spaced(numbers: impl Iterator<Item = u32>) -> String {
    numbers.map(|number| number.to_string()).collect::<Vec<_>>().join(" ")
}

/// The 2024 schema allows no `IndexNo` on a prism.
pub fn numbers_note(geometry: &Geometry) -> Option<Note> {
    let Geometry::Mesh(mesh) = geometry else { return None };
    let is_needed = mesh.kind == MeshKind::Prism && !mesh.numbers.is_sequential();
    is_needed.then(|| (CELL_NUMBERS, spaced((0..mesh.len()).map(|cell| mesh.numbers.get(cell)))))
}

impl Output<'_> {
    fn indexes(&mut self, indexes: impl IntoIterator<Item = u32>) -> &mut Self {
        self.joined(" ", indexes, |out, index| {
            _ = if index == NONE { out.raw("-1") } else { out.integer(index) }
        })
    }

    fn numbered(&mut self, name: &str, number: u32) -> &mut Self {
        self.raw("\n<").raw(name).raw(" IndexNo=\"").integer(number).raw("\"")
    }

    fn counted(&mut self, name: &str, list: impl ExactSizeIterator<Item = u32>) -> &mut Self {
        self.raw("<")
            .raw(name)
            .raw(" ItemCount=\"")
            .integer(list.len().max(1))
            .raw("\">")
            .indexes(list)
            .close(name)
    }
}

fn vertices(vertices: &Vertices, out: &mut Output) {
    out.raw("\n<Vertices>");
    for (position, at) in vertices.points.iter().enumerate() {
        out.numbered("Vertex", vertices.numbers.get(position)).dimension(vertices.flat).raw(">");
        out.coordinates(at, vertices.flat).raw("</Vertex>").drain_if_full();
    }
    out.raw("\n</Vertices>\n");
}

pub fn mesh(mesh: &Mesh, out: &mut Output) {
    let (name, is_prism) = (mesh.kind.cell_name(), mesh.kind == MeshKind::Prism);
    let number = |vertex: &u32| mesh.vertices.numbers.get(*vertex as usize);
    vertices(&mesh.vertices, out);
    out.raw("<").raw(name).raw(if is_prism { "s IndexNo=\"0\">" } else { "s>" });
    for position in 0..mesh.len() {
        let corners = mesh.cell(position);
        if is_prism {
            out.raw("\n<Prism><TopTriangle>").indexes(corners[..3].iter().map(number)).raw("</TopTriangle>");
            out.raw("<BottomTriangle>").indexes(corners[3..].iter().map(number)).raw("</BottomTriangle>");
        } else {
            out.numbered(name, mesh.numbers.get(position))
                .raw("><VertexList>")
                .indexes(corners.iter().map(number))
                .raw("</VertexList>");
        }
        if let Some(neighbours) = mesh.neighbours_of(position) {
            out.raw("<NeighborList>").indexes(neighbours.iter().copied()).raw("</NeighborList>");
        }
        out.close(name);
    }
    out.raw("\n</").raw(name).raw("s>");
}

pub fn polyhedra(volume: &Polyhedra, out: &mut Output) {
    if let Some(plane) = &volume.plane {
        out.raw("<PlaneGrid>")
            .position("Origin", &plane.origin, plane.flat_origin)
            .raw("<Azimuth>")
            .number(plane.azimuth);
        out.raw("</Azimuth><Steps>")
            .numbers(" ", &plane.steps)
            .raw("</Steps><Dimension>")
            .indexes(plane.dimensions)
            .raw("</Dimension></PlaneGrid>");
    }
    vertices(&volume.vertices, out);
    out.raw("<Faces>");
    for (position, face) in volume.faces.iter().enumerate() {
        let numbers = face.iter().map(|&vertex| volume.vertices.numbers.get(vertex as usize));
        out.numbered("Face", volume.face_numbers.get(position))
            .raw(">")
            .counted("VertexList", numbers)
            .raw("</Face>");
    }
    out.raw("\n</Faces>\n");
    let (list, name) = if volume.plane.is_some() { ("Cells", "Cell") } else { ("Polyhedrons", "Polyhedron") };
    if volume.cells.is_empty() {
        return;
    }
    out.open(list);
    for (position, cell) in volume.cells.iter().enumerate() {
        out.numbered(name, volume.cell_numbers.get(position));
        for (axis, index) in ["I", "J", "K"]
            .into_iter()
            .zip(volume.ijk.get(position).into_iter().flatten())
            .filter(|axis| *axis.1 != NONE)
        {
            out.raw(" ").raw(axis).raw("=\"").integer(*index).raw("\"");
        }
        out.raw(">")
            .counted("FaceList", cell.iter().map(|&face| volume.face_numbers.get(face as usize)))
            .close(name);
    }
    out.raw("\n").close(list);
}

pub fn corner_points(grid: &CornerPointGrid, out: &mut Output) {
    out.raw("<Dimension>").indexes(grid.dimensions).raw("</Dimension>\n<Pillars>");
    for [head, tail] in &grid.pillars {
        out.raw("\n<Pillar>")
            .position("HeadPos", head, false)
            .position("TailPos", tail, false)
            .raw("</Pillar>")
            .drain_if_full();
    }
    out.raw("\n</Pillars>\n<Cells")
        .attribute("ZValue", if grid.along_pillar { "length" } else { "elevation" })
        .raw(">");
    for (depths, valid) in grid.depths.iter().zip(&grid.valid) {
        out.raw(if *valid { "\n<Cell>" } else { "\n<Cell Valid=\"false\">" })
            .numbers(" ", depths)
            .raw("</Cell>");
    }
    out.raw("\n</Cells>");
}

impl Document<'_> {
    /// In 1.0 a `GeoGrid`, whose limits count nodes. In 2024, which has none, a `gml:RectifiedGrid` whose
    /// limits count cells, as the reference SDK reads them.
    pub(super) fn grid(&self, grid: &Grid, object: &Object, mut notes: Vec<Note>, out: &mut Output) {
        notes.extend(
            (!grid.blank.is_empty()).then(|| (BLANK_CELLS, spaced(grid.blank.iter().flatten().copied()))),
        );
        let (is_wrapped, axes) = (self.version == Version::V1, 0..usize::from(grid.dimension));
        let (origin, vectors) = if is_wrapped { (grid.origin, grid.axes) } else { grid.frame() };
        if let Some(matrix) = grid.matrix.filter(|_| !is_wrapped) {
            notes.push((
                GRID_MATRIX,
                numbers_text(&[&matrix[..], &grid.origin, grid.axes.as_flattened()].concat()),
            ));
        }
        let is_plain = is_wrapped && (origin, vectors) == Grid::default().frame();
        let name = if is_plain { "gml:Grid" } else { "gml:RectifiedGrid" };
        if is_wrapped {
            out.start_object("GeoGrid", object, &notes);
        }
        out.raw("<").raw(name).raw(" dimension=\"").integer(grid.dimension).raw("\"");
        if is_wrapped {
            out.raw(">")
        } else {
            out.object_content(object, &notes)
        };
        out.raw("<gml:limits><gml:GridEnvelope><gml:low>")
            .joined(" ", axes.clone(), |out, axis| _ = out.integer(grid.low[axis]));
        let high = |axis: usize| grid.low[axis] + i64::from(grid.cells[axis]) - i64::from(!is_wrapped);
        out.raw("</gml:low><gml:high>").joined(" ", axes.clone(), |out, axis| _ = out.integer(high(axis)));
        let labels =
            if grid.axis_labels.is_empty() { &"I J K"[..2 * axes.end - 1] } else { &grid.axis_labels };
        out.raw("</gml:high></gml:GridEnvelope></gml:limits><gml:axisLabels>");
        out.joined(" ", labels.split(' '), |out, label| _ = out.raw(&xml_name(label)))
            .raw("</gml:axisLabels>");
        if !is_plain {
            out.raw("<gml:origin><gml:Point>")
                .position("gml:pos", &origin, false)
                .raw("</gml:Point></gml:origin>");
            axes.for_each(|axis| _ = out.position("gml:offsetVector", &vectors[axis], false));
        }
        if is_wrapped {
            out.close(name);
            grid.matrix.iter().for_each(|matrix| {
                _ = out.raw("<TransformationMatrix>").numbers(" ", matrix).raw("</TransformationMatrix>")
            });
        }
        out.end_object(if is_wrapped { "GeoGrid" } else { name }, object);
    }
}
