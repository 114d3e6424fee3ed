//! Property fields of any length: long lists are read in pieces, and long columns are stored in pages.

use serde_json::{Value, json};

use super::catalogue::Schema;
use super::generator::generate;
use super::served::{contents, document};
use crate::harness::App;
use crate::harness::database::sql;
use crate::harness::documents::{class, feature, line, map, model, project, tin, zip};
use crate::query::blocks::words;
use crate::query::formats::scene;

const ITEM: &str = "/projects/p/collections/c/items/f";
/// The cells of the grid: 10 × 10 × 10.
const COUNT: usize = 1000;

/// A grid with a coverage on its cells. `range` is the element that has the values.
fn grid(range: &str, fields: &[&str]) -> String {
    let shape = "<GeoUniformGrid><Origin>0 0 0</Origin><Steps>1 1 1</Steps>\
                 <Dimension>10 10 10</Dimension></GeoUniformGrid>";
    let field = |(n, component)| format!("<swe:field name='v{n}'>{component}</swe:field>");
    let fields = words(fields.iter().enumerate().map(field), "");
    let coverage = format!(
        "</Shape><ShapeProperty><GeoDiscreteCoverage>{range}<gmlcov:rangeType><swe:DataRecord>{fields}\
         </swe:DataRecord></gmlcov:rangeType><DomainSetExt><SamplingTarget>VOXEL</SamplingTarget>\
         </DomainSetExt></GeoDiscreteCoverage></ShapeProperty>"
    );
    model(&class("c", &[], &feature("f", &[], shape).replace("</Shape>", &coverage)), "")
}

fn element(name: &str, content: &str) -> String {
    format!("<{name}>{content}</{name}>")
}

fn range_set(content: &str) -> String {
    element("gml:rangeSet", content)
}

fn array(items: impl IntoIterator<Item = String>) -> String {
    element("gml:ValueArray", &element("gml:valueComponents", &words(items, "\n")))
}

fn counts(numbers: impl IntoIterator<Item = usize>) -> String {
    element("gml:CountList", &words(numbers, " "))
}

fn each_cell(value: impl Fn(usize) -> Value) -> Value {
    (0..COUNT).map(value).collect()
}

struct Case {
    name: &'static str,
    upload: Vec<u8>,
    /// The values of each field.
    expected: Vec<Value>,
}

impl Case {
    fn new(name: &'static str, range: &str, fields: &[&str], expected: &[Value]) -> Self {
        Self { name, upload: grid(range, fields).into_bytes(), expected: expected.to_vec() }
    }
}

const COUNTS: &str = "<swe:Count/>";
const CATEGORIES: &str = "<swe:Category/>";

fn scalar_cases() -> Vec<Case> {
    let all_but_last = words(0..COUNT - 1, " ");
    let widened = |last| range_set(&element("gml:CountList", &format!("{all_but_last} {last}")));
    let interrupted = (0..COUNT).map(|n| format!("砂<!-- c -->&amp;<![CDATA[<{}]]>&#x5CA9;\r\n", n % 7));
    let external = element("gml:CountList", "0 <xi:include href='v.txt' parse='text'/>9");
    let values_file = format!("{} 99", words(1..COUNT - 1, "\r\n"));
    vec![
        Case::new(
            "two lists",
            &range_set(&(counts(0..COUNT) + &counts((0..COUNT).rev()))),
            &[COUNTS, COUNTS],
            &[each_cell(|n| json!(n)), each_cell(|n| json!(COUNT - 1 - n))],
        ),
        Case::new(
            "an element for each value",
            &range_set(&array((0..COUNT).map(|n| format!("<gml:Quantity>{n}.5</gml:Quantity>")))),
            &["<swe:Quantity/>"],
            &[each_cell(|n| json!(n as f64 + 0.5))],
        ),
        Case::new(
            "counts that end in a fraction",
            &widened("0.5"),
            &[COUNTS],
            &[each_cell(|n| json!(if n == COUNT - 1 { 0.5 } else { n as f64 }))],
        ),
        Case::new(
            "counts that end in a word",
            &widened("clay"),
            &[COUNTS],
            &[each_cell(|n| if n == COUNT - 1 { json!("clay") } else { json!(n.to_string()) })],
        ),
        Case::new(
            "markup inside words",
            &range_set(&element("gml:CategoryList", &words(interrupted, ""))),
            &[CATEGORIES],
            &[each_cell(|n| json!(format!("砂&<{}岩", n % 7)))],
        ),
        Case {
            name: "a list in another file",
            upload: zip(&[
                ("m.xml", grid(&range_set(&external), &[COUNTS]).as_bytes()),
                ("v.txt", values_file.as_bytes()),
            ]),
            expected: vec![each_cell(|n| json!(n))],
        },
    ]
}

