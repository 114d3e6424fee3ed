//! Which values of a column make one place, and the padding that gives all places one width.

use std::io;
use std::rc::Rc;

use super::spill::{SpillArea, WordList};
use crate::model::coverage::{Values, Words};

/// The width of each place, in runs of places that are alike.
pub struct PlaceWidths {
    /// The width and the count of each run before `last`.
    earlier: WordList,
    last: Run,
    pub count: usize,
    /// How many values the places have in all.
    pub value_count: usize,
    pub widest: usize,
}

#[derive(Default)]
struct Run {
    width: usize,
    count: usize,
}

impl PlaceWidths {
    pub fn new(area: &Rc<SpillArea>) -> Self {
        Self { earlier: WordList::new(area), last: Run::default(), count: 0, value_count: 0, widest: 0 }
    }

    /// Adds `count` places of this width.
    pub fn add(&mut self, width: usize, count: usize) {
        if count == 0 {
            return;
        }
        if width != self.last.width {
            self.end_run();
            self.last.width = width;
        }
        self.last.count += count;
        self.count += count;
        self.value_count += width * count;
        self.widest = self.widest.max(width);
    }

    /// Appends the places of `words` to `padded`, each with nulls up to the width of the widest.
    pub fn pad(mut self, words: &Words, padded: &mut WordList) -> io::Result<()> {
        self.end_run();
        let mut words = words.iter();
        self.earlier.finish()?.for_each_chunk(2, |runs| {
            for &[width, count] in runs.as_chunks().0 {
                for _ in 0..count {
                    for word in words.by_ref().take(width as usize) {
                        padded.push(word?);
                    }
                    for _ in width as usize..self.widest {
                        padded.push(Values::NULL);
                    }
                }
            }
            Ok(())
        })
    }

    fn end_run(&mut self) {
        let run = std::mem::take(&mut self.last);
        self.earlier.push(run.width as u64);
        self.earlier.push(run.count as u64);
    }
}
