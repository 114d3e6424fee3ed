//! Footprints whose area or length follows from arithmetic.

use std::f64::consts::PI;

use super::*;
use crate::geometry::crs::{Crs, Placement};
use crate::geometry::grid::Grid;
use crate::geometry::planar::{area, distance, signed_area};
use crate::geometry::test_shapes::{block, joined, sheet};
use crate::geometry::triangles::TriangleMesh;
use crate::geometry::{Bounds, Xyz};

const EAST: f64 = 39_512_000.0;
const NORTH: f64 = 4_412_000.0;

fn footprint(mesh: &TriangleMesh) -> Footprint {
    let mut builder = FootprintBuilder::new(&Bounds::around(&mesh.vertices), PlanUnit::Metre);
    builder.add_triangles(mesh);
    builder.finish()
}

/// Turned by 30°, and rounded to millimetres as a surveyor's file is.
fn surveyed([x, y, z]: Xyz) -> Xyz {
    let (sin, cos) = (PI / 6.0).sin_cos();
    [EAST + x * cos - y * sin, NORTH + x * sin + y * cos, z].map(|value| (value * 1e3).round() / 1e3)
}

/// How many corners each ring of each polygon has.
fn corner_counts(footprint: &Footprint) -> Vec<Vec<usize>> {
    footprint.polygons.iter().map(|rings| rings.iter().map(Vec::len).collect()).collect()
}

#[test]
fn an_overturned_fold_covers_its_ground_once() {
    // From x = 0 out to 600 and back to 0, a hundred metres higher.
    let fold = footprint(&sheet(60, |u, v| surveyed([600.0 * (PI * u).sin(), 400.0 * v, 100.0 * u])));
    assert_eq!(corner_counts(&fold), [[4]]);
    assert!((area(&fold.polygons) - 240_000.0).abs() < 2.0);
    assert!(fold.lines.is_empty());
}

#[test]
fn holes_and_separate_parts_are_kept() {
    let bars = [[0., 0., 30., 10.], [0., 20., 30., 10.], [0., 0., 10., 30.], [20., 0., 10., 30.]];
    let mut blocks = bars.map(|[x, y, width, depth]| block([x, y, x + y], [width, depth, 5.0], 3)).to_vec();
    blocks.push(block([50.0, 0.0, 0.0], [10.0; 3], 2));
    let frame = footprint(&joined(&blocks));
    assert_eq!(corner_counts(&frame), [vec![4, 4], vec![4]]);
    assert_eq!(area(&frame.polygons), 900.0);
    assert!(frame.lines.is_empty());
}

#[test]
fn patches_that_meet_only_to_within_rounding_are_one_polygon() {
    let west = sheet(7, |u, v| surveyed([500.0 * u, 700.0 * v, 0.0]));
    let east = sheet(11, |u, v| surveyed([500.0 + 500.0 * u, 700.0 * v, 20.0]));
    assert_eq!(corner_counts(&footprint(&joined([&west, &east]))), [[4]]);
}

#[test]
fn a_vertical_surface_gives_its_trace() {
    // No two rows have their vertices above each other.
    let wall = footprint(&sheet(50, |u, v| surveyed([1000.0 * u + 37.0 * v * v, 0.0, 300.0 * v])));
    assert!(wall.polygons.is_empty());
    let [line] = &wall.lines[..] else { panic!("{:?}", wall.lines) };
    assert_eq!(line.len(), 2);
    assert!((distance(line[0], line[1]) - 1037.0).abs() < 0.02);
}

#[test]
fn a_wall_that_stands_out_of_an_area_is_a_line_beside_it() {
    let floor = sheet(4, |u, v| [100.0 * u, 100.0 * v, 0.0]);
    let wall = sheet(4, |u, v| [200.0 * u, 50.0, 10.0 * v]);
    let both = footprint(&joined([&floor, &wall]));
    assert_eq!(area(&both.polygons), 10_000.0);
    assert_eq!(both.lines, [[[100.0, 50.0], [200.0, 50.0]]]);
}

#[test]
fn a_vertical_line_is_a_point() {
    let hole = [[3.0, 4.0, 0.0], [3.0, 4.0, -5.0], [3.0, 4.0, -9.0]];
    let mut builder = FootprintBuilder::new(&Bounds::around(&hole), PlanUnit::Metre);
    builder.add_line(&hole);
    let collar = builder.finish();
    assert_eq!(collar.points, [[3.0, 4.0]]);
    assert!(collar.lines.is_empty());
}

#[test]
fn only_blank_cells_that_can_be_seen_through_make_a_hole() {
    let plan = |lean: f64| {
        let blank = vec![[5, 5, 0], [5, 5, 1], [7, 7, 1]];
        let axes = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [lean, 0.0, 1.0]];
        let grid = Grid { cells: [1000, 1000, 2], axes, blank, ..Grid::default() };
        let mut builder = FootprintBuilder::new(&Bounds::around(&grid.hull()), PlanUnit::Metre);
        builder.add_grid(&grid);
        builder.finish()
    };
    assert_eq!(corner_counts(&plan(0.0)), [[4, 4]]);
    assert_eq!(area(&plan(0.0).polygons), 999_999.0);
    // The shaft leans by half its width, and so does the hull.
    assert_eq!(area(&plan(0.25).polygons), 1000.5 * 1000.0 - 0.5);
}

fn square_in(stored_in: &str, corner: Xyz, target: Crs) -> Footprint {
    let placement = Placement { definition: stored_in.into(), ..Placement::default() };
    let square = footprint(&block(corner, [50_000.0; 3], 1));
    square.reprojected(&placement.transform(target).unwrap()).unwrap()
}

#[test]
fn long_sides_bend_and_rings_run_counter_clockwise_in_either_axis_order() {
    for target in [Crs::Crs84, Crs::Epsg(4326)] {
        let square = square_in("EPSG:4527", [EAST, NORTH, 0.0], target);
        assert!(square.polygons[0][0].len() > 100);
        assert!(signed_area(&square.polygons[0][0]) > 0.0);
    }
    assert_eq!(corner_counts(&square_in("EPSG:4527", [EAST, NORTH, 0.0], Crs::Epsg(4527))), [[4]]);
}

#[test]
fn an_area_across_the_antimeridian_is_cut_in_two() {
    // In UTM zone 60, the antimeridian crosses the equator at an easting of 834 km.
    let square = square_in("EPSG:32660", [810_000.0, 0.0, 0.0], Crs::Crs84);
    assert_eq!(square.polygons.len(), 2);
    assert!(square.polygons.iter().flatten().flatten().all(|at| (179.0..=180.0).contains(&at[0].abs())));
    assert!((area(&square.polygons) - 0.45 * 0.45).abs() < 0.002);
}
