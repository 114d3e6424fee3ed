//! GeoJSON by its RFC, JSON-FG by its schema, and filters by CQL2.

use std::process::Command;

use serde_json::{Value, json};

use crate::harness::documents::{class, feature, model, shapes, tin};
use crate::harness::{App, encode, output, reference, repository, scratch};
use crate::standard::catalogue::{Schema, examples, placed};

const ITEMS: &str = "/projects/p/collections/c/items";

/// A closed tetrahedron with legs of this length, whose faces look inward.
fn tetrahedron([x, y, z]: [u32; 3], leg: u32) -> String {
    let corners = [[x, y, z], [x + leg, y, z], [x, y + leg, z], [x, y, z + leg]];
    tin(&corners.map(|[x, y, z]| format!("{x} {y} {z}")), &["0 1 2", "0 3 1", "0 2 3", "1 3 2"])
}

fn surfaces(members: &[String]) -> String {
    let members: String =
        members.iter().flat_map(|tin| ["<gml:surfaceMember>", tin, "</gml:surfaceMember>"]).collect();
    format!("<gml:MultiSurface>{members}</gml:MultiSurface>")
}

/// Positive if its faces look outward.
fn volume(shell: &Value) -> f64 {
    let polygons: Vec<Vec<Vec<[f64; 3]>>> = serde_json::from_value(shell.clone()).unwrap();
    let mut sum = 0.0;
    for rings in polygons {
        let [a, b, c, _] = rings[0][..] else { panic!("not a triangle") };
        sum += (0..3)
            .map(|i| a[i] * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3]))
            .sum::<f64>();
    }
    (sum / 6.0).round()
}

#[test]
fn polyhedra_have_a_shell_for_each_cavity_and_look_out_of_the_rock() {
    let app = App::start();
    let outer = tetrahedron([0; 3], 60);
    let hollow = surfaces(&[outer.clone(), tetrahedron([1; 3], 6)]);
    let two = surfaces(&[outer.clone(), tetrahedron([100; 3], 6)]);
    app.upload("p", shapes(&[outer, hollow, two]));
    let answer = app.json(&format!("{ITEMS}?f=jsonfg"));
    let [plain, hollow, two] = [0, 1, 2].map(|n| &answer["features"][n]["place"]);
    assert_eq!(
        [&plain["type"], &hollow["type"], &two["type"]],
        ["Polyhedron", "Polyhedron", "MultiPolyhedron"]
    );
    assert_eq!(volume(&plain["coordinates"][0]), 36_000.0);
    assert_eq!([0, 1].map(|shell| volume(&hollow["coordinates"][shell])), [36_000.0, -36.0]);
    assert_eq!([0, 1].map(|body| volume(&two["coordinates"][body][0])), [36_000.0, 36.0]);
    assert_eq!(answer["features"][0]["geometryMeasures"]["volume"], 36_000.0);
    assert_eq!(answer["features"][0].get("measures"), None);
}

#[test]
#[ignore = "needs the schema of JSON-FG"]
fn json_fg_fits_its_schema() {
    let app = App::start();
    let folder = scratch();
    let markup: Vec<_> = examples(Schema::Neither, "x")
        .iter()
        .map(|each| placed(&each.markup, [[0.0; 3], [2.0, 3.0, 4.0]]))
        .collect();
    let mut check = Command::new(repository().join("target/tools/bin/python"));
    check.arg(repository().join("tests/tools/check_schema.py"));
    check.arg(reference().join("json-fg/jsonfg-root-object.min.json"));
    for (id, query) in [("placed", "?crs=EPSG:3857"), ("local", "")] {
        app.upload(&format!("{id}{query}"), shapes(&markup));
        let in_degrees = if id == "placed" { "?f=jsonfg&crs=CRS84" } else { "?f=jsonfg&geometry=none" };
        for (number, ending) in
            ["?f=jsonfg", "?f=jsonfg&geometry=bbox", "/f3?f=jsonfg", in_degrees].iter().enumerate()
        {
            let file = folder.path().join(format!("{id}{number}"));
            let answer = app.get(&format!("/projects/{id}/collections/c/items{ending}")).expect(200);
            std::fs::write(&file, answer.body).unwrap();
            check.arg(file);
        }
    }
    assert_eq!(output(&mut check).trim(), "[]");
}

#[test]
fn a_level_polygon_runs_anticlockwise_and_its_hole_clockwise() {
    let ring = |name, list| {
        format!(
            "<gml:{name}><gml:LinearRing><gml:posList srsDimension='2'>{list}</gml:posList></gml:LinearRing></gml:{name}>"
        )
    };
    let rings = ring("exterior", "0 0 0 9 9 0 0 0") + &ring("interior", "1 1 2 1 1 2 1 1");
    let app = App::start();
    app.upload("p", shapes(&[format!("<gml:Polygon>{rings}</gml:Polygon>")]));
    assert_eq!(
        app.json(&format!("{ITEMS}/f0"))["geometry"]["coordinates"],
        json!([[[0, 0], [9, 0], [0, 9], [0, 0]], [[1, 1], [1, 2], [2, 1], [1, 1]]])
    );
}

#[test]
fn a_date_lasts_its_day_and_filters_take_escapes_and_null_conditions() {
    let hole = |id, at, path| feature(id, &[("at", "Time", at), ("path", "Text", path)], "");
    let holes = hole("day", "2020-02-03", r"C:\new") + &hole("midnight", "2020-02-03T00:00:00Z", "");
    let app = App::start();
    app.upload("p", model(&class("c", &[("at", "Time"), ("path", "Text")], &holes), ""));
    let found = |query: &str| app.feature_ids(&format!("{ITEMS}?{query}"));
    assert_eq!(found("datetime=2020-02-03T12:00:00Z"), ["day"]);
    assert_eq!(found("datetime=2020-02-04T00:00:00Z/.."), [""; 0]);
    for (filter, id) in
        [(r"path = 'C:\\new'", "day"), (r"path LIKE '%\\new'", "day"), ("(path > 'A') IS NULL", "midnight")]
    {
        assert_eq!(found(&format!("filter={}", encode(filter))), [id], "{filter}");
    }
}
