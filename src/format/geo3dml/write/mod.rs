//! Writes Geo3DML that is valid against the schema of either version. The same content gives the same bytes.

mod coverage;
mod feature;
mod gml;
mod map;
mod mesh;
mod object;

use std::io;

use super::translate::carry::Carried;
use super::translate::metadata::{self, Owner};
use super::translate::{names, scene};
use crate::format::output::Output;
use crate::format::xml::namespace;
use crate::model::feature::{Feature, Member, Relation};
use crate::model::markup::Element;
use crate::model::object::xml_name;
use crate::model::project::{Model, Project, Version};

/// Where the features and relations come from, in document order.
pub trait Source {
    fn features(&mut self, class: u32, visit: &mut dyn FnMut(&Feature) -> io::Result<()>) -> io::Result<()>;
    fn relations(&mut self, model: u32, visit: &mut dyn FnMut(&Relation) -> io::Result<()>)
    -> io::Result<()>;
}

/// A file of a project that is written as several.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Part {
    Model(usize),
    Map(usize),
    Library(usize),
}

pub struct Document<'a> {
    pub project: &'a Project,
    pub version: Version,
    /// Whether shapes that have a WKB form are written in it.
    pub binary: bool,
    /// The name of each part's file, if the project is written as several.
    pub files: Option<&'a dyn Fn(Part) -> String>,
    /// Whether each class is written. Layers on the others are left out.
    pub classes: &'a [bool],
}

