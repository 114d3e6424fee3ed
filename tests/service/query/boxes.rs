//! `bbox` against brute force. Each shape is a union of convex parts, and a part misses a box only if some
//! plane separates them.

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use super::blocks::{Block, Xyz, polygon, simple_solid, words};
use crate::harness::documents::{line, point, shapes, tin};
use crate::harness::{App, encode};

/// Far enough to stand for infinity.
const FAR: f64 = 1e4;

fn hull_intersects(points: &[Xyz], low: Xyz, high: Xyz) -> bool {
    let units = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    let edges =
        (0..points.len()).flat_map(|a| (0..a).map(move |b| [0, 1, 2].map(|n| points[a][n] - points[b][n])));
    let directions: Vec<Xyz> = units.into_iter().chain(edges).collect();
    let separates = |u: Xyz, v: Xyz| {
        let axis = [0, 1, 2].map(|n| u[(n + 1) % 3] * v[(n + 2) % 3] - u[(n + 2) % 3] * v[(n + 1) % 3]);
        let reach = |pick: fn(f64, f64) -> f64| {
            (0..3).map(|n| pick(low[n] * axis[n], high[n] * axis[n])).sum::<f64>()
        };
        let least = reach(f64::min);
        let most = reach(f64::max);
        let mut heights = points.iter().map(|at| at[0] * axis[0] + at[1] * axis[1] + at[2] * axis[2]);
        heights.clone().all(|height| height < least) || heights.all(|height| height > most)
    };
    !(0..directions.len()).any(|a| (0..a).any(|b| separates(directions[a], directions[b])))
}

fn every_shape() -> Vec<(String, Vec<Vec<Xyz>>)> {
    let a = [1.0, 1.0, 1.0];
    let b = [9.0, 2.0, 3.0];
    let c = [4.0, 9.0, 2.0];
    let d = [5.0, 4.0, 9.0];
    let text = |points: &[Xyz]| words(points.as_flattened(), " ");
    let slope = |[x, y, east, north]: [f64; 4]| {
        [[x, y], [east, y], [east, north], [x, north]].map(|[x, y]| [x, y, x / 2.0 + y / 4.0]).to_vec()
    };
    let frame =
        [[0.0, 0.0, 10.0, 2.0], [0.0, 8.0, 10.0, 10.0], [0.0, 0.0, 2.0, 10.0], [8.0, 0.0, 10.0, 10.0]];
    let base = slope([1.0, 1.0, 9.0, 8.0]);
    let ridge = [[3.0, 1.0, 9.0], [3.0, 8.0, 10.75]];
    let pyramid = [&base[..], &[d]].concat();
    let wedge = [&base[..], &ridge].concat();
    let cells =
        (0..8u8).filter(|&n| n != 7).map(|n| [0, 1, 2].map(|axis| 1.0 + 4.0 * f64::from(n >> axis & 1)));
    let member = |at: Xyz| format!("<gml:pointMember>{}</gml:pointMember>", point(&text(&[at])));
    let segment = |ends: [Xyz; 2]| line(&text(&ends)).replace("LineString", "LineStringSegment");
    let through = point("5 5 5");
    let mut all = vec![
        (point(&text(&[d])), vec![vec![d]]),
        (format!("<gml:MultiPoint>{}{}</gml:MultiPoint>", member(b), member(c)), vec![vec![b], vec![c]]),
        (line(&text(&[a, b, d])), vec![vec![a, b], vec![b, d]]),
        (
            format!(
                "<gml:Curve><gml:segments>{}{}</gml:segments></gml:Curve>",
                segment([a, c]),
                segment([c, d])
            ),
            vec![vec![a, c], vec![c, d]],
        ),
        (polygon(&[&slope([0.0, 0.0, 10.0, 10.0]), &slope([2.0, 2.0, 8.0, 8.0])]), frame.map(slope).to_vec()),
        (
            tin(&[a, b, c, d].map(|at| text(&[at])), &["0 1 2", "0 1 3", "1 2 3"]),
            vec![vec![a, b, c], vec![a, b, d], vec![b, c, d]],
        ),
        (simple_solid("Tetrahedron", &[a, b, c, d]), vec![vec![a, b, c, d]]),
        (simple_solid("Pyramid", &pyramid), vec![pyramid]),
        (simple_solid("Wedge", &wedge), vec![wedge]),
        (
            concat!(
                "<GeoUniformGrid><Origin>1 1 1</Origin><Steps>4 4 4</Steps>",
                r#"<Dimension>2 2 2</Dimension><Cells><Cell I="1" J="1" K="1" Valid="false"/>"#,
                "</Cells></GeoUniformGrid>",
            )
            .into(),
            cells.map(|origin| Block::upright(origin, [4.0; 3]).corners().to_vec()).collect(),
        ),
        (
            format!(
                "<geox:LineByVector><geox:containedPoint>{through}</geox:containedPoint>\
                 <geox:direction>2 1 1</geox:direction></geox:LineByVector>"
            ),
            vec![[-FAR, FAR].map(|t| [5.0 + 2.0 * t, 5.0 + t, 5.0 + t]).to_vec()],
        ),
        (
            format!(
                "<geox:PlaneByVector><geox:containedPoint>{through}</geox:containedPoint>\
                 <geox:normal>1 2 -4</geox:normal></geox:PlaneByVector>"
            ),
            vec![
                [[-FAR, -FAR], [FAR, -FAR], [0.0, FAR]]
                    .map(|[x, y]| [5.0 + x, 5.0 + y, 5.0 + x / 4.0 + y / 2.0])
                    .to_vec(),
            ],
        ),
    ];
    let block = Block { origin: a, axes: [[6.0, 1.0, 0.5], [-1.0, 6.0, 1.0], [2.0, 1.0, 7.0]] };
    all.extend(block.as_every_solid().into_iter().map(|shape| (shape, vec![block.corners().to_vec()])));
    all
}

