//! Documents of one area: uploaded again, they answer inside the box as the whole project does.

use std::collections::HashSet;

use serde_json::{Value, json};

use super::catalogue::{Schema, examples, placed};
use super::schemas::assert_valid;
use super::served::{document, forms, warnings};
use crate::harness::App;
use crate::harness::documents::{class, feature, line, model, point, relation, shapes};
use crate::query::blocks::{Block, assert_near, numbers, with_coverage, words};

/// A part of the sample, across its fault, its section and its survey.
const EXCAVATION: &str = "bbox-crs=native&bbox=39412215,4417990,-35,39412850,4418640,400&clip=true";

fn features(app: &App, project: &str, collection: &str, query: &str) -> Vec<Value> {
    let page = app.json(&format!("/projects/{project}/collections/{collection}/items?geometry=none&{query}"));
    page["features"].as_array().unwrap().clone()
}

/// Uploads a document of a project as `part`, and gives the answer.
fn upload_part(app: &App, project: &str, query: &str) -> Value {
    let body = app.get(&format!("/projects/{project}/document?{query}")).expect(200).body;
    let reply = app.send("PUT", "/projects/part", body);
    assert!(reply.status < 300, "{query}: {}", reply.text());
    reply.json()
}

/// Each feature of `part` measures what it does in the whole, once both are clipped to the box.
#[track_caller]
fn assert_same_measures(app: &App, project: &str, collection: &str, query: &str) -> usize {
    let mut wanted = features(app, project, collection, query);
    wanted.retain(|feature| feature["measures"] != json!({}));
    let found = features(app, "part", collection, query);
    for wanted in &wanted {
        let found = found.iter().find(|feature| feature["id"] == wanted["id"]);
        for (name, value) in wanted["measures"].as_object().unwrap() {
            let found = found.and_then(|feature| feature["measures"][name].as_f64());
            let value = value.as_f64().unwrap();
            let is_same = found.is_some_and(|found| (found - value).abs() <= 1e-6 * value);
            assert!(is_same, "the {name} is {found:?} in the part of {wanted}");
        }
    }
    wanted.len()
}

/// The heights between which each cell lies, and its values, from `top` down to `bottom`.
fn samples(app: &App, project: &str, at: &str, [bottom, top]: [f64; 2]) -> Vec<f64> {
    let hole = app.json(&format!("/projects/{project}/borehole?{at}"));
    let mut found = Vec::new();
    for sample in hole["samples"].as_array().unwrap() {
        let heights = numbers(&json!([sample["bottom"], sample["top"]]));
        if heights[0] < top && heights[1] > bottom {
            found.extend(heights);
            found.extend(sample["values"].as_object().unwrap().values().flat_map(numbers));
        }
    }
    found
}

fn assert_references_resolve(document: &str) {
    let values_of = |start| document.split(start).skip(1).map(|rest: &str| rest.split('"').next().unwrap());
    let mut ids = HashSet::new();
    for id in values_of(" gml:id=\"") {
        assert!(ids.insert(id), "`{id}` is repeated");
    }
    for target in values_of(" xlink:href=\"#") {
        assert!(ids.contains(target), "`{target}` is not in the document");
    }
}

#[test]
fn a_part_of_the_sample_is_a_sound_model_in_every_form() {
    let app = App::with(&["--demo"]);
    assert_references_resolve(&document(&app, "sample", EXCAVATION));
    for form in forms(&["1.0", "2024"]) {
        let answer = upload_part(&app, "sample", &format!("{EXCAVATION}&{form}"));
        assert_eq!(warnings(&answer), [""; 0], "{form}");
    }
    for collection in ["strata", "section-strata", "contacts", "faults", "resistivity"] {
        assert!(assert_same_measures(&app, "sample", collection, EXCAVATION) > 0, "{collection}");
    }
    for stratum in features(&app, "part", "strata", "crs=native") {
        let bbox = numbers(&stratum["bbox"]);
        assert!(bbox[0] >= 39412215.0 && bbox[2] >= -35.0 && bbox[4] <= 4418640.0, "{stratum}");
    }
    let [whole, part] =
        ["sample", "part"].map(|id| samples(&app, id, "x=39412230&y=4418030", [-35.0, 400.0]));
    assert!(!whole.is_empty());
    assert_near(&part, &whole, 1e-9);
}

