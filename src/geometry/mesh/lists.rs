//! Lists of indexes that differ in length, such as the faces of a polyhedron.

/// The lists are packed end to end.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct IndexLists {
    items: Vec<u32>,
    /// Where each list ends in `items`.
    ends: Vec<u32>,
}

impl IndexLists {
    /// From what [`Self::items`] and [`Self::ends`] gave.
    pub fn from_parts(items: Vec<u32>, ends: Vec<u32>) -> Self {
        Self { items, ends }
    }

    pub fn push(&mut self, list: impl IntoIterator<Item = u32>) {
        self.items.extend(list);
        self.ends.push(self.items.len() as u32);
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    pub fn get(&self, position: usize) -> &[u32] {
        let start = if position == 0 { 0 } else { self.ends[position - 1] };
        &self.items[start as usize..self.ends[position] as usize]
    }

    pub fn reverse(&mut self, position: usize) {
        let start = if position == 0 { 0 } else { self.ends[position - 1] };
        // The first item stays first.
        if let Some(rest) = self.items.get_mut(start as usize + 1..self.ends[position] as usize) {
            rest.reverse();
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u32]> {
        (0..self.len()).map(|position| self.get(position))
    }

    /// The items of all the lists.
    pub fn items(&self) -> &[u32] {
        &self.items
    }

    pub fn items_mut(&mut self) -> &mut [u32] {
        &mut self.items
    }

    pub fn ends(&self) -> &[u32] {
        &self.ends
    }

    /// The position of the list that holds the item at this place in [`Self::items`].
    pub fn list_of(&self, item: usize) -> usize {
        self.ends.partition_point(|&end| end as usize <= item)
    }
}
