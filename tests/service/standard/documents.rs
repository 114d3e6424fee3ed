//! Documents of a part of a project, of a version that lacks a shape, and with edits made to them.

use serde_json::json;

use super::dialects::deliverable;
use super::served::{document, warnings};
use crate::harness::documents::{class, feature, map, model, point, project, relation};
use crate::harness::{App, encode};

fn site() -> App {
    let mark = |id, depth, at| feature(id, &[("depth", "Count", depth)], &point(at));
    let marks = class(
        "marks",
        &[("depth", "Count")],
        &[mark("1 a", "1", "0 0 0"), mark("b", "2", "1 1 1"), mark("far", "3", "90 90 90")].concat(),
    );
    let relations = relation("GeologicHistory", "1 a", &["b"])
        + &relation("GeologicHistory", "b", &["1 a", "far"])
        + &relation("ContactRelation", "b", &["other"]);
    let rule = |ids: &[&str]| {
        let ids: String = ids.iter().flat_map(|id| ["<ogc:FeatureId fid='", id, "'/>"]).collect();
        format!("<se:Rule><ogc:Filter>{ids}</ogc:Filter><GeoPointSymbolizer/></se:Rule>")
    };
    let models = [
        model(&marks, &relations),
        model(&class("others", &[], &feature("other", &[], &point("50 50 50"))), ""),
    ];
    let app = App::start();
    app.upload(
        "p",
        project(&[&models[0], &models[1]], &map("marks", &(rule(&["far", "1 a"]) + &rule(&["far"])))),
    );
    app
}

#[test]
fn a_filtered_document_refers_to_nothing_that_it_leaves_out() {
    let app = site();
    let queries = [
        ("bbox=-1,-1,5,5".to_owned(), [2, 1, 1]),
        (format!("collection=marks&filter={}", encode("depth < 3")), [2, 1, 1]),
        ("collection=others".into(), [1, 0, 0]),
    ];
    for (number, (query, expected)) in queries.into_iter().enumerate() {
        let text = document(&app, "p", &query);
        assert!(!text.contains("far"), "{text}");
        let answer = app.upload(&format!("q{number}?strict=true"), text);
        assert_eq!(
            json!(["features", "relations", "layers"].map(|name| &answer["counts"][name])),
            json!(expected),
            "{query}"
        );
    }
}

#[test]
fn a_model_and_a_map_are_documents_of_their_own() {
    let app = site();
    let model = app.get("/projects/p/models/m/document").expect(200);
    assert!(model.text().contains(r#"xlink:href="model_2.xml#other""#), "{}", model.text());
    let map = app.get("/projects/p/maps/map/document").expect(200);
    let both = crate::harness::documents::zip(&[("model_1.xml", &model.body), ("map_1.xml", &map.body)]);
    assert_eq!(warnings(&app.upload("q", both)), ["reference.unresolved"]);
    assert_eq!(app.feature_ids("/projects/q/layers/l/items"), ["1 a", "b", "far"]);
}

#[test]
fn a_feature_that_a_relation_writes_out_is_served() {
    let app = App::start();
    let inline = relation("GeologicHistory", "a", &["b"])
        .replace(r##"<Feature xlink:href="#b"/>"##, &feature("b", &[("age", "Count", "5")], &point("1 2 3")));
    app.upload("first", model(&class("c", &[], &feature("a", &[], "")), &inline));
    app.upload("p", document(&app, "first", ""));
    assert_eq!(
        app.json("/projects/p/relations")["relations"][0]["targets"],
        json!([{ "collection": "m.related", "feature": "b" }])
    );
    assert_eq!(app.json("/projects/p/collections/m.related/items/b")["properties"]["age"], 5);
}

#[test]
fn version_1_0_is_refused_for_the_shapes_that_it_lacks() {
    let app = App::start();
    app.upload("p", deliverable("v1x"));
    assert_eq!(
        app.get("/projects/p/document?version=1.0").expect(409).json()["features"],
        json!(["3f-block"])
    );
    assert!(document(&app, "p", "version=1.0&bbox=90,90,110,110").contains(r#"gml:id="survey""#));
}

#[test]
fn an_edit_to_a_document_is_not_overruled_by_what_it_carries() {
    let app = App::start();
    app.upload("p", deliverable("v1"));
    let text = document(&app, "p", "version=2024").replace("<Version></Version>", "<Version>7</Version>");
    app.upload("q", text.replace("</PointMaterial>", "</PointMaterial><GBSymbol>P9</GBSymbol>"));
    assert_eq!(app.json("/projects/q/models")["models"][0]["metadata"]["Version"], "7");
    assert_eq!(app.json("/projects/q/styles/marks-style")["rules"][0]["symbolizers"][0]["symbol"], "P9");
}
