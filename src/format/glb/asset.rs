//! The contents of a GLB file as they are gathered: the arrays of its JSON, and its one binary buffer.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, BufReader, Seek, Write};
use std::path::Path;

use foldhash::HashMap;
use serde_json::{Value, json};
use tempfile::SpooledTempFile;

use super::GlbError;
use crate::format::output::CHUNK;

/// The JSON must come first and give every size, so the buffer waits: in memory up to this, then on disk.
pub const MAX_BYTES_IN_MEMORY: usize = 8 << 20;

// The container: glTF 2.0, section 4.4.
const MAGIC: [u8; 4] = *b"glTF";
const VERSION: u32 = 2;
const JSON_CHUNK: [u8; 4] = *b"JSON";
const BINARY_CHUNK: [u8; 4] = *b"BIN\0";
const FILE_HEADER_BYTES: u64 = 12;
const CHUNK_HEADER_BYTES: u64 = 8;
/// Chunks and buffer views start at multiples of this.
const ALIGNMENT: usize = 4;

// Values of `bufferView.target`.
const ARRAY_BUFFER: u32 = 34962;
const ELEMENT_ARRAY_BUFFER: u32 = 34963;
// Values of `accessor.componentType`.
const UNSIGNED_INT: u32 = 5125;
const FLOAT: u32 = 5126;

const MESHOPT: &str = "EXT_meshopt_compression";
/// The columns of a property table start at multiples of this.
const TABLE_ALIGNMENT: u64 = 8;

/// A top-level array of the JSON. Its items are kept as text, which takes far less memory than a tree.
#[derive(Default)]
struct JsonArray {
    count: usize,
    items: String,
}

pub struct GltfAsset {
    /// By name.
    arrays: BTreeMap<&'static str, JsonArray>,
    /// The index of each item that was added by [`Self::intern`], by its array's name and its JSON.
    interned: HashMap<String, usize>,
    buffer: SpooledTempFile,
    buffer_length: u64,
    /// Of the second buffer, which has no data: a client decompresses into it.
    decompressed_length: usize,
    extensions_used: BTreeSet<&'static str>,
    extensions_required: BTreeSet<&'static str>,
    /// The top-level `extensions`.
    extensions: serde_json::Map<String, Value>,
}

impl GltfAsset {
    pub fn new(scratch: &Path) -> Self {
        Self { buffer: tempfile::spooled_tempfile_in(MAX_BYTES_IN_MEMORY, scratch), ..Self::in_memory() }
    }

    /// For an asset that is known to be small.
    pub fn in_memory() -> Self {
        Self {
            arrays: BTreeMap::new(),
            interned: HashMap::default(),
            buffer: tempfile::spooled_tempfile(usize::MAX),
            buffer_length: 0,
            decompressed_length: 0,
            extensions_used: BTreeSet::new(),
            extensions_required: BTreeSet::new(),
            extensions: serde_json::Map::new(),
        }
    }

    pub fn use_extension(&mut self, name: &'static str) {
        self.extensions_used.insert(name);
    }

    pub fn require_extension(&mut self, name: &'static str) {
        self.use_extension(name);
        self.extensions_required.insert(name);
    }

    pub fn set_extension(&mut self, name: &'static str, value: Value) {
        self.use_extension(name);
        self.extensions.insert(name.into(), value);
    }

    /// Adds an item to a top-level array, and gives its index.
    pub fn push(&mut self, array_name: &'static str, item: &Value) -> usize {
        let array = self.arrays.entry(array_name).or_default();
        let index = array.count;
        if index > 0 {
            array.items.push(',');
        }
        array.items.push_str(&item.to_string());
        array.count += 1;
        index
    }

    /// The same, but an equal item that was added in this way is used again.
    pub fn intern(&mut self, array_name: &'static str, item: &Value) -> usize {
        let key = format!("{array_name}{item}");
        if let Some(&index) = self.interned.get(&key) {
            return index;
        }
        let index = self.push(array_name, item);
        self.interned.insert(key, index);
        index
    }

