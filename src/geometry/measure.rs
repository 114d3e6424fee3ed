//! Length, area and volume, in the units of the coordinates.

use serde::Serialize;

use super::cells::Cells;
use super::pieces::Piece;
use super::shell::Shell;
use super::vector::{norm, normal, sub};
use super::{Bounds, Geometry, GroupKind};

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

impl Geometry {
    pub fn measures(&self) -> Measures {
        let mut measures = Measures::default();
        // A sum that leaves out an arc would pass for the whole.
        if !self.any(&|shape| matches!(shape, Self::Unknown)) {
            self.measure_into(&mut measures);
        }
        let Measures { length, area, volume } = measures;
        let [length, area, volume] =
            [length, area, volume].map(|value| value.filter(|value| value.is_finite()));
        Measures { length, area, volume }
    }

    fn measure_into(&self, measures: &mut Measures) {
        let add = |total: &mut Option<f64>, more: f64| *total.get_or_insert(0.0) += more;
        match (self, Cells::of(self)) {
            (Self::Point { .. }, _) => {}
            (_, Some(cells)) => {
                add(&mut measures.volume, (0..cells.len()).map(|cell| cells.signed_volume(cell).abs()).sum());
            }
            (Self::Grid(grid), _) if grid.is_solid() => add(&mut measures.volume, grid.volume()),
            (
                Self::Group(
                    GroupKind::MultiSolid | GroupKind::CompositeSolid | GroupKind::MultiGeometry,
                    all,
                ),
                _,
            ) => {
                all.iter().for_each(|member| member.measure_into(measures));
            }
            _ => {
                for piece in self.bodies(&Bounds::EMPTY) {
                    match piece {
                        Piece::Point(_) => {}
                        Piece::Line(points) => {
                            add(&mut measures.length, points.windows(2).map(|p| norm(sub(p[1], p[0]))).sum());
                        }
                        Piece::Faces(faces) => {
                            let triangles = faces.triangles();
                            let areas =
                                triangles.iter().map(|t| norm(normal(t.map(|v| faces.vertices[v as usize]))));
                            add(&mut measures.area, areas.sum::<f64>() / 2.0);
                            let volume =
                                (faces.len() >= 4).then(|| Shell::new(&faces.vertices, &triangles).volume());
                            volume.flatten().into_iter().for_each(|volume| add(&mut measures.volume, volume));
                        }
                    }
                }
            }
        }
    }
}
