//! Models as modelling programs deliver them: leaky shells, incomplete boundaries, crossed outlines.

use serde_json::{Value, json};

use super::sections::sizes;
use super::{EAST, NORTH, bounded_by};
use crate::harness::App;
use crate::harness::documents::{class, feature, model, relation, shapes, tin};
use crate::query::blocks::{Block, assert_near, numbers, polygon};

/// The messages of a project's findings with one code.
fn messages(app: &App, project: &str, code: &str) -> Vec<String> {
    let report = app.json(&format!("/projects/{project}/report"));
    let findings = report["findings"].as_array().unwrap().iter().filter(|finding| finding["code"] == code);
    findings.map(|finding| finding["message"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn a_tin_of_a_top_and_a_base_is_an_approximate_body_to_every_route() {
    let app = App::start();
    let corners = Block::upright([EAST, NORTH, 0.0], [8.0, 6.0, 4.0]).corners();
    let mut corners = corners.to_vec();
    corners.sort_by(|a, b| [a[2], a[1], a[0]].partial_cmp(&[b[2], b[1], b[0]]).unwrap());
    let vertices: Vec<String> = corners.iter().map(|[x, y, z]| format!("{x} {y} {z}")).collect();
    let document = shapes(&[tin(&vertices, &["0 1 3", "0 3 2", "4 5 7", "4 7 6"])]);
    app.upload("p?crs=EPSG:4527", document);

    let items = "/projects/p/collections/c/items";
    let bed = app.json(&format!("{items}/f0"));
    assert_near(&numbers(&bed["measures"]["volume"]), &[192.0], 1e-5);
    assert_eq!((&bed["approximate"], &bed["derived"]), (&json!(true), &Value::Null));
    let [x, y] = [EAST + 3.0, NORTH + 2.0];
    let interval = &app.json(&format!("/projects/p/borehole?x={x}&y={y}"))["intervals"][0];
    assert_eq!(
        [&interval["top"], &interval["bottom"], &interval["approximate"]],
        [&json!(4.0), &json!(0.0), &json!(true)]
    );
    assert_near(&sizes(&app.json("/projects/p/section?z=1&crs=native")), &[48.0], 1e-5);
    assert_eq!(app.feature_ids(&format!("{items}?bbox={x},{y},1,{x},{y},2&bbox-crs=native")), ["f0"]);
    let [west, south, _, east, north, _] = numbers(&bed["bbox"])[..] else { panic!("{bed}") };
    let [longitude, latitude] = [west.midpoint(east), south.midpoint(north)];
    assert_eq!(
        app.feature_ids(&format!("{items}?bbox={longitude},{latitude},1,{longitude},{latitude},2")),
        ["f0"]
    );

    let message = &messages(&app, "p", "geometry.solid-open")[0];
    assert!(message.contains("8 edge(s)") && message.contains(&format!("at {}", EAST + 4.0)), "{message}");
    assert_eq!(app.get("/projects/p/document").text().matches("<Triangle ").count(), 4);
}

#[test]
fn a_fault_that_ends_inside_a_region_leaves_it_exact() {
    let app = App::start();
    let mut members = Block::upright([0.0; 3], [10.0; 3]).sides().to_vec();
    members.push(tin(&["0 0 0", "10 0 0", "10 7 6", "0 7 6"], &["0 1 2", "0 2 3"]));
    let region = bounded_by(&app, "p", &members);
    assert_near(&numbers(&region["measures"]["volume"]), &[1000.0], 1e-9);
    assert_eq!(region["approximate"], false);
    assert_eq!(messages(&app, "p", "relation.boundary-open"), [""; 0]);
}

#[test]
fn contacts_that_name_a_unit_complete_its_boundary_and_not_that_of_its_namesake() {
    let app = App::start();
    let mut contacts = String::new();
    let mut units = String::new();
    let mut relations = String::new();
    // Two fault blocks of one unit. Each lists only its top and one wall.
    for (block, x, z) in [("west", 0.0, 0.0), ("east", 10.0, 4.0)] {
        for (side, shape) in Block::upright([x, 0.0, z], [10.0; 3]).sides().iter().enumerate() {
            let sides = [("Front_Attribute", "Text", "-1"), ("Back_Attribute", "Text", "灰岩")];
            contacts += &feature(&format!("{block}{side}"), &sides, shape);
        }
        units += &feature(block, &[("unit", "Text", "灰岩")], "");
        relations += &relation("BoundaryRelation", block, &[&format!("{block}1"), &format!("{block}2")]);
    }
    let classes = class("contacts", &[("Front_Attribute", "Text"), ("Back_Attribute", "Text")], &contacts)
        + &class("units", &[("unit", "Text")], &units);
    app.upload("p", model(&classes, &relations));

    for (block, x, top) in [("west", 5, 10.0), ("east", 15, 14.0)] {
        let unit = app.json(&format!("/projects/p/collections/units/items/{block}"));
        assert_near(&numbers(&unit["measures"]["volume"]), &[1000.0], 1e-9);
        let hole = app.json(&format!("/projects/p/borehole?x={x}&y=5&collection=units"));
        assert_eq!(
            (&hole["intervals"][0]["feature"], &hole["intervals"][0]["top"]),
            (&json!(block), &json!(top))
        );
    }
    let found = messages(&app, "p", "relation.boundary-completed");
    assert!(
        found[0].contains("4 contact(s)") && found[0].contains("west0") && !found[0].contains("east"),
        "{found:?}"
    );
    assert_eq!(app.get("/projects/p/document").text().matches("#west").count(), 3);
}

#[test]
fn a_unit_that_lists_only_its_top_takes_the_base_that_names_it() {
    let app = App::start();
    let sides = Block::upright([0.0; 3], [20.0, 20.0, 4.0]).sides();
    let contacts = feature("top", &[("Down_Attribute", "Text", "clay")], &sides[1])
        + &feature("base", &[("Up_Attribute", "Text", "clay")], &sides[0]);
    let classes = class("contacts", &[("Up_Attribute", "Text"), ("Down_Attribute", "Text")], &contacts)
        + &class("units", &[("unit", "Text")], &feature("bed", &[("unit", "Text", "clay")], ""));
    app.upload("p", model(&classes, &relation("BoundaryRelation", "bed", &["top"])));
    let bed = app.json("/projects/p/collections/units/items/bed");
    assert_near(&numbers(&bed["measures"]["volume"]), &[1600.0], 1e-5);
    assert_eq!(bed["approximate"], true);
}

#[test]
fn a_bent_cut_has_one_profile_and_a_flat_polygon_for_each_leg() {
    let app = App::start();
    app.upload("p", shapes(&[Block::upright([0.0; 3], [10.0; 3]).closed_tin()]));
    let cut = app.json("/projects/p/section?line=-3,2,4,2,4,30");
    let parts = |name: &str| cut["features"][0][name]["coordinates"].as_array().unwrap().len();
    assert_eq!([parts("profile"), parts("geometry")], [1, 2]);
    assert_near(&sizes(&cut), &[120.0], 1e-9);
}

#[test]
fn both_lobes_of_a_crossed_outline_are_measured_and_drawn() {
    let app = App::start();
    let outline = [[0.0, 0.0, 0.0], [8.0, 0.0, 0.0], [8.0, 0.0, -2.0], [0.0, 0.0, 6.0]];
    app.upload("p", shapes(&[polygon(&[&outline])]));
    let bed = "/projects/p/collections/c/items/f0";
    assert_near(&numbers(&app.json(bed)["measures"]["area"]), &[20.0], 1e-9);
    assert!(messages(&app, "p", "geometry.self-crossing")[0].contains("at 6 0 0"));

    // Two triangles that share only the crossing.
    let glb = app.get(&format!("{bed}?f=glb")).body;
    let length = u32::from_le_bytes(glb[12..16].try_into().unwrap()) as usize;
    let scene: Value = serde_json::from_slice(&glb[20..20 + length]).unwrap();
    let primitive = &scene["meshes"][0]["primitives"][0];
    let count = |accessor: &Value| &scene["accessors"][accessor.as_u64().unwrap() as usize]["count"];
    assert_eq!(count(&primitive["indices"]), 6);
    assert!(count(&primitive["attributes"]["POSITION"]).as_u64() > Some(5));
}
