//! The coordinates of a glTF scene: east, up and south, in metres from the middle of the project.

use serde_json::{Value, json};

use crate::geometry::crs::{Crs, Placement, metres_per_radian};
use crate::geometry::vector::sub;
use crate::geometry::{Bounds, Xyz};

/// Converts stored coordinates to those of the scene.
pub struct LocalAxes {
    /// In stored coordinates.
    pub origin: Xyz,
    /// Whether the first stored number is the northing.
    pub(super) north_first: bool,
    metres_per_unit_east: f64,
    metres_per_unit_north: f64,
    metres_per_unit_up: f64,
    /// The longitude, latitude and height of the origin, if the project is placed on the Earth.
    location: Option<Xyz>,
}

impl LocalAxes {
    pub fn new(extent: &Bounds, placement: Option<&Placement>) -> Self {
        let origin = if extent.is_finite() { extent.center() } else { [0.0; 3] };
        let mut axes = Self {
            origin,
            north_first: false,
            metres_per_unit_east: 1.0,
            metres_per_unit_north: 1.0,
            metres_per_unit_up: 1.0,
            location: None,
        };
        let Some(placement) = placement else { return axes };
        axes.north_first = placement.north_first;
        axes.location = placement.transform(Crs::Crs84).and_then(|transform| transform.forward(origin));
        axes.metres_per_unit_east = placement.horizontal_unit();
        axes.metres_per_unit_north = placement.horizontal_unit();
        axes.metres_per_unit_up = placement.vertical_unit();
        if let Some([_, latitude, _]) = axes.location
            && placement.is_geographic()
        {
            let [east, north] = metres_per_radian(latitude).map(f64::to_radians);
            axes.metres_per_unit_east *= east;
            axes.metres_per_unit_north *= north;
        }
        axes
    }

    /// The vector between two stored positions, along the scene's axes.
    pub fn offset(&self, from: Xyz, to: Xyz) -> Xyz {
        let [first, second, up] = sub(to, from);
        let east = if self.north_first { second } else { first };
        let north = if self.north_first { first } else { second };
        [east * self.metres_per_unit_east, up * self.metres_per_unit_up, -north * self.metres_per_unit_north]
    }

    /// For each of the stored axes.
    pub fn metres_per_unit(&self) -> Xyz {
        let Self { metres_per_unit_east: east, metres_per_unit_north: north, metres_per_unit_up: up, .. } =
            *self;
        if self.north_first { [north, east, up] } else { [east, north, up] }
    }

    /// How many metres a stored position lies east and north of the origin.
    pub fn in_plan(&self, position: Xyz) -> [f64; 2] {
        let [east, _, south] = self.offset(self.origin, position);
        [east, -south]
    }

    /// What a client needs to get back to stored coordinates.
    pub(super) fn extras(&self) -> Value {
        json!({
            "origin": self.origin,
            "northFirst": self.north_first,
            "metresPerUnit": [self.metres_per_unit_east, self.metres_per_unit_north],
            "metresPerHeightUnit": self.metres_per_unit_up,
            "location": self.location,
        })
    }
}
