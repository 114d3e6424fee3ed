//! Sections and level cuts whose areas and lengths follow from arithmetic.

use serde_json::{Value, json};

use super::{EAST, NORTH, bounded_by};
use crate::harness::App;
use crate::harness::documents::shapes;
use crate::query::blocks::{Block, assert_near, numbers, words};

/// For each feature of a cut: the area of its polygons, or the length of its lines.
pub fn sizes(cut: &Value) -> Vec<f64> {
    let size = |feature: &Value| {
        let shape = feature.get("profile").unwrap_or(&feature["geometry"]);
        let is_filled = shape["type"] == "MultiPolygon";
        let parts = shape["coordinates"].as_array().unwrap();
        let paths = parts.iter().flat_map(|part| {
            if is_filled { &part.as_array().unwrap()[..] } else { std::slice::from_ref(part) }
        });
        let measure = |path: &Value| {
            let positions: Vec<Vec<f64>> = path.as_array().unwrap().iter().map(numbers).collect();
            let steps = positions.windows(2).map(|ends| {
                (
                    ends[1][0] - ends[0][0],
                    ends[1][1] - ends[0][1],
                    ends[0][0].midpoint(ends[1][0]) - positions[0][0],
                )
            });
            steps
                .map(|(across, up, middle)| if is_filled { middle * up } else { across.hypot(up) })
                .sum::<f64>()
        };
        paths.map(measure).sum()
    };
    cut["features"].as_array().unwrap().iter().map(size).collect()
}

fn along(line: &[[f64; 2]]) -> String {
    format!("line={}", words(line.iter().flat_map(|[x, y]| [EAST + x, NORTH + y]), ","))
}

#[test]
fn every_kind_of_solid_is_cut_to_the_same_polygon() {
    let app = App::start();
    let mut all = Block::upright([EAST, NORTH, 0.0], [8.0, 6.0, 4.0]).as_every_solid();
    let solids = all.len();
    // This block lies beneath the others and reaches beyond them.
    all.push(Block::upright([EAST - 50.0, NORTH - 50.0, -9.0], [100.0, 100.0, 1.0]).closed_tin());
    app.upload("p", shapes(&all));
    let cut = |query: &str| app.json(&format!("/projects/p/section?{query}"));
    let lines: [(&[[f64; 2]], f64, f64); 6] = [
        (&[[-1.0, 1.7], [9.0, 1.7]], 8.0, 10.0),
        (&[[0.0, 0.0], [8.0, 6.0]], 10.0, 10.0),
        (&[[1.0, 1.0], [4.0, 5.0], [14.0, 5.0]], 9.0, 15.0),
        (&[[0.0, 0.0], [8.0, 0.0]], 8.0, 8.0),
        (&[[0.0, 6.0], [8.0, 6.0]], 8.0, 8.0),
        (&[[8.0, 0.0], [8.0, 6.0], [0.0, 6.0]], 14.0, 14.0),
    ];
    for (line, inside, length) in lines {
        let section = cut(&along(line));
        assert_eq!(section["length"], length);
        assert_near(&sizes(&section), &[vec![4.0 * inside; solids], vec![length]].concat(), 1e-6);
    }
    for z in [0.0, 1.3, 2.0, 4.0] {
        assert_near(&sizes(&cut(&format!("z={z}"))), &vec![48.0; solids], 1e-6);
    }
    assert_eq!((&cut("z=99")["features"], &cut("line=1,1,2,2")["features"]), (&json!([]), &json!([])));
}

#[test]
fn a_surface_is_cut_to_a_line_with_its_distance_along_the_section() {
    let app = App::start();
    let slope =
        Block { origin: [EAST, NORTH, 0.0], axes: [[8.0, 0.0, 6.0], [0.0, 8.0, 0.0], [0.0, 0.0, 1.0]] };
    app.upload("p", shapes(&slope.sides()[..1]));
    let cut = app.json(&format!("/projects/p/section?{}", along(&[[-2.0, 3.0], [20.0, 3.0]])));
    assert_near(&sizes(&cut), &[10.0], 1e-9);
    let [profile, space] =
        ["profile", "geometry"].map(|name| numbers(&cut["features"][0][name]["coordinates"]));
    for (on_profile, at) in profile.chunks(2).zip(space.chunks(3)) {
        assert_near(at, &[EAST - 2.0 + on_profile[0], NORTH + 3.0, 0.75 * (on_profile[0] - 2.0)], 1e-7);
        assert_eq!(on_profile[1], at[2]);
    }
    assert_near(&sizes(&app.json("/projects/p/section?z=3")), &[8.0], 1e-9);
}

