//! Schemathesis, against the OpenAPI document and a real project.

use std::process::Command;

use super::site;
use crate::harness::{ADMIN, App, repository};

/// FUZZ_EXAMPLES and FUZZ_SEED give a longer run, or another one.
#[test]
fn no_generated_request_makes_the_service_fail() {
    let app = App::with(&["--log", "warn"]);
    let job = app.outcome(&app.enqueue(ADMIN, "site", site::deliverable()));
    let ids = site::IDS.into_iter().chain([("project", "site"), ("job", job["id"].as_str().unwrap())]);
    let ids: String = ids.map(|(name, id)| format!("\"path.{name}\" = \"{id}\"\n")).collect();
    let writes = "[[operations]]\ninclude-method = [\"PUT\", \"DELETE\"]\n\
                  parameters = { \"path.project\" = \"other\" }";
    std::fs::write(app.directory.path().join("schemathesis.toml"), format!("[parameters]\n{ids}\n{writes}"))
        .unwrap();
    let setting = |name, default: &str| std::env::var(name).unwrap_or(default.into());
    let run = Command::new(repository().join("target/tools/bin/schemathesis"))
        .args(["run", &format!("{}/api", app.url), "--header", &format!("Authorization: Bearer {ADMIN}")])
        .args(["--checks", "not_a_server_error,content_type_conformance,response_schema_conformance"])
        .args([
            "--phases",
            "fuzzing",
            "--suppress-health-check",
            "all",
            "--generation-database",
            "none",
            "--no-shrink",
        ])
        .args(["--max-examples", &setting("FUZZ_EXAMPLES", "5"), "--seed", &setting("FUZZ_SEED", "1")])
        .args(["--request-timeout", "120", "--max-redirects", "2"])
        .env("NO_PROXY", "*")
        .current_dir(app.directory.path())
        .output()
        .expect("`make test` installs schemathesis");
    assert!(
        run.status.success(),
        "{}{}",
        String::from_utf8_lossy(&run.stdout),
        String::from_utf8_lossy(&run.stderr)
    );
    let items = concat!(
        r#"geo3dml_http_requests_total{method="GET","#,
        r#"route="/projects/{project}/collections/{collection}/items",status="200"}"#,
    );
    assert!(app.metric(items).is_some(), "no request reached the features");
}
