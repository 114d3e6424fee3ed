//! Settings, restoring, tokens and the record of changes, by HTTP.

use serde_json::{Value, json};

use super::site::points;
use crate::harness::documents::{point, shapes};
use crate::harness::{ADMIN, App, output, program, scratch};

const P: &str = "/projects/p";

fn survey(east: u32) -> String {
    shapes(&[point(&format!("{east} 4400000 5"))])
}

fn token(app: &App, agency: &str) -> String {
    let made = app.send("POST", "/tokens", json!({ "agency": agency }).to_string()).expect(201).json();
    made["token"].as_str().unwrap().into()
}

fn column(list: &Value, name: &str) -> Value {
    list.as_array().unwrap().iter().map(|each| each[name].clone()).collect()
}

#[test]
fn visibility_and_owner_change_at_once_with_no_revision() {
    let app = App::start();
    let [north, south] = ["north", "south"].map(|agency| token(&app, agency));
    app.send_as(&north, "PUT", P, points(1, 1)).expect(201);
    let hide = r#"{"visibility": "private"}"#;
    app.send_as(&south, "PATCH", P, hide).expect(403);
    app.send_as(&north, "PATCH", P, r#"{"owner": "south"}"#).expect(403);
    app.send_with(&north, "PATCH", P, Some(("if-match", "\"1-0\"")), hide).expect(412);
    for body in [
        r#"{"visibility": "secret"}"#,
        r#"{"name": "x"}"#,
        r#"{"owner": "admin"}"#,
        "[]",
        r#"{"crs": "EPSG:1"}"#,
    ] {
        app.send("PATCH", P, body).expect(400);
    }
    let tag = app.get(P).header("etag").to_owned();
    let given = app
        .send_with(ADMIN, "PATCH", P, Some(("if-match", &tag)), r#"{"owner": "south"}"#)
        .expect(200)
        .json();
    assert_eq!((&given["owner"], &given["revision"]), (&json!("south"), &json!(1)));
    app.request("GET", P, &[("if-none-match", &tag)], b"").expect(200);
    app.send_as(&south, "PATCH", P, hide).expect(200);
    app.send_as(&north, "PATCH", P, hide).expect(404);
    app.get(P).expect(404);
}

#[test]
fn a_system_makes_a_revision_and_is_remembered_until_it_is_forgotten() {
    let app = App::start();
    app.upload("p", survey(39_500_000));
    app.send("PATCH", P, r#"{"crs": "EPSG:4326", "visibility": "private"}"#).expect(409);
    assert_eq!(app.json(P)["revision"], 1);
    for _ in 0..2 {
        let placed = app.send("PATCH", P, r#"{"crs": "EPSG:4527"}"#).expect(200).json();
        assert_eq!((&placed["crs"], &placed["revision"]), (&json!("EPSG:4527"), &json!(2)));
    }
    assert_eq!(app.send("PUT", P, survey(39_500_001)).json()["crs"], "EPSG:4527");
    let own = survey(500_000).replace("<gml:Point", r#"<gml:Point srsName="EPSG:32650""#);
    assert_eq!(app.send("PUT", P, own).json()["crs"], "EPSG:32650");

    app.send("PATCH", P, r#"{"crs": null}"#).expect(200);
    app.send("PUT", "/projects/p?strict=true", survey(39_500_002)).expect(422);
    let lost = app.send("PUT", P, survey(39_500_002)).expect(200).json();
    assert_eq!((&lost["crs"], column(&lost["findings"], "code")), (&json!(null), json!(["crs.lost"])));
    assert!(app.get("/projects/p/report").text().contains("was in EPSG:32650"));
}

#[test]
fn a_restored_revision_is_the_next_one() {
    let app = App::start();
    let restore = |tag: Option<&str>, from: u32| {
        app.send_with(
            ADMIN,
            "POST",
            "/projects/p/revisions",
            tag.map(|tag| ("if-match", tag)),
            json!({ "from": from }).to_string(),
        )
    };
    let old_tag = app.send("PUT", "/projects/p?crs=EPSG:4326", points(2, 1)).header("etag").to_owned();
    app.send("PUT", P, points(3, 2)).expect(200);
    restore(Some(&old_tag), 1).expect(412);
    restore(None, 9).expect(404);
    let restored = restore(None, 1).expect(201).json();
    assert_eq!((&restored["revision"], &restored["crs"]), (&json!(3), &json!("EPSG:4326")));
    app.assert_points("p", 2, 1);
    assert_eq!(restore(None, 1).expect(200).json()["unchanged"], true);
}

#[test]
fn only_the_admin_manages_tokens() {
    let app = App::start();
    let secret = token(&app, "north");
    for (method, path) in [("GET", "/tokens"), ("POST", "/tokens"), ("DELETE", "/tokens/1")] {
        app.request(method, path, &[], b"").expect(401);
        app.send_as(&secret, method, path, "").expect(403);
    }
    app.send("POST", "/tokens", r#"{"agency": "7"}"#).expect(400);
    app.send("DELETE", "/tokens/north", "").expect(404);
    app.send("DELETE", "/tokens/1", "").expect(204);
    app.send_as(&secret, "PUT", P, points(1, 1)).expect(401);
    let listed = app.send("GET", "/tokens", "").expect(200);
    assert!(listed.json()["tokens"][0]["revokedAt"].is_string() && !listed.text().contains(&secret));
}

#[test]
fn the_record_outlives_the_project_and_an_agency_reads_its_own_part() {
    let app = App::start();
    let [north, south] = ["north", "south"].map(|agency| token(&app, agency));
    app.send_as(&north, "PUT", P, points(1, 1)).expect(201);
    app.outcome(&app.enqueue(&north, "p?visibility=private", points(1, 2)));
    app.send_as(&north, "POST", "/projects/p/revisions", r#"{"from": 1}"#).expect(201);
    app.send("PATCH", P, r#"{"owner": "south"}"#).expect(200);
    app.send_as(&south, "DELETE", P, "").expect(204);

    app.get("/audit").expect(401);
    let events = |token: &str, query: &str| {
        app.send_as(token, "GET", &format!("/audit{query}"), "").expect(200).json()["events"].clone()
    };
    let all = events(ADMIN, "?project=p");
    assert_eq!(column(&all, "action"), json!(["delete", "change", "restore", "upload", "change", "upload"]));
    assert_eq!(column(&all, "actor"), json!(["south", "admin", "north", "north", "north", "north"]));
    assert_eq!((&all[2]["details"], &all[2]["revision"]), (&json!({ "from": 1 }), &json!(3)));
    assert_eq!(column(&events(&south, ""), "action"), json!(["delete", "change", "create-token"]));
    assert_eq!(events(&north, "")[0], all[1]);
    let next = app.send("GET", "/audit?limit=2", "").link("next").unwrap();
    assert_eq!(events(ADMIN, &next[next.find('?').unwrap()..])[0], all[2]);
}

#[test]
fn the_command_says_when_an_upload_changes_nothing() {
    let app = App::start();
    let folder = scratch();
    std::fs::write(folder.path().join("m.xml"), points(1, 1)).unwrap();
    let upload = || {
        output(
            program()
                .current_dir(folder.path())
                .args(["upload", "m.xml", "--id", "p", "--to", &app.url, "--token", ADMIN]),
        )
    };
    assert!(upload().starts_with("Stored as revision 1"));
    assert!(upload().starts_with("The project is unchanged, at revision 1"));
}
