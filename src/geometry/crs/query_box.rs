//! The box of a spatial query, in any system, prepared for testing stored shapes.

use super::transform::{FULL_TURN, HALF_TURN, Transform};
use crate::geometry::triangles::TriangleMesh;
use crate::geometry::{Bounds, Geometry, Xyz};

/// The image of a box is only sampled, so it is padded by this share of its longer side, and a little more.
const RELATIVE_PADDING: f64 = 0.01;
const MIN_PADDING: f64 = 1e-6;
/// A round trip through a datum shift misses by millimetres. These cover that.
const ROUND_TRIP_ERROR_METRES: f64 = 0.1;
const ROUND_TRIP_ERROR_DEGREES: f64 = 1e-6;

pub struct QueryBox {
    /// What to search the index for: a box in stored coordinates around all of the query that can match.
    pub search_bounds: Bounds,
    /// A box in stored coordinates that lies within the query, so that what is in it need not be transformed.
    inner_bounds: Bounds,
    /// The box as the client gave it, in two parts if it crosses the antimeridian.
    parts: Vec<Bounds>,
    /// For a site across the antimeridian, the parts with longitudes from 0 to 360. Shapes are then tested in
    /// those, where they do not jump.
    parts_past_180: Option<Vec<Bounds>>,
    /// From stored coordinates to those of `parts`.
    transform: Option<Transform>,
    /// What unbounded shapes are cut to before they are transformed.
    clip: Bounds,
    /// Whether it is enough that a shape's envelope intersects the box.
    envelopes_only: bool,
}

impl QueryBox {
    /// A box in stored coordinates.
    pub fn native(bounds: Bounds) -> Self {
        Self {
            search_bounds: bounds,
            inner_bounds: bounds,
            parts: vec![bounds],
            parts_past_180: None,
            transform: None,
            clip: Bounds::EMPTY,
            envelopes_only: false,
        }
    }

    /// Takes every shape whose envelope intersects the box, for a caller that tests them itself.
    pub fn envelopes(bounds: Bounds) -> Self {
        Self { envelopes_only: true, ..Self::native(bounds) }
    }

    /// A box in the target system of `transform`.
    ///
    /// It is first cut to the project's `extent`: a box around the world has no image in a map zone, but its
    /// part over the site has.
    pub fn transformed(bounds: Bounds, transform: Transform, extent: &Bounds) -> Self {
        let parts = split_at_antimeridian(bounds, &transform);
        let site = transform.forward_bounds(extent);
        let parts_past_180 = match transform.wrapping_axis() {
            Some(axis) if site.max[axis] > HALF_TURN => Some(turned_past_180(&parts, axis)),
            _ => None,
        };
        let site = padded(&site);
        let mut search_bounds = Bounds::EMPTY;
        let mut inner_bounds = Bounds::EMPTY;
        for part in parts_past_180.as_ref().unwrap_or(&parts) {
            let part = part.intersection(&site);
            if part.is_empty() {
                continue;
            }
            let side_images = sides(&part).map(|side| transform.inverse_bounds(&side));
            let image = side_images.iter().fold(Bounds::EMPTY, |all, side| all.union(side));
            if !image.is_empty() {
                search_bounds = search_bounds.union(&with_margin(&image, &transform));
                inner_bounds = bounds_within(&part, &side_images, &transform).unwrap_or(inner_bounds);
            }
        }
        for native in [&mut search_bounds, &mut inner_bounds] {
            native.min[2] = bounds.min[2];
            native.max[2] = bounds.max[2];
        }
        let transform = Some(transform);
        Self {
            search_bounds,
            inner_bounds,
            parts,
            parts_past_180,
            transform,
            clip: *extent,
            envelopes_only: false,
        }
    }

    fn tested_parts(&self) -> &[Bounds] {
        self.parts_past_180.as_ref().unwrap_or(&self.parts)
    }

    /// From stored coordinates to those of [`Self::tested_parts`].
    fn image_of(&self, transform: &Transform, point: Xyz) -> Option<Xyz> {
        if self.parts_past_180.is_some() {
            transform.forward_past_180(point)
        } else {
            transform.forward(point)
        }
    }

    fn image_of_envelope(&self, transform: &Transform, envelope: &Bounds) -> Bounds {
        let image = transform.forward_bounds(envelope);
        match transform.wrapping_axis() {
            Some(axis) if self.parts_past_180.is_some() && image.max[axis] < 0.0 => turned(image, axis),
            _ => image,
        }
    }

