//! Reads places of a column, whether its words are in memory or paged: all in turn, or a chosen few.

use std::io;
use std::ops::Range;

use super::column::{Column, Values};
use super::words::{WORDS_PER_READ, WordSource, Words};

/// Reading through a gap of this many words costs about as much as asking for another range.
const MAX_GAP_WORDS: usize = 128;
const MAX_RANGES_PER_READ: usize = 4096;

impl Column {
    /// Visits the words of each place in order, as [`Self::words_at`] gives them. May block.
    pub fn for_each_place(&self, mut visit: impl FnMut(&[u64]) -> io::Result<()>) -> io::Result<()> {
        self.ensure_words()?;
        let width = self.width();
        if width == 0 {
            return (0..self.count).try_for_each(|_| visit(&[]));
        }
        self.values.words.for_each_chunk(width, |chunk| {
            chunk.chunks_exact(width).try_for_each(|words| visit(self.without_padding(words)))
        })
    }

    /// A loaded column of just these places, in this order. `None`, or a place past the end, gives null.
    /// It keeps the whole column's categories and range. May block.
    pub fn gather(&self, places: &[Option<usize>]) -> io::Result<Column> {
        self.ensure_words()?;
        let width = self.width();
        let mut words = vec![Values::NULL; places.len() * width];
        let mut copies = Vec::new();
        for (position, place) in places.iter().enumerate() {
            if let Some(place) = *place
                && (place as u64) < self.count
                && width > 0
            {
                copies.push(PlaceCopy { from: place * width, to: position * width });
            }
        }
        match &self.values.words {
            Words::Loaded(all) => copy_places(&copies, width, all, &mut words),
            Words::Paged(source) => read_places(&mut copies, width, source.as_ref(), &mut words)?,
        }
        Ok(Column {
            definition: self.definition.clone(),
            object: self.object.clone(),
            unit: self.unit.clone(),
            value_kind: self.value_kind,
            count: places.len() as u64,
            dimensions: self.dimensions.clone(),
            ragged: self.ragged,
            array_ids: Vec::new(),
            nils: self.nils.clone(),
            range: self.range,
            values: Values { words: words.into(), categories: self.values.categories.clone() },
        })
    }

    fn ensure_words(&self) -> io::Result<()> {
        if self.values.words.len() as u64 == self.count.saturating_mul(self.width() as u64) {
            return Ok(());
        }
        Err(io::Error::other(format!("the values of `{}` have not been loaded", self.definition.name)))
    }
}

/// Where the words of one place start, in what is read and in what is gathered.
struct PlaceCopy {
    from: usize,
    to: usize,
}

fn copy_places(copies: &[PlaceCopy], width: usize, source: &[u64], gathered: &mut [u64]) {
    for copy in copies {
        gathered[copy.to..][..width].copy_from_slice(&source[copy.from..][..width]);
    }
}

/// Reads the places in the order in which they are stored, a limited number at a time.
fn read_places(
    mut copies: &mut [PlaceCopy],
    width: usize,
    source: &dyn WordSource,
    gathered: &mut [u64],
) -> io::Result<()> {
    copies.sort_unstable_by_key(|copy| copy.from);
    while !copies.is_empty() {
        let mut read = PlannedRead::default();
        let mut count = 0;
        while count < copies.len() && !read.is_full() {
            let copy = &mut copies[count];
            copy.from = read.include(copy.from..copy.from + width);
            count += 1;
        }
        let (planned, rest) = copies.split_at_mut(count);
        copy_places(planned, width, &source.read(&read.ranges)?, gathered);
        copies = rest;
    }
    Ok(())
}

#[derive(Default)]
struct PlannedRead {
    ranges: Vec<Range<usize>>,
    /// How many words those have.
    len: usize,
}

impl PlannedRead {
    fn is_full(&self) -> bool {
        self.len >= WORDS_PER_READ || self.ranges.len() >= MAX_RANGES_PER_READ
    }

