//! A static tree of boxes, for finding the triangles or cells near a line or a plane.

use super::{Bounds, Xyz};

const LEAF_SIZE: usize = 8;

pub struct BoxTree {
    /// Node `n` has children `2n + 1` and `2n + 2`, which halve its run of `order`.
    nodes: Vec<Bounds>,
    order: Vec<u32>,
}

struct Entry {
    center: Xyz,
    item: u32,
}

impl BoxTree {
    pub fn new(count: usize, bounds_of: impl Fn(usize) -> Bounds) -> Self {
        let mut entries: Vec<Entry> =
            (0..count).map(|item| Entry { center: bounds_of(item).center(), item: item as u32 }).collect();
        let leaves = count.div_ceil(LEAF_SIZE).next_power_of_two();
        let mut nodes = vec![Bounds::EMPTY; 2 * leaves - 1];
        build(&mut nodes, 0, &mut entries, &bounds_of);
        Self { nodes, order: entries.iter().map(|entry| entry.item).collect() }
    }

    pub fn bounds(&self) -> Bounds {
        self.nodes[0]
    }

    /// Visits every item whose box passes `test`, and some of their neighbours.
    pub fn search(&self, test: &impl Fn(&Bounds) -> bool, visit: &mut impl FnMut(usize)) {
        self.descend(0, &self.order, test, visit);
    }

    fn descend(
        &self,
        node: usize,
        run: &[u32],
        test: &impl Fn(&Bounds) -> bool,
        visit: &mut impl FnMut(usize),
    ) {
        if run.is_empty() || !test(&self.nodes[node]) {
            return;
        }
        if run.len() <= LEAF_SIZE {
            for &item in run {
                visit(item as usize);
            }
            return;
        }
        let (left, right) = run.split_at(run.len() / 2);
        self.descend(2 * node + 1, left, test, visit);
        self.descend(2 * node + 2, right, test, visit);
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.nodes) + size_of_val(&*self.order)
    }
}

fn build(nodes: &mut [Bounds], node: usize, entries: &mut [Entry], bounds_of: &impl Fn(usize) -> Bounds) {
    if entries.len() <= LEAF_SIZE {
        for entry in entries {
            nodes[node] = nodes[node].union(&bounds_of(entry.item as usize));
        }
        return;
    }
    let size = Bounds::around(entries.iter().map(|entry| &entry.center)).size();
    let axis = (0..3).max_by(|&a, &b| size[a].total_cmp(&size[b])).unwrap_or(0);
    let middle = entries.len() / 2;
    entries.select_nth_unstable_by(middle, |a, b| a.center[axis].total_cmp(&b.center[axis]));
    let (left, right) = entries.split_at_mut(middle);
    build(nodes, 2 * node + 1, left, bounds_of);
    build(nodes, 2 * node + 2, right, bounds_of);
    nodes[node] = nodes[2 * node + 1].union(&nodes[2 * node + 2]);
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::geometry::test_shapes::seeded;

    fn any_box() -> impl Strategy<Value = Bounds> {
        let corner = || prop::array::uniform3(0.0..100.0);
        (corner(), corner()).prop_map(|(min, size): (Xyz, Xyz)| Bounds {
            min,
            max: [0, 1, 2].map(|axis| min[axis] + size[axis] / 4.0),
        })
    }

    proptest! {
        #![proptest_config(seeded(64))]

        #[test]
        fn a_search_finds_what_brute_force_finds(
            boxes in prop::collection::vec(any_box(), 0..200),
            query in any_box(),
        ) {
            let tree = BoxTree::new(boxes.len(), |item| boxes[item]);
            let mut found = Vec::new();
            tree.search(&|bounds| bounds.intersects(&query), &mut |item| found.push(item));
            found.retain(|&item| boxes[item].intersects(&query));
            found.sort_unstable();
            let wanted: Vec<usize> = (0..boxes.len()).filter(|&n| boxes[n].intersects(&query)).collect();
            prop_assert_eq!(found, wanted);
        }
    }
}
