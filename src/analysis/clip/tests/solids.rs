//! Bodies are cut and closed.

use super::*;
use crate::geometry::GroupKind;
use crate::geometry::grid::Grid;
use crate::geometry::test_shapes::{block, block_sides, column_grid, joined, tin};

fn cube() -> Geometry {
    tin(&block([0.0; 3], [10.0; 3], 3))
}

#[test]
fn a_box_inside_a_body_gives_the_box() {
    let part = clip(&cube(), &[1.0, 2.0, 3.0, 2.0, 4.0, 6.0]);
    assert_solid(&part, 6.0);
    assert_eq!(mesh_of(&part).triangles.len(), 12);
    assert_eq!(part.measures.area, Some(22.0));
    assert_eq!(part.bounds, Bounds { min: [1.0, 2.0, 3.0], max: [2.0, 4.0, 6.0] });
}

#[test]
fn a_corner_a_slab_and_a_column_are_closed() {
    assert_solid(&clip(&cube(), &[7.0, 8.0, 9.0, 20.0, 20.0, 20.0]), 6.0);
    assert_solid(&clip(&cube(), &[-5.0, -5.0, 1.0, 20.0, 20.0, 3.0]), 200.0);
    assert_solid(&clip(&cube(), &[1.0, 1.0, 2.0, 5.0]), 40.0);
}

#[test]
fn faces_in_the_sides_of_the_box_count_once() {
    let part = clip(&cube(), &[0.0, 0.0, 0.0, 10.0, 10.0, 5.0]);
    assert_solid(&part, 500.0);
    assert_near(part.measures.area.unwrap(), 400.0);
}

#[test]
fn nothing_is_left_of_a_body_that_only_touches_the_box() {
    for numbers in [[10.0, 0.0, 0.0, 20.0, 10.0, 10.0], [10.0; 6], [0.0, 0.0, 5.0, 10.0, 10.0, 5.0]] {
        assert!(clip(&cube(), &numbers).representation.shape.is_none());
    }
}

#[test]
fn a_cavity_that_is_cut_is_a_hole_in_the_cap() {
    let hollow = tin(&joined(&[block([0.0; 3], [10.0; 3], 1), block([4.0; 3], [2.0; 3], 2)]));
    let half = clip(&hollow, &[-1.0, -1.0, 5.0, 11.0]);
    assert_solid(&half, 496.0);
    assert_near(half.measures.area.unwrap(), 400.0 - 4.0 + 12.0);
    assert_solid(&clip(&hollow, &[1.0, 1.0, 9.0, 9.0]), 632.0);
    assert!(clip(&hollow, &[4.5, 4.5, 4.5, 5.5, 5.5, 5.5]).representation.shape.is_none());
}

#[test]
fn shells_that_overlap_count_once() {
    let members = [[0.0; 3], [5.0, 2.0, 0.0]].map(|min| tin(&block(min, [10.0; 3], 1)));
    let part = clip(&Geometry::Group(GroupKind::MultiSolid, members.to_vec()), &[3.0, -1.0, 12.0, 6.0]);
    assert_near(part.measures.volume.unwrap(), (7.0 * 6.0 + 2.0 * 4.0) * 10.0);
    assert_eq!(unbalanced_edges(&mesh_of(&part)), 0);
}

#[test]
fn a_body_with_a_missing_wall_is_closed_as_the_whole_is() {
    let leaky = tin(&joined(&block_sides([0.0; 3], [10.0; 3], 2)[1..]));
    assert_solid(&clip(&leaky, &[-1.0, 1.0, 2.0, 4.0, 7.0, 11.0]), 4.0 * 6.0 * 8.0);
}

#[test]
fn the_two_sides_of_a_fault_are_one_body() {
    let heights = |base: f64| [base + 5.0, base + 5.0, base + 5.0, base + 5.0, base, base, base, base];
    let faulted = column_grid(2, &[heights(0.0), heights(2.0)], 0.0);
    assert_solid(&clip(&faulted, &[5.0, 1.0, 1.0, 14.0, 3.0, 6.0]), 2.0 * (5.0 * 4.0 + 4.0 * 4.0));
}

#[test]
fn a_turned_grid_loses_its_blank_cells() {
    let axes = [[0.6, 0.8, 0.0], [-0.8, 0.6, 0.0], [0.0, 0.0, 1.0]];
    let blank = vec![[5, 5, 4], [5, 5, 5]];
    let grid = Geometry::Grid(Box::new(Grid { cells: [40, 40, 40], axes, blank, ..Grid::default() }));
    assert_solid(&clip(&grid, &[-3.0, 5.0, 2.0, 1.0, 10.0, 5.5]), 4.0 * 5.0 * 3.5 - 1.5);
}

#[test]
fn a_box_in_a_grid_of_a_million_million_cells_has_twelve_triangles() {
    let grid = Geometry::Grid(Box::new(Grid { cells: [10_000; 3], ..Grid::default() }));
    let part = clip(&grid, &[0.5, 0.5, 0.5, 9000.5, 9000.5, 9000.5]);
    assert_solid(&part, 729e9);
    assert_eq!(mesh_of(&part).triangles.len(), 12);
}
