//! Includes and references find their file inside the upload, and nothing outside it.

use super::checking::{assert_clean, assert_finds, codes, folder, report, report_on};
use super::packing::{including, one_point};
use crate::harness::documents::{NAMESPACES, line, project, shapes, zip};

#[test]
fn an_include_resolves_when_exactly_one_file_fits() {
    let check = |href| {
        report(zip(&[("p.xml", including(href).as_bytes()), ("Data/砂 a.xml", one_point().as_bytes())]), &[])
    };
    for href in [
        "Data/砂 a.xml",
        r".\Data\砂 a.xml",
        "Data/%E7%A0%82%20a.xml",
        "Data/%C9%B0%20a.xml",
        "x/../Data/砂 a.xml",
    ] {
        assert_clean(&check(href), 1);
    }
    for href in [
        "DATA/砂 A.XML",
        r"D:\工区\Data\砂 a.xml",
        "file:///D:/site/Data/砂%20a.xml",
        r"\\server\share\砂 a.xml",
    ] {
        let report = check(href);
        assert_finds(&report, "include.inexact", "`Data/砂 a.xml`");
        assert_eq!(report["counts"]["features"], 1);
    }
}

#[test]
fn the_file_that_fits_best_is_taken_among_several_of_one_name() {
    for (href, taken) in [("M.XML", "`m.xml`"), (r"D:\site\west\m.xml", "`west/m.xml`")] {
        let root = including(href);
        let model = one_point();
        let upload = zip(&[
            ("p.xml", root.as_bytes()),
            ("east/m.xml", model.as_bytes()),
            ("m.xml", model.as_bytes()),
            ("west/m.xml", model.as_bytes()),
        ]);
        assert_finds(&report(upload, &["--root", "p.xml"]), "include.inexact", taken);
    }
}

#[test]
fn nothing_is_read_from_outside_the_upload() {
    let outside = folder(&[("m.xml", one_point().as_bytes())]);
    let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let path = outside.path().join("m.xml").display().to_string();
    let url = format!("http://{}/m.xml", listener.local_addr().unwrap());
    for href in [&path, &format!("file://{path}"), &format!("../../../../../..{path}"), &url] {
        assert_eq!(codes(&report(including(href), &[])), ["include.missing"]);
        let entity = format!("<!DOCTYPE a [<!ENTITY m SYSTEM \"{href}\">]>{}", project(&["&m;"], ""));
        assert_eq!(codes(&report(entity, &[])), ["xml.entity"]);
    }
    let mut linking = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    linking.add_symlink("m.xml", &path, zip::write::SimpleFileOptions::default()).unwrap();
    assert_eq!(codes(&report(linking.finish().unwrap().into_inner(), &[])), ["package.no-geo3dml"]);
    listener.set_nonblocking(true).unwrap();
    assert!(listener.accept().is_err());
}

#[test]
fn files_that_include_each_other_are_refused() {
    let wrapper = |href| format!(r#"<Model {NAMESPACES}><xi:include href="{href}"/></Model>"#);
    let files = [("p.xml", including("a.xml")), ("a.xml", wrapper("b.xml")), ("b.xml", wrapper("a.xml"))];
    let report =
        report_on(folder(&files.each_ref().map(|(path, text)| (*path, text.as_bytes()))).path(), &[]);
    assert_finds(&report, "include.cycle", "`a.xml`");
    assert_eq!(report["findings"][0]["file"], "b.xml");
}

#[test]
fn a_fallback_is_read_in_place_of_a_missing_file_with_a_warning() {
    let include =
        format!(r#"<xi:include href="m.xml"><xi:fallback>{}</xi:fallback></xi:include>"#, one_point());
    let report = report(project(&[&include], ""), &[]);
    assert_finds(&report, "include.inexact", "fallback");
    assert_eq!(report["counts"]["features"], 1);
}

#[test]
fn a_shape_in_a_file_that_is_cut_off_is_not_taken_for_whole() {
    let model = shapes(&["?"]).replace("<Shape>?", r#"<Shape xlink:href="lines.xml#l">"#);
    let lines = format!(
        "<Lines {NAMESPACES}>{}</Lines>",
        line("0 0 0 1 1 1 2 2 2").replacen('>', " gml:id=\"l\">", 1)
    );
    let check =
        |lines: &str| report(zip(&[("m.xml", model.as_bytes()), ("lines.xml", lines.as_bytes())]), &[]);
    assert_clean(&check(&lines), 1);
    assert_eq!(codes(&check(lines.split(" 2 2 2").next().unwrap())), ["geometry.reference"]);
}
