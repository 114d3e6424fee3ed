//! Outlines in plan, of each kind of shape and on each route.

use serde_json::{Value, json};

use crate::harness::App;
use crate::harness::documents::{line, point, shapes};
use crate::query::blocks::{Block, numbers, polygon};

/// The area of a MultiPolygon, by the shoelace formula. Clockwise rings count against it.
fn area(geometry: &Value) -> f64 {
    let mut doubled = 0.0;
    for ring in geometry["coordinates"].as_array().unwrap().iter().flat_map(|rings| rings.as_array().unwrap())
    {
        let numbers = numbers(ring);
        let (points, _) = numbers.as_chunks::<2>();
        let [x, y] = points[0];
        for [a, b] in points.array_windows() {
            doubled += (a[0] - x) * (b[1] - y) - (b[0] - x) * (a[1] - y);
        }
    }
    doubled / 2.0
}

fn footprints(app: &App, items: &str) -> Vec<Value> {
    let page = app.json(&format!("{items}?geometry=footprint&crs=native"));
    page["features"].as_array().unwrap().iter().map(|feature| feature["geometry"].clone()).collect()
}

#[test]
fn every_kind_of_solid_casts_the_same_shadow() {
    let app = App::start();
    let leaning = Block { origin: [100.0, 200.0, 0.0], axes: [[8., 0., 0.], [0., 4., 0.], [2., 2., 5.]] };
    app.upload("p", shapes(&leaning.as_every_solid()));
    let found = footprints(&app, "/projects/p/collections/c/items");
    assert!(found.len() > 5);
    for footprint in found {
        // The base, and what two of its sides sweep on the way to the top.
        assert!((area(&footprint) - (32.0 + 16.0 + 8.0)).abs() < 1e-9, "{footprint}");
        assert_eq!(numbers(&footprint["coordinates"]).len(), 2 * 7, "{footprint}");
    }
}

#[test]
fn a_clipped_feature_has_the_footprint_of_its_part() {
    let app = App::with(&["--demo"]);
    let items = "/projects/sample/collections/strata/items";
    let whole = footprints(&app, items);
    let query =
        "geometry=footprint&crs=native&bbox-crs=native&bbox=39412100,4418400,39412150,4418430&clip=true";
    let page = app.json(&format!("{items}?{query}"));
    let parts = page["features"].as_array().unwrap();
    assert!(!parts.is_empty());
    for part in parts {
        assert!((area(&part["geometry"]) - 50.0 * 30.0).abs() < 1e-3, "{part}");
    }
    assert_eq!(footprints(&app, items), whole);
}

#[test]
fn what_has_no_area_gives_lines_and_points() {
    let app = App::start();
    let wall = polygon(&[&[[0., 0., 0.], [4., 3., 0.], [4., 3., 9.], [0., 0., 9.]]]);
    let deviated = line("0 0 0 1 0 -5 2 0 -7 2 6 -9");
    app.upload("p", shapes(&[point("1 2 3"), line("5 6 0 5 6 -80"), deviated, wall, String::new()]));
    let wanted = [
        json!({ "type": "Point", "coordinates": [1, 2] }),
        json!({ "type": "Point", "coordinates": [5, 6] }),
        json!({ "type": "LineString", "coordinates": [[0, 0], [2, 0], [2, 6]] }),
        json!({ "type": "LineString", "coordinates": [[0, 0], [4, 3]] }),
        Value::Null,
    ];
    assert_eq!(footprints(&app, "/projects/p/collections/c/items"), wanted);
    let table = app.get("/projects/p/collections/c/items/f2?geometry=footprint&f=csv").expect(200);
    assert!(table.text().ends_with("\"LINESTRING (0 0,2 0,2 6)\"\r\n"), "{}", table.text());
}

#[test]
fn the_strata_of_the_sample_take_a_few_kilobytes_whatever_the_block_size() {
    let areas = [&["--demo"][..], &["--demo", "--block-size", "64"]].map(|flags| {
        let app = App::with(flags);
        let strata = footprints(&app, "/projects/sample/layers/strata-layer/items");
        assert_eq!(strata.len(), 12);
        assert!(strata.iter().all(|stratum| stratum.to_string().len() < 4000));
        assert_eq!(footprints(&app, "/projects/sample/collections/strata/items"), strata);
        strata.iter().map(area).collect::<Vec<_>>()
    });
    for (whole, in_blocks) in areas[0].iter().zip(&areas[1]) {
        assert!(*whole > 1e4 && (whole / in_blocks - 1.0).abs() < 1e-5, "{whole} and {in_blocks}");
    }
}
