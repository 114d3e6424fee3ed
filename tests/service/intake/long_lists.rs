//! Vertices and cells that are written alike take a fast path, which must change no shape and no finding.

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::harness::App;
use crate::harness::documents::shapes;

/// Ways to write a vertex. `#` is its number, and `@` its position.
const VERTICES: [&str; 17] = [
    r##"<Vertex IndexNo="#">@</Vertex>"##,
    r##"<Vertex gml:srsDimension="3" IndexNo="#">@</Vertex>"##,
    "<Vertex>@</Vertex>",
    "<Vertex IndexNo=\"#\">\r\n @\r\n</Vertex>",
    r##"<Vertex IndexNo="#" srsName="EPSG:4547">@</Vertex>"##,
    r##"<Vertex IndexNo="#" weight="2">@</Vertex>"##,
    r##"<Vertex IndexNo="#" dt:srsDimension="3">@</Vertex>"##,
    r##"<Vertex IndexNo="#">1 2</Vertex>"##,
    r##"<Vertex IndexNo="#">1&#32;2 3D0</Vertex>"##,
    r##"<Vertex IndexNo="#">@</Vertex>stray"##,
    // Those from here on are errors.
    r##"<Vertex IndexNo="#">1 2 NaN</Vertex>"##,
    r##"<Vertex IndexNo="#">@ 4</Vertex>"##,
    r##"<Vertex IndexNo="4294967295">@</Vertex>"##,
    r##"<Vertex IndexNo="">@</Vertex>"##,
    r##"<Vertex IndexNo="#" IndexNo="#">@</Vertex>"##,
    r##"<dt:Vertex IndexNo="#">@</dt:Vertex>"##,
    r##"<Vertex IndexNo="#">@</Vertex></Vertex>"##,
];
const SOUND_VERTICES: usize = 10;

/// Ways to write a triangle. `@` is its corners.
const TRIANGLES: [&str; 14] = [
    r##"<Triangle IndexNo="#"><VertexList>@</VertexList></Triangle>"##,
    "<Triangle IndexNo=\"#\">\n <VertexList>@</VertexList>\n <NeighborList>-1 # -1</NeighborList></Triangle>",
    r##"<Triangle><NeighborList/><VertexList ItemCount="3">@</VertexList></Triangle>"##,
    r##"<Triangle IndexNo="1#"><VertexList>@</VertexList></Triangle>"##,
    r##"<Triangle IndexNo="#"><VertexList>@</VertexList><NeighborList>-1 #</NeighborList></Triangle>"##,
    r##"<Triangle IndexNo="#"><VertexList>@</VertexList><dt:NeighborList>1 2 3</dt:NeighborList></Triangle>"##,
    r##"<Triangle IndexNo="#" Length="3"><VertexList>@</VertexList></Triangle>"##,
    r##"<Triangle IndexNo="#"><VertexList>0</VertexList><VertexList>1,2</VertexList></Triangle>"##,
    // Those from here on are errors.
    r##"<Triangle IndexNo="#"><VertexList>0 1 99</VertexList></Triangle>"##,
    r##"<Triangle IndexNo="#"><VertexList>0 1</VertexList></Triangle>"##,
    r##"<Triangle IndexNo="#"><VertexList>0 1 x</VertexList></Triangle>"##,
    r##"<Triangle IndexNo="4294967295"><VertexList>@</VertexList></Triangle>"##,
    r##"<Triangle IndexNo="#"><VertexList>@</VertexList><NeighborList>x</NeighborList></Triangle>"##,
    r##"<Tetrahedron IndexNo="#"><VertexList>@ 0</VertexList></Tetrahedron>"##,
];
const SOUND_TRIANGLES: usize = 8;

const ITEMS: usize = 24;
/// The fast path stops at a comment. The spaces take its place, so that findings have the same columns.
const COMMENT: &str = "<!---->";
const SPACES: &str = "       ";

/// For each item, one of the first `count` ways to write it. Most items have the same.
fn spellings(count: usize) -> impl Strategy<Value = Vec<usize>> {
    let usual = prop_oneof![Just(0), 0..count];
    usual.prop_flat_map(move |usual| {
        prop::collection::vec(prop_oneof![12 => Just(usual), 1 => 0..count], ITEMS)
    })
}

fn tin(vertices: &[usize], triangles: &[usize]) -> String {
    let item = |spelling: &str, n: usize, content: String| {
        let markup = spelling.replace("&#", "&%").replace('#', &n.to_string()).replace("&%", "&#");
        format!("\n{COMMENT}{}", markup.replace('@', &content))
    };
    let mut xml = String::from("<GeoTin><Vertices>");
    for (n, &spelling) in vertices.iter().enumerate() {
        xml += &item(VERTICES[spelling], n, format!("{} {} {n}.25", n / 2, n % 2));
    }
    xml += "</Vertices><Triangles>";
    for (n, &spelling) in triangles.iter().enumerate() {
        xml += &item(TRIANGLES[spelling], n, format!("{n} {} {}", (n + 1) % ITEMS, (n + 2) % ITEMS));
    }
    shapes(&[xml + "</Triangles></GeoTin>"])
}

#[test]
fn items_that_are_written_alike_are_read_as_those_that_are_not() {
    let app = App::start();
    let mut runner = TestRunner::deterministic();
    let sound = (spellings(SOUND_VERTICES), spellings(SOUND_TRIANGLES));
    let any = (spellings(VERTICES.len()), spellings(TRIANGLES.len()));
    for _ in 0..150 {
        let (vertices, triangles) = any.new_tree(&mut runner).unwrap().current();
        let xml = tin(&vertices, &triangles);
        let report = |xml: &str| app.send("POST", "/validate", xml).expect(200).json();
        assert_eq!(report(&xml.replace(COMMENT, SPACES)), report(&xml), "{xml}");
    }
    for _ in 0..20 {
        let (vertices, triangles) = sound.new_tree(&mut runner).unwrap().current();
        let xml = tin(&vertices, &triangles);
        let regenerated = |xml: &str| {
            app.upload("p", xml);
            let document = app.get("/projects/p/document").expect(200).text().to_owned();
            app.send("DELETE", "/projects/p", "").expect(204);
            document
        };
        assert_eq!(regenerated(&xml.replace(COMMENT, SPACES)), regenerated(&xml), "{xml}");
    }
}

#[test]
fn the_limit_on_a_shape_holds_for_items_that_are_written_alike() {
    let xml = tin(&[0; ITEMS], &[0; ITEMS]).replace(COMMENT, SPACES);
    let app = App::with(&["--max-geometry", "2000"]);
    let reply = app.send("PUT", "/projects/p", &xml).expect(413);
    assert!(reply.text().contains("--max-geometry"));
}
