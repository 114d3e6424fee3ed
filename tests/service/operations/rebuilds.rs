//! Revisions that older code derived are rebuilt in the background.
//!
//! tests/fixtures/released/leaky.sql is a database that the code for storage format 1 wrote. Its project
//! `beds` has two revisions, which differ only in the height of the point `mark`. In both, `bed` is a TIN of
//! the top and the base of a box of 8 by 6 by 4, and `body` is bounded by five sides of the same box. They
//! were sent as `beds.xml`, with `crs=EPSG:4527`.

use std::io::Read;

use nix::sys::signal::Signal;
use serde_json::{Value, json};

use super::site::{bulky, points};
use super::stage::{Lock, read_head};
use crate::harness::database::{self, sql};
use crate::harness::{ADMIN, App, repository};

const BED: &str = "/projects/beds/collections/c/items/bed";
const WAITING: &str = r#"geo3dml_outdated_revisions{state="waiting"}"#;
const KEPT: &str = r#"geo3dml_outdated_revisions{state="kept"}"#;
/// Stops a rebuild after it has written its features.
const HOLD_REBUILDS: &str = "LOCK models IN SHARE MODE";

fn released_database() -> String {
    let url = database::create();
    sql(&url, &std::fs::read_to_string(repository().join("tests/fixtures/released/leaky.sql")).unwrap());
    url
}

/// The service on the released database, with its first rebuild under way until the lock is dropped.
fn mid_rebuild(arguments: &[&str]) -> (App, Lock) {
    let url = released_database();
    let lock = Lock::take(&url, HOLD_REBUILDS);
    let app = App::on(Some(url), arguments);
    app.wait_for_blocked(1);
    (app, lock)
}

/// Makes all revisions outdated, and restarts the service so that it looks for them at once.
fn outdate(app: &mut App) {
    app.value("UPDATE revisions SET derived_version = 1 RETURNING 1");
    app.restart(Signal::SIGKILL);
}

fn assert_has_volume(app: &App, path: &str) {
    let feature = app.json(path);
    let volume = feature["measures"]["volume"].as_f64().unwrap_or_else(|| panic!("{feature}"));
    assert!((volume - 8.0 * 6.0 * 4.0).abs() < 1e-3, "{volume}");
}

