//! The OpenAPI document: what the routes declare, and what all of them have in common.

mod formats;
mod geojson;

use serde_json::{Map, Value, json};
use utoipa::OpenApi;

pub use geojson::{Geometry, Place, Properties};

use super::problem::Problem;

const PROJECT_PATH: &str = "/projects/{project}";

/// The schemas that no route names itself.
#[derive(OpenApi)]
#[openapi(components(schemas(Problem)))]
struct SharedSchemas;

pub struct ApiDescription {
    document: Value,
}

impl ApiDescription {
    /// Merges what groups of routes declare, and adds what they have in common.
    pub fn new(route_groups: impl IntoIterator<Item = utoipa::openapi::OpenApi>) -> Self {
        let mut api = SharedSchemas::openapi();
        for group in route_groups {
            api.merge(group);
        }
        let mut document = serde_json::to_value(api).expect("the document is JSON");
        document["info"] = json!({
            "title": "geo3dml",
            "version": env!("CARGO_PKG_VERSION"),
            "description": env!("CARGO_PKG_DESCRIPTION"),
            "license": { "name": "MIT", "identifier": "MIT" },
        });
        document["components"]["securitySchemes"] =
            json!({ "token": { "type": "http", "scheme": "bearer" } });

        for (name, schema) in geojson::components() {
            document["components"]["schemas"][name] = schema;
        }

        let mut paths = json!({});
        for (route, operations) in members(&document["paths"]) {
            // axum writes a parameter that takes the rest of the path as `{*name}`.
            let path = route.replace("{*", "{");
            for (method, operation) in members(operations) {
                let mut operation = complete_operation(method, &path, operation.clone());
                let others = formats::split(&mut operation);
                for (ending, mut operation) in std::iter::once((String::new(), operation)).chain(others) {
                    formats::describe_bytes(&mut operation);
                    paths[format!("{path}{ending}")][method] = operation;
                }
            }
        }
        document["paths"] = paths;
        Self { document }
    }

    pub fn of_service(&self, public_url: Option<&str>) -> Value {
        let mut document = self.document.clone();
        if let Some(url) = public_url {
            document["servers"] = json!([{ "url": url }]);
        }
        document
    }

    /// Only the reads of one project, with paths that start at its landing page, as OGC clients expect.
    pub fn of_project(&self, project_url: &str) -> Value {
        let mut paths = Map::new();
        for (path, operations) in members(&self.document["paths"]) {
            let Some(relative_path) = path.strip_prefix(PROJECT_PATH) else { continue };
            let Some(mut operation) = operations.get("get").cloned() else { continue };
            if let Some(parameters) = operation["parameters"].as_array_mut() {
                // The first is `project`, which the server's address already has.
                parameters.remove(0);
            }
            let relative_path = if relative_path.is_empty() { "/" } else { relative_path };
            paths.insert(relative_path.into(), json!({ "get": operation }));
        }
        let mut document = self.of_service(Some(project_url));
        document["paths"] = paths.into();
        document
    }
}

/// The members of a JSON object.
fn members(object: &Value) -> impl Iterator<Item = (&String, &Value)> {
    object.as_object().into_iter().flatten()
}

/// Adds to an operation what follows from its method and path.
fn complete_operation(method: &str, path: &str, mut operation: Value) -> Value {
    let mut parameters = path_parameters(path);
    if let Some(query_parameters) = operation["parameters"].as_array_mut() {
        parameters.append(query_parameters);
    }
    parameters.extend(header_parameters(method, path));
    operation["parameters"] = parameters.into();

    // The empty requirement makes the token optional.
    let is_open = method == "get" && operation["tags"][0] != "Administration";
    let security = if is_open { json!([{}, { "token": [] }]) } else { json!([{ "token": [] }]) };
    operation["security"] = security;
    if method == "get" && path.starts_with(PROJECT_PATH) {
        operation["responses"]["304"] = json!({ "description": "If-None-Match names this revision" });
    }
    if (method == "put" || method == "post") && operation.get("requestBody").is_none() {
        operation["requestBody"] = upload_body();
    }
    operation["responses"]["default"] = json!({
        "description": "An error",
        "content": { "application/problem+json": { "schema": { "$ref": "#/components/schemas/Problem" } } },
    });
    operation
}

fn path_parameters(path: &str) -> Vec<Value> {
    let mut parameters = Vec::new();
    for segment in path.split('/') {
        if let Some(name) = segment.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')) {
            let schema = json!({ "type": "string", "minLength": 1 });
            parameters.push(json!({ "name": name, "in": "path", "required": true, "schema": schema }));
        }
    }
    parameters
}

/// The headers that change what a write does.
fn header_parameters(method: &str, path: &str) -> Vec<Value> {
    let prefer = header("Prefer", "`respond-async` has the upload finished in the background");
    let if_match = header("If-Match", "Only if this is still the project's ETag; else 412");
    let if_none_match = header(
        "If-None-Match",
        "Only if this is not the project's ETag, or with `*` if there is no such project",
    );
    match (method, path) {
        ("post", "/projects") => vec![prefer],
        ("put", PROJECT_PATH) => vec![prefer, if_match, if_none_match],
        ("delete" | "patch", PROJECT_PATH) | ("post", "/projects/{project}/revisions") => vec![if_match],
        _ => Vec::new(),
    }
}

fn header(name: &str, description: &str) -> Value {
    json!({ "name": name, "in": "header", "description": description, "schema": { "type": "string" } })
}

fn upload_body() -> Value {
    let binary = json!({ "type": "string", "format": "binary" });
    let form = json!({ "type": "object", "properties": { "file": { "type": "array", "items": binary } } });
    json!({
        "description": "One file, an archive, or files as multipart. The content decides, not its type.",
        "required": true,
        "content": {
            "application/octet-stream": { "schema": binary },
            "multipart/form-data": { "schema": form },
        },
    })
}
