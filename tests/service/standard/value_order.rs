//! Values land in their cells, whatever order they were submitted in.

use serde_json::{Value, json};

use super::served::{assert_survives, forms, warnings};
use crate::harness::App;
use crate::harness::documents::{class, feature, model, tin};
use crate::query::blocks::{assert_near, numbers, with_coverage, words};
use crate::query::formats::scene;

const ITEM: &str = "/projects/p/collections/c/items/f";

/// 2 × 3 × 2 cells of 1 m, from the origin. `invalid` has the indexes of cells, with i changing first.
fn regular_grid(invalid: &[usize]) -> String {
    let cell = |n: &usize| format!("<Cell I='{}' J='{}' K='{}' Valid='false'/>", n % 2, n / 2 % 3, n / 6);
    format!(
        "<GeoUniformGrid><Origin>0 0 0</Origin><Steps>1 1 1</Steps><Dimension>2 3 2</Dimension>\
         <Cells>{}</Cells></GeoUniformGrid>",
        words(invalid.iter().map(cell), "")
    )
}

/// The same cells, on pillars.
fn corner_point_grid(invalid: &[usize]) -> String {
    let pillar = |n: usize| {
        format!("<Pillar><HeadPos>{0} {1} 0</HeadPos><TailPos>{0} {1} 9</TailPos></Pillar>", n % 3, n / 3)
    };
    let cell = |n: usize| {
        let depths = words([[n / 6; 4], [n / 6 + 1; 4]].concat(), " ");
        format!("<Cell Valid='{}'>{depths}</Cell>", !invalid.contains(&n))
    };
    format!(
        "<GeoCornerPointGrid><Dimension>2 3 2</Dimension><Pillars>{}</Pillars>\
         <Cells ZValue='elevation'>{}</Cells></GeoCornerPointGrid>",
        words((0..12).map(pillar), ""),
        words((0..12).map(cell), "")
    )
}

fn rule(name: &str, axes: &str) -> String {
    format!("<gml:sequenceRule axisOrder='{axes}'>{name}</gml:sequenceRule>")
}

fn upload(app: &App, shape: &str, target: &str, function: &str, values: &[f64]) -> Value {
    let function = format!(
        "</gml:rangeSet><gml:coverageFunction><gml:GridFunction>{function}</gml:GridFunction>\
         </gml:coverageFunction>"
    );
    let feature = with_coverage(&feature("f", &[], shape), target, "v", values);
    let body = model(&class("c", &[], &feature.replace("</gml:rangeSet>", &function)), "");
    app.send("PUT", "/projects/p", body).json()
}

/// From the top down.
fn samples(app: &App, x: f64, y: f64) -> Value {
    let hole = app.json(&format!("/projects/p/borehole?x={x}&y={y}"));
    let samples = hole["samples"].as_array().cloned().unwrap_or_default();
    samples.iter().map(|sample| sample["values"]["v"].clone()).collect()
}

/// The field's numbers in the VTU file. Empty if it is not there.
fn vtu_values(app: &App) -> Vec<f64> {
    let reply = app.get(&format!("{ITEM}/geometry?f=vtu")).expect(200);
    let Some((_, rest)) = reply.text().split_once("Name=\"v\" format=\"ascii\">") else { return Vec::new() };
    rest.split('<').next().unwrap().split_whitespace().map(|word| word.parse().unwrap()).collect()
}

fn colors(app: &App) -> Vec<f64> {
    scene(app, &format!("{ITEM}?f=glb&field=v"), "COLOR_0").1
}

