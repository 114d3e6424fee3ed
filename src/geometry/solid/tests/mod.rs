//! Imperfect bodies whose rock follows from arithmetic.

mod cells;
mod damage;
mod surfaces;

use super::Strip;
use super::{Body, Solid};
use crate::geometry::planar;
use crate::geometry::plane::Plane;
use crate::geometry::ray::Nudge;
use crate::geometry::{Bounds, Geometry};

fn solid_of(geometry: &Geometry) -> Solid {
    Body::of(geometry, &Bounds::EMPTY).solid.expect("the shape is a body")
}

fn volume(solid: &Solid) -> f64 {
    solid.volume(&solid.overlaps())
}

/// The top and bottom of each span.
fn drill(solid: &Solid, x: f64, y: f64) -> Vec<f64> {
    solid.spans([x, y], Nudge::FIRST).iter().flat_map(|span| [span.top, span.bottom]).collect()
}

fn level(z: f64) -> Plane {
    Plane { origin: [0.0, 0.0, z], axes: [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], normal: [0.0, 0.0, 1.0] }
}

fn west_to_east(x: f64, y: f64) -> Plane {
    Plane { origin: [x, y, 0.0], axes: [[1.0, 0.0, 0.0], [0.0, 0.0, 1.0]], normal: [0.0, -1.0, 0.0] }
}

fn cut_area(solid: &Solid, plane: &Plane) -> f64 {
    planar::area(&solid.cut(plane, &Strip::WHOLE_PLANE))
}

#[track_caller]
fn assert_near(found: &[f64], wanted: &[f64], tolerance: f64) {
    let is_near = found.iter().zip(wanted).all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(found.len() == wanted.len() && is_near, "{found:?} is not {wanted:?}");
}
