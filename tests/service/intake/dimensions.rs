//! Lists of positions that do not say how many coordinates a position has.

use super::checking::codes;
use crate::harness::App;
use crate::harness::documents::shapes;

const SURVEY_2D: &str = "39412000 4418000 39412100 4418000 39412100 4418100";
const SURVEY_3D: &str = "39412000 4418000 50 39412030 4418040 50";
const SYSTEM: &str = "srsName='EPSG:4527'";

fn line(attributes: &str, numbers: &str) -> String {
    format!("<gml:LineString {attributes}><gml:posList>{numbers}</gml:posList></gml:LineString>")
}

/// Puts an envelope after the first `tag`.
fn bounded(document: &str, tag: &str, lower: &str, upper: &str) -> String {
    let envelope = format!(
        "{tag}<gml:boundedBy><gml:Envelope><gml:lowerCorner>{lower}</gml:lowerCorner>\
         <gml:upperCorner>{upper}</gml:upperCorner></gml:Envelope></gml:boundedBy>"
    );
    document.replacen(tag, &envelope, 1)
}

#[derive(Debug, PartialEq)]
enum Reading {
    Declared(f64),
    Guessed(f64),
}

/// A measure of a feature, and whether it rests on a guess.
fn read(app: &App, document: &str, id: &str, measure: &str) -> Reading {
    let answer = app.send("PUT", "/projects/p", document).json();
    let feature = app.json(&format!("/projects/p/collections/c/items/{id}"));
    let size = feature["measures"][measure].as_f64().unwrap();
    if codes(&answer).contains(&"geometry.assumed") {
        Reading::Guessed(size)
    } else {
        Reading::Declared(size)
    }
}

#[test]
fn the_envelope_of_the_feature_the_class_or_the_model_gives_the_dimension() {
    let app = App::start();
    let document = shapes(&[line("", "0 0 10 0 10 10")]);
    for tag in [r#"gml:id="f0">"#, r#"gml:id="c">"#, "</Type>"] {
        let flat = bounded(&document, tag, "0 0", "10 10");
        assert_eq!(read(&app, &flat, "f0", "length"), Reading::Declared(20.0), "{tag}");
        let solid = bounded(&document, tag, "0 0 10", "0 10 10");
        assert_eq!(read(&app, &solid, "f0", "length"), Reading::Declared(10.0), "{tag}");
    }
    let two = shapes(&[line("", "0 0 10 0 10 10"), line("", "0 0 10 0 10 10")]);
    let first_bounded = bounded(&two, r#"gml:id="f0">"#, "0 0", "10 10");
    assert_eq!(read(&app, &first_bounded, "f1", "length"), Reading::Guessed(10.0));
}

#[test]
fn a_reading_that_leaps_across_the_earth_is_not_taken() {
    let app = App::start();
    let length = |shape: String| read(&app, &shapes(&[shape]), "f0", "length");
    assert_eq!(length(line(SYSTEM, SURVEY_2D)), Reading::Declared(200.0));
    assert_eq!(length(line("", SURVEY_2D)), Reading::Guessed(200.0));
    let member = format!("<gml:curveMember>{}</gml:curveMember>", line("", SURVEY_2D));
    assert_eq!(
        length(format!("<gml:MultiCurve {SYSTEM}>{member}</gml:MultiCurve>")),
        Reading::Declared(200.0)
    );
}

#[test]
fn heights_under_a_flat_system_or_envelope_stay_heights() {
    let app = App::start();
    let class = r#"gml:id="c">"#;
    let survey = shapes(&[line(SYSTEM, SURVEY_3D)]);
    for (document, length) in [
        (bounded(&survey, class, "39412000 4418000", "39413000 4419000"), 50.0),
        (survey, 50.0),
        (shapes(&[line(SYSTEM, "0 0 0 30 40 0")]), 50.0),
        (bounded(&shapes(&[line("", "5 5 0 5 5 3")]), class, "0 0", "10 10"), 3.0),
    ] {
        assert_eq!(read(&app, &document, "f0", "length"), Reading::Guessed(length), "{document}");
    }
}

#[test]
fn a_ring_that_closes_either_way_follows_its_envelope() {
    let app = App::start();
    let polygon = "<gml:Polygon><gml:exterior><gml:LinearRing>\
                   <gml:posList>0 0 0 10 10 10 10 5 10 0 0 0</gml:posList>\
                   </gml:LinearRing></gml:exterior></gml:Polygon>";
    let document = bounded(&shapes(&[polygon]), r#"gml:id="f0">"#, "0 0", "10 10");
    app.upload("p", document);
    assert_eq!(app.json("/projects/p/collections/c/items/f0")["measures"]["area"], 100.0);
}
