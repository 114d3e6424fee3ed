//! The lists of a mesh, of polyhedra or of a corner-point grid, a page at a time.
//!
//! A page refers to vertices and faces by their `IndexNo`, as documents and WKB do. So it can be written
//! without any other page.

use std::io;
use std::ops::Range;

use crate::geometry::grid::CornerPointGrid;
use crate::geometry::mesh::{self, IndexLists, Mesh, NumberLookup, Numbering, Polyhedra, Vertices};
use crate::geometry::{Geometry, Xyz};

/// How many items of a loaded shape are copied at a time.
const LOADED_PAGE_SIZE: usize = 1024;

/// A shape without its lists.
#[derive(Clone, Debug, PartialEq)]
pub struct Outline {
    /// The same kind of shape, with no vertices, faces or cells.
    pub empty: Geometry,
    /// Of a corner-point grid, the pillars.
    pub vertex_count: usize,
    /// Only polyhedra list faces.
    pub face_count: usize,
    pub cell_count: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PageList {
    /// Of a corner-point grid, the pillars.
    Vertices,
    Faces,
    Cells,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Page {
    /// The position of its first item in the list.
    pub first: usize,
    pub items: PageItems,
}

/// `numbers` has the `IndexNo` of each item.
#[derive(Clone, Debug, PartialEq)]
pub enum PageItems {
    Vertices {
        numbers: Vec<u32>,
        points: Vec<Xyz>,
    },
    /// `neighbours` is empty if the mesh lists none.
    MeshCells {
        numbers: Vec<u32>,
        corners: Vec<u32>,
        neighbours: Vec<u32>,
    },
    Faces {
        numbers: Vec<u32>,
        vertices: IndexLists,
    },
    /// `ijk` is empty unless they are the cells of a truncated grid.
    Polyhedra {
        numbers: Vec<u32>,
        faces: IndexLists,
        ijk: Vec<[u32; 3]>,
    },
    Pillars(Vec<[Xyz; 2]>),
    CornerPointCells {
        depths: Vec<[f64; 8]>,
        valid: Vec<bool>,
    },
}

pub type PageVisitor<'a> = &'a mut dyn FnMut(&Page) -> io::Result<()>;

/// A shape that can be read a page at a time.
pub trait Paged {
    fn outline(&self) -> &Outline;

    /// Visits, in order, the pages that hold these items of a list. They may hold others too.
    fn for_pages_with(&self, list: PageList, items: Range<usize>, visit: PageVisitor) -> io::Result<()>;

    fn for_each_page(&self, list: PageList, visit: PageVisitor) -> io::Result<()> {
        self.for_pages_with(list, 0..self.outline().len_of(list), visit)
    }
}

impl PageList {
    pub const ALL: [Self; 3] = [Self::Vertices, Self::Faces, Self::Cells];
}

impl Outline {
    /// None unless the shape lists vertices or pillars.
    pub fn of(geometry: &Geometry) -> Option<Self> {
        match geometry {
            Geometry::Mesh(mesh) => {
                let mut empty = Mesh::new(mesh.kind);
                empty.vertices.flat = mesh.vertices.flat;
                Some(Self {
                    empty: Geometry::Mesh(Box::new(empty)),
                    vertex_count: mesh.vertices.points.len(),
                    face_count: 0,
                    cell_count: mesh.len(),
                })
            }
            Geometry::Polyhedra(volume) => {
                let mut empty = Polyhedra { plane: volume.plane.clone(), ..Polyhedra::default() };
                empty.vertices.flat = volume.vertices.flat;
                Some(Self {
                    empty: Geometry::Polyhedra(Box::new(empty)),
                    vertex_count: volume.vertices.points.len(),
                    face_count: volume.faces.len(),
                    cell_count: volume.cells.len(),
                })
            }
            Geometry::CornerPoint(grid) => {
                let CornerPointGrid { dimensions, along_pillar, .. } = **grid;
                let empty = CornerPointGrid { dimensions, along_pillar, ..CornerPointGrid::default() };
                Some(Self {
                    empty: Geometry::CornerPoint(Box::new(empty)),
                    vertex_count: grid.pillars.len(),
                    face_count: 0,
                    cell_count: grid.depths.len(),
                })
            }
            _ => None,
        }
    }

    pub fn len_of(&self, list: PageList) -> usize {
        match list {
            PageList::Vertices => self.vertex_count,
            PageList::Faces => self.face_count,
            PageList::Cells => self.cell_count,
        }
    }
}

/// The pages of a shape that is in memory.
pub struct LoadedPages<'a> {
    geometry: &'a Geometry,
    outline: Outline,
    page_size: usize,
}

impl<'a> LoadedPages<'a> {
    /// None unless the shape lists vertices or pillars.
    pub fn of(geometry: &'a Geometry) -> Option<Self> {
        Self::with_page_size(geometry, LOADED_PAGE_SIZE)
    }