fn array_cases() -> Vec<Case> {
    let pair = "<swe:Vector><swe:coordinate name='a'><swe:Count/></swe:coordinate>\
                <swe:coordinate name='b'><swe:Count/></swe:coordinate></swe:Vector>";
    let tuples = words((0..COUNT).map(|n| format!("{n},1,rock{}", n % 3)), "\n");
    let data = format!(
        "<PropertyFieldType Row='2' Col='2'/><DataType>int</DataType><Data>{}</Data>",
        words(0..4 * COUNT, " ")
    );
    vec![
        Case::new(
            "tuples",
            &range_set(&element("gml:DataBlock", &element("gml:tupleList", &tuples))),
            &[pair, CATEGORIES],
            &[each_cell(|n| json!([n, 1])), each_cell(|n| json!(format!("rock{}", n % 3)))],
        ),
        Case::new(
            "matrices",
            &element("GeoPropertyRange", &data),
            &[COUNTS],
            &[each_cell(|n| json!([[4 * n, 4 * n + 1], [4 * n + 2, 4 * n + 3]]))],
        ),
        Case::new(
            "ragged vectors",
            &range_set(&array((0..COUNT).map(|n| counts(n..n + n % 4)))),
            &[COUNTS],
            &[each_cell(|n| (n..n + n % 4).collect())],
        ),
    ]
}

fn query(app: &App, statement: &str) -> Vec<String> {
    sql(app.database.as_deref().unwrap(), statement)
}

/// Gives the project `p` a revision, and returns its findings.
fn revise(app: &App, upload: &[u8]) -> Value {
    let reply = app.send("PUT", "/projects/p", upload);
    assert!(reply.status < 300, "{}", reply.text());
    reply.json()["findings"].clone()
}

fn digests(app: &App) -> Vec<String> {
    query(app, "SELECT digest::text FROM features ORDER BY revision, ordinal")
}

#[test]
fn paged_and_whole_columns_give_the_same_answers() {
    let whole = App::start();
    let paged = [App::with(&["--block-size=2"]), App::with(&["--block-size=7", "--max-text=2KiB"])];
    for case in scalar_cases().into_iter().chain(array_cases()) {
        let mut paths = vec!["/projects/p/document".to_owned(), format!("{ITEM}/geometry?f=vtu")];
        paths.push(format!("{ITEM}/coverages/0"));
        for field in 0..case.expected.len() {
            paths.push(format!("{ITEM}/coverages/0?field=v{field}"));
            paths.push(format!("{ITEM}/coverages/0?field=v{field}&f=bin"));
            paths.push(format!("{ITEM}?field=v{field}&f=glb"));
        }
        let findings = revise(&whole, &case.upload);
        for app in &paged {
            assert_eq!(revise(app, &case.upload), findings, "{}", case.name);
            for (field, expected) in case.expected.iter().enumerate() {
                let answer = app.json(&format!("{ITEM}/coverages/0?field=v{field}"));
                assert!(answer["fields"][0]["values"] == *expected, "{}: {answer}", case.name);
            }
            for path in &paths {
                let body = |app: &App| {
                    let bytes = app.get(path).expect(200).body;
                    // Only text has links, with the service's own port.
                    String::from_utf8(bytes.clone()).map_or(bytes, |text| text.replace(&app.url, "").into())
                };
                assert!(body(app) == body(&whole), "{}: {path}", case.name);
            }
            let samples = |app: &App| app.json("/projects/p/borehole?x=3.5&y=4.5")["samples"].clone();
            assert_eq!(samples(app).as_array().unwrap().len(), 10);
            assert_eq!(samples(app), samples(&whole), "{}", case.name);
        }
    }
    assert_eq!(query(&whole, "SELECT count(*)::text FROM value_pages"), ["0"]);
    for app in &paged {
        assert_eq!(query(app, "SELECT max(length(data))::text FROM coverages"), ["12"]);
        assert_eq!(digests(app), digests(&whole));
    }
}

