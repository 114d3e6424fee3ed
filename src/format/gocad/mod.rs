//! GOCAD's and SKUA's ASCII objects, with their `@@` data files.

mod atoms;
mod data_file;
mod header;
mod lattice;
mod meshes;
mod model3d;
mod object;
mod sgrid;
mod voxet;
mod well;
mod words;
pub mod write;

use std::collections::{BTreeMap, BTreeSet};
use std::io;

use super::import::{self, Class, Import, Item, Lines, Result};
use super::input::{InputFormat, ProjectBuilder, ReadError, ReadRequest};
use crate::model::feature::Relation;
use crate::model::field::Value;
use crate::model::finding::{Code, Findings};
use crate::model::object::Object;
use crate::model::position::{FileIndex, Ordinal};
use crate::package::{Limits, PackageFile};
use model3d::Model3d;
use object::{Collection, ObjectKind};

pub struct GocadFormat;

impl InputFormat for GocadFormat {
    fn recognizes(&self, file: &PackageFile) -> io::Result<bool> {
        let head = import::head(file)?;
        let mut lines =
            head.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
        let Some(kind) = lines.next().and_then(ObjectKind::begun_by) else { return Ok(false) };
        // A note about the program may begin with its name too.
        Ok(kind != ObjectKind::Other || lines.next().is_some_and(|line| line.starts_with("HEADER")))
    }

    fn named_files(&self, file: &PackageFile, limits: &Limits) -> io::Result<Vec<String>> {
        let mut lines = Lines::open(file, FileIndex::new(0), limits)?;
        let mut names = Vec::new();
        while lines.advance().unwrap_or(false) {
            names.extend(lattice::named_file(lines.text()));
        }
        Ok(names)
    }

    fn read<'a>(
        &self,
        request: ReadRequest<'a>,
        files: &[FileIndex],
        builder: ProjectBuilder<'a>,
        findings: &mut Findings,
    ) -> std::result::Result<(), ReadError> {
        let import = Import::new(request, builder, findings);
        let mut reader = Reader { import, class: None, waiting: BTreeMap::new(), models: Vec::new() };
        // A class's features must come together, so a file with several kinds of object is read for each.
        let mut files_by_collection: BTreeMap<Collection, Vec<FileIndex>> = BTreeMap::new();
        for &file in files {
            let outcome = reader.collections_in(file);
            for collection in reader.import.report(outcome)?.unwrap_or_default() {
                files_by_collection.entry(collection).or_default().push(file);
            }
        }
        for collection in Collection::ALL {
            for &file in files_by_collection.get(&collection).into_iter().flatten() {
                let outcome = reader.read_file(file, collection);
                reader.import.report(outcome)?;
            }
            reader.finish_collection(collection)?;
        }
        let name = reader.import.model_name(files, "GOCAD objects");
        reader.import.finish("gocad", &name, "3DModel");
        Ok(())
    }
}

struct Reader<'a, 'f> {
    import: Import<'a, 'f>,
    /// That of the collection which is being read, once it has a feature.
    class: Option<Class>,
    /// What objects have for later collections: the surfaces in a solid, and the markers of a well.
    waiting: BTreeMap<Collection, Vec<Item>>,
    models: Vec<Model3d>,
}

impl Reader<'_, '_> {
    fn collections_in(&mut self, file: FileIndex) -> Result<BTreeSet<Collection>> {
        let mut lines = self.import.open_text(file)?;
        let mut collections = BTreeSet::new();
        while lines.advance()? {
            let Some(kind) = ObjectKind::begun_by(lines.text()) else { continue };
            collections.extend(kind.collection());
            if kind == ObjectKind::Other {
                let message = format_args!("`{}` is a kind of object that is not read.", lines.text());
                self.import.findings.add(Code::ContentDropped, lines.at(), message);
            }
        }
        Ok(collections)
    }

    fn read_file(&mut self, file: FileIndex, collection: Collection) -> Result<()> {
        let mut lines = Lines::open(self.import.file(file), file, self.import.request.limits)?;
        let mut groups: Vec<String> = Vec::new();
        // The surfaces that follow a model in its file are its own.
        let mut is_in_model = false;
        while lines.advance()? {
            if lines.text().eq_ignore_ascii_case("END_MEMBERS") {
                groups.pop();
            }
            let Some(kind) = ObjectKind::begun_by(lines.text()) else { continue };
            if kind == ObjectKind::Group {
                groups.push(header::group_name(&mut lines)?);
            } else if kind.collection() != Some(collection) {
                continue;
            } else if kind == ObjectKind::Model3d {
                self.models.push(Model3d::read(&mut lines, &mut self.import)?);
                is_in_model = true;
            } else {
                let outcome = object::read(kind, is_in_model, &mut lines, &mut self.import);
                for (own, mut item) in self.import.report(outcome)?.unwrap_or_default() {
                    item.fields.extend(groups.last().map(|name| ("group".into(), Value::Text(name.clone()))));
                    if own != collection {
                        self.waiting.entry(own).or_default().push(item);
                        continue;
                    }
                    let name = item.name.clone();
                    let ordinal = self.add(collection, item)?;
                    if is_in_model && let Some(model) = self.models.last_mut() {
                        model.add_face(&name, ordinal);
                    }
                }
            }
        }
        Ok(())
    }

    fn add(&mut self, collection: Collection, item: Item) -> std::result::Result<Ordinal, ReadError> {
        let (id, name, drawn_as) = collection.description();
        let class = self.class.get_or_insert_with(|| self.import.open_class(id, name, drawn_as, item.at));
        self.import.add_item(class, item)
    }

    fn finish_collection(&mut self, collection: Collection) -> std::result::Result<(), ReadError> {
        for item in self.waiting.remove(&collection).unwrap_or_default() {
            self.add(collection, item)?;
        }
        if collection == Collection::Regions {
            for model in std::mem::take(&mut self.models) {
                for (item, faces) in self.import.report(model.regions())?.unwrap_or_default() {
                    self.add_region(item, &faces)?;
                }
            }
        }
        if let Some(class) = self.class.take() {
            self.import.close_class(class);
        }
        Ok(())
    }

    fn add_region(&mut self, item: Item, faces: &[Ordinal]) -> std::result::Result<(), ReadError> {
        let at = item.at;
        let region = self.add(Collection::Regions, item)?;
        let model = self.import.model(at);
        let source = self.import.builder.member(region);
        let relation = Relation {
            object: Object::with_id(self.import.allocate_id(&format!("{}.boundary", source.id))),
            model,
            kind: Relation::BOUNDARY.into(),
            source,
            targets: faces.iter().map(|&face| self.import.builder.member(face)).collect(),
            ..Relation::default()
        };
        self.import.builder.add_relation(relation, at, self.import.findings);
        Ok(())
    }
}
