//! Puts each coverage with the shape that it samples, and takes the values of a part from it.

use std::io;

use crate::analysis::clip::with_columns;
use crate::model::coverage::{Column, Coverage, ValueLayout};
use crate::model::feature::Representation;

/// How many places are looked up at once. Each takes twice the memory of its value.
const PLACES_PER_BATCH: usize = 1 << 16;

/// A coverage that samples the shape of another of the feature's geometries goes to that geometry.
pub fn move_to_their_frames(representations: &mut [Representation]) {
    let id_of = |each: &Representation| Some(each.shape.as_ref()?.parts.first()?.document_id().into_owned());
    let ids: Vec<Option<String>> = representations.iter().map(id_of).collect();
    for own in 0..representations.len() {
        for mut coverage in std::mem::take(&mut representations[own].coverages) {
            let mut owner = own;
            if coverage.frame.is_some()
                && coverage.domain.is_none()
                && let Some(sampled) = ids.iter().position(|id| *id == coverage.frame)
            {
                coverage.frame = None;
                owner = sampled;
            }
            representations[owner].coverages.push(coverage);
        }
    }
}

/// The values of the items at these indexes, as a coverage that lists them in that order.
pub fn gather(
    coverage: &Coverage,
    layout: &ValueLayout,
    indexes: &(impl Iterator<Item = u64> + Clone),
) -> io::Result<Coverage> {
    let mut columns = Vec::new();
    for column in &coverage.columns {
        columns
            .push(gather_column(column, indexes.clone().map(|index| layout.place_of_index(column, index)))?);
    }
    Ok(with_columns(coverage, columns))
}

fn gather_column(column: &Column, mut places: impl Iterator<Item = Option<usize>>) -> io::Result<Column> {
    let mut gathered = column.gather(&[])?;
    let mut words = Vec::with_capacity(places.size_hint().0 * column.width());
    loop {
        let batch: Vec<Option<usize>> = places.by_ref().take(PLACES_PER_BATCH).collect();
        if batch.is_empty() {
            break;
        }
        words.extend_from_slice(column.gather(&batch)?.values.words.loaded());
        gathered.count += batch.len() as u64;
    }
    gathered.values.words = words.into();
    Ok(gathered)
}
