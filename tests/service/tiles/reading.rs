//! Fetches tilesets and decodes their tiles, as a client does.

use serde_json::Value;

use crate::harness::App;

pub const TILES: &str = "/projects/p/collections/c/3dtiles";

pub type Xyz = [f64; 3];

/// A point, a segment or a triangle, in the tileset's axes: east, north and up.
pub struct Element {
    pub feature: String,
    pub corners: Vec<Xyz>,
}

pub struct Tile {
    pub path: String,
    pub error: f64,
    pub volume: Vec<f64>,
    pub content: Glb,
    pub children: Vec<Tile>,
}

impl Tile {
    /// The root of the tileset in this folder, with all that is below it.
    pub fn root(app: &App, folder: &str, query: &str) -> Self {
        Self::fetch(app, folder, &app.json(&format!("{folder}/tileset.json{query}"))["root"])
    }

    fn fetch(app: &App, folder: &str, tile: &Value) -> Self {
        let path = format!("{folder}/{}", tile["content"]["uri"].as_str().unwrap());
        let children = tile["children"].as_array().into_iter().flatten();
        Self {
            error: tile["geometricError"].as_f64().unwrap(),
            volume: serde_json::from_value(tile["boundingVolume"]["box"].clone()).unwrap(),
            content: Glb::new(app.get(&path).expect(200).body),
            children: children.map(|child| Self::fetch(app, folder, child)).collect(),
            path,
        }
    }

    pub fn all(&self) -> Vec<&Self> {
        std::iter::once(self).chain(self.children.iter().flat_map(Self::all)).collect()
    }

    /// What the finest tiles under it hold.
    pub fn finest(&self) -> Vec<Element> {
        let leaves = self.all().into_iter().filter(|tile| tile.children.is_empty());
        leaves.flat_map(|tile| tile.content.elements()).collect()
    }

    pub fn contains(&self, point: Xyz) -> bool {
        (0..3).all(|axis| (point[axis] - self.volume[axis]).abs() <= self.volume[3 + 4 * axis])
    }
}

pub struct Glb {
    pub json: Value,
    pub size: usize,
    buffer: Vec<u8>,
}

fn whole(value: &Value) -> usize {
    value.as_u64().unwrap() as usize
}

impl Glb {
    fn new(bytes: Vec<u8>) -> Self {
        let end = 20 + u32::from_le_bytes(bytes[12..16].try_into().unwrap()) as usize;
        let json = serde_json::from_slice(&bytes[20..end]).unwrap();
        Self { json, size: bytes.len(), buffer: bytes.into_iter().skip(end + 8).collect() }
    }

    fn bytes(&self, span: &Value) -> &[u8] {
        &self.buffer[whole(&span["byteOffset"])..][..whole(&span["byteLength"])]
    }

    fn compressed(&self, accessor: &Value) -> (&[u8], usize) {
        let view = &self.json["bufferViews"][whole(&self.json["accessors"][whole(accessor)]["bufferView"])];
        let source = &view["extensions"]["EXT_meshopt_compression"];
        (self.bytes(source), whole(&source["count"]))
    }

    pub fn attribute<T: bytemuck::Pod + Default>(&self, primitive: &Value, name: &str) -> Vec<T> {
        let (bytes, count) = self.compressed(&primitive["attributes"][name]);
        meshopt::decode_vertex_buffer(bytes, count).unwrap()
    }

    pub fn primitives(&self) -> &[Value] {
        self.json["meshes"][0]["primitives"].as_array().unwrap()
    }

    pub fn elements(&self) -> Vec<Element> {
        let middle: Xyz = serde_json::from_value(self.json["nodes"][0]["translation"].clone()).unwrap();
        let ids = self.texts("id");
        let mut elements = Vec::new();
        for primitive in self.primitives() {
            let positions: Vec<[f32; 3]> = self.attribute(primitive, "POSITION");
            let owners: Vec<f32> = self.attribute(primitive, "_FEATURE_ID_0");
            let (bytes, count) = self.compressed(&primitive["indices"]);
            let (size, indices): (usize, Vec<u32>) = match whole(&primitive["mode"]) {
                4 => (3, meshopt::decode_index_buffer(bytes, count).unwrap()),
                mode => (mode + 1, meshopt::decode_index_sequence(bytes, count).unwrap()),
            };
            for element in indices.chunks(size) {
                let corners = element.iter().map(|&vertex| {
                    let [east, up, south] = positions[vertex as usize].map(f64::from);
                    [middle[0] + east, -(middle[2] + south), middle[1] + up]
                });
                let feature = ids[owners[element[0] as usize] as usize].clone();
                elements.push(Element { feature, corners: corners.collect() });
            }
        }
        elements
    }

    pub fn property(&self, name: &str) -> &Value {
        &self.json["extensions"]["EXT_structural_metadata"]["schema"]["classes"]["feature"]["properties"]
            [name]
    }

    /// `part` is `values` or `stringOffsets`.
    pub fn column(&self, name: &str, part: &str) -> &[u8] {
        let table = &self.json["extensions"]["EXT_structural_metadata"]["propertyTables"][0];
        self.bytes(&self.json["bufferViews"][whole(&table["properties"][name][part])])
    }

    pub fn texts(&self, name: &str) -> Vec<String> {
        let offsets: Vec<u32> = bytemuck::pod_collect_to_vec(self.column(name, "stringOffsets"));
        let bytes = self.column(name, "values");
        let text =
            |ends: &[u32]| String::from_utf8(bytes[ends[0] as usize..ends[1] as usize].to_vec()).unwrap();
        offsets.windows(2).map(text).collect()
    }
}
