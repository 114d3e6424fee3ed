//! Answers questions about a large shape from just the parts that they touch.

use std::ops::{ControlFlow, Range};
use std::sync::Arc;
use std::{fmt, io};

use super::Region;
use super::block::{Block, excerpt_bytes};
use super::body::BodyPart;
use super::directory::{BlockList, BodyDirectory, Directory};
use super::excerpt::CellSource;
use super::memory::{ASSEMBLED_FACTOR, BODY_FACTOR, EXCERPT_FACTOR, MEMORY_PER_BLOCK_CELL, UNPAGED_FACTOR};
use super::pages::{self, Outline, PageList, PageVisitor, Paged};
use crate::geometry::crs::QueryBox;
use crate::geometry::mesh::{Mesh, MeshKind};
use crate::geometry::solid::Body;
use crate::geometry::triangles::TriangleMesh;
use crate::geometry::{Bounds, Geometry};
use crate::memory::Reservation;

/// How many blocks a question holds at a time.
const BLOCKS_AT_ONCE: usize = 12;

/// Where the parts of one shape are kept. Its methods may block.
pub trait PartReader: Send + Sync {
    /// Visits the pages that have these numbers in their list.
    fn read_pages(&self, list: PageList, numbers: Range<usize>, visit: PageVisitor) -> io::Result<()>;

    fn read_blocks(&self, list: BlockList, numbers: &[u32]) -> io::Result<Vec<Arc<Block>>>;

    /// Whether each cell of a corner-point grid is valid.
    fn read_validity(&self) -> io::Result<Vec<bool>>;

    /// A shape that has no pages.
    fn read_unpaged(&self) -> io::Result<Geometry>;

    /// The size of the whole shape in its plain form.
    fn stored_bytes(&self) -> u64 {
        0
    }

    /// Waits for memory. None if the reader has no budget.
    fn reserve(&self, _bytes: u64) -> io::Result<Option<Reservation>> {
        Ok(None)
    }
}

pub struct LargeShape {
    directory: Directory,
    reader: Box<dyn PartReader>,
}

impl fmt::Debug for LargeShape {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("LargeShape")
    }
}

/// Nothing is read to compare them, so each is equal only to itself.
impl PartialEq for LargeShape {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

/// The pages of a large shape.
pub struct StoredPages<'a> {
    shape: &'a LargeShape,
    outline: &'a Outline,
}

impl Paged for StoredPages<'_> {
    fn outline(&self) -> &Outline {
        self.outline
    }

    fn for_pages_with(&self, list: PageList, items: Range<usize>, visit: PageVisitor) -> io::Result<()> {
        let page_size = self.shape.directory.page_size;
        self.shape.reader.read_pages(list, items.start / page_size..items.end.div_ceil(page_size), visit)
    }
}

impl LargeShape {
    pub fn new(directory: Directory, reader: Box<dyn PartReader>) -> Self {
        Self { directory, reader }
    }

    /// None if it has no pages.
    pub fn outline(&self) -> Option<&Outline> {
        self.directory.outline.as_ref()
    }

