//! `clip=true`, in every format and on every kind of solid.

use serde_json::{Value, json};

use super::blocks::{Block, assert_near, numbers, with_coverage, words};
use super::formats::{assert_valid_glb, scene};
use super::layers::rule;
use crate::harness::App;
use crate::harness::documents::{class, feature, line, map, model, point, project, shapes};

const ITEMS: &str = "/projects/p/collections/c/items";

fn features(app: &App, path: &str) -> Vec<Value> {
    app.json(path)["features"].as_array().unwrap().clone()
}

fn volume(feature: &Value) -> f64 {
    feature["measures"]["volume"].as_f64().unwrap()
}

#[test]
fn every_kind_of_solid_gives_the_same_part() {
    let app = App::start();
    // It leans east by half a metre for each metre of height.
    let block = Block { origin: [0.0; 3], axes: [[10.0, 0.0, 0.0], [0.0, 10.0, 0.0], [5.0, 0.0, 10.0]] };
    let solids = block.as_every_solid();
    app.upload("p", shapes(&solids));
    for geometry in ["full", "bbox", "none"] {
        let parts = features(&app, &format!("{ITEMS}?bbox=-1,2,-1,3,7,4&clip=true&geometry={geometry}"));
        assert_eq!(parts.len(), solids.len());
        for part in parts {
            assert_near(&[volume(&part)], &[5.0 * 4.0 * (3.0 + 1.0) / 2.0], 1e-9);
            assert_near(&numbers(&part["bbox"]), &[0.0, 2.0, 0.0, 3.0, 7.0, 4.0], 1e-9);
            assert_eq!(part["geometryKind"], "GeoTin");
        }
    }
    for part in features(&app, &format!("{ITEMS}?bbox=5,2,1,6,3,2&clip=true&f=jsonfg")) {
        assert_eq!(part["place"]["type"], "Polyhedron");
        assert_eq!(part["place"]["coordinates"][0].as_array().unwrap().len(), 12);
    }
}

#[test]
fn features_inside_are_unchanged_and_one_that_touches_has_no_geometry() {
    let app = App::start();
    let beside = Block::upright([10.0, 0.0, 0.0], [1.0; 3]).closed_tin();
    let inside = Block::upright([9.0, 0.0, 0.0], [1.0; 3]).tetrahedra();
    app.upload("p", shapes(&[inside, line("0 1 0 40 1 0"), point("3 3 3"), beside, String::new()]));
    let wholes = features(&app, &format!("{ITEMS}?bbox=0,0,10,10&clip=false"));
    let parts = features(&app, &format!("{ITEMS}?bbox=0,0,10,10&clip=true"));
    for unchanged in [0, 2, 4] {
        assert_eq!(parts[unchanged], wholes[unchanged]);
    }
    assert_eq!(wholes[1]["measures"], json!({ "length": 40.0 }));
    assert_eq!(parts[1]["measures"], json!({ "length": 10.0 }));
    assert_eq!(parts[3]["geometry"], Value::Null);
    assert_eq!(parts[3]["measures"], json!({ "area": 0.0, "volume": 0.0 }));

    let table = app.get(&format!("{ITEMS}?bbox=0,0,10,10&clip=true&f=csv&gml:id=f1")).expect(200);
    assert!(table.text().contains("LINESTRING Z (0 1 0,10 1 0)"), "{}", table.text());
    let next = app.get(&format!("{ITEMS}?bbox=0,0,10,10&clip=true&limit=1")).link("next").unwrap();
    assert_eq!(features(&app, &next)[0], parts[1]);
}

#[test]
fn a_hole_in_a_side_is_in_one_box_and_is_not_lost_where_its_collection_ends() {
    let app = App::start();
    let holes = [0, 5, 10].map(|x| feature(&format!("at{x}"), &[], &line(&format!("{x} 1 0 {x} 1 -7"))));
    let far = feature("far", &[], &point("99 99 0"));
    app.upload("p", model(&(class("c", &[], &holes.concat()) + &class("marks", &[], &far)), ""));
    let lengths = |bbox: &str| -> Value {
        let parts = features(&app, &format!("{ITEMS}?clip=true&bbox={bbox}"));
        parts.iter().map(|part| part["measures"]["length"].clone()).collect()
    };
    assert_eq!(lengths("0,0,5,2"), json!([7.0, 0.0]));
    assert_eq!(lengths("5,0,10,2"), json!([7.0, 7.0]));
}

