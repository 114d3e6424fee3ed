//! Moves positions and boxes between a project's stored coordinates and another system.

use super::projection::Projection;
use crate::geometry::{Bounds, Xyz};

/// The image of a side this long bends by less than a millimetre.
const STRAIGHT_METRES: f64 = 200.0;
/// About the same length.
const STRAIGHT_DEGREES: f64 = 0.002;
const MAX_STEPS_PER_SIDE: f64 = 8.0;
const METRES_PER_DEGREE: f64 = 111_000.0;
pub const HALF_TURN: f64 = 180.0;
pub const FULL_TURN: f64 = 360.0;

/// Forward is from the stored coordinates to the target system. Heights pass unchanged.
pub struct Transform {
    pub(super) native: Projection,
    pub(super) target: Projection,
    /// Whether the two differ only in how their numbers are written, so that no digit need be lost.
    pub(super) same_projection: bool,
}

impl Transform {
    pub fn forward(&self, point: Xyz) -> Option<Xyz> {
        self.map_point(&self.native, &self.target, point)
    }

    pub fn inverse(&self, point: Xyz) -> Option<Xyz> {
        self.map_point(&self.target, &self.native, point)
    }

    /// The longitudes of an image that lies across the antimeridian run on past 180.
    pub fn forward_bounds(&self, bounds: &Bounds) -> Bounds {
        let image = self.map_bounds(&self.native, bounds, |point| self.forward(point));
        let Some(axis) = self.wrapping_axis() else { return image };
        if image.size()[axis] <= HALF_TURN {
            return image;
        }
        let unwrapped = self.map_bounds(&self.native, bounds, |point| self.forward_past_180(point));
        if unwrapped.size()[axis] <= HALF_TURN { unwrapped } else { image }
    }

    /// The image as a `bbox` of RFC 7946, whose west is greater than its east across the antimeridian.
    pub fn forward_bbox(&self, bounds: &Bounds) -> Option<[f64; 6]> {
        let mut numbers = self.forward_bounds(bounds).numbers()?;
        if let Some(axis) = self.wrapping_axis()
            && numbers[3 + axis] > HALF_TURN
        {
            numbers[3 + axis] -= FULL_TURN;
        }
        Some(numbers)
    }

    /// As [`Self::forward`], with longitudes from 0 to 360.
    pub(super) fn forward_past_180(&self, point: Xyz) -> Option<Xyz> {
        let mut image = self.forward(point)?;
        if let Some(axis) = self.wrapping_axis()
            && image[axis] < 0.0
        {
            image[axis] += FULL_TURN;
        }
        Some(image)
    }

    /// Which target coordinate is a longitude that jumps at the antimeridian, where the stored ones run on.
    pub fn wrapping_axis(&self) -> Option<usize> {
        if !self.target.is_geographic() || self.native.is_geographic() {
            return None;
        }
        Some(usize::from(self.target.north_first))
    }

    pub(super) fn inverse_bounds(&self, bounds: &Bounds) -> Bounds {
        self.map_bounds(&self.target, bounds, |point| self.inverse(point))
    }

    /// Roughly how many stored units one of the target's is.
    pub fn target_unit(&self) -> f64 {
        let metres = |system: &Projection| if system.is_geographic() { METRES_PER_DEGREE } else { 1.0 };
        metres(&self.target) / metres(&self.native)
    }

    /// The length, in the target's units, of a line that is straight in both systems to within a millimetre.
    pub fn straight_length(&self) -> f64 {
        if self.same_projection {
            f64::INFINITY
        } else if self.target.is_geographic() {
            STRAIGHT_DEGREES
        } else {
            STRAIGHT_METRES
        }
    }

    fn map_point(&self, from: &Projection, to: &Projection, point: Xyz) -> Option<Xyz> {
        if self.same_projection { Some(from.rewrite(to, point)) } else { from.reproject(to, point) }
    }

