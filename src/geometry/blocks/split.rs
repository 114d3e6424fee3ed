//! Splits a large shape into its pages and blocks.

use std::io;

use super::body;
use super::directory::{BlockList, Directory};
use super::excerpt::CellSource;
use super::pages::{LoadedPages, Page, PageList, Paged};
use super::partition::partition;
use crate::geometry::solid::Body;
use crate::geometry::{Bounds, Geometry, Path};

/// No cell of a mesh has more corners. Polyhedra count as a cell for each so many members of their lists.
const MAX_CORNERS: usize = 8;

/// The pages of a list come in order, and so do the blocks.
pub enum Part<'a> {
    Page(PageList, &'a Page),
    /// An excerpt.
    Block(BlockList, &'a Geometry),
    /// Whether each cell of a corner-point grid is valid, which places values without its pages.
    Validity(&'a [bool]),
}

type PartSink<'a> = &'a mut dyn FnMut(Part) -> io::Result<()>;

/// Whether the shape would fill more than two blocks.
pub fn is_large(geometry: &Geometry, block_size: usize) -> bool {
    item_count(geometry) > 2 * block_size
}

/// How many cells or positions it lists.
pub fn item_count(geometry: &Geometry) -> usize {
    let of_paths = |paths: &[Path]| paths.iter().map(|path| path.points.len()).sum();
    match geometry {
        Geometry::LineString(path) => path.points.len(),
        Geometry::Curve(paths) | Geometry::Polygon(paths) => of_paths(paths),
        Geometry::Surface(_, patches) => patches.iter().map(|patch| of_paths(&patch.rings)).sum(),
        Geometry::Group(_, members) => members.iter().map(item_count).sum(),
        Geometry::Mesh(mesh) => mesh.len().max(mesh.vertices.points.len()),
        Geometry::Polyhedra(volume) => {
            let members = volume.faces.items().len() + volume.cells.items().len();
            (members / MAX_CORNERS).max(volume.cells.len()).max(volume.vertices.points.len())
        }
        Geometry::CornerPoint(grid) => grid.depths.len().max(grid.pillars.len()),
        Geometry::Grid(grid) => grid.blank.len(),
        Geometry::Unknown | Geometry::Point { .. } | Geometry::Line { .. } | Geometry::Plane { .. } => 1,
    }
}

/// Hands each part to `sink`. With no `body`, the body gets no blocks.
pub fn split(
    geometry: &Geometry,
    body: Option<&Body>,
    block_size: usize,
    sink: PartSink,
) -> io::Result<Directory> {
    let mut directory =
        Directory { outline: None, page_size: block_size, cell_blocks: Vec::new(), body: None };
    if let Some(pages) = LoadedPages::with_page_size(geometry, block_size) {
        for list in PageList::ALL {
            pages.for_each_page(list, &mut |page| sink(Part::Page(list, page)))?;
        }
        directory.outline = Some(pages.outline().clone());
    }
    if let Geometry::CornerPoint(grid) = geometry {
        sink(Part::Validity(&grid.valid))?;
    }
    directory.cell_blocks = split_cells(geometry, BlockList::Cells, block_size, sink)?;
    if let Some(body) = body {
        let mut listed = body::list(geometry, body);
        if let Some(triangles) = &listed.triangles {
            listed.directory.blocks = Some(split_cells(triangles, BlockList::Body, block_size, sink)?);
        }
        directory.body = Some(listed.directory);
    }
    Ok(directory)
}

/// Gives the box around each block.
fn split_cells(
    geometry: &Geometry,
    list: BlockList,
    block_size: usize,
    sink: PartSink,
) -> io::Result<Vec<Bounds>> {
    let Some(source) = CellSource::of_whole(geometry) else { return Ok(Vec::new()) };
    let mut boxes = Vec::new();
    for cells in partition(&source, block_size) {
        let block = source.excerpt(&cells);
        boxes.push(block.bounds());
        sink(Part::Block(list, &block))?;
    }
    Ok(boxes)
}
