//! A shape in parts answers as the whole does, and reads only the parts that a question touches.

use std::io;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use proptest::prelude::*;

use super::*;
use crate::geometry::crs::QueryBox;
use crate::geometry::plane::Plane;
use crate::geometry::ray::Nudge;
use crate::geometry::solid::{Body, Strip};
use crate::geometry::test_shapes::{block, block_sides, column_grid, cuboids, joined, seeded, sheet, tin};
use crate::geometry::triangles::{TriangleMesh, TriangleTree};
use crate::geometry::{Geometry, GroupKind, Path, planar};

/// Keeps the parts in memory, and counts the blocks that are read.
#[derive(Default)]
struct KeptParts {
    whole: Geometry,
    pages: Vec<(PageList, Page)>,
    blocks: Vec<(BlockList, Arc<Block>)>,
    validity: Vec<bool>,
    blocks_read: Arc<AtomicUsize>,
}

impl PartReader for KeptParts {
    fn read_pages(&self, list: PageList, numbers: Range<usize>, visit: PageVisitor) -> io::Result<()> {
        let pages: Vec<&Page> =
            self.pages.iter().filter(|(of, _)| *of == list).map(|(_, page)| page).collect();
        pages[numbers].iter().try_for_each(|page| visit(page))
    }

    fn read_blocks(&self, list: BlockList, numbers: &[u32]) -> io::Result<Vec<Arc<Block>>> {
        self.blocks_read.fetch_add(numbers.len(), Ordering::Relaxed);
        let blocks: Vec<_> = self.blocks.iter().filter(|(of, _)| *of == list).collect();
        Ok(numbers.iter().map(|&number| blocks[number as usize].1.clone()).collect())
    }

    fn read_validity(&self) -> io::Result<Vec<bool>> {
        Ok(self.validity.clone())
    }

    fn read_unpaged(&self) -> io::Result<Geometry> {
        Ok(self.whole.clone())
    }
}

fn in_parts(geometry: &Geometry, block_size: usize) -> (LargeShape, Arc<AtomicUsize>) {
    let mut parts = KeptParts { whole: geometry.clone(), ..KeptParts::default() };
    let body = Body::of(geometry, &Bounds::EMPTY);
    let directory = split(geometry, Some(&body), block_size, &mut |part| {
        match part {
            Part::Page(list, page) => parts.pages.push((list, page.clone())),
            Part::Block(list, excerpt) => parts.blocks.push((list, Arc::new(Block::new(excerpt.clone())))),
            Part::Validity(valid) => parts.validity = valid.to_vec(),
        }
        Ok(())
    });
    let blocks_read = parts.blocks_read.clone();
    (LargeShape::new(directory.unwrap(), Box::new(parts)), blocks_read)
}

fn hills(n: u32) -> TriangleMesh {
    sheet(n, |s, t| [8.0 * s, 8.0 * t, 4.0 + (9.0 * s).sin() * (7.0 * t).cos()])
}

/// Shapes of each kind of body, all within 0 to 8 or a little more.
fn shapes() -> Vec<Geometry> {
    let outer = block([0.0; 3], [8.0; 3], 4);
    let fin = sheet(2, |s, t| [8.0 + s, 8.0 * t, 0.0]);
    let cube = |[x, y, z]: [f64; 3]| {
        [[0, 0, 0], [2, 0, 0], [2, 2, 0], [0, 2, 0], [0, 0, 2], [2, 0, 2], [2, 2, 2], [0, 2, 2]]
            .map(|[i, j, k]| [x + f64::from(i), y + f64::from(j), z + f64::from(k)])
    };
    let cubes: Vec<_> = (0..64u32)
        .filter(|cell| cell % 7 != 0)
        .map(|cell| cube([cell % 4, cell / 4 % 4, cell / 16].map(|index| 2.0 * f64::from(index))))
        .collect();
    let depths: Vec<[f64; 8]> = (0..24u32)
        .map(|cell| f64::from(cell / 6) + 0.4 * f64::from(cell % 6 / 3))
        .map(|base| [base, base, base, base, base + 1.0, base + 1.0, base + 1.0, base + 1.0])
        .collect();
    let line = Geometry::LineString(Path { points: vec![[0.0, 0.0, 7.0], [8.0, 8.0, 7.0]], flat: false });
    vec![
        tin(&hills(8)),
        tin(&joined([&outer, &block([2.0; 3], [3.0; 3], 2)])),
        tin(&joined([&block([0.0; 3], [5.0; 3], 3), &block([3.0; 3], [5.0; 3], 3)])),
        tin(&joined(&block_sides([0.0; 3], [8.0, 8.0, 2.0], 4)[1..])),
        tin(&joined([&outer, &fin])),
        cuboids(&cubes),
        column_grid(6, &depths, 0.1),
        Geometry::Group(
            GroupKind::MultiGeometry,
            vec![tin(&hills(3)), line, tin(&block([1.0; 3], [2.0; 3], 2))],
        ),
    ]
}

/// Often exactly on the edges of the shapes, which are also the seams between blocks.
fn coordinate() -> impl Strategy<Value = f64> {
    prop_oneof![(-1..10).prop_map(f64::from), -1.0..10.0]
}

fn contacts(body: Body, [x, y]: [f64; 2], nudge: Nudge) -> Vec<f64> {
    let trees = body.surfaces.into_iter().map(TriangleTree::new);
    trees.flat_map(|tree| tree.crossings([x, y, 0.0], 2, nudge)).map(|crossing| crossing.at).collect()
}

