//! Clients that are generated from the OpenAPI document call the service, and its answers fit the document.

use std::process::Command;

use crate::harness::{App, output, repository, scratch};

fn tool(path: &str) -> Command {
    let mut command = Command::new(repository().join("target/tools").join(path));
    command.env("NO_PROXY", "*");
    command
}

#[test]
fn real_answers_fit_the_document_and_a_python_client_reads_every_format() {
    let app = App::with(&["--demo"]);
    let folder = scratch();
    std::fs::write(folder.path().join("config.json"), r#"{"post_hooks": []}"#).unwrap();
    let description = format!("{}/api", app.url);
    let mut generate = tool("bin/openapi-python-client");
    generate.args(["generate", "--url", &description, "--meta", "none", "--fail-on-warning"]);
    output(generate.args(["--config", "config.json", "--output-path", "client"]).current_dir(&folder));
    let mut run = tool("bin/python");
    run.arg(repository().join("tests/tools/use_client.py")).arg(&app.url).env("PYTHONPATH", folder.path());
    assert_eq!(output(&mut run).trim(), "[]");
}

#[test]
fn a_typescript_client_compiles_and_runs() {
    let app = App::with(&["--demo"]);
    let folder = scratch();
    std::os::unix::fs::symlink(
        repository().join("target/tools/node_modules"),
        folder.path().join("node_modules"),
    )
    .unwrap();
    std::fs::write(folder.path().join("api.json"), app.get("/api").body).unwrap();
    let program = format!(
        r#"import createClient from "openapi-fetch";
        import type {{ paths }} from "./api.js";
        const {{ data }} = await createClient<paths>({{ baseUrl: "{}" }}).GET(
          "/projects/{{project}}/collections/{{collection}}/items",
          {{ params: {{ path: {{ project: "sample", collection: "faults" }}, query: {{ bbox: [115, 39, 117, 41] }} }} }},
        );
        const geometry = data?.features[0]?.geometry;
        console.log(geometry?.type === "MultiPolygon" && geometry.coordinates[0]?.[0]?.[0]?.[0]?.toFixed());"#,
        app.url
    );
    std::fs::write(folder.path().join("use.mts"), program).unwrap();
    output(
        tool("node_modules/.bin/openapi-typescript")
            .args(["api.json", "-o", "api.d.ts"])
            .current_dir(&folder),
    );
    let flags = ["--strict", "--skipLibCheck", "--module", "nodenext", "--target", "es2022", "use.mts"];
    output(tool("node_modules/.bin/tsc").args(flags).current_dir(&folder));
    assert_eq!(output(Command::new("node").arg("use.mjs").current_dir(&folder)).trim(), "116");
}
