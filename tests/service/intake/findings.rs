//! The report: each code at its place, all of them at once, and the same from every way in.

use std::path::{Path, PathBuf};

use serde_json::json;

use super::checking::{assert_clean, assert_finds, codes, report, report_on};
use super::packing::{including, one_point};
use crate::harness::documents::{point, project, shapes, tin, zip};
use crate::harness::{ADMIN, App, repository};

/// Low enough for small fixtures to pass them.
const LIMITS: &str = "--max-upload=4KiB --max-unpacked=8KiB --max-files=4 --max-xml-depth=20 --max-geometry=2KiB --max-text=2KiB";

pub fn fixtures() -> Vec<PathBuf> {
    files_in(&repository().join("tests/fixtures/findings"))
}

pub fn files_in(folder: &Path) -> Vec<PathBuf> {
    let mut files: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    files.sort();
    files
}

/// The files of a fixture, by the paths that findings give them.
pub fn contents(fixture: &Path) -> Vec<(String, Vec<u8>)> {
    let (mut waiting, mut files) = (vec![fixture.to_owned()], Vec::new());
    let base = if fixture.is_dir() { fixture } else { fixture.parent().unwrap() };
    while let Some(path) = waiting.pop() {
        match std::fs::read(&path) {
            Ok(content) => files.push((path.strip_prefix(base).unwrap().display().to_string(), content)),
            Err(_) => waiting.extend(files_in(&path)),
        }
    }
    files
}

/// A fixture is named after its code, and marks the line of the finding with `<!-- here -->`.
#[test]
fn each_fixture_gives_its_code_at_its_line_from_the_command_and_from_the_service() {
    let limits: Vec<&str> = LIMITS.split(' ').collect();
    let app = App::with(&limits);
    for fixture in fixtures() {
        let (name, files) = (fixture.file_name().unwrap().to_str().unwrap(), contents(&fixture));
        let code = name.split('.').take(2).collect::<Vec<_>>().join(".");
        let marked = files.iter().find_map(|(path, content)| {
            Some((
                path,
                String::from_utf8_lossy(content).lines().position(|line| line.contains("<!-- here -->"))? + 1,
            ))
        });
        let body = match &files[..] {
            [(_, only)] => only.clone(),
            _ => zip(&files.iter().map(|(path, content)| (&**path, &**content)).collect::<Vec<_>>()),
        };
        let headers = [
            ("authorization", &*format!("Bearer {ADMIN}")),
            ("content-disposition", &format!("attachment; filename={name}")),
        ];
        let served = app
            .request("POST", "/validate", &headers, &body)
            .expect(if code.starts_with("limit.") { 413 } else { 200 });
        for answer in [report_on(&fixture, &limits), served.json()] {
            let (first, others) = answer["findings"].as_array().unwrap().split_first().expect(name);
            assert_eq!(
                (&first["code"], &first["line"]),
                (&json!(code), &json!(marked.map(|mark| mark.1))),
                "{name}: {answer:#}"
            );
            assert!(marked.is_none_or(|(path, _)| first["file"] == **path), "{name}: {answer:#}");
            assert!(others.iter().all(|other| other["severity"] == "info"), "{name}: {answer:#}");
        }
    }
    assert_eq!(app.get("/projects").ids("projects"), [""; 0]);
}

