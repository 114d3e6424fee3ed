//! The findings that matter come first, and a harmless one that repeats does not bury them.

use super::checking::{codes, report};
use crate::harness::App;
use crate::harness::documents::{line, map, point, project, shapes};

const TRANSPARENT: &str = "<se:Rule><GeoSurfaceSymbolizer><Front><Material><Transparency>1</Transparency>\
                           </Material></Front></GeoSurfaceSymbolizer></se:Rule>";

#[test]
fn a_habit_of_the_exporter_is_one_finding_with_its_count_and_strict_still_refuses_it() {
    let upload = project(&[&shapes(&[point("1 2 3")])], &map("c", &TRANSPARENT.repeat(70)));
    let report = report(upload, &["--strict"]);
    assert_eq!(codes(&report), ["style.transparent"]);
    assert!(report["findings"][0]["message"].as_str().unwrap().contains("first of 70 like it"), "{report}");
    assert_eq!(report["summary"][0]["count"], 1);
    assert_eq!(report["valid"], false);
}

#[test]
fn a_warning_about_the_data_comes_before_an_earlier_one_about_spelling() {
    let upload = shapes(&[line("0 0 1 3 4 -99999")]).replace(">3DModel<", ">Map3D<");
    let refusal = App::start().send("PUT", "/projects/p?strict=true", upload).expect(422).json();
    assert_eq!(codes(&refusal), ["value.sentinel", "value.enumeration"]);
    assert_eq!(refusal["summary"][0]["code"], "value.sentinel");
    assert!(refusal["detail"].as_str().unwrap().contains("-99999"), "{refusal}");
}
