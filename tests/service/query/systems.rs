//! Reference systems, held against GDAL.

use std::process::Command;

use serde_json::{Value, json};

use super::blocks::{assert_near, numbers, words};
use crate::harness::documents::{line, point, shapes, tin};
use crate::harness::{App, encode, output};

/// Both positions have the easting or the longitude first.
fn gdaltransform(from: u32, to: u32, [x, y]: [f64; 2]) -> [f64; 2] {
    let script = format!("echo {x} {y} | gdaltransform -s_srs EPSG:{from} -t_srs EPSG:{to}");
    let printed = output(Command::new("sh").args(["-c", &script]));
    let mut numbers = printed.split_whitespace().map(|word| word.parse().unwrap());
    [numbers.next().unwrap(), numbers.next().unwrap()]
}

fn position(app: &App, project: &str, query: &str) -> Vec<f64> {
    numbers(
        &app.json(&format!("/projects/{project}/collections/c/items/f0?{query}"))["geometry"]["coordinates"],
    )
}

fn codes(answer: &Value) -> Vec<&str> {
    answer["findings"]
        .as_array()
        .unwrap()
        .iter()
        .filter_map(|finding| finding["code"].as_str())
        .filter(|code| code.starts_with("crs"))
        .collect()
}

#[test]
fn positions_agree_with_gdal() {
    let app = App::start();
    let sites = [
        (4527, [39_412_345.0, 4_418_765.0], 1e-8),
        (4548, [412_345.0, 4_418_765.0], 1e-8),
        (4498, [20_612_345.0, 3_418_765.0], 1e-8),
        (2363, [39_412_345.0, 4_418_765.0], 1e-8),
        (32650, [412_345.0, 4_418_765.0], 1e-8),
        (32750, [412_345.0, 7_418_765.0], 1e-8),
        (4490, [116.25, 39.5], 1e-8),
        (2056, [2_600_100.0, 1_200_200.0], 2e-5),
        (21420, [20_412_345.0, 4_418_765.0], 1e-8),
    ];
    for (code, at @ [x, y], tolerance) in sites {
        let project = code.to_string();
        let answer = app.upload(&format!("{code}?crs=EPSG:{code}"), shapes(&[point(&format!("{x} {y} 7"))]));
        let is_unshifted = [2363, 21420].contains(&code);
        assert_eq!(codes(&answer), &["crs.unshifted"][..usize::from(is_unshifted)], "{code}");
        let [longitude, latitude] = gdaltransform(code, 4326, at);
        let served = position(&app, &project, "");
        assert_near(&served, &[longitude, latitude, 7.0], tolerance);
        assert_near(&position(&app, &project, "crs=EPSG:4326"), &[latitude, longitude, 7.0], tolerance);
        assert_near(
            &position(&app, &project, "crs=EPSG:3857")[..2],
            &gdaltransform(4326, 3857, [served[0], served[1]]),
            1e-3,
        );
        assert_eq!(position(&app, &project, "crs=native"), [x, y, 7.0]);
        let itself = format!("/projects/{code}/collections/c/items?bbox={}", words(served.repeat(2), ","));
        assert_eq!(app.feature_ids(&itself), ["f0"], "{code}");
    }
}

#[test]
fn an_epsg_uri_brings_the_axis_order_of_epsg() {
    let app = App::start();
    let uri = "http://www.opengis.net/def/crs/EPSG/0/4527";
    app.upload("p?crs=EPSG:4527", shapes(&[line("39500000 4400000 5 39501000 4401000 5")]));
    let collection = app.json("/projects/p/collections/c");
    assert_eq!(collection["storageCrs"], uri);
    let items = "/projects/p/collections/c/items";
    assert_eq!(app.get(items).header("content-crs"), "<http://www.opengis.net/def/crs/OGC/1.3/CRS84>");
    for listed in collection["crs"].as_array().unwrap().iter().map(|listed| listed.as_str().unwrap()) {
        assert_eq!(
            app.get(&format!("{items}?crs={}", encode(listed))).expect(200).header("content-crs"),
            format!("<{listed}>")
        );
    }
    assert_eq!(position(&app, "p", &format!("crs={uri}"))[..3], [4_400_000.0, 39_500_000.0, 5.0]);
    for (query, count) in [
        (format!("bbox-crs={uri}&bbox=4400400,39500400,4400600,39500600"), 1),
        (format!("bbox-crs={uri}&bbox=4400900,39500000,4401000,39500100"), 0),
        ("bbox-crs=native&bbox=39500400,4400400,39500600,4400600".into(), 1),
        ("bbox-crs=EPSG:4326&bbox=39,116,40,118".into(), 1),
        ("bbox=-180,-90,180,90".into(), 1),
        ("bbox=100,0,-170,60".into(), 1),
        ("bbox=170,0,100,60".into(), 0),
        ("bbox=116,39,6,118,40,9".into(), 0),
        (format!("filter-crs=EPSG:4326&filter={}", encode("S_INTERSECTS(geometry, BBOX(39,116,40,118))")), 1),
    ] {
        assert_eq!(app.feature_ids(&format!("{items}?{query}")).len(), count, "{query}");
    }
    for query in ["crs=EPSG:1", "bbox-crs=mars&bbox=1,1,2,2", "bbox=39500400,4400400,39500600,4400600"] {
        app.get(&format!("{items}?{query}")).expect(400);
    }
}

