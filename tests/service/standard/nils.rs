//! Declared nil values, in the spellings that single precision gives them.

use serde_json::json;

use super::served::{assert_survives, document, forms, warnings};
use crate::harness::App;
use crate::harness::documents::{class, feature, model};
use crate::query::blocks::{Block, with_coverage};

fn nil_values(nil: &str) -> String {
    format!(
        "<swe:nilValues><swe:NilValues><swe:nilValue reason='urn:missing'>{nil}</swe:nilValue>\
         </swe:NilValues></swe:nilValues>"
    )
}

#[test]
fn a_nil_in_single_precision_is_null_everywhere_but_in_documents() {
    let app = App::start();
    for (id, declared, written) in [("a", "1e30", 1.000_000_015_047_466_2e30), ("b", "1.00000002e30", 1e30)] {
        // Two layers, and the last node of the upper one has no value.
        let mut values = [2.0; 12];
        values[11] = written;
        let grid = feature("f", &[], &Block::upright([0.0; 3], [4.0; 3]).grid(2));
        let grid = with_coverage(&grid, "VERTEX", "v", &values);
        let grid = grid.replace("<swe:uom", &(nil_values(declared) + "<swe:uom"));
        assert_eq!(warnings(&app.upload(id, model(&class("c", &[], &grid), ""))), [""; 0]);

        let coverage = app.json(&format!("/projects/{id}/collections/c/items/f/coverages/0"));
        assert_eq!(coverage["fields"][0]["range"], json!([2.0, 2.0]));
        assert_eq!(coverage["fields"][0]["values"][11], json!(null));
        let hole = app.json(&format!("/projects/{id}/borehole?x=1&y=1"));
        assert_eq!(hole["samples"][0]["values"], json!({ "v": null }));
        assert_eq!(hole["samples"][1]["values"], json!({ "v": 2.0 }));

        let text = document(&app, id, "");
        let (before, _) = text.rsplit_once("</gml:Quantity>").unwrap();
        assert_eq!(before.rsplit('>').next().unwrap().parse(), Ok(written));
        assert_survives(&app, id, &forms(&["2024"]));
    }
}

#[test]
fn a_feature_field_matches_its_nil_in_the_same_way() {
    let app = App::start();
    let features = [("nil", "-999.98999"), ("near", "-999.9901")]
        .map(|(id, value)| feature(id, &[("v", "Quantity", value)], ""));
    let declared = format!("<swe:Quantity>{}</swe:Quantity>", nil_values("-999.99"));
    let class = class("c", &[("v", "Quantity")], &features.concat()).replace("<swe:Quantity/>", &declared);
    app.upload("p", model(&class, ""));
    let value = |id| app.json(&format!("/projects/p/collections/c/items/{id}"))["properties"]["v"].clone();
    assert_eq!([value("nil"), value("near")], [json!(null), json!(-999.9901)]);
}
