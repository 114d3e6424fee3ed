//! Packs the index, a band at a time.

use std::io;

use super::{BAND, FIELDS, ID, NAME, PLACE, key, text_key};
use crate::geometry::Bounds;
use crate::model::feature::{Feature, FeatureClass, Ordinal, Outline};
use crate::store::copy::{Rows, Table};

const PLACES_PER_PAGE: usize = 256;
const KEYS_PER_PAGE: usize = 1024;
/// A band of a class with very many fields is packed in several runs.
const MOST_ENTRIES: usize = 1 << 20;

type Place = ([f32; 6], Ordinal);

#[derive(Default)]
pub struct IndexBuilder {
    /// The class and the band that are being gathered.
    current: (u32, u32),
    places: Vec<Place>,
    /// Features that any box may match. They have pages of their own, so as not to spoil the others.
    everywhere: Vec<Place>,
    /// By dimension.
    keys: Vec<Vec<(u64, Ordinal)>>,
    entries: usize,
    pages: u32,
}

fn singles(bounds: &Bounds) -> [f32; 6] {
    std::array::from_fn(|side| match side {
        0..3 => Some(bounds.min[side] as f32)
            .filter(|&near| f64::from(near) <= bounds.min[side])
            .unwrap_or((bounds.min[side] as f32).next_down()),
        _ => Some(bounds.max[side - 3] as f32)
            .filter(|&near| f64::from(near) >= bounds.max[side - 3])
            .unwrap_or((bounds.max[side - 3] as f32).next_up()),
    })
}

fn envelope(places: &[Place]) -> [f32; 6] {
    let widen = |all: [f32; 6], place: &Place| {
        std::array::from_fn(|side| {
            if side < 3 { all[side].min(place.0[side]) } else { all[side].max(place.0[side]) }
        })
    };
    places.iter().fold(singles(&Bounds::EMPTY), widen)
}

/// Orders places so that each run of a page's length is compact. Sizes count relative to the whole, since a
/// model is far wider than it is deep, and a slice by depth must find few pages too.
fn cluster(places: &mut [Place], whole: &[f32; 6]) {
    if places.len() <= PLACES_PER_PAGE {
        return;
    }
    let own = envelope(places);
    let share = |axis: usize| {
        Some((own[axis + 3] - own[axis]) / (whole[axis + 3] - whole[axis]))
            .filter(|share| share.is_finite())
            .unwrap_or(0.0)
    };
    let axis = (0..3).rev().max_by(|&a, &b| share(a).total_cmp(&share(b))).unwrap_or(0);
    let middle = places.len().div_ceil(PLACES_PER_PAGE) / 2 * PLACES_PER_PAGE;
    places.select_nth_unstable_by(middle, |a, b| {
        (a.0[axis] + a.0[axis + 3]).total_cmp(&(b.0[axis] + b.0[axis + 3]))
    });
    let (low, high) = places.split_at_mut(middle);
    cluster(low, whole);
    cluster(high, whole);
}

impl IndexBuilder {
    pub fn add(
        &mut self,
        (position, class): (u32, &FeatureClass),
        ordinal: Ordinal,
        feature: &Feature,
        outline: &Outline,
        rows: &mut Rows,
    ) -> io::Result<()> {
        if self.current != (position, ordinal / BAND) || self.entries >= MOST_ENTRIES {
            self.flush(rows)?;
            self.current = (position, ordinal / BAND);
        }
        if outline.endless || outline.kind.is_none() {
            self.everywhere.push((singles(&Bounds::EVERYTHING), ordinal));
        } else if !outline.bounds.is_empty() {
            self.places.push((singles(&outline.bounds), ordinal));
        }
        self.keys.resize_with(self.keys.len().max(FIELDS as usize + class.fields.len()), Vec::new);
        self.keys[ID as usize].push((text_key(&feature.object.id), ordinal));
        self.keys[NAME as usize].extend(feature.object.name.as_deref().map(|name| (text_key(name), ordinal)));
        for field in &feature.fields {
            let value = field.value.as_scalar().of_type(class.fields[field.position].kind.value_type());
            self.keys[FIELDS as usize + field.position].extend(key(&value).map(|key| (key, ordinal)));
        }
        self.entries += 3 + feature.fields.len();
        Ok(())
    }

    pub fn flush(&mut self, rows: &mut Rows) -> io::Result<()> {
        let ((class, band), mut entries) = (self.current, Vec::new());
        let mut page = |dimension: u32, bounds: &[u8], entries: &mut Vec<u8>| {
            self.pages += 1;
            rows.add(Table::IndexPages, |row| {
                _ = row
                    .integer(class)
                    .integer(self.pages)
                    .integer(dimension)
                    .integer(band)
                    .bytes(bounds)
                    .bytes(&entries)
            })
            .map(|()| entries.clear())
        };
        let whole = envelope(&self.places);
        cluster(&mut self.places, &whole);
        for places in self.places.chunks(PLACES_PER_PAGE).chain(self.everywhere.chunks(PLACES_PER_PAGE)) {
            for (sides, ordinal) in places {
                entries.extend_from_slice(sides.map(f32::to_le_bytes).as_flattened());
                entries.extend(ordinal.to_le_bytes());
            }
            page(PLACE, envelope(places).map(f32::to_le_bytes).as_flattened(), &mut entries)?;
        }
        for (mut keys, dimension) in std::mem::take(&mut self.keys).into_iter().zip(0..) {
            keys.sort_unstable_by_key(|entry| entry.0);
            for keys in keys.chunks(KEYS_PER_PAGE) {
                for (key, ordinal) in keys {
                    entries.extend(key.to_le_bytes());
                    entries.extend(ordinal.to_le_bytes());
                }
                page(
                    dimension,
                    [keys[0].0, keys[keys.len() - 1].0].map(u64::to_le_bytes).as_flattened(),
                    &mut entries,
                )?;
            }
        }
        self.places.clear();
        self.everywhere.clear();
        self.entries = 0;
        Ok(())
    }
}
