//! Each rule that the reference SDK imposes, checked in the text of a document. None of this needs the SDK.

use crate::harness::App;
use crate::harness::documents::{class, feature, line, map, model, point, project, shapes, tin};
use crate::standard::catalogue::{BOX, Schema, examples, placed};
use crate::standard::dialects::deliverable;
use crate::standard::served::{assert_survives, document};

/// The content of each element of this name that has no attributes, or any.
fn texts<'a>(document: &'a str, name: &str) -> Vec<&'a str> {
    let mut found = Vec::new();
    for rest in document.split(&format!("<{name}")).skip(1).filter(|rest| rest.starts_with([' ', '>'])) {
        let content = &rest[rest.find('>').unwrap() + 1..];
        found.push(&content[..content.find(&format!("</{name}>")).unwrap()]);
    }
    found
}

/// The document for the SDK, which must give the project back when it is uploaded.
#[track_caller]
fn for_sdk(app: &App, upload: impl AsRef<[u8]>) -> String {
    app.upload("p", upload);
    assert_survives(app, "p", &["profile=sdk".into()]);
    assert_eq!(document(app, "p-0", "version=2024"), document(app, "p", "version=2024"));
    document(app, "p", "profile=sdk")
}

/// A line of three vertices, with a coverage on them for each field: a component, and the values' markup.
fn sampled(fields: &[(&str, &str)]) -> String {
    let mut coverages = String::new();
    for (number, (component, values)) in fields.iter().enumerate() {
        coverages += &format!(
            "<ShapeProperty><GeoDiscreteCoverage><gml:rangeSet><gml:ValueArray><gml:valueComponents>{values}\
             </gml:valueComponents></gml:ValueArray></gml:rangeSet><gmlcov:rangeType><swe:field name='v{number}'>\
             <swe:{component}/></swe:field></gmlcov:rangeType><DomainSetExt><SamplingTarget>VERTEX\
             </SamplingTarget></DomainSetExt></GeoDiscreteCoverage></ShapeProperty>"
        );
    }
    shapes(&[line("0 0 0 0 0 1 0 0 2")]).replace("</Shape>", &format!("</Shape>{coverages}"))
}

fn each(name: &str, values: &[&str]) -> String {
    values.iter().flat_map(|value| ["<gml:", name, ">", value, "</gml:", name, ">"]).collect()
}

#[test]
fn no_element_that_the_sdk_looks_into_closes_itself() {
    let app = App::start();
    for folder in ["gmml", "v1", "v1x", "v2024"] {
        app.upload(folder, deliverable(folder));
        let text = document(&app, folder, "version=2024");
        let tags = text.split('<').filter_map(|rest| rest.split_once('>')).map(|(tag, _)| tag);
        let is_link_or_unit = |tag: &&str| tag.contains("href=") || tag.starts_with("swe:uom");
        let closed: Vec<_> = tags.filter(|tag| tag.ends_with('/') && !is_link_or_unit(tag)).collect();
        assert!(closed.iter().all(|tag| *tag == "se:OnlineResource/"), "{folder}: {closed:?}");
        assert_survives(&app, folder, &["profile=sdk".into(), "profile=sdk&f=zip".into()]);
    }
}

