//! Which items of a shape a coverage gives values to.

use serde::Serialize;

use crate::geometry::mesh::MeshKind;
use crate::geometry::pieces::Piece;
use crate::geometry::{Bounds, Geometry};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, utoipa::ToSchema)]
#[serde(rename_all = "UPPERCASE")]
#[schema(as = Target)]
pub enum SamplingTarget {
    Vertex,
    Edge,
    Face,
    Voxel,
}

impl SamplingTarget {
    pub const ALL: [Self; 4] = [Self::Vertex, Self::Edge, Self::Face, Self::Voxel];

    pub fn name(self) -> &'static str {
        match self {
            Self::Vertex => "VERTEX",
            Self::Edge => "EDGE",
            Self::Face => "FACE",
            Self::Voxel => "VOXEL",
        }
    }

    /// How many of these a shape has. None where the standard gives them no order, as for a mesh's edges.
    pub fn count_in(self, geometry: &Geometry) -> Option<u64> {
        let count = match (self, geometry) {
            (Self::Vertex, Geometry::Grid(grid)) => grid.node_count(),
            (Self::Voxel, Geometry::Grid(grid)) => grid.cell_count(),
            (Self::Vertex, Geometry::Mesh(mesh)) => mesh.vertices.points.len() as u64,
            (Self::Face, Geometry::Mesh(mesh)) if mesh.kind == MeshKind::Tin => mesh.len() as u64,
            (Self::Voxel, Geometry::Mesh(mesh)) => mesh.len() as u64,
            (Self::Vertex, Geometry::Polyhedra(volume)) => volume.vertices.points.len() as u64,
            (Self::Face, Geometry::Polyhedra(volume)) => volume.faces.len() as u64,
            (Self::Voxel, Geometry::Polyhedra(volume)) => volume.cells.len() as u64,
            (Self::Voxel, Geometry::CornerPoint(grid)) => grid.depths.len() as u64,
            (Self::Voxel, Geometry::Group(kind, _)) if kind.is_simple_solid() => 1,
            (_, Geometry::Group(_, members)) => {
                members.iter().map(|member| self.count_in(member)).sum::<Option<u64>>()?
            }
            (Self::Vertex, Geometry::Point { .. }) => 1,
            (Self::Face, Geometry::Polygon(_)) => 1,
            (Self::Face, Geometry::Surface(_, patches)) => patches.len() as u64,
            (Self::Vertex, Geometry::LineString(_) | Geometry::Curve(_)) => line_vertex_count(geometry)?,
            (Self::Edge, Geometry::LineString(_) | Geometry::Curve(_)) => {
                line_vertex_count(geometry)?.saturating_sub(1)
            }
            _ => return None,
        };
        Some(count)
    }
}

/// None unless the curve is one connected line.
fn line_vertex_count(curve: &Geometry) -> Option<u64> {
    match &curve.pieces(&Bounds::EMPTY)[..] {
        [Piece::Line(points)] => Some(points.len() as u64),
        _ => None,
    }
}