    /// Takes in a place that is the same as the last one or after it. Gives its offset in the words read.
    fn include(&mut self, place: Range<usize>) -> usize {
        let width = place.len();
        match self.ranges.last_mut() {
            Some(last) if place.start <= last.end + MAX_GAP_WORDS => {
                self.len += place.end - last.end;
                last.end = place.end;
            }
            _ => {
                self.len += width;
                self.ranges.push(place);
            }
        }
        self.len - width
    }
}

#[cfg(test)]
mod tests {
    use std::sync::{Arc, Mutex};

    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    /// Each word is its own position.
    struct Counting {
        len: usize,
        /// How many words each read gave.
        reads: Mutex<Vec<usize>>,
    }

    impl WordSource for Counting {
        fn len(&self) -> usize {
            self.len
        }

        fn read(&self, ranges: &[Range<usize>]) -> io::Result<Vec<u64>> {
            assert!(ranges.windows(2).all(|pair| pair[0].end <= pair[1].start));
            assert!(ranges.iter().all(|range| range.end <= self.len));
            let words: Vec<u64> = ranges.iter().cloned().flatten().map(|word| word as u64).collect();
            self.reads.lock().unwrap().push(words.len());
            Ok(words)
        }
    }

    fn paged(count: usize, width: usize) -> (Column, Arc<Counting>) {
        let source = Arc::new(Counting { len: count * width, reads: Mutex::default() });
        let values = Values { words: Words::Paged(source.clone()), categories: Vec::new() };
        (Column { count: count as u64, dimensions: vec![width as u32], values, ..Column::default() }, source)
    }

    #[test]
    fn far_places_are_read_at_once_and_without_their_neighbours() {
        let (column, source) = paged(2_000_000, 1);
        let places: Vec<_> = (0..50).rev().map(|layer| Some(layer * 40_000)).collect();
        assert_eq!(column.gather(&places).unwrap().words_at(0), Some(&[1_960_000][..]));
        assert_eq!(*source.reads.lock().unwrap(), [50]);
    }

    #[test]
    fn many_places_are_read_a_limited_number_at_a_time() {
        let (column, source) = paged(1_000_000, 3);
        let places: Vec<_> = (0..1_000_000).step_by(10).map(Some).collect();
        let expected: Vec<u64> = (0..100_000).flat_map(|n| [30 * n, 30 * n + 1, 30 * n + 2]).collect();
        assert!(column.gather(&places).unwrap().values.words.loaded() == expected);
        assert!(source.reads.lock().unwrap().iter().all(|&len| len <= WORDS_PER_READ + 30));
    }

    #[test]
    fn no_place_is_split_between_two_reads() {
        let mut next = 0;
        let outcome = paged(100_000, 3).0.for_each_place(|words| {
            assert_eq!(words, [next, next + 1, next + 2]);
            next += 3;
            Ok(())
        });
        outcome.unwrap();
        assert_eq!(next, 300_000);
    }

    #[test]
    fn values_that_were_not_loaded_are_an_error() {
        let column = Column { count: 2, ..Column::default() };
        assert!(column.gather(&[Some(0)]).is_err());
        assert!(column.for_each_place(|_| Ok(())).is_err());
    }

    #[test]
    #[should_panic(expected = "must be gathered")]
    fn a_paged_column_never_reads_as_null() {
        paged(1, 1).0.value_at(0);
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..Default::default()
        })]

        #[test]
        fn each_place_gets_its_own_words(
            width in 0..4_usize,
            places in prop::collection::vec(prop::option::of(0..1100_usize), 0..60),
        ) {
            let mut expected = Vec::new();
            for place in &places {
                match *place {
                    Some(place @ ..1000) => expected.extend((place * width..).take(width).map(|n| n as u64)),
                    _ => expected.extend(vec![Values::NULL; width]),
                }
            }
            let (mut column, _) = paged(1000, width);
            prop_assert_eq!(column.gather(&places)?.values.words, Words::from(expected.clone()));
            column.values.words.load()?;
            prop_assert_eq!(column.gather(&places)?.values.words, Words::from(expected));
        }
    }
}