#[test]
fn every_document_has_validity_as_a_digit_nulls_in_place_and_the_real_name_last() {
    let app = App::start();
    let pillars = (0..4).map(|n| {
        format!("<Pillar><HeadPos>{0} {1} 9</HeadPos><TailPos>{0} {1} 0</TailPos></Pillar>", n % 2, n / 2)
    });
    let grid = format!(
        "<GeoCornerPointGrid><Dimension>1 1 2</Dimension><Pillars>{}</Pillars><Cells ZValue='elevation'>\
         <Cell>1 1 1 1 2 2 2 2</Cell><Cell Valid='false'>2 2 2 2 3 3 3 3</Cell></Cells></GeoCornerPointGrid>",
        pillars.collect::<String>()
    );
    app.upload("cells", shapes(&[grid]));
    let text = document(&app, "cells", "");
    assert!(text.contains("<Cell Valid=\"1\">1 ") && text.contains("<Cell Valid=\"0\">2 "), "{text}");

    let values = each("Quantity", &["1"]) + "<gml:Quantity nilReason='missing'/>" + &each("Quantity", &["3"]);
    app.upload("nulls", sampled(&[("Quantity", &values), ("Quantity", "")]));
    let text = document(&app, "nulls", "");
    assert_eq!(texts(&text, "gml:Quantity"), ["1", "NaN", "3"]);
    assert_eq!(texts(&text, "gml:valueComponents").len(), 1);

    let twice = feature("f", &[("a", "Text", "1"), ("a", "Text", "2")], "");
    let named = twice.replace("<Fields>", "<gml:name>Coal</gml:name><Fields>");
    app.upload("names", model(&class("c", &[("a", "Text")], &named), ""));
    assert_eq!(texts(&document(&app, "names", ""), "gml:name"), ["a=2", "Coal"]);
}

#[test]
fn a_mesh_is_numbered_from_0_and_gets_its_numbers_back() {
    let mesh = "<GeoTin><Vertices><Vertex IndexNo='7'>0 0 0</Vertex><Vertex IndexNo='1'>1 0 0</Vertex>\
        <Vertex IndexNo='2'>0 1 0</Vertex><Vertex IndexNo='3'>1 1 0</Vertex></Vertices><Triangles>\
        <Triangle IndexNo='5'><VertexList>7 1 2</VertexList><NeighborList>4 -1 -1</NeighborList></Triangle>\
        <Triangle IndexNo='4'><VertexList>1 3 2</VertexList><NeighborList>-1 5 -1</NeighborList></Triangle>\
        </Triangles></GeoTin>";
    for flags in [&[][..], &["--block-size", "1"]] {
        let text = for_sdk(&App::with(flags), shapes(&[mesh]));
        assert_eq!(texts(&text, "VertexList"), ["0 1 2", "1 3 2"]);
        assert_eq!(texts(&text, "NeighborList"), ["1 -1 -1", "-1 0 -1"]);
    }
}

#[test]
fn values_that_the_sdk_has_no_type_for_are_text() {
    let fields = [
        ("age", "Category", "Permian"),
        ("drilled", "Time", "2020-02-03"),
        ("span", "QuantityRange", "1.5 2.5"),
        ("grains", "Count", "5000000000"),
        ("cores", "Count", "3"),
    ];
    let schema = fields.map(|(name, kind, _)| (name, kind));
    let text = for_sdk(&App::start(), model(&class("c", &schema, &feature("f", &fields, "")), ""));
    let values = texts(&text, "Fields")[0];
    assert_eq!(texts(values, "swe:Text").len(), 4);
    assert_eq!(texts(values, "swe:value"), fields.map(|(_, _, value)| value));
    assert!(!text.contains("<swe:Time") && !text.contains("<swe:QuantityRange"), "{text}");
}

#[test]
fn every_shape_is_one_that_the_sdk_has_or_gets_a_stand_in() {
    let examples = examples(Schema::Neither, "x");
    let markup: Vec<_> = examples.iter().map(|example| placed(&example.markup, BOX)).collect();
    let text = for_sdk(&App::start(), shapes(&markup));
    let known = "gml:Point gml:MultiPoint gml:LineString gml:MultiCurve gml:MultiSurface gml:RectifiedGrid GeoTin \
        GeoAnnotation GeoTetrahedronVolume GeoCuboidVolume GeoTriangularPrismVolume GeoCornerPointGrid \
        GeoTruncatedRegularGrid";
    let visible = texts(&text, "Shape");
    assert!(10 * visible.len() > 8 * examples.len());
    for shape in visible {
        let name = shape[1..].split([' ', '>']).next().unwrap();
        assert!(known.split(' ').any(|each| each == name), "{shape}");
        assert!(!shape.contains("gml:Polygon") && !shape.contains("xlink:href"), "{shape}");
        assert!(!shape.contains("<gml:posList srsDimension=\"2\""), "{shape}");
        assert!(name != "gml:RectifiedGrid" || shape.contains(" gml:dimension=\"3\""), "{shape}");
        assert!(name != "GeoTruncatedRegularGrid" || shape.contains(" Length=\"4\""), "{shape}");
    }
}

