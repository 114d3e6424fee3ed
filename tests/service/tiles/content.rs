//! Tiles by their standards: the schema, glTF, metadata, colours and the place on the globe.

use std::process::Command;

use serde_json::{Value, json};

use super::reading::{TILES, Tile, Xyz};
use crate::harness::documents::{class, feature, line, map, model, point, project, shapes, zip};
use crate::harness::{App, output, reference, repository, scratch};
use crate::query::blocks::{Block, with_coverage};
use crate::query::formats::{PNG, glb_faults};
use crate::query::layers::rule;

const LAYER: &str = "/projects/p/layers/l/3dtiles";

/// The folders of the sample's layers, and of a local collection with every kind of solid.
fn folders(app: &App) -> Vec<String> {
    let mut all = Block::upright([0.0; 3], [1.0; 3]).as_every_solid();
    all.extend([point("1 1 1"), line("0 0 0 1 2 3"), String::new()]);
    app.upload("p", shapes(&all));
    let layers = app.get("/projects/sample/layers").ids("layers");
    layers.iter().map(|id| format!("/projects/sample/layers/{id}/3dtiles")).chain([TILES.into()]).collect()
}

#[test]
#[ignore = "needs the schema of 3D Tiles"]
fn tilesets_fit_their_schema() {
    let app = App::with(&["--demo"]);
    app.upload("bare", shapes(&[""]));
    let folder = scratch();
    let mut check = Command::new(repository().join("target/tools/bin/python"));
    check.arg(repository().join("tests/tools/check_schema.py"));
    check.arg(reference().join("3d-tiles/tileset.schema.json"));
    for (number, path) in folders(&app).iter().chain([&TILES.replace("/p/", "/bare/")]).enumerate() {
        let file = folder.path().join(number.to_string());
        std::fs::write(&file, app.get(&format!("{path}/tileset.json")).expect(200).body).unwrap();
        check.arg(file);
    }
    assert_eq!(output(&mut check).trim(), "[]");
}

#[test]
fn the_khronos_validator_accepts_tiles() {
    let app = App::with(&["--demo"]);
    let mut paths = Vec::new();
    for folder in folders(&app) {
        paths.extend(Tile::root(&app, &folder, "").all().iter().map(|tile| tile.path.clone()));
    }
    for (path, faults) in paths.iter().zip(glb_faults(&app, &paths)) {
        // It is given each file alone, and cannot fetch a texture.
        let is_texture = |fault: &Value| fault["code"] == "IO_ERROR";
        assert!(faults.as_array().unwrap().iter().all(is_texture), "{path}: {faults}");
    }
}

#[test]
fn features_have_their_ids_and_typed_fields() {
    let app = App::start();
    let fields = [
        ("岩性", "Text", "砂岩"),
        ("cores", "Count", "3"),
        ("depth", "Quantity", "1.5"),
        ("wet", "Boolean", "true"),
    ];
    let features = feature("a", &fields, &point("0 0 0")) + &feature("b", &[], &point("1 1 1"));
    app.upload("p", model(&class("c", &fields.map(|field| (field.0, field.1)), &features), ""));
    let tile = Tile::root(&app, TILES, "").content;
    assert_eq!(tile.texts("id"), ["a", "b"]);
    assert_eq!(
        (&tile.property("field_1")["name"], tile.texts("field_1")),
        (&json!("岩性"), vec!["砂岩".into(), String::new()])
    );
    assert_eq!(tile.column("cores", "values"), [3, i32::MIN].map(i32::to_le_bytes).as_flattened());
    assert_eq!(tile.property("cores")["noData"], i32::MIN);
    assert_eq!(tile.column("depth", "values")[..8], 1.5_f64.to_le_bytes());
    assert_eq!(tile.column("wet", "values"), [1, 255]);
}

#[test]
fn tiles_have_the_layers_colours_and_textures_or_those_of_a_field() {
    let app = App::start();
    let texture = "<se:Rule><se:ElseFilter/><GeoSurfaceSymbolizer><Front><PBRMaterial><BaseTexture>\
                   <ParameterizedTexture><Image><URI>rock.png</URI></Image></ParameterizedTexture>\
                   </BaseTexture></PBRMaterial></Front></GeoSurfaceSymbolizer></se:Rule>";
    let grid = Block::upright([0.0; 3], [1.0; 3]).grid(2);
    let features = with_coverage(&feature("red", &[], &grid), "VOXEL", "porosity", &[1.0, 9.0])
        + &feature("rock", &[], &Block::upright([5.0; 3], [1.0; 3]).tetrahedra());
    let rules = rule(Some(("gml:id", "red")), "1 0 0") + texture;
    let document = project(&[&model(&class("c", &[], &features), "")], &map("c", &rules));
    app.upload("p", zip(&[("p.xml", document.as_bytes()), ("rock.png", PNG)]));

    let tile = Tile::root(&app, LAYER, "").content;
    assert_eq!(
        tile.json["materials"][0]["pbrMetallicRoughness"]["baseColorFactor"],
        json!([1.0, 0.0, 0.0, 1.0])
    );
    assert_eq!(tile.json["images"][0]["uri"], "../../../files/rock.png?revision=1");

    let tile = Tile::root(&app, LAYER, "?field=porosity").content;
    // Two cells have ten outer faces.
    assert_eq!(tile.elements().iter().filter(|each| each.feature == "red").count(), 20);
    let colored = tile.primitives().iter().find(|each| each["attributes"].get("COLOR_0").is_some()).unwrap();
    let mut colors: Vec<[u16; 4]> = tile.attribute(colored, "COLOR_0");
    colors.sort_unstable();
    colors.dedup();
    assert_eq!(
        (colors.len(), &tile.json["scenes"][0]["extras"]["coloring"]["range"]),
        (2, &json!([1.0, 9.0]))
    );
    app.get(&format!("{LAYER}/tileset.json?field=other")).expect(400);
}

#[test]
fn both_ends_of_100_km_are_where_pyproj_puts_them() {
    let app = App::start();
    let ends = [[39_450_000.0, 4_400_000.0, -300.0], [39_530_000.0, 4_460_000.0, 1200.0]];
    app.upload("p?crs=EPSG:4527", shapes(&ends.map(|[x, y, z]| point(&format!("{x} {y} {z}")))));
    let script = format!(
        "import pyproj; to = pyproj.Transformer.from_crs(pyproj.CRS(4527).to_3d(), 4479, always_xy=True); \
         print([list(to.transform(*end)) for end in {ends:?}])"
    );
    let python = repository().join("target/tools/bin/python");
    let expected: Vec<Xyz> =
        serde_json::from_str(&output(Command::new(python).args(["-c", &script]))).unwrap();
    let root = &app.json(&format!("{TILES}/tileset.json"))["root"];
    let matrix: [f64; 16] = serde_json::from_value(root["transform"].clone()).unwrap();
    let found = Tile::root(&app, TILES, "").finest();
    assert_eq!(found.len(), 2);
    for (element, expected) in found.iter().zip(expected) {
        let [x, y, z] = element.corners[0];
        for axis in 0..3 {
            let own = matrix[axis] * x + matrix[4 + axis] * y + matrix[8 + axis] * z + matrix[12 + axis];
            assert!((own - expected[axis]).abs() < 0.005, "{own} is not {}", expected[axis]);
        }
    }
    assert_eq!(app.json(&format!("{TILES}/tileset.json?crs=native"))["root"].get("transform"), None);
}
