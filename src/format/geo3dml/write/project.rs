//! The entry points: a whole project, or one of its parts as a file.

use super::{ContentSource, Document, DocumentPart, Nesting};
use crate::format::geo3dml::translate::carry::{Carried, keys};
use crate::format::geo3dml::translate::metadata::{self, MetadataOwner};
use crate::format::geo3dml::translate::scene;
use crate::format::output::Output;
use crate::model::markup::Element;
use crate::model::position::{MapIndex, ModelIndex};

/// The elements of a project that list one kind of part.
struct PartList {
    list_name: &'static str,
    member_name: &'static str,
    parts: Vec<DocumentPart>,
}

impl Document<'_> {
    /// Writes the project's document. Its models and maps are inside it, or included if it has `files`.
    pub fn write_project<S: ContentSource>(&self, source: &mut S, out: &mut Output) -> Result<(), S::Error> {
        if self.is_lone_library() {
            return self.write_part(DocumentPart::Library(0), source, out);
        }
        self.begin_start_tag("Geo3DProject", Nesting::Root, out);
        out.raw(">\n");
        self.write_header(out);
        let models = ModelIndex::all(self.project.models.len()).map(DocumentPart::Model).collect();
        self.write_list(PartList { list_name: "Models", member_name: "Model", parts: models }, source, out)?;
        let maps = MapIndex::all(self.project.maps.len()).map(DocumentPart::Map).collect();
        self.write_list(PartList { list_name: "Maps", member_name: "Map", parts: maps }, source, out)?;
        out.elements(&self.project.header.extras).raw("</Geo3DProject>\n");
        Ok(out.check()?)
    }

    /// Writes one part as a document of its own.
    pub fn write_part<S: ContentSource>(
        &self,
        part: DocumentPart,
        source: &mut S,
        out: &mut Output,
    ) -> Result<(), S::Error> {
        self.write_part_element(part, Nesting::Root, source, out)?;
        out.raw("\n");
        Ok(out.check()?)
    }

    /// Whether the project is nothing but a style library, and so is written as one.
    fn is_lone_library(&self) -> bool {
        let header = &self.project.header;
        let [library] = header.libraries.as_slice() else {
            return false;
        };
        library.name == header.name
            && self.project.models.is_empty()
            && self.project.maps.is_empty()
            && self.files.is_none()
    }

    /// The project's name, metadata and scene.
    fn write_header(&self, out: &mut Output) {
        let header = &self.project.header;
        let mut carried = Carried::default();
        let mut style = None;
        if let Some(scene) = &header.scene {
            let element = scene::write(scene, self.version);
            scene::carry(scene, &element, &mut carried);
            style = Some(Element::parent("Style", [element]));
        }
        // A library can only be the root of a file.
        if self.files.is_none() && !header.libraries.is_empty() {
            carried.insert(keys::LIBRARIES, &header.libraries);
        }

        out.leaf("Name", &header.name).raw("\n");
        if let Some(element) =
            metadata::write(&header.metadata, carried, MetadataOwner::Project, self.version)
        {
            out.element(&element).raw("\n");
        }
        if let Some(element) = style {
            out.element(&element).raw("\n");
        }
    }

    fn write_list<S: ContentSource>(
        &self,
        list: PartList,
        source: &mut S,
        out: &mut Output,
    ) -> Result<(), S::Error> {
        if list.parts.is_empty() {
            return Ok(());
        }
        out.open(list.list_name).raw("\n");
        for part in list.parts {
            out.open(list.member_name);
            if let Some(file_name) = self.files {
                out.raw("<xi:include").attribute("href", &file_name(part)).raw("/>");
            } else {
                self.write_part_element(part, Nesting::Nested, source, out)?;
            }
            out.close(list.member_name).raw("\n");
        }
        out.close(list.list_name).raw("\n");
        Ok(())
    }

    fn write_part_element<S: ContentSource>(
        &self,
        part: DocumentPart,
        nesting: Nesting,
        source: &mut S,
        out: &mut Output,
    ) -> Result<(), S::Error> {
        match part {
            DocumentPart::Model(index) => self.write_model(index, nesting, source, out)?,
            DocumentPart::Map(index) => self.write_map(index, nesting, out),
            DocumentPart::Library(index) => self.write_library(&self.project.header.libraries[index], out),
        }
        Ok(out.check()?)
    }
}
