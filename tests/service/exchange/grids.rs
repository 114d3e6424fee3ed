//! Surface grids, as GDAL writes them.

use std::path::Path;
use std::process::Command;

use serde_json::json;

use super::samples::{ESRI, items, packed};
use crate::harness::{App, output, scratch};
use crate::query::blocks::{assert_near, numbers};

const FORMATS: [&[&str]; 7] = [
    &["-of", "GSAG"],
    &["-of", "GSBG"],
    &["-of", "GS7BG"],
    &["-of", "GTiff"],
    &["-of", "GTiff", "-co", "COMPRESS=DEFLATE", "-co", "PREDICTOR=3", "-co", "TILED=YES"],
    &["-of", "GTiff", "-co", "COMPRESS=LZW", "-co", "BIGTIFF=YES", "-mo", "AREA_OR_POINT=Point"],
    &["-of", "ZMap", "--config", "ZMAP_PIXEL_IS_POINT", "TRUE"],
];

fn translated(folder: &Path, options: &[&str]) -> Vec<u8> {
    std::fs::write(folder.join("in.asc"), ESRI).unwrap();
    let mut command = Command::new("gdal_translate");
    output(
        command
            .current_dir(folder)
            .args(["-q", "-a_srs", "EPSG:32650"])
            .args(options)
            .args(["in.asc", "out"]),
    );
    std::fs::read(folder.join("out")).unwrap()
}

pub fn in_every_format() -> Vec<Vec<u8>> {
    FORMATS.iter().map(|options| translated(scratch().path(), options)).collect()
}

#[test]
fn every_format_gives_the_same_tin_over_the_nodes_with_values() {
    let app = App::start();
    let others = [ESRI.into(), ESRI.replace("-1", "nan").into(), ESRI.replace("-1 2", "null 2").into()];
    for (number, file) in others.into_iter().chain(in_every_format()).enumerate() {
        let answer = app.upload("p?strict=true", file);
        assert_eq!(
            numbers(&answer["extent"]),
            [500_005.0, 4_400_010.0, 2.5, 500_025.0, 4_400_050.0, 9.0],
            "{number}"
        );
        assert_eq!(answer["crs"].is_string(), (6..9).contains(&number), "{number}");
        let triangles = items(&app, "horizons")[0]["geometry"]["coordinates"].as_array().unwrap().clone();
        assert_eq!(triangles.len(), 7, "{number}");
        assert!(
            triangles
                .iter()
                .any(|rings| rings[0].as_array().unwrap().contains(&json!([500_005, 4_400_010, 7])))
        );
        app.send("DELETE", "/projects/p", "").expect(204);
    }
}

#[test]
fn a_projection_file_a_scale_and_depths_are_applied() {
    let app = App::start();
    let folder = scratch();
    translated(folder.path(), &["-of", "AAIGrid"]);
    let files =
        [("top.asc", ESRI.into()), ("top.prj", std::fs::read(folder.path().join("out.prj")).unwrap())];
    let answer = app.upload("p?z=depth", packed(&files));
    assert!(answer["crs"].as_str().unwrap().ends_with("32650"));
    assert_eq!(answer["extent"][2], -9.0);
    let scaled = translated(folder.path(), &["-of", "GTiff", "-a_scale", "0.1", "-a_offset", "50"]);
    assert_near(&numbers(&app.upload("q", scaled)["extent"])[5..], &[50.9], 1e-9);
    let picture = translated(folder.path(), &["-of", "GTiff", "-b", "1", "-b", "1", "-b", "1"]);
    app.send("PUT", "/projects/r", picture).expect(422);
    app.send("PUT", "/projects/r", ESRI.replace("7 8 9", "7 8")).expect(422);
}