#[test]
fn coordinates_are_read_as_surveyors_write_them_or_else_stay_local() {
    let app = App::start();
    let [longitude, latitude] = gdaltransform(4527, 4326, [39_412_345.0, 4_418_765.0]);
    for (id, code, at) in [
        ("bare", 4527, "412345 4418765"),
        ("zoned", 4548, "39412345 4418765"),
        ("swapped", 4527, "4418765 39412345"),
    ] {
        let answer = app.upload(&format!("{id}?crs=EPSG:{code}"), shapes(&[point(&format!("{at} 0"))]));
        assert_eq!(codes(&answer), ["crs.assumed"]);
        assert_near(&position(&app, id, ""), &[longitude, latitude, 0.0], 1e-8);
    }
    assert_eq!(codes(&app.upload("local?crs=EPSG:4526", shapes(&[point("30 50 0")]))), ["crs.mismatch"]);
    let local = app.get("/projects/local/collections/c/items/f0");
    assert_eq!(local.json()["geometry"]["coordinates"], json!([30, 50, 0]));
    assert_eq!(local.header("content-crs"), "<http://www.opengis.net/def/crs/OGC/0/Engineering3D>");
    let mut found = app.get("/projects?bbox=115,39,117,41").ids("projects");
    found.sort();
    assert_eq!(found, ["bare", "swapped", "zoned"]);
    assert_eq!(app.get("/projects?bbox=115,39,117,41&q=zoned").ids("projects"), ["zoned"]);
    assert!(app.get("/projects?bbox=20,40,40,60").ids("projects").is_empty());
}

#[test]
fn each_way_of_naming_a_system_puts_the_site_where_it_is() {
    let app = App::start();
    let zone = gdaltransform(4548, 4326, [500_000.0, 4_400_000.0]);
    let cases: [(&str, &str, [f64; 2], &[&str]); 6] = [
        ("EPSG:4326", "41.2 84.3", [41.2, 84.3], &[]),
        ("urn:ogc:def:crs:EPSG::4326", "41.2 84.3", [84.3, 41.2], &["crs.assumed"]),
        ("urn:ogc:def:crs:EPSG::4326", "116 40", [116.0, 40.0], &[]),
        ("urn:ogc:def:crs:OGC:1.3:CRS84", "41.2 84.3", [41.2, 84.3], &[]),
        ("urn:ogc:def:crs,crs:EPSG::4548,crs:EPSG::5737", "500000 4400000", zone, &[]),
        ("+proj=tmerc +lon_0=117 +x_0=500000 +ellps=GRS80", "4400000 500000", zone, &["crs.assumed"]),
    ];
    let named =
        |name: &str, at: &str| point(&format!("{at} 0")).replacen('>', &format!(" srsName='{name}'>"), 1);
    for (number, (name, at, expected, findings)) in cases.into_iter().enumerate() {
        assert_eq!(codes(&app.upload(&format!("p{number}"), shapes(&[named(name, at)]))), findings, "{name}");
        assert_near(&position(&app, &format!("p{number}"), "")[..2], &expected, 1e-8);
    }
    assert_eq!(
        codes(&app.upload("ellipsoid", shapes(&[named("GRS 1980 Transverse Mercator", "39500000 4400000")]))),
        ["crs.unknown"]
    );

    let envelope = "<gml:boundedBy><gml:Envelope srsName='EPSG:4490'>\
                    <gml:lowerCorner>116 39</gml:lowerCorner>\
                    <gml:upperCorner>118 40</gml:upperCorner></gml:Envelope></gml:boundedBy><Fields>";
    let mesh = tin(&["500000 4400000 0", "500010 4400000 0", "500000 4400010 0"], &["0 1 2"])
        .replace("<Vertex ", "<Vertex srsName='EPSG:4548' ");
    for (id, shape, system) in [("envelope", point("117 39.5 0"), "4490"), ("vertices", mesh, "4548")] {
        let answer = app.upload(&format!("{id}?strict=true"), shapes(&[shape]).replace("<Fields>", envelope));
        assert!(answer["crs"].as_str().unwrap().ends_with(system), "{answer}");
    }
}

#[test]
fn degrees_that_need_no_shift_are_served_and_found_exactly() {
    let app = App::start();
    for code in [4326, 4490] {
        app.upload(&format!("{code}?crs=EPSG:{code}"), shapes(&[point("115.9 39.9 0")]));
        assert_eq!(position(&app, &code.to_string(), ""), [115.9, 39.9, 0.0]);
        assert_eq!(
            app.feature_ids(&format!("/projects/{code}/collections/c/items?bbox=115,39,115.9,39.9")),
            ["f0"]
        );
    }
}
