//! Builds a project from what readers find, whatever their format.
//!
//! A reader starts a model, opens a class in it, adds fields and features, and closes the class before it
//! opens the next. Relations, maps and layers may come at any time, since their references are followed at
//! the end. Every method that takes `findings` reports there what it had to change or could not find.

mod class;
mod identify;
mod link_layers;
mod link_relations;
mod reference;

use foldhash::HashMap;

use super::FeatureSink;
use super::feature_ids::FeatureIds;
use super::files::{FileUse, UsedFiles};
use super::ids::{DocumentIds, IdSuffixes, PublicIds, ResourceKind};
use super::outcome::ReadOutcome;
use super::reference_systems::ReferenceSystemNames;
use crate::model::feature::{Member, Relation};
use crate::model::finding::{Code, Findings, Location};
use crate::model::position::{ClassIndex, FileIndex, LayerIndex, MapIndex, ModelIndex, Ordinal};
use crate::model::project::{Dialect, Header, Layer, Map, Model, Project};
use crate::model::style::Style;
use crate::package::Package;
pub use class::OpenClass;
pub use identify::{PUBLIC_ID_NOTE, StyleOrigin};

/// All that has been gathered so far. The formats of a mixed upload share it.
#[derive(Default)]
pub struct ProjectDraft {
    project: Project,
    relations: Vec<(Location, Relation)>,
    reference_systems: ReferenceSystemNames,
    /// The first that a file has named.
    length_unit: Option<&'static str>,
    files: UsedFiles,
    /// Once set, features are counted but do not go to the sink.
    is_halted: bool,

    public_ids: PublicIds,
    document_ids: DocumentIds,
    feature_ids: FeatureIds,
    feature_suffixes: IdSuffixes,
    /// The document ids of coverages by their source ids, where the two differ.
    coverage_ids: HashMap<String, String>,

    models_by_file: HashMap<FileIndex, Vec<ModelIndex>>,
    classes_by_source_id: HashMap<String, Vec<ClassInFile>>,
    /// How many of the relations have been linked.
    linked_relations: usize,
    /// Where the last layers are: those that have not been linked.
    unlinked_layers: Vec<Location>,
}

struct ClassInFile {
    class: ClassIndex,
    file: FileIndex,
}

/// One of the features in a relation.
#[derive(Clone, Copy)]
pub enum RelationEnd {
    Source,
    /// With its position among the targets.
    Target(usize),
}

/// What a reader adds its content to.
pub struct ProjectBuilder<'a> {
    draft: &'a mut ProjectDraft,
    package: &'a Package,
    sink: &'a mut dyn FeatureSink,
}

impl<'a> ProjectBuilder<'a> {
    pub(super) fn new(
        draft: &'a mut ProjectDraft,
        package: &'a Package,
        sink: &'a mut dyn FeatureSink,
    ) -> Self {
        Self { draft, package, sink }
    }

    /// The project so far. A class is in it once it has been closed.
    pub fn project(&self) -> &Project {
        &self.draft.project
    }

    /// A project that is given no name takes that of its first model, map or style library.
    pub fn header_mut(&mut self) -> &mut Header {
        &mut self.draft.project.header
    }

    /// Raises the project's dialect, which decides the version that its documents are written in.
    pub fn require_dialect(&mut self, dialect: Dialect) {
        let header = self.header_mut();
        header.dialect = header.dialect.max(dialect);
    }

    pub fn mark_file(&mut self, file: FileIndex, usage: FileUse) {
        self.draft.files.mark(file, usage);
    }

    /// The files that have not been marked so far.
    pub fn attachments(&self) -> Vec<FileIndex> {
        self.draft.files.attachments(self.package)
    }

    /// Tells how much of the upload has been read, for the progress that clients see.
    pub fn set_bytes_read(&mut self, bytes: u64) {
        self.sink.set_bytes_read(bytes);
    }

    /// Sends no more features to the sink. For a reader that cannot return at once after a `ReadError`.
    pub fn halt(&mut self) {
        self.draft.is_halted = true;
    }

    /// Notes a name of the coordinates' reference system: an EPSG code, a URN, WKT or a PROJ string.
    pub fn add_reference_system(&mut self, at: Location, name: &str) {
        self.draft.reference_systems.add(at, name);
    }

    /// Notes a name that counts only if no other is given. The first one holds.
    pub fn add_fallback_reference_system(&mut self, at: Location, name: &str) {
        self.draft.reference_systems.add_fallback(at, name);
    }

    /// Notes the unit of a file's coordinates, by its name.
    pub fn add_length_unit(&mut self, unit: &'static str, at: Location, findings: &mut Findings) {
        let first = *self.draft.length_unit.get_or_insert(unit);
        if first != unit {
            let message =
                format_args!("This is in {unit}, and an earlier file in {first}. Neither is converted.");
            findings.add(Code::CrsMismatch, at, message);
        }
    }

