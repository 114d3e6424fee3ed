//! Shells of triangles, with each kind of fault.

use super::*;
use crate::geometry::GroupKind;
use crate::geometry::test_shapes::{block, block_sides, joined, sheet, sides, tin};
use crate::geometry::triangles::TriangleMesh;

const CUBE: [f64; 3] = [10.0; 3];

fn solid_from(parts: &[TriangleMesh]) -> Solid {
    solid_of(&tin(&joined(parts)))
}

fn is_surface(mesh: &TriangleMesh) -> bool {
    Body::of(&tin(mesh), &Bounds::EMPTY).solid.is_none()
}

/// Every question finds the cube of 10 at the origin.
#[track_caller]
fn assert_is_the_cube(solid: &Solid) {
    assert_near(&[volume(solid)], &[1000.0], 1e-5);
    assert_near(&drill(solid, 3.0, 4.0), &[10.0, 0.0], 1e-9);
    assert_near(&[cut_area(solid, &west_to_east(0.0, 4.0)), cut_area(solid, &level(3.0))], &[100.0; 2], 1e-6);
    assert!(solid.contains([3.0, 4.0, 2.0]) && solid.contains([3.0, 4.0, 8.0]));
    let overlaps = solid.overlaps();
    assert!(overlaps.doubled.is_none() && overlaps.inverted.is_none(), "{overlaps:?}");
}

#[test]
fn t_junctions_are_no_gap() {
    let solid = solid_from(&sides([1, 2, 3, 4, 5, 7], |at| at.map(|share| 10.0 * share)));
    assert_is_the_cube(&solid);
    assert!(!solid.is_approximate());
}

#[test]
fn a_top_and_a_base_alone_are_an_approximate_body_however_far_apart() {
    for height in [0.1, 10.0, 300.0] {
        let solid = solid_from(&block_sides([0.0; 3], [10.0, 10.0, height], 3)[4..]);
        assert_near(&[volume(&solid) / height, cut_area(&solid, &level(height / 3.0))], &[100.0; 2], 1e-6);
        assert!(solid.is_approximate());
    }
}

#[test]
fn a_cube_without_some_of_its_walls_is_the_cube() {
    let all = block_sides([0.0; 3], CUBE, 2);
    for kept in [&[1, 2, 3, 4, 5][..], &[2, 3, 4, 5], &[1, 3, 4, 5], &[1, 4, 5]] {
        let solid = solid_of(&tin(&joined(kept.iter().map(|&side| &all[side]))));
        assert_is_the_cube(&solid);
        let gap = solid.gap.unwrap();
        assert!(gap.matters() && (gap.at[0] % 10.0 == 0.0 || gap.at[1] % 10.0 == 0.0), "{gap:?}");
    }
}

#[test]
fn faults_that_end_inside_or_stand_out_do_not_open_a_body() {
    let blind = sheet(2, |s, t| [8.0 * s, 10.0 * t, 8.0 * s]);
    let above_it = sheet(2, |s, t| [8.0 * s, 10.0 * t, 1.0 + 8.0 * s]);
    let protruding = sheet(3, |s, t| [1.0 + 5.0 * s, 1.0 + 8.0 * t, 5.0 + 9.0 * s]);
    for divisions in [[2; 6], [1, 2, 3, 4, 5, 7]] {
        let skin = joined(&sides(divisions, |at| at.map(|share| 10.0 * share)));
        for faults in [&[&blind][..], &[&blind, &above_it], &[&protruding]] {
            let solid = solid_from(&[skin.clone(), joined(faults.iter().copied())]);
            assert_is_the_cube(&solid);
            assert!(!solid.is_approximate());
        }
    }
}

#[test]
fn walls_inside_a_body_are_not_its_outside() {
    let layers = [0.0, 2.5, 5.0, 7.5].map(|z| block([0.0, 0.0, z], [10.0, 10.0, 2.5], 2));
    assert_is_the_cube(&solid_from(&layers));
    assert_is_the_cube(&solid_from(&[0.0, 5.0].map(|x| block([x, 0.0, 0.0], [5.0, 10.0, 10.0], 1))));
}

#[test]
fn a_bed_has_no_rock_where_it_has_pinched_out() {
    // The top comes down to the base at x = 4 and leaves it at x = 6.
    let thickness = |x: f64| ((x - 5.0).abs() - 1.0).max(0.0);
    let all = sides([10; 6], |[s, t, u]| [10.0 * s, 10.0 * t, u * thickness(10.0 * s)]);
    for parts in [&all[..], &all[4..]] {
        let solid = solid_from(parts);
        assert_near(&[volume(&solid)], &[160.0], 1e-3);
        assert_near(&[drill(&solid, 5.0, 4.2), drill(&solid, 8.5, 4.2)].concat(), &[2.5, 0.0], 1e-9);
    }
}