#[test]
fn clip_needs_a_box_and_gives_way_to_a_field_of_its_name() {
    let app = App::start();
    let marks = ["true", "no"].map(|value| feature(value, &[("clip", "Text", value)], &line("0 0 0 9 0 0")));
    let classes = class("c", &[], &feature("a", &[], &point("0 0 0")))
        + &class("marks", &[("clip", "Text")], &marks.concat());
    app.upload("p", model(&classes, ""));
    for (query, cause) in [("clip=true", "needs a `bbox`"), ("clip=maybe&bbox=0,0,1,1", "not one of")] {
        assert!(app.get(&format!("{ITEMS}?{query}")).expect(400).text().contains(cause));
    }
    assert_eq!(app.feature_ids("/projects/p/collections/marks/items?clip=no"), ["no"]);
    let found = features(&app, "/projects/p/collections/marks/items?clip=true&bbox=0,0,1,1");
    assert_eq!(found.len(), 1);
    assert_eq!(found[0]["measures"]["length"], 9.0);
}

#[test]
fn a_scene_shows_cell_values_on_the_cut_faces_and_styles_go_by_the_whole() {
    let app = App::start();
    let grid = feature("grid", &[], &Block::upright([0.0; 3], [8.0; 3]).grid(4));
    let model =
        model(&class("c", &[], &with_coverage(&grid, "VOXEL", "porosity", &[1.0, 2.0, 3.0, 4.0])), "");
    let far_corner = "<ogc:Filter><ogc:BBOX><ogc:PropertyName>geometry</ogc:PropertyName><gml:Envelope>\
                      <gml:lowerCorner>7 7</gml:lowerCorner><gml:upperCorner>9 9</gml:upperCorner>\
                      </gml:Envelope></ogc:BBOX></ogc:Filter>";
    let rules = rule(None, "1 0 0").replace("<se:ElseFilter/>", far_corner);
    app.upload("p", project(&[&model], &map("c", &rules)));
    let styled = features(&app, "/projects/p/layers/l/items?bbox=1,1,2,2&clip=true");
    assert_eq!(styled[0]["style"]["color"], json!([1.0, 0.0, 0.0, 1.0]));

    let palette = |query: &str| {
        let (_, channels) = scene(&app, &format!("{ITEMS}?f=glb&field=porosity&{query}"), "COLOR_0");
        let mut colors: Vec<String> = channels.chunks(3).map(|color| words(color, " ")).collect();
        colors.sort();
        colors.dedup();
        colors
    };
    let all = palette("");
    let second_layer = palette("bbox=1,1,2,2,2,4&clip=true");
    let two_layers = palette("bbox=1,1,3,2,2,5&clip=true");
    assert_eq!([all.len(), two_layers.len(), second_layer.len()], [4, 2, 1]);
    assert!(two_layers.contains(&second_layer[0]) && two_layers.iter().all(|color| all.contains(color)));
}

/// Boxes in the stored coordinates that share the sample's site between them.
fn sample_partition() -> Vec<String> {
    let mut boxes = Vec::new();
    for [west, east] in [[39_400_000.0, 39_412_600.0], [39_412_600.0, 39_420_000.0]] {
        for [bottom, top] in [[-9000.0, -37.5], [-37.5, 9000.0]] {
            let numbers = words([west, 4_410_000.0, bottom, east, 4_420_000.0, top], ",");
            boxes.push(format!("clip=true&bbox-crs=native&bbox={numbers}"));
        }
    }
    boxes
}

#[test]
fn the_strata_of_the_sample_add_up_and_its_clipped_scenes_are_valid() {
    let app = App::with(&["--demo"]);
    let total = |query: &str| -> f64 {
        let path = format!("/projects/sample/collections/strata/items?geometry=none&{query}");
        features(&app, &path).iter().map(volume).sum()
    };
    let parts: f64 = sample_partition().iter().map(|query| total(query)).sum();
    assert_near(&[parts / total("")], &[1.0], 1e-9);

    let layers = app.get("/projects/sample/layers").ids("layers");
    let query = "f=glb&clip=true&bbox=115.97,39.89,-50,115.978,39.9,90";
    let paths: Vec<String> =
        layers.iter().map(|id| format!("/projects/sample/layers/{id}/items?{query}")).collect();
    assert_valid_glb(&app, &paths);
}

#[test]
fn shapes_in_small_blocks_give_the_parts_that_whole_ones_do() {
    let whole = App::with(&["--demo", "--block-size", "1000000"]);
    let blocked = App::with(&["--demo", "--block-size", "4"]);
    let boxes = [
        "bbox-crs=native&bbox=39412210,4418020,-60,39412530,4418410,95",
        "bbox=115.975,39.895,115.977,39.897",
    ];
    for id in whole.get("/projects/sample/layers").ids("layers") {
        for bbox in boxes {
            let path = format!("/projects/sample/layers/{id}/items?clip=true&{bbox}");
            assert!(features(&whole, &path) == features(&blocked, &path), "{path}");
            let scene = format!("{path}&f=glb");
            assert!(whole.get(&scene).expect(200).body == blocked.get(&scene).expect(200).body, "{scene}");
        }
    }
}
