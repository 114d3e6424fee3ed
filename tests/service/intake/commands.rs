//! `geo3dml validate` and `geo3dml upload`, from a shell.

use std::path::Path;

use super::checking::{assert_clean, folder, report_on};
use super::packing::{including, one_point, rar4};
use crate::harness::documents::{map, point, project, shapes};
use crate::harness::{ADMIN, App, program, scratch};

/// The exit status, and all that was printed.
fn run(inside: &Path, arguments: &[&str]) -> (i32, String) {
    let output = program().current_dir(inside).args(arguments).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

fn upload(app: &App, inside: &Path, path: &str) -> (i32, String) {
    run(inside, &["upload", path, "--to", &app.url, "--token", ADMIN, "--id", "p"])
}

#[test]
fn findings_are_printed_as_a_compiler_prints_them_with_paths_that_an_editor_can_open() {
    let model = shapes(&[point("1 2 x")]);
    let column = model.lines().nth(1).unwrap().find("<gml:pos>").unwrap() + 1;
    let site = folder(&[
        ("in/site/p.xml", including("data/m.xml").as_bytes()),
        ("in/site/data/m.xml", model.as_bytes()),
    ]);
    for path in ["in/site", "in", ".", "in/site/p.xml", "in/site/data/m.xml"] {
        let (status, printed) = run(site.path(), &["validate", path]);
        assert!(
            printed.starts_with(&format!("in/site/data/m.xml:2:{column}: error[geometry.number]: `x` ")),
            "{path}: {printed}"
        );
        assert!(status == 1 && printed.ends_with("(f0)\nNot valid; 1 error(s), 0 warning(s)\n"), "{printed}");
    }
}

#[test]
fn misuse_ends_with_status_2() {
    let empty = folder(&[]);
    for (arguments, cause) in [
        ("validate lost.xml", "lost.xml cannot be read"),
        ("validate . --max-text big", "not a size"),
        ("validate . --crs mine", "mine"),
    ] {
        let (status, printed) = run(empty.path(), &arguments.split(' ').collect::<Vec<_>>());
        assert!(status == 2 && printed.contains(cause), "{printed}");
    }
}

#[test]
fn a_folder_that_holds_only_an_archive_stands_for_it() {
    let site =
        folder(&[("site.rar", &rar4(0, 0, &[(b"m.xml", one_point().as_bytes())])), ("Thumbs.db", b"litter")]);
    assert_clean(&report_on(site.path(), &[]), 1);
    assert_eq!(upload(&App::start(), site.path(), ".").0, 0);
}

#[test]
fn a_folder_is_sent_whole_and_makes_a_revision_only_when_it_has_changed() {
    let app = App::start();
    let site = folder(&[
        ("p.xml", including("数据/m.xml").as_bytes()),
        ("数据/m.xml", one_point().as_bytes()),
        ("notes.txt", b"notes"),
    ]);
    for (model, status, words) in [
        (one_point(), 0, "Stored as revision 1"),
        (one_point(), 0, "unchanged, at revision 1"),
        (shapes(&[point("1 2 x")]), 1, "数据/m.xml:2:"),
        (shapes(&[point("4 5 6")]), 0, "Stored as revision 2"),
    ] {
        std::fs::write(site.path().join("数据/m.xml"), model).unwrap();
        let outcome = upload(&app, site.path(), ".");
        assert!(outcome.0 == status && outcome.1.contains(words), "{outcome:?}");
    }
    assert_eq!(app.get("/projects/p/files/notes.txt").text(), "notes");
    let refused = run(site.path(), &["upload", ".", "--to", &app.url, "--token", "wrong"]);
    assert!(refused.0 == 2 && refused.1.contains("token"), "{refused:?}");
}

#[test]
fn a_project_file_takes_along_what_it_names_and_nothing_else_from_its_folder() {
    let rule = r"<se:Rule><GeoSurfaceSymbolizer><Front><ParameterizedTexture><ImageURI>images\shale.png</ImageURI></ParameterizedTexture></Front></GeoSurfaceSymbolizer></se:Rule>";
    let (app, root) = (App::start(), project(&[r#"<xi:include href="M.xml"/>"#], &map("c", rule)));
    let site = folder(&[
        ("p.xml", root.as_bytes()),
        ("m.xml", one_point().as_bytes()),
        ("images/shale.png", b"image"),
        ("salaries.csv", b"private"),
        ("old/p.xml", including("m.xml").as_bytes()),
    ]);
    assert_eq!(upload(&app, site.path(), "p.xml").0, 0);
    let sent = zip::ZipArchive::new(std::io::Cursor::new(app.get("/projects/p/source").body)).unwrap();
    assert_eq!(
        sent.file_names().map(Result::unwrap).collect::<Vec<_>>(),
        ["images/shale.png", "m.xml", "p.xml"]
    );
    assert_eq!(app.json("/projects/p/report"), report_on(&site.path().join("p.xml"), &[]));
}

#[test]
fn a_mistyped_data_directory_or_server_is_named() {
    let folder = scratch();
    let typo = folder.path().join("typo");
    let complaint = |command: &mut std::process::Command| {
        let outcome = command.output().unwrap();
        assert_eq!(outcome.status.code(), Some(2));
        String::from_utf8(outcome.stderr).unwrap()
    };
    assert!(
        complaint(program().args(["token", "list", "--data-dir"]).arg(&typo))
            .contains("there is no data directory")
    );
    assert!(!typo.exists());
    assert!(
        complaint(program().args(["upload", "--to", "no-scheme"]).arg(folder.path())).contains("http://")
    );
}
