//! The styles that a map's rules give to features.

use serde_json::{Value, json};

use crate::harness::App;
use crate::harness::documents::{class, feature, map, model, point, project};

/// A rule for a field's value, or else for what no other rule takes.
pub fn rule(test: Option<(&str, &str)>, color: &str) -> String {
    let filter = match test {
        Some((field, value)) => format!(
            "<ogc:Filter><ogc:PropertyIsEqualTo><ogc:PropertyName>{field}</ogc:PropertyName>\
             <ogc:Literal>{value}</ogc:Literal></ogc:PropertyIsEqualTo></ogc:Filter>"
        ),
        None => "<se:ElseFilter/>".into(),
    };
    format!(
        "<se:Rule>{filter}<GeoSurfaceSymbolizer><Front><Material>\
         <DiffuseColor>{color}</DiffuseColor></Material></Front></GeoSurfaceSymbolizer></se:Rule>"
    )
}

#[test]
fn each_feature_has_the_colour_of_its_rule_and_the_layer_has_a_legend() {
    let app = App::start();
    let marks = [("a", "sand"), ("b", "clay"), ("c", "peat"), ("d", "")]
        .map(|(id, rock)| feature(id, &[("rock", "Text", rock)], &point("0 0 0")));
    let model = model(&class("marks", &[("rock", "Text")], &marks.concat()), "");
    let rules = rule(Some(("rock", "sand")), "1 1 0") + &rule(Some(("gml:id", "b")), "0 0 1");
    app.upload("plain", project(&[&model], &map("marks", &rules)));
    app.upload("else", project(&[&model], &map("marks", &(rule(None, "0 1 0") + &rules))));
    let each = |list: &Value, pointer: &str| {
        list.as_array().unwrap().iter().map(|item| item.pointer(pointer).unwrap().clone()).collect::<Value>()
    };
    let colors = |path: &str| each(&app.json(&format!("/projects/{path}"))["features"], "/style/color");
    let yellow = [1.0, 1.0, 0.0, 1.0];
    let blue = [0.0, 0.0, 1.0, 1.0];
    let green = [0.0, 1.0, 0.0, 1.0];
    let grey = [0.8, 0.8, 0.8, 1.0];
    assert_eq!(colors("plain/layers/l/items"), json!([yellow, blue, grey, grey]));
    assert_eq!(colors("else/layers/l/items"), json!([yellow, blue, green, green]));
    assert_eq!(colors("else/layers/l/items?rock=clay&properties=&bbox=0,0,1,1"), json!([blue]));
    let legend = &app.json("/projects/else/layers/l")["legend"];
    assert_eq!(each(legend, "/label"), json!(["other", "sand", "b"]));
    assert_eq!(each(legend, "/style/color"), json!([green, yellow, blue]));
}

#[test]
fn a_colour_is_read_in_the_ways_that_exporters_write_it() {
    let app = App::start();
    let model = model(&class("marks", &[], &feature("a", &[], &point("0 0 0"))), "");
    let stroked = |color: &str, material: &str| {
        format!(
            "<se:Rule><GeoLineSymbolizer><se:Stroke><se:SvgParameter name='stroke'>{color}</se:SvgParameter>\
             </se:Stroke>{material}</GeoLineSymbolizer></se:Rule>"
        )
    };
    let cases = [
        (rule(None, "255 51 0"), [1.0, 0.2, 0.0, 1.0]),
        (stroked("#f30", ""), [1.0, 0.2, 0.0, 1.0]),
        (stroked("#ff3300", "<Material><Transparency>0.5</Transparency></Material>"), [1.0, 0.2, 0.0, 0.5]),
    ];
    for (number, (rule, color)) in cases.into_iter().enumerate() {
        app.upload(&format!("p{number}"), project(&[&model], &map("marks", &rule)));
        assert_eq!(
            app.json(&format!("/projects/p{number}/layers/l/items"))["features"][0]["style"]["color"],
            json!(color)
        );
    }
}
