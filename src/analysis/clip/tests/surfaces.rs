//! Points, lines and surfaces are cut at the box.

use super::*;
use crate::geometry::GroupKind;
use crate::geometry::test_shapes::{sheet, tin};
use crate::geometry::vector::ring_normal;

fn square(from: f64, to: f64) -> Path {
    path(&[[from, from, 0.0], [to, from, 0.0], [to, to, 0.0], [from, to, 0.0], [from, from, 0.0]])
}

fn point(at: Xyz) -> Geometry {
    Geometry::Point { at, flat: false }
}

#[test]
fn a_line_that_leaves_and_returns_becomes_two() {
    let line = Geometry::LineString(path(&[[1., 1., 0.], [9., 1., 0.], [9., 3., 0.], [2., 3., 0.]]));
    let part = clip(&line, &[0.0, 0.0, 5.0, 5.0]);
    let stretches = [path(&[[1., 1., 0.], [5., 1., 0.]]), path(&[[5., 3., 0.], [2., 3., 0.]])];
    assert_eq!(
        *geometry_of(&part),
        Geometry::Group(GroupKind::MultiCurve, stretches.map(Geometry::LineString).into())
    );
    assert_eq!(part.measures.length, Some(7.0));
}

#[test]
fn a_polygon_keeps_a_hole_inside_the_box_and_opens_one_on_its_side() {
    let polygon = Geometry::Polygon(vec![square(0.0, 10.0), square(2.0, 4.0)]);
    for (east, ring_sizes, area) in [(6.0, vec![5, 5], 56.0), (3.0, vec![9], 28.0)] {
        let part = clip(&polygon, &[-1.0, -1.0, east, 11.0]);
        let Geometry::Polygon(rings) = geometry_of(&part) else { panic!("it is no polygon") };
        assert_eq!(rings.iter().map(|ring| ring.points.len()).collect::<Vec<_>>(), ring_sizes);
        assert_near(part.measures.area.unwrap(), area);
        assert!(ring_normal(rings[0].points.iter().copied())[2] > 0.0);
    }
}

#[test]
fn a_polygon_that_falls_apart_becomes_several_and_stays_flat() {
    let corners = [[0, 0], [6, 0], [6, 6], [4, 6], [4, 2], [2, 2], [2, 6], [0, 6], [0, 0]];
    let points = corners.map(|[x, y]| [f64::from(x), f64::from(y), 0.0]).to_vec();
    let part = clip(&Geometry::Polygon(vec![Path { points, flat: true }]), &[-1.0, 3.0, 7.0, 7.0]);
    assert_eq!(geometry_of(&part).kind(), "MultiSurface");
    assert_eq!(geometry_of(&part).members().len(), 2);
    assert!(geometry_of(&part).is_flat());
    assert_near(part.measures.area.unwrap(), 12.0);
}

#[test]
fn vertices_that_are_not_cut_keep_their_doubles() {
    let whole = sheet(7, |s, t| [s * 10.1, t * 9.7, (s * t).sin()]);
    let part = mesh_of(&clip(&tin(&whole), &[1.0, 1.0, 8.0, 8.0]));
    let inside = |at: &&Xyz| at[..2].iter().all(|&value| value > 1.0 && value < 8.0);
    assert_eq!(part.vertices.iter().filter(inside).count(), 25);
    assert!(part.vertices.iter().filter(inside).all(|at| whole.vertices.contains(at)));
}

#[test]
fn what_lies_in_a_side_belongs_to_one_of_two_boxes() {
    let wall = tin(&sheet(2, |s, t| [5.0, 4.0 * s, 3.0 * t]));
    assert_eq!(clip(&wall, &[0.0, -9.0, 5.0, 9.0]).measures.area, None);
    assert_eq!(clip(&wall, &[5.0, -9.0, 9.0, 9.0]).measures.area, Some(12.0));
    assert_eq!(clip(&wall, &[5.0, -9.0, 5.0, 2.0]).measures.area, Some(6.0));

    // This one ends in the side, so a partition that ends there too must not lose its last leg.
    let bend = Geometry::LineString(path(&[[0., 0., 0.], [5., 0., 0.], [5., 3., 0.]]));
    assert_eq!(clip(&bend, &[1.0, -9.0, 5.0, 9.0]).measures.length, Some(7.0));
    assert_eq!(clip(&bend, &[5.0, -9.0, 9.0, 9.0]).measures.length, None);
}

#[test]
fn infinite_lines_and_planes_end_at_the_box() {
    let through = Box::new(point([1.0; 3]));
    let line = Geometry::Line { through: through.clone(), direction: [3.0, 0.0, 4.0] };
    assert_near(clip(&line, &[0.0, 0.0, 300.0, 2.0]).measures.length.unwrap(), 500.0);
    let plane = Geometry::Plane { through, normal: [1.0; 3] };
    let part = clip(&plane, &[0.0, 0.0, 0.0, 2.0, 2.0, 2.0]);
    assert_eq!(geometry_of(&part).kind(), "Polygon");
    assert_near(part.measures.area.unwrap(), 3.0 * 3f64.sqrt());
}

#[test]
fn an_annotation_keeps_the_texts_of_its_points_in_the_box() {
    let points = [0.0, 5.0, 9.0].map(|x| point([x, 0.0, 0.0]));
    let geometry = Geometry::Group(GroupKind::GeoAnnotation, points.to_vec());
    let mut whole = representation(&geometry);
    whole.shape.as_mut().unwrap().parts[0].labels = vec![(0, "a".into()), (1, "b".into()), (2, "c".into())];
    let part = clip_representation(&whole, &geometry.bounds(), &region(&[5.0, -1.0, 6.0, 1.0])).unwrap();
    assert_eq!(geometry_of(&part).members(), &points[1..2]);
    assert_eq!(part.representation.shape.unwrap().parts[0].labels, [(0, "b".into())]);
}
