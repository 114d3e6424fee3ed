//! What GIS clients need: links that they can follow, the standard's schemas, and typed fields.

use std::collections::BTreeSet;
use std::process::Command;

use serde_json::Value;

use super::blocks::Block;
use super::layers::rule;
use crate::harness::documents::{class, feature, line, map, model, point, project};
use crate::harness::{App, encode, output, reference, repository, scratch};

const FIELDS: [(&str, &str, &str); 8] = [
    ("cores", "Count", "3"),
    ("岩性", "Text", "007"),
    ("age", "Category", "Permian"),
    ("grains", "Count", "5000000000"),
    ("depth", "Quantity", "12"),
    ("wet", "Boolean", "true"),
    ("drilled", "Time", "2020-02-03T04:05:06Z"),
    ("span", "QuantityRange", "1.5 2.5"),
];

/// The first of its 25 marks have no values, so that no client can guess the types from them.
fn survey() -> String {
    let mark = |n: usize| {
        feature(
            &format!("m{n}"),
            &FIELDS[..if n < 20 { 0 } else { 8 }],
            &point(&format!("{} 4400000 5", 39_500_000 + n)),
        )
    };
    let block = Block::upright([39_500_000.0, 4_400_000.0, 0.0], [9.0; 3]);
    let bodies = feature("body", &[], &block.tetrahedra())
        + &feature("trace", &[], &line("39500000 4400000 0 39500009 4400000 0"))
        + &feature("idea", &[], "");
    let marks =
        class("marks", &FIELDS.map(|field| (field.0, field.1)), &(0..25).map(mark).collect::<String>());
    model(&(marks + &class("bodies", &[], &bodies)), "")
}

#[test]
fn ogr2ogr_copies_every_feature_and_field_type_to_a_geopackage() {
    let app = App::start();
    let folder = scratch();
    for (id, query) in [("placed", "?crs=EPSG:4527"), ("local", "")] {
        app.upload(&format!("{id}{query}"), survey());
        let copy = folder.path().join(format!("{id}.gpkg"));
        let source = format!("OAPIF:{}/projects/{id}", app.url);
        output(
            Command::new("ogr2ogr").env("no_proxy", "*").args(["-oo", "PAGE_SIZE=7"]).arg(&copy).arg(source),
        );
        let listing = output(Command::new("ogrinfo").arg("-al").arg(&copy));
        for wanted in [
            "Feature Count: 25",
            "Feature Count: 3",
            "id (String) = m24",
            "岩性 (String) = 007",
            "age (String) = Permian",
            "cores (Integer) = 3",
            "grains (Real) = 5000000000",
            "depth (Real) = 12",
            "wet (Integer(Boolean)) = 1",
            "drilled (DateTime) = 2020/02/03 04:05:06+00",
            "1.5,",
            "MULTIPOLYGON Z",
            "LINESTRING Z",
        ] {
            assert!(
                listing.contains(wanted),
                "{id} lacks {wanted}: {:.600}",
                &listing[listing.find("m24").unwrap_or(0)..]
            );
        }
    }
    app.get("/projects/local/collections?crs=http://www.opengis.net/def/crs/OGC/1.3/CRS84&f=json&limit=10")
        .expect(200);
}

fn hrefs(value: &Value, found: &mut Vec<(String, String)>) {
    if let Some(href) = value["href"].as_str()
        && let Some(kind) = value["type"].as_str()
    {
        found.push((href.into(), kind.into()));
    }
    match value {
        Value::Object(members) => {
            for member in members.values() {
                hrefs(member, found);
            }
        }
        Value::Array(items) => {
            for item in items {
                hrefs(item, found);
            }
        }
        _ => {}
    }
}

