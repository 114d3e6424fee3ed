//! Property values and textures follow the part.

use super::*;
use crate::analysis::clip::texture_of_part;
use crate::geometry::grid::Grid;
use crate::geometry::test_shapes::{block, column_grid, sheet, tin};
use crate::geometry::vector::norm;
use crate::model::coverage::{Column, Coverage, SamplingTarget};
use crate::model::field::{FieldDefinition, FieldKind, Value};
use crate::model::style::Mapping;

fn numbers(values: impl IntoIterator<Item = f64>) -> Column {
    Column::from_numbers(FieldDefinition::new("value", FieldKind::Quantity), values.into_iter().map(Some))
}

fn clip_values(
    geometry: &Geometry,
    target: SamplingTarget,
    column: Column,
    numbers: &[f64],
) -> (Clipped, Column) {
    let mut whole = representation(geometry);
    whole.coverages.push(Coverage::new(Object::default(), target, vec![column]));
    let part = clip_representation(&whole, &geometry.bounds(), &region(numbers)).unwrap();
    let column = part.representation.coverages[0].columns[0].clone();
    (part, column)
}

fn linear([x, y, z]: Xyz) -> f64 {
    x + 2.0 * y - 3.0 * z
}

fn assert_linear(part: &Clipped, column: &Column) {
    for (vertex, &at) in mesh_of(part).vertices.iter().enumerate() {
        assert_near(column.magnitude_at(vertex).unwrap(), linear(at));
    }
}

/// The area of the faces that have this value.
fn area_with(part: &Clipped, column: &Column, value: Option<f64>) -> f64 {
    let mesh = mesh_of(part);
    let faces = (0..mesh.triangles.len()).filter(|&face| column.magnitude_at(face) == value);
    faces.map(|face| norm(normal(mesh.corners(face))) / 2.0).sum()
}

#[test]
fn quantities_on_vertices_are_interpolated() {
    let mesh = sheet(4, |s, t| [10.0 * s, 10.0 * t, s * t]);
    let column = numbers(mesh.vertices.iter().copied().map(linear));
    let (part, column) = clip_values(&tin(&mesh), SamplingTarget::Vertex, column, &[1.0, 1.5, 6.1, 7.0]);
    assert_linear(&part, &column);
}

#[test]
fn a_cut_vertex_takes_the_nearest_category_and_an_edge_keeps_its_value() {
    let line = Geometry::LineString(path(&[[0., 0., 0.], [10., 0., 0.], [20., 0., 0.], [30., 0., 0.]]));
    let names = ["a", "b", "c", "d"].map(Some);
    let column = Column::from_categories(FieldDefinition::new("rock", FieldKind::Category), names);
    let (_, column) = clip_values(&line, SamplingTarget::Vertex, column, &[12.0, -1.0, 26.0, 1.0]);
    assert_eq!([0, 1, 2].map(|at| column.value_at(at)), ["b", "c", "d"].map(|name| Value::Text(name.into())));

    let (_, column) =
        clip_values(&line, SamplingTarget::Edge, numbers([5.0, 6.0, 7.0]), &[12.0, -1.0, 26.0, 1.0]);
    assert_eq!([0, 1, 2].map(|at| column.magnitude_at(at)), [Some(6.0), Some(7.0), None]);
}

#[test]
fn the_faces_of_a_closed_surface_keep_their_values_and_its_cap_has_none() {
    let mesh = block([0.0; 3], [10.0; 3], 1);
    let sides = numbers((0..12).map(|triangle| f64::from(triangle / 2)));
    let (part, column) = clip_values(&tin(&mesh), SamplingTarget::Face, sides, &[-1.0, -1.0, 3.0, 11.0]);
    assert_near(area_with(&part, &column, Some(0.0)), 100.0);
    assert_near(area_with(&part, &column, Some(5.0)), 30.0);
    assert_near(area_with(&part, &column, None), 100.0);
}

