//! Deliverables: a small one that has something for every route and every table, and plain ones of any size.

use crate::harness::documents::{
    class, feature, line, map, model, point, project, relation, shapes, tin, zip,
};

/// The variables of the OpenAPI paths, as [`deliverable`] has them.
pub const IDS: [(&str, &str); 10] = [
    ("log", "m"),
    ("collection", "strata"),
    ("feature", "sand"),
    ("coverage", "0"),
    ("model", "m"),
    ("map", "map"),
    ("layer", "l"),
    ("style", "s"),
    ("path", "log.html"),
    ("tile", "1.glb"),
];

/// `count` points, which say by their height which upload they came in.
pub fn points(count: usize, height: u32) -> String {
    shapes(&(0..count).map(|x| point(&format!("{x} 0 {height}"))).collect::<Vec<_>>())
}

/// A project with an attachment that does not compress, and is far more than sockets hold.
pub fn bulky() -> Vec<u8> {
    let mut noise = vec![0; 24 << 20];
    getrandom::fill(&mut noise).unwrap();
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    let stored = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (path, content) in [("model.xml", points(1, 0).as_bytes()), ("survey.png", &noise)] {
        archive.start_file(path, stored).unwrap();
        std::io::Write::write_all(&mut archive, content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn numbered(name: &str, items: &[impl AsRef<str>]) -> String {
    let item = |(number, item): (usize, &str)| format!(r#"<{name} IndexNo="{number}">{item}</{name}>"#);
    items.iter().map(AsRef::as_ref).enumerate().map(item).collect()
}

/// Its vertices are the corners of a cube, 10 on a side, at the origin.
fn volume(name: &str, cells: &str) -> String {
    let corners = ["0 0 0", "10 0 0", "10 10 0", "0 10 0", "0 0 10", "10 0 10", "10 10 10", "0 10 10"];
    format!("<{name}><Vertices>{}</Vertices>{cells}</{name}>", numbered("Vertex", &corners))
}

fn strata() -> String {
    let stratum =
        |id, rock, age, shape: &str| feature(id, &[("rock", "Text", rock), ("age", "Quantity", age)], shape);
    let cells = |name, corners| {
        format!("<{name}s>{}</{name}s>", numbered(name, &[format!("<VertexList>{corners}</VertexList>")]))
    };
    let porosity = concat!(
        r#"<ShapeProperty><GeoDiscreteCoverage gml:id="pores"><gml:domainSet/><gml:rangeSet>"#,
        r#"<gml:ValueArray gml:id="values"><gml:valueComponents>"#,
        r#"<gml:Quantity uom="%">12.5</gml:Quantity></gml:valueComponents></gml:ValueArray>"#,
        r#"</gml:rangeSet><gmlcov:rangeType><swe:DataRecord><swe:field name="porosity"><swe:Quantity>"#,
        r#"<swe:uom code="%"/></swe:Quantity></swe:field></swe:DataRecord></gmlcov:rangeType>"#,
        "<DomainSetExt><SamplingFrame/><SamplingTarget>VOXEL</SamplingTarget></DomainSetExt>",
        "</GeoDiscreteCoverage></ShapeProperty>",
    );
    let sand =
        stratum("sand", "砂岩", "250", &volume("GeoCuboidVolume", &cells("Cuboid", "0 1 2 3 4 5 6 7")));
    let faces = ["0 3 1", "0 1 4", "1 3 4", "3 0 4"]
        .map(|face| format!(r#"<VertexList ItemCount="3">{face}</VertexList>"#));
    let polyhedra = format!(
        "<Faces>{}</Faces><Polyhedrons><Polyhedron IndexNo=\"0\">\
         <FaceList ItemCount=\"4\">0 1 2 3</FaceList></Polyhedron></Polyhedrons>",
        numbered("Face", &faces)
    );
    let prism = "<Prisms><Prism><TopTriangle>4 5 7</TopTriangle>\
                 <BottomTriangle>0 1 3</BottomTriangle></Prism></Prisms>";
    let pillars = ["0 0", "10 0", "0 10", "10 10"]
        .map(|at| format!("<Pillar><HeadPos>{at} 10</HeadPos><TailPos>{at} 0</TailPos></Pillar>"))
        .concat();
    let grid = format!(
        "<GeoCornerPointGrid><Dimension>1 1 1</Dimension><Pillars>{pillars}</Pillars>\
         <Cells ZValue=\"elevation\"><Cell>2 2 2 2 8 8 8 8</Cell></Cells></GeoCornerPointGrid>"
    );
    let features = [
        sand.replace("</Shape>", &format!("</Shape>{porosity}")),
        stratum("shale", "shale", "300", &volume("GeoTetrahedronVolume", &cells("Tetrahedron", "0 1 3 4"))),
        stratum("coal", "coal", "310", &volume("GeoPolyhedronVolume", &polyhedra)),
        stratum("clay", "clay", "2", &volume("GeoTriangularPrismVolume", prism)),
        stratum("salt", "salt", "255", &grid),
        stratum("top", "coal", "310", &tin(&["0 0 50", "10 0 50", "0 10 50"], &["0 1 2"])),
    ];
    class("strata", &[("rock", "Text"), ("age", "Quantity")], &features.concat())
}

pub fn deliverable() -> Vec<u8> {
    let trace = (0..60).map(|step| format!("5 5 {}", 100 - step)).collect::<Vec<_>>().join(" ");
    let ring = concat!(
        "<gml:exterior><gml:LinearRing>",
        r#"<gml:posList srsDimension="3">0 0 0 9 0 0 0 9 0 0 0 0</gml:posList></gml:LinearRing>"#,
        "</gml:exterior>",
    );
    let marks = [
        feature("collar", &[], &point("5 5 100")),
        feature("trace", &[], &line(&trace)),
        feature("pad", &[], &format!("<gml:Polygon>{ring}</gml:Polygon>")),
        feature(
            "pit",
            &[],
            &format!(
                "<gml:Surface><gml:patches><gml:PolygonPatch>{ring}</gml:PolygonPatch></gml:patches>\
                 </gml:Surface>"
            ),
        ),
        feature(
            "pegs",
            &[],
            &format!(
                "<gml:MultiPoint><gml:pointMember>{}</gml:pointMember></gml:MultiPoint>",
                point("1 2 3")
            ),
        ),
    ];
    let model = model(
        &(strata() + &class("marks", &[], &marks.concat())),
        &relation("GeologicHistory", "sand", &["shale", "coal"]),
    )
    .replace("3DModel</Type>", "Drill</Type>");
    let rule = "<se:Rule><ogc:Filter><ogc:PropertyIsEqualTo><ogc:PropertyName>rock</ogc:PropertyName>\
                <ogc:Literal>coal</ogc:Literal></ogc:PropertyIsEqualTo></ogc:Filter><GeoSurfaceSymbolizer>\
                <Front><Material><DiffuseColor>1 0.5 0</DiffuseColor></Material></Front>\
                </GeoSurfaceSymbolizer></se:Rule>";
    zip(&[
        ("project.xml", project(&[&model], &map("strata", rule)).as_bytes()),
        ("log.html", b"<script>alert(1)</script>"),
    ])
}
