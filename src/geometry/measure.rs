//! Length, area and volume, in the units of the coordinates.

use serde::Serialize;

use super::mesh::MeshKind;
use super::pieces::Piece;
use super::solid::{Body, Gap, Overlaps};
use super::vector::{norm, sub};
use super::{Bounds, Geometry, GroupKind, Xyz, triangles};

/// Each measure is there only if the shape has it: a surface has a volume only if it is closed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, utoipa::ToSchema)]
pub struct Measures {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub length: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub area: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub volume: Option<f64>,
}

/// A shape's measures, and the faults that came to light in taking them.
#[derive(Default)]
pub struct Measurement {
    pub measures: Measures,
    /// The largest gap that was closed to give a volume, if it matters.
    pub gap: Option<Gap>,
    pub overlaps: Overlaps,
    /// A place where a polygon's outline crosses itself.
    pub crossed_outline: Option<Xyz>,
    /// The body, if it had to be worked out.
    pub body: Option<Box<Body>>,
}

impl Geometry {
    pub fn measure(&self) -> Measurement {
        let mut measurement = Measurement::default();
        // A sum that leaves out an arc would pass for the whole.
        if self.any(&|shape| matches!(shape, Self::Unknown)) {
            return measurement;
        }
        self.add_length_and_area(&mut measurement);
        match self {
            Self::Grid(grid) if grid.is_solid() => measurement.measures.volume = Some(grid.volume()),
            Self::Point { .. } | Self::LineString(_) | Self::Polygon(_) => {}
            _ => {
                let body = measurement.body.insert(Box::new(Body::of(self, &Bounds::EMPTY)));
                if let Some(solid) = &body.solid {
                    measurement.overlaps = solid.overlaps();
                    measurement.measures.volume = Some(solid.volume(&measurement.overlaps));
                    measurement.gap = solid.gap.filter(Gap::matters);
                }
            }
        }
        let Measures { length, area, volume } = &mut measurement.measures;
        for measure in [length, area, volume] {
            *measure = measure.filter(|value| value.is_finite());
        }
        measurement
    }

    /// Whether it lists cells that all have the same faces, or is a regular grid of them.
    pub fn is_uniform_volume(&self) -> bool {
        match self {
            Self::Mesh(mesh) => mesh.kind != MeshKind::Tin && !mesh.corners.is_empty(),
            Self::CornerPoint(_) => true,
            Self::Grid(grid) => grid.is_solid(),
            _ => false,
        }
    }

    fn add_length_and_area(&self, measurement: &mut Measurement) {
        if matches!(self, Self::Point { .. }) || self.is_uniform_volume() {
            return;
        }
        if let Self::Group(
            GroupKind::MultiSolid | GroupKind::CompositeSolid | GroupKind::MultiGeometry,
            all,
        ) = self
        {
            for member in all {
                member.add_length_and_area(measurement);
            }
            return;
        }
        for piece in self.pieces(&Bounds::EMPTY) {
            let measures = &mut measurement.measures;
            match piece {
                Piece::Point(_) => {}
                Piece::Line(points) => {
                    let length: f64 = points.windows(2).map(|ends| norm(sub(ends[1], ends[0]))).sum();
                    *measures.length.get_or_insert(0.0) += length;
                }
                Piece::Faces(mut faces) => {
                    if let Some(&crossing) = faces.untangle().first() {
                        measurement.crossed_outline.get_or_insert(crossing);
                    }
                    *measures.area.get_or_insert(0.0) += triangles::area(&faces.vertices, &faces.triangles());
                }
            }
        }
    }
}