#[test]
fn shells_that_overlap_are_their_union_and_one_inside_another_is_a_cavity() {
    let cases = [
        (block([2.0, 2.0, 5.0], CUBE, 1), 1680.0, vec![15.0, 0.0], true),
        (block([0.0, 0.0, 9.99], CUBE, 1), 1999.0, vec![19.99, 0.0], true),
        (block([9.99, 0.0, 0.0], CUBE, 1), 1999.0, vec![10.0, 0.0], true),
        (block([2.0, 3.0, 4.0], [2.0; 3], 1), 992.0, vec![10.0, 6.0, 4.0, 0.0], false),
    ];
    for (second, wanted, spans, overlaps) in cases {
        let solid = solid_from(&[block([0.0; 3], CUBE, 1), second]);
        assert_near(&[volume(&solid)], &[wanted], 1e-4);
        assert_near(&drill(&solid, 3.0, 4.0), &spans, 1e-9);
        assert_eq!(solid.overlaps().doubled.is_some(), overlaps, "{wanted}");
    }
}

#[test]
fn a_leaky_cavity_is_a_cavity_and_a_member_of_a_collection_is_not() {
    let outer = block([0.0; 3], CUBE, 1);
    let leaky = joined(&sides([1, 2, 3, 1, 2, 3], |at| at.map(|share| 2.0 + 2.0 * share)));
    assert_near(&[volume(&solid_from(&[outer.clone(), leaky.clone()]))], &[992.0], 1e-5);
    let members = Geometry::Group(GroupKind::MultiGeometry, vec![tin(&outer), tin(&leaky)]);
    assert_near(&[volume(&solid_of(&members))], &[1000.0], 1e-5);
}

#[test]
fn both_lobes_count_where_a_top_crosses_its_base() {
    let all = sides([1; 6], |[s, t, u]| [10.0 * s, 10.0 * t, u * (2.0 - 4.0 * s)]);
    for parts in [&all[..], &all[4..]] {
        let solid = solid_from(parts);
        assert_near(&[volume(&solid), cut_area(&solid, &west_to_east(0.0, 4.0))], &[100.0, 10.0], 1e-4);
        assert_near(&drill(&solid, 8.0, 4.0), &[0.0, -1.2], 1e-9);
        assert!(solid.overlaps().inverted.is_some());
    }
}

#[test]
fn horizons_faults_and_folds_are_surfaces() {
    use std::f64::consts::PI;
    let dome = sheet(12, |s, t| [10.0 * s, 10.0 * t, 9.0 * (PI * s).sin() * (PI * t).sin()]);
    let bowed_fault = sheet(12, |s, t| [(PI * s).sin(), 100.0 * t, 30.0 * s]);
    let chevron = sheet(2, |s, t| [10.0 - 20.0 * (s - 0.5).abs(), 10.0 * t, 10.0 * s]);
    let isoclinal = sheet(24, |s, t| [100.0 * (PI * s).sin().sqrt(), 100.0 * t, 4.0 * (PI * s).cos()]);
    let long_fold = sheet(12, |s, t| [10.0 * (PI * s).sin(), 500.0 * t, 3.0 * (PI * s).cos()]);
    let thrust = joined(&[0.0, 8.0].map(|x| sheet(4, |s, t| [x + 10.0 * s, 10.0 * t, x])));
    let two_sided = joined(&[dome.clone(), dome.clone()]);
    let all = [dome, bowed_fault, chevron, isoclinal, long_fold, thrust, two_sided];
    assert_eq!(all.each_ref().map(is_surface), [true; 7]);
}

#[test]
fn a_wedge_that_is_open_on_three_sides_is_a_body() {
    let wedge = solid_from(&sides([4; 6], |[s, t, u]| [10.0 * s, 10.0 * t, u * s])[4..]);
    assert_near(&[volume(&wedge)], &[50.0], 1e-4);
}

#[test]
fn surfaces_that_are_only_listed_together_are_a_body_only_if_they_touch() {
    let all = sides([1, 2, 3, 4, 5, 7], |at| at.map(|share| 10.0 * share));
    let collection =
        |parts: &[TriangleMesh]| Geometry::Group(GroupKind::MultiSurface, parts.iter().map(tin).collect());
    assert_is_the_cube(&solid_of(&collection(&all)));
    assert!(Body::of(&collection(&all[4..]), &Bounds::EMPTY).solid.is_none());
}

#[test]
fn a_system_of_faults_is_no_body_although_two_lie_above_each_other() {
    let fault = |x: f64, z: f64, width: f64| sheet(3, |s, t| [x + width * s, 10.0 * t, z + 10.0 * s]);
    let steep_pair = joined(&[fault(0.0, 0.0, 1.0), fault(0.0, 30.0, 1.0)]);
    let many = [[0.0, 0.0], [0.0, 8.0], [20.0, 0.0], [40.0, 0.0], [60.0, 0.0]].map(|[x, z]| fault(x, z, 9.0));
    assert!(is_surface(&steep_pair) && is_surface(&joined(&many)));
    let pocket = joined(&block_sides([-20.0, 0.0, 0.0], [9.0, 2.0, 2.0], 1)[2..]);
    assert!(!is_surface(&pocket) && is_surface(&joined(many.iter().chain([&pocket]))));
}