#[test]
fn a_leaky_body_gets_its_volume_and_nothing_submitted_changes() {
    // These limits would refuse the source today.
    let (app, lock) = mid_rebuild(&["--max-upload", "100", "--max-xml-depth", "2"]);
    let submitted = || {
        ["document", "document?revision=1", "source", "revisions", "changes"]
            .map(|path| app.get(&format!("/projects/beds/{path}")).expect(200).text().to_owned())
    };
    let submitted_before = submitted();
    let before = app.get(BED).expect(200);
    assert_eq!(before.json()["measures"]["volume"], Value::Null);
    assert_eq!(app.metric(WAITING), Some(2.0));

    drop(lock);
    app.wait_for_metric(WAITING, 0.0);
    assert_has_volume(&app, BED);
    assert_has_volume(&app, &format!("{BED}?revision=1"));
    assert_has_volume(&app, "/projects/beds/collections/c/items/body");
    assert_eq!(submitted(), submitted_before);
    let after = app.request("GET", BED, &[("if-none-match", before.header("etag"))], b"").expect(200);
    assert_ne!(after.header("etag"), before.header("etag"));
    assert_eq!(after.json()["bbox"], before.json()["bbox"]);
    assert_eq!(app.json("/projects/beds/report")["findings"][0]["file"], "beds.xml");
    assert_eq!(app.metric(r#"geo3dml_rebuilds_total{outcome="rebuilt"}"#), Some(2.0));
}

#[test]
fn warnings_do_not_stop_the_rebuild_of_a_strict_upload() {
    let url = released_database();
    sql(&url, "UPDATE revisions SET options = replace(options::text, 'false', 'true')::json");
    let app = App::on(Some(url), &[]);
    app.wait_for_metric(WAITING, 0.0);
    assert_has_volume(&app, BED);
    assert_eq!(app.json("/projects/beds/report")["findings"][0]["severity"], "warning");
    assert_eq!(app.json("/projects/beds/revisions")["revisions"][1]["options"]["strict"], true);
}

#[test]
fn a_tag_from_before_a_rebuild_still_names_its_revision() {
    let (app, lock) = mid_rebuild(&[]);
    let current = app.get(BED);
    let earlier = app.get(&format!("{BED}?revision=1"));
    drop(lock);
    app.wait_for_metric(WAITING, 0.0);

    let source = app.get("/projects/beds/source").body;
    let put =
        |tag| app.send_with(ADMIN, "PUT", "/projects/beds?crs=EPSG:4527", Some(("if-match", tag)), &source);
    put(earlier.header("etag")).expect(412);
    assert_eq!(put(current.header("etag")).expect(200).json()["revision"], 2);
    app.send_with(ADMIN, "DELETE", "/projects/beds", Some(("if-match", current.header("etag"))), "")
        .expect(204);
    app.wait_for_value("SELECT count(*) FROM revisions", "0");
    assert_eq!(app.stray_rows(), 0);
}

#[test]
fn a_rebuild_that_is_killed_is_done_once_by_the_instances_that_follow() {
    let (mut app, lock) = mid_rebuild(&[]);
    app.restart(Signal::SIGKILL);
    let other = App::on(app.database.clone(), &[]);
    assert_eq!(app.json(BED)["measures"]["volume"], Value::Null);
    drop(lock);
    other.wait_for_metric(WAITING, 0.0);
    assert_has_volume(&app, BED);
    assert_eq!(app.value("SELECT count(*) FROM revisions WHERE replaced_at IS NOT NULL"), "2");
    assert_eq!(app.stray_rows(), 0);
}

#[test]
fn blocks_that_are_half_written_at_a_kill_are_never_read() {
    let (mut app, lock) = mid_rebuild(&["--block-size", "1"]);
    let document = BED.replace("collections/c/items/bed", "document");
    let before = app.get(&document).expect(200).body;
    for _ in 0..2 {
        app.restart(Signal::SIGKILL);
        assert_eq!(app.value("SELECT count(*) FROM shape_blocks"), "0");
        assert!(app.get(&document).expect(200).body == before);
    }
    drop(lock);
    app.wait_for_metric(WAITING, 0.0);
    assert_ne!(app.value("SELECT count(*) FROM shape_blocks"), "0");
    assert!(app.get(&document).expect(200).body == before);
    assert_has_volume(&app, BED);
    assert_eq!(app.stray_rows(), 0);
}

#[test]
fn an_upload_during_a_rebuild_stays_current() {
    let (app, lock) = mid_rebuild(&[]);
    let mut upload = app.post_off("beds", &points(2, 9));
    app.wait_for_blocked(2);
    drop(lock);
    assert!(read_head(&mut upload).starts_with("HTTP/1.1 200"));
    app.wait_for_metric(WAITING, 0.0);
    app.assert_points("beds", 2, 9);
    assert_has_volume(&app, &format!("{BED}?revision=2"));
}

#[test]
fn a_project_that_is_deleted_during_a_rebuild_stays_deleted() {
    let (mut app, lock) = mid_rebuild(&[]);
    app.send("DELETE", "/projects/beds", "").expect(204);
    drop(lock);
    app.wait_for_metric(r#"geo3dml_rebuilds_total{outcome="deleted"}"#, 1.0);
    app.get("/projects/beds").expect(404);
    app.restart(Signal::SIGKILL);
    app.wait_for_value("SELECT count(*) FROM revisions", "0");
    assert_eq!(app.stray_rows(), 0);
}

#[test]
fn a_revision_whose_source_cannot_be_read_again_is_kept() {
    let url = released_database();
    // A zstd frame with one raw block, which holds `<a`.
    let damage = r"
        UPDATE files SET size = 2, bytes = '\x28b52ffd20021100003c61'
        WHERE revision = (SELECT id FROM revisions WHERE number = 1)";
    sql(&url, damage);
    let mut app = App::on(Some(url), &[]);
    app.wait_for_metric(KEPT, 1.0);
    assert!(app.log().contains("its source cannot be read again"));
    assert_eq!(app.json(&format!("{BED}?revision=1"))["measures"]["volume"], Value::Null);
    assert_has_volume(&app, BED);
    // What the two versions of the code derived differently is no change.
    assert_eq!(
        app.json("/projects/beds/changes")["changed"],
        json!([{ "collection": "c", "feature": "mark" }])
    );

    app.restart(Signal::SIGKILL);
    app.wait_for_metric(KEPT, 1.0);
    assert_eq!(app.metric(WAITING), Some(0.0));
    assert_eq!(app.value("SELECT rebuild_attempts FROM revisions WHERE number = 1"), "1");
    assert_eq!(app.stray_rows(), 0);
}

#[test]
fn a_revision_whose_source_gives_other_content_is_kept() {
    let url = released_database();
    let give_both_the_first_source = "
        UPDATE files SET (size, bytes) = (SELECT size, bytes FROM files ORDER BY revision LIMIT 1)";
    sql(&url, give_both_the_first_source);
    let app = App::on(Some(url), &[]);
    app.wait_for_metric(WAITING, 0.0);
    assert!(app.log().contains("would change the feature `mark` of `c`"));
    assert_eq!(app.json("/projects/beds/collections/c/items/mark")["geometry"]["coordinates"][2], 2.0);
}

#[test]
fn a_download_outlasts_the_rebuild_of_its_revision() {
    let mut app = App::start();
    let source = bulky();
    app.upload("p", &source);
    let lock = Lock::take(&app.database_url(), HOLD_REBUILDS);
    outdate(&mut app);
    let mut download = app.open("GET /projects/p/source HTTP/1.1\r\nConnection: close");
    assert!(read_head(&mut download).starts_with("HTTP/1.1 200"));
    drop(lock);
    app.wait_for_metric(r#"geo3dml_rebuilds_total{outcome="rebuilt"}"#, 1.0);

    // A deletion wakes the reaper.
    let reap_until = |revisions| {
        app.upload("other", points(1, 1));
        app.send("DELETE", "/projects/other", "").expect(204);
        app.wait_for_value("SELECT count(*) FROM revisions", revisions);
    };
    reap_until("2");
    let mut received = Vec::new();
    download.read_to_end(&mut received).unwrap();
    assert!(received == source);

    app.value("UPDATE revisions SET replaced_at = replaced_at - interval '25 hours' RETURNING 1");
    reap_until("1");
    assert!(app.get("/projects/p/source").body == source);
    assert_eq!(app.stray_rows(), 0);
}
