//! Volumes, cuts and footprints, held against xtgeo, trimesh and shapely.

use std::process::Command;

use serde_json::Value;

use crate::harness::{ADMIN, App, output, repository};

fn assert_all_hold(group: &str, count: usize) {
    assert_judged(&App::start(), "judge_rock.py", group, count);
}

fn assert_judged(app: &App, script: &str, group: &str, count: usize) {
    let mut judge = Command::new(repository().join("target/tools/bin/python"));
    judge.arg("-B").arg(repository().join("tests/tools").join(script)).args([&app.url, ADMIN, group]);
    let comparisons: Vec<Value> = serde_json::from_str(&output(&mut judge)).unwrap();
    let failures: Vec<&Value> = comparisons.iter().filter(|each| each["holds"] != true).collect();
    assert!(failures.is_empty(), "{failures:#?}");
    assert_eq!(comparisons.len(), count);
}

#[test]
fn faulted_grids_have_the_volume_of_xtgeo_and_valid_cuts() {
    assert_all_hold("grids", 36);
}

#[test]
fn damaged_shells_have_the_volume_and_the_cuts_of_trimesh() {
    assert_all_hold("shells", 12);
}

#[test]
fn footprints_are_the_valid_unions_of_shapely() {
    assert_judged(&App::start(), "judge_footprints.py", "", 90);
}

#[test]
fn clipped_shells_are_watertight_and_have_the_volume_of_trimesh() {
    assert_all_hold("clips", 24);
}
