//! Too many clients, stalled ones, runaway queries, and SIGTERM.

use std::io::{Read, Write};
use std::net::TcpStream;

use nix::sys::signal::Signal;

use super::site::{self, points};
use super::stage::{Lock, read_head};
use crate::harness::{App, eventually};

#[test]
fn an_upload_too_many_is_told_to_come_back_and_reads_go_on() {
    let app = App::with(&["--max-uploads", "1", "--connections", "1"]);
    app.upload("p", points(3, 1));
    let lock = Lock::mid_upload(&app);
    let mut first = app.post_off("p", &points(3, 2));
    app.wait_for_blocked(1);
    for (method, path) in [("PUT", "/projects/q"), ("POST", "/validate")] {
        assert_eq!(app.send(method, path, points(1, 1)).expect(503).header("retry-after"), "5");
    }
    app.assert_points("p", 3, 1);
    drop(lock);
    assert!(read_head(&mut first).starts_with("HTTP/1.1 200"));
    app.wait_for_metric("geo3dml_free_upload_slots", 1.0);
    app.upload("q", points(1, 1));
}

#[test]
fn a_slow_download_holds_an_export_slot_and_no_database_connection() {
    let app = App::with(&["--max-exports", "1", "--connections", "1"]);
    app.upload("p", site::bulky());
    let mut slow = app.open("GET /projects/p/source HTTP/1.1");
    assert!(read_head(&mut slow).starts_with("HTTP/1.1 200"));
    assert_eq!(app.get("/projects/p/document").expect(503).header("retry-after"), "5");
    assert_eq!(app.feature_ids("/projects/p/collections/c/items"), ["f0"]);
    drop(slow);
    app.wait_for_metric("geo3dml_free_export_slots", 1.0);
    app.get("/projects/p/document").expect(200);
}

#[test]
fn clients_that_stall_are_dropped() {
    let with_default_timeouts = App::start();
    let bulky = site::bulky();
    with_default_timeouts.upload("p", &bulky);
    let app =
        App::on(with_default_timeouts.database.clone(), &["--client-timeout", "2", "--max-exports", "1"]);
    let mut download = app.open("GET /projects/p/source HTTP/1.1");
    assert!(read_head(&mut download).starts_with("HTTP/1.1 200"));
    let mut upload = app.begin_upload("q", &points(3, 1), 100);
    let mut half_sent = TcpStream::connect(upload.peer_addr().unwrap()).unwrap();
    half_sent.write_all(b"GET /pro").unwrap();
    assert!(read_head(&mut upload).starts_with("HTTP/1.1 408"));
    assert_eq!(half_sent.read(&mut [0]).unwrap_or(0), 0);
    with_default_timeouts.get("/projects/q").expect(404);
    app.wait_for_metric("geo3dml_free_export_slots", 1.0);
    let mut taken = Vec::new();
    _ = download.read_to_end(&mut taken);
    assert!(taken.len() < bulky.len());
}

#[test]
fn a_query_that_takes_too_long_is_stopped() {
    let with_default_timeouts = App::start();
    with_default_timeouts.upload("p", points(3, 1));
    let app = App::on(with_default_timeouts.database.clone(), &["--query-timeout", "1"]);
    let lock = Lock::take(&app.database_url(), "LOCK features");
    assert!(app.get("/projects/p/collections/c/items").expect(503).text().contains("took too long"));
    app.wait_for_blocked(0);
    drop(lock);
    eventually("reads worked again", || {
        (app.get("/projects/p/collections/c/items").status == 200).then_some(())
    });
}

#[test]
fn the_query_of_a_client_that_has_gone_is_stopped() {
    let app = App::with(&["--query-timeout", "86400"]);
    app.upload("p", points(3, 1));
    let _lock = Lock::take(&app.database_url(), "LOCK features");
    let client = app.open("GET /projects/p/collections/c/items HTTP/1.1");
    app.wait_for_blocked(1);
    drop(client);
    app.wait_for_blocked(0);
}

#[test]
fn sigterm_lets_running_requests_finish_and_takes_no_more() {
    let mut app = App::with(&["--drain-timeout", "600", "--client-timeout", "600"]);
    let lock = Lock::mid_upload(&app);
    let mut upload = app.post_off("p", &points(3, 1));
    let mut idle = app.open("HEAD /healthz HTTP/1.1");
    read_head(&mut idle);
    app.wait_for_blocked(1);
    app.signal(Signal::SIGTERM);
    assert_eq!(idle.read(&mut [0]).unwrap(), 0);
    assert!(app.try_request("GET", "/readyz", &[], b"").is_err());
    drop(lock);
    assert!(read_head(&mut upload).starts_with("HTTP/1.1 201"));
    assert!(eventually("the service ended", || app.process.try_wait().unwrap()).success());
    App::on(app.database.clone(), &[]).assert_points("p", 3, 1);
}

#[test]
fn sigterm_cuts_off_what_outlasts_the_drain_timeout() {
    let mut app = App::with(&["--drain-timeout", "0"]);
    let lock = Lock::mid_upload(&app);
    let mut upload = app.post_off("p", &points(3, 1));
    app.wait_for_blocked(1);
    app.restart(Signal::SIGTERM);
    assert_eq!(upload.read(&mut [0]).unwrap_or(0), 0);
    drop(lock);
    app.get("/projects/p").expect(404);
}
