//! Volumes of cells that overlap, cross, or are faulted.

use super::*;
use crate::geometry::mesh::Polyhedra;
use crate::geometry::simple_solids::{FROM_LATTICE, HEXAHEDRON};
use crate::geometry::solid::Strip;
use crate::geometry::test_shapes::column_grid;

fn cell(top: f64, base: f64) -> [f64; 8] {
    [top, top, top, top, base, base, base, base]
}

#[test]
fn cells_that_overlap_are_their_union() {
    let solid = solid_of(&column_grid(1, &[cell(10.0, 4.0), cell(6.0, 0.0)], 0.0));
    assert_near(&[volume(&solid), cut_area(&solid, &west_to_east(0.0, 4.0))], &[1000.0, 100.0], 1e-5);
    assert_near(&drill(&solid, 3.0, 4.0), &[10.0, 0.0], 1e-9);
    assert!(solid.overlaps().doubled.is_some_and(|[_, _, z]| (4.0..=6.0).contains(&z)));
}

#[test]
fn a_warped_top_is_bilinear() {
    let solid = solid_of(&column_grid(1, &[[1.0, 1.0, 1.0, 13.0, 0.0, 0.0, 0.0, 0.0]], 0.0));
    assert_near(&[volume(&solid)], &[400.0], 1e-9);
    assert_near(&drill(&solid, 3.0, 4.0), &[1.0 + 12.0 * 0.3 * 0.4, 0.0], 0.05);
}

#[test]
fn a_warped_fault_has_no_gap() {
    // The throw changes along the fault, whose pillars are skew.
    let thrown = [8.0, 8.0, 5.0, 5.0, -1.0, -1.0, -4.0, -4.0];
    let solid = solid_of(&column_grid(2, &[cell(10.0, 0.0), thrown], 0.5));
    for step in 0..100 {
        let [x, y] = [10.0 + 0.03 * f64::from(step), 0.5 + 0.9 * f64::from(step % 10)];
        assert!([1.0, 2.5, 4.0].iter().all(|&z| solid.contains([x, y, z])), "{x} {y}");
    }
    for plane in [level(2.0), west_to_east(0.0, 3.0)] {
        assert_eq!(solid.cut(&plane, &Strip::WHOLE_PLANE).iter().map(Vec::len).collect::<Vec<_>>(), [1]);
    }
    assert_near(&[cut_area(&solid, &level(2.0))], &[200.0], 1e-6);
    assert!(solid.overlaps().doubled.is_none());
}

#[test]
fn pillars_that_cross_leave_no_void() {
    // The middle pillar on the south side passes the eastern one at a height of 5.
    let solid = solid_of(&column_grid(2, &[cell(10.0, 0.0); 2], 2.0));
    assert!(solid.contains([22.0, 0.5, 9.0]));
    assert_eq!(drill(&solid, 19.0, 0.5), [10.0, 0.0]);
    assert!(solid.overlaps().doubled.is_some());
}

#[test]
fn a_fault_whose_throw_passes_several_layers_has_no_gap() {
    let mut depths = Vec::new();
    for layer in 0..10 {
        let top = 20.0 - 2.0 * f64::from(layer);
        depths.push(cell(top, top - 2.0));
        let [south, north] = [top - 1.0, top - 9.0];
        depths.push([south, south, north, north, south - 2.0, south - 2.0, north - 2.0, north - 2.0]);
    }
    let solid = solid_of(&column_grid(2, &depths, 0.2));
    for step in 0..40 {
        let cut = solid.cut(&level(0.25 + 0.5 * f64::from(step)), &Strip::WHOLE_PLANE);
        assert_eq!(cut.iter().map(Vec::len).collect::<Vec<_>>(), [1], "step {step}");
    }
}

#[test]
fn polyhedra_that_repeat_or_lie_inside_another_are_their_union() {
    let mut volume_mesh = Polyhedra::default();
    for (from, to) in [(0.0, 10.0), (0.0, 10.0), (2.0, 5.0)] {
        let first_vertex = volume_mesh.vertices.points.len() as u32;
        let first_face = volume_mesh.faces.len() as u32;
        let cube = Bounds { min: [from; 3], max: [to; 3] };
        for (corner, bits) in FROM_LATTICE.into_iter().enumerate() {
            volume_mesh.vertices.push(first_vertex + corner as u32, cube.corner(bits));
        }
        for (side, face) in HEXAHEDRON.iter().enumerate() {
            let mut ring: Vec<u32> = face.iter().map(|&corner| first_vertex + u32::from(corner)).collect();
            if side % 2 == 0 {
                ring.reverse();
            }
            volume_mesh.faces.push(ring);
        }
        volume_mesh.cells.push(first_face..first_face + 6);
    }
    let solid = solid_of(&Geometry::Polyhedra(Box::new(volume_mesh)));
    assert_near(&[volume(&solid)], &[1000.0], 1e-5);
    assert_eq!(drill(&solid, 3.0, 4.0), [10.0, 0.0]);
    assert!(solid.overlaps().doubled.is_some());
}
