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
    (0..points.len() as u32)
        .map(|vertex| *seen.entry(hash(&vertex), |v| key(v) == key(&vertex), hash).or_insert(vertex).get())
        .collect()
}

/// Calls `visit` with each set of facets that have the same key.
///
/// A key is a facet's vertices in ascending order, the first below `vertices`; a facet with none is left out.
/// Facets are bucketed by their first vertex, which takes four bytes each, where a hash table takes twenty.
pub fn group<const N: usize>(
    vertices: usize,
    facets: usize,
    key: impl Fn(usize) -> Option<[u32; N]>,
    mut visit: impl FnMut(&[u32]),
) {
    let mut next = vec![0u32; vertices + 1];
    (0..facets).filter_map(&key).for_each(|key| next[key[0] as usize + 1] += 1);
    for vertex in 0..vertices {
        next[vertex + 1] += next[vertex];
    }
    let mut bucketed = vec![0u32; next[vertices] as usize];
    for (facet, key) in (0..facets).filter_map(|facet| Some((facet, key(facet)?))) {
        let slot = &mut next[key[0] as usize];
        bucketed[*slot as usize] = facet as u32;
        *slot += 1;
    }
    let (mut start, mut keyed, mut members) = (0, Vec::new(), Vec::new());
    for &end in &next[..vertices] {
        keyed.clear();
        keyed.extend(bucketed[start..end as usize].iter().filter_map(|&f| Some((key(f as usize)?, f))));
        keyed.sort_unstable();
        for run in keyed.chunk_by(|a, b| a.0 == b.0) {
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
        let [a, b] = edge(triangles, index);
        (!is_collapsed(triangles[index / 3])).then_some([a.min(b), a.max(b)])
    };
    group(vertices, triangles.len() * 3, key, visit);
}

pub fn is_collapsed([a, b, c]: [u32; 3]) -> bool {
    a == b || b == c || c == a
}

pub fn sorted<const N: usize>(mut key: [u32; N]) -> [u32; N] {
    key.sort_unstable();
    key
}
