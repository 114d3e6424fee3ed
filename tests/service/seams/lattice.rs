//! A seeded, warped lattice, written as each kind of mesh and grid with values on its vertices and cells.

use crate::harness::documents::{class, feature, model, relation};
use crate::query::blocks::words;

pub const EAST: f64 = 39_500_000.0;
pub const NORTH: f64 = 4_400_000.0;
/// How many cells there are along each axis. Each is 10 m by 10 m by about 2 m.
const CELLS: [usize; 3] = [5, 4, 3];

const HEXAHEDRON_FACES: [[usize; 4]; 6] =
    [[0, 3, 2, 1], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]];
const TETRAHEDRA: [[usize; 4]; 6] =
    [[0, 1, 2, 6], [0, 2, 3, 6], [0, 3, 7, 6], [0, 7, 4, 6], [0, 4, 5, 6], [0, 5, 1, 6]];
const PRISMS: [[usize; 6]; 2] = [[4, 5, 6, 0, 1, 2], [4, 6, 7, 0, 2, 3]];

/// SplitMix64.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, end: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((mixed ^ mixed >> 31) % end as u64) as usize
    }

    fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }
}

pub struct Lattice {
    random: Random,
    nodes: Vec<[f64; 3]>,
    /// The `IndexNo` of each node.
    numbers: Vec<usize>,
    /// Every cell of the lattice, with its corners round its base and then round its top.
    cells: Vec<[usize; 8]>,
    is_valid: Vec<bool>,
}

impl Lattice {
    pub fn new(seed: u64) -> Self {
        let mut random = Random(seed);
        let [row, rows, layers] = CELLS.map(|count| count + 1);
        let mut nodes = Vec::new();
        let mut cells = Vec::new();
        for node in 0..row * rows * layers {
            let [i, j, k] = [node % row, node / row % rows, node / row / rows];
            let z = 2.0 * k as f64 + random.below(8) as f64 / 8.0;
            nodes.push([EAST + 10.0 * i as f64, NORTH + 10.0 * j as f64, z]);
            if i < CELLS[0] && j < CELLS[1] && k < CELLS[2] {
                let base = [node, node + 1, node + row + 1, node + row];
                cells.push(std::array::from_fn(|corner| base[corner % 4] + corner / 4 * row * rows));
            }
        }
        let mut numbers: Vec<usize> = (1..=nodes.len()).collect();
        random.shuffle(&mut numbers);
        let is_valid = cells.iter().map(|_| random.below(8) > 0).collect();
        Self { random, nodes, numbers, cells, is_valid }
    }

    /// A model whose class `c` has each kind, and `body`, which is bounded by the top and the base.
    pub fn model(&mut self) -> String {
        let features = [
            self.mesh("cuboids", "GeoCuboidVolume", "Cuboid", &[[0, 1, 2, 3, 4, 5, 6, 7]]),
            self.mesh("tetrahedra", "GeoTetrahedronVolume", "Tetrahedron", &TETRAHEDRA),
            self.mesh("prisms", "GeoTriangularPrismVolume", "Prism", &PRISMS),
            self.polyhedra(),
            self.corner_points(),
            self.horizon("base", 0),
            self.horizon("top", CELLS[2]),
            feature("body", &[], ""),
        ];
        model(&class("c", &[], &features.concat()), &relation("BoundaryRelation", "body", &["base", "top"]))
    }

    fn list(&self, nodes: impl IntoIterator<Item = usize>) -> String {
        words(nodes.into_iter().map(|node| self.numbers[node]), " ")
    }

    fn vertices(&self) -> String {
        let vertex = |(number, at): (&usize, &[f64; 3])| {
            format!("<Vertex IndexNo='{number}'>{}</Vertex>", words(at, " "))
        };
        format!("<Vertices>{}</Vertices>", words(self.numbers.iter().zip(&self.nodes).map(vertex), ""))
    }

    /// The valid cells, in no order.
    fn shuffled_cells(&mut self) -> Vec<[usize; 8]> {
        let valid = self.cells.iter().zip(&self.is_valid).filter(|(_, is_valid)| **is_valid);
        let mut cells: Vec<[usize; 8]> = valid.map(|(cell, _)| *cell).collect();
        self.random.shuffle(&mut cells);
        cells
    }

