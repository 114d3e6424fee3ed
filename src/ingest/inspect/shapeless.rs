//! Features with no shape, which wait in a temporary file until their relations may have given them one.

use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::format::input::FeatureContext;
use crate::ingest::IngestError;
use crate::ingest::spill::SpillList;
use crate::model::feature::Feature;
use crate::model::finding::Location;
use crate::model::position::{ClassIndex, FileIndex, Ordinal};
use crate::store::forms;

pub struct ShapelessFeatures {
    /// Ascending.
    ordinals: Vec<Ordinal>,
    /// For each ordinal an [`EntryHeader`], and then the feature in its stored form.
    entries: SpillList,
}

pub struct ShapelessFeature {
    pub feature: Feature,
    pub ordinal: Ordinal,
    pub class_index: ClassIndex,
    pub at: Location,
}

#[derive(Serialize, Deserialize)]
struct EntryHeader {
    class_index: u32,
    file: u32,
    offset: u64,
}

impl ShapelessFeatures {
    pub fn new(scratch: &Path) -> Self {
        Self { ordinals: Vec::new(), entries: SpillList::new(scratch) }
    }

    pub fn contains(&self, ordinal: Ordinal) -> bool {
        self.ordinals.binary_search(&ordinal).is_ok()
    }

    pub fn find(&self, ordinal: Ordinal) -> Result<Option<Feature>, IngestError> {
        let Ok(position) = self.ordinals.binary_search(&ordinal) else { return Ok(None) };
        Ok(Some(self.read_entry(position, ordinal)?.feature))
    }

    pub fn push(&mut self, feature: &Feature, context: FeatureContext) -> Result<(), IngestError> {
        let Location { file, offset } = context.at;
        let header = EntryHeader { class_index: context.class_index.get(), file: file.get(), offset };
        let mut entry = postcard::to_extend(&header, Vec::new()).map_err(IngestError::damaged)?;
        entry.extend(forms::spool_feature(feature));
        self.ordinals.push(context.ordinal);
        Ok(self.entries.push(&entry)?)
    }

    /// The features, one at a time and in order.
    pub fn read_back(&self) -> impl Iterator<Item = Result<ShapelessFeature, IngestError>> {
        self.ordinals.iter().enumerate().map(|(position, &ordinal)| self.read_entry(position, ordinal))
    }

    fn read_entry(&self, position: usize, ordinal: Ordinal) -> Result<ShapelessFeature, IngestError> {
        let entry = self.entries.get(position)?;
        let (header, rest) =
            postcard::take_from_bytes::<EntryHeader>(&entry).map_err(IngestError::damaged)?;
        Ok(ShapelessFeature {
            feature: forms::unspool_feature(rest).map_err(IngestError::damaged)?,
            ordinal,
            class_index: ClassIndex::new(header.class_index),
            at: Location { file: FileIndex::new(header.file), offset: header.offset },
        })
    }
}