    fn add_buffer_view(&mut self, bytes: &[u8], target: Option<u32>) -> io::Result<usize> {
        let mut view = self.append(bytes)?;
        if let Some(target) = target {
            view["target"] = target.into();
        }
        Ok(self.push("bufferViews", &view))
    }

    /// Adds to the buffer, and says where the bytes are.
    fn append(&mut self, bytes: &[u8]) -> io::Result<Value> {
        let place = json!({ "buffer": 0, "byteOffset": self.buffer_length, "byteLength": bytes.len() });
        let padded_length = bytes.len().next_multiple_of(ALIGNMENT);
        self.buffer.write_all(bytes)?;
        self.buffer.write_all(&[0; ALIGNMENT][..padded_length - bytes.len()])?;
        self.buffer_length += padded_length as u64;
        Ok(place)
    }

    pub fn add_table_view(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.align_for_tables()?;
        let view = self.add_buffer_view(bytes, None)?;
        self.align_for_tables()?;
        Ok(view)
    }

    fn align_for_tables(&mut self) -> io::Result<()> {
        if !self.buffer_length.is_multiple_of(TABLE_ALIGNMENT) {
            self.append(&[0; ALIGNMENT])?;
        }
        Ok(())
    }

    /// `bytes` are `count` items of `stride` bytes, compressed by `codec`.
    pub(super) fn add_compressed_view(
        &mut self,
        bytes: &[u8],
        codec: &str,
        stride: usize,
        count: usize,
    ) -> io::Result<usize> {
        let mut source = self.append(bytes)?;
        source["mode"] = codec.into();
        source["byteStride"] = stride.into();
        source["count"] = count.into();
        let mut view = json!({
            "buffer": 1,
            "byteOffset": self.decompressed_length,
            "byteLength": stride * count,
            "target": ELEMENT_ARRAY_BUFFER,
            "extensions": { MESHOPT: source },
        });
        if codec == "ATTRIBUTES" {
            view["target"] = ARRAY_BUFFER.into();
            view["byteStride"] = stride.into();
        }
        self.decompressed_length += stride * count;
        self.require_extension(MESHOPT);
        Ok(self.push("bufferViews", &view))
    }

    /// Gives the index of the image.
    pub fn add_image(&mut self, bytes: &[u8], mime_type: &str) -> io::Result<usize> {
        let view = self.add_buffer_view(bytes, None)?;
        Ok(self.push("images", &json!({ "bufferView": view, "mimeType": mime_type })))
    }

    /// Adds one vector for each vertex, and gives the index of their accessor.
    pub fn add_attribute<const N: usize>(&mut self, vectors: &[[f32; N]]) -> io::Result<usize> {
        let bytes: Vec<[u8; 4]> = vectors.as_flattened().iter().map(|value| value.to_le_bytes()).collect();
        let view = self.add_buffer_view(bytes.as_flattened(), Some(ARRAY_BUFFER))?;
        let mut accessor = float_accessor(vectors);
        accessor["bufferView"] = view.into();
        Ok(self.push("accessors", &accessor))
    }

    /// Gives the index of their accessor.
    pub fn add_indices(&mut self, indices: &[u32]) -> io::Result<usize> {
        let bytes: Vec<[u8; 4]> = indices.iter().map(|index| index.to_le_bytes()).collect();
        let view = self.add_buffer_view(bytes.as_flattened(), Some(ELEMENT_ARRAY_BUFFER))?;
        Ok(self.add_index_accessor(view, indices.len()))
    }

    pub(super) fn add_index_accessor(&mut self, view: usize, count: usize) -> usize {
        let accessor = json!({
            "bufferView": view,
            "componentType": UNSIGNED_INT,
            "count": count,
            "type": "SCALAR",
        });
        self.push("accessors", &accessor)
    }

