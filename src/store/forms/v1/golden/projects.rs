//! The stored bytes of a project's header, models, maps and layers, and of a revision's summary and report.

use super::{assert_stored, elements, some};
use crate::geometry::crs::Placement;
use crate::model::finding::{Counts, Finding, Report, Severity, Tally, Title};
use crate::model::object::Object;
use crate::model::position::{ClassIndex, MapIndex};
use crate::model::project::{Dialect, Header, Layer, Map, Metadata, Model};
use crate::model::style::{Library, SceneStyle, Style};
use crate::store::summary::RevisionSummary;

const COUNTS: Counts = Counts { models: 1, collections: 2, features: 3, relations: 4, maps: 5, layers: 6 };

fn described(description: &str) -> Metadata {
    Metadata { description: description.into(), ..Metadata::default() }
}

#[test]
fn header() {
    let header = Header {
        name: "n".into(),
        dialect: Dialect::V2024,
        metadata: described("d"),
        scene: Some(SceneStyle::default()),
        libraries: vec![Library::default()],
        extras: elements("e"),
    };
    let json = r#"{"name":"n", "dialect":"2024", "metadata":{"description":"d"}, "scene":{},
        "libraries":[{}], "extras":[{"name":"e"}]}"#;
    assert_stored(&header, json);
    assert_stored(&Header::default(), "{}");

    let dialects = vec![Dialect::Gmml, Dialect::V1, Dialect::V1x, Dialect::V2024];
    assert_stored(&dialects, r#"["gmml", "1.0", "1.x", "2024"]"#);
}

#[test]
fn metadata() {
    let metadata = Metadata { iso: elements("i"), description: "d".into(), entries: elements("e") };
    assert_stored(&metadata, r#"{"iso":[{"name":"i"}], "description":"d", "entries":[{"name":"e"}]}"#);
}

#[test]
fn model() {
    let model = Model {
        id: "m".into(),
        name: "n".into(),
        kind: "Drill".into(),
        metadata: described("d"),
        extras: elements("e"),
    };
    let json = r#"{"id":"m", "name":"n", "kind":"Drill", "metadata":{"description":"d"},
        "extras":[{"name":"e"}]}"#;
    assert_stored(&model, json);
    assert_stored(&Model::default(), "{}");
}

#[test]
fn map() {
    let map = Map { id: "m".into(), name: "n".into(), description: "d".into(), extras: elements("e") };
    assert_stored(&map, r#"{"id":"m", "name":"n", "description":"d", "extras":[{"name":"e"}]}"#);
    assert_stored(&Map::default(), "{}");
}

#[test]
fn layer() {
    let layer = Layer {
        object: Object::with_id("l"),
        map: MapIndex::new(1),
        class: Some(ClassIndex::new(0)),
        lost_class: some("c"),
        styles: vec![Style::default()],
    };
    assert_stored(&layer, r#"{"object":{"id":"l"}, "map":1, "class":0, "lostClass":"c", "styles":[{}]}"#);
    assert_stored(&Layer::default(), "{}");
}

#[test]
fn summary() {
    let placement = Placement {
        definition: "EPSG:4527".into(),
        north_first: true,
        easting_shift: 39e6,
        ..Placement::default()
    };
    let summary = RevisionSummary {
        dialect: Dialect::V1,
        counts: COUNTS,
        extent: Some([1.0; 6]),
        placement: Some(placement.clone()),
        clip: Some([2.0; 6]),
        source_ending: "zip".into(),
        largest_row: 7,
    };
    let json = r#"{"dialect":"1.0",
        "counts":{"models":1,"collections":2,"features":3,"relations":4,"maps":5,"layers":6},
        "extent":[1.0,1.0,1.0,1.0,1.0,1.0],
        "placement":{"definition":"EPSG:4527","north_first":true,"easting_shift":39000000.0},
        "clip":[2.0,2.0,2.0,2.0,2.0,2.0], "sourceEnding":"zip", "largestRow":7}"#;
    assert_stored(&summary, json);
    assert_stored(
        &placement,
        r#"{"definition":"EPSG:4527", "north_first":true, "easting_shift":39000000.0}"#,
    );

    let json = r#"{"dialect":"gmml",
        "counts":{"models":0,"collections":0,"features":0,"relations":0,"maps":0,"layers":0},
        "extent":null, "placement":null, "clip":null, "sourceEnding":"", "largestRow":0}"#;
    assert_stored(&RevisionSummary::default(), json);
}

#[test]
fn report() {
    let finding = Finding {
        code: "id.empty".into(),
        severity: Severity::Warning,
        message: "m".into(),
        file: some("f"),
        line: Some(1),
        column: Some(2),
        id: some("i"),
        collection: some("c"),
    };
    let title = Title { en: "e".into(), zh: "中".into() };
    let tally = Tally { code: "id.empty".into(), severity: Severity::Warning, count: 3, title };
    let report = Report { valid: true, counts: COUNTS, findings: vec![finding], summary: vec![tally] };
    let json = r#"{"valid":true,
        "counts":{"models":1,"collections":2,"features":3,"relations":4,"maps":5,"layers":6},
        "findings":[{"code":"id.empty", "severity":"warning", "message":"m", "file":"f", "line":1,
            "column":2, "id":"i", "collection":"c"}],
        "summary":[{"code":"id.empty", "severity":"warning", "count":3, "title":{"en":"e","zh":"中"}}]}"#;
    assert_stored(&report, json);

    let severities = vec![Severity::Error, Severity::Warning, Severity::Info];
    assert_stored(&severities, r#"["error", "warning", "info"]"#);
}
