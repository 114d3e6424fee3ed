//! CSV, JSON-FG, GLB and VTU, each read by a tool or by its specification.

use std::process::Command;

use serde_json::{Value, json};

use super::blocks::{Block, assert_near, numbers, with_coverage};
use super::layers::rule;
use crate::harness::documents::{class, feature, line, map, model, point, project, shapes, tin, zip};
use crate::harness::{App, output, repository, scratch};

const ITEMS: &str = "/projects/p/collections/c/items";
/// One red pixel.
pub const PNG: &[u8] = b"\x89PNG\r\n\x1a\n\
    \0\0\0\rIHDR\0\0\0\x01\0\0\0\x01\x08\x02\0\0\0\x90wS\xde\0\0\0\x0cIDATx\x9cc\xf8\xcf\
    \xc0\0\0\x03\x01\x01\0\xc9\xfe\x92\xef\0\0\0\0IEND\xaeB`\x82";

/// Saves the answers, and gives the JSON that a script under `tests/tools` prints for them.
fn inspect(app: &App, paths: &[String], mut interpreter: Command, script: &str) -> Vec<Value> {
    let folder = scratch();
    interpreter.arg(repository().join("tests/tools").join(script));
    for (number, path) in paths.iter().enumerate() {
        let file = folder.path().join(number.to_string());
        std::fs::write(&file, app.get(path).expect(200).body).unwrap();
        interpreter.arg(file);
    }
    let reports: Vec<Value> = serde_json::from_str(&output(&mut interpreter)).unwrap();
    assert_eq!(reports.len(), paths.len());
    reports
}

/// The errors and warnings of the Khronos validator, for each path.
pub fn glb_faults(app: &App, paths: &[String]) -> Vec<Value> {
    let mut node = Command::new("node");
    node.env("NODE_PATH", repository().join("target/tools/node_modules"));
    inspect(app, paths, node, "validate-glb.cjs")
}

pub fn assert_valid_glb(app: &App, paths: &[String]) {
    for (path, faults) in paths.iter().zip(glb_faults(app, paths)) {
        assert_eq!(faults, json!([]), "{path}");
    }
}

/// The JSON of a GLB, and the floats of an attribute of its first primitive.
pub fn scene(app: &App, path: &str, attribute: &str) -> (Value, Vec<f64>) {
    let glb = app.get(path).expect(200).body;
    let end = 20 + u32::from_le_bytes(glb[12..16].try_into().unwrap()) as usize;
    let json: Value = serde_json::from_slice(&glb[20..end]).unwrap();
    let whole = |value: &Value| value.as_u64().unwrap() as usize;
    let accessor = &json["accessors"][whole(&json["meshes"][0]["primitives"][0]["attributes"][attribute])];
    let view = &json["bufferViews"][whole(&accessor["bufferView"])];
    let bytes = &glb[end + 8 + whole(&view["byteOffset"])..][..whole(&view["byteLength"])];
    let floats = bytes.as_chunks().0.iter().map(|bytes| f32::from_le_bytes(*bytes).into()).collect();
    (json, floats)
}

#[test]
fn csv_is_quoted_and_runs_no_formula() {
    let app = App::start();
    let rows = [
        ("a", "=1+1", "-2.5", point("1 2 3")),
        ("b", "砂岩, \"red\"", "", line("0 0 0 1 1 1")),
        ("c", "@x", "7", String::new()),
    ];
    let features =
        rows.map(|(id, note, z, shape)| feature(id, &[("note", "Text", note), ("z", "Quantity", z)], &shape));
    app.upload("p", model(&class("c", &[("note", "Text"), ("z", "Quantity")], &features.concat()), ""));
    assert_eq!(
        app.get(&format!("{ITEMS}?f=csv")).text(),
        "\u{FEFF}id,note,z,gml_name,WKT\r\na,'=1+1,-2.5,,\"POINT Z (1 2 3)\"\r\n\
         b,\"砂岩, \"\"red\"\"\",,,\"LINESTRING Z (0 0 0,1 1 1)\"\r\nc,'@x,7.0,,\r\n"
    );
    assert_eq!(
        app.get(&format!("{ITEMS}?f=csv&z=-2.5&properties=z&geometry=none")).text(),
        "\u{FEFF}id,z\r\na,-2.5\r\n"
    );
}

#[test]
fn json_fg_has_solids_and_the_stored_system_in_place() {
    let app = App::start();
    let block = Block::upright([39_500_000.0, 4_400_000.0, 0.0], [10.0; 3]);
    let mark = feature("mark", &[("at", "Time", "2020-02-03")], &point("39500000 4400000 5"));
    app.upload(
        "p?crs=EPSG:4527",
        model(&class("c", &[("at", "Time")], &(mark + &feature("body", &[], &block.closed_tin()))), ""),
    );
    let answer = app.json(&format!("{ITEMS}?f=jsonfg"));
    let mark = &answer["features"][0];
    let body = &answer["features"][1];
    let systems = [4527, 5714].map(|code| format!("http://www.opengis.net/def/crs/EPSG/0/{code}"));
    assert_eq!(answer["coordRefSys"], json!(systems));
    assert_eq!(
        (&mark["place"]["coordinates"], &mark["time"]),
        (&json!([4_400_000, 39_500_000, 5]), &json!({ "date": "2020-02-03" }))
    );
    assert_near(&numbers(&mark["geometry"]["coordinates"])[..1], &[117.0], 1e-9);
    assert_eq!(
        (&body["place"]["type"], &body["geometry"]["type"]),
        (&json!("Polyhedron"), &json!("MultiPolygon"))
    );
    assert_eq!(body["place"]["coordinates"][0].as_array().unwrap().len(), 12);
    // What GeoJSON can hold must not be repeated in `place`.
    let in_degrees = app.json(&format!("{ITEMS}?f=jsonfg&crs=CRS84"));
    assert_eq!(
        (&in_degrees["features"][0]["place"], &in_degrees["features"][1]["place"]["type"]),
        (&json!(null), &json!("Polyhedron"))
    );
}

