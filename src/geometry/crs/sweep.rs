//! Holds every EPSG system to pyproj, which `make test` installs.

use std::path::Path;
use std::process::Command;

use super::{Accuracy, Crs, Placement};
use crate::geometry::Bounds;

const MAX_METRES: f64 = 25.0;

#[test]
fn every_system_is_placed_as_proj_places_it_or_is_warned_of_or_is_refused() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let judge = Command::new(root.join("target/tools/bin/python"))
        .arg(root.join("tests/tools/epsg_points.py"))
        .output()
        .expect("`make test` installs pyproj");
    assert!(judge.status.success(), "{}", String::from_utf8_lossy(&judge.stderr));

    let mut placed = 0;
    let mut refused = Vec::new();
    let mut warned = Vec::new();
    let mut misplaced = Vec::new();
    for line in String::from_utf8(judge.stdout).unwrap().lines() {
        let (code, x, y, longitude, latitude): (u32, f64, f64, f64, f64) =
            serde_json::from_str(line).unwrap();
        let Ok(Crs::Epsg(horizontal)) = format!("EPSG:{code}").parse() else {
            refused.push(code);
            continue;
        };
        let at = [x, y, 0.0];
        let placement = Placement::fit(&format!("EPSG:{horizontal}"), &Bounds::around(&[at]), false);
        let Some(placement) = placement.filter(|placement| {
            let is_assumed = placement.north_first || placement.easting_shift != 0.0;
            !is_assumed && !matches!(placement.accuracy(), Accuracy::Disputed { .. })
        }) else {
            warned.push(code);
            continue;
        };
        let ours = placement.transform(Crs::Crs84).unwrap().forward(at).unwrap();
        let east = ((ours[0] - longitude + 180.0).rem_euclid(360.0) - 180.0) * latitude.to_radians().cos();
        let metres = 111_320.0 * east.hypot(ours[1] - latitude);
        if metres <= MAX_METRES { placed += 1 } else { misplaced.push((code, metres.round())) }
    }
    println!("placed {placed}\nrefused {} {refused:?}\nwarned {} {warned:?}", refused.len(), warned.len());
    assert_eq!(misplaced, []);
    // Refusing or doubting everything would pass the check above.
    assert!(placed > 19 * (refused.len() + warned.len()));
}
