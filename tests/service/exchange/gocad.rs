//! GOCAD's objects.

use serde_json::json;

use super::samples::{self, GROUP, MODEL, SOLID, SURFACE, items, messages, packed, values};
use crate::harness::App;
use crate::harness::documents::{point, shapes};
use crate::query::blocks::{assert_near, numbers};

#[test]
fn a_surface_has_its_name_colour_type_and_properties_however_it_was_saved() {
    let app = App::start();
    let utf16 = [0xFEFF].into_iter().chain(SURFACE.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    let saved: [Vec<u8>; 4] = [
        SURFACE.into(),
        format!("\u{FEFF}{}", SURFACE.replace('\n', "\r\n")).into(),
        SURFACE.replace('\n', "\r").trim().into(),
        utf16,
    ];
    for text in saved {
        app.send("PUT", "/projects/p", text);
        let [surface] = &items(&app, "surfaces")[..] else { panic!() };
        assert_eq!(surface["properties"], json!({ "geological_type": "top", "gml_name": "Top of sand" }));
        assert_near(&numbers(&surface["bbox"]), &[0.0, 0.0, -3.048, 3.0, 4.0, -3.048], 1e-12);
        assert_eq!(surface["measures"]["area"], 12.0);
        let values = values(&app, "surfaces", "Top_of_sand");
        assert_eq!(values["net pay"], json!([0.1, null, null, 0.300_000_000_000_000_04, 0.1]));
        assert_eq!((&values["normal"][1], &values["zone"]), (&json!([0.0, 0.0, 1.0]), &json!([1.0, 2.0])));
    }
    let styled = app.json("/projects/p/layers/surfaces-layer/items");
    assert_eq!(styled["features"][0]["style"]["color"], json!([1.0, 0.5, 0.0, 1.0]));
}

#[test]
fn the_option_settles_z_only_where_the_file_does_not() {
    let app = App::start();
    let undeclared = SURFACE.replace("ZPOSITIVE Depth", "");
    assert!(messages(&app.upload("a", &undeclared), "import.heights").contains("z=depth"));
    for (id, text, top) in
        [("b?z=depth", &*undeclared, -3.048), ("c?z=elevation", SURFACE, -3.048), ("d", &undeclared, 3.048)]
    {
        assert_near(&numbers(&app.upload(id, text)["extent"])[5..], &[top], 1e-12);
    }
    assert!(
        messages(&app.upload("e?z=depth", shapes(&[point("1 2 3")])), "import.assumed")
            .contains("not applied")
    );
}

#[test]
fn a_solid_has_its_regions_and_the_surfaces_of_its_model() {
    let app = App::start();
    app.upload("p?strict=true", SOLID);
    assert_near(&[items(&app, "solids")[0]["measures"]["volume"].as_f64().unwrap()], &[2.0], 1e-12);
    assert_eq!(values(&app, "solids", "pair"), json!({ "region": ["upper", "lower"] }));
    assert_eq!(items(&app, "surfaces")[0]["measures"]["area"], 3.0);
}

#[test]
fn a_group_gives_wells_markers_lines_and_points() {
    let app = App::start();
    app.upload("p?strict=true", GROUP);
    assert_eq!(items(&app, "wells")[0]["geometry"]["coordinates"], json!([[10, 20, 5], [40, 20, -35]]));
    assert_eq!(items(&app, "markers")[0]["geometry"]["coordinates"], json!([25, 20, -15]));
    let lines = &items(&app, "lines")[0];
    assert_eq!(
        (&lines["measures"]["length"], &lines["properties"]["group"]),
        (&json!(9.0), &json!("survey"))
    );
    assert_eq!(values(&app, "points", "picks"), json!({ "grade": [0.5, 0.75] }));
}

#[test]
fn a_models_region_is_the_body_within_its_faces() {
    let app = App::start();
    app.upload("p?strict=true", MODEL);
    let [region] = &items(&app, "regions")[..] else { panic!() };
    assert_eq!(region["properties"], json!({ "layer": "Basement", "gml_name": "Core" }));
    assert_near(&[region["measures"]["volume"].as_f64().unwrap()], &[1.0], 1e-12);
    let relation = &app.json("/projects/p/relations")["relations"][0];
    assert_eq!(
        (&relation["type"], relation["targets"].as_array().unwrap().len()),
        (&json!("BoundaryRelation"), 2)
    );
}

#[test]
fn grids_take_their_values_and_regions_from_the_files_beside_them() {
    let app = App::start();
    app.upload("p?strict=true", packed(&[samples::voxet_files(), samples::sgrid_files()].concat()));
    let [cells, cube] = &items(&app, "grids")[..] else { panic!() };
    assert_eq!(numbers(&cube["bbox"]), [100.0, 170.0, -4.0, 120.0, 200.0, 0.0]);
    let own = values(&app, "grids", "cube");
    assert_eq!([&own["density"][1], &own["density"][11]], [&json!(null), &json!(11.0)]);
    assert_eq!([&own["region"][2], &own["region"][3]], [&json!("ore"), &json!(null)]);
    assert_eq!(
        (&cells["measures"]["volume"], values(&app, "grids", "cells")),
        (&json!(12.0), json!({ "facies": [10.0, 11.0] }))
    );
    assert_eq!(app.json("/projects/p/files")["files"], json!([]));
    assert!(
        messages(&app.send("PUT", "/projects/q", samples::VOXET).expect(422).json(), "include.missing")
            .contains("density@@")
    );
}

#[test]
fn a_fault_has_its_line_and_a_short_line_is_reported() {
    let app = App::start();
    let refusal =
        app.send("PUT", "/projects/p", SURFACE.replace("TRGL 13 0 12", "TRGL 13 0 99")).expect(422).json();
    assert_eq!(
        (&refusal["findings"][0]["code"], &refusal["findings"][0]["line"]),
        (&json!("geometry.index"), &json!(23))
    );
    let answer = app.upload("p", SURFACE.replace("-99999 0 0 1", "-99999 0"));
    assert_eq!(
        (&answer["findings"][0]["code"], &answer["findings"][0]["line"]),
        (&json!("coverage.length"), &json!(18))
    );
}

#[test]
fn a_system_is_known_by_its_title_and_documents_keep_it() {
    let app = App::start();
    let text = "GOCAD VSet 1\nGOCAD_ORIGINAL_COORDINATE_SYSTEM\nNAME GDA94 / MGA zone 50\nEND_ORIGINAL_COORDINATE_SYSTEM\n\
                VRTX 1 716400 6530800 400\nEND\n";
    let crs = app.upload("p", text)["crs"].clone();
    assert!(crs.as_str().unwrap().ends_with("28350"));
    assert_eq!(app.upload("q", app.get("/projects/p/document").body)["crs"], crs);
}

#[test]
fn beside_geo3dml_it_stays_an_attachment() {
    let app = App::start();
    app.upload("p", packed(&[("m.xml", shapes(&[point("1 2 3")]).into()), ("a.ts", SURFACE.into())]));
    assert_eq!(app.get("/projects/p/collections").ids("collections"), ["c"]);
    assert_eq!(app.get("/projects/p/files/a.ts").text(), SURFACE);
}

#[test]
fn what_is_written_reads_back_with_the_same_doubles() {
    let app = App::start();
    let mut files = samples::voxet_files();
    files.extend([("a.ts", SURFACE.into()), ("c.gp", GROUP.into())]);
    for (collection, feature, field) in [
        ("surfaces", "Top_of_sand", "normal"),
        ("surfaces", "Top_of_sand", "zone"),
        ("points", "picks", "grade"),
        ("grids", "cube", "density"),
    ] {
        app.send("PUT", "/projects/p", packed(&files));
        let state = || {
            let item = app.json(&format!("/projects/p/collections/{collection}/items/{feature}"));
            [
                item["geometry"].clone(),
                item["properties"].clone(),
                values(&app, collection, feature)[field].clone(),
            ]
        };
        let before = state();
        let text = app.get(&format!("/projects/p/layers/{collection}-layer/items?f=gocad")).expect(200).body;
        app.send("PUT", "/projects/p?strict=true", text).expect(200);
        assert_eq!(state(), before);
    }
}

#[test]
fn a_clipped_surface_is_written_with_its_values() {
    let app = App::start();
    app.upload("p", SURFACE);
    let text =
        app.get("/projects/p/collections/surfaces/items?f=gocad&clip=true&bbox=0,0,1,4").expect(200).body;
    app.send("PUT", "/projects/p", text).expect(200);
    assert_near(&[items(&app, "surfaces")[0]["measures"]["area"].as_f64().unwrap()], &[4.0], 1e-12);
    assert!(values(&app, "surfaces", "Top_of_sand")["zone"].as_array().unwrap().contains(&json!(2.0)));
}
