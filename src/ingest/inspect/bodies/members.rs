//! The shapes that boundaries and aggregates are made of.

use std::io;
use std::path::Path;

use foldhash::{HashMap, HashSet};
use xxhash_rust::xxh3::xxh3_128;

use crate::geometry::{Geometry, GroupKind};
use crate::ingest::IngestError;
use crate::ingest::spill::SpillList;
use crate::model::position::Ordinal;
use crate::package::limits::MIN_UNPACKED_LIMIT;
use crate::store::forms;

/// How deep aggregates may nest.
pub const MAX_NESTING: usize = 16;

/// Features' shapes on disk: their own, and those derived so far.
pub struct ShapeStore {
    own: SpillList,
    derived: SpillList,
    place_in_derived: HashMap<Ordinal, usize>,
    /// How many more bytes of members may be read. A surface bounds two bodies, but could be listed by any
    /// number.
    allowance: u64,
    /// The same for contacts that may complete a boundary. Past it, boundaries are left as they are.
    search_allowance: u64,
}

impl ShapeStore {
    pub fn new(own: SpillList, scratch: &Path) -> Self {
        let allowance = 32 * own.size() + 4 * MIN_UNPACKED_LIMIT;
        let derived = SpillList::new(scratch);
        Self { own, derived, place_in_derived: HashMap::default(), allowance, search_allowance: allowance }
    }

    pub fn is_exhausted(&self) -> bool {
        self.allowance == 0
    }

    pub fn add_derived(&mut self, ordinal: Ordinal, geometry: &Geometry) -> io::Result<()> {
        let mut bytes = Vec::new();
        forms::encode_shape(geometry, &mut bytes);
        self.place_in_derived.insert(ordinal, self.derived.len());
        self.derived.push(&bytes)
    }

    /// Does not draw on the allowance.
    pub fn derived(&self, ordinal: Ordinal) -> Result<Option<Geometry>, IngestError> {
        decode(&self.derived_bytes(ordinal)?)
    }

    pub fn read_own(&mut self, ordinal: Ordinal) -> Result<Option<Geometry>, IngestError> {
        let bytes = self.own.get(ordinal.index())?;
        self.allowance = self.allowance.saturating_sub(bytes.len() as u64);
        decode(&bytes)
    }

    pub fn read_derived(&mut self, ordinal: Ordinal) -> Result<Option<Geometry>, IngestError> {
        let bytes = self.derived_bytes(ordinal)?;
        self.allowance = self.allowance.saturating_sub(bytes.len() as u64);
        decode(&bytes)
    }

    pub fn read_for_search(&mut self, ordinal: Ordinal) -> Result<Option<Geometry>, IngestError> {
        if self.search_allowance == 0 {
            return Ok(None);
        }
        let bytes = self.own.get(ordinal.index())?;
        self.search_allowance = self.search_allowance.saturating_sub(bytes.len() as u64);
        decode(&bytes)
    }

    fn derived_bytes(&self, ordinal: Ordinal) -> io::Result<Vec<u8>> {
        match self.place_in_derived.get(&ordinal) {
            Some(&place) => self.derived.get(place),
            None => Ok(Vec::new()),
        }
    }
}

/// A feature with no shape has no bytes.
fn decode(bytes: &[u8]) -> Result<Option<Geometry>, IngestError> {
    if bytes.is_empty() {
        return Ok(None);
    }
    forms::decode_shape(bytes).map(Some).map_err(IngestError::damaged)
}

/// The shapes of one relation's targets.
pub struct Members {
    pub shapes: Vec<Geometry>,
    /// False if one is missing, approximate or not interpreted. That may be a hole, even in a boundary that
    /// closes.
    pub are_complete: bool,
    has_flattened: bool,
}

impl Members {
    pub fn new(are_complete: bool) -> Self {
        Self { shapes: Vec::new(), are_complete, has_flattened: false }
    }

    pub fn add_own(&mut self, shape: Geometry) {
        if shape.depth() > 4 * MAX_NESTING {
            self.are_complete = false;
            return;
        }
        self.are_complete &= !shape.any(&|part| *part == Geometry::Unknown);
        self.shapes.push(shape);
    }

    /// Aggregates of aggregates are flattened, so that no chain of them makes a deep shape.
    pub fn add_derived(&mut self, shape: Geometry) {
        match shape {
            Geometry::Group(
                GroupKind::MultiGeometry | GroupKind::MultiSurface | GroupKind::MultiCurve,
                parts,
            ) => {
                self.shapes.extend(parts);
                self.has_flattened = true;
            }
            other => self.add_own(other),
        }
    }

    /// A part that is reached by two ways counts once.
    pub fn without_repeats(mut self) -> Self {
        if !self.has_flattened {
            return self;
        }
        let mut digests = HashSet::default();
        let mut bytes = Vec::new();
        self.shapes.retain(|shape| {
            bytes.clear();
            forms::encode_shape(shape, &mut bytes);
            digests.insert(xxh3_128(&bytes))
        });
        self
    }
}
