//! GRDECL and decks.

use serde_json::json;

use super::samples::{GRDECL, deck_files, items, messages, packed, python, values};
use crate::harness::{App, scratch};
use crate::query::blocks::{assert_near, numbers};

const GRIDS: &str = "corner-point-grids";

#[test]
fn a_grid_is_put_on_its_map_with_values_for_its_active_cells() {
    let app = App::start();
    let answer = app.upload("p", GRDECL);
    assert_near(&numbers(&answer["extent"]), &[984.76, 2000.0, -9.144, 1000.0, 2030.48, -6.096], 1e-9);
    assert_eq!(values(&app, GRIDS, "grid"), json!({ "PORO": [0.25, null] }));
    assert_eq!(messages(&answer, "content.dropped"), "These keywords are not read or applied: FAULTS.");
}

#[test]
fn a_deck_of_boxes_follows_its_includes_and_edits() {
    let app = App::start();
    let mut files = deck_files();
    files.push(("case_poro.grdecl", "PORO\n8*0.2 /".into()));
    let answer = app.upload("p?strict=true", packed(&files));
    assert_eq!(numbers(&answer["extent"]), [0.0, 0.0, -103.0, 30.0, 10.0, -100.0]);
    assert_eq!(
        numbers(&values(&app, GRIDS, "case")["PERMZ"]),
        [10.0, 5.0, 10.0, 5.0, 50.0, 10.0, 50.0, 10.0]
    );
    assert_eq!(numbers(&values(&app, GRIDS, "case")["PORO"]), [0.2; 8]);
}

#[test]
fn wrong_counts_and_includes_are_refused_and_huge_counts_allocate_nothing() {
    let app = App::start();
    for (text, status, code) in [
        (GRDECL.replace("8*30", "7*30"), 422, "geometry.count"),
        (GRDECL.replace("8*30", "99999999999999*30"), 422, "geometry.count"),
        (GRDECL.replace("0.25 /", "0.25"), 422, "import.malformed"),
        (GRDECL.replace("2 1 1 1 F", "9000 9000 1 1 F"), 413, "limit.unpacked"),
        (format!("{GRDECL}INCLUDE\n'/etc/passwd' /"), 422, "include.missing"),
        (format!("{GRDECL}INCLUDE\nupload /"), 422, "include.cycle"),
    ] {
        assert_eq!(app.send("PUT", "/projects/p", text).expect(status).json()["findings"][0]["code"], code);
    }
}

#[test]
fn xtgeo_agrees_in_both_directions_and_the_doubles_come_back() {
    let app = App::start();
    let folder = scratch();
    let measure = "print([g.get_bulk_volume().values.sum().item(), g.get_xyz()[2].values.mean().item()])";
    let make = "g = xtgeo.create_box_grid((4, 3, 2), (5e5, 4e6, 900), increment=(30, 20, 7), rotation=25, flip=-1)\n\
                a = g.get_actnum(); a.values[0, 0, 0] = 0; g.set_actnum(a); g.to_file('in.grdecl', 'grdecl')\n\
                g = xtgeo.grid_from_file('in.grdecl', 'grdecl')";
    let theirs = |script: &str| {
        numbers(&python(folder.path(), &format!("import xtgeo\n{script}\n{measure}")).parse().unwrap())
    };
    let original = theirs(make);
    let porosity: String = (0..24).map(|cell| format!("{} ", f64::from(cell) / 70.0)).collect();
    app.upload(
        "p",
        std::fs::read_to_string(folder.path().join("in.grdecl")).unwrap() + &format!("\nPORO\n{porosity}/\n"),
    );
    // xtgeo measures in single precision.
    assert_near(&[items(&app, GRIDS)[0]["measures"]["volume"].as_f64().unwrap()], &original[..1], 20.0);

    let geometry = format!("/projects/p/collections/{GRIDS}/items/grid/geometry");
    let before = (app.get(&geometry).body, values(&app, GRIDS, "grid"));
    let text = app.get(&format!("{geometry}?f=grdecl")).expect(200).body;
    std::fs::write(folder.path().join("out.grdecl"), &text).unwrap();
    assert_near(&theirs("g = xtgeo.grid_from_file('out.grdecl', 'grdecl')"), &original, 1e-6);
    app.send("PUT", "/projects/p?strict=true", text).expect(200);
    assert_eq!((app.get(&geometry).body, values(&app, GRIDS, "grid")), before);

    app.upload("q", super::samples::SURFACE);
    app.get("/projects/q/collections/surfaces/items/Top_of_sand/geometry?f=grdecl").expect(409);
}