    /// The box around the image of a box. Its sides may bend, so points along them are mapped too.
    fn map_bounds(&self, from: &Projection, bounds: &Bounds, map: impl Fn(Xyz) -> Option<Xyz>) -> Bounds {
        if bounds.is_empty() {
            return Bounds::EMPTY;
        }
        let straight = if from.is_geographic() { STRAIGHT_DEGREES } else { STRAIGHT_METRES };
        let steps_along = |length: f64| (length / straight).ceil().min(MAX_STEPS_PER_SIDE) as u8;
        let [width, depth, _] = bounds.size();
        let columns = steps_along(width);
        let rows = steps_along(depth);

        let mut image = Bounds::EMPTY;
        for column in 0..=columns {
            for row in 0..=rows {
                let is_on_side = column == 0 || row == 0 || column == columns || row == rows;
                if !is_on_side {
                    continue;
                }
                let x = bounds.min[0] + width * f64::from(column) / f64::from(columns.max(1));
                let y = bounds.min[1] + depth * f64::from(row) / f64::from(rows.max(1));
                if let Some(point) = map([x, y, 0.0]) {
                    image.include(point);
                }
            }
        }
        image.min[2] = bounds.min[2];
        image.max[2] = bounds.max[2];
        image
    }
}

/// The expected coordinates are from pyproj 3.7.2.
#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::crs::Crs;

    const BEIJING: Xyz = [39_450_000.0, 4_400_000.0, -12.5];
    /// About a millimetre.
    const DEGREE_TOLERANCE: f64 = 1e-8;

    /// From coordinates that are stored with the easting first.
    fn transform(code: u16, target: Crs) -> Transform {
        let native = Projection { north_first: false, ..Projection::of(Crs::Epsg(code), None).unwrap() };
        Transform { native, target: Projection::of(target, None).unwrap(), same_projection: false }
    }

    #[track_caller]
    fn assert_near(actual: Xyz, expected: Xyz, tolerance: f64) {
        let is_near = (0..3).all(|axis| (actual[axis] - expected[axis]).abs() <= tolerance);
        assert!(is_near, "{actual:?} is not {expected:?}");
    }

    #[test]
    fn gauss_kruger_utm_and_lambert_coordinates_go_to_degrees_and_back() {
        let cases = [
            (4527, BEIJING, [116.416_748_471, 39.732_584_405, -12.5]),
            (32650, [450_000.0, 4_400_000.0, 7.0], [116.416_381_341, 39.748_440_371, 7.0]),
            (2154, [652_000.0, 6_862_000.0, 35.0], [2.345_811_959, 48.856_248_141, 35.0]),
        ];
        for (code, stored, degrees) in cases {
            let transform = transform(code, Crs::Crs84);
            assert_near(transform.forward(stored).unwrap(), degrees, DEGREE_TOLERANCE);
            assert_near(transform.inverse(degrees).unwrap(), stored, 0.001);
        }
    }

    #[test]
    fn an_epsg_target_has_the_axis_order_of_epsg() {
        let beijing_in = |code| transform(4527, Crs::Epsg(code)).forward(BEIJING).unwrap();
        assert_near(beijing_in(4326), [39.732_584_405, 116.416_748_471, -12.5], DEGREE_TOLERANCE);
        assert_near(beijing_in(3857), [12_959_453.159_6, 4_827_157.929_7, -12.5], 0.001);
        assert_near(beijing_in(4548), [4_400_000.0, 450_000.0, -12.5], 0.001);
    }

    #[test]
    fn the_image_of_a_box_includes_the_bulge_of_its_sides() {
        let bounds = Bounds { min: BEIJING, max: [39_550_000.0, 4_500_000.0, 3.0] };
        let image = transform(4527, Crs::Crs84).forward_bounds(&bounds);
        assert_near(image.min, [116.408_984_834, 39.732_584_405, -12.5], DEGREE_TOLERANCE);
        // The northern corners reach only 40.633128.
        assert_near(image.max, [117.591_015_166, 40.634_640_679, 3.0], DEGREE_TOLERANCE);
    }
}