#[test]
fn one_upload_shows_the_errors_of_all_its_files_each_with_its_feature() {
    let root = project(
        &["a.xml", "b.xml", "c.xml"]
            .map(|href| format!(r#"<xi:include href="{href}"/>"#))
            .each_ref()
            .map(String::as_str),
        "",
    );
    let (cut, bad) = (
        one_point().replace("</Geo3DModel>", "").replace("\"c\"", "\"d\""),
        shapes(&[point("1 2 x"), point("1 2 3"), tin(&["0 0 0"], &["0 0 1"])]),
    );
    let report =
        report(zip(&[("p.xml", root.as_bytes()), ("a.xml", cut.as_bytes()), ("c.xml", bad.as_bytes())]), &[]);
    let places: Vec<_> = report["findings"]
        .as_array()
        .unwrap()
        .iter()
        .map(|each| json!([each["code"], each["file"], each["line"], each["id"]]))
        .collect();
    let expected = json!([
        ["xml.cut-off", "a.xml", 3, null],
        ["geometry.number", "c.xml", 2, "f0"],
        ["geometry.index", "c.xml", 4, "f2"],
        ["include.missing", "p.xml", 3, null]
    ]);
    assert_eq!(json!(places), expected);
}

#[test]
fn columns_count_letters_and_any_line_end_counts_once() {
    for end in ["\n", "\r\n", "\r"] {
        let report = report(format!("\u{FEFF}<Geo3DModel>{end}{end}<Name>砂岩</Type>"), &[]);
        assert_eq!(
            [&report["findings"][0]["line"], &report["findings"][0]["column"]],
            [3, "<Name>".len() + 3]
        );
    }
}

#[test]
fn repeats_of_a_code_are_capped_and_counted_under_both_titles() {
    let report = report(shapes(&vec![point("1 2 x"); 120]), &[]);
    assert_eq!(codes(&report), ["geometry.number"; 50]);
    let title = json!({ "en": "A coordinate or index is no number", "zh": "坐标或索引不是数值" });
    assert_eq!(
        report["summary"],
        json!([{ "code": "geometry.number", "severity": "error", "count": 120, "title": title }])
    );
}

#[test]
fn strict_refuses_what_is_otherwise_stored_with_the_same_findings() {
    let app = App::start();
    let upload = zip(&[("p.xml", including("M.xml").as_bytes()), ("m.xml", one_point().as_bytes())]);
    let refused = app.send("PUT", "/projects/p?strict=true", &upload).expect(422).json();
    app.get("/projects/p").expect(404);
    assert_eq!(codes(&refused), ["include.inexact"]);
    assert_eq!(app.upload("p", &upload)["findings"], refused["findings"]);
    assert_eq!(app.json("/projects/p/report")["findings"], refused["findings"]);
    let checked = app.send("POST", "/validate?strict=true", &upload).expect(200).json();
    assert_eq!((&checked["valid"], &checked), (&json!(false), &report(&upload, &["--strict"])));
}

fn volume(kind: &str, vertices: &[&str], lists: &str) -> String {
    let vertices: Vec<_> =
        vertices.iter().zip(0..).map(|(at, n)| format!(r#"<Vertex IndexNo="{n}">{at}</Vertex>"#)).collect();
    shapes(&[format!("<{kind}><Vertices>{}</Vertices>{lists}</{kind}>", vertices.concat())])
}

fn numbered(name: &str, list: &str, items: &[&str]) -> String {
    let items: Vec<_> = items
        .iter()
        .zip(0..)
        .map(|(item, n)| format!(r#"<{name} IndexNo="{n}"><{list}>{item}</{list}></{name}>"#))
        .collect();
    format!("<{name}s>{}</{name}s>", items.concat())
}

const CORNERS: [&str; 8] = ["0 0 0", "1 0 0", "0 1 0", "0 0 1", "0 0 -1", "0 -1 0", "-1 0 0", "1 1 1"];

#[test]
fn a_copy_of_a_cell_is_found_deep_inside_a_volume() {
    let check = |cells: &[&str]| {
        report(volume("GeoTetrahedronVolume", &CORNERS, &numbered("Tetrahedron", "VertexList", cells)), &[])
    };
    let cells = ["0 1 2 3", "0 2 1 4", "0 1 3 5", "0 3 2 6", "1 2 3 7", "0 1 2 3"];
    assert_clean(&check(&cells[..5]), 1);
    assert_eq!(
        codes(&check(&cells)),
        ["geometry.repeated-cell", "geometry.non-manifold", "geometry.overlap"]
    );
}

#[test]
fn polyhedra_must_close_and_not_repeat() {
    let faces = numbered("Face", "VertexList", &["0 2 1", "0 1 3", "0 3 2", "1 2 3"]);
    let check = |cells: &[&str]| {
        report(
            volume(
                "GeoPolyhedronVolum",
                &CORNERS[..4],
                &(faces.clone() + &numbered("Polyhedron", "FaceList", cells)),
            ),
            &[],
        )
    };
    assert_clean(&check(&["0 1 2 3"]), 1);
    assert_finds(&check(&["0 1 2"]), "geometry.solid-open", "IndexNo 0");
    let twice = check(&["0 1 2 3", "3 2 1 0"]);
    assert_eq!(codes(&twice), ["geometry.repeated-cell", "geometry.overlap"]);
    assert!(twice["findings"][0]["message"].as_str().unwrap().contains("IndexNo 1"));
}

#[test]
fn a_grid_has_the_pillars_and_cells_that_its_dimension_says() {
    let check = |dimension: &str, pillars: usize, cells: usize| {
        let pillar = |n| {
            format!("<Pillar><HeadPos>{0} {1} 9</HeadPos><TailPos>{0} {1} 0</TailPos></Pillar>", n % 2, n / 2)
        };
        let (pillars, cells) =
            ((0..pillars).map(pillar).collect::<String>(), "<Cell>1 1 1 1 2 2 2 2</Cell>".repeat(cells));
        let grid = format!(
            r#"<GeoCornerPointGrid><Dimension>{dimension}</Dimension><Pillars>{pillars}</Pillars><Cells ZValue="elevation">{cells}</Cells></GeoCornerPointGrid>"#
        );
        report(shapes(&[grid]), &[])
    };
    assert_clean(&check("1 1 1", 4, 1), 1);
    assert_finds(&check("1 1 1", 3, 1), "geometry.count", "4 pillars");
    assert_finds(&check("1 1 2000000000", 4, 1), "geometry.count", "2000000000 cells");
}
