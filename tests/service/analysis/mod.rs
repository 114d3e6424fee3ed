//! Bodies from boundaries, measures, boreholes and sections.

mod bodies;
mod boreholes;
mod fences;
mod footprints;
mod imperfect;
mod judges;
mod sections;

use crate::harness::App;
use crate::harness::documents::{class, feature, model, relation};

/// Survey coordinates with eight digits before the point.
const EAST: f64 = 39_512_340.25;
const NORTH: f64 = 4_412_340.5;

/// Uploads a project whose feature `body`, alone in the class `bodies`, is bounded by these shapes.
fn bounded_by(app: &App, id: &str, shapes: &[String]) -> serde_json::Value {
    let ids: Vec<String> = (0..shapes.len()).map(|n| format!("s{n}")).collect();
    let sides: String = ids.iter().zip(shapes).map(|(id, shape)| feature(id, &[], shape)).collect();
    let classes = class("sides", &[], &sides) + &class("bodies", &[], &feature("body", &[], ""));
    app.upload(
        id,
        model(
            &classes,
            &relation("BoundaryRelation", "body", &ids.iter().map(String::as_str).collect::<Vec<_>>()),
        ),
    );
    app.json(&format!("/projects/{id}/collections/bodies/items/body"))
}
