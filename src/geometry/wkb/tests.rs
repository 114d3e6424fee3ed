//! Tests of reading and writing together. The hexadecimal strings are from GDAL's `ExportToIsoWkb`.

use super::{MAX_DEPTH, WkbError, read, write, write_iso};
use crate::geometry::grid::CornerPointGrid;
use crate::geometry::mesh::{Mesh, MeshKind, NONE, PlaneGrid, Polyhedra};
use crate::geometry::{Bounds, Geometry, GroupKind, Path};

const POINT: Geometry = Geometry::Point { at: [1.0, 2.0, 3.0], flat: false };
const POINT_HEX: &str = "01 e9030000 000000000000f03f 0000000000000040 0000000000000840";

fn from_hex(text: &str) -> Vec<u8> {
    let digits = text.replace(' ', "");
    (0..digits.len()).step_by(2).map(|at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap()).collect()
}

fn written(geometry: &Geometry) -> Vec<u8> {
    let mut bytes = Vec::new();
    write(geometry, &Bounds::EMPTY, &mut bytes);
    bytes
}

/// A little-endian record whose body is all integers.
fn record(type_code: u32, integers: &[u32]) -> Vec<u8> {
    let mut bytes = vec![1];
    bytes.extend(type_code.to_le_bytes());
    for integer in integers {
        bytes.extend(integer.to_le_bytes());
    }
    bytes
}

/// A `GeoTin` of one triangle, laid out as clause 8.5.2 says. The arguments are index numbers.
fn tin_bytes(vertices: [u32; 3], triangle: u32, corners: [u32; 3]) -> Vec<u8> {
    let points: [[f64; 3]; 3] = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 2.0]];
    let mut bytes = record(9111, &[3]);
    for (number, point) in vertices.into_iter().zip(points) {
        bytes.extend(record(9101, &[number]));
        bytes.extend(point.map(f64::to_le_bytes).as_flattened());
    }
    bytes.extend(1_u32.to_le_bytes());
    bytes.extend(record(9112, &[triangle, corners[0], corners[1], corners[2], NONE, NONE, NONE]));
    bytes
}

/// One shape of each kind that the standard has a type code for, with that code.
fn standard_shapes() -> Vec<(u32, Geometry)> {
    let mut shapes = Vec::new();
    for (type_code, kind) in [9111, 9113, 9115, 9124].into_iter().zip(MeshKind::ALL) {
        let mut mesh = Mesh::new(kind);
        for corner in 0..kind.corners() as u32 {
            mesh.vertices.push(10 + corner, [f64::from(corner), 0.1, -7.0]);
            mesh.corners.insert(0, corner);
        }
        mesh.numbers.push(0, 5);
        mesh.neighbours = (0..kind.neighbours() as u32).collect();
        shapes.push((type_code, Geometry::Mesh(Box::new(mesh))));
    }

    let grid = CornerPointGrid {
        dimensions: [1, 1, 2],
        pillars: vec![[[0.0, 1.0, 2.0], [3.0, 4.0, 5.0]]; 4],
        depths: vec![[1.5; 8], [2.5; 8]],
        valid: vec![true, false],
        along_pillar: false,
    };
    shapes.push((9117, Geometry::CornerPoint(Box::new(grid))));

    let plane = PlaneGrid { azimuth: 30.0, steps: [5.0, 6.0], dimensions: [7, 8], ..PlaneGrid::default() };
    let mut volume = Polyhedra { plane: Some(plane), ijk: vec![[1, 2, 3]], ..Polyhedra::default() };
    for number in [4, 6, 8] {
        volume.vertices.push(number, [f64::from(number), 1.0, 2.0]);
    }
    volume.faces.push([2, 0, 1]);
    volume.face_numbers.push(0, 20);
    volume.cells.push([0]);
    volume.cell_numbers.push(0, 30);
    shapes.push((9120, Geometry::Polyhedra(Box::new(volume))));
    shapes
}

#[test]
fn simple_features_have_the_bytes_that_gdal_gives_them() {
    let line = Geometry::LineString(Path { points: vec![[0.0; 3], [1.0, 2.0, 0.0]], flat: true });
    let line_hex = "01 02000000 02000000 0000000000000000 0000000000000000 000000000000f03f 0000000000000040";
    let points = Geometry::Group(GroupKind::MultiPoint, vec![POINT]);
    let points_hex = format!("01 ec030000 01000000 {POINT_HEX}");
    for (geometry, hex) in [(POINT, POINT_HEX), (line, line_hex), (points, points_hex.as_str())] {
        assert_eq!(written(&geometry), from_hex(hex));
        assert_eq!(read(&from_hex(hex)), Ok(geometry));
    }
}

