//! Property fields: the forms that their values come in, and how they are served.

use serde_json::{Value, json};

use super::served::{assert_survives, document, warnings};
use crate::harness::App;
use crate::harness::documents::{class, feature, line, model, point, shapes};

const COVERAGE: &str = "/projects/p/collections/c/items/f0/coverages/0";
const GRADE: &str = "<swe:field name='grade'><swe:Quantity><swe:uom code='%'/></swe:Quantity></swe:field>";

/// A line of three vertices, with a coverage on them.
fn sampled(values: &str, fields: &str) -> String {
    let coverage = format!(
        "</Shape><ShapeProperty><GeoDiscreteCoverage><gml:domainSet/><gml:rangeSet>{values}</gml:rangeSet><gmlcov:rangeType><swe:DataRecord>{fields}</swe:DataRecord>\
         </gmlcov:rangeType><DomainSetExt><SamplingFrame/><SamplingTarget>VERTEX</SamplingTarget></DomainSetExt></GeoDiscreteCoverage></ShapeProperty>"
    );
    shapes(&[line("0 0 0 0 0 1 0 0 2")]).replace("</Shape>", &coverage)
}

fn array(attributes: &str, content: &str) -> String {
    format!(
        "<gml:ValueArray{attributes}><gml:valueComponents>{content}</gml:valueComponents></gml:ValueArray>"
    )
}

fn values(app: &App) -> Vec<Value> {
    app.json(COVERAGE)["fields"].as_array().unwrap().iter().map(|field| field["values"].clone()).collect()
}

#[test]
fn values_are_served_with_their_range_as_json_and_as_doubles() {
    let app = App::start();
    let answer =
        app.upload("p", sampled("<gml:QuantityList uom='%'>0.1 missing -7</gml:QuantityList>", GRADE));
    assert!(warnings(&answer).is_empty(), "{answer}");
    let field = &app.json(COVERAGE)["fields"][0];
    assert_eq!(
        [&field["values"], &field["range"], &field["unit"]],
        [&json!([0.1, null, -7.0]), &json!([-7.0, 0.1]), &json!("%")]
    );
    assert_eq!(
        app.get(&format!("{COVERAGE}?f=bin")).body,
        [0.1, f64::NAN, -7.0].map(f64::to_le_bytes).concat()
    );
}

#[test]
fn an_empty_value_in_a_block_keeps_its_place() {
    let app = App::start();
    let block = "<gml:DataBlock><gml:rangeParameters/><gml:tupleList ts=';'>1,red clay; ,sand; 3,</gml:tupleList></gml:DataBlock>";
    app.upload("p", sampled(block, &format!("{GRADE}<swe:field name='rock'><swe:Category/></swe:field>")));
    assert_eq!(values(&app), [json!([1.0, null, 3.0]), json!(["red clay", "sand", null])]);
}