    pub fn with_page_size(geometry: &'a Geometry, page_size: usize) -> Option<Self> {
        Some(Self { geometry, outline: Outline::of(geometry)?, page_size })
    }

    /// None if the shape has no such list.
    fn items(&self, list: PageList, items: Range<usize>) -> Option<PageItems> {
        Some(match (self.geometry, list) {
            (Geometry::Mesh(mesh), PageList::Vertices) => vertex_items(&mesh.vertices, items),
            (Geometry::Mesh(mesh), PageList::Cells) => cell_items(mesh, items),
            (Geometry::Polyhedra(volume), PageList::Vertices) => vertex_items(&volume.vertices, items),
            (Geometry::Polyhedra(volume), PageList::Faces) => PageItems::Faces {
                numbers: numbers_of(&volume.face_numbers, items.clone()),
                vertices: numbered_lists(&volume.faces, items, &volume.vertices.numbers),
            },
            (Geometry::Polyhedra(volume), PageList::Cells) => PageItems::Polyhedra {
                numbers: numbers_of(&volume.cell_numbers, items.clone()),
                faces: numbered_lists(&volume.cells, items.clone(), &volume.face_numbers),
                ijk: volume.ijk.get(items).unwrap_or_default().to_vec(),
            },
            (Geometry::CornerPoint(grid), PageList::Vertices) => {
                PageItems::Pillars(grid.pillars[items].to_vec())
            }
            (Geometry::CornerPoint(grid), PageList::Cells) => PageItems::CornerPointCells {
                depths: grid.depths[items.clone()].to_vec(),
                valid: grid.valid[items].to_vec(),
            },
            _ => return None,
        })
    }
}

impl Paged for LoadedPages<'_> {
    fn outline(&self) -> &Outline {
        &self.outline
    }

    fn for_pages_with(&self, list: PageList, items: Range<usize>, visit: PageVisitor) -> io::Result<()> {
        for first in items.clone().step_by(self.page_size) {
            let end = items.end.min(first + self.page_size);
            if let Some(items) = self.items(list, first..end) {
                visit(&Page { first, items })?;
            }
        }
        Ok(())
    }
}

fn numbers_of(numbering: &Numbering, items: Range<usize>) -> Vec<u32> {
    items.map(|item| numbering.get(item)).collect()
}

fn vertex_items(vertices: &Vertices, items: Range<usize>) -> PageItems {
    let numbers = numbers_of(&vertices.numbers, items.clone());
    PageItems::Vertices { numbers, points: vertices.points[items].to_vec() }
}

fn cell_items(mesh: &Mesh, items: Range<usize>) -> PageItems {
    let run_of = |per_cell: usize| items.start * per_cell..items.end * per_cell;
    let corners = &mesh.corners[run_of(mesh.kind.corners())];
    PageItems::MeshCells {
        numbers: numbers_of(&mesh.numbers, items.clone()),
        corners: corners.iter().map(|&vertex| mesh.vertices.numbers.get(vertex as usize)).collect(),
        neighbours: mesh.neighbours.get(run_of(mesh.kind.neighbours())).unwrap_or_default().to_vec(),
    }
}

