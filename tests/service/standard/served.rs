//! What the service says of a project, gathered so that two projects can be compared.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::harness::{App, encode};

/// The codes of an upload's warnings, each once.
pub fn warnings(answer: &Value) -> Vec<&str> {
    let findings =
        answer["findings"].as_array().unwrap().iter().filter(|finding| finding["severity"] != "info");
    let mut codes: Vec<&str> = findings.map(|finding| finding["code"].as_str().unwrap()).collect();
    codes.sort_unstable();
    codes.dedup();
    codes
}

#[track_caller]
pub fn document(app: &App, project: &str, query: &str) -> String {
    app.get(&format!("/projects/{project}/document?{query}")).expect(200).text().into()
}

fn without_links(value: &mut Value) {
    match value {
        Value::Object(members) => {
            members.retain(|name, _| !matches!(name.as_str(), "links" | "timeStamp"));
            for member in members.values_mut() {
                without_links(member);
            }
        }
        Value::Array(items) => {
            for item in items {
                without_links(item);
            }
        }
        _ => {}
    }
}

/// Each answer by its path. They are compared as text, in which 0 and -0 differ.
pub fn contents(app: &App, project: &str) -> BTreeMap<String, String> {
    let mut answers = BTreeMap::new();
    let mut read = |path: String| {
        let mut answer = app.json(&format!("/projects/{project}/{path}"));
        without_links(&mut answer);
        answers.insert(path, answer.to_string());
        answer
    };
    let items = |answer: Value, list: &str| answer[list].as_array().unwrap().clone();
    let id = |item: &Value| encode(item["id"].as_str().unwrap());
    for list in ["models", "maps", "relations?limit=1000"] {
        read(list.into());
    }
    for layer in items(read("layers".into()), "layers") {
        read(format!("layers/{}/items?limit=1000&geometry=none", id(&layer)));
    }
    for style in items(read("styles".into()), "styles") {
        read(format!("styles/{}", id(&style)));
    }
    for collection in items(read("collections".into()), "collections") {
        let path = format!("collections/{}/items", id(&collection));
        let features = items(read(format!("{path}?limit=1000&crs=native")), "features");
        for feature in features.iter().filter(|feature| feature["properties"]["gml_name"] == "sampled") {
            let path = format!("{path}/{}/coverages", id(feature));
            for index in 0..items(read(path.clone()), "coverages").len() {
                read(format!("{path}/{index}"));
            }
        }
    }
    answers
}

/// Names the first place at which two long texts differ.
#[track_caller]
pub fn assert_same(found: &str, expected: &str, what: &str) {
    let at = found.chars().zip(expected.chars()).take_while(|(a, b)| a == b).count();
    let near = |text: &str| text.chars().skip(at.saturating_sub(200)).take(500).collect::<String>();
    assert!(found == expected, "{what}\n   found: {}\nexpected: {}", near(found), near(expected));
}

/// Uploads each form of a project's document as a project of its own, which must answer as the first does
/// and give the same document.
#[track_caller]
pub fn assert_survives(app: &App, project: &str, forms: &[String]) {
    let expected = contents(app, project);
    for (number, form) in forms.iter().enumerate() {
        let copy = format!("{project}-{number}");
        app.upload(&copy, app.get(&format!("/projects/{project}/document?{form}")).expect(200).body);
        let found = contents(app, &copy);
        for (path, answer) in &expected {
            assert_same(
                found.get(path).map_or("", String::as_str),
                answer,
                &format!("{path} of {project} after {form}"),
            );
        }
        let single = form.replace("f=zip", "f=xml");
        assert_same(
            &document(app, &copy, &single),
            &document(app, project, &single),
            &format!("{project} as {form}"),
        );
    }
}

/// Every way of writing a document in these versions.
pub fn forms(versions: &[&str]) -> Vec<String> {
    let ways = ["geometry=text&f=xml", "geometry=wkb&f=xml", "geometry=text&f=zip", "geometry=wkb&f=zip"];
    versions.iter().flat_map(|version| ways.map(|way| format!("version={version}&{way}"))).collect()
}
