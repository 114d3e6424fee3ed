//! A complete k-d tree whose leaves get about the same share of the data.
//!
//! The root is node 1, and the children of node `n` are `2n` and `2n + 1`. A tile has its node's number.

use super::part::Part;
use crate::geometry::{Bounds, Xyz};

/// What a tile should not exceed, by [`Part::bytes`].
pub const TILE_BYTES: usize = 500_000;
const BYTES_PER_SAMPLE: usize = 2_000;
/// An axis is passed over if a split along it leaves a side less than this share, as on a flat face.
const MIN_SHARE: f64 = 0.4;

/// Takes an element's centroid for every few kilobytes.
#[derive(Default)]
pub struct Sampler {
    samples: Vec<Xyz>,
    pending_bytes: f64,
}

impl Sampler {
    pub fn add(&mut self, part: &Part) {
        let bytes_per_element = part.bytes() as f64 / part.elements().len() as f64;
        for element in part.elements() {
            self.pending_bytes += bytes_per_element;
            while self.pending_bytes >= BYTES_PER_SAMPLE as f64 {
                self.samples.push(part.centroid(element));
                self.pending_bytes -= BYTES_PER_SAMPLE as f64;
            }
        }
    }

    /// `scale` makes lengths along the three axes comparable.
    pub fn into_tree(mut self, scale: Xyz) -> Tree {
        let leaf_count = (self.samples.len() * BYTES_PER_SAMPLE).div_ceil(TILE_BYTES).next_power_of_two();
        let mut tree = Tree { splits: vec![Split::default(); leaf_count] };
        tree.split(1, &mut self.samples, scale);
        tree
    }
}

#[derive(Clone, Copy, Default)]
struct Split {
    axis: usize,
    /// What lies below this goes to the first child.
    at: f64,
}

pub struct Tree {
    /// By node. The first is not used.
    splits: Vec<Split>,
}

impl Tree {
    pub fn leaf_count(&self) -> usize {
        self.splits.len()
    }

    /// The number of splits above a leaf.
    pub fn depth(&self) -> u8 {
        self.leaf_count().ilog2() as u8
    }

    /// Counts from 0.
    pub fn leaf_of(&self, point: Xyz) -> usize {
        let mut node = 1;
        while let Some(split) = self.splits.get(node) {
            node = 2 * node + usize::from(point[split.axis] >= split.at);
        }
        node - self.leaf_count()
    }

    /// The depth of the split that parts two different leaves.
    pub fn depth_between(&self, leaf: usize, other: usize) -> u8 {
        self.depth() - 1 - (leaf ^ other).ilog2() as u8
    }

    fn split(&mut self, node: usize, samples: &mut [Xyz], scale: Xyz) {
        if node >= self.leaf_count() || samples.is_empty() {
            return;
        }
        let size = Bounds::around(&*samples).size();
        let mut axes = [0, 1, 2];
        axes.sort_by(|&a, &b| (size[b] * scale[b]).total_cmp(&(size[a] * scale[a])));
        let mut best = (Split::default(), -1.0);
        for axis in axes {
            let (split, below) = halve(samples, axis);
            let share = below.min(samples.len() - below) as f64 / samples.len() as f64;
            if share > best.1 {
                best = (split, share);
            }
            if share >= MIN_SHARE {
                break;
            }
        }
        let (split, below) = halve(samples, best.0.axis);
        self.splits[node] = split;
        let (first, second) = samples.split_at_mut(below);
        self.split(2 * node, first, scale);
        self.split(2 * node + 1, second, scale);
    }
}

/// Sorts the samples along an axis, and gives the most even split with the number of samples below it.
fn halve(samples: &mut [Xyz], axis: usize) -> (Split, usize) {
    samples.sort_unstable_by(|a, b| a[axis].total_cmp(&b[axis]));
    let median = samples[samples.len() / 2][axis];
    let below = samples.partition_point(|sample| sample[axis] < median);
    let above = samples.iter().rev().take_while(|sample| sample[axis] > median).count();
    if below >= above {
        (Split { axis, at: median }, below)
    } else {
        (Split { axis, at: median.next_up() }, samples.len() - above)
    }
}
