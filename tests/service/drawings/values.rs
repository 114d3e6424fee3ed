//! The values inside volumes: across cuts, by category, and in a range.

use serde_json::{Value, json};

use super::{assert_has, texts};
use crate::harness::App;
use crate::harness::documents::{class, feature, model, zip};
use crate::query::blocks::{Block, Xyz, assert_near, numbers, with_coverage};
use crate::query::formats::{assert_valid_glb, scene};

/// The middle and the value of each pixel.
fn pixels(cut: &Value) -> Vec<([f64; 2], Option<f64>)> {
    let values = &cut["values"];
    let [origin, step] = [&values["origin"], &values["step"]].map(numbers);
    let mut pixels = Vec::new();
    for (row, list) in (0u32..).zip(values["rows"].as_array().unwrap()) {
        for (column, value) in (0u32..).zip(list.as_array().unwrap()) {
            let middle = [
                origin[0] + (f64::from(column) + 0.5) * step[0],
                origin[1] + (f64::from(row) + 0.5) * step[1],
            ];
            pixels.push((middle, value.as_f64()));
        }
    }
    pixels
}

/// A grid of three layers, each 3 m thick, with a category for each from the base up.
fn layered(id: &str, east: f64, rocks: &str) -> String {
    let grid = feature(id, &[], &Block::upright([east, 0.0, 0.0], [4.0, 4.0, 9.0]).grid(3));
    with_coverage(&grid, "VOXEL", "rock", &[])
        .replace("<swe:Quantity><swe:uom code=\"%\"/></swe:Quantity>", "<swe:Category/>")
        .replace(
            "<gml:QuantityList uom=\"%\"></gml:QuantityList>",
            &format!("<gml:CategoryList>{rocks}</gml:CategoryList>"),
        )
}

#[test]
fn a_linear_field_on_vertices_is_exact_across_every_kind_of_cut() {
    let app = App::start();
    let block = Block::upright([0.0; 3], [4.0, 4.0, 9.0]);
    let linear = |[x, y, z]: Xyz| x + 10.0 * y + 2.0 * z;
    let values = block.corners().map(linear);
    let volumes = [("mesh", block.tetrahedra()), ("grid", block.grid(1))];
    let features =
        volumes.map(|(id, shape)| with_coverage(&feature(id, &[], &shape), "VERTEX", "v", &values));
    app.upload("p", model(&class("c", &[], &features.concat()), ""));

    let bent = |[along, z]: [f64; 2]| {
        if along < 5.0 { [0.6 * along, 0.8 * along, z] } else { [3.0, 9.0 - along, z] }
    };
    type Place<'a> = &'a dyn Fn([f64; 2]) -> Xyz;
    let cuts: [(&str, Place); 5] = [
        ("line=0,0,3,4,3,1", &bent),
        ("z=2", &|[x, y]| [x, y, 2.0]),
        // Along the outer faces.
        ("line=0,0,4,0", &|[x, z]| [x, 0.0, z]),
        ("line=0,4,4,4", &|[x, z]| [x, 4.0, z]),
        ("z=9", &|[x, y]| [x, y, 9.0]),
    ];
    for (query, place) in cuts {
        let answer = app.json(&format!("/projects/p/section?{query}&field=v&resolution=17"));
        for position in 0..2 {
            let found = pixels(&answer["features"][position]);
            assert_eq!(found.len(), 17 * 17, "{query}");
            for (middle, value) in found {
                assert_near(&[value.expect(query)], &[linear(place(middle))], 1e-9);
            }
        }
    }
    let samples = app.json("/projects/p/borehole?x=1&y=3&z=8")["samples"].take();
    let at_point: Vec<f64> =
        samples.as_array().unwrap().iter().flat_map(|sample| numbers(&sample["values"]["v"])).collect();
    assert_near(&at_point, &[47.0; 2], 1e-9);
    assert!(app.json("/projects/p/section?z=2")["features"][0].get("values").is_none());
    assert_has(&texts(&app, "/projects/p/section?z=2&field=v&range=0,100"), &["v (%)", "25", "100"]);
    assert!(app.get("/projects/p/section?z=2&field=v&f=svg").text().contains("data:image/png;base64,"));
    assert_eq!(app.get("/projects/p/section?z=2&field=w").expect(400).json()["parameter"], "field");
}

#[test]
fn a_category_has_one_number_and_one_colour_in_all_the_features_of_a_class() {
    let app = App::start();
    let features = layered("a", 0.0, "sand clay coal") + &layered("b", 5.0, "coal coal sand");
    app.upload("p", model(&class("c", &[], &features), ""));
    let cut = app.json("/projects/p/section?line=0,2,9,2&field=rock&resolution=3");
    let first_column = |position: usize| {
        let values = &cut["features"][position]["values"];
        assert_eq!(values["categories"], json!(["sand", "clay", "coal"]));
        [0, 1, 2].map(|row| values["rows"][row][0].as_f64().unwrap())
    };
    assert_eq!([first_column(0), first_column(1)], [[0.0, 1.0, 2.0], [2.0, 2.0, 0.0]]);
    assert_has(&texts(&app, "/projects/p/section?line=0,2,9,2&field=rock"), &["sand", "clay", "coal"]);

    let coal = |id: &str| {
        scene(
            &app,
            &format!("/projects/p/collections/c/items/{id}?f=glb&field=rock&value-range=2,2"),
            "COLOR_0",
        )
    };
    let (glb, colors) = coal("a");
    assert_eq!(colors[..3], coal("b").1[..3]);
    assert_eq!(glb["nodes"][0]["extras"]["coloring"]["categories"], json!(["sand", "clay", "coal"]));
}

