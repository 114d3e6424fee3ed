//! Drawings for reports, the values inside volumes, delivered boreholes, and Chinese.

mod awkward_logs;
mod languages;
mod logs;
mod sheets;
mod values;

use crate::harness::App;
use crate::harness::documents::{class, feature};
use crate::query::blocks::Block;

/// The texts of a drawing, in order.
fn texts(app: &App, path: &str) -> Vec<String> {
    let answer = app.get(&format!("{path}&f=svg")).expect(200);
    let elements = answer.text().split("<text ").skip(1);
    elements.map(|element| element.split(['>', '<']).nth(1).unwrap().to_owned()).collect()
}

#[track_caller]
fn assert_has(texts: &[String], wanted: &[&str]) {
    for text in wanted {
        assert!(texts.iter().any(|own| own == text), "`{text}` is not in {texts:?}");
    }
}

/// The class `beds`: 1,000 m square from this corner, with sandy clay from 100 to 70 m on 灰岩 down to 0.
fn beds([x, y]: [f64; 2]) -> String {
    let bed = |id: &str, rock: &str, base: f64, thickness: f64| {
        let shape = Block::upright([x, y, base], [1000.0, 1000.0, thickness]).closed_tin();
        feature(id, &[("lithology", "Text", rock)], &shape)
    };
    class(
        "beds",
        &[("lithology", "Text")],
        &(bed("beds-1", "Sandy clay", 70.0, 30.0) + &bed("beds-2", "灰岩", 0.0, 70.0)),
    )
}
