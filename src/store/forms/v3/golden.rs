//! Pins the stored bytes. Each is worked out by hand from postcard's wire format.

use super::*;
use crate::geometry::blocks::{BodyDirectory, Directory, Outline, Page, PageItems};
use crate::geometry::mesh::{IndexLists, Mesh, MeshKind};
use crate::geometry::planar::WindingRule;
use crate::geometry::solid::{Gap, ShellOutline, ShellSource, SolidOutline};
use crate::geometry::{Bounds, Geometry};

fn doubles(values: &[f64]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

#[test]
fn pages_keep_their_bytes() {
    let lists = || IndexLists::from_parts(vec![7, 8, 9], vec![3]);
    let cases = [
        (
            PageItems::Vertices { numbers: vec![5], points: vec![[1.0, 2.0, -0.0]] },
            [vec![0, 1, 1, 5, 1], doubles(&[1.0, 2.0, -0.0])].concat(),
        ),
        (
            PageItems::MeshCells {
                numbers: vec![4, 5],
                corners: vec![1, 2, 3, 3, 2, 300],
                neighbours: vec![],
            },
            vec![1, 0, 4, 5, 6, 1, 2, 3, 3, 2, 0xAC, 2, 0],
        ),
        (PageItems::Faces { numbers: vec![6], vertices: lists() }, vec![2, 1, 1, 6, 3, 7, 8, 9, 1, 3]),
        (
            PageItems::Polyhedra { numbers: vec![6], faces: lists(), ijk: vec![[1, 2, 3]] },
            vec![3, 1, 1, 6, 3, 7, 8, 9, 1, 3, 1, 1, 2, 3],
        ),
        (
            PageItems::Pillars(vec![[[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]]]),
            [vec![4, 1], doubles(&[1.0, 2.0, 3.0, 4.0, 5.0, 6.0])].concat(),
        ),
        (
            PageItems::CornerPointCells { depths: vec![[2.0; 8]], valid: vec![true] },
            [vec![5, 1], doubles(&[2.0; 8]), vec![1, 1]].concat(),
        ),
    ];
    for (items, expected) in cases {
        let page = Page { first: 9, items };
        let mut bytes = Vec::new();
        encode_page(&page, &mut bytes);
        assert_eq!(bytes, [vec![9], expected].concat());
        assert_eq!(decode_page(&bytes).unwrap(), page);
    }
}

#[test]
fn a_directory_keeps_its_bytes() {
    let bounds = Bounds { min: [0.0, 1.0, 2.0], max: [3.0, 4.0, 5.0] };
    let shell =
        ShellOutline { end: 12, rule: WindingRule::NonZero, source: ShellSource::Void, is_cavity: true };
    let gap = Some(Gap { open_edges: 3, at: [1.0; 3], share: 0.5 });
    let solid = Some(SolidOutline { shells: vec![shell], bounds, tolerance: 0.25, gap, has_overlaps: false });
    let empty = Geometry::Mesh(Box::new(Mesh::new(MeshKind::Cuboid)));
    let directory = Directory {
        outline: Some(Outline { empty, vertex_count: 8, face_count: 0, cell_count: 1 }),
        page_size: 4,
        cell_blocks: vec![bounds],
        body: Some(BodyDirectory {
            solid,
            surface_ends: vec![14],
            blocks: Some(vec![bounds]),
            has_lines: true,
        }),
    };
    let stored = StoredDirectory { directory, bytes: 100, chunk_count: 0 };
    let corners = doubles(&[0.0, 1.0, 2.0, 3.0, 4.0, 5.0]);
    let expected = [
        &[3, 100, 0][..],
        &[1, 9, 2, 7, 2, 0, 0, 0, 0, 0, 0, 8, 0, 1],
        &[4, 1],
        &corners,
        &[1, 1, 1, 12, 1, 2, 1],
        &corners,
        &doubles(&[0.25]),
        &[1, 3],
        &doubles(&[1.0, 1.0, 1.0, 0.5]),
        &[0, 1, 14, 1, 1],
        &corners,
        &[1],
    ];
    let mut bytes = Vec::new();
    encode_directory(&stored, &mut bytes);
    assert_eq!(bytes, expected.concat());
    assert_eq!(decode_directory(&bytes).unwrap(), Some(stored));
}