/// 5 × 4 × 3 cells of 1 m from the origin, as a regular grid, on pillars and as cuboids. In the grids, the
/// cell at 2, 1, 0 is not valid.
fn volumes() -> [String; 3] {
    let node = |n: usize| [n % 6, n / 6 % 5, n / 30];
    let first_node = |cell: usize| cell % 5 + cell / 5 % 4 * 6 + cell / 20 * 30;
    let regular = "<GeoUniformGrid><Origin>0 0 0</Origin><Steps>1 1 1</Steps><Dimension>5 4 3</Dimension>\
                   <Cells><Cell I='2' J='1' K='0' Valid='false'/></Cells></GeoUniformGrid>";
    let pillars = (0..30).map(node).map(|[x, y, _]| {
        format!("<Pillar><HeadPos>{x} {y} 0</HeadPos><TailPos>{x} {y} 9</TailPos></Pillar>")
    });
    let depths = (0..60).map(|n| {
        format!("<Cell Valid='{}'>{}</Cell>", n != 7, words([[n / 20; 4], [n / 20 + 1; 4]].concat(), " "))
    });
    let corner_point = format!(
        "<GeoCornerPointGrid><Dimension>5 4 3</Dimension><Pillars>{}</Pillars>\
         <Cells ZValue='elevation'>{}</Cells></GeoCornerPointGrid>",
        words(pillars, ""),
        words(depths, "")
    );
    let vertices = (0..120).map(|n| format!("<Vertex IndexNo='{n}'>{}</Vertex>", words(node(n), " ")));
    let cuboids = (0..60).map(|n| {
        let corners = [0, 1, 7, 6, 30, 31, 37, 36].map(|step| first_node(n) + step);
        format!("<Cuboid IndexNo='{n}'><VertexList>{}</VertexList></Cuboid>", words(corners, " "))
    });
    let mesh = format!(
        "<GeoCuboidVolume><Vertices>{}</Vertices><Cuboids>{}</Cuboids></GeoCuboidVolume>",
        words(vertices, ""),
        words(cuboids, "")
    );
    [regular.into(), corner_point, mesh]
}

fn volumes_keep_their_kind_and_values(app: &App) {
    let backwards = "</gml:rangeSet><gml:coverageFunction><gml:GridFunction><gml:sequenceRule \
                     axisOrder='-3 +1 -2'>Linear</gml:sequenceRule></gml:GridFunction></gml:coverageFunction>";
    for shape in volumes() {
        let is_grid = !shape.contains("Cuboid");
        for (target, count) in [("VOXEL", 60), ("VERTEX", 120)] {
            let values: Vec<f64> = (0..count).map(f64::from).collect();
            let mut volume = with_coverage(&feature("f", &[], &shape), target, "v", &values);
            if is_grid {
                volume = volume.replace("</gml:rangeSet>", backwards);
            }
            assert!(app.send("PUT", "/projects/p", model(&class("c", &[], &volume), "")).status < 300);
            for form in ["version=1.0", "version=2024&geometry=wkb"] {
                let answer = upload_part(app, "p", &format!("bbox=1.5,1.5,0.5,3.5,2.5,1.5&clip=true&{form}"));
                assert_eq!(warnings(&answer), [""; 0]);
                let part = &features(app, "part", "c", "")[0];
                assert_eq!(part["geometryKind"], features(app, "p", "c", "")[0]["geometryKind"]);
                assert_near(&numbers(&part["bbox"]), &[1., 1., 0., 4., 3., 2.], 0.0);
                assert_near(
                    &numbers(&part["measures"]["volume"]),
                    &[if is_grid { 11.0 } else { 12.0 }],
                    1e-9,
                );
                for at in ["x=1.7&y=1.6", "x=2.2&y=1.9", "x=3.4&y=2.1"] {
                    let wanted = samples(app, "p", at, [0.5, 1.5]);
                    assert!(!wanted.is_empty());
                    assert_near(&samples(app, "part", at, [0.5, 1.5]), &wanted, 1e-9);
                }
            }
        }
    }
}

#[test]
fn a_volume_keeps_its_kind_and_the_values_of_its_cells() {
    volumes_keep_their_kind_and_values(&App::start());
}

#[test]
fn so_does_a_volume_that_is_stored_in_blocks() {
    volumes_keep_their_kind_and_values(&App::with(&["--block-size", "4"]));
}

/// Every example that a schema has a place for, in a box of 2 × 3 × 4.
fn catalogue(widest_schema: Schema) -> String {
    let examples = examples(widest_schema, "e");
    let markups = examples.iter().map(|example| placed(&example.markup, super::catalogue::BOX));
    shapes(&markups.collect::<Vec<_>>())
}

const CORNER: &str = "bbox=0.7,-1,-1,9,2.2,3.1&clip=true";

#[test]
fn every_kind_of_shape_measures_the_same_inside_the_box() {
    for flags in [&[][..], &["--block-size", "2"]] {
        let app = App::with(flags);
        app.upload("p", catalogue(Schema::Only2024));
        assert_references_resolve(&document(&app, "p", CORNER));
        for form in ["geometry=text", "geometry=wkb"] {
            upload_part(&app, "p", &format!("{CORNER}&{form}"));
            assert!(assert_same_measures(&app, "p", "c", CORNER) > 25);
        }
    }
}

/// A body of 10 × 10 × 10 that has only its six sides, and a site that consists of it and a far hole.
fn bounded_body() -> String {
    let ids = ["base", "top", "south", "north", "west", "east"];
    let sides = Block::upright([0.0; 3], [10.0; 3]).sides();
    let sides = words(ids.iter().zip(&sides).map(|(id, shape)| feature(id, &[], shape)), "");
    let others = feature("hole", &[], &line("50 0 0 50 0 9")) + &feature("site", &[], "");
    let classes = [
        class("sides", &[], &sides),
        class("bodies", &[], &feature("body", &[], "")),
        class("c", &[], &others),
    ];
    let relations = relation("BoundaryRelation", "body", &ids)
        + &relation("AggregationRelation", "site", &["body", "hole"]);
    model(&classes.concat(), &relations)
}

