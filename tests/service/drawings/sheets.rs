//! What a drawing says about itself, its colours, and its PDF.

use std::process::Command;

use serde_json::json;

use super::{assert_has, beds, texts};
use crate::harness::documents::{class, feature, map, model, project, shapes, tin, zip};
use crate::harness::{App, output, scratch};
use crate::query::blocks::{Block, assert_near, numbers};
use crate::query::formats::{PNG, scene};
use crate::query::layers::rule;

const CORNER: [f64; 2] = [39_500_000.0, 4_400_000.0];
/// 600 m east, and then 800 m to the north-west.
const BENT: &str = "/projects/p/section?line=39500100,4400100,39500700,4400100,39500220,4400740";

/// The beds, and twenty contacts that have only serial numbers.
fn start() -> App {
    let app = App::start();
    let contact = |number: u32| {
        let corners = [[0.0, 0.0], [3000.0, 0.0], [0.0, 3000.0]];
        let vertices = corners.map(|[x, y]| format!("{} {} 70", CORNER[0] + x, CORNER[1] + y));
        feature(&format!("Model-1-Marks-{number}"), &[], &tin(&vertices, &["0 1 2"]))
    };
    let contacts = class("Model-1-Marks", &[], &(0..20).map(contact).collect::<String>());
    app.upload("p?crs=EPSG:4527", model(&(beds(CORNER) + &contacts), ""));
    app
}

#[test]
fn a_section_has_its_scales_bearings_system_and_a_legend_of_units() {
    let app = start();
    let found = texts(&app, &format!("{BENT}&exaggeration=auto"));
    // The second leg runs 480 west and 640 north. 100 m over 1,400 m takes a factor of 2.1 to reach 0.15.
    let captions =
        ["Elevation (m)", "Distance along the line (m)", "090° →", "323° →", "Vertical exaggeration: 5×"];
    assert_has(&found, &captions);
    assert_has(
        &found,
        &["Reference system: EPSG:4527", "Location", "Sandy clay", "灰岩", "Model-1-Marks", "m"],
    );
    assert!(!found.iter().any(|text| text.contains("Marks-") || text.contains("beds-")), "{found:?}");
    let drawing = app.get(&format!("{BENT}&f=svg"));
    for pattern in ["clay", "limestone"] {
        assert!(drawing.text().contains(&format!("url(#{pattern})")));
        assert!(drawing.text().contains(&format!("<pattern id=\"{pattern}\"")));
    }
    assert_has(
        &texts(&app, "/projects/p/section?z=80&lang=zh"),
        &["东坐标 (m)", "北坐标 (m)", "北", "水平切面：高程 80"],
    );
}

#[test]
fn a_virtual_borehole_has_a_row_for_each_unit_with_its_depth_base_and_thickness() {
    let found = texts(&start(), "/projects/p/borehole?x=39500300&y=4400300");
    let rows = found.iter().position(|text| text == "Sandy clay").unwrap();
    assert_eq!(
        found[rows..rows + 8],
        ["Sandy clay", "30.00", "70.00", "30.00", "灰岩", "100.00", "0.00", "70.00"]
    );
    assert_has(&found, &["Depth", "Elevation", "Thickness", "(m)"]);
    assert!(!found.iter().any(|text| text.contains("Marks")), "{found:?}");
}

#[test]
fn a_pdf_is_on_its_paper_at_a_true_scale_with_its_chinese_embedded() {
    let app = start();
    let folder = scratch();
    let file = folder.path().join("section.pdf");
    let answer = app.get(&format!("{BENT}&f=pdf&paper=A3&lang=zh")).expect(200);
    assert_eq!(answer.header("content-type"), "application/pdf");
    std::fs::write(&file, answer.body).unwrap();
    assert!(output(Command::new("pdfinfo").arg(&file)).contains("1190.55 x 841.89 pts"));
    let fonts = output(Command::new("pdffonts").arg(&file));
    assert!(fonts.lines().count() == 3 && fonts.contains("yes yes yes"), "{fonts}");

    let words = output(Command::new("pdftotext").arg("-bbox").arg(&file).arg("-"));
    assert!(words.contains("灰岩") && words.contains("沿剖面距离"), "{words}");
    let middle = |word: &str| {
        let line = words.lines().find(|line| line.contains(&format!(">{word}<"))).unwrap();
        let parts: Vec<&str> = line.split('"').collect();
        parts[1].parse::<f64>().unwrap().midpoint(parts[5].parse().unwrap())
    };
    let scale: f64 = words.split(">1:").nth(1).unwrap().split('<').next().unwrap().parse().unwrap();
    let millimetres = (middle("1400") - middle("400")) * 25.4 / 72.0;
    assert_near(&[millimetres * scale / 1000.0], &[1000.0], 1.0);
    app.get("/projects/p/borehole/as/pdf?x=0&y=0&crs=native").expect(200);
    assert_eq!(app.get(&format!("{BENT}&f=pdf&paper=a9")).expect(400).json()["parameter"], "paper");
}