#[test]
fn a_box_finds_exactly_the_shapes_that_it_meets() {
    let app = App::start();
    let all = every_shape();
    app.upload("p", shapes(&all.iter().map(|shape| &shape.0).collect::<Vec<_>>()));
    let size = prop_oneof![[0.01..0.5, 0.01..0.5, 0.01..0.5], [0.5..4.0, 0.5..4.0, 0.5..4.0]];
    let mut runner = TestRunner::deterministic();
    let boxes = ([-1.0..10.0, -1.0..10.0, -1.0..10.0], size);
    let mut hits = vec![0; all.len()];
    for round in 0..400 {
        let (mut low, size): (Xyz, Xyz) = boxes.new_tree(&mut runner).unwrap().current();
        let mut high = [0, 1, 2].map(|n| low[n] + size[n]);
        let axes = if round % 4 == 0 { 2 } else { 3 };
        let bbox = words([&low[..axes], &high[..axes]].concat(), ",");
        if axes == 2 {
            low[2] = -FAR;
            high[2] = FAR;
        }
        let mut wanted = Vec::new();
        for (n, (_, parts)) in all.iter().enumerate() {
            if parts.iter().any(|part| hull_intersects(part, low, high)) {
                hits[n] += 1;
                wanted.push(format!("f{n}"));
            }
        }
        let query = match round % 3 {
            0 => format!("filter={}", encode(&format!("S_INTERSECTS(geometry, BBOX({bbox}))"))),
            _ => format!("bbox={bbox}"),
        };
        assert_eq!(
            app.feature_ids(&format!("/projects/p/collections/c/items?geometry=none&{query}")),
            wanted,
            "{bbox}"
        );
    }
    assert!(hits.iter().all(|count| (1..400).contains(count)), "each shape is met and missed: {hits:?}");
}

#[test]
fn touching_counts_and_a_feature_with_no_geometry_matches_every_box() {
    let app = App::start();
    app.upload(
        "p",
        shapes(&[Block::upright([0.0; 3], [2.0; 3]).tetrahedra(), String::new(), line("0 0 0 4 4 4")]),
    );
    let find = |query: &str| app.feature_ids(&format!("/projects/p/collections/c/items?{query}"));
    assert_eq!(find("bbox=2,2,2,2,2,2"), ["f0", "f1", "f2"]);
    assert_eq!(find("bbox=2,0,3,1"), ["f0", "f1"]);
    assert_eq!(find("bbox=50,50,60,60"), ["f1"]);
    let filter = |text: &str| find(&format!("filter={}", encode(text)));
    assert_eq!(filter("S_INTERSECTS(geometry, POINT(1.5 0.5 1))"), ["f0"]);
    assert_eq!(filter("NOT S_INTERSECTS(geometry, POINT(3 3))"), ["f0"]);
    assert_eq!(filter("geometry IS NULL"), ["f1"]);
    assert_eq!(filter("geometry IS NULL OR S_INTERSECTS(geometry, POINT(3 3))"), ["f1", "f2"]);
}
