//! How much memory it takes to build something from a shape that is loaded whole.
//!
//! The factors are peaks of resident memory over stored bytes, rounded up. They were measured on TINs,
//! tetrahedra, cuboids in a block and in one layer, corner-point and regular grids, and large aggregates.

use crate::format::vtu;
use crate::geometry::clip::GridWindow;
use crate::geometry::grid::Grid;
use crate::geometry::pieces::{cell_face_count, outline_face_count};
use crate::geometry::{Bounds, Geometry};
use crate::model::feature::Feature;

const PER_GRID_FACE: u64 = 300;
const PER_COLORED_GRID_FACE: u64 = 450;
const PER_GRID_BODY_FACE: u64 = 600;
const PER_CLIPPED_GRID_FACE: u64 = 1200;
const PER_VTU_NODE: u64 = 100;

/// What is built from a shape.
#[derive(Clone, Copy)]
pub enum ShapeWork {
    /// GeoJSON or WKT.
    Text,
    Scene,
    /// A scene that is coloured by a coverage, in which faces share no vertices.
    ColoredScene,
    Wkb,
    /// A document for the reference SDK, which has triangles for some shapes and new numbers for others.
    StandIn,
    Vtu,
    /// Its rock and search trees, as a borehole, a section, a footprint or a test against a box needs.
    Body,
    /// Its part in a box.
    Clip,
    /// Its part in this box, with its values on its faces.
    ColoredClip(Bounds),
    /// The same for a document, with the values of all the cells in the box.
    Extract(Bounds),
}

impl ShapeWork {
    /// The peak beyond what is loaded. `whole_bytes` is the stored size of the shapes that are loaded whole.
    pub(super) fn memory(self, feature: &Feature, whole_bytes: u64) -> u64 {
        let of_grids = feature.shapes().map(|shape| self.memory_for_grids(shape, feature)).max();
        (self.per_stored_byte() * whole_bytes).saturating_add(of_grids.unwrap_or(0))
    }

    fn per_stored_byte(self) -> u64 {
        match self {
            Self::Text => 2,
            Self::Scene | Self::Vtu | Self::StandIn => 3,
            Self::Wkb => 7,
            Self::Body => 10,
            Self::ColoredScene => 11,
            Self::Clip | Self::ColoredClip(_) | Self::Extract(_) => 20,
        }
    }

    fn memory_for_grids(self, shape: &Geometry, feature: &Feature) -> u64 {
        if let Geometry::Grid(grid) = shape {
            return self.memory_for_grid(grid, feature);
        }
        let of_members = shape.members().iter().map(|member| self.memory_for_grids(member, feature));
        of_members.fold(0, u64::saturating_add)
    }

    /// A regular grid is stored in a few bytes, however many faces it is drawn with.
    fn memory_for_grid(self, grid: &Grid, feature: &Feature) -> u64 {
        let outline_faces = outline_face_count(grid);
        let part = |bounds| GridWindow::new(grid, &bounds).map_or_else(Grid::default, |window| window.grid);
        match self {
            Self::StandIn => 0,
            Self::Text | Self::Scene | Self::Wkb => PER_GRID_FACE * outline_faces,
            Self::ColoredScene => PER_COLORED_GRID_FACE * cell_face_count(grid).unwrap_or(outline_faces),
            Self::Body | Self::Clip => PER_GRID_BODY_FACE * outline_faces,
            Self::ColoredClip(bounds) => {
                let cut_faces = cell_face_count(&part(bounds)).unwrap_or(0);
                PER_GRID_BODY_FACE * outline_faces + PER_CLIPPED_GRID_FACE * cut_faces
            }
            Self::Extract(bounds) => {
                let words: usize = feature.columns().map(|column| column.width()).sum();
                part(bounds).node_count().saturating_mul((words * size_of::<u64>()) as u64)
            }
            // It is refused before anything is built.
            Self::Vtu if grid.node_count() > vtu::MAX_GRID_NODES => 0,
            Self::Vtu => PER_VTU_NODE * grid.node_count(),
        }
    }
}