    /// The box as the client gave it, or its western and eastern parts if it crosses the antimeridian.
    pub fn parts(&self) -> &[Bounds] {
        &self.parts
    }

    /// From stored coordinates to those of the parts. None if they are the same.
    pub fn transform(&self) -> Option<&Transform> {
        self.transform.as_ref()
    }

    pub fn is_empty(&self) -> bool {
        self.parts.iter().all(Bounds::is_empty)
    }

    /// Whether any shape with this envelope matches, so that it need not be loaded.
    pub fn covers(&self, envelope: &Bounds) -> bool {
        if self.envelopes_only || (!envelope.is_empty() && self.inner_bounds.contains(envelope)) {
            return true;
        }
        let Some(transform) = &self.transform else {
            return false;
        };
        let image = self.image_of_envelope(transform, envelope);
        !image.is_empty() && self.tested_parts().iter().any(|part| part.contains(&image))
    }

    /// Whether one of the triangles has a point in the box. They have no inside.
    pub fn touches(&self, mut mesh: TriangleMesh) -> bool {
        if let Some(transform) = &self.transform {
            let Some(moved) = mesh.vertices.iter().map(|&at| self.image_of(transform, at)).collect() else {
                return false;
            };
            mesh.vertices = moved;
        }
        self.tested_parts().iter().any(|part| mesh.intersects(part))
    }

    /// A point of each part of the box that meets this envelope, in stored coordinates.
    pub fn points_within(&self, envelope: &Bounds) -> Vec<Xyz> {
        let image = match &self.transform {
            Some(transform) => self.image_of_envelope(transform, envelope),
            None => *envelope,
        };
        let shared =
            self.tested_parts().iter().map(|part| part.intersection(&image)).filter(|part| !part.is_empty());
        match &self.transform {
            Some(transform) => shared.filter_map(|part| transform.inverse(part.center())).collect(),
            None => shared.map(|part| part.center()).collect(),
        }
    }

    pub fn intersects(&self, geometry: &Geometry) -> bool {
        match &self.transform {
            Some(transform) => geometry
                .intersects_mapped(self.tested_parts(), &self.clip, &|at| self.image_of(transform, at)),
            None => geometry.intersects(&self.search_bounds),
        }
    }
}

/// A box in degrees whose west is greater than its east crosses the antimeridian.
fn split_at_antimeridian(bounds: Bounds, transform: &Transform) -> Vec<Bounds> {
    let longitude = if transform.target.north_first { 1 } else { 0 };
    let crosses = transform.target.is_geographic() && bounds.min[longitude] > bounds.max[longitude];
    if !crosses {
        return vec![bounds];
    }
    let mut western = bounds;
    western.max[longitude] = 180.0;
    let mut eastern = bounds;
    eastern.min[longitude] = -180.0;
    vec![western, eastern]
}

/// Each part, and the same a turn further east.
fn turned_past_180(parts: &[Bounds], axis: usize) -> Vec<Bounds> {
    parts.iter().flat_map(|&part| [part, turned(part, axis)]).collect()
}

fn turned(mut bounds: Bounds, axis: usize) -> Bounds {
    bounds.min[axis] += FULL_TURN;
    bounds.max[axis] += FULL_TURN;
    bounds
}

/// The four sides of a box in plan, each as a box with no thickness.
fn sides(bounds: &Bounds) -> [Bounds; 4] {
    let mut sides = [*bounds; 4];
    for axis in 0..2 {
        sides[2 * axis].max[axis] = bounds.min[axis];
        sides[2 * axis + 1].min[axis] = bounds.max[axis];
    }
    sides
}

/// A box in stored coordinates that holds the centre of `part` and touches none of its sides, and so lies
/// within it. None if the two systems are turned too far against each other.
fn bounds_within(part: &Bounds, side_images: &[Bounds; 4], transform: &Transform) -> Option<Bounds> {
    let center = transform.inverse(part.center())?;
    let mut inner = Bounds::EVERYTHING;
    for side in side_images {
        if side.is_empty() {
            return None;
        }
        let side = with_margin(side, transform);
        let [width, depth, _] = side.size();
        let across = if width < depth { 0 } else { 1 };
        if side.max[across] < center[across] {
            inner.min[across] = inner.min[across].max(side.max[across]);
        } else if side.min[across] > center[across] {
            inner.max[across] = inner.max[across].min(side.min[across]);
        } else {
            return None;
        }
    }
    // A side may have an image only in part, or two sides may both have cut the box from one direction.
    for corner in 0..4 {
        let [x, y, _] = inner.corner(corner);
        if !x.is_finite() || !y.is_finite() {
            return None;
        }
        if !part.contains_point(transform.forward([x, y, part.min[2]])?) {
            return None;
        }
    }
    Some(inner)
}

