//! The numbers (`IndexNo`) by which a document refers to vertices, faces and cells.

use foldhash::{HashMap, HashMapExt};

/// The number of each item of a list.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Numbering {
    /// Empty while the numbers run 0, 1, 2, so that the usual case takes no memory.
    listed: Vec<u32>,
}

impl Numbering {
    /// From what [`Self::listed`] gave.
    pub fn from_listed(listed: Vec<u32>) -> Self {
        Self { listed }
    }

    /// The number of every item, or none if each item's number is its position.
    pub fn listed(&self) -> &[u32] {
        &self.listed
    }

    /// Records the number of the item at `position`, which must be the next one.
    pub fn push(&mut self, position: usize, number: u32) {
        if self.is_sequential() {
            if number as usize == position {
                return;
            }
            self.listed.extend(0..position as u32);
        }
        self.listed.push(number);
    }

    pub fn get(&self, position: usize) -> u32 {
        self.listed.get(position).copied().unwrap_or(position as u32)
    }

    pub fn is_sequential(&self) -> bool {
        self.listed.is_empty()
    }

    /// Prepares to find positions by number, in a list of `len` items.
    pub fn lookup(&self, len: usize) -> NumberLookup {
        let mut positions = HashMap::with_capacity(self.listed.len());
        let mut repeated = None;
        for (position, &number) in self.listed.iter().enumerate() {
            let is_repeated = positions.insert(number, position as u32).is_some();
            if is_repeated && repeated.is_none() {
                repeated = Some(number);
            }
        }
        NumberLookup { len, positions, repeated }
    }
}

/// Finds the position of an item by its number.
pub struct NumberLookup {
    len: usize,
    /// Empty if the numbering is sequential.
    positions: HashMap<u32, u32>,
    /// The first number that two items share.
    pub repeated: Option<u32>,
}

impl NumberLookup {
    pub fn position(&self, number: u32) -> Option<u32> {
        if !self.positions.is_empty() {
            return self.positions.get(&number).copied();
        }
        if (number as usize) < self.len { Some(number) } else { None }
    }
}

/// Replaces each number by its item's position. `missing` gets the place and the number of each reference
/// to an item that does not exist.
pub fn resolve(references: &mut [u32], lookup: &NumberLookup, mut missing: impl FnMut(usize, u32)) {
    for (place, reference) in references.iter_mut().enumerate() {
        match lookup.position(*reference) {
            Some(position) => *reference = position,
            None => missing(place, *reference),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn numbering(numbers: &[u32]) -> Numbering {
        let mut numbering = Numbering::default();
        for (position, &number) in numbers.iter().enumerate() {
            numbering.push(position, number);
        }
        numbering
    }

    #[test]
    fn numbers_are_listed_once_one_is_out_of_sequence() {
        assert!(numbering(&[0, 1, 2]).is_sequential());
        assert_eq!(numbering(&[0, 1, 7, 3]).listed(), [0, 1, 7, 3]);
        assert_eq!(numbering(&[5, 6, 6, 5]).lookup(4).repeated, Some(6));
    }

    #[test]
    fn references_become_positions_and_missing_ones_are_reported() {
        let mut references = [30, 99, 10];
        let mut missing = Vec::new();
        let lookup = numbering(&[10, 20, 30]).lookup(3);
        resolve(&mut references, &lookup, |place, number| missing.push((place, number)));
        assert_eq!(references, [2, 99, 0]);
        assert_eq!(missing, [(1, 99)]);
    }
}
