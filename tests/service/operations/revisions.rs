//! A project's revisions: making, guarding, caching, comparing and deleting them.

use serde_json::json;
use sha2::{Digest, Sha256};

use super::site::{self, points};
use super::stage::{Lock, read_head};
use crate::harness::documents::{class, feature, model, point};
use crate::harness::{ADMIN, App};

#[test]
fn a_new_upload_becomes_current_at_once_and_the_old_one_stays_readable() {
    let app = App::start();
    let token = app.token(&["create", "survey"]);
    app.send_as(&token, "PUT", "/projects/p", points(3, 1)).expect(201);
    let lock = Lock::mid_upload(&app);
    let mut upload = app.post_off("p", &points(5, 2));
    app.wait_for_blocked(1);
    app.assert_points("p", 3, 1);
    app.get("/projects/p?revision=2").expect(404);
    drop(lock);
    assert!(read_head(&mut upload).starts_with("HTTP/1.1 200"));
    app.assert_points("p", 5, 2);
    assert_eq!(app.feature_ids("/projects/p/collections/c/items?revision=1"), ["f0", "f1", "f2"]);
    assert_eq!(app.get("/projects/p/source?revision=1").text(), points(3, 1));
    let history = app.json("/projects/p/revisions")["revisions"].take();
    let sha256: String = Sha256::digest(points(3, 1)).iter().map(|byte| format!("{byte:02x}")).collect();
    assert_eq!(
        json!([history[0]["uploadedBy"], history[0]["sha256"], history[1]["uploadedBy"], history[2]]),
        json!(["survey", sha256, "admin", null])
    );
    assert!(history[0]["uploadedAt"].as_str() < history[1]["uploadedAt"].as_str());
}

#[test]
fn the_same_bytes_and_options_make_no_new_revision() {
    let app = App::start();
    app.upload("p", points(1, 1));
    for (query, height, revision) in
        [("", 1, 1), ("?visibility=private", 1, 1), ("?strict=true", 1, 2), ("", 2, 3), ("", 1, 4)]
    {
        let answer = app.send("PUT", &format!("/projects/p{query}"), points(1, height)).expect(200).json();
        assert_eq!(answer["revision"], revision, "{query} {height}");
    }
    app.get("/projects/p").expect(404);
    assert_eq!(app.stray_rows(), 0);
}

#[test]
fn if_match_keeps_an_update_from_being_lost() {
    let app = App::start();
    let put = |header, height| app.send_with(ADMIN, "PUT", "/projects/p", Some(header), points(1, height));
    let delete = |tag| app.send_with(ADMIN, "DELETE", "/projects/p", Some(("if-match", tag)), "");
    put(("if-match", "*"), 1).expect(412);
    let first = put(("if-none-match", "*"), 1).expect(201);
    put(("if-none-match", "*"), 2).expect(412);
    let read = app.get("/projects/p/collections");
    let second = put(("if-match", read.header("etag")), 2).expect(200);
    put(("if-match", first.header("etag")), 3).expect(412);
    put(("if-match", "nonsense"), 3).expect(412);
    delete(first.header("etag")).expect(412);
    app.assert_points("p", 1, 2);
    delete(second.header("etag")).expect(204);
}

#[test]
fn a_read_is_cached_until_its_project_changes() {
    let app = App::start();
    app.upload("p", points(1, 1));
    let (current, pinned) = ("/projects/p/collections/c/items", "/projects/p/collections/c/items?revision=1");
    let first = app.get(current);
    let revalidate = |path| app.request("GET", path, &[("if-none-match", first.header("etag"))], b"").status;
    assert_eq!(first.header("cache-control"), "no-cache");
    assert_eq!(app.get(pinned).header("cache-control"), "no-cache");
    assert_eq!(revalidate(current), 304);
    app.send("PUT", "/projects/p", points(1, 2)).expect(200);
    assert_eq!((revalidate(current), revalidate(pinned)), (200, 304));
    app.send("DELETE", "/projects/p", "").expect(204);
    app.upload("p", points(1, 3));
    assert_eq!((revalidate(current), revalidate(pinned)), (200, 200));
}

#[test]
fn changes_name_the_features_that_were_added_removed_and_changed() {
    let app = App::start();
    let mark = |id, rock, at| feature(id, &[("rock", "Text", rock)], &point(at));
    let marks = |features: &[String]| class("c", &[("rock", "Text")], &features.concat());
    let before = [
        mark("kept", "clay", "0 0 0"),
        mark("moved", "clay", "1 0 0"),
        mark("renamed", "clay", "2 0 0"),
        mark("gone", "clay", "3 0 0"),
    ];
    let after = [
        mark("new", "clay", "4 0 0"),
        mark("kept", "clay", "0 0 0"),
        mark("moved", "clay", "1 0 1"),
        mark("renamed", "silt", "2 0 0"),
    ];
    app.upload("p", model(&(marks(&before) + &class("old", &[], &feature("x", &[], ""))), ""));
    app.send("PUT", "/projects/p", model(&marks(&after), "")).expect(200);
    let named = |collection, feature| json!({ "collection": collection, "feature": feature });
    assert_eq!(
        app.json("/projects/p/changes"),
        json!({
            "from": 1, "to": 2, "counts": { "added": 1, "removed": 2, "changed": 2, "unchanged": 1 },
            "added": [named("c", "new")], "removed": [named("c", "gone"), named("old", "x")],
            "changed": [named("c", "moved"), named("c", "renamed")],
        })
    );
    assert_eq!(app.json("/projects/p/changes?revision=1")["counts"]["added"], 5);
    app.get("/projects/p/changes?from=3").expect(404);
}

#[test]
fn a_delete_does_not_wait_for_the_rows_to_be_freed() {
    let app = App::start();
    app.upload("kept", points(2, 1));
    app.upload("p", site::deliverable());
    app.send("PUT", "/projects/p", points(1, 1)).expect(200);
    let lock = Lock::take(&app.database_url(), "LOCK features IN SHARE MODE");
    app.send("DELETE", "/projects/p", "").expect(204);
    app.get("/projects/p?revision=1").expect(404);
    drop(lock);
    app.wait_for_value("SELECT count(*) FROM revisions", "1");
    assert_eq!(app.stray_rows(), 0);
    app.assert_points("kept", 2, 1);
}