#[test]
fn the_coverages_on_one_target_become_one_with_plain_values() {
    let vectors: String = [["1", "2"], ["3", "4"], ["5", "6"]]
        .iter()
        .map(|pair| {
            format!(
                "<gml:ValueArray><gml:valueComponents>{}</gml:valueComponents></gml:ValueArray>",
                each("Quantity", pair)
            )
        })
        .collect::<Vec<_>>()
        .concat();
    let booleans = each("Boolean", &["true", "false", "true"]);
    let counts = each("Count", &["7", "missing", "9"]);
    let upload = sampled(&[("Boolean", &booleans), ("Count", &counts), ("Vector", &vectors)]);
    let text = for_sdk(&App::start(), upload);
    let [merged] = texts(&text, "ShapeProperty")[..] else { panic!("{text}") };
    assert_eq!(texts(merged, "gml:Count"), ["1", "0", "1"]);
    assert_eq!(texts(merged, "gml:Quantity"), ["7", "NaN", "9", "1", "3", "5", "2", "4", "6"]);
}

#[test]
fn only_the_first_geometry_and_the_real_name_are_in_sight() {
    let geometries = [point("1 2 3"), tin(&["0 0 0", "1 0 0", "0 1 0"], &["0 1 2"])]
        .map(|shape| format!("<Geometry><Shape>{shape}</Shape></Geometry>"))
        .concat();
    let content =
        format!("<gml:name>Coal</gml:name><gml:name>C2</gml:name><Geometries>{geometries}</Geometries>");
    let upload = model(&class("c", &[], &feature("f", &[], "").replace("<Fields></Fields>", &content)), "");
    let text = for_sdk(&App::start(), upload);
    let [only] = texts(&text, "Geometry")[..] else { panic!("{text}") };
    assert!(only.contains("1 2 3"));
    assert_eq!(texts(&text, "gml:name").last(), Some(&"Coal"));
}

#[test]
fn a_rule_has_one_equality_or_is_out_of_sight() {
    let test = |name: &str, value: &str| {
        format!(
            "<ogc:{name}><ogc:PropertyName>n</ogc:PropertyName><ogc:Literal>{value}</ogc:Literal></ogc:{name}>"
        )
    };
    let rule =
        |filter: String| format!("<se:Rule><ogc:Filter>{filter}</ogc:Filter><GeoPointSymbolizer/></se:Rule>");
    let either =
        format!("<ogc:Or>{}{}</ogc:Or>", test("PropertyIsEqualTo", "1"), test("PropertyIsEqualTo", "2"));
    let rules = rule(either) + &rule(test("PropertyIsLessThan", "3"));
    let marks = class("c", &[("n", "Count")], &feature("f", &[("n", "Count", "1")], &point("1 2 3")));
    let app = App::start();
    let text = for_sdk(&app, project(&[&model(&marks, "")], &map("c", &rules)));
    assert_eq!(texts(&text, "ogc:Literal"), ["1", "2"]);
    assert_eq!(texts(&text, "se:Rule").len(), 2);
    assert!(text.contains("<Geo3DLayer"), "the default version is 2024");
    app.get("/projects/p/document?profile=sdk&geometry=wkb").expect(400);
}

#[test]
fn the_samples_raster_symbolizer_is_in_a_coverage_style() {
    let app = App::with(&["--demo"]);
    let text = document(&app, "sample", "collection=resistivity");
    assert!(texts(&text, "se:CoverageStyle")[0].contains("<se:RasterSymbolizer"));
}
