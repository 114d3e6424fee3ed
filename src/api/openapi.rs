//! The OpenAPI document: what the routes declare, and what all of them have in common.

use std::sync::LazyLock;

use serde_json::{Map, Value, json};
use utoipa::OpenApi;

const PROJECT: &str = "/projects/{project}";

#[derive(OpenApi)]
#[openapi(components(schemas(super::Problem)))]
struct Shared;

pub static DOCUMENT: LazyLock<Value> = LazyLock::new(|| {
    let mut api = Shared::openapi();
    api.merge(super::other_routes().into_openapi());
    api.merge(super::project_routes().into_openapi());
    let mut document = serde_json::to_value(api).expect("the document is JSON");
    document["info"] = json!({
        "title": "geo3dml", "version": env!("CARGO_PKG_VERSION"), "description": env!("CARGO_PKG_DESCRIPTION"),
        "license": { "name": "MIT", "identifier": "MIT" },
    });
    document["components"]["securitySchemes"] = json!({ "token": { "type": "http", "scheme": "bearer" } });
    let Value::Object(paths) = document["paths"].take() else { return document };
    document["paths"] =
        paths.into_iter().map(|(path, item)| complete(path.replace("{*", "{"), item)).collect();
    document
});

/// The headers that change what a write does.
fn headers(method: &str, path: &str) -> Vec<Value> {
    let header = |name, description| json!({ "name": name, "in": "header", "description": description, "schema": { "type": "string" } });
    let prefer = header("Prefer", "`respond-async` has the upload finished in the background");
    let if_match = header("If-Match", "Only if this is still the project's ETag; else 412");
    match (method, path) {
        ("post", "/projects") => vec![prefer],
        ("put", PROJECT) => {
            vec![prefer, if_match, header("If-None-Match", "`*`: only if there is no such project; else 412")]
        }
        ("delete", PROJECT) => vec![if_match],
        _ => Vec::new(),
    }
}

fn complete(path: String, mut item: Value) -> (String, Value) {
    let problem = json!({
        "description": "An error",
        "content": { "application/problem+json": { "schema": { "$ref": "#/components/schemas/Problem" } } },
    });
    for (method, operation) in item.as_object_mut().into_iter().flatten() {
        let names = path.split('/').filter_map(|segment| segment.strip_prefix('{')?.strip_suffix('}'));
        let in_path = names.map(|name| json!({ "name": name, "in": "path", "required": true, "schema": { "type": "string", "minLength": 1 } }));
        let own = operation["parameters"].as_array().cloned().unwrap_or_default();
        operation["parameters"] = in_path.chain(own).chain(headers(method, &path)).collect();
        operation["security"] =
            if method == "get" { json!([{}, { "token": [] }]) } else { json!([{ "token": [] }]) };
        if method == "get" && path.starts_with(PROJECT) {
            operation["responses"]["304"] = json!({ "description": "If-None-Match names this revision" });
        }
        if matches!(method.as_str(), "put" | "post") {
            let binary = json!({ "type": "string", "format": "binary" });
            let files =
                json!({ "type": "object", "properties": { "file": { "type": "array", "items": binary } } });
            operation["requestBody"] = json!({
                "description": "One XML file, an archive, or files as multipart. The content decides, not its type.",
                "required": true,
                "content": { "application/octet-stream": { "schema": binary }, "multipart/form-data": { "schema": files } },
            });
        }
        operation["responses"]["default"] = problem.clone();
    }
    (path, item)
}

/// OGC clients look for paths that start at a project's landing page.
pub fn of_project(url: &str) -> Value {
    let mut document = DOCUMENT.clone();
    let relative = |(path, item): (&String, &Value)| {
        let (path, mut operation) = (path.strip_prefix(PROJECT)?, item.get("get")?.clone());
        operation["parameters"].as_array_mut()?.remove(0);
        Some((if path.is_empty() { "/" } else { path }.to_owned(), json!({ "get": operation })))
    };
    document["paths"] = DOCUMENT["paths"]
        .as_object()
        .into_iter()
        .flatten()
        .filter_map(relative)
        .collect::<Map<_, _>>()
        .into();
    document["servers"] = json!([{ "url": url }]);
    document
}
