//! A static tree of boxes, for finding the triangles or cells near a line or a plane.

use super::{Bounds, Xyz};

const LEAF: usize = 8;

pub struct Tree {
    /// Node `n` has children `2n + 1` and `2n + 2`, which halve its run of `order`.
    nodes: Vec<Bounds>,
    order: Vec<u32>,
}

impl Tree {
    pub fn new(count: usize, bounds_of: impl Fn(usize) -> Bounds) -> Self {
        let mut items: Vec<(Xyz, u32)> =
            (0..count).map(|item| (bounds_of(item).center(), item as u32)).collect();
        let mut nodes = vec![Bounds::EMPTY; 2 * count.div_ceil(LEAF).next_power_of_two() - 1];
        build(&mut nodes, 0, &mut items, &bounds_of);
        Self { nodes, order: items.into_iter().map(|(_, item)| item).collect() }
    }

    pub fn bounds(&self) -> Bounds {
        self.nodes[0]
    }

    /// Visits every item under the boxes that pass `test`.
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
        if run.len() <= LEAF {
            return run.iter().for_each(|&item| visit(item as usize));
        }
        let (left, right) = run.split_at(run.len() / 2);
        self.descend(2 * node + 1, left, test, visit);
        self.descend(2 * node + 2, right, test, visit);
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.nodes) + size_of_val(&*self.order)
    }
}

fn build(nodes: &mut [Bounds], node: usize, items: &mut [(Xyz, u32)], bounds_of: &impl Fn(usize) -> Bounds) {
    if items.len() <= LEAF {
        nodes[node] = items.iter().fold(Bounds::EMPTY, |all, item| all.union(&bounds_of(item.1 as usize)));
        return;
    }
    let size = Bounds::around(items.iter().map(|item| &item.0)).size();
    let axis = (0..3).max_by(|&a, &b| size[a].total_cmp(&size[b])).unwrap_or(0);
    let middle = items.len() / 2;
    items.select_nth_unstable_by(middle, |a, b| a.0[axis].total_cmp(&b.0[axis]));
    let (left, right) = items.split_at_mut(middle);
    build(nodes, 2 * node + 1, left, bounds_of);
    build(nodes, 2 * node + 2, right, bounds_of);
    nodes[node] = nodes[2 * node + 1].union(&nodes[2 * node + 2]);
}
