//! The data promise: backups restore, and what any released version stored is still read.
//!
//! tests/fixtures/dumps has a dump for each schema version. The newest is written by
//! `UPDATE_DUMP=1 cargo test --test service every_schema_version`; a released one is never written again.

use std::path::PathBuf;

use serde_json::json;

use super::site::{self, points};
use super::stage::{Lock, postgres_tool};
use crate::harness::database::{self, sql};
use crate::harness::documents::{class, feature, model};
use crate::harness::{ADMIN, App, output, program, repository, scratch};

const TOKEN: &str = "the-survey-token";
/// The larger shapes and fields are then stored in parts, and the smaller ones whole.
const SMALL_BLOCKS: [&str; 2] = ["--block-size", "2"];

/// A grid of six cells, whose values are 0 to 5.
fn survey() -> String {
    let shape = "<GeoUniformGrid><Origin>0 0 0</Origin><Steps>1 1 1</Steps>\
                 <Dimension>1 1 6</Dimension></GeoUniformGrid>";
    let coverage = "</Shape><ShapeProperty><GeoDiscreteCoverage><gml:rangeSet>\
        <gml:QuantityList>0 1 2 3 4 5</gml:QuantityList></gml:rangeSet>\
        <DomainSetExt><SamplingTarget>VOXEL</SamplingTarget></DomainSetExt></GeoDiscreteCoverage></ShapeProperty>";
    model(&class("c", &[], &feature("f", &[], shape).replace("</Shape>", coverage)), "")
}

/// Fills every table: two revisions of the site, a private project, a token, and a job that has not ended.
fn populate(app: &App) -> Lock {
    app.value(&format!(
        "INSERT INTO tokens (agency, sha256) VALUES ('survey', sha256('{TOKEN}')) RETURNING id"
    ));
    app.send_as(TOKEN, "PUT", "/projects/site", points(2, 1)).expect(201);
    assert_eq!(app.outcome(&app.enqueue(TOKEN, "site", site::deliverable()))["revision"], 2);
    app.upload("placed?visibility=private&crs=EPSG:4326", points(2, 1));
    app.upload("survey?visibility=private", survey());
    app.get("/projects/site/layers/l/3dtiles/tileset.json").expect(200);
    let lock = Lock::mid_upload(app);
    app.enqueue(TOKEN, "pending", points(2, 7));
    app.wait_for_blocked(1);
    for table in sql(&app.database_url(), "SELECT tablename FROM pg_tables WHERE schemaname = 'public'") {
        assert_ne!(app.value(&format!("SELECT count(*) FROM {table}")), "0", "a dump needs a row in {table}");
    }
    lock
}

/// The restored site must answer as a new upload of its source does, so that no stored answer can go out of
/// date.
fn check_restored(app: &App) {
    app.upload("fresh", app.get("/projects/site/source").expect(200).body);
    for path in [
        "document",
        "document?geometry=wkb",
        "document?f=zip",
        "collections/strata/items/sand/coverages/0?f=bin",
        "collections/strata/items?f=csv",
        "collections/marks/items?f=csv",
        "files/log.html",
    ] {
        let [restored, fresh] =
            ["site", "fresh"].map(|project| app.get(&format!("/projects/{project}/{path}")).expect(200).body);
        assert!(
            restored == fresh,
            "{path}:\n{}\n{}",
            String::from_utf8_lossy(&restored),
            String::from_utf8_lossy(&fresh)
        );
    }
    for (query, ids) in [
        ("bbox=0,0,40,9,9,60", &["top"][..]),
        ("rock=coal", &["coal", "top"]),
        ("filter=age%20BETWEEN%20200%20AND%20300&sortby=-age", &["shale", "salt", "sand"]),
    ] {
        assert_eq!(
            app.feature_ids(&format!("/projects/site/collections/strata/items?{query}")),
            ids,
            "{query}"
        );
    }
    let sand = app.json("/projects/site/collections/strata/items/sand");
    assert_eq!(json!([sand["properties"]["rock"], sand["measures"]["volume"]]), json!(["砂岩", 1000.0]));
    assert_eq!(app.json("/projects/site/relations?target=coal")["relations"][0]["source"]["feature"], "sand");
    assert_eq!(
        app.json("/projects/site/layers/l/items?rock=coal")["features"][1]["style"]["color"],
        json!([1.0, 0.5, 0.0, 1.0])
    );
    assert_eq!(app.json("/projects/site/report")["valid"], true);
    assert_eq!(app.json("/projects/site/changes")["counts"]["removed"], 2);
    assert_eq!(app.get("/projects/site/source?revision=1").text(), points(2, 1));
    // Dumps have this project from the first schema with pages of values on.
    if app.value("SELECT count(*) FROM projects WHERE id = 'survey'") == "1" {
        let coverage = app.send("GET", "/projects/survey/collections/c/items/f/coverages/0", "").json();
        assert_eq!(coverage["fields"][0]["values"], json!([0.0, 1.0, 2.0, 3.0, 4.0, 5.0]));
    }
    app.get("/projects/placed").expect(404);
    assert_eq!(app.send("GET", "/projects?bbox=-5,-5,5,5", "").ids("projects"), ["placed"]);
    app.wait_for_value("SELECT count(*) FROM jobs WHERE state <> 'succeeded'", "0");
    app.assert_points("pending", 2, 7);
    // A new reading of the same source changes no feature.
    let source = app.get("/projects/site/source").body;
    assert_eq!(
        app.send_as(TOKEN, "PUT", "/projects/site?root=project.xml", source).expect(200).json()["revision"],
        3
    );
    assert_eq!(app.json("/projects/site/changes")["counts"]["changed"], 0);
    assert_eq!(app.outcome(&app.enqueue(ADMIN, "next", points(1, 1)))["state"], "succeeded");
}

