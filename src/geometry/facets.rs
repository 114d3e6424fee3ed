//! Finds what the parts of a mesh share: equal positions, edges and faces. All in linear time.

use std::hash::BuildHasher;

use hashbrown::HashTable;

use super::Xyz;
use super::vector::position_key;

/// For each vertex, the first one at the same position. Exporters often repeat a vertex for each cell.
pub fn weld(points: &[Xyz]) -> Vec<u32> {
    let hasher = foldhash::fast::RandomState::default();
    let key = |vertex: &u32| position_key(points[*vertex as usize]);
    let hash = |vertex: &u32| hasher.hash_one(key(vertex));
    let mut seen = HashTable::with_capacity(points.len());
    let mut firsts = Vec::with_capacity(points.len());
    for vertex in 0..points.len() as u32 {
        let entry = seen.entry(hash(&vertex), |other| key(other) == key(&vertex), hash);
        firsts.push(*entry.or_insert(vertex).get());
    }
    firsts
}

/// Calls `visit` with each set of facets (edges or faces) that have the same key, in ascending order.
///
/// A key is a facet's vertices in ascending order, the first below `vertices`; a facet with none is left out.
/// Facets are bucketed by their first vertex, which takes four bytes each, where a hash table takes twenty.
pub fn group<const N: usize>(
    vertices: usize,
    facets: usize,
    key: impl Fn(usize) -> Option<[u32; N]>,
    mut visit: impl FnMut(&[u32]),
) {
    let mut next_slot = vec![0u32; vertices + 1];
    for key in (0..facets).filter_map(&key) {
        next_slot[key[0] as usize + 1] += 1;
    }
    for vertex in 0..vertices {
        next_slot[vertex + 1] += next_slot[vertex];
    }
    let mut buckets = vec![0u32; next_slot[vertices] as usize];
    for facet in 0..facets {
        let Some(key) = key(facet) else { continue };
        let slot = &mut next_slot[key[0] as usize];
        buckets[*slot as usize] = facet as u32;
        *slot += 1;
    }

    let mut start = 0;
    let mut keyed = Vec::new();
    let mut members = Vec::new();
    for &end in &next_slot[..vertices] {
        keyed.clear();
        for &facet in &buckets[start..end as usize] {
            if let Some(key) = key(facet as usize) {
                keyed.push((key, facet));
            }
        }
        keyed.sort_unstable();
        for run in keyed.chunk_by(|(a, _), (b, _)| a == b) {
            members.clear();
            members.extend(run.iter().map(|(_, facet)| *facet));
            visit(&members);
        }
        start = end as usize;
    }
}

/// Edge `3t + c` of a list of triangles: the one opposite corner `c` of triangle `t`, in winding order.
pub fn edge(triangles: &[[u32; 3]], edge: usize) -> [u32; 2] {
    let [a, b, c] = triangles[edge / 3];
    [[b, c], [c, a], [a, b]][edge % 3]
}

/// Calls `visit` with each set of edges that join the same two vertices. Collapsed triangles are left out.
pub fn group_edges(vertices: usize, triangles: &[[u32; 3]], visit: impl FnMut(&[u32])) {
    let key = |index: usize| {
        if is_collapsed(triangles[index / 3]) {
            return None;
        }
        let [a, b] = edge(triangles, index);
        Some([a.min(b), a.max(b)])
    };
    group(vertices, triangles.len() * 3, key, visit);
}

/// The edges that an odd number of these triangles have. Each has its lesser vertex first.
pub fn open_edges(triangles: &[[u32; 3]]) -> Vec<[u32; 2]> {
    let mut open = Vec::new();
    let vertex_count = triangles.as_flattened().iter().max().map_or(0, |&last| last as usize + 1);
    group_edges(vertex_count, triangles, |same| {
        if same.len() % 2 == 1 {
            open.push(sorted(edge(triangles, same[0] as usize)));
        }
    });
    open
}

/// The edges that are listed an odd number of times, in either direction. Each has its lesser vertex first.
pub fn odd_edges(edges: impl IntoIterator<Item = [u32; 2]>) -> Vec<[u32; 2]> {
    let mut all: Vec<[u32; 2]> = edges.into_iter().filter(|[a, b]| a != b).map(sorted).collect();
    all.sort_unstable();
    all.chunk_by(|a, b| a == b).filter(|same| same.len() % 2 == 1).map(|same| same[0]).collect()
}

/// 1 or -1; the opposite for the same ring reversed, wherever it starts.
pub fn direction(ring: &[u32]) -> i32 {
    let Some(least) = (0..ring.len()).min_by_key(|&corner| ring[corner]) else { return 1 };
    let mut others = ring[least..].iter().chain(&ring[..least]).filter(|&&vertex| vertex != ring[least]);
    if others.next() < others.next_back() { 1 } else { -1 }
}

pub fn is_collapsed([a, b, c]: [u32; 3]) -> bool {
    a == b || b == c || c == a
}

pub fn sorted<const N: usize>(mut key: [u32; N]) -> [u32; N] {
    key.sort_unstable();
    key
}

/// Union-find over the numbers below a count.
pub struct DisjointSets {
    parents: Vec<u32>,
}

impl DisjointSets {
    pub fn new(count: usize) -> Self {
        Self { parents: (0..count as u32).collect() }
    }

    /// The least member of the set that holds `member`.
    pub fn find(&mut self, mut member: u32) -> u32 {
        while self.parents[member as usize] != member {
            let grandparent = self.parents[self.parents[member as usize] as usize];
            self.parents[member as usize] = grandparent;
            member = grandparent;
        }
        member
    }

    pub fn union(&mut self, a: u32, b: u32) {
        let [least, other] = sorted([self.find(a), self.find(b)]);
        self.parents[other as usize] = least;
    }
}
