//! Shapes the description of a route with several formats so that generated clients can call each.

use serde_json::{Map, Value, json};

use crate::api::format_path;
use crate::format::OutputFormat;

const BINARY: &str = OutputFormat::Binary.media_type();

fn is_json(media_type: &str) -> bool {
    media_type.contains("json")
}

/// Takes the formats that are not JSON out of an operation that has JSON too. Gives an operation for each,
/// with the end of its path.
pub fn split(operation: &mut Value) -> Vec<(String, Value)> {
    let content = operation.pointer("/responses/200/content").and_then(Value::as_object);
    let content = content.cloned().unwrap_or_default();
    let mut others = Vec::new();
    if !content.keys().any(|media_type| is_json(media_type)) {
        return others;
    }
    for format in format_path::FORMATS {
        let Some((media_type, body)) =
            content.iter().find(|(known, _)| format.media_type().starts_with(*known))
        else {
            continue;
        };
        let name = format.name();
        let mut other = operation.clone();
        other["operationId"] = format!("{}_as_{name}", text(&operation["operationId"])).into();
        other["summary"] = format!("{}, as {}", text(&operation["summary"]), name.to_uppercase()).into();
        other["description"] = format!("The same as `f={name}` on the path without `/as/{name}`.").into();
        other["responses"]["200"]["content"] = json!({ media_type: body });
        if let Some(parameters) = other["parameters"].as_array_mut() {
            parameters.retain(|parameter| parameter["name"] != "f");
        }
        others.push((format!("{}{name}", format_path::SEPARATOR), other));
        remove_format(operation, name, media_type);
    }
    others
}

fn remove_format(operation: &mut Value, name: &str, media_type: &str) {
    if let Some(content) = operation["responses"]["200"]["content"].as_object_mut() {
        content.shift_remove(media_type);
    }
    let mut parameters = operation["parameters"].as_array_mut().into_iter().flatten();
    let Some(parameter) = parameters.find(|parameter| parameter["name"] == "f") else { return };
    parameter["description"] =
        format!("{}. For `{name}`, see `…/as/{name}`", text(&parameter["description"])).into();
    if let Some(names) = parameter["schema"]["enum"].as_array_mut() {
        names.retain(|known| known != name);
    }
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

/// Declares the bodies that have no schema as bytes. Generators know bytes only by the general media type, so
/// that comes first.
pub fn describe_bytes(operation: &mut Value) {
    let bytes = json!({ "schema": { "type": "string", "format": "binary" } });
    for response in operation["responses"].as_object_mut().into_iter().flat_map(Map::values_mut) {
        let Some(content) = response.get_mut("content").and_then(Value::as_object_mut) else { continue };
        if content.values().any(|body| body.get("schema").is_some()) {
            continue;
        }
        let media_types = std::iter::once(BINARY).chain(content.keys().map(String::as_str));
        *content = media_types.map(|media_type| (media_type.to_owned(), bytes.clone())).collect();
    }
}