/// Widens an image in stored coordinates by all that it may be wrong by.
fn with_margin(image: &Bounds, transform: &Transform) -> Bounds {
    let round_trip_error =
        if transform.native.is_geographic() { ROUND_TRIP_ERROR_DEGREES } else { ROUND_TRIP_ERROR_METRES };
    padded(image).expanded(round_trip_error)
}

fn padded(bounds: &Bounds) -> Bounds {
    let [width, depth, _] = bounds.size();
    bounds.expanded(RELATIVE_PADDING * width.max(depth) + MIN_PADDING)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Xyz;
    use crate::geometry::crs::{Crs, Placement};

    fn in_degrees(numbers: [f64; 4], stored_in: &str, extent: &Bounds) -> QueryBox {
        let placement = Placement { definition: stored_in.into(), ..Placement::default() };
        let bounds = Bounds::from_numbers(&numbers).unwrap();
        QueryBox::transformed(bounds, placement.transform(Crs::Crs84).unwrap(), extent)
    }

    fn finds(query: &QueryBox, at: Xyz) -> bool {
        query.search_bounds.intersects(&Bounds::around(&[at]))
            && query.intersects(&Geometry::Point { at, flat: false })
    }

    #[test]
    fn a_box_in_degrees_finds_projected_points() {
        // By pyproj, this is at 116.416748 E, 39.732584 N.
        let point = [39_450_000.0, 4_400_000.0, 0.0];
        let extent = Bounds::around(&[point]).expanded(5000.0);
        let query = |numbers| in_degrees(numbers, "EPSG:4527", &extent);
        assert!(finds(&query([116.41674, 39.73258, 116.41675, 39.73259]), point));
        assert!(!finds(&query([116.41675, 39.73258, 116.41676, 39.73259]), point));

        let world = query([-180.0, -90.0, 180.0, 90.0]);
        assert!(world.search_bounds.contains(&extent));
        assert!(world.covers(&extent));
    }

    /// Whatever is taken without being transformed must be in the box when it is.
    #[test]
    fn the_inner_box_lies_within_the_query() {
        let cases = [
            ("EPSG:4527", [39_450_000.0, 4_400_000.0], [116.4, 39.72, 116.435, 39.747]),
            ("EPSG:32650", [250_000.0, 7_000_000.0], [111.0, 62.5, 113.0, 63.5]),
            ("EPSG:27700", [530_000.0, 180_000.0], [-0.2, 51.45, -0.05, 51.55]),
            // A ring around the South Pole, and sectors of it that are turned against the stored axes.
            ("EPSG:3031", [0.0, 0.0], [-180.0, -89.5, 180.0, -88.0]),
            ("EPSG:3031", [0.0, 0.0], [30.0, -89.0, 60.0, -88.5]),
            ("EPSG:3031", [0.0, 0.0], [85.0, -89.0, 95.0, -88.8]),
        ];
        let mut with_inner_box = 0;
        for (stored_in, [x, y], numbers) in cases {
            let query = in_degrees(numbers, stored_in, &Bounds::around(&[[x, y, 0.0]]).expanded(200e3));
            let inner = query.inner_bounds;
            if inner.is_empty() {
                continue;
            }
            with_inner_box += 1;
            let [width, depth, _] = inner.size();
            for column in 0..=50 {
                for row in 0..=50 {
                    let x = inner.min[0] + width * f64::from(column) / 50.0;
                    let y = inner.min[1] + depth * f64::from(row) / 50.0;
                    assert!(finds(&query, [x, y, 0.0]), "{stored_in} {numbers:?}: {x} {y}");
                }
            }
        }
        assert!(with_inner_box >= 3);
    }

    #[test]
    fn a_box_across_the_antimeridian_finds_points_on_both_sides() {
        let extent = Bounds { min: [-180.0, -20.0, 0.0], max: [180.0, -10.0, 0.0] };
        let query = in_degrees([179.0, -20.0, -179.0, -10.0], "EPSG:4326", &extent);
        assert!(finds(&query, [179.5, -15.0, 0.0]));
        assert!(finds(&query, [-179.5, -15.0, 0.0]));
        assert!(!finds(&query, [0.0, -15.0, 0.0]));
    }
}
