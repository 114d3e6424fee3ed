//! `geo3dml convert`.

use std::path::Path;

use super::samples::{self, all_files, packed, write_all};
use crate::harness::documents::{point, shapes};
use crate::harness::{App, program, scratch};
use crate::standard::schemas::assert_valid;

/// The exit status, and all that it printed.
fn run(folder: &Path, arguments: &str) -> (i32, String) {
    let output = program().current_dir(folder).args(arguments.split(' ')).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[test]
fn a_mixed_folder_converts_to_what_the_service_gives() {
    let app = App::start();
    let folder = scratch();
    write_all(&folder.path().join("in"), &all_files());
    assert_eq!(app.upload("p", packed(&all_files()))["counts"]["models"], 4);
    for (options, query) in [("", ""), (" --version 1.0", "?version=1.0"), (" --profile sdk", "?profile=sdk")]
    {
        assert_eq!(run(folder.path(), &format!("convert in out.xml{options}")).0, 0);
        let written = std::fs::read_to_string(folder.path().join("out.xml")).unwrap();
        assert!(written == app.get(&format!("/projects/p/document{query}")).text(), "{options}");
        assert_eq!(run(folder.path(), "validate out.xml").0, 0);
    }
}

#[test]
#[ignore = "needs the standard's schemas"]
fn imported_projects_fit_both_schemas() {
    let app = App::start();
    app.upload("p?crs=EPSG:3857", packed(&all_files()));
    for version in ["1.0", "2024"] {
        assert_valid(&app, &["p".into()], version, "");
    }
}

#[test]
fn many_features_are_streamed_and_get_the_system() {
    let app = App::start();
    let folder = scratch();
    std::fs::write(folder.path().join("in.xml"), shapes(&vec![point("39500000 4400000 1"); 20_500])).unwrap();
    assert_eq!(run(folder.path(), "convert in.xml out.zip --version 2024 --crs EPSG:4527").0, 0);
    let answer = app.upload("p?strict=true", std::fs::read(folder.path().join("out.zip")).unwrap());
    assert!(answer["counts"]["features"] == 20_500 && answer["crs"].as_str().unwrap().ends_with("4527"));
}

#[test]
fn a_file_brings_its_side_files_and_a_failure_leaves_the_output_as_it_was() {
    let folder = scratch();
    write_all(folder.path(), &[samples::deck_files(), samples::voxet_files()].concat());
    let read = |name: &str| std::fs::read_to_string(folder.path().join(name)).unwrap();
    for (input, first, second) in [("case.DATA", "a.grdecl", "b.grdecl"), ("cube.vo", "a.vo", "b.vo")] {
        assert_eq!(run(folder.path(), &format!("convert {input} {first}")).0, 0);
        assert_eq!(run(folder.path(), &format!("convert {first} {second}")).0, 0);
    }
    assert!(read("a.grdecl").contains("PERMZ") && read("a.grdecl") == read("b.grdecl"));
    assert!(read("b.vo").contains("PROPERTY 1 density"));

    let before = (read("a.grdecl"), folder.path().read_dir().unwrap().count());
    assert_eq!(run(folder.path(), "convert flags@@ a.grdecl").0, 1);
    let (status, text) = run(folder.path(), "convert cube.vo a.grdecl");
    assert!(status == 2 && text.contains("one corner-point grid"), "{text}");
    assert_eq!((read("a.grdecl"), folder.path().read_dir().unwrap().count()), before);
}
