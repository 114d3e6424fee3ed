//! Clips whose results follow from arithmetic, and partitions that must add up.

mod curved;
mod partitions;
mod solids;
mod surfaces;
mod values;

use std::sync::Arc;

use foldhash::HashMap;

use super::{Clipped, clip_representation};
use crate::geometry::clip::ClipRegion;
use crate::geometry::crs::QueryBox;
use crate::geometry::triangles::{self, TriangleMesh};
use crate::geometry::vector::{dot, normal, position_key, sub};
use crate::geometry::{Bounds, Geometry, Path, Xyz};
use crate::model::feature::Representation;
use crate::model::object::Object;
use crate::model::shape::Shape;

const EXTENT: Bounds = Bounds { min: [-100.0; 3], max: [100.0; 3] };

fn region(numbers: &[f64]) -> ClipRegion {
    ClipRegion::new(Arc::new(QueryBox::native(Bounds::from_numbers(numbers).unwrap())), &EXTENT)
}

fn representation(geometry: &Geometry) -> Representation {
    Representation::of_shape(Shape::new(Object::with_id("shape"), geometry.clone()))
}

fn clip_to(geometry: &Geometry, region: &ClipRegion) -> Clipped {
    clip_representation(&representation(geometry), &geometry.bounds(), region).unwrap()
}

fn clip(geometry: &Geometry, numbers: &[f64]) -> Clipped {
    clip_to(geometry, &region(numbers))
}

fn geometry_of(part: &Clipped) -> &Geometry {
    &part.representation.shape.as_ref().expect("something is left").geometry
}

fn mesh_of(part: &Clipped) -> TriangleMesh {
    let Geometry::Mesh(tin) = geometry_of(part) else { panic!("it is no TIN") };
    TriangleMesh { vertices: tin.vertices.points.clone(), triangles: tin.corners.as_chunks().0.to_vec() }
}

fn path(points: &[Xyz]) -> Path {
    Path { points: points.to_vec(), flat: false }
}

/// How many edges are run along more often one way than the other.
fn unbalanced_edges(mesh: &TriangleMesh) -> usize {
    let mut balances: HashMap<_, i32> = HashMap::default();
    for &triangle in &mesh.triangles {
        let [a, b, c] = triangles::corners(&mesh.vertices, triangle).map(position_key);
        for [from, to] in [[a, b], [b, c], [c, a]].into_iter().filter(|[from, to]| from != to) {
            *balances.entry([from.min(to), from.max(to)]).or_default() += if from < to { 1 } else { -1 };
        }
    }
    balances.values().filter(|&&balance| balance != 0).count()
}

/// Positive if the triangles wind outward.
fn enclosed_volume(mesh: &TriangleMesh) -> f64 {
    let cones = (0..mesh.triangles.len()).map(|triangle| mesh.corners(triangle));
    cones.map(|corners| dot(sub(corners[0], mesh.vertices[0]), normal(corners))).sum::<f64>() / 6.0
}

#[track_caller]
fn assert_near(found: f64, wanted: f64) {
    assert!((found - wanted).abs() <= 1e-9 * wanted.abs().max(1.0), "{found} is not {wanted}");
}

/// The part is closed, winds outward, and both encloses and reports this volume.
#[track_caller]
fn assert_solid(part: &Clipped, volume: f64) {
    assert_near(part.measures.volume.unwrap(), volume);
    assert_eq!(unbalanced_edges(&mesh_of(part)), 0);
    assert_near(enclosed_volume(&mesh_of(part)), volume);
}
