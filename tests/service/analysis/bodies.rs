//! Measures, and the shapes that relations give.

use serde_json::json;

use super::{EAST, NORTH, bounded_by};
use crate::harness::App;
use crate::harness::documents::{class, feature, line, model, relation, shapes, tin};
use crate::query::blocks::{Block, assert_near, numbers, polygon};

#[test]
fn each_shape_has_the_measures_that_arithmetic_gives() {
    let app = App::start();
    // The determinant of the axes is 6 × 5 × 7.
    let mut all =
        Block { origin: [EAST, NORTH, -3.0], axes: [[6.0, 0.0, 0.0], [1.0, 5.0, 0.0], [2.0, 1.0, 7.0]] }
            .as_every_solid();
    let square = |from: f64, to: f64| {
        [[from, from], [to, from], [to, to], [from, to]].map(|[x, z]| [EAST + x, NORTH, z])
    };
    all.extend([line("0 0 0 3 4 0 3 4 12"), polygon(&[&square(0.0, 10.0), &square(2.0, 5.0)])]);
    app.upload("p", shapes(&all));
    let answer = app.json("/projects/p/collections/c/items?geometry=none");
    let (solids, others) = answer["features"].as_array().unwrap().split_at(all.len() - 2);
    for solid in solids {
        assert_near(&numbers(&solid["measures"]["volume"]), &[210.0], 1e-6);
    }
    assert_eq!(
        (&others[0]["measures"], &others[1]["measures"]),
        (&json!({ "length": 17.0 }), &json!({ "area": 91.0 }))
    );
    app.upload("degrees?crs=EPSG:4490", shapes(&[line("116 39 0 116.1 39 50")]));
    assert_eq!(
        app.json("/projects/degrees/collections/c/items/f0")["measures"],
        json!({}),
        "degrees and metres do not add up"
    );
}

#[test]
fn lines_in_any_order_and_direction_make_a_polygon_with_its_hole() {
    // The plane is upright and runs along (3, 4), so the outline is 10 by 10 and the hole 5 by 2.
    let app = App::start();
    let lines = [
        "6 8 10 6 8 0",
        "1.5 2 4 4.5 6 4 4.5 6 6",
        "0 0 0 6 8 0",
        "1.5 2 4 1.5 2 6 4.5 6 6",
        "0 0 0 0 0 10 6 8 10",
    ]
    .map(line);
    let body = bounded_by(&app, "p", &lines);
    assert_eq!(
        (&body["derived"], &body["approximate"], &body["geometry"]["type"]),
        (&json!(true), &json!(false), &json!("Polygon"))
    );
    assert_near(&numbers(&body["measures"]["area"]), &[90.0], 1e-9);
    let items = "/projects/p/collections/bodies/items";
    assert_eq!(app.feature_ids(&format!("{items}?bbox=2,3,1,4,5,2")), ["body"]);
    assert!(app.feature_ids(&format!("{items}?bbox=2,3,4.5,4,5,5.5")).is_empty());
    // A Polygon Z of two rings.
    assert_eq!(
        app.get(&format!("{items}/body/geometry?flavor=iso")).body[..9],
        [1, 0xEB, 3, 0, 0, 2, 0, 0, 0]
    );
    assert!(!app.get("/projects/p/document").text().contains("Polygon"));
}

#[test]
fn an_outline_with_a_gap_is_approximate_and_has_no_area() {
    let app = App::start();
    for (id, end, kind) in [("slit", 0.1, "Polygon"), ("open", 6.0, "MultiLineString")] {
        let body = bounded_by(&app, id, &[line(&format!("0 0 0 10 0 0 10 10 0 0 10 0 0 {end} 0"))]);
        assert_eq!(
            (&body["approximate"], &body["measures"], &body["geometry"]["type"]),
            (&json!(true), &json!({}), &json!(kind))
        );
    }
    // The member with no shape may be a hole.
    assert_eq!(
        bounded_by(&app, "unsure", &[line("0 0 0 1 0 0 1 1 0 0 0 0"), String::new()])["approximate"],
        true
    );
}

#[test]
fn surfaces_make_a_solid_with_its_cavity() {
    let app = App::start();
    let mut sides = Block::upright([EAST, NORTH, 0.0], [10.0; 3]).sides().to_vec();
    sides.push(Block::upright([EAST + 2.0, NORTH + 2.0, 4.0], [2.0; 3]).closed_tin());
    let body = bounded_by(&app, "p", &sides);
    assert_eq!((&body["geometryKind"], &body["approximate"]), (&json!("Solid"), &json!(false)));
    assert_near(&numbers(&body["measures"]["volume"]), &[992.0], 1e-9);
    let found = |offset: f64| {
        let at = format!("{},{},5", EAST + offset, NORTH + offset);
        app.feature_ids(&format!("/projects/p/collections/bodies/items?bbox={at},{at}")).len()
    };
    assert_eq!([found(3.0), found(7.0)], [0, 1]);
}