    fn mesh<const N: usize>(&mut self, id: &str, kind: &str, name: &str, parts: &[[usize; N]]) -> String {
        let mut cells = Vec::new();
        for cell in self.shuffled_cells() {
            for part in parts {
                let corners = part.map(|corner| cell[corner]);
                let content = if name == "Prism" {
                    let top = self.list(corners[..3].iter().copied());
                    let bottom = self.list(corners[3..].iter().copied());
                    format!("<TopTriangle>{top}</TopTriangle><BottomTriangle>{bottom}</BottomTriangle>")
                } else {
                    format!("<VertexList>{}</VertexList>", self.list(corners))
                };
                cells.push(format!("<{name} IndexNo='{}'>{content}</{name}>", 2 * cells.len()));
            }
        }
        let shape = format!("<{kind}>{}<{name}s>{}</{name}s></{kind}>", self.vertices(), cells.concat());
        self.with_values(id, &shape, "VOXEL", cells.len())
    }

    fn polyhedra(&mut self) -> String {
        let mut faces = String::new();
        let mut cells = Vec::new();
        for (number, cell) in self.shuffled_cells().into_iter().enumerate() {
            let own = 6 * number + 1..6 * number + 7;
            for (face, corners) in own.clone().zip(HEXAHEDRON_FACES) {
                let list = self.list(corners.map(|corner| cell[corner]));
                faces += &format!("<Face IndexNo='{face}'><VertexList>{list}</VertexList></Face>");
            }
            cells.push(format!(
                "<Polyhedron IndexNo='{number}'><FaceList>{}</FaceList></Polyhedron>",
                words(own, " ")
            ));
        }
        let content =
            format!("{}<Faces>{faces}</Faces><Polyhedrons>{}</Polyhedrons>", self.vertices(), cells.concat());
        self.with_values(
            "polyhedra",
            &format!("<GeoPolyhedronVolum>{content}</GeoPolyhedronVolum>"),
            "VOXEL",
            cells.len(),
        )
    }

    /// It has a fault, and values for its valid cells alone.
    fn corner_points(&mut self) -> String {
        let mut pillars = String::new();
        for [x, y, _] in &self.nodes[..(CELLS[0] + 1) * (CELLS[1] + 1)] {
            pillars += &format!("<Pillar><HeadPos>{x} {y} 0</HeadPos><TailPos>{x} {y} 9</TailPos></Pillar>");
        }
        let mut cells = String::new();
        for (index, (cell, is_valid)) in self.cells.iter().zip(&self.is_valid).enumerate() {
            let throw = if index % CELLS[0] < 2 { 0.0 } else { 0.75 };
            let depths = [0, 1, 3, 2, 4, 5, 7, 6].map(|corner| self.nodes[cell[corner]][2] + throw);
            cells += &format!("<Cell Valid='{is_valid}'>{}</Cell>", words(depths, " "));
        }
        let shape = format!(
            "<GeoCornerPointGrid><Dimension>{}</Dimension><Pillars>{pillars}</Pillars>\
             <Cells ZValue='elevation'>{cells}</Cells></GeoCornerPointGrid>",
            words(CELLS, " ")
        );
        let valid_count = self.is_valid.iter().filter(|&&is_valid| is_valid).count();
        self.with_values("corners", &shape, "VOXEL", valid_count)
    }

    fn horizon(&mut self, id: &str, layer: usize) -> String {
        let lift = layer * (CELLS[0] + 1) * (CELLS[1] + 1);
        let mut triangles = Vec::new();
        for cell in &self.cells[..CELLS[0] * CELLS[1]] {
            for half in [[0, 1, 2], [0, 2, 3]] {
                let list = self.list(half.map(|corner| cell[corner] + lift));
                triangles.push(format!(
                    "<Triangle IndexNo='{}'><VertexList>{list}</VertexList></Triangle>",
                    triangles.len()
                ));
            }
        }
        let shape =
            format!("<GeoTin>{}<Triangles>{}</Triangles></GeoTin>", self.vertices(), triangles.concat());
        self.with_values(id, &shape, "FACE", triangles.len())
    }

    fn with_values(&mut self, id: &str, shape: &str, cell_target: &str, cell_count: usize) -> String {
        let coverages = self.coverage("VERTEX", self.nodes.len()) + &self.coverage(cell_target, cell_count);
        feature(id, &[], shape).replace("</Shape>", &format!("</Shape>{coverages}"))
    }

    fn coverage(&mut self, target: &str, count: usize) -> String {
        let values = words((0..count).map(|_| self.random.below(1000)), " ");
        format!(
            "<ShapeProperty><GeoDiscreteCoverage><gml:rangeSet><gml:QuantityList>{values}</gml:QuantityList>\
             </gml:rangeSet><gmlcov:rangeType><swe:DataRecord><swe:field name='{target}'><swe:Quantity/>\
             </swe:field></swe:DataRecord></gmlcov:rangeType><DomainSetExt><SamplingTarget>{target}\
             </SamplingTarget></DomainSetExt></GeoDiscreteCoverage></ShapeProperty>"
        )
    }
}
