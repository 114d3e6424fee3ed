//! Has `geo3dml validate` check an upload, and reads the report.

use std::path::Path;

use serde_json::Value;

use crate::harness::{program, scratch};

#[track_caller]
pub fn report_on(path: &Path, flags: &[&str]) -> Value {
    let output = program().args(["validate", "--json"]).arg(path).args(flags).output().unwrap();
    let report: Value = serde_json::from_slice(&output.stdout)
        .unwrap_or_else(|_| panic!("{path:?}: {}", String::from_utf8_lossy(&output.stderr)));
    assert_eq!(output.status.code(), Some(i32::from(report["valid"] == false)), "{path:?}");
    report
}

#[track_caller]
pub fn report(upload: impl AsRef<[u8]>, flags: &[&str]) -> Value {
    report_on(&folder(&[("upload", upload.as_ref())]).path().join("upload"), flags)
}

/// Of a report, a stored project or a refusal.
pub fn codes(answer: &Value) -> Vec<&str> {
    answer["findings"].as_array().unwrap().iter().map(|finding| finding["code"].as_str().unwrap()).collect()
}

/// Asserts that there is one finding, with this code and these words in its message.
#[track_caller]
pub fn assert_finds(answer: &Value, code: &str, words: &str) {
    assert_eq!(codes(answer), [code], "{answer:#}");
    assert!(answer["findings"][0]["message"].as_str().unwrap().contains(words), "{answer:#}");
}

#[track_caller]
pub fn assert_clean(answer: &Value, features: u64) {
    assert_eq!(
        (codes(answer), answer["counts"]["features"].as_u64()),
        (vec![], Some(features)),
        "{answer:#}"
    );
}

pub fn folder(files: &[(&str, &[u8])]) -> tempfile::TempDir {
    let folder = scratch();
    for (path, content) in files {
        let path = folder.path().join(path);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }
    folder
}
