//! Tokens, owners, and private projects.

use serde_json::{Value, json};

use super::site::{self, points};
use super::stage::{Lock, read_head};
use crate::harness::{ADMIN, App, Reply, output, program};

#[test]
fn an_agency_changes_only_its_own_projects() {
    let app = App::start();
    let (north, south) = (app.token(&["create", "north"]), app.token(&["create", "south"]));
    app.send_as(&north, "PUT", "/projects/n", points(1, 1)).expect(201);
    app.upload("admins", points(1, 1));
    for (token, path) in [(&south, "/projects/n"), (&north, "/projects/admins")] {
        app.send_as(token, "PUT", path, points(1, 2)).expect(403);
        app.send_as(token, "DELETE", path, "").expect(403);
    }
    app.assert_points("n", 1, 1);
    assert_eq!(app.send("PUT", "/projects/n", points(1, 2)).expect(200).json()["owner"], "north");
    app.send_as(&north, "DELETE", "/projects/n", "").expect(204);
}

#[test]
fn a_token_is_neither_stored_nor_logged_and_can_be_revoked() {
    let app = App::with(&["--log", "trace"]);
    let tokens = ["north", "north", "south"].map(|agency| app.token(&["create", agency]));
    let statuses =
        || tokens.each_ref().map(|token| app.send_as(token, "POST", "/validate", points(1, 1)).status);
    assert_eq!(statuses(), [200, 200, 200]);
    app.token(&["revoke", "1"]);
    assert_eq!(statuses(), [401, 200, 200]);
    app.token(&["revoke", "north"]);
    assert_eq!(statuses(), [401, 401, 200]);
    app.outcome(&app.enqueue(&tokens[2], "p", points(1, 1)));
    let list = app.token(&["list"]);
    assert_eq!(list.lines().map(|line| line.ends_with("active")).collect::<Vec<_>>(), [false, false, true]);
    let dump = output(super::stage::postgres_tool(&app.database_url(), "pg_dump").arg(app.database_url()));
    let seen = list + &dump + &app.log();
    assert!(tokens.iter().map(String::as_str).chain([ADMIN]).all(|token| !seen.contains(token)));
    let unknown =
        program().args(["token", "revoke", "west", "--database-url", &app.database_url()]).output().unwrap();
    assert_eq!(unknown.status.code(), Some(2));
}

/// A path of the OpenAPI document with its variables and its required parameters filled in.
fn address(template: &str, project: &str, job: &str) -> String {
    let variables = site::IDS.into_iter().chain([("project", project), ("job", job)]);
    let path =
        variables.fold(template.to_owned(), |path, (name, id)| path.replace(&format!("{{{name}}}"), id));
    assert!(!path.contains('{'), "site::IDS needs a value for {path}");
    path + match template.split('/').nth(3) {
        Some("borehole") => "?x=2&y=3",
        Some("section") => "?z=5",
        _ => "",
    }
}

#[test]
fn no_route_of_the_openapi_document_shows_a_private_project() {
    let app = App::start();
    let (owner, other) = (app.token(&["create", "owner"]), app.token(&["create", "other"]));
    let job = app.outcome(&app.enqueue(&owner, "secret?visibility=private", site::deliverable()));
    let (job, stranger) = (job["id"].as_str().unwrap(), format!("Bearer {other}"));
    let tag = app.send("GET", "/projects/secret", "").header("etag").to_owned();
    let strangers: [&[(&str, &str)]; 3] = [&[], &[("authorization", &stranger)], &[("if-none-match", &tag)]];
    let mut guarded = 0;
    for (template, operations) in app.json("/api")["paths"].as_object().unwrap() {
        // These need a token, and `administration.rs` tests them.
        if template.starts_with("/tokens") || template == "/audit" {
            continue;
        }
        let (path, missing) = (address(template, "secret", job), address(template, "absent", "0"));
        if path == missing {
            for headers in strangers.iter().filter(|_| operations["get"].is_object()) {
                assert!(
                    !app.request("GET", &path, headers, b"").expect(200).text().contains("secret"),
                    "{path}"
                );
            }
            continue;
        }
        guarded += 1;
        let pinned = format!("{path}{}revision=1", if path.contains('?') { '&' } else { '?' });
        for path in [&path].into_iter().chain(template.starts_with("/projects").then_some(&pinned)) {
            for token in [&owner, ADMIN] {
                let answer = app.send_as(token, "GET", path, "").expect(200);
                let caching = answer.header("cache-control");
                assert!(caching.starts_with("private") || caching == "no-store", "{path}: {caching}");
                let is_per_token = answer.headers.get_all("vary").iter().any(|name| name == "authorization");
                assert!(is_per_token || caching == "no-store", "{path}");
            }
            for headers in strangers {
                let told =
                    |answer: Reply| answer.expect(404).text().replace("absent", "secret").replace(job, "0");
                assert_eq!(
                    told(app.request("GET", path, headers, b"")),
                    told(app.request("GET", &missing, headers, b""))
                );
                app.request("HEAD", path, headers, b"").expect(404);
            }
        }
        for method in operations.as_object().unwrap().keys().filter(|method| *method != "get") {
            app.request(&method.to_uppercase(), &path, &[], b"").expect(401);
            app.send_as(&other, &method.to_uppercase(), &path, points(1, 1)).expect(404);
        }
    }
    assert!(guarded >= 34, "{guarded}");
}

