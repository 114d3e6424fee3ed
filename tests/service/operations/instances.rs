//! Several instances on one database, and a streaming replica.

use std::os::unix::fs::MetadataExt;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use super::site::points;
use super::stage::{Lock, cluster_url, postgres_tool};
use crate::harness::database::{self, sql};
use crate::harness::{ADMIN, App, eventually, output, scratch};

fn start_together<const COUNT: usize>(url: &str) -> [App; COUNT] {
    std::thread::scope(|scope| {
        [(); COUNT]
            .map(|()| scope.spawn(|| App::on(Some(url.into()), &[])))
            .map(|start| start.join().unwrap())
    })
}

#[test]
fn instances_that_start_together_migrate_once_and_share_everything() {
    let url = database::create();
    // The first to migrate waits for this table's name, and the others for the first.
    let lock = Lock::take(&url, "CREATE TABLE tokens ()");
    let [one, two, three] = std::thread::scope(|scope| {
        let starting = scope.spawn(|| start_together(&url));
        let blocked =
            "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'";
        eventually("all three waited", || (sql(&url, blocked).len() == 3).then_some(()));
        drop(lock);
        starting.join().unwrap()
    });
    one.upload("p", points(3, 1));
    two.assert_points("p", 3, 1);
    three.send("PUT", "/projects/p", points(3, 2)).expect(200);
    two.assert_points("p", 3, 2);
    one.send("PUT", "/projects/p?visibility=private", points(3, 2)).expect(200);
    two.get("/projects/p?revision=1").expect(404);
}

#[test]
fn a_project_that_was_just_read_shows_at_once_what_another_instance_did_to_it() {
    let [writer, reader] = start_together(&database::create());
    let tag = || reader.get("/projects/p").expect(200).header("etag").to_owned();
    let status = |tag: &str| reader.request("GET", "/projects/p", &[("If-None-Match", tag)], b"").status;
    writer.upload("p", points(3, 1));
    let first = tag();
    assert_eq!(status(&first), 304);
    writer.send("PUT", "/projects/p", points(3, 2)).expect(200);
    assert_eq!(status(&first), 200);
    let second = tag();
    writer.send("PUT", "/projects/p?visibility=private", points(3, 2)).expect(200);
    assert_eq!(status(&second), 404);
    writer.send("PUT", "/projects/p?visibility=public", points(3, 2)).expect(200);
    assert_eq!(status(&second), 304);
    writer.send("DELETE", "/projects/p", "").expect(204);
    assert_eq!(status(&second), 404);
}

#[test]
fn each_job_is_finished_exactly_once_though_its_instance_dies() {
    let url = database::create();
    let doomed = App::on(Some(url.clone()), &[]);
    let lock = Lock::mid_upload(&doomed);
    let projects = ["a", "b", "c"];
    let uploads = (1..=3).flat_map(|height| projects.map(|project| (project, height)));
    let jobs: Vec<_> = uploads
        .map(|(project, height)| (doomed.enqueue(ADMIN, project, points(20, height)), height))
        .collect();
    doomed.wait_for_blocked(1);
    let survivors: [App; 2] = start_together(&url);
    doomed.wait_for_blocked(3);
    drop((doomed, lock));
    for (job, height) in &jobs {
        assert_eq!(survivors[0].outcome(job)["revision"], *height);
    }
    projects.iter().for_each(|project| survivors[1].assert_points(project, 20, 3));
    assert_eq!(
        sql(&url, "SELECT count(*) FROM features UNION ALL SELECT sum(attempts) FROM jobs"),
        ["180", "10"]
    );
}

struct Replica {
    url: String,
    server: Child,
    _directory: tempfile::TempDir,
}

impl Replica {
    fn of(primary: &App) -> Self {
        let (directory, url) = (scratch(), primary.database_url());
        let (data, owner) = (
            directory.path().join("postgres"),
            primary.directory.path().join("postgres").metadata().unwrap(),
        );
        std::os::unix::fs::chown(directory.path(), Some(owner.uid()), None).unwrap();
        let tool = |name| {
            let mut command: Command = postgres_tool(&url, name);
            command.uid(owner.uid()).current_dir("/").arg("-D").arg(&data);
            command
        };
        output(tool("pg_basebackup").args([
            "--write-recovery-conf",
            "--checkpoint=fast",
            "--no-sync",
            "--dbname",
            &url,
        ]));
        std::fs::remove_file(data.join(".s.PGSQL.5432.lock")).unwrap();
        let server = tool("postgres")
            .args(["-c", "listen_addresses=", "-k"])
            .arg(&data)
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let replica = Self { url: cluster_url(directory.path()), server, _directory: directory };
        let mut probe = postgres_tool(&url, "pg_isready");
        probe.args(["--quiet", "--dbname", &replica.url]);
        eventually("the replica started", || probe.status().unwrap().success().then_some(()));
        replica
    }
}

impl Drop for Replica {
    fn drop(&mut self) {
        _ = kill(Pid::from_raw(self.server.id().cast_signed()), Signal::SIGQUIT);
        _ = self.server.wait();
    }
}

#[test]
fn reads_go_to_a_replica_and_never_show_its_lag() {
    let primary = App::on(None, &[]);
    let replica = Replica::of(&primary);
    let app =
        App::on(Some(primary.database_url()), &["--read-database-url", &replica.url, "--query-timeout", "5"]);
    primary.upload("p", points(3, 1));
    let wait_for = |query, value| eventually(query, || (sql(&replica.url, query) == [value]).then_some(()));
    wait_for("SELECT count(*) FROM revisions", "1");
    sql(&replica.url, "SELECT pg_wal_replay_pause()");
    wait_for("SELECT pg_get_wal_replay_pause_state()", "paused");

    let lock = Lock::take(&primary.database_url(), "LOCK features");
    eventually("the replica answered", || {
        (app.get("/projects/p/collections/c/items").status == 200).then_some(())
    });
    drop(lock);

    app.send("PUT", "/projects/p", points(3, 2)).expect(200);
    app.assert_points("p", 3, 2);
    app.send("PUT", "/projects/p?visibility=private", points(3, 2)).expect(200);
    app.get("/projects/p?revision=1").expect(404);

    drop(replica);
    app.send("GET", "/projects/p/collections/c/items?revision=1", "").expect(200);
    app.get("/readyz").expect(200);
}
