//! Findings and captions in Chinese.

use serde_json::Value;

use super::{beds, texts};
use crate::harness::documents::{model, shapes, tin, zip};
use crate::harness::{ADMIN, App, eventually, output, program, repository};
use crate::intake::findings::{contents, fixtures};

fn message(answer: &Value) -> &str {
    answer["findings"][0]["message"].as_str().unwrap()
}

/// Outside backticks, which hold the upload's own text.
fn has_english(message: &str) -> bool {
    let mut words = message.split('`').step_by(2).flat_map(|part| part.split([' ', '.', ',', ';']));
    words.any(|word| ["the", "The", "is", "it", "has", "and", "are", "not", "was", "of", "a"].contains(&word))
}

#[test]
fn the_findings_of_every_fixture_are_wholly_in_chinese() {
    let app = App::with(&["--max-xml-depth=20", "--max-geometry=2KiB", "--max-text=2KiB", "--max-files=4"]);
    let mut count = 0;
    for fixture in fixtures() {
        let files = contents(&fixture);
        let body = zip(&files.iter().map(|(path, content)| (&**path, &**content)).collect::<Vec<_>>());
        let answer = app.send("POST", "/validate?lang=zh-CN", body).json();
        for finding in answer["findings"].as_array().unwrap() {
            let message = finding["message"].as_str().unwrap();
            // The cause that a library gives stays in its words.
            let is_from_library = finding["code"] == "archive.damaged";
            assert!(
                message.contains('。') && (is_from_library || !has_english(message)),
                "{}: {message}",
                fixture.display()
            );
            count += 1;
        }
    }
    assert!(count > 70, "{count}");
}

#[test]
fn a_report_is_stored_once_and_read_in_either_language() {
    let app = App::start();
    let repeated = shapes(&[tin(&["0 0 0", "1 0 0", "0 1 0"], &["0 1 2", "0 1 2"])]);
    let chinese = "有 1 个单元与其他单元重复，第一个的 IndexNo 为 1。请删除重复项。";
    assert_eq!(message(&app.upload("p?lang=zh", &repeated)), chinese);
    assert_eq!(message(&app.json("/projects/p/report?lang=zh")), chinese);
    assert!(message(&app.json("/projects/p/report")).starts_with("1 cell(s) repeat"));
    assert_eq!(app.send("PUT", "/projects/p", &repeated).json()["unchanged"], true);
    assert_eq!(
        message(&app.send("PUT", "/projects/q?strict=true&lang=zh", &repeated).expect(422).json()),
        chinese
    );
    assert_eq!(app.get("/projects/p/report?lang=fr").expect(400).json()["parameter"], "lang");

    let headers = [("authorization", &*format!("Bearer {ADMIN}")), ("prefer", "respond-async")];
    let job = app.request("PUT", "/projects/r", &headers, repeated.as_bytes()).expect(202);
    let result = eventually("the job ends", || {
        let status = app.send("GET", &format!("{}?lang=zh", job.header("location")), "").json();
        status["result"].is_object().then(|| status["result"].clone())
    });
    assert_eq!(message(&result), chinese);

    let fixture = repository().join("tests/fixtures/findings/id.repeated.xml");
    assert!(output(program().args(["validate", "--lang", "zh"]).arg(&fixture)).contains("唯一的标识"));
    let upload = ["upload", "--lang", "zh", "--to", &app.url, "--token", crate::harness::ADMIN];
    assert!(output(program().args(upload).arg(fixture)).contains("唯一的标识"));
}

#[test]
fn a_chinese_drawing_has_no_english_but_the_projects_own() {
    let app = App::start();
    app.upload("p", model(&beds([0.0; 2]), "").replace("Sandy clay", "黏土"));
    for path in ["borehole?x=5&y=5", "section?line=0,5,900,5&buffer=5", "section?z=10", "section?z=900"] {
        for text in texts(&app, &format!("/projects/p/{path}&lang=zh")) {
            let longest_word = text.split(|letter: char| !letter.is_ascii_alphabetic()).map(str::len).max();
            assert!(text == "beds" || longest_word <= Some(1), "{path}: {text}");
        }
    }
}