#[test]
fn a_surface_in_the_plane_of_the_cut_shows_its_outline() {
    let app = App::start();
    app.upload("p", shapes(&Block::upright([0.0; 3], [8.0, 6.0, 4.0]).sides()[1..2]));
    assert_near(&sizes(&app.json("/projects/p/section?z=4")), &[28.0], 1e-9);
}

#[test]
fn a_cavity_is_a_hole_and_an_open_shell_is_filled_in_any_direction() {
    let app = App::start();
    let sides = Block::upright([0.0; 3], [10.0; 3]).sides();
    bounded_by(&app, "cave", &[&sides[..], &[Block::upright([4.0; 3], [2.0; 3]).tetrahedra()]].concat());
    bounded_by(&app, "tube", &sides[..4]);
    let cut =
        |id: &str, line: &str| app.json(&format!("/projects/{id}/section?collection=bodies&line={line}"));
    assert_near(&sizes(&cut("cave", "5,0,5,10")), &[96.0], 1e-6);
    for line in ["5,0,5,10", "0,5,10,5"] {
        let tube = cut("tube", line);
        assert_near(&sizes(&tube), &[100.0], 1e-6);
        assert_eq!(tube["features"][0]["approximate"], true);
    }
}

#[test]
fn distances_are_metres_where_the_coordinates_are_degrees() {
    let app = App::start();
    app.upload("p?crs=EPSG:4326", shapes(&[Block::upright([10.0, -1.0, 0.0], [0.5, 2.0, 2.0]).closed_tin()]));
    let cut = app.json("/projects/p/section?line=10,0,11,0");
    let degree = 6_378_137.0 * 1f64.to_radians();
    assert_near(&[cut["length"].as_f64().unwrap(), sizes(&cut)[0]], &[degree, degree], 1e-3);
    let longitudes = numbers(&cut["features"][0]["geometry"]["coordinates"]).into_iter().step_by(3);
    assert_near(&[longitudes.fold(0.0, f64::max)], &[10.5], 1e-9);
}

#[test]
fn exaggeration_stretches_the_drawing() {
    let app = App::start();
    app.upload("p", shapes(&[Block::upright([0.0; 3], [100.0, 100.0, 10.0]).closed_tin()]));
    for factor in [1.0, 5.0] {
        let svg = app.get(&format!("/projects/p/section?line=0,50,100,50&f=svg&exaggeration={factor}"));
        let path = svg.text().split(" d=\"M").nth(1).unwrap().split('Z').next().unwrap();
        let pixels: Vec<f64> = path.split([' ', ',']).map(|word| word.parse().unwrap()).collect();
        let [width, height] = [0, 1].map(|axis| {
            let values = pixels.iter().copied().skip(axis).step_by(2);
            values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min)
        });
        assert_near(&[height / width], &[factor / 10.0], 1e-3);
    }
}

#[test]
fn a_cut_with_no_place_in_the_system_asked_for_has_a_null_geometry() {
    let app = App::start();
    let block = Block::upright([116.9, -0.1, 0.0], [0.2, 0.2, 2.0]);
    app.upload("p?crs=EPSG:4326", shapes(&[block.closed_tin()]));
    let level_cut = |code: u32| app.json(&format!("/projects/p/section?z=1&crs=EPSG:{code}"));

    // The site is on the central meridian of UTM zone 50, where eastings are 500 km.
    let eastings = numbers(&level_cut(32650)["features"][0]["geometry"]["coordinates"]);
    assert_near(&eastings[..1], &[500_000.0], 12_000.0);

    // On the equator, 90 degrees from the meridian of zone 35, a transverse Mercator has no image.
    let far = level_cut(32635);
    assert_eq!(far["features"][0]["id"], "f0");
    assert_eq!(far["features"][0]["geometry"], Value::Null);
}