/// Each cell's value is its own index, so the lists show the order in which each rule takes the cells.
#[test]
fn every_output_puts_a_value_in_the_cell_that_the_rule_gives_it() {
    let app = App::start();
    let start = "<gml:startPoint>0 2 0</gml:startPoint>";
    let orders: [(String, [u8; 12]); 5] = [
        (rule("Linear", "+3 +2 +1"), [0, 6, 2, 8, 4, 10, 1, 7, 3, 9, 5, 11]),
        (rule("Linear", "+1 +2 -3"), [6, 7, 8, 9, 10, 11, 0, 1, 2, 3, 4, 5]),
        (rule("Linear", "-2 +1 +3") + start, [4, 2, 0, 5, 3, 1, 10, 8, 6, 11, 9, 7]),
        (rule("Boustrophedonic", "+1 +2 +3"), [0, 1, 3, 2, 4, 5, 11, 10, 8, 9, 7, 6]),
        (String::new(), [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]),
    ];
    for grid in [regular_grid, corner_point_grid] {
        for invalid in [&[][..], &[2, 7]] {
            let is_valid = |cell: &f64| !invalid.contains(&(*cell as usize));
            let plain: Vec<f64> = (0..12).map(f64::from).filter(is_valid).collect();
            upload(&app, &grid(invalid), "VOXEL", "", &plain);
            let plain_colors = colors(&app);
            for (function, order) in &orders {
                let values: Vec<f64> = order.map(f64::from).into_iter().filter(is_valid).collect();
                let answer = upload(&app, &grid(invalid), "VOXEL", function, &values);
                assert_eq!(warnings(&answer), [""; 0], "{function}");
                assert_eq!(samples(&app, 1.4, 1.3), json!([9.0, 3.0]), "{function}");
                assert_eq!(vtu_values(&app), plain, "{function}");
                assert_eq!(colors(&app), plain_colors, "{function}");
                let served = app.json(&format!("{ITEM}/coverages/0"));
                assert_eq!(numbers(&served["fields"][0]["values"]), values);
            }
        }
    }
}

#[test]
fn values_on_vertices_follow_the_rule_too() {
    // The field is x + 10 y + 100 z. It is listed from the top down, then along x, then along y.
    let value = |n: u32| f64::from(n / 3 % 3 + 10 * (n / 9) + 100 * (2 - n % 3));
    let values: Vec<f64> = (0..36).map(value).collect();
    for grid in [regular_grid, corner_point_grid] {
        let app = App::start();
        let answer = upload(&app, &grid(&[]), "VERTEX", &rule("Linear", "-3 +1 +2"), &values);
        assert_eq!(warnings(&answer), [""; 0]);
        assert_near(&numbers(&samples(&app, 1.25, 2.5)), &[176.25, 76.25], 1e-9);
        assert_eq!(vtu_values(&app)[..2], [0.0, 1.0]);
        assert_survives(&app, "p", &forms(&["1.0", "2024"]));
    }
}

#[test]
fn cells_before_the_start_point_have_no_value() {
    let app = App::start();
    let start = "<gml:startPoint>1 1 1</gml:startPoint>";
    assert_eq!(warnings(&upload(&app, &regular_grid(&[]), "VOXEL", start, &[9.0, 10.0, 11.0])), [""; 0]);
    assert_eq!(samples(&app, 1.4, 1.3), json!([9.0, null]));
    let answer = upload(&app, &regular_grid(&[]), "VOXEL", start, &[9.0, 11.0]);
    assert_eq!(warnings(&answer), ["coverage.length"]);
    assert_eq!(samples(&app, 1.4, 1.3), json!([null, null]));
}

#[test]
fn a_rule_that_is_not_understood_is_reported_and_places_nothing() {
    let app = App::start();
    let outside = "<gml:startPoint>0 7 0</gml:startPoint>".to_owned();
    for function in [rule("Hilbert", "+1 +2 +3"), rule("Linear", "+1 +1 +2"), outside] {
        let answer = upload(&app, &regular_grid(&[]), "VOXEL", &function, &[1.0; 12]);
        assert_eq!(warnings(&answer), ["coverage.value"], "{function}");
        assert_eq!(samples(&app, 1.4, 1.3), json!([]));
        assert_eq!(vtu_values(&app), [0.0; 0]);
        let glb = app.get(&format!("{ITEM}?f=glb&field=v")).expect(200).body;
        assert!(!String::from_utf8_lossy(&glb).contains("COLOR_0"));
    }
}

#[test]
fn values_count_on_through_the_members_of_an_aggregate() {
    let app = App::start();
    let members = [0, 1].map(|z| tin(&["0 0", "1 0", "0 1"].map(|at| format!("{at} {z}")), &["0 1 2"]));
    let shape = format!(
        "<gml:MultiSurface><gml:surfaceMembers>{}</gml:surfaceMembers></gml:MultiSurface>",
        members.concat()
    );
    upload(&app, &shape, "FACE", "", &[4.0, 5.0]);
    assert_eq!(vtu_values(&app), [4.0, 5.0]);
}
