//! Runs a plan on the pages of one band. It reads nothing from the database.

use std::sync::Arc;

use foldhash::HashMap;

use super::BAND_SIZE;
use super::layout::{Dimension, KeyEntry, KeyRange, PackedBox, PlaceEntry};
use super::plan::IndexPlan;
use crate::geometry::Bounds;
use crate::model::position::Ordinal;

/// From this many ordinals on, a bitmap sorts them faster than comparing them does.
const MIN_ORDINALS_FOR_BITMAP: usize = 512;
/// A union drops its repeats once it has this many ordinals, so that a long list takes bounded memory.
const MAX_ORDINALS_WITH_REPEATS: usize = 2 * BAND_SIZE as usize;

/// The entries of pages, by the pages' numbers.
pub type LoadedPages = HashMap<u32, Arc<Vec<u8>>>;

/// A row of `index_pages`, without its entries.
#[derive(sqlx::FromRow)]
pub struct PageHeader {
    #[sqlx(try_from = "i32")]
    pub page: u32,
    #[sqlx(try_from = "i32")]
    pub dimension: u32,
    #[sqlx(try_from = "i32")]
    pub band: u32,
    pub bounds: Vec<u8>,
}

/// All the pages of one class, and what each of them covers.
#[derive(Default)]
pub struct PageDirectory {
    /// By band.
    places: HashMap<u32, Vec<PlacePage>>,
    keys: HashMap<KeyPageGroup, Vec<KeyPage>>,
}

struct PlacePage {
    number: u32,
    envelope: PackedBox,
}

#[derive(PartialEq, Eq, Hash)]
struct KeyPageGroup {
    dimension: u32,
    band: u32,
}

struct KeyPage {
    number: u32,
    keys: KeyRange,
}

impl PageDirectory {
    pub fn insert(&mut self, header: &PageHeader) {
        if header.dimension == Dimension::Place.number() {
            let page = PlacePage { number: header.page, envelope: PackedBox::decode(&header.bounds) };
            self.places.entry(header.band).or_default().push(page);
        } else {
            let group = KeyPageGroup { dimension: header.dimension, band: header.band };
            let page = KeyPage { number: header.page, keys: KeyRange::decode(&header.bounds) };
            self.keys.entry(group).or_default().push(page);
        }
    }

    /// Whether any feature has a key outside the range.
    pub fn has_key_outside(&self, dimension: Dimension, range: KeyRange) -> bool {
        let groups = self.keys.iter().filter(|(group, _)| group.dimension == dimension.number());
        groups.flat_map(|(_, pages)| pages).any(|page| !range.contains(page.keys))
    }

    /// The numbers of the pages that a search of the band will read, in order.
    pub fn pages_for(&self, plan: &IndexPlan, band: u32) -> Vec<u32> {
        let mut numbers = Vec::new();
        self.add_pages_for(plan, band, &mut numbers);
        numbers.sort_unstable();
        numbers.dedup();
        numbers
    }

    fn add_pages_for(&self, plan: &IndexPlan, band: u32, numbers: &mut Vec<u32>) {
        match plan {
            IndexPlan::Place(bounds) => numbers.extend(self.place_pages(band, bounds)),
            IndexPlan::Keys(dimension, range) => numbers.extend(self.key_pages(band, *dimension, *range)),
            IndexPlan::All(plans) | IndexPlan::Any(plans) => {
                for plan in plans {
                    self.add_pages_for(plan, band, numbers);
                }
            }
        }
    }

    fn place_pages(&self, band: u32, bounds: &Bounds) -> impl Iterator<Item = u32> {
        let pages = self.places.get(&band).map(Vec::as_slice).unwrap_or_default();
        pages.iter().filter(|page| page.envelope.intersects(bounds)).map(|page| page.number)
    }

    fn key_pages(&self, band: u32, dimension: Dimension, range: KeyRange) -> impl Iterator<Item = u32> {
        let group = KeyPageGroup { dimension: dimension.number(), band };
        let pages = self.keys.get(&group).map(Vec::as_slice).unwrap_or_default();
        pages.iter().filter(move |page| page.keys.intersects(range)).map(|page| page.number)
    }
}