#[test]
fn vectors_keep_their_ids_and_the_unit_of_each_coordinate() {
    let app = App::start();
    let vector = |n| {
        array(
            &format!(r#" gml:id="v{n}""#),
            &format!(
                r#"<gml:Quantity uom="deg">{n}</gml:Quantity><gml:Quantity uom="m/s">0.5</gml:Quantity>"#
            ),
        )
    };
    let coordinate = |name, unit| {
        format!(
            "<swe:coordinate name='{name}'><swe:Quantity><swe:uom code='{unit}'/></swe:Quantity></swe:coordinate>"
        )
    };
    let field = format!(
        "<swe:field name='flow'><swe:Vector>{}{}</swe:Vector></swe:field>",
        coordinate("azimuth", "deg"),
        coordinate("speed", "m/s")
    );
    let answer = app.upload("p", sampled(&array("", &[1, 2, 3].map(vector).concat()), &field));
    assert!(warnings(&answer).is_empty(), "{answer}");
    assert_eq!(values(&app), [json!([[1.0, 0.5], [2.0, 0.5], [3.0, 0.5]])]);
    let text = document(&app, "p", "");
    assert!([1, 2, 3].into_iter().all(|n| text.contains(&vector(n))), "{text}");
}

#[test]
fn listed_places_are_served_with_their_values() {
    let app = App::start();
    let places = format!(
        "<gml:domainSet><gml:MultiPoint><gml:pointMembers>{}{}</gml:pointMembers></gml:MultiPoint></gml:domainSet>",
        point("0 0 0.5"),
        point("0 0 1.5")
    );
    app.upload(
        "first",
        sampled("<gml:CountList>4 5</gml:CountList>", GRADE).replace("<gml:domainSet/>", &places),
    );
    app.upload("p", document(&app, "first", "version=2024"));
    assert_eq!(
        app.json(COVERAGE)["domain"],
        json!({ "type": "MultiPoint", "coordinates": [[0, 0, 0.5], [0, 0, 1.5]] })
    );
    assert_eq!(values(&app), [json!([4, 5])]);
}

#[test]
fn values_that_cannot_be_placed_as_they_are_meant_are_reported() {
    let (app, three) = (App::start(), "<gml:CountList>1 2 3</gml:CountList>");
    let uneven = array("", &format!("{three}<gml:CountList>4</gml:CountList>")).repeat(3);
    let order = "<gml:coverageFunction><gml:GridFunction><gml:sequenceRule axisOrder='+2 +1'>Linear</gml:sequenceRule></gml:GridFunction></gml:coverageFunction><gmlcov:rangeType>";
    for (upload, code) in [
        (sampled("<gml:CountList>1 2</gml:CountList>", GRADE), "coverage.length"),
        (sampled(&array("", &uneven), GRADE), "coverage.value"),
        (sampled(three, GRADE).replace("<gmlcov:rangeType>", order), "coverage.value"),
    ] {
        assert_eq!(warnings(&app.send("POST", "/validate", upload).json()), [code]);
    }
}

#[test]
fn a_sampling_frame_that_is_written_out_stays_the_frame() {
    let app = App::start();
    let frame = format!("<SamplingFrame>{}</SamplingFrame>", line("5 5 0 5 5 9"));
    let answer = app.upload(
        "p",
        sampled("<gml:CountList>4 5</gml:CountList>", GRADE).replace("<SamplingFrame/>", &frame),
    );
    assert!(warnings(&answer).is_empty(), "{answer}");
    let text = document(&app, "p", "");
    assert!(
        text.contains("<gml:domainSet></gml:domainSet>") && text.contains("<SamplingFrame><gml:LineString>"),
        "{text}"
    );
}

const NILS: &str = "<swe:nilValues><swe:NilValues><swe:nilValue reason='urn:x:missing'>-9999</swe:nilValue></swe:NilValues></swe:nilValues>";

#[test]
fn a_declared_nil_is_served_as_null_and_written_back() {
    let app = App::start();
    let declared = GRADE.replace("<swe:uom", &format!("{NILS}<swe:uom"));
    app.upload(
        "p?strict=true",
        sampled("<gml:QuantityList uom='%'>2 -9999.0 3</gml:QuantityList>", &declared),
    );
    let field = &app.json(COVERAGE)["fields"][0];
    assert_eq!([&field["values"], &field["range"]], [&json!([2.0, null, 3.0]), &json!([2.0, 3.0])]);
    assert!(document(&app, "p", "").contains("-9999</gml:Quantity>"));

    let features =
        [("a", "-9999.0"), ("b", "-5")].map(|(id, grade)| feature(id, &[("grade", "Quantity", grade)], ""));
    app.upload(
        "q",
        model(&class("c", &[], &features.concat()), "").replace("<Schema>", &format!("<Schema>{declared}")),
    );
    assert_eq!(app.json("/projects/q/collections/c/items/a")["properties"]["grade"], json!(null));
    assert_eq!(app.feature_ids("/projects/q/collections/c/items?filter=grade%3C0"), ["b"]);
    assert_eq!(app.feature_ids("/projects/q/collections/c/items?grade="), ["a"]);
    assert!(document(&app, "q", "").contains("<swe:value>-9999</swe:value>"));
    assert_survives(&app, "q", &["version=1.0".into()]);
}

#[test]
fn an_empty_component_keeps_its_place() {
    let app = App::start();
    let part = |value| {
        format!("<gml:valueComponent><gml:Quantity uom='%'>{value}</gml:Quantity></gml:valueComponent>")
    };
    let parts = format!(
        "<gml:ValueArray>{}<gml:valueComponent nilReason='missing'/>{}</gml:ValueArray>",
        part(1),
        part(3)
    );
    app.upload("p?strict=true", sampled(&parts, GRADE));
    assert_eq!(values(&app), [json!([1.0, null, 3.0])]);
}

#[test]
fn values_that_disagree_with_their_fields_are_reported() {
    let app = App::start();
    let named = |name: &str, value: &str| {
        array("", &format!("<gml:Quantity uom='%'>{value}</gml:Quantity>").repeat(3)).replacen(
            '>',
            &format!("><gml:name>{name}</gml:name>"),
            1,
        )
    };
    let swapped = sampled(
        &(named("loss", "7") + &named("grade", "1")),
        &(GRADE.to_owned() + &GRADE.replace("grade", "loss")),
    );
    assert_eq!(warnings(&app.upload("p", swapped)), ["coverage.value"]);
    assert_eq!(values(&app), [json!([1.0, 1.0, 1.0]), json!([7.0, 7.0, 7.0])]);
    let list = "<gml:QuantityList uom='%'>1 2 3</gml:QuantityList>";
    assert_eq!(warnings(&app.upload("unit", sampled(&list.replace('%', "ppm"), GRADE))), ["coverage.value"]);
    let rule = "</gml:rangeSet><gml:coverageFunction><gml:GridFunction><gml:sequenceRule order='+y+x'>Linear</gml:sequenceRule></gml:GridFunction></gml:coverageFunction>";
    assert_eq!(
        warnings(&app.upload("order", sampled(list, GRADE).replace("</gml:rangeSet>", rule))),
        ["coverage.value"]
    );
}
