//! Every form of shape is read as what it is, and other programs can read its ISO form.

use std::process::Command;

use serde_json::json;

use super::catalogue::{BOX, Example, Schema, examples, placed};
use super::served::{document, warnings};
use crate::harness::documents::{line, point, shapes, tin};
use crate::harness::{App, output, scratch};

const ITEMS: &str = "/projects/p/collections/c/items";

fn catalogue() -> (App, Vec<Example>) {
    let (app, all) = (App::start(), examples(Schema::Neither, "s"));
    app.upload("p", shapes(&all.iter().map(|example| placed(&example.markup, BOX)).collect::<Vec<_>>()));
    (app, all)
}

#[test]
fn every_shape_has_its_kind_and_its_size() {
    let (app, all) = catalogue();
    let page = app.json(&format!("{ITEMS}?limit=100"));
    for (number, example) in all.iter().enumerate() {
        let feature = &page["features"][number];
        assert_eq!(feature["geometryKind"], example.kind);
        if let Some((name, size)) = example.measure {
            let found = feature["measures"][name].as_f64().unwrap_or(f64::NAN);
            assert!(
                (found - size).abs() < 1e-9,
                "the {name} of {} f{number} is {found}, not {size}",
                example.kind
            );
        }
    }
}

#[test]
fn gdal_reads_the_iso_form_of_every_shape() {
    let (app, all) = catalogue();
    let row = |number| {
        let wkb = app.get(&format!("{ITEMS}/f{number}/geometry?flavor=iso")).expect(200).body;
        wkb.iter().fold(format!("{number},"), |row, byte| format!("{row}{byte:02X}")) + "\n"
    };
    let (folder, interpreted) =
        (scratch(), || all.iter().enumerate().filter(|(_, example)| example.kind != "Unknown"));
    let file = folder.path().join("shapes.csv");
    std::fs::write(
        &file,
        interpreted().fold("n,shape\n".to_owned(), |rows, (number, _)| rows + &row(number)),
    )
    .unwrap();
    let options = ["-al", "-q", "-fields=NO", "-oo", "GEOM_POSSIBLE_NAMES=shape"];
    let report = output(Command::new("ogrinfo").args(options).arg(file));
    let found: Vec<&str> =
        report.split("OGRFeature").skip(1).map(|entry| entry.lines().nth(1).unwrap().trim()).collect();
    assert_eq!(found.len(), interpreted().count());
    for (wkt, (number, example)) in found.iter().zip(interpreted()) {
        assert!(
            wkt.starts_with(example.iso) && wkt.contains(" Z ("),
            "{} f{number} was read as `{wkt}`",
            example.kind
        );
    }
    assert!(found.contains(&"TIN Z (((0 0 0,2 0 0,2 3 0,0 0 0)),((0 0 0,2 3 0,0 3 0,0 0 0)))"), "{report}");
}

#[test]
fn a_grid_is_moved_by_its_matrix_which_outlasts_a_version_that_has_none() {
    let app = App::start();
    let grid =
        examples(Schema::Both, "s").into_iter().find(|each| each.markup.contains("TransformationMatrix"));
    app.upload("p", shapes(&[grid.unwrap().markup]));
    // x = 10 - 2j, y = 20 + i, z = 30 + k.
    assert_eq!(app.json(&format!("{ITEMS}/f0"))["bbox"], json!([4, 20, 30, 10, 22, 34]));
    app.upload("q", document(&app, "p", "version=2024"));
    assert!(
        document(&app, "q", "version=1.0")
            .contains("<TransformationMatrix>0 -2 0 10 1 0 0 20 0 0 1 30 0 0 0 1<")
    );
}

#[test]
fn what_is_not_interpreted_is_reported_and_written_back() {
    let app = App::start();
    let arc =
        r#"<gml:segments><gml:Arc><gml:posList>0 0 0 1 1 0 2 0 0</gml:posList></gml:Arc></gml:segments>"#;
    let hole = "<gml:interior><gml:LinearRing><gml:posList>0 0 0 1 0 0 0 1 0 0 0 0</gml:posList></gml:LinearRing></gml:interior>";
    let answer = app.upload(
        "p",
        shapes(&[format!("<gml:Curve>{arc}</gml:Curve>"), format!("<gml:Polygon>{hole}</gml:Polygon>")]),
    );
    let reported =
        answer["findings"].as_array().unwrap().iter().filter(|each| each["code"] == "geometry.uninterpreted");
    assert_eq!(reported.count(), 2, "{answer}");
    let text = document(&app, "p", "geometry=wkb");
    assert!(text.contains(arc) && text.contains(hole), "{text}");
}

