//! Splits welded triangles into patches: the parts that hang together by edges with just two triangles.

use foldhash::HashMap;

use crate::geometry::mesh::NONE;
use crate::geometry::solid::shell::{Shell, ShellSource};
use crate::geometry::topology::Topology;
use crate::geometry::triangles::TriangleMesh;
use crate::geometry::{Xyz, facets};

pub struct Patch {
    pub triangles: Vec<[u32; 3]>,
    /// The edges that an odd number of its own triangles have.
    pub rim: Vec<[u32; 2]>,
    /// Whether its triangles could all be made to wind alike.
    pub is_oriented: bool,
}

impl Patch {
    pub fn all(mesh: &TriangleMesh) -> Vec<Self> {
        let topology = Topology::of_welded(mesh.vertices.len(), mesh.triangles.clone());
        let mut is_reversed = vec![None; mesh.triangles.len()];
        let mut patches = Vec::new();
        for start in 0..mesh.triangles.len() {
            if is_reversed[start].is_none() {
                patches.push(Self::grow(&topology, start, &mut is_reversed));
            }
        }
        patches
    }

    /// `is_reversed` is set for each triangle as it is reached.
    fn grow(topology: &Topology, start: usize, is_reversed: &mut [Option<bool>]) -> Self {
        let mut triangles = Vec::new();
        let mut border = Vec::new();
        let mut is_oriented = true;
        let mut pending = vec![start];
        is_reversed[start] = Some(false);
        while let Some(triangle) = pending.pop() {
            let reverse = is_reversed[triangle] == Some(true);
            let [a, b, c] = topology.triangles[triangle];
            triangles.push(if reverse { [c, b, a] } else { [a, b, c] });
            for edge in 3 * triangle..3 * triangle + 3 {
                let Some(next) = topology.neighbour(edge) else {
                    let [from, to] = facets::edge(&topology.triangles, edge);
                    border.push(if reverse { [to, from] } else { [from, to] });
                    continue;
                };
                let wanted = reverse != topology.is_flipped(edge);
                match is_reversed[next] {
                    Some(known) => is_oriented &= known == wanted,
                    None => {
                        is_reversed[next] = Some(wanted);
                        pending.push(next);
                    }
                }
            }
        }
        // Where the patch meets itself at an edge that others have too, it must pass it once each way.
        border.sort_unstable_by_key(|&edge| facets::sorted(edge));
        for same in border.chunk_by(|&a, &b| facets::sorted(a) == facets::sorted(b)) {
            let forward = same.iter().filter(|[from, to]| from < to).count();
            is_oriented &= (2 * forward).abs_diff(same.len()) <= 1;
        }
        Self { triangles, rim: facets::odd_edges(border), is_oriented }
    }

    pub fn is_closed(&self) -> bool {
        self.rim.is_empty()
    }

    /// It must be closed.
    pub fn to_shell(&self, vertices: &[Xyz]) -> Shell {
        let mesh = TriangleMesh::extract(vertices, &self.triangles);
        if self.is_oriented {
            Shell::oriented(mesh, ShellSource::Surfaces)
        } else {
            Shell::unoriented(mesh, ShellSource::Surfaces)
        }
    }
}

pub fn merge<'a>(patches: impl IntoIterator<Item = &'a Patch>, vertices: &[Xyz]) -> TriangleMesh {
    TriangleMesh::extract(vertices, patches.into_iter().flat_map(|patch| &patch.triangles))
}

/// The edges that the patches leave open, taken together.
pub fn open_edges<'a>(patches: impl IntoIterator<Item = &'a Patch>) -> Vec<[u32; 2]> {
    facets::odd_edges(patches.into_iter().flat_map(|patch| &patch.rim).copied())
}

/// One shell of patches that are closed with the triangles of `closure`.
pub fn joint_shell(patches: &[&Patch], closure: &[[u32; 3]], vertices: &[Xyz]) -> Shell {
    let triangles = patches.iter().flat_map(|patch| &patch.triangles).chain(closure);
    let mut shell = Shell::unoriented(TriangleMesh::extract(vertices, triangles), ShellSource::Surfaces);
    let mut start = 0;
    for (number, patch) in patches.iter().enumerate() {
        let end = start + patch.triangles.len();
        shell.patches[start..end].fill(if patch.is_oriented { number as u32 } else { NONE });
        start = end;
    }
    shell
}

/// The shells of triangles that have no open edge.
pub fn closed_shells(mesh: &TriangleMesh) -> Vec<Shell> {
    let patches = Patch::all(mesh);
    let (closed, open): (Vec<&Patch>, Vec<&Patch>) = patches.iter().partition(|patch| patch.is_closed());
    let mut shells: Vec<Shell> = closed.iter().map(|patch| patch.to_shell(&mesh.vertices)).collect();
    if !open.is_empty() {
        shells.push(joint_shell(&open, &[], &mesh.vertices));
    }
    shells
}

pub struct Peeled {
    pub core: Vec<Patch>,
    pub loose: Vec<Patch>,
}

/// Takes off each patch that has an edge with no other patch at it, until there is none.
pub fn peel(patches: Vec<Patch>) -> Peeled {
    let mut users: HashMap<[u32; 2], Vec<usize>> = HashMap::default();
    for (index, patch) in patches.iter().enumerate() {
        for &edge in &patch.rim {
            users.entry(edge).or_default().push(index);
        }
    }
    let mut is_loose = vec![false; patches.len()];
    let mut pending: Vec<usize> = users.values().filter(|all| all.len() == 1).map(|all| all[0]).collect();
    while let Some(index) = pending.pop() {
        if std::mem::replace(&mut is_loose[index], true) {
            continue;
        }
        for edge in &patches[index].rim {
            let Some(others) = users.get_mut(edge) else { continue };
            others.retain(|&other| other != index);
            if let [last] = others[..] {
                pending.push(last);
            }
        }
    }
    let mut peeled = Peeled { core: Vec::new(), loose: Vec::new() };
    for (patch, is_loose) in patches.into_iter().zip(is_loose) {
        if is_loose {
            peeled.loose.push(patch);
        } else {
            peeled.core.push(patch);
        }
    }
    peeled
}
