//! The sample project. It is generated, written as Geo3DML, and uploaded like any other.

mod features;
mod geology;

use std::io::{self, Write};
use std::sync::Arc;

use sha2::{Digest, Sha256};

use super::Failure;
use crate::format::geo3dml::write::{Document, Source};
use crate::format::output::{Output, numbers_text};
use crate::ingest::{Pipeline, Upload};
use crate::model::feature::{Feature, FeatureClass, Field, Member, Relation};
use crate::model::field::{FieldDefinition, FieldKind, Value};
use crate::model::markup::Element;
use crate::model::object::Object;
use crate::model::project::{Layer, Map, Metadata, Model, Project, Version};
use crate::model::style::{Material, Rgba, Rule, Sheet, Style, Symbolizer};
use crate::package::{Limits, Stretch};
use crate::store::jobs::Outcome;
use crate::store::publish::{Condition, Submission};
use crate::store::tokens::{Principal, hex};

pub const ID: &str = "sample";

pub async fn load(pipeline: &Pipeline) -> Result<(), Failure> {
    let (bytes, mut file) = (document()?, tempfile::tempfile_in(&pipeline.scratch)?);
    file.write_all(&bytes)?;
    let submission = Submission {
        project: ID.into(),
        sender: Principal::Admin,
        condition: Condition::Absent,
        file_name: "sample.xml".into(),
        sha256: hex(&Sha256::digest(&bytes)),
        size: bytes.len() as u64,
        ..Submission::default()
    };
    let pipeline = Pipeline {
        store: pipeline.store.clone(),
        limits: Limits::default(),
        scratch: pipeline.scratch.clone(),
    };
    match pipeline
        .store(Upload {
            submission,
            content: Stretch::whole(Arc::new(file))?,
            progress: Arc::default(),
            permit: None,
        })
        .await?
    {
        Outcome::Refused(report) => Err(format!("the sample was refused: {:?}", report.findings).into()),
        _ => Ok(()),
    }
}

fn document() -> io::Result<Vec<u8>> {
    let mut site = Site::default();
    site.project.header.name = "Qingshi anticline 青石背斜".into();
    site.project.header.metadata.description = "An invented site: six strata folded into a plunging anticline and cut by a normal fault, with boreholes, a section and a resistivity survey.".into();
    features::build(&mut site);
    let (project, mut out) = (site.project.clone(), Output::default());
    let classes = vec![true; project.classes.len()];
    Document { project: &project, version: Version::V2024, binary: false, files: None, classes: &classes }
        .write_project(&mut site, &mut out)?;
    Ok(out.bytes)
}

/// A project that is built up model by model and class by class.
#[derive(Default)]
struct Site {
    project: Project,
    features: Vec<Feature>,
    relations: Vec<Relation>,
}

fn named(id: &str, name: &str) -> Object {
    Object { name: Some(name.into()), ..Object::with_id(id) }
}

fn definition(name: &str, kind: FieldKind, unit: &str) -> FieldDefinition {
    let unit = kind.has_unit().then(|| {
        if unit.is_empty() { Element::new("swe:uom") } else { Element::new("swe:uom").with("code", unit) }
    });
    FieldDefinition {
        name: name.into(),
        kind,
        component: Some(Element::parent(kind.element(), unit)),
        xml_name: None,
    }
}

/// A rule that paints the features whose field has a value, or all of them.
fn paint(symbolizer: &str, test: Option<(&str, &str)>, title: &str, color: Rgba) -> Rule {
    let equals = |(field, value)| {
        Element::parent(
            "ogc:PropertyIsEqualTo",
            [Element::leaf("ogc:PropertyName", field), Element::leaf("ogc:Literal", value)],
        )
    };
    let size = match symbolizer {
        "GeoLineSymbolizer" => Some(Element::parent(
            "se:Stroke",
            [Element::leaf("se:SvgParameter", if test.is_some() { "7" } else { "1" })
                .with("name", "stroke-width")],
        )),
        "GeoPointSymbolizer" => Some(Element::parent("se:Graphic", [Element::leaf("se:Size", "9")])),
        _ => None,
    };
    let material = Some(Box::new(Material { base_color: Some(color), ..Material::default() }));
    Rule {
        header: vec![Element::leaf("se:Name", title)],
        filter: test.map(|test| Element::parent("ogc:Filter", [equals(test)])),
        symbolizers: vec![Symbolizer {
            base: Element::parent(symbolizer, size),
            material,
            ..Symbolizer::default()
        }],
        ..Rule::default()
    }
}