#[test]
fn a_range_of_values_gives_the_closed_surface_of_its_cells() {
    let app = App::start();
    let block = Block::upright([0.0; 3], [4.0, 4.0, 9.0]);
    let grid = with_coverage(&feature("grid", &[], &block.grid(3)), "VOXEL", "v", &[10.0, 20.0, 30.0]);
    let mesh = with_coverage(
        &feature("mesh", &[], &block.tetrahedra()),
        "VOXEL",
        "v",
        &[1.0, 2.0, 3.0, 4.0, 5.0, 6.0],
    );
    let on_nodes = with_coverage(
        &feature("nodes", &[], &block.grid(2)),
        "VERTEX",
        "v",
        &[[0.0; 4], [2.0; 4], [8.0; 4]].concat(),
    );
    app.upload("p", model(&class("c", &[], &(grid + &mesh + &on_nodes)), ""));
    let path = |id: &str, range: &str| {
        format!("/projects/p/collections/c/items/{id}?f=glb&field=v&value-range={range}")
    };
    // With values on cells, no vertex is shared, so the positions are the triangles.
    let volume = |id: &str, range: &str| {
        let (_, positions) = scene(&app, &path(id, range), "POSITION");
        let cone = |&[ax, ay, az, bx, by, bz, cx, cy, cz]: &[f64; 9]| {
            (ax * (by * cz - bz * cy) - ay * (bx * cz - bz * cx) + az * (bx * cy - by * cx)) / 6.0
        };
        positions.as_chunks().0.iter().map(cone).sum::<f64>()
    };
    let found = [volume("grid", "15,30"), volume("grid", "10,10"), volume("mesh", "2,4")];
    assert_near(&found, &[96.0, 48.0, 72.0], 1e-4);
    let (glb, _) = scene(&app, &path("nodes", "4,6"), "POSITION");
    assert_near(&numbers(&glb["nodes"][0]["translation"]), &[0.0, 2.25, 0.0], 1e-9);
    assert_valid_glb(&app, &[path("grid", "15,30"), path("nodes", "4,6"), path("grid", "50,60")]);
    for query in [
        "value-range=1,2&f=glb",
        "value-range=1,2&field=v",
        "value-range=1,2&field=v&f=glb&clip=true&bbox=0,0,1,1",
    ] {
        let refusal = app.get(&format!("/projects/p/collections/c/items?{query}")).expect(400).json();
        assert_eq!(refusal["parameter"], "value-range");
    }
}

/// Two rows of two cells, 10 m each way, and a hole down the first. `active` has a flag for each cell.
fn reservoir(active: &str) -> Vec<u8> {
    let deck = format!(
        "SPECGRID\n2 2 1 1 F /\nDX\n4*10 /\nDY\n4*10 /\nDZ\n4*10 /\nTOPS\n4*0 /\nACTNUM\n{active} /\n\
         PERMX\n1 2 3 4 /\nPORO\n4*0.002 /\nNTG\n4* /\n"
    );
    let collars = b"hole,easting,northing,elevation,total depth\nV,5,5,2,20\n";
    zip(&[("field.grdecl", deck.as_bytes()), ("collars.csv", collars)])
}

#[test]
fn a_cut_between_rows_of_cells_has_the_values_of_the_row_that_it_shows() {
    let app = App::start();
    let grid = |blank_row: u32| {
        let shape = format!(
            "<GeoUniformGrid><Origin>0 0 0</Origin><Steps>10 10 10</Steps><Dimension>2 2 1</Dimension>\
             <Cells><Cell I=\"1\" J=\"{blank_row}\" K=\"0\" Valid=\"false\"/></Cells></GeoUniformGrid>"
        );
        let volume = with_coverage(&feature("g", &[], &shape), "VOXEL", "PERMX", &[1.0, 2.0, 3.0, 4.0]);
        model(&class("c", &[], &volume), "").into_bytes()
    };
    let cases = [
        ("a", reservoir("1 1 1 0"), [1.0, 2.0]),
        ("b", reservoir("1 0 1 1"), [3.0, 4.0]),
        ("c", grid(1), [1.0, 2.0]),
        ("d", grid(0), [3.0, 4.0]),
    ];
    for (id, deliverable, wanted) in cases {
        app.upload(id, deliverable);
        for line in ["0,10,20,10", "20,10,0,10"] {
            let cut = app.json(&format!("/projects/{id}/section?line={line}&field=PERMX&resolution=2"));
            let mut values = numbers(&cut["features"][0]["values"]["rows"][0]);
            values.sort_by(f64::total_cmp);
            assert_eq!(values, wanted, "{id} along {line}");
        }
    }
}

#[test]
fn a_grid_keeps_its_name_and_fields_with_one_value_or_none_say_so() {
    let app = App::start();
    app.upload("p", reservoir("4*1"));
    assert_eq!(app.json("/projects/p/borehole?x=5&y=5")["intervals"][0]["label"], "field");
    let count = |path: &str| texts(&app, path).iter().filter(|text| *text == "0.002").count();
    assert_eq!(count("/projects/p/borehole?x=5&y=5"), 1);
    assert_eq!(count("/projects/p/section?line=0,5,20,5&field=PORO"), 1);
    assert_has(
        &texts(&app, "/projects/p/section?line=0,5,20,5&field=NTG"),
        &["The cut has no values of NTG."],
    );

    let samples = app.json("/projects/p/logs/V?prediction=true")["prediction"]["samples"].take();
    assert_eq!([&samples[0]["from"], &samples[0]["to"], &samples[0]["values"]["PERMX"]], [2.0, 12.0, 1.0]);
}