    pub fn length_unit(&self) -> Option<&'static str> {
        self.draft.length_unit
    }

    /// Reserves the place of a model in `file`, so that classes can be added before all of it is known.
    pub fn start_model(&mut self, file: FileIndex) -> ModelIndex {
        let index = ModelIndex::from_index(self.draft.project.models.len());
        self.draft.project.models.push(Model::default());
        self.draft.document_ids.enter_scope();
        self.draft.models_by_file.entry(file).or_default().push(index);
        index
    }

    /// Describes a model that has been started. Returns its id, which differs from `model.id` if that is
    /// taken or unusable.
    pub fn finish_model(&mut self, index: ModelIndex, mut model: Model) -> String {
        let id = self.draft.public_ids.allocate(ResourceKind::Model, &model.id);
        model.id.clone_from(&id);
        self.draft.project.models[index.index()] = model;
        id
    }

    /// Reserves the place of a map, so that layers can be added before all of it is known.
    pub fn start_map(&mut self) -> MapIndex {
        let index = MapIndex::from_index(self.draft.project.maps.len());
        self.draft.project.maps.push(Map::default());
        self.draft.document_ids.enter_scope();
        index
    }

    /// Describes a map that has been started. It gets another id if `map.id` is taken or unusable.
    pub fn finish_map(&mut self, index: MapIndex, mut map: Map) {
        map.id = self.draft.public_ids.allocate(ResourceKind::Map, &map.id);
        self.draft.project.maps[index.index()] = map;
    }

    /// Adds a layer to the map that was started last. Its styles must have been through
    /// [`Self::identify_style`].
    ///
    /// The layer either has its `class`, or has a reference to one in `lost_class`, as `file#id` or `#id`.
    pub fn add_layer(&mut self, mut layer: Layer, at: Location, findings: &mut Findings) -> LayerIndex {
        let index = LayerIndex::from_index(self.draft.project.layers.len());
        self.identify_resource(ResourceKind::Layer, &mut layer.object, at, findings);
        self.draft.project.layers.push(layer);
        self.draft.unlinked_layers.push(at);
        index
    }

    /// For a reader whose style rules can only be completed once their layer has been linked.
    pub fn styles_mut(&mut self, layer: LayerIndex) -> &mut Vec<Style> {
        &mut self.draft.project.layers[layer.index()].styles
    }

    /// The position that the next relation will get.
    pub fn next_relation(&self) -> usize {
        self.draft.relations.len()
    }

    /// Each member either comes from [`Self::member`], or has a reference in its `id`, as `file#id` or `#id`.
    pub fn add_relation(&mut self, mut relation: Relation, at: Location, findings: &mut Findings) {
        self.identify_if_named(&mut relation.object, at, findings);
        self.draft.relations.push((at, relation));
    }

    /// Puts a feature in the place of a member of a relation that has been added.
    pub fn set_member(&mut self, relation: usize, end: RelationEnd, feature: Ordinal) {
        let member = self.member(feature);
        let (_, relation) = &mut self.draft.relations[relation];
        match end {
            RelationEnd::Source => relation.source = member,
            RelationEnd::Target(position) => relation.targets[position] = member,
        }
    }

    /// A feature that has been added, as a relation refers to it.
    pub fn member(&self, feature: Ordinal) -> Member {
        self.draft.feature_ids.member(feature)
    }

    /// The first feature of the model that has this id in the upload.
    pub fn find_feature(&self, model: ModelIndex, source_id: &str) -> Option<Ordinal> {
        self.draft.feature_ids.find_in_model(model, source_id)
    }

    /// Follows the references of the relations and layers that have been added since the last call.
    /// This is done after the last format has read, so a reader calls it only if it needs the result.
    pub fn link(&mut self, findings: &mut Findings) {
        self.link_relations(findings);
        self.link_layers(findings);
    }
}

impl ProjectDraft {
    pub(super) fn is_empty(&self) -> bool {
        self.project.models.is_empty()
    }
    pub(super) fn finish(mut self, package: &Package, findings: Findings) -> ReadOutcome {
        if self.project.header.name.is_empty() {
            self.project.header.name = default_name(&self.project);
        }
        ReadOutcome {
            project: self.project,
            relations: self.relations,
            reference_systems: self.reference_systems.into_list(),
            attachments: self.files.attachments(package),
            findings,
            files: self.files,
        }
    }
}

fn default_name(project: &Project) -> String {
    let model = project.models.first().map(|model| &model.name);
    let map = project.maps.first().map(|map| &map.name);
    let library = project.header.libraries.first().map(|library| &library.name);
    model.or(map).or(library).cloned().unwrap_or_default()
}