/// A rule that colours a property field by a ramp.
fn ramp(field: &str, stops: &[(f64, &str)]) -> Rule {
    let point = |&(value, color): &(f64, &str)| {
        Element::parent(
            "se:InterpolationPoint",
            [Element::leaf("se:Data", numbers_text(&[value])), Element::leaf("se:Value", color)],
        )
    };
    let parts = [Element::parent("se:LookupValue", [Element::leaf("ogc:PropertyName", field)])]
        .into_iter()
        .chain(stops.iter().map(point));
    let function =
        Element::parent("se:Interpolate", parts).with("fallbackValue", "#cccccc").with("method", "color");
    let base = Element::parent("se:RasterSymbolizer", [Element::parent("se:ColorMap", [function])]);
    Rule {
        header: vec![Element::leaf("se:Name", field)],
        symbolizers: vec![Symbolizer { base, ..Symbolizer::default() }],
        ..Rule::default()
    }
}

impl Site {
    /// Starts a model, and a map of it.
    fn model(&mut self, id: &str, name: &str, kind: &str) {
        let system = Element::parent(
            "CoordinateReferenceSystem",
            [Element::leaf("Identifier", "EPSG"), Element::leaf("Parameter", "4527")],
        );
        let entries =
            vec![Element::parent("SpatialReferenceSystem", [system]), Element::leaf("ToolName", "geo3dml")];
        self.project.models.push(Model {
            id: id.into(),
            name: name.into(),
            kind: kind.into(),
            metadata: Metadata { entries, ..Metadata::default() },
            extras: vec![],
        });
        self.project.maps.push(Map { id: name.into(), name: name.into(), ..Map::default() });
    }

    /// Starts a class, and a layer of it if there are rules.
    fn class(&mut self, id: &str, name: &str, fields: &[(&str, FieldKind, &str)], rules: Vec<Rule>) {
        let (model, position) = (self.project.models.len() as u32 - 1, self.project.classes.len() as u32);
        let fields = fields.iter().map(|&(name, kind, unit)| definition(name, kind, unit)).collect();
        self.project.classes.push(FeatureClass {
            object: named(id, name),
            model,
            fields,
            first: self.features.len() as u32,
            ..FeatureClass::default()
        });
        if !rules.is_empty() {
            let style = Style {
                object: Object::with_id(format!("{id}-style")),
                sheet: Sheet { rules, ..Sheet::default() },
                lost: None,
            };
            self.project.layers.push(Layer {
                object: named(&format!("{id}-layer"), name),
                map: model,
                class: Some(position),
                lost_class: None,
                styles: vec![style],
            });
        }
    }

    /// Adds a feature to the current class.
    fn add(
        &mut self,
        object: Object,
        values: Vec<Value>,
        geometry: Option<crate::model::feature::Representation>,
    ) -> Member {
        let member =
            Member { feature: Some(self.features.len() as u32), id: object.id.clone(), xml_id: None };
        let fields = values
            .into_iter()
            .enumerate()
            .map(|(position, value)| Field { position, value, component: None })
            .collect();
        self.features.push(Feature {
            object,
            fields,
            geometries: geometry.into_iter().collect(),
            ..Feature::default()
        });
        self.project.classes.iter_mut().rev().take(1).for_each(|class| class.count += 1);
        member
    }

    fn relate(&mut self, kind: &str, source: Member, roles: [&str; 2], targets: Vec<Member>) {
        let [source_role, target_role] = roles.map(|role| Some(role.into()));
        let (object, model) = (
            Object::with_id(format!("relation-{}", self.relations.len() + 1)),
            self.project.models.len() as u32 - 1,
        );
        self.relations.push(Relation {
            object,
            model,
            kind: kind.into(),
            relationship: None,
            source_role,
            source,
            target_role,
            targets,
        });
    }
}

impl Source for Site {
    fn features(&mut self, class: u32, visit: &mut dyn FnMut(&Feature) -> io::Result<()>) -> io::Result<()> {
        self.project.classes[class as usize]
            .ordinals()
            .try_for_each(|ordinal| visit(&self.features[ordinal as usize]))
    }

    fn relations(
        &mut self,
        model: u32,
        visit: &mut dyn FnMut(&Relation) -> io::Result<()>,
    ) -> io::Result<()> {
        self.relations.iter().filter(|relation| relation.model == model).try_for_each(visit)
    }
}