proptest! {
    #![proptest_config(seeded(160))]

    #[test]
    fn parts_answer_as_the_whole(
        shape in prop::sample::select(shapes()),
        block_size in 1usize..20,
        corner in [coordinate(), coordinate(), coordinate()],
        size in [0.0..3.0, 0.0..3.0, 0.0..3.0f64],
        nudge in 0usize..4,
    ) {
        let (large, _) = in_parts(&shape, block_size);
        prop_assert_eq!(&large.whole().unwrap(), &shape);
        let whole = Body::of(&shape, &Bounds::EMPTY);

        let bounds = Bounds { min: corner, max: [0, 1, 2].map(|axis| corner[axis] + size[axis]) };
        prop_assert_eq!(large.intersects(&QueryBox::native(bounds)).unwrap(), shape.intersects(&bounds));
        let in_box = |other: &Bounds| other.intersects(&bounds);
        if let Some(source) = CellSource::of_whole(&shape) {
            prop_assert_eq!(large.excerpt_near(&in_box).unwrap(), Some(source.excerpt_near(&in_box)));
        }

        let axes = [[0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
        let plane = Plane { origin: corner, axes, normal: [1.0, 0.0, 0.0] };
        let mut reach = Bounds::EVERYTHING;
        reach.min[1] = corner[1] - 0.01;
        reach.max[1] = corner[1] + size[1] + 0.01;
        let strip = Strip { sides: [0.0, size[1]], reach };
        let cut = |body: &Body, strip| body.solid.as_ref().map(|solid| solid.cut(&plane, strip));
        let near_strip = |other: &Bounds| plane.intersects(other) && reach.intersects(other);
        let in_strip = cut(&large.body_near(&near_strip, &Bounds::EMPTY).unwrap(), &strip);
        prop_assert_eq!(&in_strip, &cut(&whole, &strip));
        let whole_cut = cut(&whole, &Strip::WHOLE_PLANE).unwrap_or_default();
        let of_plane = planar::clip_to_strip(whole_cut, 0.0, size[1]);
        prop_assert!((planar::area(&in_strip.unwrap_or_default()) - planar::area(&of_plane)).abs() < 1e-6);

        let mut area = 0.0;
        large.for_each_boundary_part(&Bounds::EMPTY, &mut |part| area += part.area()).unwrap();
        prop_assert!((area - whole.meshes().map(TriangleMesh::area).sum::<f64>()).abs() < 1e-9);

        let at = [corner[0], corner[1]];
        let nudge = Nudge::ALL[nudge];
        let line = Bounds::of_vertical_line(at);
        let near = large.body_near(&|other| other.intersects(&line), &Bounds::EMPTY).unwrap();
        let spans = |body: &Body| body.solid.as_ref().map(|solid| solid.spans(at, nudge));
        prop_assert_eq!(spans(&near), spans(&whole));
        prop_assert_eq!(contacts(near, at, nudge), contacts(whole, at, nudge));
    }
}

#[test]
fn a_box_finds_a_fin_that_is_no_part_of_the_body() {
    let (large, _) = in_parts(&shapes()[4], 4);
    let on_fin = Bounds { min: [8.5, 3.0, -1.0], max: [8.6, 4.0, 1.0] };
    assert!(large.intersects(&QueryBox::native(on_fin)).unwrap());
}

#[test]
fn a_question_reads_only_the_blocks_that_it_touches() {
    // 20,000 triangles, in about 200 blocks.
    let (large, blocks_read) = in_parts(&tin(&hills(100)), 100);
    let line = Bounds::of_vertical_line([3.21, 4.56]);
    let body = large.body_near(&|bounds| bounds.intersects(&line), &Bounds::EMPTY).unwrap();
    assert_eq!(contacts(body, [3.21, 4.56], Nudge::FIRST).len(), 1);
    assert!((1..=4).contains(&blocks_read.swap(0, Ordering::Relaxed)));

    let half = Bounds { min: [-1.0; 3], max: [4.0, 9.0, 9.0] };
    assert!(large.intersects(&QueryBox::native(half)).unwrap());
    assert_eq!(blocks_read.load(Ordering::Relaxed), 0, "a block that lies in the box decides");
}

#[test]
fn cells_with_one_centre_still_fill_small_blocks() {
    let copies = tin(&joined([&sheet(1, |s, t| [s, t, 0.0]); 50]));
    let source = CellSource::of_whole(&copies).unwrap();
    let sets = partition::partition(&source, 4);
    assert!(sets.iter().all(|set| set.len() <= 8));
    let mut all = sets.concat();
    all.sort_unstable();
    assert!(all.into_iter().eq(0..100));
}

#[test]
fn a_window_has_the_cells_and_pillars_of_its_place() {
    let shape = &shapes()[6];
    let Geometry::CornerPoint(whole) = shape else { panic!() };
    let (large, _) = in_parts(shape, 5);
    // Columns 2 and 3 of layers 1 and 2, less one cell.
    let window = CornerPointWindow::around(&[8, 9, 15], &large.pages().unwrap()).unwrap().unwrap();
    assert_eq!([window.first, window.grid.dimensions], [[2, 0, 1], [2, 1, 2]]);
    assert_eq!(window.grid.valid, [true, true, false, true]);
    for (own, in_whole) in [8, 9, 14, 15].into_iter().enumerate() {
        assert_eq!(window.grid.corners(own), whole.corners(in_whole));
    }
}