#[test]
fn an_aggregate_has_the_geometry_of_its_parts() {
    let app = App::start();
    let parts = feature("upper", &[], &line("0 0 9 0 0 5")) + &feature("lower", &[], &line("0 0 5 0 0 2"));
    let relations = relation("AggregationRelation", "hole", &["upper", "lower"])
        + &relation("AggregationRelation", "partial", &["upper", "lost"]);
    app.upload(
        "p",
        model(
            &class("c", &[], &(feature("hole", &[], "") + &feature("partial", &[], "") + &parts)),
            &relations,
        ),
    );
    let [hole, partial] =
        ["hole", "partial"].map(|id| app.json(&format!("/projects/p/collections/c/items/{id}")));
    assert_eq!(
        hole["geometry"],
        json!({ "type": "MultiLineString", "coordinates": [[[0, 0, 9], [0, 0, 5]], [[0, 0, 5], [0, 0, 2]]] })
    );
    assert_eq!((&hole["measures"], &hole["approximate"]), (&json!({ "length": 7.0 }), &json!(false)));
    assert_eq!((&partial["measures"], &partial["approximate"]), (&json!({}), &json!(true)));
}

#[test]
fn a_part_that_an_aggregate_reaches_twice_counts_once() {
    let app = App::start();
    let block = |id, x| feature(id, &[], &Block::upright([x, 0.0, 0.0], [10.0; 3]).closed_tin());
    let features = feature("all", &[], "") + &feature("sub", &[], "") + &block("p", 0.0) + &block("q", 20.0);
    let relations = relation("AggregationRelation", "all", &["sub", "p", "q"])
        + &relation("AggregationRelation", "sub", &["p", "q"]);
    app.upload("p", model(&class("c", &[], &features), &relations));
    assert_near(
        &numbers(&app.json("/projects/p/collections/c/items/all")["measures"]["volume"]),
        &[2000.0],
        1e-9,
    );
}

#[test]
fn closed_surfaces_of_a_collection_do_not_cancel_where_they_overlap() {
    let app = App::start();
    let collection = |second: Block| {
        let members = [Block::upright([0.0; 3], [10.0; 3]), second]
            .map(|block| format!("<gml:surfaceMember>{}</gml:surfaceMember>", block.closed_tin()));
        format!("<gml:MultiSurface>{}</gml:MultiSurface>", members.concat())
    };
    let overlapping = Block::upright([2.0, 2.0, 5.0], [6.0, 6.0, 10.0]);
    let cavity = Block::upright([4.0, 4.0, 5.0], [2.0, 2.0, 4.0]);
    app.upload("p", shapes(&[collection(overlapping), collection(cavity)]));
    let items = "/projects/p/collections/c/items";
    for (id, volume) in [("f0", 1180.0), ("f1", 984.0)] {
        assert_near(&numbers(&app.json(&format!("{items}/{id}"))["measures"]["volume"]), &[volume], 1e-5);
    }
    assert_eq!(app.feature_ids(&format!("{items}?bbox=4.5,4.5,6,5.5,5.5,8")), ["f0"]);
    let first = &app.json("/projects/p/borehole?x=5&y=5")["intervals"][0];
    assert_eq!([&first["top"], &first["bottom"]], [15.0, 0.0]);
}

#[test]
fn a_sheet_with_a_front_and_a_back_is_a_surface() {
    let app = App::start();
    app.upload(
        "p",
        shapes(&[tin(&["0 0 3", "9 0 3", "9 9 3", "0 9 3"], &["0 1 2", "0 2 3", "2 1 0", "3 2 0"])]),
    );
    assert_eq!(app.json("/projects/p/collections/c/items/f0")["measures"]["volume"], json!(null));
    assert_eq!(app.json("/projects/p/borehole?x=5&y=2")["contacts"][0]["z"], 3.0);
}

#[test]
fn a_cuboid_has_its_volume_however_its_two_sides_are_listed() {
    let app = App::start();
    let corners = ["0 0 0", "10 0 0", "10 10 0", "0 10 0", "0 0 10", "10 0 10", "10 10 10", "0 10 10"];
    let vertices = corners
        .iter()
        .enumerate()
        .map(|(n, at)| format!("<Vertex IndexNo='{n}'>{at}</Vertex>"))
        .collect::<Vec<_>>()
        .concat();
    let cases = [
        ("0 1 2 3 4 5 6 7", 1000.0),
        ("0 1 3 2 4 5 7 6", 1000.0),
        ("0 3 2 1 4 5 6 7", 1000.0),
        ("0 1 2 3 7 6 5 4", 1000.0),
    ];
    let cuboid = |order| {
        format!(
            "<GeoCuboidVolume><Vertices>{vertices}</Vertices><Cuboids><Cuboid IndexNo='0'>\
             <VertexList>{order}</VertexList></Cuboid></Cuboids></GeoCuboidVolume>"
        )
    };
    // One cell with a pinched edge, listed round its sides and row by row.
    let pinched = ["0 0 2 3 4 5 6 7", "0 0 3 2 4 5 7 6"];
    app.upload("p", shapes(&cases.iter().map(|case| case.0).chain(pinched).map(cuboid).collect::<Vec<_>>()));
    let volume =
        |n: usize| numbers(&app.json(&format!("/projects/p/collections/c/items/f{n}"))["measures"]["volume"]);
    for (n, (_, expected)) in cases.into_iter().enumerate() {
        assert_near(&volume(n), &[expected], 1e-9);
    }
    assert_near(&volume(5), &volume(4), 1e-9);
}
