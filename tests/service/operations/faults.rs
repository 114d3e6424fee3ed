//! Whatever breaks, every acknowledged upload is whole, and no other can be seen.

use std::io::Read;

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use super::site::{self, points};
use super::stage::{Lock, read_head};
use crate::harness::documents::{class, feature, point};
use crate::harness::{ADMIN, App, eventually};

/// Enough that several batches of rows have gone to the database.
const MANY: usize = 10_000;

#[track_caller]
fn assert_only_the_first_upload(app: &App) {
    assert_eq!(app.get("/projects").ids("projects"), ["p"]);
    app.assert_points("p", 3, 1);
    assert_eq!((app.stray_rows(), app.value("SELECT count(*) FROM revisions")), (0, "1".into()));
}

#[test]
fn the_service_is_killed_mid_upload() {
    let mut app = App::start();
    app.upload("p", points(3, 1));
    let lock = Lock::mid_upload(&app);
    let _uploads = ["p", "new"].map(|project| app.post_off(project, &points(MANY, 2)));
    app.wait_for_blocked(2);
    app.restart(Signal::SIGKILL);
    drop(lock);
    app.wait_for_blocked(0);
    assert_only_the_first_upload(&app);
    assert_eq!(std::fs::read_dir(app.directory.path().join("tmp")).unwrap().count(), 0);
}

#[test]
fn postgresql_is_killed_mid_upload() {
    let app = App::on(None, &[]);
    app.upload("p", points(3, 1));
    let lock = Lock::mid_upload(&app);
    let mut upload = app.post_off("p", &points(MANY, 2));
    let job = app.enqueue(ADMIN, "later", points(50, 3));
    app.wait_for_blocked(2);
    let pid = std::fs::read_to_string(app.directory.path().join("postgres/postmaster.pid")).unwrap();
    kill(Pid::from_raw(pid.lines().next().unwrap().parse().unwrap()), Signal::SIGKILL).unwrap();
    assert!(read_head(&mut upload).starts_with("HTTP/1.1 503"));
    drop(lock);
    assert_eq!(app.outcome(&job)["state"], "succeeded");
    app.assert_points("later", 50, 3);
    app.send("DELETE", "/projects/later", "").expect(204);
    app.wait_for_value("SELECT count(*) FROM revisions WHERE project IS NULL", "0");
    assert_only_the_first_upload(&app);
}

#[test]
fn the_database_is_away_and_comes_back() {
    let mut host = App::on(None, &[]);
    let app = App::on(Some(host.database_url()), &[]);
    app.upload("p", points(3, 1));
    host.signal(Signal::SIGTERM);
    eventually("the service was no longer ready", || (app.get("/readyz").status == 503).then_some(()));
    for answer in [app.get("/projects"), app.get("/projects/p"), app.send("PUT", "/projects/p", points(1, 2))]
    {
        assert_eq!(answer.expect(503).header("retry-after"), "5");
    }
    app.get("/healthz").expect(200);
    app.get("/metrics").expect(200);
    host.restart(Signal::SIGTERM);
    app.get("/readyz").expect(200);
    assert_only_the_first_upload(&app);
}

#[test]
fn a_database_that_has_turned_read_only_gives_503() {
    let app = App::start();
    app.upload("p", points(3, 1));
    let name = app.value("SELECT current_database()");
    app.value(&format!("ALTER DATABASE {name} SET default_transaction_read_only = on; SELECT 1"));
    app.send("PUT", "/projects/p", points(1, 2)).expect(503);
    assert_only_the_first_upload(&app);
}

#[test]
fn a_client_disconnects_while_it_sends_and_while_it_waits() {
    let app = App::with(&["--max-uploads", "1"]);
    app.upload("p", points(3, 1));
    let lock = Lock::mid_upload(&app);
    let body = points(MANY, 2);
    // What it has sent is a whole document, though less than it announced.
    let sending = app.begin_upload("p", &format!("{body}\n"), body.len());
    app.wait_for_metric("geo3dml_free_upload_slots", 0.0);
    drop(sending);
    app.wait_for_metric("geo3dml_free_upload_slots", 1.0);
    let waiting = app.post_off("p", &body);
    app.wait_for_blocked(1);
    drop(waiting);
    app.wait_for_blocked(0);
    app.wait_for_metric("geo3dml_free_upload_slots", 1.0);
    drop(lock);
    assert_only_the_first_upload(&app);
}

#[cfg(target_os = "linux")]
#[test]
fn there_is_no_room_for_temporary_files_or_for_the_log() {
    let app = App::start();
    let limit_files = |size: &str| {
        let mut prlimit = std::process::Command::new("prlimit");
        crate::harness::output(
            prlimit.arg(format!("--pid={}", app.process.id())).arg(format!("--fsize={size}:")),
        )
    };
    app.upload("p", points(3, 1));
    let lock = Lock::mid_upload(&app);
    app.enqueue(ADMIN, "first", points(1, 1));
    let job = app.enqueue(ADMIN, "second", points(50, 2));
    app.wait_for_blocked(1);
    limit_files("100");
    app.send("PUT", "/projects/p", points(50, 2)).expect(507);
    app.assert_points("p", 3, 1);
    drop(lock);
    app.wait_for_value(
        "SELECT not_before > created_at AND attempts = 0 FROM jobs WHERE project = 'second'",
        "t",
    );
    limit_files("unlimited");
    assert_eq!(app.outcome(&job)["state"], "succeeded");
    app.assert_points("second", 50, 2);
    assert_eq!(app.stray_rows(), 0);
}