#[test]
fn generated_projects_are_the_same_in_pages() {
    let whole = App::start();
    let paged = App::with(&["--block-size=1"]);
    for seed in 3000..3002 {
        let xml = generate(seed, Schema::Neither).xml;
        assert_eq!(revise(&paged, xml.as_bytes()), revise(&whole, xml.as_bytes()));
        assert!(document(&paged, "p", "") == document(&whole, "p", ""), "seed {seed}");
        assert!(contents(&paged, "p") == contents(&whole, "p"), "seed {seed}");
    }
    assert_ne!(query(&paged, "SELECT count(*)::text FROM value_pages"), ["0"]);
    assert_eq!(digests(&paged), digests(&whole));
}

#[test]
fn rules_colour_cells_by_a_paged_field() {
    let rule = |filter: &str, color: &str| {
        let material = element("Material", &element("DiffuseColor", color));
        element("se:Rule", &format!("{filter}{}", element("GeoSurfaceSymbolizer", &material)))
    };
    let top_layer = "<ogc:Filter><ogc:PropertyIsLessThan><ogc:PropertyName>v1</ogc:PropertyName>\
                     <ogc:Literal>100</ogc:Literal></ogc:PropertyIsLessThan></ogc:Filter>";
    let rules = rule(top_layer, "1 0 0") + &rule("<se:ElseFilter/>", "0 0 1");
    let style = element("se:Rule", &element("GeoDiscreteCoverageSymbolizer", &rules));
    let values = range_set(&(counts([0; COUNT]) + &counts((0..COUNT).rev())));
    let app = App::with(&["--block-size=3"]);
    app.upload("p", project(&[&grid(&values, &[COUNTS, COUNTS])], &map("c", &style)));
    let (_, colors) = scene(&app, "/projects/p/layers/l/items?f=glb", "COLOR_0");
    let corners = |color: [f64; 3]| colors.chunks(3).filter(|found| *found == color).count();
    // That layer has 100 faces on top and 40 round its sides, of 600. Each has two triangles.
    assert_eq!([corners([1.0, 0.0, 0.0]), corners([0.0, 0.0, 1.0])], [6 * 140, 6 * 460]);
}

#[test]
fn a_missing_page_is_an_error_and_not_nulls() {
    let app = App::with(&["--block-size=4"]);
    app.upload("p", grid(&range_set(&counts(0..COUNT)), &[COUNTS]));
    query(&app, "DELETE FROM value_pages WHERE page = 3");
    for path in ["/coverages/0", "/coverages/0?f=bin", "?f=glb&field=v0", "/geometry?f=vtu"] {
        assert!(app.get(&format!("{ITEM}{path}")).status >= 400, "{path}");
    }
    assert!(app.get("/projects/p/document").status >= 400);
}

#[test]
fn positions_and_base64_may_be_longer_than_a_text() {
    let app = App::with(&["--max-text=2KiB"]);
    let positions = words((0..COUNT).map(|n| format!("{n} 0 0")), " ");
    app.upload("text", model(&class("c", &[], &feature("f", &[], &line(&positions))), ""));
    let vertices: Vec<String> = (0..COUNT).map(|n| format!("{n} {} 0", n % 2)).collect();
    let triangles: Vec<String> = (2..COUNT).map(|n| format!("{} {} {n}", n - 2, n - 1)).collect();
    let tin = tin(&vertices, &triangles);
    app.upload("tin", model(&class("c", &[], &feature("f", &[], &tin)), ""));
    let binary = document(&app, "tin", "geometry=wkb");
    assert!(!binary.contains("<Vertex") && binary.len() > 24 * COUNT);
    app.upload("p", binary);
    let wkb = |id: &str| app.get(&format!("/projects/{id}/collections/c/items/f/geometry")).expect(200).body;
    assert!(wkb("p") == wkb("tin"));
}
