//! Textures: their images, embedded once each, and where each vertex lies on them.

use std::io;

use foldhash::HashMap;
use serde_json::json;

use super::asset::GltfAsset;
use crate::geometry::{Bounds, Xyz};
use crate::model::style::{Mapping, Texture};

// Values of `sampler.wrapS` and `sampler.wrapT`.
const REPEAT: u32 = 10497;
const CLAMP_TO_EDGE: u32 = 33071;
const MIRRORED_REPEAT: u32 = 33648;

const PNG_SIGNATURE: &[u8] = b"\x89PNG";
const JPEG_SIGNATURE: &[u8] = b"\xFF\xD8\xFF";

/// Gives the bytes of the attachment with this path, if there is one.
pub type ImageLoader<'a> = dyn FnMut(&str) -> io::Result<Option<Vec<u8>>> + 'a;

pub struct TextureCache<'a> {
    load_image: &'a mut ImageLoader<'a>,
    /// The index of the image at each path that has been tried. None if it cannot be used.
    images: HashMap<String, Option<usize>>,
}

impl<'a> TextureCache<'a> {
    pub fn new(load_image: &'a mut ImageLoader<'a>) -> Self {
        Self { load_image, images: HashMap::default() }
    }

    /// Gives the index of the texture. None if there is no image at `path` that glTF can hold.
    pub fn add(&mut self, path: &str, texture: &Texture, asset: &mut GltfAsset) -> io::Result<Option<usize>> {
        let Some(image) = self.add_image(path, asset)? else { return Ok(None) };
        Ok(Some(add_texture(image, texture, asset)))
    }

    fn add_image(&mut self, path: &str, asset: &mut GltfAsset) -> io::Result<Option<usize>> {
        if let Some(&known) = self.images.get(path) {
            return Ok(known);
        }
        let bytes = (self.load_image)(path)?.unwrap_or_default();
        let image = match mime_type(&bytes) {
            Some(mime_type) => Some(asset.add_image(&bytes, mime_type)?),
            None => None,
        };
        self.images.insert(path.to_owned(), image);
        Ok(image)
    }
}

/// Gives the index of a texture of this image.
pub fn add_texture(image: usize, texture: &Texture, asset: &mut GltfAsset) -> usize {
    let wrap = match texture.wrap_mode.as_deref() {
        Some("Wrap") => REPEAT,
        Some("Mirror") => MIRRORED_REPEAT,
        _ => CLAMP_TO_EDGE,
    };
    let sampler = asset.intern("samplers", &json!({ "wrapS": wrap, "wrapT": wrap }));
    asset.intern("textures", &json!({ "source": image, "sampler": sampler }))
}

/// glTF takes only PNG and JPEG.
pub fn mime_type(image: &[u8]) -> Option<&'static str> {
    if image.starts_with(PNG_SIGNATURE) {
        Some("image/png")
    } else if image.starts_with(JPEG_SIGNATURE) {
        Some("image/jpeg")
    } else {
        None
    }
}

/// The texture coordinates of each position.
///
/// Where the mapping does not cover the vertices, the image is stretched once over the shape's broadest side.
pub fn coordinates(mapping: &Mapping, positions: &[Xyz]) -> Vec<[f64; 2]> {
    let mut coordinates = match mapping {
        Mapping::Coordinates(list) if list.len() == 2 * positions.len() => list.as_chunks().0.to_vec(),
        Mapping::Matrix(matrix) if let (&[s_row, t_row, q_row], []) = matrix.as_chunks::<4>() => {
            positions.iter().map(|&position| project([s_row, t_row, q_row], position)).collect()
        }
        Mapping::Georeferenced { point, orientation }
            if let [east, north, ..] = point[..]
                && let [s_east, s_north, t_east, t_north] = orientation[..] =>
        {
            let on_image = |&[x, y, _]: &Xyz| {
                [s_east * (x - east) + s_north * (y - north), t_east * (x - east) + t_north * (y - north)]
            };
            positions.iter().map(on_image).collect()
        }
        _ => stretch_over_broadest_side(positions),
    };
    // glTF counts down from the top of the image.
    for [_, t] in &mut coordinates {
        *t = 1.0 - *t;
    }
    coordinates
}

/// The matrix gives homogeneous texture coordinates.
fn project(matrix: [[f64; 4]; 3], position: Xyz) -> [f64; 2] {
    let [x, y, z] = position;
    let [s, t, q] = matrix.map(|row| row[0] * x + row[1] * y + row[2] * z + row[3]);
    if q == 0.0 { [s, t] } else { [s / q, t / q] }
}

fn stretch_over_broadest_side(positions: &[Xyz]) -> Vec<[f64; 2]> {
    let bounds = Bounds::around(positions);
    let size = bounds.size();
    let axes = bounds.broadest_side();
    positions
        .iter()
        .map(|position| axes.map(|axis| (position[axis] - bounds.min[axis]) / size[axis]))
        .collect()
}
