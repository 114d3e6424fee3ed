//! The schemas of geometry objects and of properties, which no Rust type stands for.

use serde_json::{Value, json};
use utoipa::openapi::{RefOr, Schema};
use utoipa::{PartialSchema, ToSchema};

/// Each type, and how many arrays lie around its positions.
const GEOJSON_TYPES: [(&str, usize); 6] = [
    ("Point", 0),
    ("MultiPoint", 1),
    ("LineString", 1),
    ("MultiLineString", 2),
    ("Polygon", 2),
    ("MultiPolygon", 3),
];
const SOLID_TYPES: [(&str, usize); 2] = [("Polyhedron", 4), ("MultiPolyhedron", 5)];

/// Declares a type that stands for one of the schemas of [`components`].
macro_rules! named_schema {
    ($name:ident) => {
        pub struct $name;

        impl PartialSchema for $name {
            /// [`components`] has the real one.
            fn schema() -> RefOr<Schema> {
                Schema::default().into()
            }
        }

        impl ToSchema for $name {}
    };
}

named_schema!(Geometry);
named_schema!(Place);
named_schema!(Properties);

fn reference(name: &str) -> Value {
    json!({ "$ref": format!("#/components/schemas/{name}") })
}

fn object_with(name: &str, member: &str, schema: &Value) -> Value {
    json!({
        "type": "object",
        "required": ["type", member],
        "properties": { "type": { "type": "string", "enum": [name] }, member: schema },
    })
}

pub fn components() -> Vec<(&'static str, Value)> {
    let mut schemas = Vec::new();
    for (name, depth) in GEOJSON_TYPES.into_iter().chain(SOLID_TYPES) {
        let mut coordinates =
            json!({ "type": "array", "items": { "type": "number" }, "minItems": 2, "maxItems": 3 });
        for _ in 0..depth {
            coordinates = json!({ "type": "array", "items": coordinates });
        }
        schemas.push((name, object_with(name, "coordinates", &coordinates)));
    }
    let mut choices: Vec<Value> = GEOJSON_TYPES.iter().map(|(name, _)| reference(name)).collect();
    let members = json!({ "type": "array", "items": { "oneOf": choices } });
    schemas.push(("GeometryCollection", object_with("GeometryCollection", "geometries", &members)));
    choices.push(reference("GeometryCollection"));
    schemas.push(("Geometry", json!({ "oneOf": choices })));
    choices.extend(SOLID_TYPES.iter().map(|(name, _)| reference(name)));
    schemas.push(("Place", json!({ "oneOf": choices })));
    schemas.push(("Properties", json!({ "type": "object", "additionalProperties": true })));
    schemas
}