#[test]
fn cut_faces_show_the_values_of_their_cells() {
    let axes = [[10.0, 0.0, 0.0], [0.0, 10.0, 0.0], [0.0, 0.0, 5.0]];
    let regular = Geometry::Grid(Box::new(Grid { cells: [3, 1, 1], axes, ..Grid::default() }));
    let corner_points = column_grid(3, &[[5.0, 5.0, 5.0, 5.0, 0.0, 0.0, 0.0, 0.0]; 3], 0.0);
    for volume in [regular, corner_points] {
        let bbox = [10.0, 2.0, 1.0, 23.0, 4.0, 9.0];
        let (part, column) = clip_values(&volume, SamplingTarget::Voxel, numbers([7.0, 8.0, 9.0]), &bbox);
        assert_near(area_with(&part, &column, Some(7.0)), 0.0);
        assert_near(area_with(&part, &column, Some(8.0)), 8.0 + 10.0 * 12.0);
        assert_near(area_with(&part, &column, Some(9.0)), 8.0 + 3.0 * 12.0);
        assert_near(enclosed_volume(&mesh_of(&part)), 13.0 * 2.0 * 4.0);
    }
}

#[test]
fn values_on_the_nodes_of_a_turned_grid_are_interpolated_on_the_cut_faces() {
    let axes = [[0.6, 0.8, 0.0], [-0.8, 0.6, 0.0], [0.0, 0.0, 1.0]];
    let grid = Grid { cells: [19; 3], axes, ..Grid::default() };
    let column = numbers((0..8000).map(|node| linear(grid.node([node % 20, node / 20 % 20, node / 400]))));
    let bbox = [-3.0, 9.0, 12.5, 1.0, 14.0, 25.0];
    let (part, column) = clip_values(&Geometry::Grid(Box::new(grid)), SamplingTarget::Vertex, column, &bbox);
    assert_linear(&part, &column);
    assert_near(enclosed_volume(&mesh_of(&part)), 4.0 * 5.0 * 6.5);
}

#[test]
fn listed_places_outside_the_box_are_dropped_with_their_values() {
    let points = [1.0, 5.0, 9.0].map(|x| Geometry::Point { at: [x, 0.0, 0.0], flat: false });
    let places = Geometry::Group(crate::geometry::GroupKind::MultiPoint, points.to_vec());
    let line = Geometry::LineString(path(&[[0.0; 3], [10.0, 0.0, 0.0]]));
    let mut whole = representation(&line);
    let domain = Some(Shape::new(Object::default(), places));
    whole.coverages.push(Coverage { domain, columns: vec![numbers([7.0, 8.0, 9.0])], ..Coverage::default() });
    let part = clip_representation(&whole, &line.bounds(), &region(&[4.0, -1.0, 20.0, 1.0])).unwrap();
    let coverage = &part.representation.coverages[0];
    assert_eq!(coverage.domain.as_ref().unwrap().geometry.members(), &points[1..]);
    assert_eq!([0, 1].map(|place| coverage.columns[0].magnitude_at(place)), [Some(8.0), Some(9.0)]);
}

#[test]
fn a_texture_keeps_its_place() {
    let mesh = sheet(2, |s, t| [10.0 * s, 20.0 * t, 0.0]);
    let whole = Shape::new(Object::default(), tin(&mesh));
    let part = clip(&whole.geometry, &[1.0, 2.0, 7.0, 13.0]);
    let moved =
        |mapping| texture_of_part(&mapping, &whole, &whole.geometry.bounds(), geometry_of(&part)).unwrap();

    let listed =
        Mapping::Coordinates(mesh.vertices.iter().flat_map(|[x, y, _]| [y / 5.0, x / 5.0]).collect());
    let Mapping::Coordinates(list) = moved(listed) else { panic!("it is no list") };
    assert_eq!(list.len(), 2 * mesh_of(&part).vertices.len());
    for ([s, t], [x, y, _]) in list.as_chunks().0.iter().zip(mesh_of(&part).vertices) {
        assert_near(*s, y / 5.0);
        assert_near(*t, x / 5.0);
    }
    let stretched = vec![0.1, 0.0, 0.0, 0.0, 0.0, 0.05, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0];
    assert_eq!(moved(Mapping::default()), Mapping::Matrix(stretched));
}
