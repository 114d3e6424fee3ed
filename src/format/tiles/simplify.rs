//! Simplifies all the triangles of a tile together, so that bodies which touch still do.
//!
//! A face that several features have is simplified once. The faces that the same features have are a *patch*.
//! Each patch gets vertices of its own, and meshoptimizer moves the border between two of them as one, and
//! leaves a line where three meet as it is.

use foldhash::{HashMap, HashMapExt};
use meshopt::{SimplifyOptions, VertexDataAdapter};

use super::distance;
use super::part::{self, Paint, Part};
use crate::format::glb::primitive::Mode;
use crate::geometry::triangles::{self, TriangleMesh};
use crate::geometry::vector::{position_key, sub};
use crate::geometry::{Xyz, facets};

const NONE: u32 = u32::MAX;
/// If keeping patches together leaves this many times the wanted triangles, each is simplified alone.
const MAX_EXCESS: usize = 2;
/// Only vertices are measured, and the faces between them may be further off.
const ERROR_MARGIN: f64 = 1.5;
/// How much a change of colour counts, beside a move across the whole tile.
const COLOR_WEIGHT: f32 = 0.05;

/// A part that has a patch's faces.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Owner {
    part: u32,
    /// Whether they wind the other way there.
    is_reversed: bool,
    /// The patch of the owners before this one, or [`NONE`].
    earlier: u32,
}

/// The distinct faces of a tile.
#[derive(Default)]
struct Surface {
    mesh: TriangleMesh,
    /// For each vertex: its patch, the position that it is at, and the vertex of each owner is found by that.
    patches: Vec<u32>,
    places: Vec<u32>,
    colors: Vec<[f32; 3]>,
    is_locked: Vec<bool>,
    /// The last owner of each patch.
    owners: Vec<Owner>,
}

/// Keeps about `share` of the triangles of a tile at this depth. Gives how far the surface has moved.
pub fn simplify_triangles(parts: &mut Vec<Part>, share: f64, depth: u8) -> f64 {
    let (mut faced, others): (Vec<Part>, Vec<Part>) =
        std::mem::take(parts).into_iter().partition(|part| part.mode == Mode::Triangles);
    *parts = others;
    let places = Places::of(&faced, depth);
    let surface = Surface::of(&faced, &places);
    // A coloured part often has three vertices to a triangle, and has about a sixth of that once it is
    // welded.
    let wanted_bytes = share * part::bytes_of(&faced) as f64;
    let triangle_count: usize = faced.iter().map(|part| part.elements().len()).sum();
    let share = (wanted_bytes / (BYTES_PER_TRIANGLE * triangle_count as f64)).min(1.0);
    let target = (share * surface.mesh.triangles.len() as f64) as usize;
    let (kept, estimate) = surface.simplified(target.max(1));
    if kept.is_empty() {
        parts.append(&mut faced);
        return 0.0;
    }
    let measured = distance::furthest_vertex(&surface.mesh.vertices, &surface.patches, &kept);
    let mut error = ERROR_MARGIN * measured.max(estimate);
    if faced.iter().any(|part| part.paint == Paint::Colors) {
        // Colours are only as fine as the triangles, however flat the surface is.
        error = error.max((2.0 * triangles::area(&surface.mesh.vertices, &kept) / kept.len() as f64).sqrt());
    }
    parts.extend(surface.hand_back(&kept, &faced, &places));
    parts.sort_by_key(|part| part.feature.ordinal);
    error
}

/// About what a simplified triangle takes in a tile, with its share of the vertices.
const BYTES_PER_TRIANGLE: f64 = 10.0;

/// The distinct positions of a tile.
struct Places {
    positions: Vec<Xyz>,
    is_locked: Vec<bool>,
    /// For each vertex of each part, its place.
    of_parts: Vec<Vec<u32>>,
    /// Whether several parts have a vertex there.
    is_shared: Vec<bool>,
}

impl Places {
    fn of(parts: &[Part], depth: u8) -> Self {
        let mut places = Self {
            positions: Vec::new(),
            is_locked: Vec::new(),
            of_parts: Vec::new(),
            is_shared: Vec::new(),
        };
        let mut known = HashMap::with_capacity(parts.iter().map(|part| part.positions.len()).sum());
        for part in parts {
            let first_own = places.positions.len() as u32;
            let mut own = Vec::with_capacity(part.positions.len());
            for (&position, &seam) in part.positions.iter().zip(&part.seams) {
                let place = *known.entry(position_key(position)).or_insert_with(|| {
                    places.positions.push(position);
                    places.is_locked.push(seam < depth);
                    places.is_shared.push(false);
                    places.positions.len() as u32 - 1
                });
                places.is_shared[place as usize] |= place < first_own;
                own.push(place);
            }
            places.of_parts.push(own);
        }
        places
    }
}

struct Face {
    places: [u32; 3],
    patch: u32,
    /// The first part that has it, and its vertices there.
    part: u32,
    vertices: [u32; 3],
}

impl Surface {
    fn of(parts: &[Part], places: &Places) -> Self {
        let mut surface = Self::default();
        let faces = surface.distinct_faces(parts, places);
        // The first vertex at each place. Further ones, in other patches, are few.
        let mut firsts = vec![NONE; places.positions.len()];
        let mut further: HashMap<[u32; 2], u32> = HashMap::default();
        for face in &faces {
            let mut triangle = [0; 3];
            for (corner, &place) in face.places.iter().enumerate() {
                let next = surface.patches.len() as u32;
                let first = &mut firsts[place as usize];
                triangle[corner] = if *first == NONE {
                    *first = next;
                    next
                } else if surface.patches[*first as usize] == face.patch {
                    *first
                } else {
                    *further.entry([place, face.patch]).or_insert(next)
                };
                if triangle[corner] == next {
                    let part = &parts[face.part as usize];
                    let color = if part.paint == Paint::Colors {
                        part.paints[face.vertices[corner] as usize]
                    } else {
                        [0.0; 3]
                    };
                    surface.mesh.vertices.push(places.positions[place as usize]);
                    surface.patches.push(face.patch);
                    surface.places.push(place);
                    surface.colors.push(color);
                    surface.is_locked.push(places.is_locked[place as usize]);
                }
            }
            surface.mesh.triangles.push(triangle);
        }
        surface
    }