/// Some of the lists, with the number of each member in place of its position.
fn numbered_lists(lists: &IndexLists, items: Range<usize>, members: &Numbering) -> IndexLists {
    let mut numbered = IndexLists::default();
    for item in items {
        numbered.push(lists.get(item).iter().map(|&member| members.get(member as usize)));
    }
    numbered
}

/// Puts a shape together from all its pages.
pub fn assemble(pages: &dyn Paged) -> io::Result<Geometry> {
    let outline = pages.outline();
    let mut shape = outline.empty.clone();
    // Growing these step by step would hold two copies at times.
    if let Geometry::Mesh(mesh) = &mut shape {
        mesh.vertices.points.reserve_exact(outline.vertex_count);
        mesh.corners.reserve_exact(outline.cell_count * mesh.kind.corners());
    }
    for list in PageList::ALL {
        pages.for_each_page(list, &mut |page| append(&mut shape, page))?;
    }
    match &mut shape {
        Geometry::Mesh(mesh) => resolve(&mut mesh.corners, &mesh.vertices.lookup())?,
        Geometry::Polyhedra(volume) => {
            resolve(volume.faces.items_mut(), &volume.vertices.lookup())?;
            resolve(volume.cells.items_mut(), &volume.face_numbers.lookup(volume.faces.len()))?;
        }
        _ => {}
    }
    Ok(shape)
}

fn append(shape: &mut Geometry, page: &Page) -> io::Result<()> {
    let append_numbers = |numbering: &mut Numbering, numbers: &[u32]| {
        for (position, &number) in (page.first..).zip(numbers) {
            numbering.push(position, number);
        }
    };
    let append_lists = |lists: &mut IndexLists, more: &IndexLists| {
        for list in more.iter() {
            lists.push(list.iter().copied());
        }
    };
    match (shape, &page.items) {
        (Geometry::Mesh(mesh), PageItems::Vertices { numbers, points }) => {
            append_numbers(&mut mesh.vertices.numbers, numbers);
            mesh.vertices.points.extend_from_slice(points);
        }
        (Geometry::Mesh(mesh), PageItems::MeshCells { numbers, corners, neighbours }) => {
            append_numbers(&mut mesh.numbers, numbers);
            mesh.corners.extend_from_slice(corners);
            mesh.neighbours.extend_from_slice(neighbours);
        }
        (Geometry::Polyhedra(volume), PageItems::Vertices { numbers, points }) => {
            append_numbers(&mut volume.vertices.numbers, numbers);
            volume.vertices.points.extend_from_slice(points);
        }
        (Geometry::Polyhedra(volume), PageItems::Faces { numbers, vertices }) => {
            append_numbers(&mut volume.face_numbers, numbers);
            append_lists(&mut volume.faces, vertices);
        }
        (Geometry::Polyhedra(volume), PageItems::Polyhedra { numbers, faces, ijk }) => {
            append_numbers(&mut volume.cell_numbers, numbers);
            append_lists(&mut volume.cells, faces);
            volume.ijk.extend_from_slice(ijk);
        }
        (Geometry::CornerPoint(grid), PageItems::Pillars(pillars)) => grid.pillars.extend_from_slice(pillars),
        (Geometry::CornerPoint(grid), PageItems::CornerPointCells { depths, valid }) => {
            grid.depths.extend_from_slice(depths);
            grid.valid.extend_from_slice(valid);
        }
        _ => return Err(io::Error::new(io::ErrorKind::InvalidData, "a page is of another kind of shape")),
    }
    Ok(())
}

fn resolve(references: &mut [u32], lookup: &NumberLookup) -> io::Result<()> {
    let mut outcome = Ok(());
    mesh::resolve(references, lookup, |_, _| {
        outcome = Err(io::Error::new(io::ErrorKind::InvalidData, "a page refers to an item that none has"));
    });
    outcome
}
