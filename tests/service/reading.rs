//! The main job, end to end: a deliverable goes in, and features, WKB and Geo3DML come out.

use serde_json::json;

use crate::harness::documents::{
    class, feature, line, map, model, point, project, relation, shapes, tin, zip,
};
use crate::harness::{ADMIN, App, repository};

fn drill_model() -> String {
    let mark = |id, rock, depth, at| {
        feature(id, &[("rock", "Text", rock), ("depth", "Quantity", depth)], &point(at))
    };
    let marks = [
        mark("top", "007", "0", "5 5 100"),
        mark("middle", "砂岩", "30.5", "5 5 69.5"),
        mark("foot", "", "80", "5 5 20"),
    ];
    let classes = class("marks", &[("rock", "Text"), ("depth", "Quantity")], &marks.concat())
        + &class("hole", &[], &feature("trace", &[], &line("5 5 100 5 5 20")));
    model(&classes, &relation("GeologicHistory", "top", &["middle", "foot"]))
}

fn deliverable() -> Vec<u8> {
    let rule = "<se:Rule><GeoPointSymbolizer><Material><DiffuseColor>1 0.5 0</DiffuseColor></Material></GeoPointSymbolizer></se:Rule>";
    let root = project(&[r#"<xi:include href="data/drill.xml"/>"#], &map("marks", rule));
    zip(&[("site/project.xml", root.as_bytes()), ("site/data/drill.xml", drill_model().as_bytes())])
}

#[test]
fn a_deliverable_is_uploaded_read_and_deleted() {
    let app = App::start();
    let created = app.send("POST", "/projects", deliverable()).expect(201);
    let (project, answer) = (created.header("location"), created.json());
    assert_eq!(
        answer["counts"],
        json!({ "models": 1, "collections": 2, "features": 4, "relations": 1, "maps": 1, "layers": 1 })
    );
    assert_eq!(
        (&answer["extent"], &answer["findings"]),
        (&json!([5.0, 5.0, 20.0, 5.0, 5.0, 100.0]), &json!([]))
    );
    assert_eq!(app.get("/projects").ids("projects"), [answer["id"].as_str().unwrap()]);
    for (list, ids) in [
        ("models", &["m"][..]),
        ("collections", &["marks", "hole"]),
        ("maps", &["map"]),
        ("layers", &["l"]),
        ("styles", &["s"]),
    ] {
        assert_eq!(app.get(&format!("{project}/{list}")).ids(list), ids);
        assert_eq!(app.json(&format!("{project}/{list}/{}", ids[0]))["id"], ids[0]);
    }
    let items = format!("{project}/collections/marks/items");
    assert_eq!(app.feature_ids(&format!("{items}?bbox=0,0,9,9")), ["top", "middle", "foot"]);
    assert_eq!(app.feature_ids(&format!("{items}?bbox=0,0,50,9,9,90")), ["middle"]);
    assert_eq!(app.feature_ids(&format!("{items}?depth=80")), ["foot"]);
    assert_eq!(
        app.json(&format!("{items}/top"))["properties"],
        json!({ "rock": "007", "depth": 0.0, "gml_name": null })
    );
    assert_eq!(app.json(&format!("{items}/foot"))["properties"]["rock"], json!(null));
    let wkb = [
        &[1u8][..],
        &1001u32.to_le_bytes(),
        &5f64.to_le_bytes(),
        &5f64.to_le_bytes(),
        &69.5f64.to_le_bytes(),
    ]
    .concat();
    assert_eq!(app.get(&format!("{items}/middle/geometry")).body, wkb);
    assert_eq!(
        app.json(&format!("{project}/relations?target=foot"))["relations"][0]["source"],
        json!({ "collection": "marks", "feature": "top" })
    );
    assert_eq!(
        app.json(&format!("{project}/layers/l/items"))["features"][0]["style"]["color"],
        json!([1.0, 0.5, 0.0, 1.0])
    );
    let document = app.get(&format!("{project}/document")).expect(200).body;
    assert_eq!(app.upload("again", &document)["counts"], answer["counts"]);
    assert_eq!(app.get("/projects/again/document").body, document);
    app.send("DELETE", project, "").expect(204);
    app.get(project).expect(404);
}

#[test]
fn multipart_files_are_one_project_whatever_their_boundary() {
    let (app, root) = (App::start(), project(&[r#"<xi:include href="钻孔.xml"/>"#], ""));
    for (boundary, status) in [("one", 201), ("two", 200)] {
        let part = |name: &str, text: &str| {
            format!(
                "--{boundary}\r\nContent-Disposition: form-data; name=\"file\"; filename=\"{name}\"\r\n\r\n{text}\r\n"
            )
        };
        let body = part("p.xml", &root) + &part("钻孔.xml", &drill_model()) + &format!("--{boundary}--\r\n");
        let (token, kind) = (format!("Bearer {ADMIN}"), format!("multipart/form-data; boundary={boundary}"));
        let answer = app
            .request(
                "PUT",
                "/projects/p",
                &[("authorization", &token), ("content-type", &kind)],
                body.as_bytes(),
            )
            .expect(status)
            .json();
        assert_eq!((&answer["revision"], &answer["counts"]["features"]), (&json!(1), &json!(4)));
    }
}

#[test]
fn bad_input_is_refused_with_its_place_and_stores_nothing() {
    let app = App::start();
    let bad_index = shapes(&[point("0 0 0"), tin(&["0 0 0", "1 0 0", "0 1 0"], &["0 1 7"])]);
    let column = bad_index.lines().nth(2).unwrap().find("<Triangle ").unwrap() + 1;
    let missing = project(&["\n  <xi:include href=\"gone.xml\"/>"], "");
    let cut_off = format!("{}\n<Feature>", shapes(&[point("0 0 0")]).rsplit_once('\n').unwrap().0);
    for (text, code, line, column) in [
        (bad_index, "geometry.index", 3, column),
        (missing, "include.missing", 3, 3),
        (cut_off, "xml.cut-off", 3, 10),
    ] {
        let refusal = app.send("PUT", "/projects/p", zip(&[("a.xml", text.as_bytes())])).expect(422);
        let findings = refusal.json()["findings"].clone();
        assert_eq!(refusal.header("content-type"), "application/problem+json");
        assert_eq!(
            json!([
                findings[0]["code"],
                findings[0]["file"],
                findings[0]["line"],
                findings[0]["column"],
                findings[1]
            ]),
            json!([code, "a.xml", line, column, null])
        );
    }
    let left = "SELECT (SELECT count(*) FROM features) + (SELECT count(*) FROM files) + (SELECT count(*) FROM revisions)";
    assert_eq!(crate::harness::database::sql(app.database.as_ref().unwrap(), left), ["0"]);
    app.request("PUT", "/projects/p", &[], &deliverable()).expect(401);
}

#[test]
fn a_bad_parameter_is_named() {
    let app = App::start();
    app.upload("p", deliverable());
    for query in [
        "bbox=1,2,3",
        "bbox=9,9,0,0",
        "limit=0",
        "limit=x",
        "depth=deep",
        "colour=red",
        "f=pdf",
        "revision=x",
        "sortby=age",
        "crs=EPSG:4326",
    ] {
        let problem = app.get(&format!("/projects/p/collections/marks/items?{query}")).expect(400).json();
        assert_eq!(problem["parameter"], query.split('=').next().unwrap());
    }
    assert_eq!(app.get("/projects/p/models?limt=1").expect(400).json()["parameter"], "limt");
}

#[test]
fn answers_are_compressed_and_open_to_other_origins() {
    let app = App::start();
    app.upload("p", deliverable());
    let url = format!("{}/projects/p/document", app.url);
    let head = crate::harness::output(std::process::Command::new("curl").args([
        "-sS",
        "--noproxy",
        "*",
        "--compressed",
        "-D-",
        "-H",
        "Origin: http://a.example",
        &url,
    ]));
    assert!(
        head.contains("content-encoding: gzip") && head.contains("access-control-allow-origin: *"),
        "{head}"
    );
    assert!(head.ends_with(app.get(&url).text()));
}

#[test]
fn the_sample_is_a_clean_deliverable() {
    let app = App::with(&["--demo"]);
    assert_eq!(app.json("/projects/sample/report")["findings"], json!([]));
    assert_eq!(app.json("/projects/sample")["crs"], "EPSG:4527");
    let strata = app.json("/projects/sample/collections/strata/items?lithology=sandstone&geometry=none");
    assert!(
        strata["features"]
            .as_array()
            .unwrap()
            .iter()
            .all(|stratum| stratum["measures"]["volume"].as_f64() > Some(1e6))
    );
    assert_eq!(strata["numberReturned"], 2);
    assert!(
        app.json("/projects/sample/collections/section-strata/items/A-coal-west")["measures"]["area"]
            .as_f64()
            > Some(1000.0)
    );
}

/// `make openapi` accepts a change.
#[test]
fn the_committed_openapi_document_is_the_one_that_is_served() {
    let (app, path) = (App::start(), repository().join("openapi/openapi.json"));
    let served = format!("{:#}\n", app.json("/api"));
    if std::env::var_os("UPDATE_OPENAPI").is_some() {
        std::fs::write(&path, &served).unwrap();
    }
    assert!(
        std::fs::read_to_string(path).unwrap() == served,
        "openapi/openapi.json has drifted; run `make openapi`"
    );
}

#[test]
fn the_api_can_be_browsed_with_nothing_from_elsewhere() {
    let app = App::start();
    let page = app.get(app.get("/docs").expect(303).header("location")).expect(200);
    let assets: Vec<&str> =
        page.text().split(['"']).filter(|word| word.ends_with(".js") || word.ends_with(".css")).collect();
    assert!(assets.len() >= 3 && !page.text().contains("://"));
    assets
        .iter()
        .for_each(|asset| _ = app.get(&format!("/docs/{}", asset.trim_start_matches("./"))).expect(200));
    assert!(app.get("/docs/swagger-initializer.js").text().contains("../api"));
}

#[test]
fn clients_that_ask_for_features_at_once_each_get_their_own() {
    let app = App::start();
    let features: String =
        (0..40).map(|n| feature(&format!("f{n}"), &[], &point(&format!("{n} 0 0")))).collect();
    app.upload("p", model(&class("c", &[], &features), ""));
    std::thread::scope(|scope| {
        for client in 0..8 {
            let app = &app;
            scope.spawn(move || {
                for n in (0..40).map(|step| (step * 7 + client / 2) % 40) {
                    let found = app.json(&format!("/projects/p/collections/c/items/f{n}"));
                    assert_eq!(found["geometry"]["coordinates"], json!([n, 0, 0]));
                }
            });
        }
    });
}

#[test]
fn a_slip_in_a_request_is_forgiven_or_explained() {
    let app = App::start();
    app.upload("p", deliverable());
    let items = "/projects/p/collections/marks/items";
    assert_eq!(app.feature_ids(&format!("{items}/?depth=80")), ["foot"]);
    for (query, hint) in [
        // The same word in GBK.
        ("rock=%C9%B0%D1%D2", "UTF-8"),
        ("id=top", "`gml:id`"),
        ("filter=rock+ILIKE+'a'", "`ILIKE`"),
        ("filter=rock", "`rock = TRUE`"),
        ("filter=BBOX(geometry,0,0,1,1)", "S_INTERSECTS"),
    ] {
        let answer = app.get(&format!("{items}?{query}")).expect(400);
        assert!(answer.text().contains(hint), "{}", answer.text());
    }
    assert!(app.send("PUT", "/validate", "").expect(405).text().contains("POST /validate"));
}
