//! The memory budget, as clients meet it.

use std::net::TcpStream;

use super::site::points;
use super::stage::read_head;
use crate::harness::App;
use crate::harness::documents::{class, feature, model, point, shapes};

const RESERVED: &str = "geo3dml_memory_reserved_bytes";
const WAITING: &str = "geo3dml_memory_waiting_requests";
/// There is room for one of these, and not for two.
const HEAVY: &str = "/projects/p/collections/c/items/f0/geometry?f=vtu";

fn grid(cells: &str) -> String {
    format!(
        "<GeoUniformGrid><Origin>0 0 0</Origin><Steps>1 1 1</Steps>\
         <Dimension>{cells}</Dimension></GeoUniformGrid>"
    )
}

/// A grid's document is tiny, and its VTU lists every cell.
fn with_grids(timeout: &str) -> App {
    let app = App::with(&["--memory", "48MiB", "--memory-timeout", timeout, "--client-timeout", "600"]);
    app.upload("p", shapes(&[grid("60 60 60"), grid("100 100 100")]));
    app
}

/// A client that takes the head of an answer and nothing more.
fn stall(app: &App, path: &str) -> TcpStream {
    let mut client = app.open(&format!("GET {path} HTTP/1.1"));
    assert!(read_head(&mut client).starts_with("HTTP/1.1 200"));
    client
}

#[test]
fn a_heavy_read_waits_for_memory_while_light_ones_go_on() {
    let app = with_grids("600");
    let first = stall(&app, HEAVY);
    let mut second = app.open(&format!("GET {HEAVY} HTTP/1.1"));
    app.wait_for_metric(WAITING, 1.0);

    assert_eq!(app.feature_ids("/projects/p/collections/c/items?geometry=none"), ["f0", "f1"]);
    assert_eq!(app.json("/projects/p/borehole?x=0.5&y=0.5")["intervals"].as_array().unwrap().len(), 2);
    app.upload("q", points(3, 1));

    drop(first);
    assert!(read_head(&mut second).starts_with("HTTP/1.1 200"));
    drop(second);
    app.wait_for_metric(RESERVED, 0.0);
    app.wait_for_metric("geo3dml_memory_waits_total", 1.0);
}

#[test]
fn a_client_that_hangs_up_leaves_the_queue() {
    let app = with_grids("600");
    let _first = stall(&app, HEAVY);
    let second = app.open(&format!("GET {HEAVY} HTTP/1.1"));
    app.wait_for_metric(WAITING, 1.0);
    drop(second);
    app.wait_for_metric(WAITING, 0.0);
}

#[test]
fn a_read_that_has_waited_too_long_is_told_to_come_back() {
    let app = with_grids("1");
    let _first = stall(&app, HEAVY);
    let refusal = app.get(HEAVY).expect(503);
    assert_eq!(refusal.header("retry-after"), "5");
    assert!(refusal.text().contains("(--memory). Try again."));
    app.wait_for_metric("geo3dml_memory_refusals_total{reason=\"busy\"}", 1.0);
}

#[test]
fn a_read_that_can_never_fit_is_refused_at_once_with_cheaper_ways_to_ask() {
    let app = with_grids("600");
    let refusal = app.get("/projects/p/collections/c/items/f1/geometry?f=vtu").expect(503);
    for advice in ["--memory", "clip=true", "geometry=footprint", "WKB"] {
        assert!(refusal.text().contains(advice), "{}", refusal.text());
    }
    app.get("/projects/p/collections/c/items/f1/geometry").expect(200);
    assert!(app.log().contains("\"memory\":\"48 MiB\""));
}

#[test]
fn a_small_budget_takes_a_large_upload_and_gives_it_back_in_shorter_pages() {
    let app = App::with(&["--memory", "16MiB"]);
    let text = "x".repeat(100_000);
    let with_text = |n| feature(&format!("f{n}"), &[("note", "Text", &text)], &point("0 0 0"));
    let features: String = (0..150).map(with_text).collect();
    app.upload("p", model(&class("c", &[("note", "Text")], &features), ""));

    let mut ids = Vec::new();
    let mut next = Some("/projects/p/collections/c/items?limit=1000".to_string());
    while let Some(url) = next {
        let page = app.get(&url).expect(200);
        assert!(page.body.len() < 4 << 20);
        ids.extend(page.ids("features"));
        next = page.link("next");
    }
    assert_eq!(ids, (0..150).map(|n| format!("f{n}")).collect::<Vec<_>>());
    assert_eq!(app.get("/projects/p/document").expect(200).text().matches(&text).count(), 150);
    app.wait_for_metric(RESERVED, 0.0);
}

#[test]
fn an_answer_in_memory_is_counted_until_its_client_goes() {
    let app = App::with(&["--client-timeout", "600"]);
    let text = "x".repeat(60_000);
    let with_text = |n| feature(&format!("f{n}"), &[("note", "Text", &text)], "");
    let features: String = (0..250).map(with_text).collect();
    app.upload("p", model(&class("c", &[("note", "Text")], &features), ""));

    let client = stall(&app, "/projects/p/collections/c/items?limit=250");
    let reserved = app.metric(RESERVED).unwrap();
    assert!((14e6..16e6).contains(&reserved), "{reserved}");
    drop(client);
    app.wait_for_metric(RESERVED, 0.0);
}

#[cfg(target_os = "linux")]
#[test]
fn huge_pages_are_off() {
    let app = App::start();
    let status = std::fs::read_to_string(format!("/proc/{}/status", app.process.id())).unwrap();
    assert!(status.contains("THP_enabled:\t0"), "{status}");
}
