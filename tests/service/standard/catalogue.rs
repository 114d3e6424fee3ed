//! One example of every form of shape, on the corners of a box: `$a` to `$d` round its floor,
//! `$e` to `$h` above them.

/// What has a place for a shape.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Schema {
    Both,
    Only2024,
    Neither,
}

pub struct Example {
    pub kind: &'static str,
    pub schema: Schema,
    /// Its length, area or volume in a box of 2 × 3 × 4.
    pub measure: Option<(&'static str, f64)>,
    /// The start of the WKT that its ISO form has.
    pub iso: &'static str,
    pub markup: String,
}

pub const BOX: [[f64; 3]; 2] = [[0.0; 3], [2.0, 3.0, 4.0]];

/// Puts in the corners of the box from `low` to `high`.
pub fn placed(markup: &str, [low, high]: [[f64; 3]; 2]) -> String {
    let mut markup = markup.to_owned();
    for (letter, bits) in ('a'..='h').zip([0, 1, 3, 2, 4, 5, 7, 6]) {
        let [x, y, z] = [0, 1, 2].map(|axis| if bits >> axis & 1 == 0 { low[axis] } else { high[axis] });
        markup = markup.replace(&format!("${letter}"), &format!("{x:?} {y:?} {z:?}"));
    }
    markup
}

fn within(names: &str, content: &str) -> String {
    names
        .rsplit('/')
        .fold(content.into(), |inner, tag| format!("<{tag}>{inner}</{}>", tag.split(' ').next().unwrap()))
}

fn each(names: &str, contents: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    contents.into_iter().map(|content| within(names, content.as_ref())).collect()
}

fn corners(letters: &str) -> impl Iterator<Item = String> {
    letters.chars().map(|letter| format!("${letter} "))
}

fn list(letters: &str) -> String {
    within("gml:posList srsDimension='3'", &corners(letters).collect::<String>())
}

fn ring(letters: &str) -> String {
    within("gml:exterior/gml:LinearRing", &list(&format!("{letters}{}", &letters[..1])))
}

/// Numbered sparsely and downwards: `a` is 70, `b` 60, and so on.
fn vertices(letters: &str) -> String {
    let vertex = |letter: u8| {
        within(&format!("Vertex IndexNo='{}'", (b'h' - letter) * 10), &format!("${}", letter as char))
    };
    within("Vertices", &letters.bytes().map(vertex).collect::<String>())
}

fn cell(name: &str, number: u32, corners: &str, neighbours: &str) -> String {
    let neighbours = if neighbours.is_empty() { String::new() } else { within("NeighborList", neighbours) };
    within(&format!("{name} IndexNo='{number}'"), &(within("VertexList", corners) + &neighbours))
}

fn simple_solid(name: &str, letters: &str) -> String {
    within(&format!("geox:{name}"), &each("geox:vertex/gml:Point/gml:pos", corners(letters)))
}

fn corner_points(z_value: &str, cells: [&str; 2]) -> String {
    let pillars =
        ["0 0", "2 0", "0 3", "2 3"].map(|at| format!("<HeadPos>{at} 4</HeadPos><TailPos>{at} -4</TailPos>"));
    let cells = within("Cell", cells[0]) + &within("Cell Valid='false'", cells[1]);
    let content =
        within("Pillars", &each("Pillar", pillars)) + &within(&format!("Cells ZValue='{z_value}'"), &cells);
    within("GeoCornerPointGrid", &format!("<Dimension>1 1 2</Dimension>{content}"))
}

fn limits(high: &str) -> String {
    within("gml:limits/gml:GridEnvelope", &format!("<gml:low>0 0 0</gml:low><gml:high>{high}</gml:high>"))
        + "<gml:axisLabels>u v w</gml:axisLabels>"
}

type Row = (&'static str, Option<(&'static str, f64)>, &'static str, String);

fn gml() -> Vec<Row> {
    let length = |n| Some(("length", n));
    let area = |n| Some(("area", n));
    let volume = |n| Some(("volume", n));
    let lines = [list("ab"), list("bc")];
    let sides = [ring("abcd"), ring("bcgf")];
    let walls = ["adcb", "efgh", "abfe", "bcgf", "cdhg", "daeh"].map(ring);
    let solid = within("gml:Solid/gml:exterior/gml:Shell", &each("gml:surfaceMember/gml:Polygon", walls));
    let hole = within(
        "gml:interior/gml:LinearRing",
        "<gml:coordinates>0.5,1,0 0.5,2,0 1.5,2,0 1.5,1,0 0.5,1,0</gml:coordinates>",
    );
    let curves = each("gml:curveMember/gml:LineString", &lines);
    let surfaces = each("gml:surfaceMember/gml:Polygon", &sides);
    let point = within("gml:Point/gml:pos", "$g");
    let rim = each("gml:curveMember/gml:LineString", [list("abc"), list("cda")]);
    vec![
        ("Point", None, "POINT Z", point.clone()),
        ("Point", None, "POINT Z", within("gml:Point/gml:pos", "1.5 2.5")),
        ("LineString", length(9.0), "LINESTRING Z", within("gml:LineString", &list("abcg"))),
        (
            "LineString",
            length(5.0),
            "LINESTRING Z",
            within("gml:LineString", &each("gml:pos", corners("abc"))),
        ),
        (
            "LineString",
            length(5.0),
            "LINESTRING Z",
            within("gml:LineString/gml:posList srsDimension='2'", "0 0 2 0 2 3"),
        ),
        (
            "LineString",
            length(2.0),
            "LINESTRING Z",
            within("gml:LineString", &each("gml:pointProperty/gml:Point/gml:pos", corners("ab"))),
        ),
        (
            "Curve",
            length(5.0),
            "LINESTRING Z",
            within("gml:Curve/gml:segments", &each("gml:LineStringSegment", &lines)),
        ),
        ("Polygon", area(5.0), "POLYGON Z", within("gml:Polygon", &(ring("abcd") + &hole))),
        ("Polygon", area(6.0), "POLYGON Z", within("gml:Polygon/gml:exterior/gml:Ring", &rim)),
        (
            "Surface",
            area(18.0),
            "MULTIPOLYGON Z",
            within("gml:Surface/gml:patches", &each("gml:PolygonPatch", &sides)),
        ),
        (
            "PolyhedralSurface",
            area(18.0),
            "POLYHEDRALSURFACE Z",
            within("gml:PolyhedralSurface/gml:patches", &each("gml:PolygonPatch", &sides)),
        ),
        (
            "TriangulatedSurface",
            area(6.0),
            "TIN Z",
            within("gml:TriangulatedSurface/gml:patches", &each("gml:Triangle", ["abc", "acd"].map(ring))),
        ),
        ("Solid", volume(24.0), "POLYHEDRALSURFACE Z", solid.clone()),
        (
            "MultiPoint",
            None,
            "MULTIPOINT Z",
            within("gml:MultiPoint/gml:pointMembers", &each("gml:Point/gml:pos", corners("ag"))),
        ),
        ("MultiCurve", length(5.0), "MULTILINESTRING Z", within("gml:MultiCurve", &curves)),
        ("CompositeCurve", length(5.0), "", within("gml:CompositeCurve", &curves)),
        (
            "OrientableCurve",
            length(2.0),
            "",
            within("gml:OrientableCurve orientation='-'/gml:baseCurve/gml:LineString", &lines[0]),
        ),
        ("MultiSurface", area(18.0), "MULTIPOLYGON Z", within("gml:MultiSurface", &surfaces)),
        ("CompositeSurface", area(18.0), "POLYHEDRALSURFACE Z", within("gml:CompositeSurface", &surfaces)),
        ("MultiSolid", volume(24.0), "", within("gml:MultiSolid/gml:solidMember", &solid)),
        ("CompositeSolid", volume(24.0), "", within("gml:CompositeSolid/gml:solidMember", &solid)),
        (
            "MultiGeometry",
            None,
            "GEOMETRYCOLLECTION Z",
            within("gml:MultiGeometry", &each("gml:geometryMember", [&point, &solid])),
        ),
        (
            "GeometricComplex",
            None,
            "GEOMETRYCOLLECTION Z",
            within(
                "gml:GeometricComplex",
                &format!(
                    "<gml:element><gml:Point gml:id='$id.p'><gml:pos>$a</gml:pos></gml:Point></gml:element>\
                     <gml:element><gml:LineString><gml:pointProperty xlink:href='#$id.p'/>\
                     <gml:pos>$g</gml:pos></gml:LineString></gml:element>{}",
                    within("gml:element", &point)
                ),
            ),
        ),
    ]
}

fn meshes() -> Vec<Row> {
    let volume = Some(("volume", 24.0));
    let shell = "POLYHEDRALSURFACE Z";
    let triangles = cell("Triangle", 9, "70 60 50", "-1 4 -1") + &cell("Triangle", 4, "70 50 40", "-1 -1 9");
    let tin = within("GeoTin", &(vertices("abcd") + &within("Triangles", &triangles)));
    let tetrahedra = cell("Tetrahedron", 8, "70 60 40 30", "2 -1 -1 -1")
        + &cell("Tetrahedron", 2, "10 60 30 40", "8 -1 -1 -1");
    let cuboid = cell("Cuboid", 5, "70 60 50 40 30 20 10 0", "");
    let matrix = "<TransformationMatrix>0 -2 0 10 1 0 0 20 0 0 1 30 0 0 0 1</TransformationMatrix>";
    let rectified = |high| {
        let frame = within("gml:origin/gml:Point/gml:pos", "$a")
            + &each("gml:offsetVector", ["1 0 0", "0 1 0", "0 0 2"]);
        within("gml:RectifiedGrid dimension='3'", &(limits(high) + &frame))
    };
    let uniform = "<Origin>$a</Origin><Steps>1 1 2</Steps><Dimension>2 3 2</Dimension><Cells>\
                   <Cell I='1' J='2' K='0' Valid='false'/></Cells>";
    vec![
        ("GeoTin", Some(("area", 6.0)), "TIN Z", tin.clone()),
        ("MultiSurface", Some(("area", 6.0)), "", within("gml:MultiSurface/gml:surfaceMember", &tin)),
        (
            "GeoTetrahedronVolume",
            Some(("volume", 12.0)),
            shell,
            within("GeoTetrahedronVolume", &(vertices("abdeg") + &within("Tetrahedrons", &tetrahedra))),
        ),
        (
            "GeoCuboidVolume",
            volume,
            shell,
            within("GeoCuboidVolume", &(vertices("abcdefgh") + &within("Cuboids", &cuboid))),
        ),
        (
            "GeoCornerPointGrid",
            volume,
            shell,
            corner_points("elevation", ["4 4 4 4 0 0 0 0", "0 0 0 0 -1 -1 -1 -1"]),
        ),
        (
            "GeoCornerPointGrid",
            Some(("volume", 18.0)),
            shell,
            corner_points("length", ["1 1 1 1 4 4 4 4", "4 4 4 4 5 5 5 5"]),
        ),
        (
            "RectifiedGrid",
            Some(("volume", 48.0)),
            shell,
            within("GeoGrid", &(within("gml:Grid dimension='3'", &limits("2 3 4")) + matrix)),
        ),
        ("RectifiedGrid", volume, shell, within("GeoGrid", &rectified("2 3 2"))),
        ("RectifiedGrid", volume, shell, rectified("1 2 1")),
        ("RectifiedGrid", Some(("volume", 22.0)), shell, within("GeoUniformGrid", uniform)),
        ("Unknown", None, "GEOMETRYCOLLECTION", within("gml:Curve/gml:segments/gml:Arc", &list("abc"))),
    ]
}

fn since_2024() -> Vec<Row> {
    let face = |(number, corners): (usize, &str)| {
        format!("<Face IndexNo='{}'><VertexList ItemCount='3'>{corners}</VertexList></Face>", 9 - number)
    };
    let faces: String =
        ["70 40 60", "70 60 30", "60 40 30", "40 70 30"].into_iter().enumerate().map(face).collect();
    let body = vertices("abde") + &within("Faces", &faces);
    let polyhedron = |names| within(names, "<FaceList ItemCount='4'>9 8 7 6</FaceList>");
    let plane = "<PlaneGrid><Origin>$a</Origin><Azimuth>30.5</Azimuth><Steps>2 3</Steps>\
                 <Dimension>1 1</Dimension></PlaneGrid>";
    let prism = within(
        "Prisms/Prism IndexNo='7'",
        "<TopTriangle>30 20 0</TopTriangle><BottomTriangle>70 60 40</BottomTriangle>",
    );
    [
        ("GeoTriangularPrismVolume", 12.0, vertices("abdefh") + &prism),
        ("GeoPolyhedronVolum", 4.0, body.clone() + &polyhedron("Polyhedrons/Polyhedron IndexNo='3'")),
        (
            "GeoTruncatedRegularGrid",
            4.0,
            format!("{plane}{body}{}", polyhedron("Cells/Cell IndexNo='3' I='0' J='0' K='2'")),
        ),
    ]
    .map(|(kind, volume, content)| {
        (kind, Some(("volume", volume)), "POLYHEDRALSURFACE Z", within(kind, &content))
    })
    .into()
}

fn beyond_the_schemas() -> Vec<Row> {
    let solids = [
        ("Tetrahedron", "abde", 4.0),
        ("Pyramid", "abcde", 8.0),
        ("Wedge", "abcdeh", 12.0),
        ("Hexahedron", "abcdefgh", 24.0),
        ("ConvexPolyhedron", "gaceb hdf", 24.0),
    ];
    let solids = solids.map(|(kind, letters, volume)| {
        (kind, Some(("volume", volume)), "POLYHEDRALSURFACE Z", simple_solid(kind, &letters.replace(' ', "")))
    });
    let point = within("gml:Point/gml:pos", "$a");
    let shared = format!(
        "<geox:element><geox:Tetrahedron><geox:vertex><gml:Point gml:id='$id.p'>\
         <gml:pos>$b</gml:pos></gml:Point></geox:vertex>{}</geox:Tetrahedron></geox:element><geox:element>\
         <geox:Tetrahedron><geox:vertex xlink:href='#$id.p'/>{}</geox:Tetrahedron></geox:element>",
        each("geox:vertex/gml:Point/gml:pos", corners("dae").collect::<Vec<_>>()),
        each("geox:vertex/gml:Point/gml:pos", corners("cdg"))
    );
    let others = [
        ("MultiConvexPolyhedron", Some(("volume", 8.0)), "", within("geox:MultiConvexPolyhedron", &shared)),
        (
            "GeoAnnotation",
            None,
            "MULTIPOINT Z",
            within(
                "GeoAnnotation",
                &(within("gml:pointMembers", &point)
                    + "<Labels><Label IndexNo='0'>标注 &amp; more</Label></Labels>"),
            ),
        ),
        (
            "LineByVector",
            None,
            "LINESTRING Z",
            within(
                "geox:LineByVector",
                &(within("geox:origin", &point) + "<geox:direction>1 1 1</geox:direction>"),
            ),
        ),
        (
            "PlaneByVector",
            None,
            "",
            within(
                "geox:PlaneByVector",
                &(within("geox:containedPoint", &point) + "<geox:normal>1 -1 0</geox:normal>"),
            ),
        ),
    ];
    solids.into_iter().chain(others).collect()
}

/// The examples that `widest_schema`, or an earlier one, has a place for.
/// The ids in each start with `tag` and its number.
pub fn examples(widest_schema: Schema, tag: &str) -> Vec<Example> {
    let groups = [
        (Schema::Both, gml()),
        (Schema::Both, meshes()),
        (Schema::Only2024, since_2024()),
        (Schema::Neither, beyond_the_schemas()),
    ];
    let mut examples = Vec::new();
    for (schema, rows) in groups {
        if schema > widest_schema {
            continue;
        }
        for (kind, measure, iso, markup) in rows {
            let number = examples.len();
            let markup = markup.replace("$id", &format!("{tag}{number}"));
            examples.push(Example { kind, schema, measure, iso, markup });
        }
    }
    examples
}
