//! Accessors whose data is compressed by `EXT_meshopt_compression`.

use std::io;

use serde_json::{Value, json};

use super::asset::{GltfAsset, float_accessor};
use super::primitive::Mode;

// More values of `accessor.componentType`.
const BYTE: u32 = 5120;
const UNSIGNED_SHORT: u32 = 5123;
/// The only one that the extension allows.
const VERTEX_CODEC_VERSION: i32 = 0;

impl GltfAsset {
    fn add_compressed_attribute<T>(&mut self, vertices: &[T], mut accessor: Value) -> io::Result<usize> {
        let bytes = meshopt::encode_vertex_buffer_level(vertices, 0, Some(VERTEX_CODEC_VERSION));
        let bytes = bytes.map_err(io::Error::other)?;
        accessor["bufferView"] =
            self.add_compressed_view(&bytes, "ATTRIBUTES", size_of::<T>(), vertices.len())?.into();
        accessor["count"] = vertices.len().into();
        Ok(self.push("accessors", &accessor))
    }

    pub fn add_compressed_floats<const N: usize>(&mut self, vectors: &[[f32; N]]) -> io::Result<usize> {
        self.add_compressed_attribute(vectors, float_accessor(vectors))
    }

    /// The last byte of each is padding.
    pub fn add_compressed_normals(&mut self, normals: &[[i8; 4]]) -> io::Result<usize> {
        self.add_compressed_attribute(
            normals,
            json!({ "componentType": BYTE, "normalized": true, "type": "VEC3" }),
        )
    }

    /// So is the last number of each of these.
    pub fn add_compressed_colors(&mut self, colors: &[[u16; 4]]) -> io::Result<usize> {
        let accessor = json!({ "componentType": UNSIGNED_SHORT, "normalized": true, "type": "VEC3" });
        self.add_compressed_attribute(colors, accessor)
    }

    pub fn add_compressed_indices(
        &mut self,
        indices: &[u32],
        mode: Mode,
        vertex_count: usize,
    ) -> io::Result<usize> {
        let (codec, bytes) = match mode {
            Mode::Triangles => ("TRIANGLES", meshopt::encode_index_buffer(indices, vertex_count)),
            Mode::Points | Mode::Lines => ("INDICES", meshopt::encode_index_sequence(indices, vertex_count)),
        };
        let view = self.add_compressed_view(
            &bytes.map_err(io::Error::other)?,
            codec,
            size_of::<u32>(),
            indices.len(),
        )?;
        Ok(self.add_index_accessor(view, indices.len()))
    }
}
