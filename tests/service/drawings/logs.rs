//! Delivered boreholes: how they are found, their logs, and their place on a section.

use serde_json::{Value, json};

use super::{assert_has, beds, texts};
use crate::harness::App;
use crate::harness::documents::{class, feature, line, model, point, project, relation, zip};
use crate::query::blocks::{Block, assert_near, numbers};

fn drill_model(name: &str, classes: &str, relations: &str) -> String {
    model(classes, relations)
        .replace("3DModel</Type>", "Drill</Type>")
        .replace("<Name>m<", &format!("<Name>{name}<"))
}

/// Each is an id, a rock and its positions.
fn strata(id: &str, rows: &[[&str; 3]]) -> String {
    let stratum =
        |[id, rock, at]: &[&str; 3]| feature(id, &[("stratigraphical_name", "Text", rock)], &line(at));
    class(id, &[("stratigraphical_name", "Text")], &rows.iter().map(stratum).collect::<String>())
}

fn column(list: &Value, members: &[&str]) -> Vec<f64> {
    let items = list.as_array().unwrap().iter();
    items.flat_map(|item| members.iter().flat_map(|&member| numbers(&item[member]))).collect()
}

/// As a closed GOCAD surface, since tables are not read beside Geo3DML.
fn bed(name: &str, base: f64, thickness: f64) -> String {
    let mut text = format!("GOCAD TSurf 1\nHEADER {{\nname: {name}\n}}\nTFACE\n");
    for (number, [x, y, z]) in
        Block::upright([0.0, 0.0, base], [1000.0, 1000.0, thickness]).corners().iter().enumerate()
    {
        text += &format!("VRTX {number} {x} {y} {z}\n");
    }
    for [a, b, c, d] in [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]] {
        text += &format!("TRGL {a} {b} {c}\nTRGL {a} {c} {d}\n");
    }
    text + "END\n"
}

/// Two beds, a vertical hole, and one that dips 30° to the east and so drops half of its length.
fn tables() -> Vec<u8> {
    zip(&[
        ("beds.ts", (bed("Sandy clay", 70.0, 30.0) + &bed("灰岩", 0.0, 70.0)).as_bytes()),
        ("collars.csv", b"hole,easting,northing,elevation,total depth\nV,200,500,100,50\nD,400,530,100,160\nFar,900,900,90,5\n"),
        ("survey.csv", b"hole,depth,azimuth,dip\nV,0,0,-90\nD,0,90,-30\n"),
        ("rocks.csv", b"hole,from,to,lithology\nV,0,28,=clay\nV,28,50,limestone\nD,0,70,clay\nD,70,160,limestone\n"),
        ("assays.csv", b"hole,from,to,Cu\nD,10,12,0.5\nD,12,14,0.7\n"),
    ])
}

#[test]
fn a_model_that_is_one_hole_gives_it_its_id_whichever_way_its_lines_run() {
    let app = App::start();
    // Out of order, one drawn upward, and with a gap in which the hole drifts.
    let rows = [["b", "C", "0 0 40 0 0 70"], ["a", "M", "0 0 100 0 0 70"], ["c", "A", "3 0 36 3 0 10"]];
    let marks = class("marks", &[], &feature("mark", &[], &point("0 0 70")));
    app.upload(
        "p",
        project(&[&drill_model("ZK0", &(marks + &strata("s", &rows)), ""), &model(&beds([0.0; 2]), "")], ""),
    );
    assert_eq!(app.get("/projects/p/logs").ids("logs"), ["ZK0"]);
    let log = app.json("/projects/p/logs/ZK0");
    let wanted = [100.0, 70.0, 0.0, 30.0, 70.0, 40.0, 30.0, 60.0, 36.0, 10.0, 65.0, 91.0];
    assert_near(&column(&log["intervals"], &["top", "bottom", "from", "to"]), &wanted, 1e-9);
    assert_eq!([&log["intervals"][1]["label"], &log["contacts"][0]["depth"]], [&json!("C"), &json!(30.0)]);
    app.get("/projects/p/logs/ZK1").expect(404);
}