#[test]
fn what_the_rings_of_a_polygon_say_of_themselves_is_kept() {
    let app = App::start();
    let ring = "<gml:LinearRing gml:id='rim' srsDimension='2' srsName='urn:site'><gml:posList>0 0 3 0 3 3 0 0 0 0 0 0</gml:posList></gml:LinearRing>";
    app.upload("p", shapes(&[format!("<gml:Polygon><gml:exterior>{ring}</gml:exterior></gml:Polygon>")]));
    assert_eq!(app.json(&format!("{ITEMS}/f0"))["bbox"], json!([0, 0, 0, 3, 3, 0]));
    let text = document(&app, "p", "");
    assert!(text.contains(">gml:id=rim<") && text.contains(r#"srsName="urn:site""#), "{text}");
}

#[test]
fn a_position_that_lacks_the_height_of_its_neighbours_is_reported() {
    let app = App::start();
    let line = "<gml:LineString><gml:pos>0 0 5</gml:pos><gml:pos>1 1</gml:pos></gml:LineString>";
    for (id, shape) in [("tin", tin(&["0 0 5", "1 0", "0 1 5"], &["0 1 2"])), ("line", line.into())] {
        assert_eq!(warnings(&app.upload(id, shapes(&[shape]))), ["geometry.assumed"]);
    }
}

#[test]
fn a_simple_solid_with_the_wrong_number_of_vertices_is_refused() {
    let vertices = format!("<geox:vertex>{}</geox:vertex>", point("0 0 0")).repeat(5);
    let refusal =
        App::start().send("PUT", "/projects/p", shapes(&[format!("<geox:Wedge>{vertices}</geox:Wedge>")]));
    assert_eq!(warnings(&refusal.expect(422).json()), ["geometry.count"]);
}

#[test]
fn an_arc_takes_along_the_points_that_it_refers_to() {
    let app = App::start();
    let arc = "<gml:Arc><gml:pointProperty xlink:href='#1st'/><gml:pos>1 1 0</gml:pos><gml:pos>2 0 0</gml:pos></gml:Arc>";
    let start = "<gml:Point gml:id='1st'><gml:pos>0 0 0</gml:pos></gml:Point>";
    app.upload("p", shapes(&[start, &format!("<gml:Curve><gml:segments>{arc}</gml:segments></gml:Curve>")]));
    let text = document(&app, "p", "");
    assert!(text.contains(&format!("<gml:pointProperty>{}</gml:pointProperty>", point("0 0 0"))), "{text}");
}

#[test]
fn more_vertices_after_the_cells_are_refused() {
    let more = "<Vertices><Vertex IndexNo='3'>1 1 0</Vertex></Vertices></GeoTin>";
    let shape = tin(&["0 0 0", "1 0 0", "0 1 0"], &["0 1 2"]).replace("</GeoTin>", more);
    assert_eq!(
        warnings(&App::start().send("POST", "/validate", shapes(&[shape])).json()),
        ["geometry.count"]
    );
}

#[test]
fn the_curves_of_a_ring_are_followed_in_whichever_direction_they_are_written() {
    let app = App::start();
    let member = |curve: &str| format!("<gml:curveMember>{curve}</gml:curveMember>");
    let (out, back, backwards) =
        (line("0 0 0 10 0 0 10 10 0"), line("10 10 0 0 10 0 0 0 0"), line("0 0 0 0 10 0 10 10 0"));
    let turned = format!(
        "<gml:OrientableCurve orientation='-'><gml:baseCurve>{backwards}</gml:baseCurve></gml:OrientableCurve>"
    );
    let shared = turned.replacen("orientation", "gml:id='shared' orientation", 1);
    let cases: [(String, &[&str]); 5] = [
        (member(&out) + &member(&turned), &[]),
        (member(&out) + "<gml:curveMember xlink:href='#shared'/>", &[]),
        (member(&format!("<gml:CompositeCurve>{}{}</gml:CompositeCurve>", member(&out), member(&back))), &[]),
        (member(&out) + &member(&backwards), &["geometry.assumed"]),
        (member(&out) + &member(&line("0 10 0 0 0 0")), &["geometry.assumed"]),
    ];
    for (number, (members, expected)) in cases.into_iter().enumerate() {
        let polygon =
            format!("<gml:Polygon><gml:exterior><gml:Ring>{members}</gml:Ring></gml:exterior></gml:Polygon>");
        assert_eq!(
            warnings(&app.upload(&format!("p{number}"), shapes(&[&polygon, &shared]))),
            expected,
            "{members}"
        );
        assert_eq!(
            app.json(&format!("/projects/p{number}/collections/c/items/f0"))["measures"]["area"],
            100.0
        );
    }
    let segments =
        ["0 0 0 1 0 0", "5 0 0 6 0 0"].map(|list| line(list).replace("LineString", "LineStringSegment"));
    let broken = format!("<gml:Curve><gml:segments>{}</gml:segments></gml:Curve>", segments.concat());
    assert_eq!(warnings(&app.upload("gap", shapes(&[broken]))), ["geometry.assumed"]);
}