    /// Writes the file, with one scene of all the nodes. The asset and the scene both carry `extras`.
    pub fn write_to(mut self, extras: &Value, out: &mut dyn Write) -> Result<(), GlbError> {
        let json = self.finish_json(extras);
        let has_buffer = self.buffer_length > 0;
        let mut total = FILE_HEADER_BYTES + CHUNK_HEADER_BYTES + json.len() as u64;
        if has_buffer {
            total += CHUNK_HEADER_BYTES + self.buffer_length;
        }
        let Ok(file_length) = u32::try_from(total) else {
            return Err(GlbError::TooLarge { bytes: total });
        };
        // Each chunk is shorter than the file, so its length fits too.
        let json_length = json.len() as u32;
        let buffer_length = self.buffer_length as u32;

        out.write_all([MAGIC, VERSION.to_le_bytes(), file_length.to_le_bytes()].as_flattened())?;
        out.write_all([json_length.to_le_bytes(), JSON_CHUNK].as_flattened())?;
        out.write_all(&json)?;
        if has_buffer {
            out.write_all([buffer_length.to_le_bytes(), BINARY_CHUNK].as_flattened())?;
            self.buffer.rewind()?;
            io::copy(&mut BufReader::with_capacity(CHUNK, self.buffer), out)?;
        }
        Ok(())
    }

    /// The content of the JSON chunk, with its padding.
    fn finish_json(&mut self, extras: &Value) -> Vec<u8> {
        let mut scene = json!({ "extras": extras });
        // glTF allows neither an empty list of nodes nor an empty buffer.
        if let Some(nodes) = self.arrays.get("nodes") {
            scene["nodes"] = (0..nodes.count).collect();
            self.push("buffers", &json!({ "byteLength": self.buffer_length }));
        }
        if self.decompressed_length > 0 {
            let fallback = json!({ MESHOPT: { "fallback": true } });
            self.push("buffers", &json!({ "byteLength": self.decompressed_length, "extensions": fallback }));
        }
        let asset = json!({ "version": "2.0", "generator": "geo3dml", "extras": extras });
        let mut text = format!(r#"{{"asset":{asset},"scene":0,"scenes":[{scene}]"#);
        for (name, array) in &self.arrays {
            text.push_str(&format!(r#","{name}":["#));
            text.push_str(&array.items);
            text.push(']');
        }
        for (name, list) in
            [("extensionsUsed", &self.extensions_used), ("extensionsRequired", &self.extensions_required)]
        {
            if !list.is_empty() {
                text.push_str(&format!(r#","{name}":{}"#, json!(list)));
            }
        }
        if !self.extensions.is_empty() {
            text.push_str(&format!(r#","extensions":{}"#, json!(self.extensions)));
        }
        text.push('}');
        let mut bytes = text.into_bytes();
        // The buffer then starts at a multiple of eight in the file, as its tables need.
        let before_buffer = (FILE_HEADER_BYTES + 2 * CHUNK_HEADER_BYTES) as usize;
        bytes.resize(
            (before_buffer + bytes.len()).next_multiple_of(TABLE_ALIGNMENT as usize) - before_buffer,
            b' ',
        );
        bytes
    }
}

/// All of an accessor but its view.
pub(super) fn float_accessor<const N: usize>(vectors: &[[f32; N]]) -> Value {
    let mut min = Vec::new();
    let mut max = Vec::new();
    for component in 0..N {
        let values = vectors.iter().map(|vector| vector[component]);
        min.push(values.clone().reduce(f32::min).map(f64::from));
        max.push(values.reduce(f32::max).map(f64::from));
    }
    let kind = if N == 1 { "SCALAR".to_owned() } else { format!("VEC{N}") };
    json!({ "componentType": FLOAT, "count": vectors.len(), "type": kind, "min": min, "max": max })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_over_4_gib_is_refused_before_anything_is_written() {
        let mut asset = GltfAsset::new(&std::env::temp_dir());
        // The buffer alone would fit, but not with the headers and the JSON.
        asset.buffer_length = u64::from(u32::MAX) - 3;
        let mut out = Vec::new();
        let result = asset.write_to(&Value::Null, &mut out);
        assert!(matches!(result, Err(GlbError::TooLarge { bytes }) if bytes > 1 << 32));
        assert!(out.is_empty());
    }
}
