//! A small deliverable in each dialect, with the habits of the programs that write it.

use std::path::Path;

use serde_json::{Value, json};

use super::served::{assert_survives, forms};
use crate::harness::documents::zip;
use crate::harness::{App, encode, repository};

pub struct Fixture {
    pub folder: &'static str,
    dialect: &'static str,
    /// Those whose schema has a place for all of it.
    pub versions: &'static [&'static str],
}

pub const FIXTURES: [Fixture; 4] = [
    Fixture { folder: "gmml", dialect: "gmml", versions: &["1.0", "2024"] },
    Fixture { folder: "v1", dialect: "1.0", versions: &["1.0", "2024"] },
    Fixture { folder: "v1x", dialect: "1.x", versions: &["2024"] },
    Fixture { folder: "v2024", dialect: "2024", versions: &["1.0", "2024"] },
];

fn files(folder: &Path, prefix: &str) -> Vec<(String, Vec<u8>)> {
    let entry = |entry: std::io::Result<std::fs::DirEntry>| {
        let path = entry.unwrap().path();
        let name = format!("{prefix}{}", path.file_name().unwrap().to_str().unwrap());
        if path.is_dir() {
            files(&path, &format!("{name}/"))
        } else {
            vec![(name, std::fs::read(path).unwrap())]
        }
    };
    folder.read_dir().unwrap().flat_map(entry).collect()
}

pub fn deliverable(folder: &str) -> Vec<u8> {
    let all = files(&repository().join("tests/fixtures/standard").join(folder), "");
    zip(&all.iter().map(|(name, content)| (name.as_str(), &content[..])).collect::<Vec<_>>())
}

/// Uploads a fixture, which must be known for its dialect and survive a change of version,
/// and gives a way to read it.
fn uploaded(fixture: &Fixture) -> impl Fn(&str) -> Value + use<> {
    let app = App::start();
    assert_eq!(app.upload("p", deliverable(fixture.folder))["dialect"], fixture.dialect);
    let mut forms = forms(fixture.versions);
    forms.retain(|form| form.contains("wkb") == form.contains("zip"));
    assert_survives(&app, "p", &forms);
    move |path| app.json(&format!("/projects/p{path}"))
}

#[test]
fn gmml_is_read() {
    let read = uploaded(&FIXTURES[0]);
    assert_eq!(
        (&read("/models")["models"][0]["type"], &read("")["name"]),
        (&json!("3DModel"), &json!("河谷"))
    );
    let item = format!("/collections/bodies/items/{}", encode("ore body"));
    assert_eq!(
        (&read(&item)["measures"]["volume"], &read(&item)["properties"]["岩性"]),
        (&json!(4.0), &json!("砂岩"))
    );
    // Two nodes each way, counted from 1, and one vector for the three spacings.
    assert_eq!(read("/collections/bodies/items/survey")["bbox"], json!([100, 200, -50, 110, 220, -45]));
    assert_eq!(read("/collections/bodies/items/survey/coverages/0")["fields"][0]["range"], json!([1.5, 8.5]));
    assert_eq!(read("/relations")["relations"][0]["type"], "AggregationRelation");
    assert_eq!(read("/layers")["layers"][0]["collection"], "bodies");
}

#[test]
fn version_1_0_is_read() {
    let read = uploaded(&FIXTURES[1]);
    let relation = &read("/relations")["relations"][0];
    assert_eq!(
        [&relation["type"], &relation["sourceRole"], &relation["source"]["feature"]],
        ["GeologicalStructure", "upper", "top"]
    );
    let metadata = &read("/models")["models"][0]["metadata"];
    assert_eq!([&metadata["dateStamp"], &metadata["ToolName"]], ["2015-03-04", "Logger"]);
    assert_eq!(
        read("/layers/marks-layer/items")["features"][0]["style"]["color"],
        json!([1.0, 0.5, 0.0, 1.0])
    );
}

#[test]
fn version_1_x_is_read() {
    let read = uploaded(&FIXTURES[2]);
    let block = read("/collections/blocks/items/3f-block");
    assert_eq!(
        (&block["geometryKind"], &block["measures"]["volume"]),
        (&json!("GeoTruncatedRegularGrid"), &json!(4.0))
    );
    assert_eq!(block["geometries"], json!([{ "name": "solid", "lod": 1 }]));
    assert_eq!(read("/collections/blocks/items/survey")["bbox"], json!([100, 100, 0, 104, 103, 1]));
    assert_eq!(read("/models")["models"][0]["id"], "block-model");
}

#[test]
fn version_2024_is_read() {
    let read = uploaded(&FIXTURES[3]);
    assert_eq!(read("")["metadata"]["ProjectInfo"]["StartDate"], "2021-04-09");
    assert_eq!(read("/models")["models"][0]["metadata"]["VerticalExtent"]["@Unit"], "foot");
    assert_eq!(read("/collections/horizons/items/top")["measures"]["area"], 3.0);
    assert_eq!(read("/collections/horizons/items/grid")["bbox"], json!([5, 6, 7, 9, 9, 8]));
    assert_eq!(read("/relations")["relations"][0]["type"], "IntrusiveRelation");
}