#[test]
fn a_feature_has_the_colour_of_the_scene_whether_it_is_unmapped_unstyled_or_textured() {
    let app = App::start();
    let bodies = shapes(&[0.0, 1.0].map(|z| Block::upright([0.0, 0.0, z], [1.0; 3]).closed_tin()));
    let colors = |query: &str| {
        let hole = app.json(&format!("/projects/{query}&x=0.5&y=0.5"));
        [1, 0].map(|position| hole["intervals"][position]["color"].clone())
    };
    app.upload("unmapped", &bodies);
    app.upload("unstyled", project(&[&bodies], &map("c", "")));
    for (id, path) in [("unmapped", "collections/c"), ("unstyled", "layers/l")] {
        let (glb, _) = scene(&app, &format!("/projects/{id}/{path}/items?f=glb"), "POSITION");
        let in_scene = [0, 1].map(|node| glb["nodes"][node]["extras"]["style"]["color"].clone());
        assert_eq!(colors(&format!("{id}/borehole?")), in_scene, "{id}");
    }

    let texture = "<se:Rule><GeoSurfaceSymbolizer><Front><PBRMaterial><BaseTexture><ParameterizedTexture>\
                   <Image><URI>rock.png</URI></Image></ParameterizedTexture></BaseTexture></PBRMaterial>\
                   </Front></GeoSurfaceSymbolizer></se:Rule>";
    let blue = map("c", &rule(None, "0 0 1")).replace("\"l\"", "\"blue\"").replace("\"s\"", "\"t\"");
    let document = project(&[&bodies], &(map("c", texture) + &blue));
    app.upload("textured", zip(&[("p.xml", document.as_bytes()), ("rock.png", PNG)]));
    assert_eq!(numbers(&colors("textured/borehole?")[0]), [1.0, 0.0, 0.0, 1.0]);
    assert_eq!(colors("textured/borehole?layer=blue")[0], json!([0.0, 0.0, 1.0, 1.0]));
}

#[test]
fn a_legend_has_whole_names_and_one_key_for_a_unit_that_is_also_a_line() {
    let app = App::start();
    let stem = "The lower member of the red sandstone formation, in the block to the";
    let names = [format!("{stem} west"), format!("{stem} east")];
    let unit = |id: &str, name: &str, shape: &str| feature(id, &[("formation", "Text", name)], shape);
    let body = |x: f64| Block::upright([x, 0.0, 0.0], [10.0; 3]).closed_tin();
    let sheet = tin(&["0 0 -5", "90 0 -5", "0 90 -5"], &["0 1 2"]);
    let units =
        [unit("a", &names[0], &body(0.0)), unit("b", &names[1], &body(10.0)), unit("c", &names[0], &sheet)];
    let document = model(&class("c", &[("formation", "Text")], &units.concat()), "");
    app.upload("p", project(&[&document], &map("c", &rule(None, "1 0 0"))));
    let found = texts(&app, "/projects/p/section?line=0,5,20,5");
    let keys = found.iter().skip_while(|text| *text != "model units");
    assert_eq!(keys.filter(|text| text.starts_with(stem)).collect::<Vec<_>>(), [&names[0], &names[1]]);

    let narrow = texts(&app, "/projects/p/section?line=0,5,20,5&exaggeration=10");
    let ticks = narrow.iter().skip_while(|text| !text.starts_with("Elevation")).skip(1);
    assert!(ticks.take_while(|text| !text.starts_with("Distance")).count() >= 2, "{narrow:?}");
}