pub struct BandSearch<'a> {
    pub directory: &'a PageDirectory,
    pub band: u32,
    /// It must have all that [`PageDirectory::pages_for`] gives for the plan.
    pub pages: &'a LoadedPages,
}

impl BandSearch<'_> {
    /// The features that the plan finds, in document order.
    pub fn run(&self, plan: &IndexPlan) -> Vec<Ordinal> {
        let mut found = Vec::new();
        self.find(plan, &mut found);
        self.sort_and_dedup(&mut found);
        found
    }

    /// Adds what the plan finds, in any order and perhaps more than once.
    fn find(&self, plan: &IndexPlan, found: &mut Vec<Ordinal>) {
        match plan {
            IndexPlan::Place(bounds) => self.find_places(bounds, found),
            IndexPlan::Keys(dimension, range) => self.find_keys(*dimension, *range, found),
            IndexPlan::All(plans) => found.extend(self.intersection(plans)),
            IndexPlan::Any(plans) => {
                for plan in plans {
                    self.find(plan, found);
                    if found.len() > MAX_ORDINALS_WITH_REPEATS {
                        self.sort_and_dedup(found);
                    }
                }
            }
        }
    }

    fn find_places(&self, bounds: &Bounds, found: &mut Vec<Ordinal>) {
        for number in self.directory.place_pages(self.band, bounds) {
            let (entries, _) = self.pages[&number].as_chunks();
            for entry in entries.iter().map(PlaceEntry::decode) {
                if entry.envelope.intersects(bounds) {
                    found.push(entry.ordinal);
                }
            }
        }
    }

    fn find_keys(&self, dimension: Dimension, range: KeyRange, found: &mut Vec<Ordinal>) {
        for number in self.directory.key_pages(self.band, dimension, range) {
            let (entries, _) = self.pages[&number].as_chunks();
            let start = entries.partition_point(|entry| KeyEntry::decode(entry).key < range.low);
            for entry in entries[start..].iter().map(KeyEntry::decode) {
                if entry.key > range.high {
                    break;
                }
                found.push(entry.ordinal);
            }
        }
    }

    fn intersection(&self, plans: &[IndexPlan]) -> Vec<Ordinal> {
        let mut common = Vec::new();
        let Some((first, others)) = plans.split_first() else {
            return common;
        };
        self.find(first, &mut common);
        for plan in others {
            let so_far = BandBitmap::of(&common);
            common.clear();
            self.find(plan, &mut common);
            common.retain(|&ordinal| so_far.contains(ordinal));
        }
        common
    }

    fn sort_and_dedup(&self, ordinals: &mut Vec<Ordinal>) {
        if ordinals.len() < MIN_ORDINALS_FOR_BITMAP {
            ordinals.sort_unstable();
            ordinals.dedup();
        } else {
            let bitmap = BandBitmap::of(ordinals);
            ordinals.clear();
            bitmap.list(self.band, ordinals);
        }
    }
}

/// A set of ordinals of one band.
struct BandBitmap {
    words: Vec<u64>,
}

impl BandBitmap {
    fn of(ordinals: &[Ordinal]) -> Self {
        let mut words = vec![0; (BAND_SIZE / u64::BITS) as usize];
        for &ordinal in ordinals {
            words[Self::word_of(ordinal)] |= Self::bit_of(ordinal);
        }
        Self { words }
    }

    fn contains(&self, ordinal: Ordinal) -> bool {
        self.words[Self::word_of(ordinal)] & Self::bit_of(ordinal) != 0
    }

    /// Appends the members in order.
    fn list(self, band: u32, out: &mut Vec<Ordinal>) {
        for (index, mut word) in (0..).zip(self.words) {
            while word != 0 {
                out.push(Ordinal::new(band * BAND_SIZE + index * u64::BITS + word.trailing_zeros()));
                // Clears the lowest bit that is set.
                word &= word - 1;
            }
        }
    }

    fn word_of(ordinal: Ordinal) -> usize {
        (ordinal.get() % BAND_SIZE / u64::BITS) as usize
    }

    fn bit_of(ordinal: Ordinal) -> u64 {
        1 << (ordinal.get() % u64::BITS)
    }
}
