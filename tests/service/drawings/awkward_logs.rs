//! Logs that are level, long, broken, or in unusual letters.

use std::process::Command;

use super::{assert_has, texts};
use crate::harness::documents::zip;
use crate::harness::{App, output, scratch};
use crate::query::blocks::{assert_near, numbers};

/// The hole `A`, from an elevation of 60. The rows are of depth, azimuth and dip, and of from, to and rock.
fn hole(survey: &[&str], rocks: &[&str]) -> Vec<u8> {
    let table = |header: &str, rows: &[&str]| format!("{header}\nA,{}\n", rows.join("\nA,"));
    zip(&[
        ("collars.csv", b"hole,easting,northing,elevation\nA,1000,2000,60\n"),
        ("survey.csv", table("hole,depth,azimuth,dip", survey).as_bytes()),
        ("rocks.csv", table("hole,from,to,lithology", rocks).as_bytes()),
        ("geo3dml-tables.json", br#"{"survey.csv": {"dip": "negative-down"}}"#),
    ])
}

/// The text of each sheet.
fn sheets(app: &App, path: &str) -> Vec<String> {
    let folder = scratch();
    let file = folder.path().join("log.pdf");
    std::fs::write(&file, app.get(path).expect(200).body).unwrap();
    output(Command::new("pdftotext").arg(&file).arg("-"))
        .split_terminator('\u{C}')
        .map(String::from)
        .collect()
}

#[test]
fn the_elevation_scale_follows_a_hole_that_is_level_or_turns_up() {
    let app = App::start();
    let elevations = |survey: &[&str]| {
        assert!(app.send("PUT", "/projects/p", hole(survey, &["0,200,sand"])).status < 300);
        let found = texts(&app, "/projects/p/logs/A?lang=en");
        let after_caption = found.into_iter().skip_while(|text| text != "Elevation").skip(1);
        after_caption.map_while(|text| text.parse().ok()).collect::<Vec<f64>>()
    };
    assert_eq!(elevations(&["0,90,0"]), [60.0]);
    // An arc of a quarter turn, which sags by 37.3 m and comes back.
    let curved = elevations(&["0,90,-45", "200,90,45"]);
    assert_eq!(curved.iter().filter(|&&elevation| elevation == 40.0).count(), 2, "{curved:?}");
}

#[test]
fn gaps_get_top_depths_overlaps_a_note_and_long_names_more_lines() {
    let app = App::start();
    let long = "grey to dark grey thinly bedded sandstone with partings of mudstone and plants";
    app.upload("p", hole(&["0,0,-90"], &["0,10,clay", "15,30,marl", &format!("25,100,{long}")]));
    let found = texts(&app, "/projects/p/logs/A?lang=en");
    let row = found.iter().position(|text| text == "marl").unwrap();
    assert_eq!(found[row..row + 5], ["marl", "15.00", "30.00", "30.00", "15.00"]);
    assert_has(&found, &["Top depth", "Some intervals overlap. The one that ends deeper is drawn on top."]);
    assert!(found.join(" ").contains(long), "{found:?}");
}

#[test]
fn a_long_log_goes_on_over_sheets_with_rows_all_the_way_down() {
    let app = App::start();
    let rock = |number: usize| format!("{},{},rock{number}x", 2 * number, 2 * number + 2);
    let rocks: Vec<String> = (0..200).map(rock).collect();
    app.upload("p", hole(&["0,0,-90"], &rocks.iter().map(String::as_str).collect::<Vec<_>>()));
    let sheets = sheets(&app, "/projects/p/logs/A?f=pdf");
    assert_eq!(sheets.len(), 4);
    assert!(sheets.iter().all(|sheet| sheet.contains("Thickness")), "{sheets:?}");
    assert!(
        sheets[0].contains("rock0x") && !sheets[0].contains("rock198x") && sheets[3].contains("rock198x")
    );
}

#[test]
fn a_letter_that_the_font_lacks_is_printed_plain_or_as_a_box() {
    let app = App::start();
    app.upload("p", hole(&["0,0,-90"], &["0,5,Q₄ᵃˡ⁺ᵖˡ", "5,9,aከb"]));
    let sheet = sheets(&app, "/projects/p/logs/A?f=pdf").remove(0);
    assert!(sheet.contains("al+pl") && sheet.contains("a□b"), "{sheet}");
}

#[test]
fn a_new_row_in_one_hole_changes_nothing_in_another() {
    let app = App::start();
    for (rows, status) in [("A,0,9,clay\nB,0,9,sand\n", 201), ("A,0,4,clay\nA,4,9,sand\nB,0,9,sand\n", 200)] {
        let collars = b"hole,easting,northing,elevation\nA,0,0,60\nB,50,0,60\n";
        let rocks = format!("hole,from,to,lithology\n{rows}");
        let tables = zip(&[("collars.csv", collars), ("rocks.csv", rocks.as_bytes())]);
        app.send("PUT", "/projects/p", tables).expect(status);
    }
    let changes = app.json("/projects/p/changes");
    assert_eq!([&changes["counts"]["added"], &changes["counts"]["changed"]], [1, 1]);
    assert_eq!(
        [&changes["added"][0]["feature"], &changes["changed"][0]["feature"]],
        ["rocks.A.2", "rocks.A.1"]
    );
}

#[test]
fn an_inclined_hole_in_degrees_is_as_long_as_it_was_drilled() {
    let app = App::start();
    let collars = b"hole,longitude,latitude,elevation,total depth,azimuth,dip\n\
                    E,116.3,39.9,50,200,90,-30\nN,116.3,39.9,50,200,0,-30\n";
    app.upload("p", zip(&[("collars.csv", collars)]));
    for id in ["E", "N"] {
        assert_near(&numbers(&app.json(&format!("/projects/p/logs/{id}"))["depth"]), &[200.0], 0.005);
    }
}
