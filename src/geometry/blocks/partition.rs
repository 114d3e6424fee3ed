//! Sorts cells into sets that lie together.
//!
//! A k-d tree is built on a sample of the cells' centres, and each cell then goes down it. That takes a few
//! bytes a cell, and leaves each set in the order of the shape.

use super::excerpt::CellSource;
use crate::geometry::{Bounds, Xyz};

/// How many sampled cells stand for one set.
const SAMPLES_PER_SET: usize = 32;

enum Node {
    /// Cells whose centre is below `at` go to the first child, and the others to the second.
    Split {
        axis: usize,
        at: f64,
        children: [usize; 2],
    },
    Leaf {
        set: usize,
    },
}

#[derive(Default)]
struct Tree {
    nodes: Vec<Node>,
    set_count: usize,
}

/// Sets of about `size` cells, and none of over twice that. Each is ascending.
pub fn partition(source: &CellSource, size: usize) -> Vec<Vec<u32>> {
    let mut tree = Tree::default();
    let root = tree.add(&mut sample(source, size), source.len().div_ceil(size));
    let mut open_sets = vec![Vec::new(); tree.set_count];
    let mut sets = Vec::new();
    for cell in 0..source.len() {
        let set = &mut open_sets[tree.set_of(root, source.bounds(cell).center())];
        set.push(cell as u32);
        // No plane parts cells that have one centre.
        if set.len() == 2 * size {
            sets.push(std::mem::take(set));
        }
    }
    sets.extend(open_sets.into_iter().filter(|set| !set.is_empty()));
    sets
}

fn sample(source: &CellSource, size: usize) -> Vec<Xyz> {
    let stride = (size / SAMPLES_PER_SET).max(1);
    let mut centres = Vec::new();
    for (step, start) in (0..source.len()).step_by(stride).enumerate() {
        // A fixed stride could fall on the same column of every row of a grid.
        let jitter = (step as f64 * std::f64::consts::SQRT_2).fract() * stride as f64;
        let cell = (start + jitter as usize).min(source.len() - 1);
        centres.push(source.bounds(cell).center());
    }
    centres
}

impl Tree {
    /// Adds the nodes that part these centres into `set_count` sets, and gives the topmost.
    fn add(&mut self, centres: &mut [Xyz], set_count: usize) -> usize {
        if set_count <= 1 || centres.len() <= 1 {
            self.nodes.push(Node::Leaf { set: self.set_count });
            self.set_count += 1;
            return self.nodes.len() - 1;
        }
        let size = Bounds::around(&*centres).size();
        let axis = (0..3).max_by(|&a, &b| size[a].total_cmp(&size[b])).unwrap_or(0);
        let sets_below = set_count / 2;
        let middle = centres.len() * sets_below / set_count;
        centres.select_nth_unstable_by(middle, |a, b| a[axis].total_cmp(&b[axis]));
        let at = centres[middle][axis];
        let (below, above) = centres.split_at_mut(middle);
        let children = [self.add(below, sets_below), self.add(above, set_count - sets_below)];
        self.nodes.push(Node::Split { axis, at, children });
        self.nodes.len() - 1
    }

    #[inline]
    fn set_of(&self, root: usize, centre: Xyz) -> usize {
        let mut node = root;
        loop {
            match self.nodes[node] {
                Node::Split { axis, at, children } => node = children[usize::from(centre[axis] >= at)],
                Node::Leaf { set } => return set,
            }
        }
    }
}
