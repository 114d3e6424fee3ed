//! Compound systems, feet, and the antimeridian. The expected degrees are from pyproj 3.7.2.

use serde_json::{Value, json};

use crate::harness::App;
use crate::harness::documents::{line, point, shapes, tin};
use crate::standard::served::warnings;

#[test]
fn a_compound_system_is_placed_by_its_horizontal_part_and_keeps_its_vertical_one() {
    let app = App::start();
    let cases = [
        ("EPSG:7405", "433653.297 344858.883 5", ["EPSG:27700", "EPSG:5701"], [-1.5, 53.0]),
        ("EPSG:4547%2B5737", "500000 3320113.397845 5", ["EPSG:4547", "EPSG:5737"], [114.0, 30.0]),
        ("EPSG:26710+5702", "578908.365 4983242.527 5", ["EPSG:26710", "EPSG:5702"], [-122.0, 45.0]),
    ];
    for (number, (name, position, parts, degrees)) in cases.into_iter().enumerate() {
        let answer = app.upload(&format!("p{number}?crs={name}"), shapes(&[point(position)]));
        assert_eq!(warnings(&answer), [""; 0], "{name}");
        let project = app.json(&format!("/projects/p{number}"));
        assert_eq!([&project["crs"], &project["verticalCrs"]], parts);
        for (axis, expected) in degrees.into_iter().enumerate() {
            assert!((project["footprint"][axis].as_f64().unwrap() - expected).abs() < 2e-4, "{project}");
        }
    }
    let depths = app.upload("depths?crs=EPSG:4547+5715", shapes(&[point("500000 3320113 5")]));
    assert_eq!(warnings(&depths), ["crs.depth"]);
}

#[test]
fn a_system_that_cannot_be_worked_out_is_refused_by_name() {
    let refusal =
        App::start().send("PUT", "/projects/p?crs=EPSG:2218", shapes(&[point("1 2 3")])).expect(400);
    assert!(refusal.text().contains("EPSG:2218"));
}

#[test]
fn feet_are_metres_in_a_scene_and_are_named_in_a_drawing() {
    let app = App::start();
    let corners = ["6126000 2008000 0", "6127000 2008000 100", "6126000 2009000 0"];
    app.upload("p?crs=EPSG:2227", shapes(&[tin(&corners, &["0 1 2"])]));
    let glb = app.get("/projects/p/collections/c/items?f=glb").expect(200).body;
    let length = u32::from_le_bytes(glb[12..16].try_into().unwrap()) as usize;
    let scene: Value = serde_json::from_slice(&glb[20..20 + length]).unwrap();
    for (axis, half) in [152.4, 15.24, 152.4].into_iter().enumerate() {
        assert!((scene["accessors"][0]["max"][axis].as_f64().unwrap() - half).abs() < 1e-3, "{scene}");
    }
    let drawing = app.get("/projects/p/section?line=6126000,2008100,6127000,2008100&f=svg").expect(200);
    assert!(drawing.text().contains("Elevation (ft)") && drawing.text().contains("line (ft)"));
}

#[test]
fn a_shape_across_the_antimeridian_is_found_by_a_box_and_has_its_west_beyond_its_east() {
    let app = App::start();
    // In Fiji, from 179.9° E to 179.9° W along 16.9° S.
    app.upload("p?crs=EPSG:3460", shapes(&[line("2122495.508 4010703.661 0 2143804.980 4010568.508 0")]));
    for (bbox, count) in [
        ("179.95,-17,179.96,-16.8", 1),
        ("-179.96,-17,-179.95,-16.8", 1),
        ("179.99,-17,-179.99,-16.8", 1),
        ("0,-17,1,-16.8", 0),
        ("179.5,-17,179.6,-16.8", 0),
    ] {
        assert_eq!(
            app.feature_ids(&format!("/projects/p/collections/c/items?bbox={bbox}")).len(),
            count,
            "{bbox}"
        );
        assert_eq!(app.get(&format!("/projects?bbox={bbox}")).ids("projects").len(), count, "{bbox}");
    }
    let round = |number: &Value| json!((number.as_f64().unwrap() * 100.0).round() / 100.0);
    let bbox = &app.json("/projects/p/collections/c/items/f0")["bbox"];
    assert_eq!([round(&bbox[0]), round(&bbox[3])], [179.9, -179.9]);
    let extent = &app.json("/projects/p/collections/c")["extent"]["spatial"]["bbox"][0];
    assert_eq!([round(&extent[0]), round(&extent[2])], [179.9, -179.9]);
}

#[test]
fn a_system_that_cannot_be_computed_is_refused_by_name_and_the_upload_is_kept() {
    let app = App::start();
    let answer = app.upload("p?crs=EPSG:27200", shapes(&[point("2510000 6023150 0")]));
    assert_eq!((&answer["crs"], &answer["findings"][0]["code"]), (&json!(null), &json!("crs.unknown")));
    assert!(answer["findings"][0]["message"].as_str().unwrap().contains("EPSG:27200"));
}
