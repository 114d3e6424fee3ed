//! Small Geo3DML documents, written out as text so that no code under test has a hand in them.

use std::io::{Cursor, Write};

pub const NAMESPACES: &str = concat!(
    r#"xmlns="http://www.cgs.gov.cn/geo3dml" xmlns:gml="http://www.opengis.net/gml/3.2" "#,
    r#"xmlns:swe="http://www.opengis.net/swe/2.0" xmlns:gmlcov="http://www.opengis.net/gmlcov/1.0" "#,
    r#"xmlns:se="http://www.opengis.net/se" xmlns:ogc="http://www.opengis.net/ogc" "#,
    r#"xmlns:geox="http://www.opengis.net/geomExt/0.0" xmlns:xlink="http://www.w3.org/1999/xlink" "#,
    r#"xmlns:xi="http://www.w3.org/2001/XInclude" xmlns:dt="urn:schemas-microsoft-com:datatypes""#,
);

/// `maps` holds `Map` elements.
pub fn project(models: &[&str], maps: &str) -> String {
    let models: String = models.iter().flat_map(|model| ["<Model>", model, "</Model>\n"]).collect();
    format!(
        "<Geo3DProject {NAMESPACES}><Name>p</Name><Models>\n{models}</Models>\
         <Maps>{maps}</Maps></Geo3DProject>"
    )
}

/// `classes` are from [`class`], and `relations` from [`relation`].
pub fn model(classes: &str, relations: &str) -> String {
    format!(
        "<Geo3DModel {NAMESPACES}><Name>m</Name><Type>3DModel</Type>\
         <FeatureClasses>{classes}</FeatureClasses><FeatureRelationship>{relations}</FeatureRelationship>\
         </Geo3DModel>"
    )
}

/// Each field is a name and a SWE component's name. The features start on a new line.
pub fn class(id: &str, fields: &[(&str, &str)], features: &str) -> String {
    let fields = fields
        .iter()
        .map(|(name, kind)| format!(r#"<swe:field name="{name}"><swe:{kind}/></swe:field>"#))
        .collect::<Vec<_>>()
        .concat();
    format!(
        "<FeatureClass><GeoFeatureClass gml:id=\"{id}\"><Schema>{fields}</Schema>\
         <Features>\n{features}</Features></GeoFeatureClass></FeatureClass>"
    )
}

/// Each field is a name, a SWE component's name and a value. An empty shape gives no geometry.
/// The feature takes one line.
pub fn feature(id: &str, fields: &[(&str, &str, &str)], shape: &str) -> String {
    let field = |(name, kind, value): &(&str, &str, &str)| {
        format!(r#"<Field Name="{name}"><swe:{kind}><swe:value>{value}</swe:value></swe:{kind}></Field>"#)
    };
    let fields: String = fields.iter().map(field).collect();
    let geometry =
        if shape.is_empty() { String::new() } else { format!("<Geometry><Shape>{shape}</Shape></Geometry>") };
    format!(
        "<Feature><GeoFeature gml:id=\"{id}\"><Fields>{fields}</Fields>{geometry}</GeoFeature></Feature>\n"
    )
}

/// A model whose class `c` has a feature for each shape: `f0` on line 2, `f1` on line 3, and so on.
pub fn shapes(shapes: &[impl AsRef<str>]) -> String {
    let mut features = String::new();
    for (n, shape) in shapes.iter().enumerate() {
        features += &feature(&format!("f{n}"), &[], shape.as_ref());
    }
    model(&class("c", &[], &features), "")
}

pub fn relation(kind: &str, source: &str, targets: &[&str]) -> String {
    let targets: String = targets.iter().flat_map(|id| ["<Feature xlink:href=\"#", id, "\"/>"]).collect();
    format!(
        "<Relation><{kind}><Source><Feature xlink:href=\"#{source}\"/></Source>\
         <Targets>{targets}</Targets></{kind}></Relation>"
    )
}

/// A `Map` named `map`, with one layer `l` on a class, whose style `s` has these `se:Rule`s.
pub fn map(class: &str, rules: &str) -> String {
    format!(
        "<Map><Geo3DMap><Name>map</Name><Description/><Layers><Layer gml:id=\"l\">\
         <FeatureClass xlink:href=\"#{class}\"/><Styles><Style><Geo3DStyle gml:id=\"s\">\
         <se:FeatureTypeStyle>{rules}</se:FeatureTypeStyle></Geo3DStyle></Style></Styles></Layer></Layers>\
         </Geo3DMap></Map>"
    )
}

pub fn point(position: &str) -> String {
    format!("<gml:Point><gml:pos>{position}</gml:pos></gml:Point>")
}

pub fn line(positions: &str) -> String {
    format!(r#"<gml:LineString><gml:posList srsDimension="3">{positions}</gml:posList></gml:LineString>"#)
}

pub fn tin(vertices: &[impl AsRef<str>], triangles: &[impl AsRef<str>]) -> String {
    let vertices = vertices
        .iter()
        .enumerate()
        .map(|(n, at)| format!(r#"<Vertex IndexNo="{n}">{}</Vertex>"#, at.as_ref()));
    let triangles = triangles.iter().enumerate().map(|(n, corners)| {
        format!(r#"<Triangle IndexNo="{n}"><VertexList>{}</VertexList></Triangle>"#, corners.as_ref())
    });
    format!(
        "<GeoTin><Vertices>{}</Vertices><Triangles>{}</Triangles></GeoTin>",
        vertices.collect::<String>(),
        triangles.collect::<String>()
    )
}

pub fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (path, content) in files {
        archive.start_file(*path, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}
