//! Gives a mesh back the `IndexNo`s that its document carries in notes.

use crate::format::geo3dml::translate::notes::{CELL_NUMBERS, FACE_NUMBERS, VERTEX_NUMBERS};
use crate::format::geo3dml::translate::number_notes;
use crate::geometry::Geometry;
use crate::geometry::mesh::{MeshKind, Numbering};
use crate::model::object::Object;

pub fn restore(geometry: &mut Geometry, object: &mut Object) {
    match geometry {
        Geometry::Mesh(mesh) => {
            restore_distinct(&mut mesh.vertices.numbers, mesh.vertices.points.len(), VERTEX_NUMBERS, object);
            let count = mesh.len();
            let Some(numbers) = number_notes::take(object, CELL_NUMBERS, count) else { return };
            // Prisms have no `IndexNo`, and their neighbours are always written by the noted numbers.
            if mesh.kind != MeshKind::Prism {
                for neighbour in mesh.neighbours.iter_mut().filter(|position| (**position as usize) < count) {
                    *neighbour = numbers.get(*neighbour as usize);
                }
            }
            mesh.numbers = numbers;
        }
        Geometry::Polyhedra(volume) => {
            let vertices = &mut volume.vertices;
            restore_distinct(&mut vertices.numbers, vertices.points.len(), VERTEX_NUMBERS, object);
            restore_distinct(&mut volume.face_numbers, volume.faces.len(), FACE_NUMBERS, object);
            if let Some(numbers) = number_notes::take(object, CELL_NUMBERS, volume.cells.len()) {
                volume.cell_numbers = numbers;
            }
        }
        _ => {}
    }
}

/// Lists refer to vertices and faces by their numbers, so no two may have the same.
fn restore_distinct(numbering: &mut Numbering, count: usize, key: &str, object: &mut Object) {
    if let Some(noted) = number_notes::take(object, key, count)
        && noted.lookup(count).repeated.is_none()
    {
        *numbering = noted;
    }
}
