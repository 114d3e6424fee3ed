//! Fields that depart from their schema, and the encodings of arrays.

use serde_json::{Value, json};

use super::served::{assert_survives, document, forms, warnings};
use crate::harness::App;
use crate::harness::documents::{class, feature, model};

fn properties(app: &App, project: &str) -> Value {
    app.json(&format!("/projects/{project}/collections/c/items/f"))["properties"].clone()
}

#[test]
fn a_value_that_is_not_of_its_type_is_reported_and_kept() {
    let app = App::start();
    let values = [
        ("depth", "Quantity", "n/a"),
        ("runs", "Count", "2.5"),
        ("code", "Text", "007"),
        ("gone", "Text", ""),
        ("extra", "Count", "3"),
    ];
    let schema: Vec<_> = values[..4].iter().map(|field| (field.0, field.1)).collect();
    let answer = app.upload("p", model(&class("c", &schema, &feature("f", &values, "")), ""));
    assert_eq!(warnings(&answer), ["field.type", "field.undeclared"]);
    assert_eq!(
        properties(&app, "p"),
        json!({ "depth": "n/a", "runs": 2.5, "code": "007", "gone": null, "extra": 3, "gml_name": null })
    );
    assert_survives(&app, "p", &forms(&["1.0"])[..1]);
}

#[test]
fn an_array_is_split_only_where_its_encoding_says() {
    let app = App::start();
    let parts = |holder| {
        format!(
            "<swe:{holder} name='rock'><swe:Text/></swe:{holder}><swe:{holder} name='n'>\
             <swe:Count/></swe:{holder}>"
        )
    };
    let record = format!("<swe:DataRecord>{}</swe:DataRecord>", parts("field"));
    let choice = format!("<swe:DataChoice>{}</swe:DataChoice>", parts("item"));
    let cases = [
        (
            &record,
            "&#10;",
            "red clay,1\nsand,\n,3",
            json!([{ "rock": "red clay", "n": 1 }, { "rock": "sand", "n": null }, { "rock": null, "n": 3 }]),
        ),
        (&record, " ", "clay, 1 sand, 2", json!([{ "rock": "clay", "n": 1 }, { "rock": "sand", "n": 2 }])),
        (&choice, ";", "n,4;rock,red clay;", json!([{ "n": 4 }, { "rock": "red clay" }])),
    ];
    for (number, (item, block, values, expected)) in cases.into_iter().enumerate() {
        let feature = format!(
            "<Feature><GeoFeature gml:id='f'><Fields><Field Name='log'><swe:DataArray>\
             <swe:elementType name='row'>{item}</swe:elementType><swe:encoding>\
             <swe:TextEncoding tokenSeparator=',' blockSeparator='{block}'/></swe:encoding>\
             <swe:values>{values}</swe:values></swe:DataArray></Field></Fields></GeoFeature></Feature>"
        );
        let id = format!("p{number}");
        let copy = format!("q{number}");
        app.upload(&id, model(&class("c", &[("log", "DataArray")], &feature), ""));
        app.upload(&copy, document(&app, &id, ""));
        assert_eq!([&properties(&app, &id)["log"], &properties(&app, &copy)["log"]], [&expected; 2]);
    }
}

#[test]
fn an_attribute_of_a_schema_that_is_not_kept_is_reported() {
    let upload = model(&class("c", &[("rock", "Text")], ""), "")
        .replace("<Schema>", "<Schema definition='urn:rocks'>");
    assert_eq!(warnings(&App::start().upload("p", upload)), ["content.dropped"]);
}

#[test]
fn a_composite_value_that_cannot_be_decoded_is_reported_and_kept() {
    let app = App::start();
    let binary = "<swe:encoding><swe:BinaryEncoding/></swe:encoding><swe:values>AAEC</swe:values>";
    for (id, kind, content) in
        [("vector", "Vector", "<swe:value>AAEC</swe:value>"), ("array", "DataArray", binary)]
    {
        let field = feature("f", &[("v", kind, "")], "").replace("<swe:value></swe:value>", content);
        assert_eq!(warnings(&app.upload(id, model(&class("c", &[("v", kind)], &field), ""))), ["field.type"]);
        assert!(document(&app, id, "").contains(">AAEC<"));
    }
}

#[test]
fn an_age_in_years_is_not_taken_for_a_date() {
    let app = App::start();
    let ages = class("c", &[("age", "Time")], &feature("f", &[("age", "Time", "23030101")], ""));
    app.upload("p", model(&ages.replace("<swe:Time/>", "<swe:Time><swe:uom code='a'/></swe:Time>"), ""));
    assert_eq!(properties(&app, "p")["age"], "23030101");
}
