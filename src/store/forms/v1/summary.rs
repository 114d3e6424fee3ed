//! The form of a revision's summary. Every key is written, but for a missing vertical system.

use serde::{Deserialize, Serialize};

use super::project::Dialect;
use super::report::Counts;
use crate::geometry::crs;
use crate::store::forms::Stored;
use crate::store::summary;

/// The column `revisions.summary`.
#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub struct Summary {
    dialect: Dialect,
    counts: Counts,
    extent: Option<[f64; 6]>,
    placement: Option<Placement>,
    clip: Option<[f64; 6]>,
    source_ending: String,
    largest_row: u64,
}

impl Stored for summary::RevisionSummary {
    type Form = Summary;

    fn to_form(&self) -> Summary {
        let Self { dialect, counts, extent, placement, clip, source_ending, largest_row } = self;
        Summary {
            dialect: dialect.to_form(),
            counts: counts.to_form(),
            extent: *extent,
            placement: placement.to_form(),
            clip: *clip,
            source_ending: source_ending.clone(),
            largest_row: *largest_row,
        }
    }

    fn from_form(form: Summary) -> Self {
        let Summary { dialect, counts, extent, placement, clip, source_ending, largest_row } = form;
        Self {
            dialect: Stored::from_form(dialect),
            counts: Stored::from_form(counts),
            extent,
            placement: Stored::from_form(placement),
            clip,
            source_ending,
            largest_row,
        }
    }
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Placement {
    definition: String,
    north_first: bool,
    easting_shift: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    vertical: Option<u16>,
}

impl Stored for crs::Placement {
    type Form = Placement;

    fn to_form(&self) -> Placement {
        // The site follows from the extent.
        let Self { definition, north_first, easting_shift, vertical, site: _ } = self;
        Placement {
            definition: definition.clone(),
            north_first: *north_first,
            easting_shift: *easting_shift,
            vertical: *vertical,
        }
    }

    fn from_form(form: Placement) -> Self {
        let Placement { definition, north_first, easting_shift, vertical } = form;
        Self { definition, north_first, easting_shift, vertical, site: None }
    }
}