#[test]
fn big_endian_and_extended_wkb_are_read() {
    let big_endian = "00 000003e9 3ff0000000000000 4000000000000000 4008000000000000";
    let extended = "01 01000080 000000000000f03f 0000000000000040 0000000000000840";
    assert_eq!(read(&from_hex(big_endian)), Ok(POINT));
    assert_eq!(read(&from_hex(extended)), Ok(POINT));

    let mixed = format!("00 000003ec 00000002 {POINT_HEX} {big_endian}");
    assert_eq!(read(&from_hex(&mixed)), Ok(Geometry::Group(GroupKind::MultiPoint, vec![POINT, POINT])));
}

#[test]
fn a_tin_keeps_its_index_numbers_and_is_an_iso_tin_for_gdal() {
    let bytes = tin_bytes([7, 5, 6], 9, [7, 5, 6]);
    let tin = read(&bytes).unwrap();
    assert_eq!(written(&tin), bytes);

    let expected = "01 f8030000 01000000 01 f9030000 01000000 04000000 \
                    0000000000000000 0000000000000000 0000000000000000 \
                    000000000000f03f 0000000000000000 0000000000000000 \
                    0000000000000000 000000000000f03f 0000000000000040 \
                    0000000000000000 0000000000000000 0000000000000000";
    let mut iso = Vec::new();
    write_iso(&tin, &Bounds::EMPTY, &mut iso);
    assert_eq!(iso, from_hex(expected));
}

#[test]
fn every_shape_of_the_standard_reads_back_the_same() {
    for (type_code, geometry) in standard_shapes() {
        let bytes = written(&geometry);
        assert!(bytes.starts_with(&record(type_code, &[])), "{type_code}");
        assert_eq!(read(&bytes), Ok(geometry));
    }
}

#[test]
fn input_that_is_too_short_or_too_long_is_an_error() {
    for (type_code, geometry) in standard_shapes() {
        let mut bytes = written(&geometry);
        for length in 0..bytes.len() {
            assert_eq!(read(&bytes[..length]), Err(WkbError::CutOff), "{type_code} cut to {length}");
        }
        bytes.extend([0, 0]);
        assert_eq!(read(&bytes), Err(WkbError::Trailing(2)));
    }
    assert_eq!(read(&record(2, &[u32::MAX])), Err(WkbError::CutOff));
    assert_eq!(read(&record(9117, &[u32::MAX; 3])), Err(WkbError::CutOff));
}

#[test]
fn index_numbers_must_be_unique_and_references_must_lead_somewhere() {
    let error = |vertices, triangle, corners| read(&tin_bytes(vertices, triangle, corners)).unwrap_err();
    assert_eq!(error([7, 1, 2], 9, [7, 1, 3]), WkbError::Missing { item: "vertex", number: 3 });
    assert_eq!(error([7, 1, 7], 9, [7, 1, 7]), WkbError::Repeated { item: "vertex", number: 7 });
    assert_eq!(error([NONE, 1, 2], 9, [NONE, 1, 2]), WkbError::Unnumbered);
    assert_eq!(error([7, 1, 2], NONE, [7, 1, 2]), WkbError::Unnumbered);
}

#[test]
fn malformed_records_are_errors() {
    assert_eq!(read(&[2]), Err(WkbError::ByteOrder(2)));
    assert_eq!(read(&record(8, &[0])), Err(WkbError::Code(8)));

    let point_among_lines = from_hex(&format!("01 05000000 01000000 {POINT_HEX}"));
    assert_eq!(read(&point_among_lines), Err(WkbError::Code(5)));

    let nowhere = Geometry::Point { at: [f64::NAN, 0.0, 0.0], flat: false };
    assert_eq!(read(&written(&nowhere)), Err(WkbError::NotFinite));

    let nested = |depth| [record(7, &[1]).repeat(depth), from_hex(POINT_HEX)].concat();
    assert!(read(&nested(MAX_DEPTH)).is_ok());
    assert_eq!(read(&nested(MAX_DEPTH + 1)), Err(WkbError::TooDeep));
}
