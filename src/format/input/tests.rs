//! A made-up format, read through the interface with no XML anywhere.
//!
//! ```text
//! WELLS Field name
//! id x y z depth [id of the well that it is a branch of]
//! ```

use std::io::{self, Read};
use std::ops::ControlFlow;

use super::*;
use crate::geometry::Geometry;
use crate::model::feature::{FeatureProperties, Field, Member, Relation, Representation};
use crate::model::field::{FieldDefinition, FieldKind, Value};
use crate::model::finding::Report;
use crate::model::object::Object;
use crate::model::portrayal::Portrayal;
use crate::model::position::{ModelIndex, Ordinal, OrdinalRange};
use crate::model::project::{Layer, Map, Model};
use crate::model::shape::Shape;
use crate::model::style::{Rgba, Style, SymbolizerKind};
use crate::package::LocalFile;

const ORANGE: Rgba = [1.0, 0.5, 0.0, 1.0];

/// The format whose files start with this word.
struct WellList(&'static str);

fn text_of(file: &PackageFile) -> io::Result<String> {
    let mut text = String::new();
    file.open()?.read_to_string(&mut text)?;
    Ok(text)
}

impl InputFormat for WellList {
    fn recognizes(&self, file: &PackageFile) -> io::Result<bool> {
        let mut start = Vec::new();
        file.open()?.take(self.0.len() as u64).read_to_end(&mut start)?;
        Ok(start == self.0.as_bytes())
    }

    fn read<'a>(
        &self,
        request: ReadRequest<'a>,
        files: &[FileIndex],
        mut builder: ProjectBuilder<'a>,
        findings: &mut Findings,
    ) -> Result<(), ReadError> {
        for &file in files {
            builder.mark_file(file, FileUse::Text(encoding_rs::UTF_8));
            let text = text_of(&request.package.files[file.index()])?;
            let (_, name) = text.lines().next().unwrap().split_once(' ').unwrap();
            let at = Location { file, offset: 0 };
            builder.add_reference_system(at, "EPSG:4547");
            let model = builder.start_model(file);
            let class = read_wells(&text, model, file, &mut builder, findings)?;
            let description =
                Model { id: name.into(), name: name.into(), kind: "Drill".into(), ..Model::default() };
            builder.finish_model(model, description);
            add_map(name, class, at, &mut builder, findings);
        }
        Ok(())
    }
}

fn read_wells(
    text: &str,
    model: ModelIndex,
    file: FileIndex,
    builder: &mut ProjectBuilder,
    findings: &mut Findings,
) -> Result<ClassIndex, ReadError> {
    let mut at = Location { file, offset: 0 };
    let mut class = builder.open_class(Object::named("wells", "Wells"), model, at);
    let depth =
        class.add_field(FieldDefinition::new("total depth", FieldKind::Quantity).with_unit("m"), at)?;
    for (line, previous) in text.lines().skip(1).zip(text.lines()) {
        at.offset += previous.len() as u64 + 1;
        let words: Vec<&str> = line.split(' ').collect();
        let number = |position: usize| words[position].parse::<f64>().unwrap();
        let point = Geometry::Point { at: [number(1), number(2), number(3)], flat: false };
        let feature = Feature {
            object: Object::with_id(words[0]),
            fields: vec![Field::new(depth, Value::Number(number(4)))],
            geometries: vec![Representation::of_shape(Shape::new(Object::default(), point))],
            ..Feature::default()
        };
        let well = builder.add_feature(&mut class, feature, at, findings)?;
        if let Some(parent) = words.get(5) {
            let relation = Relation {
                model,
                kind: Relation::AGGREGATION.into(),
                source: Member { id: format!("#{parent}"), ..Member::default() },
                targets: vec![builder.member(well)],
                ..Relation::default()
            };
            builder.add_relation(relation, at, findings);
        }
    }
    Ok(builder.close_class(class, findings))
}

fn add_map(
    name: &str,
    class: ClassIndex,
    at: Location,
    builder: &mut ProjectBuilder,
    findings: &mut Findings,
) {
    let map = builder.start_map();
    let mut style = Style::single_color(Object::with_id("orange"), SymbolizerKind::Point, ORANGE);
    builder.identify_style(&mut style.object, StyleOrigin::Generated, at, findings);
    builder.add_layer(Layer::new(Object::with_id(format!("{name}.wells")), map, class, style), at, findings);
    builder.finish_map(map, Map { id: name.into(), name: name.into(), ..Map::default() });
}

/// Keeps features until it has no more room.
struct Collector {
    features: Vec<Feature>,
    room: usize,
}

