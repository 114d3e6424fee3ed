//! Conditions, ranges and media types by RFC 9110, and the names in a zip.

use crate::harness::documents::{point, shapes, zip};
use crate::harness::{ADMIN, App, encode};

fn site() -> (App, String) {
    let app = App::start();
    app.upload("p", shapes(&[point("1 2 3")]));
    let tag = app.get("/projects/p").header("etag").to_owned();
    (app, tag)
}

#[test]
fn a_compressed_answer_has_only_a_weak_tag_which_a_304_repeats() {
    let (app, tag) = site();
    let weak = format!("W/{tag}");
    assert_eq!(app.request("GET", "/projects/p", &[("accept-encoding", "gzip")], b"").header("etag"), weak);
    for held in [&tag, &weak] {
        let reply = app.request("GET", "/projects/p", &[("if-none-match", held)], b"").expect(304);
        assert_eq!(reply.header("etag"), held);
        assert!(reply.headers.get_all("vary").iter().any(|value| value == "accept-encoding"));
    }
}

#[test]
fn conditions_hold_only_for_what_exists() {
    let (app, tag) = site();
    let get = |path: &str, name, value| {
        app.request("GET", &format!("/projects/p/{path}"), &[(name, value)], b"").status
    };
    for path in [
        "collections/x",
        "collections/c/items/x",
        "collections/c/items/f0/coverages/0",
        "styles/x",
        "files/x",
    ] {
        assert_eq!(
            [get(path, "if-none-match", &tag), get(path, "if-match", "\"0-0\"")],
            [404, 404],
            "{path}"
        );
    }
    let path = "collections/c/items/f0";
    assert_eq!([get(path, "if-none-match", &tag), get(path, "if-none-match", "*")], [304, 304]);
    assert_eq!([get(path, "if-match", &tag), get(path, "if-match", "\"0-0\"")], [200, 412]);
}

#[test]
fn an_upload_is_refused_while_if_none_match_names_the_revision() {
    let (app, tag) = site();
    let put = |height| {
        let headers = [("authorization", &*format!("Bearer {ADMIN}")), ("if-none-match", &tag)];
        app.request("PUT", "/projects/p", &headers, shapes(&[point(height)]).as_bytes()).status
    };
    assert_eq!(put("1 2 4"), 412);
    app.send("PUT", "/projects/p", shapes(&[point("1 2 5")])).expect(200);
    assert_eq!(put("1 2 6"), 200);
}

#[test]
fn a_range_of_a_file_is_sent_across_its_chunks() {
    let app = App::start();
    let content: Vec<u8> = (0..2_500_000_u32).map(|n| (n % 251) as u8).collect();
    let upload = zip(&[("m.xml", shapes(&[point("1 2 3")]).as_bytes()), ("as/csv", &content)]);
    app.upload("p", &upload);
    let get = |headers: &[(&str, &str)]| app.request("GET", "/projects/p/files/as/csv", headers, b"");
    for (range, start, end) in [
        ("1048570-2097160", 1_048_570, 2_097_161),
        ("2499990-", 2_499_990, 2_500_000),
        ("-5", 2_499_995, 2_500_000),
    ] {
        let reply = get(&[("range", &format!("bytes={range}"))]).expect(206);
        assert_eq!(reply.header("content-range"), format!("bytes {start}-{}/2500000", end - 1));
        assert!(reply.body == content[start..end]);
    }
    assert_eq!(get(&[("range", "bytes=2500000-")]).expect(416).header("content-range"), "bytes */2500000");
    assert!(get(&[("range", "bytes=0-9"), ("if-range", "\"0-0\"")]).expect(200).body == content);
    assert_eq!(
        app.request("GET", "/projects/p/source", &[("range", "bytes=2-5")], b"").expect(206).body,
        upload[2..6]
    );
}

#[test]
fn the_description_has_the_media_type_that_its_link_names() {
    let app = App::start();
    let landing = app.json("/");
    let link =
        landing["links"].as_array().unwrap().iter().find(|link| link["rel"] == "service-desc").unwrap();
    assert_eq!(link["type"], app.get(link["href"].as_str().unwrap()).header("content-type"));
}

#[test]
fn a_name_that_a_zip_flags_as_utf8_is_utf8() {
    let app = App::start();
    let model = shapes(&[point("1 2 3")]);
    app.upload("p", zip(&[("m.xml", model.as_bytes()), ("Sơn La.txt", b"x"), ("Өмнөговь.txt", b"x")]));
    for name in ["Sơn La.txt", "Өмнөговь.txt"] {
        app.get(&format!("/projects/p/files/{}", encode(name))).expect(200);
    }
}
