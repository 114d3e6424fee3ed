//! Packs the index into pages, a band at a time.

use super::BAND_SIZE;
use super::layout::{Dimension, KeyEntry, KeyRange, PackedBox, PlaceEntry, text_key, value_key};
use crate::geometry::Bounds;
use crate::model::position::ClassIndex;
use crate::store::tables::IndexPageRow;
use crate::store::{NewFeature, Result};

const PLACES_PER_PAGE: usize = 256;
const KEYS_PER_PAGE: usize = 1024;
/// A band of a class with very many fields is packed in several runs, to bound the memory that it takes.
const MAX_PENDING_ENTRIES: usize = 1 << 20;
/// Place, id and name.
const BUILT_IN_DIMENSIONS: usize = 3;

/// Takes each page as it is packed.
type PageSink<'a> = dyn FnMut(&IndexPageRow) -> Result<()> + 'a;

#[derive(Default)]
pub struct IndexBuilder {
    /// The class and the band of the entries that are being gathered.
    class: ClassIndex,
    band: u32,
    places: Vec<PlaceEntry>,
    /// Features that any box may match. They have pages of their own, so as not to widen the others.
    everywhere: Vec<PlaceEntry>,
    /// By the number of the dimension.
    keys: Vec<Vec<KeyEntry>>,
    pending_entries: usize,
    /// Pages are numbered from 1, through all the classes.
    last_page: u32,
}

impl IndexBuilder {
    pub fn add(&mut self, new: NewFeature, sink: &mut PageSink) -> Result<()> {
        let band = new.ordinal.get() / BAND_SIZE;
        if self.class != new.class_index || self.band != band || self.pending_entries >= MAX_PENDING_ENTRIES {
            self.flush(sink)?;
            self.class = new.class_index;
            self.band = band;
        }
        self.add_place(new);
        self.add_keys(new);
        self.pending_entries += BUILT_IN_DIMENSIONS + new.feature.fields.len();
        Ok(())
    }

    fn add_place(&mut self, NewFeature { ordinal, summary, .. }: NewFeature) {
        if summary.unbounded || summary.kind.is_none() {
            self.everywhere.push(PlaceEntry { envelope: PackedBox::around(&Bounds::EVERYTHING), ordinal });
        } else if !summary.bounds.is_empty() {
            self.places.push(PlaceEntry { envelope: PackedBox::around(&summary.bounds), ordinal });
        }
    }

    fn add_keys(&mut self, NewFeature { ordinal, class, feature, .. }: NewFeature) {
        // A class gains fields as its features are read.
        let dimensions = BUILT_IN_DIMENSIONS + class.fields.len();
        if self.keys.len() < dimensions {
            self.keys.resize_with(dimensions, Vec::new);
        }
        let mut add = |dimension: Dimension, key: u64| {
            self.keys[dimension.number() as usize].push(KeyEntry { key, ordinal });
        };
        add(Dimension::Id, text_key(&feature.object.id));
        if let Some(name) = &feature.object.name {
            add(Dimension::Name, text_key(name));
        }
        for field in &feature.fields {
            let value_type = class.fields[field.position].kind.value_type();
            if let Some(key) = value_key(&field.value.as_scalar().of_type(value_type)) {
                add(Dimension::Field(field.position), key);
            }
        }
    }

    /// Packs the entries that have been gathered.
    pub fn flush(&mut self, sink: &mut PageSink) -> Result<()> {
        let whole = envelope(&self.places);
        cluster(&mut self.places, &whole);
        let mut pages = PageWriter {
            class: self.class,
            band: self.band,
            last_page: &mut self.last_page,
            bounds: Vec::new(),
            entries: Vec::new(),
            sink,
        };
        pages.write_places(&self.places)?;
        pages.write_places(&self.everywhere)?;
        for (dimension, mut keys) in (0..).zip(std::mem::take(&mut self.keys)) {
            keys.sort_unstable_by_key(|entry| entry.key);
            pages.write_keys(dimension, &keys)?;
        }
        self.places.clear();
        self.everywhere.clear();
        self.pending_entries = 0;
        Ok(())
    }
}

/// Cuts ordered entries of one band into pages.
struct PageWriter<'a, 'sink> {
    class: ClassIndex,
    band: u32,
    last_page: &'a mut u32,
    /// The two columns of the page that is being filled.
    bounds: Vec<u8>,
    entries: Vec<u8>,
    sink: &'a mut PageSink<'sink>,
}

impl PageWriter<'_, '_> {
    fn write_places(&mut self, places: &[PlaceEntry]) -> Result<()> {
        for page in places.chunks(PLACES_PER_PAGE) {
            envelope(page).encode(&mut self.bounds);
            for entry in page {
                entry.encode(&mut self.entries);
            }
            self.end_page(Dimension::Place.number())?;
        }
        Ok(())
    }

    fn write_keys(&mut self, dimension: u32, keys: &[KeyEntry]) -> Result<()> {
        for page in keys.chunks(KEYS_PER_PAGE) {
            KeyRange { low: page[0].key, high: page[page.len() - 1].key }.encode(&mut self.bounds);
            for entry in page {
                entry.encode(&mut self.entries);
            }
            self.end_page(dimension)?;
        }
        Ok(())
    }

    fn end_page(&mut self, dimension: u32) -> Result<()> {
        *self.last_page += 1;
        (self.sink)(&IndexPageRow {
            class: self.class,
            page: *self.last_page,
            dimension,
            band: self.band,
            bounds: &self.bounds,
            entries: &self.entries,
        })?;
        self.bounds.clear();
        self.entries.clear();
        Ok(())
    }
}

fn envelope(places: &[PlaceEntry]) -> PackedBox {
    let mut envelope = PackedBox::EMPTY;
    for place in places {
        envelope.include(&place.envelope);
    }
    envelope
}

/// Orders places as a k-d tree would, so that each run of a page's length is compact.
fn cluster(places: &mut [PlaceEntry], whole: &PackedBox) {
    if places.len() <= PLACES_PER_PAGE {
        return;
    }
    let axis = widest_axis(&envelope(places), whole);
    let twice_center = |place: &PlaceEntry| place.envelope.min[axis] + place.envelope.max[axis];
    let middle = places.len().div_ceil(PLACES_PER_PAGE) / 2 * PLACES_PER_PAGE;
    places.select_nth_unstable_by(middle, |a, b| twice_center(a).total_cmp(&twice_center(b)));
    let (low, high) = places.split_at_mut(middle);
    cluster(low, whole);
    cluster(high, whole);
}

/// The axis along which `part` spans most of `whole`. Sizes count relative to the whole, since a model is
/// far wider than it is deep, and a slice by depth must find few pages too.
fn widest_axis(part: &PackedBox, whole: &PackedBox) -> usize {
    let mut widest = 0;
    let mut widest_share = 0.0;
    for axis in 0..3 {
        let share = part.size(axis) / whole.size(axis);
        if share.is_finite() && share > widest_share {
            widest = axis;
            widest_share = share;
        }
    }
    widest
}
