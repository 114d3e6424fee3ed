//! The stored bytes of shapes.

use crate::geometry::grid::{CornerPointGrid, Grid};
use crate::geometry::mesh::{Mesh, MeshKind, NONE, PlaneGrid, Polyhedra, Vertices};
use crate::geometry::{Geometry, GroupKind, PatchKind, Path, SurfaceKind, SurfacePatch};
use crate::store::forms::{decode_shape, encode_shape};

/// `d5` is the double 5, and any other word one byte.
fn bytes(words: &str) -> Vec<u8> {
    let word = |word: &str| match word.strip_prefix('d') {
        Some(double) => double.parse::<f64>().unwrap().to_le_bytes().to_vec(),
        None => vec![word.parse().unwrap()],
    };
    words.split_whitespace().flat_map(word).collect()
}

/// The literals follow postcard's wire format: a variant or a length is a varint, an array has no length,
/// and a signed number is zigzagged.
#[track_caller]
fn assert_bytes(geometry: &Geometry, words: &str) {
    let mut found = Vec::new();
    encode_shape(geometry, &mut found);
    assert_eq!(found, bytes(words));
    assert_eq!(decode_shape(&found).unwrap(), *geometry);
}

const AT: [f64; 3] = [1.0, 2.0, 3.0];

fn path(flat: bool) -> Path {
    Path { points: vec![[1.0, 2.0, if flat { 0.0 } else { 3.0 }]], flat }
}

fn vertices() -> Vertices {
    let mut vertices = Vertices::default();
    vertices.push(7, AT);
    vertices
}

#[test]
fn gml_shapes_keep_their_stored_bytes() {
    let point = Geometry::Point { at: AT, flat: false };
    assert_bytes(&Geometry::Unknown, "2 0");
    assert_bytes(&point, "1 233 3 0 0 d1 d2 d3");
    assert_bytes(&Geometry::LineString(path(true)), "1 2 0 0 0  1 0 0 0 d1 d2");
    assert_bytes(&Geometry::Polygon(vec![path(false)]), "1 235 3 0 0  1 0 0 0  1 0 0 0 d1 d2 d3");
    assert_bytes(&Geometry::Curve(vec![path(false)]), "2 3  1  1 d1 d2 d3 0");
    assert_bytes(&Geometry::Polygon(vec![path(false), path(true)]), "2 4  2  1 d1 d2 d3 0  1 d1 d2 d0 1");
    let surfaces = [SurfaceKind::Surface, SurfaceKind::Triangulated, SurfaceKind::Polyhedral];
    for (tag, kind) in [PatchKind::Polygon, PatchKind::Triangle, PatchKind::Rectangle].into_iter().enumerate()
    {
        assert_bytes(
            &Geometry::Surface(surfaces[tag], vec![SurfacePatch { kind, rings: Vec::new() }]),
            &format!("2 5 {tag} 1 {tag} 0"),
        );
    }
}

#[test]
fn groups_keep_their_stored_bytes() {
    let groups = "MultiPoint MultiCurve MultiSurface MultiSolid MultiGeometry CompositeCurve \
        CompositeSurface CompositeSolid GeometricComplex OrientableCurve OrientableSurface Solid Shell \
        GeoAnnotation Tetrahedron Pyramid Wedge Hexahedron ConvexPolyhedron MultiConvexPolyhedron";
    for (tag, name) in groups.split(' ').enumerate() {
        let group =
            Geometry::Group(GroupKind::from_name(name).unwrap(), vec![Geometry::LineString(path(false))]);
        assert_bytes(&group, &format!("2 6 {tag} 1  2 1 d1 d2 d3 0"));
    }
}

#[test]
fn lines_and_planes_keep_their_stored_bytes() {
    let through = Box::new(Geometry::Point { at: AT, flat: false });
    let vector = [4.0, 5.0, 6.0];
    assert_bytes(
        &Geometry::Line { through: through.clone(), direction: vector },
        "2 11  1 d1 d2 d3 0  d4 d5 d6",
    );
    assert_bytes(&Geometry::Plane { through, normal: vector }, "2 12  1 d1 d2 d3 0  d4 d5 d6");
}

#[test]
fn meshes_keep_their_stored_bytes() {
    for (tag, kind) in
        [MeshKind::Tin, MeshKind::Tetrahedron, MeshKind::Cuboid, MeshKind::Prism].into_iter().enumerate()
    {
        let mut mesh =
            Mesh { vertices: vertices(), corners: vec![0, 0], neighbours: vec![NONE], ..Mesh::new(kind) };
        mesh.numbers.push(0, 9);
        assert_bytes(
            &Geometry::Mesh(Box::new(mesh)),
            &format!("2 7 {tag}  1 d1 d2 d3 1 7 0  2 0 0  1 9  1 255 255 255 255 15"),
        );
    }
    let plane =
        PlaneGrid { origin: AT, flat_origin: true, azimuth: 4.0, steps: [5.0, 6.0], dimensions: [7, 8] };
    let mut volume =
        Polyhedra { vertices: vertices(), plane: Some(plane), ijk: vec![[1, 2, 3]], ..Polyhedra::default() };
    volume.faces.push([0, 0]);
    volume.face_numbers.push(0, 5);
    volume.cells.push([0]);
    volume.cell_numbers.push(0, 6);
    let words = "2 8  1 d1 d2 d3 1 7 0  2 0 0 1 2  1 5  1 0 1 1  1 6  1 d1 d2 d3 1 d4 d5 d6 7 8  1 1 2 3";
    assert_bytes(&Geometry::Polyhedra(Box::new(volume)), words);
    assert_bytes(&Geometry::Polyhedra(Box::default()), "2 8  0 0 0  0 0  0  0 0  0  0  0");
}

#[test]
fn grids_keep_their_stored_bytes() {
    let grid = CornerPointGrid {
        dimensions: [1, 2, 3],
        pillars: vec![[AT, [4.0; 3]]],
        depths: vec![[5.0; 8]],
        valid: vec![false],
        along_pillar: true,
    };
    assert_bytes(
        &Geometry::CornerPoint(Box::new(grid)),
        &format!("2 9  1 2 3  1 d1 d2 d3 d4 d4 d4  1 {} 1 0  1", "d5 ".repeat(8)),
    );
    let grid = Grid {
        low: [-1, 0, 1],
        cells: [4, 5, 6],
        origin: AT,
        matrix: Some([7.0; 16]),
        axis_labels: "A".into(),
        blank: vec![[0, 1, 2]],
        ..Grid::default()
    };
    let words = format!(
        "2 10  3  1 0 2  4 5 6  d1 d2 d3  d1 d0 d0 d0 d1 d0 d0 d0 d1  1 {} 1 65  1 0 1 2",
        "d7 ".repeat(16)
    );
    assert_bytes(&Geometry::Grid(Box::new(grid)), &words);
}

#[test]
fn a_shape_that_is_cut_off_is_an_error() {
    let whole = bytes("2 3  1  1 d1 d2 d3 0");
    for length in 0..whole.len() {
        assert!(decode_shape(&whole[..length]).is_err(), "{length} bytes");
    }
}