#[test]
fn seams_between_surfaces_that_were_rounded_apart_are_no_gap() {
    let mut all = block_sides([0.0; 3], CUBE, 6);
    for (step, vertex) in all.iter_mut().flat_map(|side| &mut side.vertices).enumerate() {
        for (axis, value) in vertex.iter_mut().enumerate() {
            *value += 2e-5 * (1.7 * (3 * step + axis) as f64).powi(2).sin();
        }
    }
    let solid = solid_from(&all);
    assert_near(&[volume(&solid)], &[1000.0], 0.01);
    assert!(!solid.is_approximate() && solid.overlaps().inverted.is_none());
}

#[test]
fn a_regional_bed_that_thins_to_a_seam_on_one_side_is_a_body() {
    let all = sides([8; 6], |[s, t, u]| [5e4 * s, 5e4 * t, u * (10.0 + 400.0 * s)]);
    let solid = solid_from(&all[4..]);
    assert_near(&[volume(&solid) / 25e8], &[210.0], 1e-3);
    assert_near(&drill(&solid, 1e3, 2e4), &[18.0, 0.0], 1e-6);
}

#[test]
fn inner_walls_that_meet_each_other_are_not_the_outside() {
    for n in [2, 3] {
        let size = 10.0 / f64::from(n);
        let corner = |cell: u32| [cell % n, cell / n % n, cell / n / n].map(|step| size * f64::from(step));
        let blocks: Vec<_> = (0..n * n * n).map(|cell| block(corner(cell), [size; 3], 1)).collect();
        let solid = solid_from(&blocks);
        assert_is_the_cube(&solid);
        assert!(solid.gap.is_none());
    }
}

#[test]
fn conjugate_and_parallel_faults_and_a_tight_chevron_are_surfaces() {
    let fault = |x: f64, width: f64| sheet(3, |s, t| [x + width * s, 100.0 * t, 100.0 * s]);
    assert!(is_surface(&joined(&[fault(0.0, 100.0), fault(100.0, -100.0)])));
    assert!(is_surface(&joined(&[
        fault(0.0, 58.0),
        sheet(3, |s, t| [58.0 * s, 100.0 * t, 100.0 * s + 90.0])
    ])));
    assert!(is_surface(&sheet(4, |s, t| [400.0 * (s - 0.5).abs(), 300.0 * t, 60.0 * s])));
}

#[test]
fn a_declared_void_is_one_wherever_it_lies() {
    let shell = |mesh: &TriangleMesh| Geometry::Group(GroupKind::Shell, vec![tin(mesh)]);
    for (corner, wanted) in [([0.0, 2.0, 0.0], 875.0), ([7.0, 2.0, 2.0], 925.0), ([20.0, 0.0, 0.0], 1000.0)] {
        let shells = [block([0.0; 3], CUBE, 1), block(corner, [5.0; 3], 1)];
        let solid = solid_of(&Geometry::Group(GroupKind::Solid, shells.iter().map(shell).collect()));
        assert_near(&[volume(&solid)], &[wanted], 1e-4);
        assert!(!solid.contains(corner.map(|at| at + 1.0)));
    }
}

#[test]
fn a_boundary_with_walls_all_round_needs_no_top() {
    let open_box = tin(&joined(&block_sides([0.0; 3], [100.0, 80.0, 40.0], 2)[..5]));
    assert_near(&[volume(&Body::of_boundary(&open_box).solid.unwrap())], &[320_000.0], 1e-3);
    assert!(Body::of(&open_box, &Bounds::EMPTY).solid.is_none());
}

#[test]
fn walls_are_made_where_the_blocks_of_a_faulted_bed_end() {
    let blocks =
        [[0.0; 3], [100.0, 0.0, 2.0]].map(|at| joined(&block_sides(at, [100.0, 80.0, 40.0], 1)[4..]));
    let solid = solid_from(&blocks);
    assert_near(&[volume(&solid)], &[640_000.0], 0.1);
    assert_near(&drill(&solid, 5.0, 30.0), &[40.0, 0.0], 1e-9);
}

#[test]
fn shells_inside_one_another_are_rock_and_cavity_by_turns() {
    let sizes = (1..=40).map(f64::from);
    let shells: Vec<_> = sizes.clone().map(|size| block([-size / 2.0; 3], [size; 3], 1)).collect();
    let wanted: f64 = sizes.map(|size| if size % 2.0 == 0.0 { size.powi(3) } else { -size.powi(3) }).sum();
    assert_near(&[volume(&solid_from(&shells))], &[wanted], 1e-6);
}
