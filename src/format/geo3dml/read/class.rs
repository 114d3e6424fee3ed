//! Feature classes and their schemas.

use std::collections::BTreeSet;

use foldhash::{HashMap, HashSet};

use super::Reader;
use crate::format::geo3dml::translate::names::ORIGINAL_NAME_ROLE;
use crate::format::geo3dml::translate::{content, swe};
use crate::model::feature::FeatureClass;
use crate::model::field::{FieldDefinition, FieldKind};
use crate::model::finding::{Code, Location};
use crate::model::markup::Element;
use crate::model::object::{Object, xml_name};

/// Every feature is served with every field.
const MOST_FIELDS: usize = 10_000;

/// Field definitions, as they are gathered.
#[derive(Default)]
pub struct Schema {
    /// By the name that each was written with.
    positions: HashMap<String, usize>,
    document_names: HashSet<String>,
    /// The fields whose kind the first value will tell.
    pub untyped: BTreeSet<usize>,
}

impl Schema {
    pub fn position(&self, written: &str) -> Option<usize> {
        self.positions.get(written).copied()
    }

    pub fn add(
        &mut self,
        fields: &mut Vec<FieldDefinition>,
        written: &str,
        name: String,
        component: Option<Element>,
    ) -> usize {
        let mut document_name = xml_name(written).into_owned();
        while !self.document_names.insert(document_name.clone()) {
            document_name = format!("{document_name}.{}", fields.len() + 1);
        }
        let kind = component.as_ref().and_then(|component| FieldKind::from_name(component.local()));
        self.untyped.extend(kind.is_none().then_some(fields.len()));
        self.positions.insert(written.into(), fields.len());
        self.positions.entry(name.clone()).or_insert(fields.len());
        let xml_name = (document_name != name).then_some(document_name);
        fields.push(FieldDefinition { name, xml_name, kind: kind.unwrap_or_default(), component });
        fields.len() - 1
    }
}

/// The class that is being read.
pub struct OpenClass {
    pub class: FeatureClass,
    pub position: u32,
    pub schema: Schema,
    written_id: String,
    is_identified: bool,
    at: Location,
}

impl Reader<'_> {
    pub(super) fn open_class(&mut self, object: Object, model: u32, at: Location) -> OpenClass {
        let (written_id, position) = (object.id.clone(), self.project.classes.len() as u32);
        let class = FeatureClass { object, model, first: self.ids.features.len(), ..FeatureClass::default() };
        OpenClass { class, position, schema: Schema::default(), written_id, is_identified: false, at }
    }

    /// Must wait for the class's name and identifier, which come before its features.
    pub(super) fn identify_class(&mut self, open: &mut OpenClass) {
        if !std::mem::replace(&mut open.is_identified, true) {
            self.identify_uniquely("collection", &mut open.class.object, open.at, false);
        }
    }

    pub(super) fn close_class(&mut self, mut open: OpenClass) -> u32 {
        self.identify_class(&mut open);
        self.links.classes.entry(open.written_id).or_default().push((open.at.file, open.position));
        if open.class.fields.iter().any(|field| field.xml_name.is_some()) {
            self.links.field_names.insert(open.position, open.schema.positions);
        }
        self.project.classes.push(open.class);
        open.position
    }

    pub(super) fn class(&mut self, model: u32) -> u32 {
        let (at, mark, object) = (self.xml.at(), self.extras.len(), self.object());
        let mut open = self.open_class(object, model, at);
        self.xml.findings.about(&open.written_id, "");
        while self.xml.child() {
            match self.xml.name() {
                "Schema" => {
                    let (at, schema) = (self.xml.at(), self.xml.element());
                    self.schema(
                        schema,
                        at,
                        &mut open.schema,
                        &mut open.class.fields,
                        &mut open.class.schema_header,
                    );
                }
                "Features" | "Feature" => {
                    self.identify_class(&mut open);
                    self.members(&["Feature"], &["GeoFeature"], &mut |reader| _ = reader.feature(&mut open));
                }
                _ => self.object_child(&mut open.class.object),
            }
        }
        open.class.object.extras = self.extras_since(mark);
        self.close_class(open)
    }

    /// Reads a `swe:DataRecord`, or an element that holds one or its content.
    pub(super) fn schema(
        &mut self,
        record: Element,
        at: Location,
        schema: &mut Schema,
        fields: &mut Vec<FieldDefinition>,
        header: &mut Vec<Element>,
    ) {
        self.report_attributes(&record, &[], at);
        for mut child in record.children {
            match child.local() {
                "DataRecord" => self.schema(child, at, schema, fields, header),
                "field" | "Field" => {
                    let written = child
                        .attribute("name")
                        .or(child.attribute("Name"))
                        .unwrap_or_default()
                        .trim()
                        .to_owned();
                    let original = child
                        .attribute("title")
                        .filter(|_| child.attribute("role") == Some(ORIGINAL_NAME_ROLE));
                    let name = original.unwrap_or(&written).to_owned();
                    self.report_attributes(&child, &["name", "Name", "role", "title"], at);
                    let typed =
                        child.children.iter().position(|part| FieldKind::from_name(part.local()).is_some());
                    let mut component = typed.map(|position| child.children.remove(position));
                    component.iter_mut().for_each(swe::conform);
                    child.children.into_iter().for_each(|other| self.keep_element(other, at));
                    self.define(schema, fields, (&written, name), component, at);
                }
                _ if content::place("swe:DataRecord", &child.name).is_some() => header.push(child),
                _ => self.keep_element(child, at),
            }
        }
        content::arrange("swe:DataRecord", header);
    }

    fn define(
        &mut self,
        schema: &mut Schema,
        fields: &mut Vec<FieldDefinition>,
        (written, name): (&str, String),
        component: Option<Element>,
        at: Location,
    ) {
        self.require(!written.is_empty(), at, "field", "name");
        match schema.position(written) {
            // The schema came after a feature that has this field.
            Some(position)
                if fields[position].component.is_none()
                    && component.as_ref().is_some_and(|c| c.name == fields[position].kind.element()) =>
            {
                fields[position].component = component;
            }
            Some(_) => self.xml.findings.add(
                Code::FieldRepeated,
                at,
                format_args!(
                    "The schema defines `{name}` twice. The first definition holds; remove the other."
                ),
            ),
            None => {
                if component.is_none() {
                    self.xml.findings.add(
                        Code::FieldUntyped,
                        at,
                        format_args!(
                            "The field `{name}` has no type. It takes that of its first value, or Text."
                        ),
                    );
                }
                self.add_field(schema, fields, written, name, component, at);
            }
        }
    }

    pub(super) fn add_field(
        &mut self,
        schema: &mut Schema,
        fields: &mut Vec<FieldDefinition>,
        written: &str,
        name: String,
        component: Option<Element>,
        at: Location,
    ) -> usize {
        if fields.len() >= MOST_FIELDS {
            self.xml.refuse(
                Code::LimitText,
                at,
                format!("The schema has over {MOST_FIELDS} fields. Split the class."),
            );
        }
        schema.add(fields, written, name, component)
    }
}
