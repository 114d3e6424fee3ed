//! A shape as the bytes that the database holds.
//!
//! Points, line strings and polygons are plain little-endian ISO WKB, which starts with 1 and which PostGIS
//! reads. WKB would lose something of every other shape, so those are a 2 and then postcard, whose wire
//! format is stable.

use super::{Geometry, wkb};

const POSTCARD: u8 = 2;

#[derive(Debug, thiserror::Error)]
#[error("a stored shape cannot be read: {0}")]
pub struct DamagedShape(String);

pub fn encode(geometry: &Geometry, out: &mut Vec<u8>) {
    let is_plain =
        matches!(geometry, Geometry::Point { .. } | Geometry::LineString(_) | Geometry::Polygon(_));
    if is_plain && wkb::is_lossless(geometry) {
        return wkb::write(geometry, &super::Bounds::EMPTY, out);
    }
    out.push(POSTCARD);
    *out = postcard::to_extend(geometry, std::mem::take(out)).expect("a shape serializes into memory");
}

pub fn decode(bytes: &[u8]) -> Result<Geometry, DamagedShape> {
    match bytes {
        [POSTCARD, rest @ ..] => postcard::from_bytes(rest).map_err(|error| DamagedShape(error.to_string())),
        _ => wkb::read(bytes).map_err(|error| DamagedShape(error.to_string())),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::grid::{CornerPointGrid, Grid};
    use crate::geometry::mesh::{Mesh, MeshKind, NONE, PlaneGrid, Polyhedra, Vertices};
    use crate::geometry::{GroupKind, Patch, PatchKind, Path, SurfaceKind};

    /// `d5` is the double 5, and any other word one byte.
    fn bytes(words: &str) -> Vec<u8> {
        let word = |word: &str| match word.strip_prefix('d') {
            Some(double) => double.parse::<f64>().unwrap().to_le_bytes().to_vec(),
            None => vec![word.parse().unwrap()],
        };
        words.split_whitespace().flat_map(word).collect()
    }

    /// Databases hold these bytes. They follow postcard's wire format: a variant or a length is a varint, an array
    /// has no length, and a signed number is zigzagged.
    #[track_caller]
    fn assert_stored(geometry: &Geometry, words: &str) {
        let mut found = Vec::new();
        encode(geometry, &mut found);
        assert_eq!(found, bytes(words));
        assert_eq!(decode(&found).unwrap(), *geometry);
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
        assert_stored(&Geometry::Unknown, "2 0");
        assert_stored(&point, "1 233 3 0 0 d1 d2 d3");
        assert_stored(&Geometry::LineString(path(true)), "1 2 0 0 0  1 0 0 0 d1 d2");
        assert_stored(&Geometry::Polygon(vec![path(false)]), "1 235 3 0 0  1 0 0 0  1 0 0 0 d1 d2 d3");
        assert_stored(&Geometry::Curve(vec![path(false)]), "2 3  1  1 d1 d2 d3 0");
        assert_stored(
            &Geometry::Polygon(vec![path(false), path(true)]),
            "2 4  2  1 d1 d2 d3 0  1 d1 d2 d0 1",
        );
        let surfaces = [SurfaceKind::Surface, SurfaceKind::Triangulated, SurfaceKind::Polyhedral];
        for (tag, kind) in
            [PatchKind::Polygon, PatchKind::Triangle, PatchKind::Rectangle].into_iter().enumerate()
        {
            assert_stored(
                &Geometry::Surface(surfaces[tag], vec![Patch { kind, rings: Vec::new() }]),
                &format!("2 5 {tag} 1 {tag} 0"),
            );
        }
        let groups = "MultiPoint MultiCurve MultiSurface MultiSolid MultiGeometry CompositeCurve CompositeSurface \
            CompositeSolid GeometricComplex OrientableCurve OrientableSurface Solid Shell GeoAnnotation Tetrahedron \
            Pyramid Wedge Hexahedron ConvexPolyhedron MultiConvexPolyhedron";
        for (tag, name) in groups.split(' ').enumerate() {
            let group =
                Geometry::Group(GroupKind::from_name(name).unwrap(), vec![Geometry::LineString(path(false))]);
            assert_stored(&group, &format!("2 6 {tag} 1  2 1 d1 d2 d3 0"));
        }
        let (through, vector) = (Box::new(point), [4.0, 5.0, 6.0]);
        assert_stored(
            &Geometry::Line { through: through.clone(), direction: vector },
            "2 11  1 d1 d2 d3 0  d4 d5 d6",
        );
        assert_stored(&Geometry::Plane { through, normal: vector }, "2 12  1 d1 d2 d3 0  d4 d5 d6");
    }

    #[test]
    fn meshes_keep_their_stored_bytes() {
        for (tag, kind) in
            [MeshKind::Tin, MeshKind::Tetrahedron, MeshKind::Cuboid, MeshKind::Prism].into_iter().enumerate()
        {
            let mut mesh =
                Mesh { vertices: vertices(), corners: vec![0, 0], neighbours: vec![NONE], ..Mesh::new(kind) };
            mesh.numbers.push(0, 9);
            assert_stored(
                &Geometry::Mesh(Box::new(mesh)),
                &format!("2 7 {tag}  1 d1 d2 d3 1 7 0  2 0 0  1 9  1 255 255 255 255 15"),
            );
        }
        let plane =
            PlaneGrid { origin: AT, flat_origin: true, azimuth: 4.0, steps: [5.0, 6.0], dimensions: [7, 8] };
        let mut volume = Polyhedra {
            vertices: vertices(),
            plane: Some(plane),
            ijk: vec![[1, 2, 3]],
            ..Polyhedra::default()
        };
        volume.faces.push([0, 0]);
        volume.face_numbers.push(0, 5);
        volume.cells.push([0]);
        volume.cell_numbers.push(0, 6);
        let words = "2 8  1 d1 d2 d3 1 7 0  2 0 0 1 2  1 5  1 0 1 1  1 6  1 d1 d2 d3 1 d4 d5 d6 7 8  1 1 2 3";
        assert_stored(&Geometry::Polyhedra(Box::new(volume)), words);
    }

    #[test]
    fn grids_keep_their_stored_bytes() {
        let (pillars, depths) = (vec![[AT, [4.0; 3]]], vec![[5.0; 8]]);
        let grid = CornerPointGrid {
            dimensions: [1, 2, 3],
            pillars,
            depths,
            valid: vec![false],
            along_pillar: true,
        };
        assert_stored(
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
        assert_stored(&Geometry::Grid(Box::new(grid)), &words);
    }
}
