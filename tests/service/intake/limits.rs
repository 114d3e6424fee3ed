//! Past a limit an upload is refused by that limit's name, and nothing of it stays behind.

use super::checking::{assert_clean, assert_finds, report};
use super::packing::{every_kind, gzip, including, one_point, tar};
use crate::harness::documents::{NAMESPACES, line, model, project, shapes, zip};
use crate::harness::{ADMIN, App, eventually};

#[test]
fn an_upload_may_reach_its_limit_but_not_pass_it_even_with_no_length_given() {
    let model = one_point();
    let app = App::with(&["--max-upload", &model.len().to_string()]);
    let longer = model.clone() + " ";
    app.upload("p", &model);
    assert_finds(&app.send("POST", "/projects", &longer).expect(413).json(), "limit.upload", "--max-upload");
    let headers = [("authorization", &*format!("Bearer {ADMIN}")), ("transfer-encoding", "chunked")];
    let chunked = app.request("POST", "/projects", &headers, longer.as_bytes());
    assert_finds(&chunked.expect(413).json(), "limit.upload", "--max-upload");
}

#[test]
fn every_kind_of_archive_is_held_to_the_unpacked_size_and_the_number_of_files() {
    for (_, archive) in every_kind(&[(b"m.xml", one_point().as_bytes()), (b"a", &[0; 9000]), (b"b", b"")]) {
        assert_clean(&report(&archive, &["--max-files", "3", "--max-unpacked", "16KiB"]), 1);
        assert_finds(&report(&archive, &["--max-files", "2"]), "limit.files", "--max-files");
        assert_finds(&report(&archive, &["--max-unpacked", "8KiB"]), "limit.unpacked", "--max-unpacked");
    }
}

#[test]
fn a_bomb_is_stopped_by_its_ratio() {
    // Two layers of gzip, around 200 MiB.
    let bomb = gzip(&gzip(&vec![0; 1 << 20]).repeat(200));
    assert_finds(&report(bomb, &[]), "limit.unpacked", "64 MiB (--max-ratio)");
}

#[test]
fn a_long_name_in_an_archive_is_refused_before_it_fills_memory() {
    assert_finds(&report(tar(&[(&[b'a'; 2000], b"")]), &[]), "limit.text", "path");
    assert_finds(&report(tar(&[(&vec![b'a'; 2 << 20], b"")]), &[]), "archive.damaged", "too long");
}

#[test]
fn elements_and_includes_nest_only_so_deep() {
    let nested = |depth| {
        model("", "").replace("<Type>", &format!("{}{}<Type>", "<a>".repeat(depth), "</a>".repeat(depth)))
    };
    assert_eq!(report(nested(99), &[])["valid"], true);
    for depth in [100, 100_000] {
        assert_finds(&report(nested(depth), &[]), "limit.depth", "--max-xml-depth");
    }
    let wrapper = format!(r#"<Model {NAMESPACES}><xi:include href="m.xml"/></Model>"#);
    let chain = zip(&[
        ("p.xml", including("a.xml").as_bytes()),
        ("a.xml", wrapper.as_bytes()),
        ("m.xml", one_point().as_bytes()),
    ]);
    assert_clean(&report(&chain, &["--max-include-depth", "2"]), 1);
    assert_finds(&report(&chain, &["--max-include-depth", "1"]), "limit.depth", "--max-include-depth");
    let relay = format!(r#"<xi:include {NAMESPACES} href="a.xml"/>"#);
    let circle = zip(&[("p.xml", including("a.xml").as_bytes()), ("a.xml", relay.as_bytes())]);
    assert_finds(&report(circle, &[]), "limit.depth", "circle");
}

#[test]
fn includes_cannot_multiply_an_upload_without_end() {
    let tenfold = |href| {
        format!("<Model {NAMESPACES}>{}</Model>", format!(r#"<xi:include href="{href}"/>"#).repeat(10))
    };
    let a = tenfold("b.xml");
    let b = tenfold("c.xml");
    let blank = format!("<Model/><!--{}-->", " ".repeat(1 << 20));
    let upload = zip(&[
        ("p.xml", including("a.xml").as_bytes()),
        ("a.xml", a.as_bytes()),
        ("b.xml", b.as_bytes()),
        ("c.xml", blank.as_bytes()),
    ]);
    assert_finds(&report(upload, &[]), "limit.unpacked", "32 times");
}

#[test]
fn a_long_text_is_refused_wherever_it_stands() {
    let long = "x".repeat(5000);
    for markup in [
        format!("<a>{long}</a>"),
        format!("<a b=\"{long}\"/>"),
        format!("<!--{long}-->"),
        format!("<{long}/>"),
        format!("<a>{}</a>", "<b/>".repeat(100)),
    ] {
        let upload = model("", "").replace("<Type>", &(markup + "<Type>"));
        assert_finds(&report(upload, &["--max-text", "4KiB"]), "limit.text", "--max-text");
    }
}

#[test]
fn what_an_element_includes_counts_towards_its_size() {
    let check = |upload: String, part: &str, flag| {
        report(zip(&[("p.xml", upload.as_bytes()), ("part", part.as_bytes())]), &[flag, "4KiB"])
    };
    let include = r#"<xi:include href="part"/>"#;
    let kept = project(&[&format!("<a>{include}</a>")], "");
    assert_finds(
        &check(kept, &format!("<a>{}</a>", "<b/>".repeat(2000)), "--max-text"),
        "limit.text",
        "--max-text",
    );
    let name = project(&[], "")
        .replace(">p<", &format!(">{}<", include.replace("/>", " parse=\"text\"/>").repeat(5)));
    assert_finds(&check(name, &"x".repeat(1000), "--max-text"), "limit.text", "--max-text");
    let curves = shapes(&[format!(
        "<gml:MultiCurve><gml:curveMembers>{}</gml:curveMembers></gml:MultiCurve>",
        include.repeat(5)
    )]);
    let curve = line(&"0 0 0 1 1 1 ".repeat(50)).replacen('>', &format!(" {NAMESPACES}>"), 1);
    assert_finds(&check(curves, &curve, "--max-geometry"), "limit.geometry", "--max-geometry");
}

#[test]
fn a_shape_may_be_larger_than_a_text() {
    assert_clean(&report(shapes(&[line(&"0 0 0 1 1 1 ".repeat(1000))]), &["--max-text", "4KiB"]), 1);
}

#[test]
fn no_temporary_file_outlives_an_upload() {
    let app = App::with(&["--max-unpacked", "8KiB"]);
    let model = one_point();
    let temporary = app.directory.path().join("tmp").canonicalize().unwrap();
    for (content, status) in [(model.as_bytes(), 201), (&model.as_bytes()[..700], 422), (&[b' '; 9000], 413)]
    {
        app.send("POST", "/projects", zip(&[("m.xml", content)])).expect(status);
    }
    assert_eq!(temporary.read_dir().unwrap().count(), 0);
    // Files with no name take room for as long as they are open.
    eventually("the service closed its temporary files", || {
        let open =
            std::fs::read_dir(format!("/proc/{}/fd", app.process.id())).into_iter().flatten().flatten();
        let mut paths = open.filter_map(|file| file.path().read_link().ok());
        if paths.any(|path| path.starts_with(&temporary)) { None } else { Some(()) }
    });
}
