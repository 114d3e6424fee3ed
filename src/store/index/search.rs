//! Finds the features of one band that may match a filter.

use std::sync::Arc;

use foldhash::HashMap;

use super::{BAND, FIELDS, ID, KEY_ENTRY, NAME, PLACE, PLACE_ENTRY, key};
use crate::filter::{self, Comparison, Expr, Operand, Scalar, Subject, Type};
use crate::geometry::Bounds;
use crate::model::feature::{FeatureClass, Ordinal};
use crate::store::{Key, Result, StoreError, View};

/// What the index can tell about a filter.
#[derive(Debug)]
pub enum Plan {
    Place(Bounds),
    /// A dimension, and the least and greatest key.
    Keys(u32, [u64; 2]),
    All(Vec<Plan>),
    Any(Vec<Plan>),
}

struct NoProperties;

impl Subject for NoProperties {
    fn property(&self, _: &str) -> Scalar<'_> {
        Scalar::Null
    }
}

impl Plan {
    /// None if the index cannot narrow the filter down. `place` gives the native box for a spatial test's numbers.
    pub fn of(
        filter: &Expr,
        class: &FeatureClass,
        place: &impl Fn(&[f64]) -> Option<Bounds>,
    ) -> Option<Self> {
        match filter {
            Expr::And(terms) => {
                Self::all(terms.iter().filter_map(|term| Self::of(term, class, place)).collect())
            }
            Expr::Or(terms) => {
                terms.iter().map(|term| Self::of(term, class, place)).collect::<Option<_>>().map(Self::Any)
            }
            Expr::In(value, list) => list
                .iter()
                .map(|item| Self::comparison(Comparison::Equal, value, item, class))
                .collect::<Option<_>>()
                .map(Self::Any),
            Expr::Compare(test, left, right) if left.is_literal() => {
                Self::comparison(test.mirrored(), right, left, class)
            }
            Expr::Compare(test, left, right) => Self::comparison(*test, left, right, class),
            Expr::Intersects(numbers) => place(numbers).map(Self::Place),
            _ => None,
        }
    }

    pub fn all(plans: Vec<Self>) -> Option<Self> {
        let mut merged: Vec<Self> = Vec::new();
        for plan in plans {
            match (merged.last_mut(), plan) {
                // The two halves of BETWEEN would each find half the class.
                (Some(Self::Keys(first, [low, high])), Self::Keys(second, [from, to]))
                    if *first == second =>
                {
                    (*low, *high) = (from.max(*low), to.min(*high))
                }
                (_, plan) => merged.push(plan),
            }
        }
        if merged.len() > 1 { Some(Self::All(merged)) } else { merged.pop() }
    }

    fn comparison(
        test: Comparison,
        property: &Operand,
        literal: &Operand,
        class: &FeatureClass,
    ) -> Option<Self> {
        let (Operand::Property(name, value_type), true) = (property, literal.is_literal()) else {
            return None;
        };
        let dimension = class
            .field(name)
            .map_or(if name == filter::ID { ID } else { NAME }, |field| FIELDS + field as u32);
        let key = key(&literal.value(&NoProperties))?;
        let keys = match test {
            Comparison::Equal => [key, key],
            _ if *value_type == Type::Text => return None,
            Comparison::NotEqual => return None,
            Comparison::Less | Comparison::LessOrEqual => [0, key],
            Comparison::Greater | Comparison::GreaterOrEqual => [key, u64::MAX],
        };
        Some(Self::Keys(dimension, keys))
    }

    /// Visits each page of the band that a leaf of the plan must look at.
    fn pages(&self, directory: &Directory, band: u32, visit: &mut impl FnMut(i32)) {
        let pages = |dimension| directory.0.get(&(dimension, band)).into_iter().flatten();
        match self {
            Self::Place(bounds) => {
                pages(PLACE).filter(|page| meets(&page.1, bounds)).for_each(|page| visit(page.0))
            }
            Self::Keys(dimension, [low, high]) => {
                pages(*dimension)
                    .filter(|page| word(&page.1) <= *high && word(&page.1[8..]) >= *low)
                    .for_each(|page| visit(page.0));
            }
            Self::All(plans) | Self::Any(plans) => {
                plans.iter().for_each(|plan| plan.pages(directory, band, visit))
            }
        }
    }

    /// Adds what the plan finds, in any order and perhaps more than once.
    fn find(
        &self,
        directory: &Directory,
        band: u32,
        pages: &HashMap<i32, Arc<Vec<u8>>>,
        found: &mut Vec<Ordinal>,
    ) {
        let ordinal = |entry: &[u8]| entry.last_chunk().map_or(0, |bytes| u32::from_le_bytes(*bytes));
        match self {
            Self::Place(bounds) => self.pages(directory, band, &mut |page| {
                let entries = pages[&page].as_chunks::<PLACE_ENTRY>().0.iter();
                found.extend(
                    entries
                        .filter(|entry| entry.first_chunk().is_some_and(|sides| meets(sides, bounds)))
                        .map(|entry| ordinal(entry)),
                );
            }),
            Self::Keys(_, [low, high]) => self.pages(directory, band, &mut |page| {
                let entries = pages[&page].as_chunks::<KEY_ENTRY>().0;
                let entries = entries[entries.partition_point(|entry| word(entry) < *low)..].iter();
                found.extend(entries.take_while(|entry| word(*entry) <= *high).map(|entry| ordinal(entry)));
            }),
            Self::Any(plans) => plans.iter().for_each(|plan| {
                plan.find(directory, band, pages, found);
                if found.len() > 2 * BAND as usize {
                    order(found);
                }
            }),
            Self::All(plans) => {
                let each = plans.iter().map(|plan| {
                    let mut own = Vec::new();
                    plan.find(directory, band, pages, &mut own);
                    own
                });
                let common = each.reduce(|common, mut own| {
                    let bits = bits(&common);
                    own.retain(|ordinal| bits[(ordinal % BAND / 64) as usize] >> (ordinal % 64) & 1 == 1);
                    own
                });
                found.extend(common.unwrap_or_default());
            }
        }
    }
}

