//! Virtual boreholes through shapes whose logs follow from arithmetic.

use serde_json::{Value, json};

use super::{EAST, NORTH, bounded_by};
use crate::harness::documents::{class, feature, map, model, project, shapes, tin};
use crate::harness::{App, encode};
use crate::query::blocks::{Block, assert_near, numbers, with_coverage};
use crate::query::layers::rule;

/// Some numbers of each item of a list.
fn columns(list: &Value, pointers: &[&str]) -> Vec<f64> {
    let items = list.as_array().unwrap().iter();
    items
        .flat_map(|item| pointers.iter().flat_map(|pointer| numbers(item.pointer(pointer).unwrap())))
        .collect()
}

fn spans(hole: &Value) -> Vec<f64> {
    columns(&hole["intervals"], &["/top", "/bottom"])
}

#[test]
fn every_kind_of_solid_gives_one_interval_also_on_its_edges_and_corners() {
    let app = App::start();
    // The base is at x / 2 + y / 4, and the top 7 above it. The ground reaches beyond the block.
    let mut all =
        Block { origin: [EAST, NORTH, 0.0], axes: [[8.0, 0.0, 4.0], [0.0, 8.0, 2.0], [0.0, 0.0, 7.0]] }
            .as_every_solid();
    let solids = all.len();
    all.push(Block::upright([EAST - 4.0, NORTH - 4.0, 0.0], [16.0, 16.0, 50.0]).sides()[1].clone());
    app.upload("p", shapes(&all));
    let drill = |x: f64, y: f64| app.json(&format!("/projects/p/borehole?x={}&y={}", EAST + x, NORTH + y));
    for [x, y] in [
        [1.3, 5.9],
        [4.0, 4.0],
        [2.0, 6.0],
        [0.0, 0.0],
        [8.0, 8.0],
        [8.0, 0.0],
        [0.0, 8.0],
        [8.0, 3.0],
        [3.0, 8.0],
    ] {
        let hole = drill(x, y);
        let base = x / 2.0 + y / 4.0;
        assert_near(&spans(&hole), &[base + 7.0, base].repeat(solids), 1e-7);
        assert_eq!(columns(&hole["contacts"], &["/z"]), [50.0], "at {x} {y}");
    }
    assert_eq!(spans(&drill(8.001, 3.0)), [0.0; 0]);
    let outside = drill(500.0, 500.0);
    assert_eq!((&outside["intervals"], &outside["contacts"]), (&json!([]), &json!([])));
}

#[test]
fn a_hole_down_the_wall_between_two_bodies_is_in_one_of_them() {
    let app = App::start();
    app.upload("p", shapes(&[0.0, 5.0].map(|x| Block::upright([x, 0.0, 0.0], [5.0; 3]).closed_tin())));
    assert_eq!(spans(&app.json("/projects/p/borehole?x=5&y=2")), [5.0, 0.0]);
}

#[test]
fn property_values_are_read_down_the_hole() {
    let app = App::start();
    let block = Block::upright([EAST, NORTH, 0.0], [4.0, 4.0, 9.0]);
    let grid = with_coverage(&feature("grid", &[], &block.grid(3)), "VOXEL", "v", &[10.0, 20.0, 30.0]);
    let linear = block.corners().map(|[x, _, z]| x - EAST + 2.0 * z);
    let mesh = with_coverage(&feature("mesh", &[], &block.tetrahedra()), "VERTEX", "v", &linear);
    app.upload("p", model(&(class("grids", &[], &grid) + &class("meshes", &[], &mesh)), ""));
    let samples = |class: &str| {
        let hole =
            app.json(&format!("/projects/p/borehole?x={}&y={}&collection={class}", EAST + 1.0, NORTH + 3.0));
        columns(&hole["samples"], &["/top", "/bottom", "/values/v"])
    };
    assert_near(&samples("grids"), &[9.0, 6.0, 30.0, 6.0, 3.0, 20.0, 3.0, 0.0, 10.0], 1e-7);
    // The tetrahedra meet where z / 9 equals x / 4 or y / 4, and the value in the middle is 1 + top + bottom.
    assert_near(&samples("meshes"), &[9.0, 6.75, 16.75, 6.75, 2.25, 10.0, 2.25, 0.0, 3.25], 1e-7);
}