#[test]
fn every_link_leads_on_behind_a_proxy_whatever_the_ids() {
    let public = "https://example.org/geology/v1";
    let app = App::with(&["--public-url", &format!("{public}/")]);
    let collection = "地层 a/b";
    let id = "砂岩 1/2?#%+";
    let layer = "图层 1/2";
    let block = Block::upright([0.0; 3], [1.0; 3]).closed_tin();
    let model = model(&class(collection, &[], &(feature(id, &[], &block) + &feature("second", &[], ""))), "");
    app.upload(
        "p",
        project(
            &[&model],
            &map(collection, &rule(None, "1 0 0")).replace("id=\"l\"", &format!("id=\"{layer}\"")),
        ),
    );
    let item = format!("/projects/p/collections/{}/items/{}", encode(collection), encode(id));
    assert_eq!(app.json(&item)["id"], id);
    let drilled = app.json(&format!("/projects/p/borehole?x=0.5&y=0.5&collection={}", encode(collection)));
    assert_eq!(drilled["intervals"][0]["feature"], id);
    let page = format!("/projects/p/layers/{}/items?limit=1", encode(layer));
    assert_eq!(app.feature_ids(&page), [id]);
    let mut waiting = ["/projects/p".into(), page, format!("{item}/coverages"), item]
        .map(|path| (format!("{public}{path}"), String::new()))
        .to_vec();
    let mut seen = BTreeSet::new();
    while let Some((href, kind)) = waiting.pop() {
        let path = href.strip_prefix(public).unwrap_or_else(|| panic!("{href} is not public"));
        if path.starts_with("/projects/p") && seen.insert(href.clone()) {
            let reply = app.get(path).expect(200);
            assert!(
                reply.header("content-type").starts_with(&kind) || path.ends_with("/source"),
                "{href} is not {kind}"
            );
            if reply.header("content-type").contains("json") {
                hrefs(&reply.json(), &mut waiting);
            }
        }
    }
    for part in ["/conformance", "/queryables", "/schema", "/geometry", "cursor=", "f=csv"] {
        assert!(seen.iter().any(|href| href.contains(part)), "no link has {part}");
    }
}

#[test]
#[ignore = "needs the schemas of OGC API Features"]
fn answers_fit_the_schemas_of_ogc_api_features() {
    let app = App::start();
    let folder = scratch();
    let mut check = Command::new(repository().join("target/tools/bin/python"));
    check.arg(repository().join("tests/tools/check_ogc.py")).arg(reference().join("ogcapi-features"));
    for (id, query) in [("placed", "?crs=EPSG:4527"), ("local", "")] {
        app.upload(&format!("{id}{query}"), survey());
        let answers = [
            ("", "core", "landingPage"),
            ("/conformance", "core", "confClasses"),
            ("/collections", "core", "collections"),
            ("/collections/marks", "extensions/crs", "collection"),
            ("/collections/marks/items?limit=3", "core", "featureCollectionGeoJSON"),
            ("/collections/bodies/items", "core", "featureCollectionGeoJSON"),
            ("/collections/marks/items/m24", "core", "featureGeoJSON"),
        ];
        for (number, (path, part, schema)) in answers.into_iter().enumerate() {
            let file = folder.path().join(format!("{id}{number}"));
            std::fs::write(&file, app.get(&format!("/projects/{id}{path}")).expect(200).body).unwrap();
            check.arg(format!("{part}/openapi/schemas/{schema}.yaml")).arg(file);
        }
        let landing = app.get(&format!("/projects/{id}"));
        assert!(["service-desc", "conformance", "data"].iter().all(|rel| landing.link(rel).is_some()));
    }
    assert_eq!(output(&mut check).trim(), "[]");
}

#[test]
fn gdal_filters_by_attribute_with_no_complaint() {
    let app = App::start();
    app.upload("p", survey());
    for (condition, count) in [
        ("age = 'Permian'", 5),
        ("\"岩性\" = '007' AND depth > 11", 5),
        ("cores = 4", 0),
        ("depth IS NULL", 20),
        ("wet = 1", 5),
        ("id = 'm3'", 1),
    ] {
        let mut command = Command::new("ogrinfo");
        command.env("no_proxy", "*").args([
            "-q",
            "-where",
            condition,
            &format!("OAPIF:{}/projects/p", app.url),
            "marks",
        ]);
        let printed = command.output().unwrap();
        assert_eq!(String::from_utf8_lossy(&printed.stderr), "", "{condition}");
        assert_eq!(
            String::from_utf8_lossy(&printed.stdout).matches("OGRFeature").count(),
            count,
            "{condition}"
        );
    }
}
