//! Shapes that list vertices, then cells that refer to them (clauses 8.2 and 8.3).

use foldhash::{HashMap, HashMapExt};
use serde::{Deserialize, Serialize};

use super::{Bounds, Xyz};

/// No neighbour, or no index.
pub const NONE: u32 = u32::MAX;

/// The `IndexNo` of each item of a list. It costs nothing while they run 0, 1, 2.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Numbering(Vec<u32>);

impl Numbering {
    /// Records the number of the item at `position`, which must be the next one.
    pub fn push(&mut self, position: usize, number: u32) {
        if self.0.is_empty() {
            if number as usize == position {
                return;
            }
            self.0.extend(0..position as u32);
        }
        self.0.push(number);
    }

    pub fn get(&self, position: usize) -> u32 {
        self.0.get(position).copied().unwrap_or(position as u32)
    }

    pub fn is_sequential(&self) -> bool {
        self.0.is_empty()
    }

    /// Finds positions by number in a list of `len` items.
    pub fn lookup(&self, len: usize) -> Lookup {
        let mut lookup = Lookup { len, positions: HashMap::with_capacity(self.0.len()), repeated: None };
        for (position, &number) in self.0.iter().enumerate() {
            if lookup.positions.insert(number, position as u32).is_some() {
                lookup.repeated.get_or_insert(number);
            }
        }
        lookup
    }
}

pub struct Lookup {
    len: usize,
    positions: HashMap<u32, u32>,
    /// A number that two items share.
    pub repeated: Option<u32>,
}

impl Lookup {
    pub fn position(&self, number: u32) -> Option<u32> {
        if self.positions.is_empty() {
            ((number as usize) < self.len).then_some(number)
        } else {
            self.positions.get(&number).copied()
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Vertices {
    pub points: Vec<Xyz>,
    pub numbers: Numbering,
    pub flat: bool,
}

impl Vertices {
    pub fn push(&mut self, number: u32, point: Xyz) {
        self.numbers.push(self.points.len(), number);
        self.points.push(point);
    }

    pub fn lookup(&self) -> Lookup {
        self.numbers.lookup(self.points.len())
    }

    /// The box around the vertices in use, or around all of them in a mesh with no cells.
    pub(super) fn bounds_of(&self, used: &[u32]) -> Bounds {
        let mut is_used = vec![used.is_empty(); self.points.len()];
        used.iter().for_each(|&vertex| is_used[vertex as usize] = true);
        Bounds::around(self.points.iter().zip(is_used).filter_map(|(point, used)| used.then_some(point)))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum MeshKind {
    Tin,
    Tetrahedron,
    Cuboid,
    Prism,
}

impl MeshKind {
    pub const ALL: [Self; 4] = [Self::Tin, Self::Tetrahedron, Self::Cuboid, Self::Prism];

    pub fn name(self) -> &'static str {
        ["GeoTin", "GeoTetrahedronVolume", "GeoCuboidVolume", "GeoTriangularPrismVolume"][self as usize]
    }

    pub fn cell_name(self) -> &'static str {
        ["Triangle", "Tetrahedron", "Cuboid", "Prism"][self as usize]
    }

    pub fn corners(self) -> usize {
        [3, 4, 8, 6][self as usize]
    }

    pub fn neighbours(self) -> usize {
        [3, 4, 0, 3][self as usize]
    }
}

/// A TIN, or a volume whose cells are all of one kind.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Mesh {
    pub kind: MeshKind,
    pub vertices: Vertices,
    /// Positions in `vertices`, which readers have checked. A prism has its top three, then its bottom three.
    pub corners: Vec<u32>,
    pub numbers: Numbering,
    /// Cell numbers as submitted, or [`NONE`]. Empty if no cell had a list.
    pub neighbours: Vec<u32>,
}

impl Mesh {
    pub fn new(kind: MeshKind) -> Self {
        let (vertices, numbers) = Default::default();
        Self { kind, vertices, corners: Vec::new(), numbers, neighbours: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.corners.len() / self.kind.corners()
    }

    pub fn cell(&self, position: usize) -> &[u32] {
        &self.corners[position * self.kind.corners()..][..self.kind.corners()]
    }

    pub fn neighbours_of(&self, position: usize) -> Option<&[u32]> {
        let count = self.kind.neighbours();
        self.neighbours.get(position * count..(position + 1) * count).filter(|list| !list.is_empty())
    }
}

/// Lists of indexes, packed end to end.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Lists {
    items: Vec<u32>,
    ends: Vec<u32>,
}

impl Lists {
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
        let start = position.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.items[start as usize..self.ends[position] as usize]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u32]> {
        (0..self.len()).map(|position| self.get(position))
    }

    pub fn items(&self) -> &[u32] {
        &self.items
    }

    pub fn items_mut(&mut self) -> &mut [u32] {
        &mut self.items
    }

    /// The list that holds the item at this place in [`Self::items`].
    pub fn list_of(&self, item: usize) -> usize {
        self.ends.partition_point(|&end| end as usize <= item)
    }
}

/// A volume of cells with any faces. With `plane` it is a truncated regular grid.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Polyhedra {
    pub vertices: Vertices,
    /// Positions in `vertices`.
    pub faces: Lists,
    pub face_numbers: Numbering,
    /// Positions in `faces`.
    pub cells: Lists,
    pub cell_numbers: Numbering,
    pub plane: Option<PlaneGrid>,
    /// Each cell's place in the grid; [`NONE`] where it was not given.
    pub ijk: Vec<[u32; 3]>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct PlaneGrid {
    pub origin: Xyz,
    pub flat_origin: bool,
    pub azimuth: f64,
    pub steps: [f64; 2],
    pub dimensions: [u32; 2],
}

/// Turns `IndexNo` references into positions, and gives the place and number of each that leads nowhere.
pub fn resolve(references: &mut [u32], lookup: &Lookup, mut missing: impl FnMut(usize, u32)) {
    for (place, reference) in references.iter_mut().enumerate() {
        match lookup.position(*reference) {
            Some(position) => *reference = position,
            None => missing(place, *reference),
        }
    }
}