    pub fn pages(&self) -> Option<StoredPages<'_>> {
        Some(StoredPages { shape: self, outline: self.outline()? })
    }

    pub fn validity(&self) -> io::Result<Vec<bool>> {
        self.reader.read_validity()
    }

    /// Keeps memory for the shape, and for what is usually made of it.
    pub fn whole(&self) -> io::Result<Geometry> {
        let factor = if self.outline().is_some() { ASSEMBLED_FACTOR } else { UNPAGED_FACTOR };
        self.keep(factor * self.reader.stored_bytes())?;
        self.read_whole()
    }

    /// The same, for a caller that is going to work out its body.
    fn whole_for_body(&self) -> io::Result<Geometry> {
        self.keep((UNPAGED_FACTOR + BODY_FACTOR) * self.reader.stored_bytes())?;
        self.read_whole()
    }

    fn keep(&self, bytes: u64) -> io::Result<()> {
        if let Some(reservation) = self.reader.reserve(bytes)? {
            reservation.keep();
        }
        Ok(())
    }

    /// For a caller that has reserved the memory.
    pub fn read_whole(&self) -> io::Result<Geometry> {
        match self.pages() {
            Some(pages) => pages::assemble(&pages),
            None => self.reader.read_unpaged(),
        }
    }

    /// An excerpt of the cells whose boxes the region may touch. None if the shape lists no cells.
    pub fn excerpt_near(&self, region: Region) -> io::Result<Option<Geometry>> {
        let Some(outline) = self.outline() else { return Ok(None) };
        let empty = match &outline.empty {
            Geometry::Mesh(_) if outline.cell_count == 0 => return Ok(None),
            Geometry::CornerPoint(_) => Geometry::Mesh(Box::new(Mesh::new(MeshKind::Cuboid))),
            other => other.clone(),
        };
        let mut excerpts = self.excerpts_near(BlockList::Cells, region)?;
        excerpts.push(empty);
        Ok(Some(Geometry::merge_excerpts(&excerpts)))
    }

    /// Its body, with at least the triangles whose boxes the region may touch.
    pub fn body_near(&self, region: Region, clip: &Bounds) -> io::Result<Body> {
        let Some(directory) = &self.directory.body else {
            return Ok(Body::of(&self.whole_for_body()?, clip));
        };
        let margin = directory.solid.as_ref().map_or(0.0, |solid| solid.max_line_shift());
        let excerpts = self.excerpts_near(directory.list(), &|bounds| region(&bounds.expanded(margin)))?;
        Ok(BodyPart::of_excerpt(Geometry::merge_excerpts(&excerpts)).into_body(directory))
    }

    /// Visits all the triangles of its body, a block at a time.
    pub fn for_each_boundary_part(
        &self,
        clip: &Bounds,
        visit: &mut dyn FnMut(&TriangleMesh),
    ) -> io::Result<()> {
        let Some(directory) = &self.directory.body else {
            Body::of(&self.whole_for_body()?, clip).meshes().for_each(visit);
            return Ok(());
        };
        let _ = self.for_blocks_near(directory.list(), &|_| true, &mut |block| {
            visit(&BodyPart::of_excerpt(block.excerpt.clone()).without_other_faces(directory));
            ControlFlow::Continue(())
        })?;
        Ok(())
    }

    /// Visits the submitted triangles of a TIN, or the outer faces of a volume, a block at a time. False for
    /// any other shape, which must be drawn from the whole.
    pub fn for_each_drawn_block(
        &self,
        visit: &mut dyn FnMut(TriangleMesh) -> io::Result<()>,
    ) -> io::Result<bool> {
        let list = match (self.outline(), &self.directory.body) {
            (Some(Outline { cell_count: 0, .. }) | None, _) => return Ok(false),
            (Some(Outline { empty: Geometry::Mesh(mesh), .. }), _) if mesh.kind == MeshKind::Tin => {
                BlockList::Cells
            }
            (Some(_), Some(body)) if body.list() == BlockList::Body => BlockList::Body,
            _ => return Ok(false),
        };
        let mut outcome = Ok(());
        let _ = self.for_blocks_near(list, &|_| true, &mut |block| {
            outcome = visit(BodyPart::of_excerpt(block.excerpt.clone()).mesh);
            if outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        outcome.map(|()| true)
    }

    /// Whether it has a point in the box. A body counts with its inside.
    pub fn intersects(&self, window: &QueryBox) -> io::Result<bool> {
        let Some(directory) = &self.directory.body else {
            return Ok(window.intersects(&self.whole_for_body()?));
        };
        if self.has_face_in(directory, window)? || self.holds(directory, window)? {
            return Ok(true);
        }
        if directory.has_lines {
            return Ok(window.intersects(&self.whole_for_body()?));
        }
        Ok(false)
    }

    fn has_face_in(&self, directory: &BodyDirectory, window: &QueryBox) -> io::Result<bool> {
        let is_near = |bounds: &Bounds| bounds.intersects(&window.search_bounds);
        if self
            .directory
            .boxes(directory.list())
            .iter()
            .any(|bounds| is_near(bounds) && window.covers(bounds))
        {
            return Ok(true);
        }
        let search = self.for_blocks_near(directory.list(), &is_near, &mut |block| {
            if window.touches(BodyPart::of_excerpt(block.near(&is_near)).mesh) {
                return ControlFlow::Break(());
            }
            ControlFlow::Continue(())
        })?;
        Ok(search.is_break())
    }

    /// For a box that touches no face, and so is wholly inside the rock or wholly outside.
    fn holds(&self, directory: &BodyDirectory, window: &QueryBox) -> io::Result<bool> {
        let Some(outline) = &directory.solid else { return Ok(false) };
        for point in window.points_within(&outline.bounds) {
            let line = Bounds::of_vertical_line([point[0], point[1]]);
            let body = self.body_near(&|bounds| bounds.intersects(&line), &Bounds::EMPTY)?;
            if body.solid.is_some_and(|solid| solid.contains(point)) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// An excerpt from each block that has cells near the region. Keeps memory for what is made of them.
    fn excerpts_near(&self, list: BlockList, region: Region) -> io::Result<Vec<Geometry>> {
        let mut excerpts = Vec::new();
        let mut bytes = 0;
        let mut outcome = Ok(());
        let _ = self.for_blocks_near(list, region, &mut |block| {
            let excerpt = block.near(region);
            if CellSource::of_excerpt(&excerpt).len() > 0 {
                let more = excerpt_bytes(&excerpt) as u64;
                bytes += more;
                outcome = self.keep(more);
                excerpts.push(excerpt);
            }
            if outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        outcome?;
        // The rest comes in one claim, since requests that grow side by side may all end up waiting.
        self.keep((EXCERPT_FACTOR - 1) * bytes)?;
        Ok(excerpts)
    }

    fn for_blocks_near(
        &self,
        list: BlockList,
        region: Region,
        visit: &mut dyn FnMut(&Block) -> ControlFlow<()>,
    ) -> io::Result<ControlFlow<()>> {
        let boxes = self.directory.boxes(list);
        let numbers: Vec<u32> =
            (0..boxes.len() as u32).filter(|&block| region(&boxes[block as usize])).collect();
        let cells_at_once = numbers.len().min(BLOCKS_AT_ONCE) * self.directory.page_size;
        let _memory = self.reader.reserve(MEMORY_PER_BLOCK_CELL * cells_at_once as u64)?;
        for numbers in numbers.chunks(BLOCKS_AT_ONCE) {
            for block in self.reader.read_blocks(list, numbers)? {
                if visit(&block).is_break() {
                    return Ok(ControlFlow::Break(()));
                }
            }
        }
        Ok(ControlFlow::Continue(()))
    }
}