/// Plain statements, without what ties a dump to one version of PostgreSQL or needs `psql`.
fn portable_dump() -> String {
    let app = App::with(&SMALL_BLOCKS);
    let _pending = populate(&app);
    let url = app.database_url();
    let flags = ["--inserts", "--no-owner", "--no-privileges", "--no-toast-compression", &url];
    let dump = output(postgres_tool(&url, "pg_dump").args(flags));
    let is_needed = |line: &&str| !["--", "SET ", "\\"].iter().any(|start| line.starts_with(start));
    let statements = dump
        .split("\n\n")
        .map(|block| block.trim_start().lines().filter(is_needed).collect::<Vec<_>>().join("\n"));
    statements.filter(|block| !block.is_empty()).map(|block| block + "\n").collect()
}

#[test]
fn a_dump_of_every_schema_version_is_migrated_and_read() {
    let dump_of = |migration: std::io::Result<std::fs::DirEntry>| {
        repository().join("tests/fixtures/dumps").join(migration.unwrap().file_name())
    };
    let mut dumps: Vec<PathBuf> =
        std::fs::read_dir(repository().join("migrations")).unwrap().map(dump_of).collect();
    dumps.sort();
    if std::env::var_os("UPDATE_DUMP").is_some() {
        std::fs::write(dumps.last().unwrap(), portable_dump()).unwrap();
    }
    for dump in &dumps {
        let (url, statements) = (database::create(), std::fs::read_to_string(dump));
        sql(
            &url,
            &statements.unwrap_or_else(|_| {
                panic!("{} is missing; run this test with UPDATE_DUMP=1", dump.display())
            }),
        );
        let app = App::on(Some(url), &[]);
        assert_eq!(app.value("SELECT count(*) FROM _sqlx_migrations"), dumps.len().to_string());
        check_restored(&app);
    }
}

#[test]
fn a_backup_of_a_running_service_is_restored_whole() {
    let app = App::with(&SMALL_BLOCKS);
    let folder = scratch();
    let _pending = populate(&app);
    let backup = folder.path().join("backup");
    let url = database::create();
    output(
        postgres_tool(&url, "pg_dump").args(["--format=custom", &app.database_url(), "--file"]).arg(&backup),
    );
    output(
        postgres_tool(&url, "pg_restore")
            .args(["--no-owner", "--single-transaction", "--dbname", &url])
            .arg(&backup),
    );
    let restored = App::on(Some(url), &[]);
    assert_eq!(restored.get("/projects/site/document").body, app.get("/projects/site/document").body);
    check_restored(&restored);
}

#[test]
fn nothing_that_a_restore_has_undone_comes_back_from_a_cache() {
    let (app, folder) = (App::start(), scratch());
    let (url, backup) = (app.database_url(), folder.path().join("backup"));
    output(
        postgres_tool(&url, "pg_dump")
            .args(["--format=custom", "--data-only", "--table=revision_ids", &url, "--file"])
            .arg(&backup),
    );
    app.upload("secret?visibility=private", site::deliverable());
    app.value(&format!("TRUNCATE projects, revisions, {}; SELECT 1", app.content_tables().join(", ")));
    output(postgres_tool(&url, "pg_restore").args(["--dbname", &url]).arg(&backup));
    app.upload("p", points(1, 1));
    assert_eq!(app.get("/projects/p/collections").ids("collections"), ["c"]);
}

#[test]
fn a_database_that_is_newer_than_the_program_is_refused() {
    let app = App::start();
    app.value(
        "INSERT INTO _sqlx_migrations VALUES (9999, 'from the future', now(), true, '', 0) RETURNING 1",
    );
    for command in [&["serve", "--listen", "127.0.0.1:0"][..], &["token", "list"]] {
        let refusal = program()
            .args(command)
            .args(["--database-url", &app.database_url(), "--data-dir"])
            .arg(app.directory.path())
            .output()
            .unwrap();
        assert_eq!(refusal.status.code(), Some(2));
        assert!(
            String::from_utf8_lossy(&refusal.stderr).contains("schema version 9999, made by a newer geo3dml")
        );
    }
}