#[test]
fn glb_keeps_survey_coordinates_and_colours_by_a_field() {
    let app = App::start();
    let corners = [
        [39_500_000.001, 4_400_000.002, 10.0],
        [39_500_100.003, 4_400_000.0, 20.0],
        [39_500_000.0, 4_400_050.004, 30.0],
    ];
    let surface = feature("top", &[], &tin(&corners.map(|[x, y, z]| format!("{x} {y} {z}")), &["0 1 2"]));
    let model = model(&class("c", &[], &with_coverage(&surface, "VERTEX", "porosity", &[1.0, 9.0, 1.0])), "");
    app.upload("p", project(&[&model], &map("c", &rule(None, "1 0.5 0"))));
    let (json, positions) = scene(&app, "/projects/p/layers/l/items?f=glb", "POSITION");
    let origin = numbers(&json["asset"]["extras"]["origin"]);
    let shift = numbers(&json["nodes"][0]["translation"]);
    let restored = positions.chunks(3).flat_map(|at| {
        [origin[0] + shift[0] + at[0], origin[1] - shift[2] - at[2], origin[2] + shift[1] + at[1]]
    });
    assert_near(&restored.collect::<Vec<_>>(), corners.as_flattened(), 1e-5);
    assert_eq!(json["nodes"][0]["name"], "top");
    // Half of sRGB is 0.214 in linear light.
    assert_near(
        &numbers(&json["materials"][0]["pbrMetallicRoughness"]["baseColorFactor"]),
        &[1.0, 0.214, 0.0, 1.0],
        1e-3,
    );
    let (_, colors) = scene(&app, &format!("{ITEMS}?f=glb&field=porosity"), "COLOR_0");
    assert!(colors[..3] == colors[6..] && colors[..3] != colors[3..6], "{colors:?}");
}

#[test]
fn every_glb_passes_the_khronos_validator() {
    let app = App::with(&["--demo"]);
    let mut all = Block::upright([0.0; 3], [1.0; 3]).as_every_solid();
    all.extend([point("1 1 1"), line("0 0 0 1 2 3"), String::new()]);
    let texture = "<se:Rule><GeoSurfaceSymbolizer><Front><PBRMaterial><BaseTexture><ParameterizedTexture>\
                   <Image><URI>rock.png</URI></Image></ParameterizedTexture></BaseTexture></PBRMaterial>\
                   </Front></GeoSurfaceSymbolizer></se:Rule>";
    app.upload(
        "p",
        zip(&[("p.xml", project(&[&shapes(&all)], &map("c", texture)).as_bytes()), ("rock.png", PNG)]),
    );
    let textured = "/projects/p/layers/l/items?f=glb";
    let (json, places) = scene(&app, textured, "TEXCOORD_0");
    assert_eq!((&json["images"][0]["mimeType"], places.len()), (&json!("image/png"), 16));
    assert_eq!(json["nodes"].as_array().unwrap().len(), all.len() - 1);
    let layers = app.get("/projects/sample/layers").ids("layers");
    let mut paths: Vec<String> =
        layers.iter().map(|id| format!("/projects/sample/layers/{id}/items?f=glb")).collect();
    paths.extend([
        textured.into(),
        format!("{ITEMS}?f=glb"),
        format!("{ITEMS}?f=glb&gml:id=none"),
        format!("{ITEMS}/f1/geometry?f=glb"),
    ]);
    assert_valid_glb(&app, &paths);
}

#[test]
fn meshio_reads_cells_right_way_out_with_their_fields() {
    let app = App::start();
    let block = Block::upright([0.0; 3], [2.0, 3.0, 4.0]);
    let downward = Block::upright([0.0; 3], [2.0, 3.0, -4.0]);
    let solids = block.as_every_solid();
    let heights = block.corners().map(|at| at[2]);
    let cases = [
        (&solids[0], "triangle", 12),
        (&solids[1], "tetra", 6),
        (&solids[2], "hexahedron", 1),
        (&solids[3], "hexahedron", 2),
        (&solids[4], "polyhedron8", 1),
        (&solids[6], "hexahedron", 1),
        (&downward.grid(2), "hexahedron", 2),
    ];
    let features = cases.iter().enumerate().map(|(n, (shape, kind, count))| {
        let plain = feature(&format!("f{n}"), &[], shape);
        let values: Vec<f64> = (0..*count).map(f64::from).collect();
        let plain =
            with_coverage(&plain, if *kind == "triangle" { "FACE" } else { "VOXEL" }, "孔隙度", &values);
        if n < 5 { with_coverage(&plain, "VERTEX", "height", &heights) } else { plain }
    });
    app.upload("p", model(&class("c", &[], &features.collect::<String>()), ""));
    let paths: Vec<String> = (0..cases.len()).map(|n| format!("{ITEMS}/f{n}/geometry?f=vtu")).collect();
    let meshes =
        inspect(&app, &paths, Command::new(repository().join("target/tools/bin/python")), "read_vtu.py");
    for (n, (mesh, (_, kind, count))) in meshes.iter().zip(cases).enumerate() {
        assert_eq!((&mesh["cells"], &mesh["inverted"]), (&json!({ kind: count }), &json!(0)), "f{n}");
        assert_eq!(numbers(&mesh["cellData"]["孔隙度"]), (0..count).map(f64::from).collect::<Vec<_>>());
        assert_eq!(mesh["pointData"], if n < 5 { json!({ "height": heights }) } else { json!({}) });
    }
}
