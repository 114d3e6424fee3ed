//! What HTTP wraps around an upload: multipart forms, file names and content encodings.

use super::checking::{assert_clean, assert_finds};
use super::packing::{Files, gbk, gzip, including, one_point};
use crate::harness::{ADMIN, App, Reply};

const FORM: (&str, &str) = ("content-type", "multipart/form-data; boundary=cut");

fn post(app: &App, headers: &[(&str, &str)], body: &[u8]) -> Reply {
    app.request(
        "POST",
        "/projects",
        &[headers, &[("authorization", &format!("Bearer {ADMIN}"))]].concat(),
        body,
    )
}

fn form(files: Files) -> Vec<u8> {
    let start = b"--cut\r\nContent-Disposition: form-data; name=\"file\"; filename=\"";
    let parts =
        files.iter().flat_map(|(name, content)| [start, *name, b"\"\r\n\r\n", content, b"\r\n"].concat());
    parts.chain(*b"--cut--\r\n").collect()
}

#[test]
fn the_files_of_a_form_are_one_upload_whether_their_names_are_utf8_or_gbk() {
    let app = App::start();
    let root = including("数据/模型;1.xml");
    let model = one_point();
    for name in [gbk("数据\\模型;1.xml"), "数据/模型;1.xml".into()] {
        let body = form(&[(b"p.xml", root.as_bytes()), (&name, model.as_bytes())]);
        assert_clean(&post(&app, &[FORM], &body).expect(201).json(), 1);
    }
    let twice = form(&[(b"m.xml", model.as_bytes()), (b"m.xml", model.as_bytes())]);
    assert_finds(&post(&app, &[FORM], &twice).expect(422).json(), "package.repeated-file", "`m.xml`");
}

#[test]
fn a_form_that_is_cut_off_or_has_no_boundary_is_refused_but_a_large_one_is_not() {
    let app = App::start();
    let large = vec![b' '; 9 << 20];
    let body = form(&[(b"a.xml", &[one_point().as_bytes(), &large].concat())]);
    post(&app, &[FORM], &body[..2000]).expect(400);
    // The service may close the connection while the rest is still being sent.
    let token = format!("Bearer {ADMIN}");
    if let Ok(reply) = app.try_request("POST", "/projects", &[FORM, ("authorization", &token)], &large) {
        assert!(reply.expect(400).text().contains("boundary"));
    }
    assert_eq!(app.get("/projects").ids("projects"), [""; 0]);
    assert_clean(&post(&app, &[FORM], &body).expect(201).json(), 1);
}

#[test]
fn gzip_is_the_one_content_encoding_and_the_content_type_does_not_matter() {
    let app = App::start();
    let body = gzip(one_point().as_bytes());
    assert_clean(
        &post(&app, &[("content-encoding", "gzip"), ("content-type", "image/png")], &body).expect(201).json(),
        1,
    );
    post(&app, &[("content-encoding", "br")], &body).expect(415);
    post(&app, &[("content-encoding", "gzip"), FORM], &body).expect(415);
}

#[test]
fn findings_call_a_file_by_the_name_that_it_was_sent_with() {
    let app = App::start();
    for (header, name) in [
        ("attachment; filename=\"a;b.xml\"", "a;b.xml"),
        ("attachment; filename*=utf-8''%E7%A0%82.xml; filename=x", "砂.xml"),
    ] {
        assert_eq!(
            post(&app, &[("content-disposition", header)], b"?").expect(422).json()["findings"][0]["file"],
            name
        );
    }
}
