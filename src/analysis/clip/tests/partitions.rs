//! The clips of a partition add up to the whole, and each is closed.

use proptest::prelude::*;

use super::*;
use crate::geometry::grid::Grid;
use crate::geometry::measure::Measures;
use crate::geometry::test_shapes::{block, column_grid, joined, seeded, sheet, sides, tin};

/// Whole numbers often fall on the faces and vertices of the shapes here.
fn cut() -> impl Strategy<Value = f64> {
    prop_oneof![(0..=12).prop_map(f64::from), 0.0..12.0]
}

/// Eight boxes that meet at a point.
fn parts(geometry: &Geometry, at: Xyz) -> Vec<Clipped> {
    let octant = |bits: usize| {
        let mut bounds = Bounds::around([&at]);
        bounds.include(EXTENT.corner(bits));
        clip(geometry, &bounds.numbers().unwrap())
    };
    (0..8).map(octant).filter(|part| part.representation.shape.is_some()).collect()
}

fn assert_adds_up(geometry: &Geometry, parts: &[Clipped], measure: fn(&Measures) -> Option<f64>) {
    let sum: f64 = parts.iter().filter_map(|part| measure(&part.measures)).sum();
    let whole = measure(&geometry.measure().measures).unwrap();
    assert!((sum - whole).abs() <= 1e-7 * whole, "{sum} is not {whole}");
}

fn assert_closed_parts_add_up(geometry: &Geometry, at: Xyz) {
    let parts = parts(geometry, at);
    assert_adds_up(geometry, &parts, |measures| measures.volume);
    for part in parts.iter().filter(|part| geometry_of(part) != geometry) {
        assert_solid(part, part.measures.volume.unwrap());
    }
}

fn folded([s, t, u]: Xyz) -> Xyz {
    [12.0 * s, 12.0 * t, 4.0 + 3.0 * (7.0 * s).sin() * (3.0 * t).cos() + 3.0 * u]
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn of_a_folded_bed(at in prop::array::uniform3(cut()), missing in 0..8usize) {
        let mut sides = sides([6; 6], folded).to_vec();
        if missing < 4 {
            sides.remove(missing);
        }
        assert_closed_parts_add_up(&tin(&joined(&sides)), at);
    }

    #[test]
    fn of_a_body_with_a_cavity_and_an_island(at in prop::array::uniform3(cut())) {
        let shells = [(0.0, 12.0), (2.0, 8.0), (4.0, 3.0)].map(|(min, size)| block([min; 3], [size; 3], 2));
        assert_closed_parts_add_up(&tin(&joined(&shells)), at);
    }

    #[test]
    fn of_warped_and_faulted_cells(
        at in prop::array::uniform3(cut()),
        bases in prop::array::uniform8(0.0..3.0),
        lean in 0.0..0.3,
    ) {
        let height = |corner: usize| if corner < 4 { 6.0 } else { 0.0 };
        let cell = |base: &[f64]| std::array::from_fn(|corner| base[corner % 4] + height(corner));
        let grid = column_grid(2, &[cell(&bases[..4]), cell(&bases[4..])], lean);
        // The triangles on the two sides of the fault pass through each other a little. That counts twice in
        // a volume unless it comes to a ten-thousandth, which it may do in a part and not in the whole.
        let parts = parts(&grid, at);
        let sum: f64 = parts.iter().filter_map(|part| part.measures.volume).sum();
        prop_assert!((sum / grid.measure().measures.volume.unwrap() - 1.0).abs() < 1e-4);
        for part in parts.iter().filter(|part| *geometry_of(part) != grid) {
            prop_assert_eq!(unbalanced_edges(&mesh_of(part)), 0);
        }
    }

    #[test]
    fn of_a_grid_with_blank_cells(
        at in prop::array::uniform3(cut()),
        blank in prop::collection::btree_set(prop::array::uniform3(0..4u32), 0..20),
        angle in prop_oneof![Just(0.0f64), 0.0..1.0],
    ) {
        let (sin, cos) = angle.sin_cos();
        let axes = [[3.0 * cos, 3.0 * sin, 0.0], [-3.0 * sin, 3.0 * cos, 0.0], [0.0, 0.0, 3.0]];
        let grid = Grid { cells: [4; 3], axes, blank: blank.into_iter().collect(), ..Grid::default() };
        assert_closed_parts_add_up(&Geometry::Grid(Box::new(grid)), at);
    }

    #[test]
    fn of_a_surface_with_steps(at in prop::array::uniform3(cut())) {
        let steps = tin(&sheet(6, |s, t| [4.0 * (3.0 * s).floor(), 12.0 * t, 4.0 * (3.0 * s).ceil()]));
        assert_adds_up(&steps, &parts(&steps, at), |measures| measures.area);
    }

    #[test]
    fn of_a_line_and_of_a_polygon(
        at in prop::array::uniform3(cut()),
        points in prop::collection::vec(prop::array::uniform3(cut()), 3..12),
    ) {
        let line = Geometry::LineString(path(&points));
        assert_adds_up(&line, &parts(&line, at), |measures| measures.length);
        let outline: Vec<Xyz> = points.iter().map(|&[x, y, _]| [x, y, x / 2.0]).collect();
        let polygon = Geometry::Polygon(vec![path(&outline)]);
        assert_adds_up(&polygon, &parts(&polygon, at), |measures| measures.area);
    }
}