#[test]
fn lists_and_searches_have_a_private_project_only_for_its_owner_and_the_admin() {
    let app = App::with(&["--default-visibility", "private"]);
    let (owner, other) = (app.token(&["create", "owner"]), app.token(&["create", "other"]));
    for id in ["site-a?crs=EPSG:4326", "site-b?crs=EPSG:4326&visibility=public"] {
        app.send_as(&owner, "PUT", &format!("/projects/{id}"), points(2, 1)).expect(201);
    }
    for path in ["/projects", "/projects?q=site", "/projects?bbox=-5,-5,5,5"] {
        assert_eq!(app.get(path).ids("projects"), ["site-b"], "{path}");
        for (token, ids) in
            [(&other[..], &["site-b"][..]), (&owner, &["site-a", "site-b"]), (ADMIN, &["site-a", "site-b"])]
        {
            let list = app.send_as(token, "GET", path, "");
            assert_eq!(list.ids("projects"), ids);
            assert_eq!(list.header("cache-control"), "private, no-cache");
        }
    }
    let page = app.get("/projects?limit=1");
    assert_eq!((page.ids("projects"), page.link("next")), (vec!["site-b".into()], None));
}

#[test]
fn an_upload_to_a_private_project_that_is_deleted_meanwhile_stays_private() {
    let app = App::start();
    app.upload("p?visibility=private", points(1, 1));
    let lock = Lock::mid_upload(&app);
    let job = app.enqueue(ADMIN, "p", points(1, 2));
    app.wait_for_blocked(1);
    app.send("DELETE", "/projects/p", "").expect(204);
    drop(lock);
    assert_eq!(app.outcome(&job)["result"]["visibility"], "private");
    app.get("/projects/p").expect(404);
}

#[test]
fn an_old_job_shows_nothing_of_a_new_project_with_the_same_id() {
    let app = App::start();
    let (first, second) = (app.token(&["create", "first"]), app.token(&["create", "second"]));
    let job = app.enqueue(&first, "p", points(1, 1));
    assert_eq!(app.outcome(&job)["result"]["owner"], "first");
    for (token, height) in [(&second, 1), (&first, 2)] {
        app.send("DELETE", "/projects/p", "").expect(204);
        app.send_as(token, "PUT", "/projects/p?visibility=private", points(1, height)).expect(201);
        let status = app.send_as(&first, "GET", &job, "").json();
        assert_eq!((&status["state"], &status["result"]), (&json!("succeeded"), &Value::Null));
    }
}

#[test]
fn an_unauthorised_upload_is_refused_before_its_body_is_sent() {
    let app = App::start();
    app.upload("p", points(1, 1));
    let agency = format!("Bearer {}", app.token(&["create", "north"]));
    for (authorization, status) in [("", 401), ("Bearer wrong", 401), (&agency[..], 403)] {
        for expectation in ["", "\r\nExpect: 100-continue"] {
            let head = format!(
                "PUT /projects/p HTTP/1.1\r\nAuthorization: {authorization}\r\nContent-Length: 1000000000{expectation}"
            );
            assert!(read_head(&mut app.open(&head)).starts_with(&format!("HTTP/1.1 {status}")), "{head}");
        }
    }
}

#[test]
fn a_browser_saves_an_attachment_and_never_runs_it() {
    let app = App::start();
    app.upload("p", site::deliverable());
    for path in ["/projects/p/files/log.html", "/projects/p/source"] {
        let file = app.get(path).expect(200);
        assert_eq!(file.header("content-type"), "application/octet-stream");
        assert_eq!(file.header("x-content-type-options"), "nosniff");
        assert!(file.header("content-disposition").starts_with("attachment"));
        assert!(file.header("content-security-policy").contains("sandbox"));
    }
}
