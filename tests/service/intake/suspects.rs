//! Numbers that probably do not mean what they say: undeclared no-data values, and depths.

use super::checking::{assert_clean, assert_finds, codes, report};
use crate::harness::documents::{class, feature, line, model, point, shapes, tin};
use crate::query::blocks::with_coverage;

fn surface(heights: [&str; 4], triangles: &[&str]) -> String {
    let places = ["0 0", "10 0", "0 10", "10 20"];
    let vertices: Vec<String> = places.iter().zip(heights).map(|(at, z)| format!("{at} {z}")).collect();
    shapes(&[tin(&vertices, triangles)])
}

#[test]
fn a_no_data_height_is_reported_with_its_place() {
    let both = ["0 1 2", "1 3 2"];
    assert_finds(&report(surface(["5", "6", "7", "-9999"], &both), &[]), "value.sentinel", "at 10 20.");
    assert_finds(&report(shapes(&[line("0 0 1 3 4 -99999")]), &[]), "value.sentinel", "at 3 4.");
    let points = report(shapes(&[point("0 0 31"), point("1 1 -9999")]), &[]);
    assert_finds(&points, "value.sentinel", "-9999");
    assert_eq!(points["findings"][0]["id"], "f1");
}

#[test]
fn a_real_height_and_an_unused_vertex_are_not() {
    assert_clean(&report(surface(["-9990", "-9995", "-9997", "-9999"], &["0 1 2", "1 3 2"]), &[]), 1);
    assert_clean(&report(surface(["5", "6", "7", "-9999"], &["0 1 2"]), &[]), 1);
    assert_clean(&report(shapes(&[point("1 1 -9999"), point("0 0 -9950")]), &[]), 2);
}

#[test]
fn a_no_data_value_is_reported_in_a_coverage_and_in_a_field() {
    let log = feature("f", &[], &line("0 0 0 0 0 1 0 0 2"));
    let log = with_coverage(&log, "VERTEX", "v", &[1.0, f64::from(1e38f32), 3.0]);
    assert_finds(&report(model(&class("c", &[], &log), ""), &[]), "value.sentinel", "number 2 of 3");

    let check = |values: [&str; 2]| {
        let features = values.map(|value| feature(&format!("f{value}"), &[("n", "Count", value)], ""));
        report(model(&class("c", &[("n", "Count")], &features.concat()), ""), &[])
    };
    assert_finds(&check(["-9999", "12"]), "value.sentinel", "`n` is -9999 in 1 feature(s)");
    assert_clean(&check(["9999", "9998"]), 2);
}

#[test]
fn a_vertical_system_of_depths_is_reported_in_every_dialect() {
    let is_depth = |system: &str| {
        let metadata =
            format!("</Type><Metadata><SpatialReferenceSystem>{system}</SpatialReferenceSystem></Metadata>");
        codes(&report(shapes(&[point("1 2 3")]).replace("</Type>", &metadata), &[])).contains(&"crs.depth")
    };
    let vertical = |element: &str, name: &str| {
        format!("<VerticalReferenceSystem><{element}>{name}</{element}></VerticalReferenceSystem>")
    };
    let whole = |text: &str| {
        format!("<CoordinateReferenceSystem><Parameter>{text}</Parameter></CoordinateReferenceSystem>")
    };
    for (name, expected) in [("理论深度基准面", true), ("略最低低潮面", true), ("1985年国家高程系", false)]
    {
        assert_eq!(is_depth(&vertical("VerticalReferenceSystemIdentifier", name)), expected, "{name}");
    }
    for (name, expected) in [("MSL Depth", true), ("EPSG:5715", true), ("Downtown datum", false)] {
        assert_eq!(is_depth(&vertical("ReferenceSystem", name)), expected, "{name}");
    }
    for (text, expected) in [("EPSG:4527+5715", true), (r#"AXIS["D", DOWN]"#, true), ("+x_0=5715", false)] {
        assert_eq!(is_depth(&whole(text)), expected, "{text}");
    }
}