#[test]
fn a_body_that_has_only_a_boundary_is_still_a_body() {
    let app = App::start();
    app.upload("p", bounded_body());
    let cases = [
        ("bbox=-1,-1,20,20", 1000.0, json!(true), vec!["BoundaryRelation", "AggregationRelation"]),
        ("bbox=-1,-1,4,20", 400.0, Value::Null, vec!["GeoFeatureRelation", "AggregationRelation"]),
        ("bbox=1,1,1,3,4,5", 24.0, Value::Null, vec!["AggregationRelation"]),
        ("bbox=-1,-1,20,20&collection=bodies", 1000.0, Value::Null, vec![]),
    ];
    for (query, volume, is_derived, relation_types) in cases {
        assert_eq!(warnings(&upload_part(&app, "p", &format!("{query}&clip=true"))), [""; 0], "{query}");
        let body = &features(&app, "part", "bodies", "")[0];
        assert_near(&numbers(&body["measures"]["volume"]), &[volume], 1e-9);
        assert_eq!(body["derived"], is_derived, "{query}");
        let relations = app.json("/projects/part/relations");
        let types: Vec<_> =
            relations["relations"].as_array().unwrap().iter().map(|each| &each["type"]).collect();
        assert_eq!(types, relation_types, "{query}");
    }
    // A box that only touches the body has none of it.
    assert!(!document(&app, "p", "bbox=10,2,12,4&clip=true").contains("body"));
}

#[test]
fn envelopes_shared_shapes_and_listed_places_follow_the_cut() {
    let readings = words(["1 0 0", "3 0 0", "8 0 0"].map(point), "");
    let coverage = |domain: &str, name: &str, values: &str| {
        format!(
            "<ShapeProperty><GeoDiscreteCoverage>{domain}<gml:rangeSet><gml:QuantityList uom='m'>{values}\
             </gml:QuantityList></gml:rangeSet><gmlcov:rangeType><swe:DataRecord><swe:field name='{name}'>\
             <swe:Quantity/></swe:field></swe:DataRecord></gmlcov:rangeType></GeoDiscreteCoverage>\
             </ShapeProperty>"
        )
    };
    let listed = format!(
        "<gml:domainSet><gml:MultiPoint><gml:pointMembers>{readings}</gml:pointMembers></gml:MultiPoint>\
         </gml:domainSet>"
    );
    let body = format!(
        "<Feature><GeoFeature gml:id='f'><gml:boundedBy><gml:Envelope><gml:lowerCorner>0 0 0</gml:lowerCorner>\
         <gml:upperCorner>9 0 0</gml:upperCorner></gml:Envelope></gml:boundedBy><Geometries><Geometry><Shape>\
         <gml:MultiCurve><gml:curveMember>{}</gml:curveMember></gml:MultiCurve></Shape>{}{}</Geometry>\
         <Geometry><Shape xlink:href='#path'/></Geometry></Geometries></GeoFeature></Feature>",
        line("0 0 0 9 0 0").replacen('>', " gml:id='path'>", 1),
        coverage(&listed, "level", "11 33 88"),
        coverage("", "nowhere", "1 2 3 4 5"),
    );
    let app = App::start();
    app.upload("p", model(&class("c", &[], &body), ""));
    let query = "bbox=2,-1,8.5,1&clip=true";
    let text = document(&app, "p", query);
    assert_references_resolve(&text);
    assert!(text.contains("<gml:lowerCorner>2 0 0</gml:lowerCorner><gml:upperCorner>8.5 0 0<"), "{text}");
    assert!(text.contains("\"urn:geo3dml:omitted-fields\">nowhere<"), "{text}");
    upload_part(&app, "p", query);
    let levels = app.get("/projects/part/collections/c/items/f/coverages/0?f=bin&field=level").expect(200);
    assert_eq!(levels.body, [33f64.to_le_bytes(), 88f64.to_le_bytes()].concat());
}

#[test]
fn clipping_needs_a_box() {
    let app = App::start();
    app.upload("p", bounded_body());
    assert_eq!(app.get("/projects/p/document?clip=true").expect(400).json()["parameter"], "clip");
    assert_eq!(document(&app, "p", "bbox=1,1,3,4&clip=false"), document(&app, "p", "bbox=1,1,3,4"));
}

#[test]
#[ignore = "needs the standard's schemas"]
fn documents_of_an_area_are_valid() {
    let app = App::with(&["--demo"]);
    app.upload("both", catalogue(Schema::Both));
    app.upload("later", catalogue(Schema::Only2024));
    app.upload("body", bounded_body());
    for version in ["1.0", "2024"] {
        assert_valid(&app, &["sample".into()], version, EXCAVATION);
        assert_valid(&app, &["both".into(), "body".into()], version, CORNER);
        assert_valid(&app, &["body".into()], version, "bbox=-1,-1,20,20&collection=bodies&clip=true");
    }
    assert_valid(&app, &["later".into()], "2024", CORNER);
}