#[test]
fn a_boundary_with_gaps_gives_approximate_intervals_and_a_fold_gives_none() {
    let app = App::start();
    let sides = Block::upright([0.0; 3], [10.0; 3]).sides();
    let drill = |id: &str, shapes: &[String]| {
        assert_eq!(bounded_by(&app, id, shapes)["approximate"], true);
        app.json(&format!("/projects/{id}/borehole?x=3&y=4&collection=bodies"))
    };
    for (id, shapes) in [("tube", &sides[..4]), ("baseless", &sides[1..]), ("wallless", &sides[..2])] {
        let hole = drill(id, shapes);
        assert_eq!((spans(&hole), &hole["intervals"][0]["approximate"]), (vec![10.0, 0.0], &json!(true)));
    }
    assert_eq!(columns(&drill("top", &sides[1..2])["contacts"], &["/z"]), [10.0]);
    let fold = tin(
        &["0 0 0", "0 10 0", "10 0 5", "10 10 5", "0 0 10", "0 10 10"],
        &["0 1 2", "1 3 2", "2 3 4", "3 5 4"],
    );
    assert_eq!(spans(&drill("fold", &[fold])), [0.0; 0]);
}

#[test]
fn a_log_follows_the_map_the_filter_and_the_system_that_are_asked_for() {
    let app = App::start();
    let stratum = |id: &str, rock: &str, z: f64| {
        feature(
            id,
            &[("rock", "Text", rock)],
            &Block::upright([39_499_000.0, 4_399_000.0, z], [2000.0, 2000.0, 10.0]).closed_tin(),
        )
    };
    let strata = class(
        "strata",
        &[("rock", "Text")],
        &(stratum("low", "clay", 0.0) + &stratum("high", "&lt;b&gt;sand", 10.0)),
    );
    let model = model(&(strata + &class("other", &[("rock", "Text")], &stratum("deep", "clay", -50.0))), "");
    app.upload(
        "p?crs=EPSG:4527",
        project(&[&model], &map("strata", &rule(Some(("rock", "&lt;b&gt;sand")), "1 0.5 0"))),
    );
    for point in ["x=117&y=39.734", "x=39500000&y=4400000", "crs=EPSG:4527&x=4400000&y=39500000"] {
        assert_eq!(
            spans(&app.json(&format!("/projects/p/borehole?{point}"))),
            [20.0, 10.0, 10.0, 0.0, -40.0, -50.0],
            "{point}"
        );
    }
    let hole = "/projects/p/borehole?x=117&y=39.734";
    assert_eq!(
        spans(&app.json(&format!("{hole}&filter={}", encode("rock = 'clay'")))),
        [10.0, 0.0, -40.0, -50.0]
    );
    let mapped = app.json(&format!("{hole}&map=map"));
    assert_eq!(spans(&mapped), [20.0, 10.0, 10.0, 0.0]);
    let top = &mapped["intervals"][0];
    assert_eq!(
        (&top["color"], &top["properties"]["rock"]),
        (&json!([1.0, 0.5, 0.0, 1.0]), &json!("<b>sand"))
    );
    for drawing in [hole, "/projects/p/section?line=116.9,39.734,117.1,39.734", "/projects/p/section?z=15"] {
        let svg = app.get(&format!("{drawing}&f=svg")).expect(200);
        assert_eq!(svg.header("content-type"), "image/svg+xml");
        assert!(
            svg.text().contains("#ff8000") && svg.text().contains("&lt;b") && !svg.text().contains("<b>"),
            "{}",
            svg.text()
        );
    }
}
