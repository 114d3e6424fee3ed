//! Beds in a section that bends at each borehole.

use super::{EAST, NORTH, bounded_by};
use crate::harness::App;
use crate::harness::documents::{line, shapes};
use crate::query::blocks::{assert_near, numbers, polygon, words};

/// Four legs of 50 each. The third turns back sharply.
const TRACE: [[f64; 2]; 5] = [[0.0, 0.0], [30.0, 40.0], [70.0, 10.0], [40.0, 50.0], [90.0, 50.0]];

/// A ring from distances along the trace and heights.
fn ring_on_trace(ring: &[(f64, f64)]) -> Vec<[f64; 3]> {
    let at = |&(distance, z): &(f64, f64)| {
        let leg = (distance as usize / 50).min(3);
        let [x, y] = [0, 1].map(|axis| {
            TRACE[leg][axis]
                + (TRACE[leg + 1][axis] - TRACE[leg][axis]) * (distance - 50.0 * leg as f64) / 50.0
        });
        [EAST + x, NORTH + y, z]
    };
    ring.iter().map(at).collect()
}

/// From -5 to 0, all the way.
fn bed() -> Vec<[f64; 3]> {
    let stations = [0.0, 50.0, 100.0, 150.0, 200.0];
    ring_on_trace(
        &stations
            .map(|at| (at, 0.0))
            .into_iter()
            .chain(stations.map(|at| (200.0 - at, -5.0)))
            .collect::<Vec<_>>(),
    )
}

#[test]
fn a_bed_on_a_bent_line_has_the_area_of_its_panels() {
    let app = App::start();
    // 40 long and 2 thick, across a bend; and 10 by 1 within a panel.
    let lens = ring_on_trace(&[(30.0, -2.0), (50.0, -1.0), (70.0, -2.0), (50.0, -3.0)]);
    let pocket = ring_on_trace(&[(110.0, -1.0), (120.0, -1.0), (120.0, -2.0), (110.0, -2.0)]);
    let turned: Vec<_> = lens.iter().rev().copied().collect();
    // A fault at the bend drops it by 2.
    let faulted = ring_on_trace(&[
        (0.0, 0.0),
        (50.0, 0.0),
        (50.0, -2.0),
        (100.0, -2.0),
        (100.0, -7.0),
        (50.0, -7.0),
        (50.0, -5.0),
        (0.0, -5.0),
    ]);
    let bed = bed();
    let cases: [(&[&[[f64; 3]]], f64); 5] = [
        (&[&bed], 1000.0),
        (&[&lens], 40.0),
        (&[&bed, &lens, &pocket], 950.0),
        (&[&bed, &turned], 960.0),
        (&[&faulted], 500.0),
    ];
    app.upload("p", shapes(&cases.map(|case| polygon(case.0))));
    for (number, (_, area)) in cases.into_iter().enumerate() {
        assert_near(
            &numbers(&app.json(&format!("/projects/p/collections/c/items/f{number}"))["measures"]["area"]),
            &[area],
            1e-5,
        );
    }
}

#[test]
fn a_bed_from_its_outline_lies_on_the_line_and_nowhere_between_the_bends() {
    let app = App::start();
    let mut outline = bed();
    outline.push(outline[0]);
    let body = bounded_by(&app, "p", &[line(&words(outline.concat(), " "))]);
    assert_near(&numbers(&body["measures"]["area"]), &[1000.0], 1e-5);
    let found = |[x, y]: [f64; 2], reach: f64| {
        let bbox = words([EAST + x - reach, NORTH + y - reach, EAST + x + reach, NORTH + y + reach], ",");
        app.feature_ids(&format!("/projects/p/collections/bodies/items?bbox={bbox}")).len()
    };
    assert_eq!([found([15.0, 20.0], 0.1), found([32.0, 15.0], 8.0), found([72.0, 35.0], 8.0)], [1, 0, 0]);
}
