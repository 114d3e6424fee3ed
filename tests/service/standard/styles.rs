//! Style rules, their filters and defaults, and the libraries that they refer to.

use serde_json::{Value, json};

use super::dialects::deliverable;
use super::served::{assert_survives, warnings};
use crate::harness::App;
use crate::harness::documents::{class, feature, map, model, point, project};

fn styled(rules: &str) -> String {
    let mark = |id, rock, depth, at| {
        feature(id, &[("rock", "Text", rock), ("depth", "Quantity", depth)], &point(at))
    };
    let marks =
        [mark("a", "Clay", "1", "0 0 0"), mark("b", "sand_1", "5", "5 5 5"), mark("c", "", "10", "9 9 9")];
    project(
        &[&model(&class("c1", &[("rock", "Text"), ("depth", "Quantity")], &marks.concat()), "")],
        &map("c1", rules),
    )
}

fn rule(condition: &str, color: &str) -> String {
    format!(
        "<se:Rule>{condition}<GeoPointSymbolizer><Material><DiffuseColor>{color}</DiffuseColor></Material></GeoPointSymbolizer></se:Rule>"
    )
}

#[test]
fn each_operator_of_a_filter_picks_its_features_and_the_else_rule_the_rest() {
    let app = App::start();
    let [rock, depth] = ["rock", "depth"].map(|name| format!("<ogc:PropertyName>{name}</ogc:PropertyName>"));
    let literal = |text| format!("<ogc:Literal>{text}</ogc:Literal>");
    let cases = [
        ("PropertyIsGreaterThanOrEqualTo", format!("{depth}{}", literal("5")), "bc"),
        ("PropertyIsEqualTo matchCase='false'", format!("{rock}{}", literal("CLAY")), "a"),
        ("PropertyIsLike wildCard='%' singleChar='.' escapeChar='!'", format!("{rock}{}", literal("s.%_1")), "b"),
        ("PropertyIsNull", rock.clone(), "c"),
        ("PropertyIsBetween", format!("{depth}<ogc:LowerBoundary>{}</ogc:LowerBoundary><ogc:UpperBoundary>{}</ogc:UpperBoundary>", literal("1"), literal("9")), "ab"),
        ("PropertyIsLessThan", format!("<ogc:Mul>{depth}{}</ogc:Mul>{}", literal("2"), literal("10")), "a"),
        ("Not", "<ogc:GmlObjectId gml:id='b'/>".into(), "ac"),
        ("BBOX", "<gml:Envelope><gml:lowerCorner>4 4</gml:lowerCorner><gml:upperCorner>6 6</gml:upperCorner></gml:Envelope>".into(), "b"),
    ];
    for (number, (tag, content, expected)) in cases.into_iter().enumerate() {
        let filter =
            format!("<ogc:Filter><ogc:{tag}>{content}</ogc:{}></ogc:Filter>", tag.split(' ').next().unwrap());
        app.upload(
            &format!("p{number}?strict=true"),
            styled(&(rule(&filter, "1 0 0") + &rule("<se:ElseFilter/>", "0 0 1"))),
        );
        for feature in
            app.json(&format!("/projects/p{number}/layers/l/items"))["features"].as_array().unwrap()
        {
            let is_picked = expected.contains(feature["id"].as_str().unwrap());
            assert_eq!(
                feature["style"]["color"],
                if is_picked { json!([1.0, 0.0, 0.0, 1.0]) } else { json!([0.0, 0.0, 1.0, 1.0]) },
                "{tag}"
            );
        }
    }
}

#[test]
fn a_filter_that_cannot_be_evaluated_is_reported() {
    let filter = "<ogc:Filter><ogc:PropertyIsEqualTo><ogc:Function name='soundex'/><ogc:Literal>C400</ogc:Literal></ogc:PropertyIsEqualTo></ogc:Filter>";
    let (app, plain) = (App::start(), rule(filter, "1 0 0"));
    for rules in [
        format!("<se:Rule><GeoDiscreteCoverageSymbolizer>{plain}</GeoDiscreteCoverageSymbolizer></se:Rule>"),
        plain,
    ] {
        assert_eq!(warnings(&app.send("POST", "/validate", styled(&rules)).json()), ["style.unknown-field"]);
    }
}

#[test]
fn a_material_is_served_with_the_defaults_of_the_standard() {
    let app = App::start();
    app.upload("p", styled(&rule("", "1 0 0")));
    let expected = json!({
        "color": [1.0, 0.0, 0.0, 1.0], "ambientIntensity": 0.2, "diffuseColor": [1.0, 0.0, 0.0], "emissiveColor": [0.0, 0.0, 0.0],
        "shininess": 0.2, "specularColor": [1.0, 1.0, 1.0], "transparency": 0.0,
    });
    assert_eq!(app.json("/projects/p/styles/s")["rules"][0]["symbolizers"][0]["material"], expected);
}

#[test]
fn references_into_a_library_are_followed_and_its_images_travel_with_it() {
    let app = App::start();
    app.upload("first", deliverable("v2024"));
    app.upload("p", app.get("/projects/first/document?version=1.0&f=zip").expect(200).body);
    let rules = app.json("/projects/p/styles/top-style")["rules"].clone();
    let side = |rule: usize, name: &str| -> Value { rules[rule]["symbolizers"][0][name].clone() };
    assert_eq!((&rules[0]["title"], &side(0, "material")["metallic"]), (&json!("granite"), &json!(0.25)));
    assert_eq!(side(0, "back")["baseTexture"]["image"], "library/pattern.svg");
    assert!(app.get("/projects/p/files/library/pattern.svg").expect(200).text().starts_with("<svg"));
    let library = &app.json("/projects/p/styles")["libraries"][0];
    assert_eq!(
        (&library["materials"][1]["shininess"], &library["textures"][0]["wrapMode"]),
        (&json!(0.75), &json!("Mirror"))
    );
}

#[test]
fn a_filter_keeps_its_field_when_another_is_rewritten_to_the_same_name() {
    let app = App::start();
    let marks = class(
        "c",
        &[("a b", "Text"), ("a_b", "Text")],
        &feature("f", &[("a_b", "Text", "x")], &point("0 0 0")),
    );
    let filter = "<ogc:Filter><ogc:PropertyIsNull><ogc:PropertyName>a_b</ogc:PropertyName></ogc:PropertyIsNull></ogc:Filter>";
    app.upload(
        "p",
        project(
            &[&model(&marks, "")],
            &map("c", &(rule(filter, "1 0 0") + &rule("<se:ElseFilter/>", "0 0 1"))),
        ),
    );
    assert_eq!(
        app.json("/projects/p/layers/l/items")["features"][0]["style"]["color"],
        json!([0.0, 0.0, 1.0, 1.0])
    );
    assert_survives(&app, "p", &["version=1.0".into()]);
}

#[test]
fn a_style_shows_its_own_name_and_title() {
    let app = App::start();
    let header = "<se:Name>岩性</se:Name><se:Description><se:Title>By rock</se:Title></se:Description>";
    app.upload("p?strict=true", styled(&(header.to_owned() + &rule("", "1 0 0"))));
    assert_eq!(
        app.json("/projects/p/styles/s")["properties"],
        json!({ "Name": "岩性", "Description": { "Title": "By rock" } })
    );
}