impl Document<'_> {
    /// Starts a document's root element, and leaves its tag open.
    fn root(&self, name: &str, out: &mut Output) {
        out.raw("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<")
            .raw(name)
            .attribute("xmlns", namespace::address(self.version));
        namespace::KNOWN
            .iter()
            .for_each(|(prefix, address)| _ = out.raw("\n ").attribute(&format!("xmlns:{prefix}"), address));
    }

    fn start(&self, name: &str, is_root: bool, out: &mut Output) {
        if is_root { self.root(name, out) } else { _ = out.raw("<").raw(name) }
    }

    pub fn write_project(&self, source: &mut dyn Source, out: &mut Output) -> io::Result<()> {
        let Project { header, models, maps, .. } = self.project;
        if let ([library], [], [], None) = (&header.libraries[..], &models[..], &maps[..], self.files)
            && library.name == header.name
        {
            return self.write_part(Part::Library(0), source, out);
        }
        let mut carried = Carried::default();
        let style = header.scene.as_ref().map(|style| scene::write(style, self.version));
        carried.unless_read(
            "scene",
            &header.scene,
            &style.clone().map(|style| scene::read(style, &mut Default::default())),
        );
        if self.files.is_none() {
            carried.unless_read("libraries", &header.libraries, &Vec::new());
        }
        self.root("Geo3DProject", out);
        out.raw(">\n").leaf("Name", &header.name).raw("\n");
        let about = metadata::write(&header.metadata, carried, Owner::Project, self.version);
        about
            .into_iter()
            .chain(style.map(|style| Element::parent("Style", [style])))
            .for_each(|part| _ = out.element(&part).raw("\n"));
        let lists = [
            ("Models", "Model", models.len(), Part::Model as fn(usize) -> Part),
            ("Maps", "Map", maps.len(), Part::Map),
        ];
        for (list, member, count, part) in lists.into_iter().filter(|list| list.2 > 0) {
            out.open(list).raw("\n");
            for part in (0..count).map(part) {
                out.open(member);
                match self.files {
                    Some(name) => _ = out.raw("<xi:include").attribute("href", &name(part)).raw("/>"),
                    None => self.part(part, false, source, out)?,
                }
                out.close(member).raw("\n");
            }
            out.close(list).raw("\n");
        }
        out.elements(&header.extras).raw("</Geo3DProject>\n").check()
    }

    /// Writes one part as a document of its own.
    pub fn write_part(&self, part: Part, source: &mut dyn Source, out: &mut Output) -> io::Result<()> {
        self.part(part, true, source, out)?;
        out.raw("\n").check()
    }

    fn part(&self, part: Part, is_root: bool, source: &mut dyn Source, out: &mut Output) -> io::Result<()> {
        match part {
            Part::Model(position) => self.model(position as u32, is_root, source, out)?,
            Part::Map(position) => self.map(position as u32, is_root, out),
            Part::Library(position) => self.library(&self.project.header.libraries[position], out),
        }
        out.check()
    }

    fn model(
        &self,
        position: u32,
        is_root: bool,
        source: &mut dyn Source,
        out: &mut Output,
    ) -> io::Result<()> {
        let (model, mut carried) = (&self.project.models[position as usize], Carried::default());
        self.start("Geo3DModel", is_root, out);
        match self.version {
            Version::V1 => carried.unless_read("id", &model.id, &model.name),
            Version::V2024 => _ = out.attribute("ID", &model.id),
        }
        let kind = Model::KINDS.into_iter().find(|&known| known == model.kind).unwrap_or("Other");
        carried.unless_read("type", model.kind.as_str(), kind);
        out.raw(">\n").leaf("Name", &model.name).leaf("Type", kind).raw("\n");
        metadata::write(&model.metadata, carried, Owner::Model, self.version)
            .iter()
            .for_each(|about| _ = out.element(about).raw("\n"));
        out.raw("<FeatureClasses>\n");
        let first = self.project.classes.partition_point(|class| class.model < position);
        let classes = self.project.classes[first..].iter().take_while(|class| class.model == position);
        for (class, at) in classes.zip(first..).filter(|(_, at)| self.classes[*at]) {
            out.raw("<FeatureClass>").start_object("GeoFeatureClass", &class.object, &[]).raw("\n");
            if !class.fields.is_empty() {
                out.raw("<Schema>").schema(&class.schema_header, &class.fields).raw("</Schema>\n");
            }
            out.raw("<Features>\n");
            source.features(at as u32, &mut |feature| {
                self.feature(class, feature, out);
                out.check()
            })?;
            out.raw("</Features>\n").end_object("GeoFeatureClass", &class.object).raw("</FeatureClass>\n");
        }
        out.raw("</FeatureClasses>\n");
        let mut any = false;
        source.relations(position, &mut |relation| {
            out.raw(if std::mem::replace(&mut any, true) { "" } else { "<FeatureRelationship>\n" });
            self.relation(relation, out);
            out.check()
        })?;
        out.raw(if any { "</FeatureRelationship>\n" } else { "" })
            .elements(&model.extras)
            .raw("</Geo3DModel>");
        Ok(())
    }

    /// A reference to an object of a model, from a file that may be another one.
    fn reference(&self, id: &str, model: u32, from: Part) -> String {
        let target = Part::Model(model as usize);
        format!("{}#{id}", self.files.filter(|_| target != from).map(|name| name(target)).unwrap_or_default())
    }

    fn relation(&self, relation: &Relation, out: &mut Output) {
        let (name, tells_kind) = names::relation_element(&relation.kind, self.version);
        let note = (!tells_kind).then(|| (names::RELATION_TYPE, relation.kind.clone()));
        out.raw("<Relation>").start_object(name, &relation.object, note.as_slice());
        relation.relationship.iter().for_each(|text| _ = out.leaf("Relationship", text));
        let sides = [
            ("Source", &relation.source_role, std::slice::from_ref(&relation.source)),
            ("Targets", &relation.target_role, &relation.targets),
        ];
        for (side, role, members) in sides {
            out.open(side);
            role.iter().for_each(|role| _ = out.leaf("Role", role));
            // The schema wants at least one.
            for member in members.iter().chain(members.is_empty().then_some(&Member::default())) {
                out.raw("<Feature");
                if let Some(ordinal) = member.feature {
                    let class = self.project.class_of(ordinal);
                    let id = member.xml_id.as_deref().map_or_else(|| xml_name(&member.id), Into::into);
                    out.attribute(
                        "xlink:href",
                        &self.reference(
                            &id,
                            class.map_or(relation.model, |class| class.model),
                            Part::Model(relation.model as usize),
                        ),
                    );
                } else if !member.id.is_empty() {
                    out.attribute("xlink:href", &member.id);
                }
                out.raw("/>");
            }
            out.close(side);
        }
        out.end_object(name, &relation.object).raw("</Relation>\n");
    }
}
