//! One flat part of a section. Positions in it are the distance along the whole line and the height, or x
//! and y if the cut is level.

use super::lines;
use crate::analysis::prepared::PreparedFeature;
use crate::analysis::tie_break::Amount;
use crate::geometry::planar::{self, Polygon, Xy};
use crate::geometry::plane::Plane;
use crate::geometry::solid::Strip;
use crate::geometry::vector::{add, scale};
use crate::geometry::{Bounds, Xyz};

/// As a share of the panel's length.
const STRIP_MARGIN: f64 = 0.01;

#[derive(Clone, Copy)]
pub struct Panel {
    plane: Plane,
    /// How much distance one unit of the coordinates makes along the line.
    distance_per_unit: f64,
    /// The distances along the whole line at which this part starts and ends. None if it is level.
    pub span: Option<[f64; 2]>,
}

/// What one panel cuts from one feature.
#[derive(Default)]
pub struct PanelCut {
    pub polygons: Vec<Polygon>,
    pub lines: Vec<Vec<Xy>>,
}

impl PanelCut {
    /// About how much it takes, with the cut from the other side and what an answer makes of it.
    pub(super) fn memory(&self) -> u64 {
        const PER_PATH: usize = 200;
        const PER_POINT: usize = 120;
        let paths = self.polygons.iter().flatten().chain(&self.lines);
        paths.map(|path| (PER_PATH + PER_POINT * path.len()) as u64).sum()
    }

    pub fn is_empty(&self) -> bool {
        self.polygons.is_empty() && self.lines.is_empty()
    }

    pub(super) fn size(&self) -> Amount {
        let steps = self.lines.iter().flat_map(|line| line.windows(2));
        let length = steps.map(|ends| planar::distance(ends[0], ends[1])).sum();
        Amount { rock: planar::area(&self.polygons), surfaces: length }
    }
}

impl Panel {
    pub fn level(z: f64) -> Self {
        let axes = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];
        let plane = Plane { origin: [0.0, 0.0, z], axes, normal: [0.0, 0.0, 1.0] };
        Self { plane, distance_per_unit: 1.0, span: None }
    }

    /// One for each leg of the line that has a length. `length_of` measures a leg, if its coordinates do not.
    pub fn along(line: &[Xy], length_of: impl Fn(Xy, Xy) -> Option<f64>) -> Vec<Self> {
        let mut panels = Vec::new();
        let mut distance = 0.0;
        for ends in line.windows(2) {
            let [start, end] = [ends[0], ends[1]];
            let east = end[0] - start[0];
            let north = end[1] - start[1];
            let units = (east * east + north * north).sqrt();
            if units == 0.0 {
                continue;
            }
            let length = length_of(start, end).filter(|length| *length > 0.0).unwrap_or(units);
            let plane = Plane {
                origin: [start[0], start[1], 0.0],
                axes: [[east / units, north / units, 0.0], [0.0, 0.0, 1.0]],
                normal: [north, -east, 0.0],
            };
            let span = Some([distance, distance + length]);
            panels.push(Self { plane, distance_per_unit: length / units, span });
            distance += length;
        }
        panels
    }

    /// A place in the panel, in the stored coordinates.
    pub fn position(&self, [u, v]: Xy) -> Xyz {
        let [along, up] = self.plane.axes;
        let units = (u - self.start()) / self.distance_per_unit;
        add(self.plane.origin, add(scale(along, units), scale(up, v)))
    }

    /// The place in the panel's plane that is nearest to a point.
    pub fn spot(&self, point: Xyz) -> Xy {
        let mut spot = [self.plane.project(point)];
        self.to_distances(&mut spot);
        spot[0]
    }

    /// Zero in the panel's plane, and of another sign on each side.
    pub fn height(&self, point: Xyz) -> f64 {
        self.plane.height(point)
    }

    /// A cut along a wall is taken to lie just beside it, in this direction.
    pub fn side(&self) -> Xyz {
        scale(self.plane.normal, -1.0)
    }

    /// A box that holds the panel.
    pub fn bounds(&self) -> Bounds {
        let mut bounds = Bounds::EVERYTHING;
        let Some(span) = self.span else {
            bounds.min[2] = self.plane.origin[2];
            bounds.max[2] = self.plane.origin[2];
            return bounds;
        };
        let ends = Bounds::around(&span.map(|distance| self.position([distance, 0.0])));
        bounds.min[..2].copy_from_slice(&ends.min[..2]);
        bounds.max[..2].copy_from_slice(&ends.max[..2]);
        bounds
    }

    pub fn intersects(&self, bounds: &Bounds) -> bool {
        self.bounds().intersects(bounds) && self.plane.intersects(bounds)
    }

    /// Tells the boxes whose triangles its cut may need.
    pub fn needs(&self) -> impl Fn(&Bounds) -> bool {
        let reach = self.strip().reach;
        move |bounds| reach.intersects(bounds) && self.plane.intersects(bounds)
    }

    /// The part of its plane in which solids are cut. It is a little wider than the panel, which then has the
    /// last word on where the cut ends.
    fn strip(&self) -> Strip {
        let Some([from, to]) = self.span else { return Strip::WHOLE_PLANE };
        let length = (to - from) / self.distance_per_unit;
        let margin = STRIP_MARGIN * length;
        Strip { sides: [-margin, length + margin], reach: self.bounds().expanded(2.0 * margin) }
    }

    /// The same panel, with the vertices in its plane counted to the other side.
    pub fn flipped(&self) -> Self {
        Self { plane: self.plane.flipped(), ..*self }
    }

    pub(super) fn touches_vertex(&self, feature: &PreparedFeature) -> bool {
        let mut surfaces = feature.surfaces.iter().filter(|surface| self.intersects(&surface.bounds()));
        let mut solid = feature.solid.iter().filter(|solid| self.intersects(&solid.bounds()));
        surfaces.any(|surface| self.plane.touches_vertex(surface))
            || solid.any(|solid| solid.has_vertex_in(&self.plane))
    }

    pub(super) fn cut(&self, feature: &PreparedFeature) -> PanelCut {
        let mut cut = PanelCut::default();
        if let Some(solid) = &feature.solid
            && self.intersects(&solid.bounds())
        {
            cut.polygons = solid.cut(&self.plane, &self.strip());
            if let Some([from, to]) = self.span {
                for ring in cut.polygons.iter_mut().flatten() {
                    self.to_distances(ring);
                }
                cut.polygons = planar::clip_to_strip(cut.polygons, from, to);
            }
        }
        let [from, to] = self.span.unwrap_or([f64::NEG_INFINITY, f64::INFINITY]);
        for surface in &feature.surfaces {
            for mut line in lines::cut(surface, &self.plane, &self.bounds()) {
                self.to_distances(&mut line);
                cut.lines.extend(lines::clip_to_strip(&line, from, to));
            }
        }
        cut
    }

    fn start(&self) -> f64 {
        self.span.map_or(0.0, |[start, _]| start)
    }

    /// From the plane's own coordinates.
    fn to_distances(self, path: &mut [Xy]) {
        for [u, _] in path {
            *u = *u * self.distance_per_unit + self.start();
        }
    }
}