impl FeatureSink for Collector {
    fn accept(&mut self, feature: Feature, context: FeatureContext, _: &mut Findings) -> ControlFlow<()> {
        assert_eq!(context.ordinal.index(), self.features.len());
        self.features.push(feature);
        if self.features.len() < self.room { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }
}

struct Imported {
    outcome: ReadOutcome,
    features: Vec<Feature>,
    report: Report,
}

/// Reads files, given by path and content, with the real formats and two made-up ones.
fn import(files: &[(&str, &str)], room: usize) -> Imported {
    let folder = tempfile::tempdir().unwrap();
    let mut listed = Vec::new();
    for &(path, content) in files {
        let on_disk = folder.path().join(path);
        std::fs::write(&on_disk, content).unwrap();
        listed.push(LocalFile { path: path.into(), on_disk, size: content.len() as u64 });
    }
    let package = Package::of_folder(&listed).unwrap();
    let request = ReadRequest {
        package: &package,
        root: None,
        crs: None,
        z: None,
        limits: &Limits::default(),
        scratch: &std::env::temp_dir(),
    };
    let formats = [crate::format::input_formats::ALL, &[&WellList("WELLS"), &WellList("HOLES")]].concat();
    let mut sink = Collector { features: Vec::new(), room };
    let mut outcome = read(&formats, request, &mut sink).unwrap();
    let report = outcome.take_report(&package, false);
    Imported { outcome, features: sink.features, report }
}

const NORTH: &str = "WELLS North\nbranch 10 20 -5 80.5 main\nmain 0 40 3 120";

#[test]
fn a_format_makes_a_project_without_xml() {
    let Imported { outcome, features, report } = import(&[("a.txt", NORTH), ("b.txt", "A note")], usize::MAX);
    assert_eq!(report.findings, []);
    let project = &outcome.project;
    assert_eq!(project.header.name, "North");
    assert_eq!(project.models[0].kind, "Drill");
    assert_eq!(outcome.attachments, [FileIndex::new(1)]);
    assert_eq!(outcome.reference_systems, [(Location::default(), "EPSG:4547".to_owned())]);

    let class = &project.classes[0];
    assert_eq!(class.ordinals(), OrdinalRange::new(Ordinal::new(0), 2));
    assert_eq!(class.extent, Some([0.0, 20.0, -5.0, 10.0, 40.0, 3.0]));
    assert_eq!(class.geometry_kinds, ["Point"]);
    assert_eq!(class.fields[0].unit(), Some("m"));
    assert_eq!(class.fields[0].document_name(), "total_depth");
    assert_eq!(features[0].value(0), Some(&Value::Number(80.5)));

    // The relation refers to a well that comes later in the file.
    let (_, relation) = &outcome.relations[0];
    assert_eq!(relation.source.feature, Some(Ordinal::new(1)));
    assert_eq!(relation.source.id, "main");
    assert_eq!(relation.targets[0].feature, Some(Ordinal::new(0)));

    let layer = &project.layers[0];
    assert_eq!(layer.class, Some(ClassIndex::new(0)));
    let subject = FeatureProperties { class, feature: &features[0] };
    let appearance = Portrayal::new(&layer.styles, class).appearance(&subject, "Point").unwrap();
    assert_eq!(appearance.color, ORANGE);
}

#[test]
fn findings_have_their_file_and_line() {
    let text = "WELLS North\nw 0 0 0 1\nw 1 1 1 1\nx 2 2 2 1 nowhere";
    let Imported { features, report, .. } = import(&[("north.txt", text)], usize::MAX);
    assert_eq!(features[1].object.id, "w.2");
    let found: Vec<_> = report
        .findings
        .iter()
        .map(|finding| (finding.code.as_str(), finding.file.as_deref(), finding.line))
        .collect();
    let file = Some("north.txt");
    assert_eq!(found, [("id.repeated", file, Some(3)), ("reference.unresolved", file, Some(4))]);
}

#[test]
fn mixed_formats_share_ids_and_ordinals_and_refer_to_each_other() {
    let south = "HOLES South\nmain 0 0 0 1\nside 1 1 1 1 branch";
    let Imported { outcome, features, .. } = import(&[("a.txt", south), ("b.txt", NORTH)], usize::MAX);
    let classes = &outcome.project.classes;
    assert_eq!(classes[0].object.id, "wells");
    assert_eq!(classes[1].object.id, "wells.2");
    assert_eq!(classes[1].ordinals(), OrdinalRange::new(Ordinal::new(2), 2));
    // A feature's id need only be unique in its model, except in documents.
    assert_eq!(features[2].object.id, "main");
    assert_eq!(features[2].object.document_id(), "main.2");
    let (_, from_south) = &outcome.relations[1];
    assert_eq!(from_south.source.feature, Some(Ordinal::new(0)));
    assert!(outcome.attachments.is_empty());
}

#[test]
fn files_beside_geo3dml_stay_attachments() {
    let model = "<Geo3DModel><Name>Site</Name><Type>Other</Type></Geo3DModel>";
    let Imported { outcome, features, .. } = import(&[("a.txt", NORTH), ("b.xml", model)], usize::MAX);
    assert_eq!(outcome.project.header.name, "Site");
    assert_eq!(outcome.attachments, [FileIndex::new(0)]);
    assert!(features.is_empty());
}

#[test]
fn a_sink_stops_the_reading() {
    let Imported { features, .. } = import(&[("a.txt", NORTH), ("b.txt", "HOLES South\nw 0 0 0 1")], 1);
    assert_eq!(features.len(), 1);
}

#[test]
fn a_geo3dml_schema_after_the_first_feature_keeps_its_type() {
    let model = "<Geo3DModel><Name>Site</Name><Type>Other</Type><FeatureClass><GeoFeatureClass id='c'>\
        <Feature><GeoFeature id='a'><Fields><Field Name='code'>A1</Field></Fields></GeoFeature></Feature>\
        <Schema><field name='code'><Text><label>Code</label></Text></field></Schema>\
        <Feature><GeoFeature id='b'><Fields><Field Name='code'><Count>7</Count></Field></Fields></GeoFeature>\
        </Feature></GeoFeatureClass></FeatureClass></Geo3DModel>";
    let Imported { outcome, features, .. } = import(&[("site.xml", model)], usize::MAX);
    let field = &outcome.project.classes[0].fields[0];
    assert_eq!(field.kind, FieldKind::Text);
    assert_eq!(field.label(), Some("Code"));
    assert_eq!(features[1].value(0), Some(&Value::Text("7".into())));
}