fn bits(ordinals: &[Ordinal]) -> Vec<u64> {
    let mut bits = vec![0u64; BAND as usize / 64];
    for ordinal in ordinals {
        bits[(ordinal % BAND / 64) as usize] |= 1 << (ordinal % 64);
    }
    bits
}

/// Sorts the ordinals of one band, and drops repeats.
fn order(ordinals: &mut Vec<Ordinal>) {
    if ordinals.len() < 512 {
        ordinals.sort_unstable();
        return ordinals.dedup();
    }
    let (bits, base) = (bits(ordinals), ordinals[0] / BAND * BAND);
    ordinals.clear();
    for (mut word, start) in bits.into_iter().zip((base..).step_by(64)) {
        while word != 0 {
            ordinals.push(start + word.trailing_zeros());
            word &= word - 1;
        }
    }
}

fn word(bytes: &[u8]) -> u64 {
    bytes.first_chunk().map_or(0, |bytes| u64::from_le_bytes(*bytes))
}

fn meets(sides: &[u8; 24], bounds: &Bounds) -> bool {
    let side = |at: usize| f64::from(f32::from_le_bytes(sides.as_chunks().0[at]));
    // With no early way out there is no branch to mispredict.
    (0..3).fold(true, |meets, axis| {
        meets & (side(axis) <= bounds.max[axis]) & (side(axis + 3) >= bounds.min[axis])
    })
}

/// A page's number, and its box or its first and last key.
type Listing = (i32, [u8; 24]);

/// A class's pages, by dimension and band.
struct Directory(HashMap<(u32, u32), Vec<Listing>>);

impl View {
    async fn directory(&self, class: u32) -> Result<Arc<Directory>> {
        if let Some(directory) = self.store.cache.get(self.id(), Key::Directory(class)) {
            return Ok(directory);
        }
        let query = sqlx::query_as(
            "SELECT page, dimension, band, bounds FROM index_pages WHERE revision = $1 AND class = $2",
        );
        let rows: Vec<(i32, i32, i32, Vec<u8>)> =
            query.bind(self.id()).bind(class.cast_signed()).fetch_all(&self.pool).await?;
        self.ensure_live().await?;
        let (mut directory, bytes) = (Directory(HashMap::default()), rows.len() * 48);
        for (page, dimension, band, bounds) in rows {
            let bounds = std::array::from_fn(|at| bounds.get(at).copied().unwrap_or(0));
            directory
                .0
                .entry((dimension.cast_unsigned(), band.cast_unsigned()))
                .or_default()
                .push((page, bounds));
        }
        Ok(self.store.cache.put(self.id(), Key::Directory(class), directory, bytes))
    }

    /// Whether any feature of a class has a number outside this range in a field.
    pub async fn has_beyond(&self, class: u32, field: usize, range: [f64; 2]) -> Result<bool> {
        let [low, high] = range.map(|end| key(&Scalar::Number(end)).unwrap_or_default());
        let directory = self.directory(class).await?;
        let bands = directory.0.iter().filter(|((dimension, _), _)| *dimension == FIELDS + field as u32);
        Ok(bands.flat_map(|(_, pages)| pages).any(|page| word(&page.1) < low || word(&page.1[8..]) > high))
    }

    /// The features of a class in one band that may match, in document order.
    pub(in crate::store) async fn candidates(
        &self,
        class: u32,
        band: u32,
        plan: &Plan,
    ) -> Result<Vec<Ordinal>> {
        let (directory, cache) = (self.directory(class).await?, &self.store.cache);
        let (mut pages, mut missing) = (HashMap::default(), Vec::new());
        plan.pages(&directory, band, &mut |page| match cache.get(self.id(), Key::Page(class, page)) {
            Some(entries) => _ = pages.insert(page, entries),
            None => missing.push(page),
        });
        if !missing.is_empty() {
            let sql = "SELECT p.* FROM unnest($3::integer[]) wanted, \
                       LATERAL (SELECT page, entries FROM index_pages WHERE revision = $1 AND class = $2 AND page = wanted LIMIT 1) p";
            missing.sort_unstable();
            missing.dedup();
            let rows: Vec<(i32, Vec<u8>)> = sqlx::query_as(sql)
                .bind(self.id())
                .bind(class.cast_signed())
                .bind(&missing)
                .fetch_all(&self.pool)
                .await?;
            if rows.len() < missing.len() {
                return Err(StoreError::Deleted);
            }
            for (page, entries) in rows {
                let bytes = entries.len();
                pages.insert(page, cache.put(self.id(), Key::Page(class, page), entries, bytes));
            }
        }
        let mut found = Vec::new();
        plan.find(&directory, band, &pages, &mut found);
        order(&mut found);
        Ok(found)
    }
}
