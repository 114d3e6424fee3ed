//! What a document of one area does with each feature and relation.

use foldhash::{HashMap, HashSet};

use crate::analysis::extract::{Extractor, adopt_derived_shape, fit_envelopes};
use crate::api::problem::{ApiError, Result};
use crate::geometry::{Bounds, Geometry};
use crate::model::feature::{Feature, Record, Relation};
use crate::model::position::{ClassIndex, Ordinal};
use crate::model::project::{Project, Version};
use crate::store::features::ShapeWork;

/// What a boundary relation says once the box has cut it.
const PARTIAL_BOUNDARY: &str = "bounded in part by";

/// Which of the features that a shape is derived from a document has.
#[derive(Clone, Copy, PartialEq)]
pub enum Members {
    AllInBox,
    /// A collection, a filter or a model selects among them too.
    Some,
}

pub struct Area {
    extractor: Extractor,
    version: Version,
    members: Members,
    /// The features that reach out of the box.
    cut: HashSet<Ordinal>,
    /// The features whose boundaries no longer close.
    opened: HashSet<Ordinal>,
    /// The box around what is left of each class.
    extents: HashMap<ClassIndex, Bounds>,
}

impl Area {
    pub fn new(extractor: Extractor, version: Version, members: Members) -> Self {
        Self {
            extractor,
            version,
            members,
            cut: HashSet::default(),
            opened: HashSet::default(),
            extents: HashMap::default(),
        }
    }

    /// Whether nothing of it is outside the box. Its shapes need not be loaded.
    pub fn holds(&self, record: &Record) -> bool {
        let summary = &record.summary;
        summary.kind.is_none() || (!summary.unbounded && self.extractor.region.covers(&summary.bounds))
    }

    /// What is done to a feature that it does not hold.
    pub fn work(&self) -> ShapeWork {
        ShapeWork::Extract(self.extractor.region.bounds())
    }

    pub fn note_extent(&mut self, class: ClassIndex, bounds: &Bounds) {
        let extent = self.extents.entry(class).or_default();
        *extent = extent.union(bounds);
    }

    /// Blocks. Notes a feature that reaches out of the box, and says whether a part of it is inside.
    pub fn note_cut(&mut self, class: ClassIndex, mut record: Record) -> Result<bool> {
        let ordinal = record.ordinal;
        for representation in &mut record.feature.geometries {
            representation.coverages.clear();
        }
        let Some(part) = self.extractor.feature(record)? else { return Ok(false) };
        self.cut.insert(ordinal);
        self.note_extent(class, &Bounds::union_of(part.shapes().map(Geometry::bounds)));
        Ok(true)
    }

    /// Comes after all the features have been noted.
    pub fn note_relation(&mut self, relation: &Relation, is_selected: impl Fn(Ordinal) -> bool) {
        let is_intact = |ordinal| is_selected(ordinal) && !self.cut.contains(&ordinal);
        if relation.kind == Relation::BOUNDARY
            && !relation.members().all(|member| member.feature.is_some_and(is_intact))
        {
            self.opened.extend(relation.source.feature);
        }
    }

    /// Fits the envelopes of the classes and the models to what is left of them.
    pub fn fit_envelopes(&self, project: &mut Project) {
        let mut model_extents = vec![Bounds::EMPTY; project.models.len()];
        for (index, class) in project.classes.iter_mut().enumerate() {
            let extent = self.extents.get(&ClassIndex::from_index(index)).copied().unwrap_or_default();
            fit_envelopes(&mut class.object.standard, &extent);
            let model_extent = &mut model_extents[class.model.index()];
            *model_extent = model_extent.union(&extent);
        }
        for (model, extent) in project.models.iter_mut().zip(&model_extents) {
            fit_envelopes(&mut model.extras, extent);
        }
    }

    /// Blocks. A derived shape is written out, unless the relations that are left give it again.
    pub fn feature(&self, mut record: Record) -> Result<Option<Feature>> {
        let is_derived = record.feature.derivation.is_some();
        if is_derived && self.members == Members::AllInBox && !self.opened.contains(&record.ordinal) {
            return Ok(Some(record.feature));
        }
        if self.cut.contains(&record.ordinal) {
            return Ok(self.extractor.feature(record)?);
        }
        if is_derived {
            self.check_version(&record.feature)?;
            adopt_derived_shape(&mut record.feature);
        }
        Ok(Some(record.feature))
    }

    /// An aggregate may have parts that version 1.0 lacks, in a collection that is not selected.
    fn check_version(&self, feature: &Feature) -> Result<()> {
        if self.version == Version::V2024 {
            return Ok(());
        }
        for shape in feature.all_shapes() {
            if shape.whole()?.needs_2024() {
                return Err(ApiError::NeedsVersion2024 { features: vec![feature.object.id.clone()] });
            }
        }
        Ok(())
    }

    /// The relation among the features that are left. None if its source or all its targets are gone.
    pub fn relation(
        &self,
        mut relation: Relation,
        is_selected: impl Fn(Ordinal) -> bool,
    ) -> Option<Relation> {
        let source = relation.source.feature.filter(|&source| is_selected(source))?;
        let had_targets = !relation.targets.is_empty();
        relation.targets.retain(|target| target.feature.is_some_and(&is_selected));
        if had_targets && relation.targets.is_empty() {
            return None;
        }
        // A reader would try to close it, and find gaps where the box has cut it.
        if relation.kind == Relation::BOUNDARY && self.opened.contains(&source) {
            relation.kind = Relation::GENERIC.into();
            relation.relationship.get_or_insert_with(|| PARTIAL_BOUNDARY.into());
        }
        Some(relation)
    }
}