/// Lets two uploads get past every early check before either ends, and gives their statuses in order.
fn race(app: &App, project: &str, uploads: [(&str, u32); 2], header: Option<(&str, &str)>) -> [u16; 2] {
    let lock = Lock::mid_upload(app);
    let path = &format!("/projects/{project}");
    let mut statuses = std::thread::scope(|scope| {
        let racers = uploads.map(|(token, height)| {
            scope.spawn(move || app.send_with(token, "PUT", path, header, points(20, height)))
        });
        app.wait_for_blocked(2);
        drop(lock);
        racers.map(|racer| racer.join().unwrap().status)
    });
    statuses.sort_unstable();
    statuses
}

#[test]
fn two_uploads_race_for_one_id() {
    let app = App::start();
    let revision = |project| app.json(&format!("/projects/{project}"))["revision"].take();
    let height = |project| app.json(&format!("/projects/{project}"))["extent"][2].as_f64().unwrap() as u32;
    assert_eq!(race(&app, "both", [(ADMIN, 1), (ADMIN, 2)], None), [200, 201]);
    assert_eq!(revision("both"), 2);
    app.assert_points("both", 20, height("both"));
    assert_eq!(app.get("/projects/both/source?revision=1").text(), points(20, 3 - height("both")));

    assert_eq!(race(&app, "same", [(ADMIN, 1), (ADMIN, 1)], None), [200, 201]);
    assert_eq!(revision("same"), 1);

    let read = app.get("/projects/same");
    assert_eq!(
        race(&app, "same", [(ADMIN, 2), (ADMIN, 3)], Some(("if-match", read.header("etag")))),
        [200, 412]
    );
    assert_eq!(revision("same"), 2);

    let north = app.token(&["create", "north"]);
    let south = app.token(&["create", "south"]);
    assert_eq!(race(&app, "claimed", [(&north, 1), (&south, 2)], None), [201, 403]);
    assert_eq!(app.json("/projects/claimed")["owner"], ["north", "south"][height("claimed") as usize - 1]);
    assert_eq!(app.stray_rows(), 0);
}

#[test]
fn a_delete_during_an_export_cuts_it() {
    let app = App::start();
    app.upload("p", site::bulky());
    let heads = [
        "GET /projects/p/document?f=zip HTTP/1.1",
        "GET /projects/p/source HTTP/1.1",
        "GET /projects/p/document?f=zip HTTP/1.0",
    ];
    let mut exports = heads.map(|head| app.open(head));
    for export in &mut exports {
        assert!(read_head(export).contains(" 200 OK"));
    }
    app.send("DELETE", "/projects/p", "").expect(204);
    app.wait_for_value("SELECT count(*) FROM revisions", "0");
    for (mut export, head) in exports.into_iter().zip(heads) {
        assert_eq!(
            export.read_to_end(&mut Vec::new()).map_err(|error| error.kind()),
            Err(std::io::ErrorKind::ConnectionReset),
            "{head}"
        );
    }
}

#[test]
fn a_long_compressed_answer_is_whole_or_cut() {
    let app = App::start();
    let last = class("last", &[], &feature("damaged", &[], &point("0 0 0")));
    app.upload("p", points(MANY, 1).replace("</FeatureClasses>", &(last + "</FeatureClasses>")));
    let download = || {
        let mut curl = std::process::Command::new("curl");
        curl.args(["-sf", "--noproxy", "*", "--compressed", &format!("{}/projects/p/document", app.url)])
            .output()
            .unwrap()
    };
    let whole = download();
    assert!(whole.status.success() && whole.stdout == app.get("/projects/p/document").body);
    app.value("UPDATE features SET properties = '7' WHERE id = 'damaged' RETURNING 1");
    // Curl's numbers for a partial file and a failure to receive.
    assert!(matches!(download().status.code(), Some(18 | 56)));
}

#[test]
fn a_read_whose_rows_are_removed_under_it_is_never_given_as_whole() {
    let app = App::start();
    for path in [
        "document",
        "collections/c/items?limit=10000",
        "collections/c/items?limit=10000&f=csv",
        "collections/c/items?f=glb",
    ] {
        app.upload("p", points(MANY, 1));
        let mut lock = Lock::take(&app.database_url(), "LOCK features");
        let answer = std::thread::scope(|scope| {
            let read = scope.spawn(|| {
                app.try_request("GET", &format!("/projects/p/{path}"), &[("accept-encoding", "gzip")], b"")
            });
            app.wait_for_blocked(1);
            app.send("DELETE", "/projects/p", "").expect(204);
            lock.run("DELETE FROM features WHERE ordinal > 50; COMMIT");
            read.join().unwrap()
        });
        assert!(answer.ok().is_none_or(|answer| answer.status == 404), "{path}");
        app.wait_for_value("SELECT count(*) FROM revisions", "0");
    }
}
