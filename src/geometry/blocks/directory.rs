//! What is known of a large shape without reading any of its parts.

use super::pages::Outline;
use crate::geometry::Bounds;
use crate::geometry::solid::SolidOutline;

#[derive(Clone, Debug, PartialEq)]
pub struct Directory {
    /// None if the shape lists no vertices or pillars. It then has no pages, and can only be read whole.
    pub outline: Option<Outline>,
    /// How many items a page has, but for the last of its list.
    pub page_size: usize,
    /// The box around each block of its cells.
    pub cell_blocks: Vec<Bounds>,
    /// None if its body can only be worked out from the whole shape.
    pub body: Option<BodyDirectory>,
}

/// The blocks of a body hold one list of triangles: those of its solid, those of each surface, and then the
/// faces of the shape that are in neither, such as a fin on a shell.
#[derive(Clone, Debug, PartialEq)]
pub struct BodyDirectory {
    pub solid: Option<SolidOutline>,
    /// Where each surface's triangles end in the list.
    pub surface_ends: Vec<u32>,
    /// The box around each block. None for an open TIN, whose blocks of cells serve.
    pub blocks: Option<Vec<Bounds>>,
    /// Whether the shape also has points or lines, which are in no block.
    pub has_lines: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BlockList {
    Cells,
    Body,
}

impl Directory {
    pub(super) fn boxes(&self, list: BlockList) -> &[Bounds] {
        match (list, &self.body) {
            (BlockList::Body, Some(BodyDirectory { blocks: Some(boxes), .. })) => boxes,
            _ => &self.cell_blocks,
        }
    }
}

impl BodyDirectory {
    /// The blocks that have its triangles.
    pub(super) fn list(&self) -> BlockList {
        if self.blocks.is_some() { BlockList::Body } else { BlockList::Cells }
    }

    pub(super) fn solid_end(&self) -> u32 {
        self.solid.as_ref().and_then(|solid| solid.shells.last()).map_or(0, |shell| shell.end)
    }

    /// Where the triangles of the solid and the surfaces end.
    pub(super) fn end(&self) -> u32 {
        self.surface_ends.last().copied().unwrap_or(self.solid_end())
    }
}
