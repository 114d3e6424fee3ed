//! Logs and metrics.

use serde_json::{Value, json};

use super::site::points;
use crate::harness::{ADMIN, App};

#[test]
fn a_failure_is_found_in_the_log_by_its_request_id() {
    let app = App::start();
    app.upload("p", points(1, 1));
    app.value("UPDATE revisions SET report = '7' RETURNING 1");
    let failure = app.get("/projects/p/report").expect(500);
    let id = failure.header("x-request-id");
    let log = app.log();
    let lines: Vec<Value> = log.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let cause = lines.iter().find(|line| line["span"]["id"] == id).unwrap();
    assert!(cause["cause"].as_str().unwrap().starts_with("stored data cannot be read"));
    let request = lines.iter().find(|line| line["request"] == id).unwrap();
    assert_eq!(
        json!([request["method"], request["path"], request["status"]]),
        json!(["GET", "/projects/p/report", 500])
    );
    assert_eq!(
        app.request("GET", "/", &[("x-request-id", "proxy-7")], b"").header("x-request-id"),
        "proxy-7"
    );
}

#[test]
fn metrics_count_requests_uploads_and_connections() {
    let app = App::start();
    app.upload("p", points(1, 1));
    app.send("PUT", "/projects/p", "<a").expect(422);
    app.outcome(&app.enqueue(ADMIN, "q", points(1, 1)));
    for project in ["p", "q", "r"] {
        app.get(&format!("/projects/{project}"));
    }
    app.wait_for_metric(r#"geo3dml_uploads_total{outcome="stored"}"#, 2.0);
    for (series, value) in [
        (r#"geo3dml_uploads_total{outcome="refused"}"#, 1),
        ("geo3dml_upload_bytes_total", 2 * points(1, 1).len() + 2),
        (r#"geo3dml_http_requests_total{method="GET",route="/projects/{project}",status="200"}"#, 2),
        (r#"geo3dml_http_request_duration_seconds_count{route="/projects/{project}"}"#, 6),
    ] {
        assert_eq!(app.metric(series), Some(value as f64), "{series}");
    }
    assert!(app.metric("geo3dml_pool_connections") >= Some(1.0));
}