#[test]
fn the_holes_of_one_model_are_told_apart_by_field_by_relation_or_by_place() {
    let app = App::start();
    let rows = [
        ["a1", "M", "0 0 9 0 0 5"],
        ["b1", "M", "50 0 9 50 0 4"],
        ["a2", "C", "0 0 5 0 0 0"],
        // Two holes fan out from one collar.
        ["c1", "M", "90 0 9 95 0 4"],
        ["d1", "M", "90 0 9 85 0 4"],
        ["c2", "C", "95 0 4 99 0 0"],
    ];
    let wholes = class("wholes", &[], &(feature("B", &[], "") + &feature("site", &[], "")));
    let relations = relation("AggregationRelation", "B", &["b1"])
        + &relation("AggregationRelation", "site", &["a1", "c1"]);
    let keyed = |id: &str, at: &str| feature(id, &[("钻孔编号", "Text", "a1")], &line(at));
    let keyed =
        class("k", &[("钻孔编号", "Text")], &(keyed("k1", "0 9 9 0 9 5") + &keyed("k2", "70 9 4 70 9 0")));
    let models =
        [drill_model("one", &(strata("s", &rows) + &wholes), &relations), drill_model("two", &keyed, "")];
    app.upload("p", project(&[&models[0], &models[1]], ""));

    let mut found = Vec::new();
    let mut next = Some("/projects/p/logs?limit=2".to_owned());
    while let Some(path) = next {
        let page = app.get(&path).expect(200);
        for id in page.ids("logs") {
            let intervals =
                app.json(&format!("/projects/p/logs/{id}"))["intervals"].as_array().unwrap().len();
            found.push(format!("{id} {intervals}"));
        }
        next = page.link("next");
    }
    assert_eq!(found, ["a1 2", "c1 2", "d1 1", "B 1", "two.a1 2"]);
    assert_eq!(app.get("/projects/p/logs?q=A1").ids("logs"), ["a1", "two.a1"]);
    assert_eq!(app.get("/projects/p/logs?collection=s&feature=c2").ids("logs"), ["c1"]);
}

#[test]
fn a_prediction_follows_the_hole_and_is_approximate_where_that_is_not_vertical() {
    let app = App::start();
    app.upload("p", tables());
    assert_eq!(app.get("/projects/p/logs").ids("logs"), ["V", "D", "Far"]);
    assert!(app.json("/projects/p/logs/V").get("prediction").is_none());
    let predicted = |id: &str| {
        app.json(&format!("/projects/p/logs/{id}?prediction=true"))["prediction"]["intervals"].take()
    };
    assert_near(
        &column(&predicted("V"), &["from", "to", "top", "bottom"]),
        &[0.0, 30.0, 100.0, 70.0, 30.0, 50.0, 70.0, 50.0],
        1e-9,
    );
    assert_near(
        &column(&predicted("D"), &["from", "to", "bottom"]),
        &[0.0, 60.0, 70.0, 60.0, 160.0, 20.0],
        1e-6,
    );
    assert_eq!([&predicted("V")[0]["approximate"], &predicted("D")[0]["approximate"]], [false, true]);

    let found = texts(&app, "/projects/p/logs/D?prediction=true");
    assert_has(&found, &["rocks", "Model: Surfaces", "Cu", "Sandy clay *", "65.00", "90.00"]);
    assert!(!found.iter().any(|text| text.starts_with("assays")), "{found:?}");
    let table = app.get("/projects/p/logs/V?f=csv&prediction=true");
    let rows: Vec<&str> = table.text().lines().collect();
    assert_eq!(
        rows[0],
        "\u{FEFF}hole,source,collection,feature,label,from,to,thickness,top,bottom,lithology"
    );
    assert_eq!(rows[1], "V,log,rocks,rocks.V.1,'=clay,0.0,28.0,28.0,100.0,72.0,'=clay");
    assert_eq!(rows[4], "V,model,surfaces,灰岩,灰岩,30.0,50.0,20.0,70.0,50.0,");
    assert!(app.get("/projects/p/logs/Far?f=pdf").expect(200).body.starts_with(b"%PDF-"));
}

#[test]
fn a_section_has_the_holes_within_its_buffer() {
    let app = App::start();
    app.upload("p", tables());
    let section = "/projects/p/section?line=100,500,1000,500";
    assert!(app.json(section).get("logs").is_none());
    assert_eq!(app.get(&format!("{section}&buffer=29")).ids("logs"), ["V"]);
    let near = app.json(&format!("{section}&buffer=30"));
    assert_near(&column(&near["logs"], &["offset"]), &[0.0, 30.0], 1e-9);
    assert_near(&numbers(&near["logs"][0]["distance"]), &[100.0], 1e-9);
    let found = texts(&app, &format!("{section}&buffer=30"));
    assert_has(&found, &["V", "D", "limestone"]);
    assert!(!found.contains(&"Far".into()));
    for query in ["z=5&buffer=5", "line=0,0,1,1&buffer=-1"] {
        assert_eq!(
            app.get(&format!("/projects/p/section?{query}")).expect(400).json()["parameter"],
            "buffer"
        );
    }
}

#[test]
fn a_buffer_is_in_metres_in_a_project_in_degrees() {
    let app = App::start();
    let collars =
        b"hole,longitude,latitude,elevation,total depth\nA,10.001,60,50,40\nB,10.005,60.001,50,40\n";
    app.upload("p", zip(&[("collars.csv", collars)]));
    // A thousandth of a degree is about 56 m to the east here, and 111 m to the north.
    let within = |query: &str| app.get(&format!("/projects/p/section?{query}")).expect(200).ids("logs");
    assert_eq!(within("line=10,59.99,10,60.01&buffer=60"), ["A"]);
    assert_eq!(within("line=10,60,10.01,60&buffer=100"), ["A"]);
    assert_eq!(within("line=10,60,10.01,60&buffer=120"), ["A", "B"]);
}
