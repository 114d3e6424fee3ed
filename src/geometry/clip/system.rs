//! The way between the stored coordinates and the system that a box is given in.

use std::sync::Arc;

use crate::geometry::crs::QueryBox;
use crate::geometry::vector::{add, normal, sub};
use crate::geometry::{Bounds, Xyz};

/// A side that is curved in the stored coordinates is followed by at least this many chords, unless fewer
/// stay within a millimetre of it.
const CHORDS_PER_SIDE: f64 = 32.0;
/// A vertex this many roundings from a side lies in it.
const SNAP_ROUNDINGS: f64 = 16.0;

pub struct BoxSystem {
    pub query: Arc<QueryBox>,
    /// The box, or its parts on the two sides of the antimeridian.
    pub boxes: Vec<Bounds>,
    /// The project's extent, in this system.
    pub site: Bounds,
    /// For each axis, the distance from a side that is only rounding.
    pub rounding: Xyz,
    /// For each axis, about how many stored units one of the box's is.
    pub scale: Xyz,
    /// The longest edge, in plan and in the box's units, that is taken to be straight in both systems.
    pub max_chord: f64,
    /// Whether it is a mirror image of the stored system, as one with latitude first is.
    pub is_mirrored: bool,
    /// Longitudes are taken within half a turn of this, so that they do not jump inside the site.
    central_longitude: Option<Longitude>,
}

#[derive(Clone, Copy)]
struct Longitude {
    axis: usize,
    degrees: f64,
}

impl BoxSystem {
    pub fn new(query: Arc<QueryBox>, extent: &Bounds) -> Self {
        let mut system = Self {
            boxes: query.parts().to_vec(),
            query,
            site: *extent,
            rounding: [0.0; 3],
            scale: [1.0; 3],
            max_chord: f64::INFINITY,
            is_mirrored: false,
            central_longitude: None,
        };
        system.unwrap_longitudes(extent);
        system.site = system.image(extent);
        system.measure_distortion(extent);
        if system.site.is_finite() {
            let Bounds { min, max } = system.site;
            let largest = [0, 1, 2].map(|axis| min[axis].abs().max(max[axis].abs()));
            system.rounding = largest.map(|value| SNAP_ROUNDINGS * f64::EPSILON * value);
        }
        system
    }

    fn unwrap_longitudes(&mut self, extent: &Bounds) {
        let Some(transform) = self.query.transform() else { return };
        let Some(axis) = transform.wrapping_axis() else { return };
        let Some(center) = transform.forward(extent.center()) else { return };
        self.central_longitude = Some(Longitude { axis, degrees: center[axis] });
        let mut given = self.boxes[0];
        if let Some(eastern) = self.boxes.get(1) {
            given.max[axis] = eastern.max[axis] + 360.0;
        }
        given.max[axis] = given.max[axis].min(given.min[axis] + 360.0);
        self.boxes.clear();
        for turn in [-360.0, 0.0, 360.0] {
            let mut turned = given;
            turned.min[axis] += turn;
            turned.max[axis] += turn;
            if turned.min[axis] <= center[axis] + 180.0 && turned.max[axis] >= center[axis] - 180.0 {
                self.boxes.push(turned);
            }
        }
    }

    fn measure_distortion(&mut self, extent: &Bounds) {
        let Some(transform) = self.query.transform() else { return };
        let factor = transform.target_unit();
        self.scale = [factor, factor, 1.0];

        let over_site = self.boxes.iter().map(|each| each.intersection(&self.site));
        let [width, depth, _] = Bounds::union_of(over_site.filter(|each| !each.is_empty())).size();
        self.max_chord = transform.straight_length().max(width.max(depth) / CHORDS_PER_SIDE);

        let center = extent.center();
        let step = 1e-3 * extent.size()[0].max(extent.size()[1]);
        let corners = [[0.0; 3], [step, 0.0, 0.0], [0.0, step, 0.0]].map(|by| self.key(add(center, by)));
        if let [Some(a), Some(b), Some(c)] = corners {
            self.is_mirrored = normal([a, b, c])[2] < 0.0;
        }
    }

    pub fn is_native(&self) -> bool {
        self.query.transform().is_none()
    }

    /// A stored position in the box's system. None if it has no place there.
    pub fn key(&self, at: Xyz) -> Option<Xyz> {
        let mut key = match self.query.transform() {
            Some(transform) => transform.forward(at)?,
            None => at,
        };
        if let Some(Longitude { axis, degrees }) = self.central_longitude {
            key[axis] -= 360.0 * ((key[axis] - degrees) / 360.0).round();
        }
        if key.iter().all(|value| value.is_finite()) { Some(key) } else { None }
    }

    /// The inverse of [`Self::key`].
    pub fn position(&self, key: Xyz) -> Option<Xyz> {
        let Some(transform) = self.query.transform() else { return Some(key) };
        let inverse = |mut key: Xyz| {
            if let Some(Longitude { axis, .. }) = self.central_longitude {
                key[axis] -= 360.0 * (key[axis] / 360.0).round();
            }
            transform.inverse(key)
        };
        // A round trip through a datum shift misses by millimetres, so the miss is allowed for.
        let miss = sub(self.key(inverse(key)?)?, key);
        inverse(sub(key, miss))
    }

    /// The box around the keys of an envelope's corners.
    pub fn image(&self, envelope: &Bounds) -> Bounds {
        if envelope.is_empty() || self.is_native() {
            return *envelope;
        }
        let mut image = Bounds::EMPTY;
        for key in (0..4).filter_map(|corner| self.key(envelope.corner(corner))) {
            image.include(key);
        }
        image.max[2] = envelope.max[2];
        image
    }
}