    fn distinct_faces(&mut self, parts: &[Part], places: &Places) -> Vec<Face> {
        let mut patches: HashMap<Owner, u32> = HashMap::default();
        let mut patch_of = |owner: Owner| {
            *patches.entry(owner).or_insert_with(|| {
                self.owners.push(owner);
                self.owners.len() as u32 - 1
            })
        };
        let mut faces: Vec<Face> = Vec::new();
        let mut shared: HashMap<[u32; 3], usize> = HashMap::default();
        for ((part, own), own_places) in (0..).zip(parts).zip(&places.of_parts) {
            let alone = patch_of(Owner { part, is_reversed: false, earlier: NONE });
            for &vertices in own.indices.as_chunks::<3>().0 {
                let corners = vertices.map(|vertex| own_places[vertex as usize]);
                if facets::is_collapsed(corners) {
                    continue;
                }
                let may_be_shared = corners.iter().all(|&place| places.is_shared[place as usize]);
                let position = if may_be_shared {
                    *shared.entry(facets::sorted(corners)).or_insert(faces.len())
                } else {
                    faces.len()
                };
                match faces.get_mut(position) {
                    Some(face) => {
                        let is_reversed = facets::direction(&corners) != facets::direction(&face.places);
                        face.patch = patch_of(Owner { part, is_reversed, earlier: face.patch });
                    }
                    None => faces.push(Face { places: corners, patch: alone, part, vertices }),
                }
            }
        }
        faces
    }

    /// At most about `target` triangles, and the simplifier's estimate of their error.
    fn simplified(&self, target: usize) -> (Vec<[u32; 3]>, f64) {
        let Some(&origin) = self.mesh.vertices.first() else { return (Vec::new(), 0.0) };
        let positions: Vec<[f32; 3]> =
            self.mesh.vertices.iter().map(|&at| sub(at, origin).map(|number| number as f32)).collect();
        let all = &self.mesh.triangles;
        let (together, estimate) = self.run(&positions, all, target, SimplifyOptions::None);
        if together.len() <= MAX_EXCESS * target {
            return (together, estimate);
        }
        let mut by_patch = all.clone();
        by_patch.sort_by_key(|triangle| self.patches[triangle[0] as usize]);
        let mut kept = Vec::new();
        let mut worst: f64 = 0.0;
        for patch in by_patch.chunk_by(|a, b| self.patches[a[0] as usize] == self.patches[b[0] as usize]) {
            let own_target = (patch.len() * target).div_ceil(all.len());
            let (own, estimate) = self.run(&positions, patch, own_target, SimplifyOptions::Sparse);
            kept.extend(own);
            worst = worst.max(estimate);
        }
        (kept, worst)
    }

    fn run(
        &self,
        positions: &[[f32; 3]],
        triangles: &[[u32; 3]],
        target: usize,
        options: SimplifyOptions,
    ) -> (Vec<[u32; 3]>, f64) {
        let stride = size_of::<[f32; 3]>();
        let Ok(vertices) = VertexDataAdapter::new(bytemuck::cast_slice(positions), stride, 0) else {
            return (triangles.to_vec(), 0.0);
        };
        let has_colors = triangles.iter().any(|triangle| self.colors[triangle[0] as usize] != [0.0; 3]);
        let mut error = 0.0;
        let indices = meshopt::simplify_with_attributes_and_locks(
            triangles.as_flattened(),
            &vertices,
            self.colors.as_flattened(),
            if has_colors { &[COLOR_WEIGHT; 3] } else { &[] },
            stride,
            &self.is_locked,
            3 * target,
            f32::MAX,
            options | SimplifyOptions::ErrorAbsolute,
            Some(&mut error),
        );
        // With colours the estimate is no distance.
        (indices.as_chunks().0.to_vec(), if has_colors { 0.0 } else { error.into() })
    }

    /// Gives each kept triangle to all the parts that had its patch.
    fn hand_back(&self, kept: &[[u32; 3]], parts: &[Part], places: &Places) -> Vec<Part> {
        let mut corners_of_parts: Vec<Vec<u32>> = vec![Vec::new(); parts.len()];
        for triangle in kept {
            let [a, b, c] = triangle.map(|vertex| self.places[vertex as usize]);
            let mut patch = self.patches[triangle[0] as usize];
            while let Some(owner) = self.owners.get(patch as usize) {
                corners_of_parts[owner.part as usize].extend(if owner.is_reversed {
                    [c, b, a]
                } else {
                    [a, b, c]
                });
                patch = owner.earlier;
            }
        }
        let mut vertex_at = vec![0; places.positions.len()];
        let mut simplified = Vec::new();
        for ((part, own_places), corners) in parts.iter().zip(&places.of_parts).zip(corners_of_parts) {
            for (vertex, &place) in (0..).zip(own_places) {
                vertex_at[place as usize] = vertex;
            }
            let indices: Vec<u32> = corners.iter().map(|&place| vertex_at[place as usize]).collect();
            if !indices.is_empty() {
                simplified.push(part.with_indices(&indices));
            }
        }
        simplified
    }
}
