//! Boxes in degrees, whose sides are curved in the stored coordinates.

use super::*;
use crate::geometry::crs::{Crs, Placement, Transform};
use crate::geometry::test_shapes::{block, sheet, tin};
use crate::geometry::vector::lerp;

/// Near Beijing in EPSG:4527, from 116.42 E and 39.73 N to 116.65 E and 39.91 N.
const CORNER: Xyz = [39_450_000.0, 4_400_000.0, 0.0];
const SIZE: Xyz = [20_000.0, 20_000.0, 100.0];

fn transform(stored: &str, target: Crs) -> Transform {
    Placement { definition: stored.into(), ..Placement::default() }.transform(target).unwrap()
}

fn clip_in(geometry: &Geometry, transform: Transform, numbers: &[f64]) -> Clipped {
    let extent = geometry.bounds();
    let query = QueryBox::transformed(Bounds::from_numbers(numbers).unwrap(), transform, &extent);
    clip_to(geometry, &ClipRegion::new(Arc::new(query), &extent))
}

fn clip_in_degrees(geometry: &Geometry, numbers: &[f64]) -> Clipped {
    clip_in(geometry, transform("EPSG:4527", Crs::Crs84), numbers)
}

/// The area in plan of a box's image, from a thousand points on each side.
fn area_of_image([west, south, east, north]: [f64; 4], transform: &Transform) -> f64 {
    let corners = [[west, south], [east, south], [east, north], [west, north], [west, south]];
    let mut ring = Vec::new();
    for ends in corners.map(|[x, y]| [x, y, 0.0]).windows(2) {
        let along = |step: i32| transform.inverse(lerp(ends[0], ends[1], f64::from(step) / 1000.0)).unwrap();
        ring.extend((0..1000).map(along));
    }
    crate::geometry::vector::ring_normal(ring)[2].abs() / 2.0
}

#[test]
fn the_cut_through_two_large_triangles_follows_the_parallels() {
    let ground = tin(&sheet(1, |s, t| [CORNER[0] + SIZE[0] * s, CORNER[1] + SIZE[1] * t, 100.0 * s]));
    let mesh = mesh_of(&clip_in_degrees(&ground, &[116.45, 39.75, 116.6, 39.85]));
    let to_degrees = transform("EPSG:4527", Crs::Crs84);
    for [from, to] in crate::geometry::facets::open_edges(&mesh.triangles) {
        let middle = lerp(mesh.vertices[from as usize], mesh.vertices[to as usize], 0.5);
        let [x, y, _] = to_degrees.forward(middle).unwrap();
        let miss =
            [x - 116.45, x - 116.6, y - 39.75, y - 39.85].map(f64::abs).into_iter().fold(1.0, f64::min);
        // About a centimetre. One chord would miss by nearly three metres.
        assert!(miss < 1e-7, "{miss}");
    }
}

#[test]
fn a_body_is_closed_outward_in_either_order_of_the_axes() {
    let body = tin(&block(CORNER, SIZE, 1));
    let area = area_of_image([116.45, 39.75, 116.6, 39.85], &transform("EPSG:4527", Crs::Crs84));
    let boxes = [
        (Crs::Crs84, [116.45, 39.75, 20.0, 116.6, 39.85, 200.0], 80.0),
        (Crs::Epsg(4326), [39.75, 116.45, 20.0, 39.85, 116.6, 50.0], 30.0),
    ];
    for (crs, numbers, height) in boxes {
        let part = clip_in(&body, transform("EPSG:4527", crs), &numbers);
        let volume = part.measures.volume.unwrap();
        assert_solid(&part, volume);
        assert!((volume / (area * height) - 1.0).abs() < 1e-6, "{volume}");
    }
}

#[test]
fn the_clips_of_a_partition_in_degrees_add_up() {
    let body = tin(&block(CORNER, SIZE, 2));
    let boxes = [[116.0, 39.0, 116.5, 39.8], [116.5, 39.0, 117.0, 39.8], [116.0, 39.8, 117.0, 40.0]];
    let sum: f64 = boxes.iter().map(|numbers| clip_in_degrees(&body, numbers).measures.volume.unwrap()).sum();
    assert!((sum / 4e10 - 1.0).abs() < 1e-6, "{sum}");
}

#[test]
fn a_box_across_the_antimeridian_gives_one_body() {
    // In UTM zone 60 south, 180 degrees passes 819,000 m east at 17 degrees south.
    let body = tin(&block([810_000.0, 8_110_000.0, 0.0], SIZE, 1));
    let part = clip_in(&body, transform("EPSG:32760", Crs::Crs84), &[179.98, -17.0, -179.98, -16.95]);
    let area = area_of_image([179.98, -17.0, 180.02, -16.95], &transform("EPSG:32760", Crs::Crs84));
    let volume = part.measures.volume.unwrap();
    assert_solid(&part, volume);
    assert!((volume / (area * 100.0) - 1.0).abs() < 1e-6, "{volume}");
}
