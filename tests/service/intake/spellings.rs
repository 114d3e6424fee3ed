//! The many ways of writing the same thing in XML all read the same.

use serde_json::json;

use super::checking::{assert_finds, codes, report};
use crate::harness::App;
use crate::harness::documents::{class, feature, model, point, shapes};

#[test]
fn markup_that_means_the_same_gives_the_same_document() {
    let app = App::start();
    let plain = model(
        &class("c", &[("rock", "Text")], &feature("f", &[("rock", "Text", "砂 岩")], &point("10 20 30"))),
        "",
    );
    let variants = [
        format!("\r\n\r\n<?xml version='1.0'?>\r\n{}\r\n\u{1A}", plain.replace("><", ">\r\n\t<")),
        format!("<!DOCTYPE Geo3DModel SYSTEM \"model.dtd\"><?editor x?>{plain}<!-- end -->"),
        plain.replace("><", "><!-- <x> --><").replace("10 20", "1<!-- -->0<!-- --> 20"),
        plain.replace("砂 岩", "<![CDATA[砂]]> &#x5CA9;").replace("10 20", "&#49;0&#32;<![CDATA[20]]>"),
        plain.replace("id=\"f\"", "id = '&#102;'").replace("</Name>", "</Name\n>"),
        plain.replace("gml:", "a:").replace(":gml=", ":a=").replace("swe:", "gml:").replace(":swe=", ":gml="),
        plain
            .replace("<gml:Point><gml:pos>", "<Point xmlns=\"http://www.opengis.net/gml/3.2\"><pos>")
            .replace("</gml:pos></gml:Point>", "</pos></Point>"),
        plain.replace("10 20 30", "\n +1.0E+01\t20.\u{3000}３0 "),
        plain.replace("10 20 30", "1.0D+01 .2e2 030"),
    ];
    app.upload("plain", &plain);
    let expected = app.get("/projects/plain/document");
    for (n, variant) in variants.iter().enumerate() {
        assert_eq!(app.upload(&n.to_string(), variant)["findings"], json!([]), "{variant}");
        assert_eq!(app.get(&format!("/projects/{n}/document")).text(), expected.text(), "{variant}");
    }
}

#[test]
fn numbers_booleans_and_dates_are_read_in_their_ordinary_spellings() {
    let cases = [
        ("Quantity", " 1.5E3 ", json!(1500.0)),
        ("Quantity", "−.5", json!(-0.5)),
        ("Count", "+007", json!(7)),
        ("Count", "7.0", json!(7)),
        ("Boolean", "TRUE", json!(true)),
        ("Boolean", "0", json!(false)),
        ("Time", "2012-5-16", json!("2012-05-16")),
        ("Time", "2012/05/16", json!("2012-05-16")),
    ];
    let app = App::start();
    for (n, (kind, text, value)) in cases.into_iter().enumerate() {
        let stored = app.upload(
            &n.to_string(),
            model(&class("c", &[("v", kind)], &feature("f", &[("v", kind, text)], "")), ""),
        );
        assert_eq!(stored["findings"], json!([]), "{text}");
        assert_eq!(
            app.json(&format!("/projects/{n}/collections/c/items/f"))["properties"]["v"],
            value,
            "{text}"
        );
    }
}

#[test]
fn a_value_that_could_mean_two_things_is_not_guessed_at() {
    for (kind, text) in [("Quantity", "1,234"), ("Time", "01/02/2024")] {
        let upload = model(&class("c", &[("v", kind)], &feature("f", &[("v", kind, text)], "")), "");
        assert_finds(&report(upload, &[]), "field.type", text);
    }
    assert_finds(&report(shapes(&[point("1,5 2,5")]), &[]), "geometry.number", "write decimals with a point");
}

#[test]
fn a_space_after_an_entity_or_a_comment_is_kept_in_text_that_stands_bare() {
    let app = App::start();
    let bare = feature("f", &[("rock", "Text", "sand &amp; clay")], "<gml:Point>1<!-- x --> 2 3</gml:Point>");
    let stored = app.upload(
        "p",
        model(
            &class("c", &[("rock", "Text")], &bare.replace("<swe:value>", "").replace("</swe:value>", "")),
            "",
        ),
    );
    assert_eq!(stored["extent"], json!([1.0, 2.0, 3.0, 1.0, 2.0, 3.0]));
    assert_eq!(app.json("/projects/p/collections/c/items/f")["properties"]["rock"], "sand & clay");
}

#[test]
fn a_bare_ampersand_is_read_as_itself_even_before_a_semicolon() {
    let stored = App::start().upload("p", model("", "").replace(">m<", ">sand & clay; silt<"));
    assert_eq!((&stored["name"], codes(&stored)), (&json!("sand & clay; silt"), vec!["xml.character"]));
}
