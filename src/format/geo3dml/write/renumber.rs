//! A mesh with its vertices, faces and cells numbered from 0, for a reader that takes no notice of `IndexNo`.

use std::io;
use std::ops::Range;

use super::object::Note;
use crate::format::geo3dml::translate::notes::{CELL_NUMBERS, FACE_NUMBERS, VERTEX_NUMBERS};
use crate::format::geo3dml::translate::number_notes;
use crate::geometry::Geometry;
use crate::geometry::blocks::{Outline, PageItems, PageList, PageVisitor, Paged};
use crate::geometry::mesh::{self, MeshKind, NONE, NumberLookup, Numbering};

/// Each lookup is None if that list keeps its numbers.
pub struct Renumbered<'a> {
    shape: &'a dyn Paged,
    vertices: Option<NumberLookup>,
    faces: Option<NumberLookup>,
    cells: Option<NumberLookup>,
}

impl<'a> Renumbered<'a> {
    /// Adds the submitted numbers to `notes`.
    pub fn new(shape: &'a dyn Paged, notes: &mut Vec<Note>) -> io::Result<Self> {
        let is_prisms =
            matches!(&shape.outline().empty, Geometry::Mesh(mesh) if mesh.kind == MeshKind::Prism);
        let mut renumber = |list, key| -> io::Result<Option<NumberLookup>> {
            let numbering = numbering_of(shape, list)?;
            if numbering.is_sequential() {
                return Ok(None);
            }
            let lookup = numbering.lookup(shape.outline().len_of(list));
            let is_cells = list == PageList::Cells;
            if is_cells && !is_prisms && !has_only_known_neighbours(shape, &lookup)? {
                return Ok(None);
            }
            notes.extend(number_notes::write(&numbering).into_iter().map(|value| Note { key, value }));
            // The numbers of prisms are never written, so only the note is needed.
            Ok(if is_cells && is_prisms { None } else { Some(lookup) })
        };
        Ok(Self {
            shape,
            vertices: renumber(PageList::Vertices, VERTEX_NUMBERS)?,
            faces: renumber(PageList::Faces, FACE_NUMBERS)?,
            cells: renumber(PageList::Cells, CELL_NUMBERS)?,
        })
    }
}

impl Paged for Renumbered<'_> {
    fn outline(&self) -> &Outline {
        self.shape.outline()
    }

    fn for_pages_with(&self, list: PageList, items: Range<usize>, visit: PageVisitor) -> io::Result<()> {
        self.shape.for_pages_with(list, items, &mut |page| {
            let mut page = page.clone();
            match &mut page.items {
                PageItems::Vertices { numbers, .. } => {
                    count_from(page.first, numbers, self.vertices.as_ref())
                }
                PageItems::MeshCells { numbers, corners, neighbours } => {
                    count_from(page.first, numbers, self.cells.as_ref());
                    to_positions(corners, self.vertices.as_ref());
                    to_positions(neighbours, self.cells.as_ref());
                }
                PageItems::Faces { numbers, vertices } => {
                    count_from(page.first, numbers, self.faces.as_ref());
                    to_positions(vertices.items_mut(), self.vertices.as_ref());
                }
                PageItems::Polyhedra { numbers, faces, .. } => {
                    count_from(page.first, numbers, self.cells.as_ref());
                    to_positions(faces.items_mut(), self.faces.as_ref());
                }
                PageItems::Pillars(_) | PageItems::CornerPointCells { .. } => {}
            }
            visit(&page)
        })
    }
}

fn count_from(first: usize, numbers: &mut [u32], lookup: Option<&NumberLookup>) {
    if lookup.is_some() {
        for (number, position) in numbers.iter_mut().zip(first as u32..) {
            *number = position;
        }
    }
}

/// Only [`NONE`] can be missing, and it stays as it is.
fn to_positions(references: &mut [u32], lookup: Option<&NumberLookup>) {
    if let Some(lookup) = lookup {
        mesh::resolve(references, lookup, |_, _| {});
    }
}

/// A neighbour that is no cell has no position, and would be lost.
fn has_only_known_neighbours(shape: &dyn Paged, cells: &NumberLookup) -> io::Result<bool> {
    let mut are_known = true;
    shape.for_each_page(PageList::Cells, &mut |page| {
        if let PageItems::MeshCells { neighbours, .. } = &page.items {
            are_known &= neighbours.iter().all(|&number| number == NONE || cells.position(number).is_some());
        }
        Ok(())
    })?;
    Ok(are_known)
}

/// The `IndexNo` of each item of a list.
pub fn numbering_of(shape: &dyn Paged, list: PageList) -> io::Result<Numbering> {
    let mut numbering = Numbering::default();
    shape.for_each_page(list, &mut |page| {
        if let PageItems::Vertices { numbers, .. }
        | PageItems::MeshCells { numbers, .. }
        | PageItems::Faces { numbers, .. }
        | PageItems::Polyhedra { numbers, .. } = &page.items
        {
            for (position, &number) in (page.first..).zip(numbers) {
                numbering.push(position, number);
            }
        }
        Ok(())
    })?;
    Ok(numbering)
}
