//! Features as binary glTF 2.0: one node for each, named by its id, with Y up around a local origin.

mod material;
mod primitive;

use std::io::{self, Seek, Write};
use std::path::Path;

use foldhash::HashMap;
use serde_json::{Value, json};
use tempfile::SpooledTempFile;

use crate::geometry::crs::{Crs, Placement};
use crate::geometry::vector::sub;
use crate::geometry::{Bounds, Geometry, Xyz};
use crate::model::portrayal::{Appearance, Coloring};
use primitive::Primitive;

/// The JSON must come first and give every size, so the buffer waits: in memory up to this, then on disk.
const IN_MEMORY: usize = 8 << 20;
const METRES_PER_DEGREE: f64 = 111_320.0;

/// From stored coordinates to glTF's: east, up and south, in metres from the middle of the project.
pub struct Frame {
    origin: Xyz,
    north_first: bool,
    /// Metres to a unit, east and north.
    scale: [f64; 2],
    location: Option<Xyz>,
}

impl Frame {
    pub fn new(extent: &Bounds, placement: Option<&Placement>) -> Self {
        let origin = if extent.is_finite() { extent.center() } else { [0.0; 3] };
        let location = placement.and_then(|placement| placement.transform(Crs::Crs84)?.forward(origin));
        let scale = match location.filter(|_| placement.is_some_and(Placement::is_geographic)) {
            Some([_, latitude, _]) => [METRES_PER_DEGREE * latitude.to_radians().cos(), METRES_PER_DEGREE],
            None => [1.0; 2],
        };
        Self {
            origin,
            north_first: placement.is_some_and(|placement| placement.north_first),
            scale,
            location,
        }
    }

    fn offset(&self, from: Xyz, to: Xyz) -> Xyz {
        let [a, b, up] = sub(to, from);
        let (east, north) = if self.north_first { (b, a) } else { (a, b) };
        [east * self.scale[0], up, -north * self.scale[1]]
    }
}

/// A feature to draw.
pub struct Item<'a> {
    pub id: &'a str,
    pub geometry: &'a Geometry,
    pub appearance: &'a Appearance,
    pub coloring: Option<&'a Coloring<'a>>,
    /// What the node carries for the client.
    pub extras: Value,
}

/// Gives the bytes of an attachment.
pub type Images<'a> = dyn FnMut(&str) -> io::Result<Option<Vec<u8>>> + 'a;

pub struct Glb<'a> {
    frame: Frame,
    clip: Bounds,
    load_image: &'a mut Images<'a>,
    buffer: SpooledTempFile,
    length: u64,
    /// The top-level arrays of the JSON, each already as text.
    arrays: std::collections::BTreeMap<&'static str, (usize, Vec<u8>)>,
    /// Materials, samplers and textures that are there already, by their JSON.
    shared: HashMap<String, usize>,
    images: HashMap<String, Option<usize>>,
}

impl<'a> Glb<'a> {
    pub fn new(frame: Frame, clip: Bounds, scratch: &Path, load_image: &'a mut Images<'a>) -> Self {
        let (arrays, shared, images) = Default::default();
        Self {
            frame,
            clip,
            load_image,
            buffer: tempfile::spooled_tempfile_in(IN_MEMORY, scratch),
            length: 0,
            arrays,
            shared,
            images,
        }
    }

    fn push(&mut self, array: &'static str, value: &Value) -> usize {
        let (count, text) = self.arrays.entry(array).or_default();
        text.extend((*count > 0).then_some(b','));
        text.extend(value.to_string().bytes());
        *count += 1;
        *count - 1
    }

    fn share(&mut self, array: &'static str, value: &Value) -> usize {
        let key = format!("{array}{value}");
        self.shared.get(&key).copied().unwrap_or_else(|| {
            let index = self.push(array, value);
            self.shared.insert(key, index);
            index
        })
    }

    fn view(&mut self, bytes: &[u8], target: Option<u32>) -> io::Result<usize> {
        let mut view = json!({ "buffer": 0, "byteOffset": self.length, "byteLength": bytes.len() });
        target.into_iter().for_each(|target| view["target"] = target.into());
        let padding = &[0; 3][..bytes.len().wrapping_neg() % 4];
        self.buffer.write_all(bytes).and_then(|()| self.buffer.write_all(padding))?;
        self.length += (bytes.len() + padding.len()) as u64;
        Ok(self.push("bufferViews", &view))
    }

    fn floats<const N: usize>(&mut self, values: &[[f32; N]]) -> io::Result<usize> {
        let bytes: Vec<[u8; 4]> = values.as_flattened().iter().map(|value| value.to_le_bytes()).collect();
        let view = self.view(bytes.as_flattened(), Some(34962))?;
        let extreme = |pick: fn(f32, f32) -> f32| {
            (0..N)
                .map(|at| values.iter().map(|value| value[at]).reduce(pick).map(f64::from))
                .collect::<Vec<_>>()
        };
        let accessor = json!({
            "bufferView": view, "componentType": 5126, "count": values.len(), "type": format!("VEC{N}"),
            "min": extreme(f32::min), "max": extreme(f32::max),
        });
        Ok(self.push("accessors", &accessor))
    }

    fn primitive(&mut self, primitive: &Primitive, center: Xyz, item: &Item) -> io::Result<Value> {
        let single = |value: f64| if value.is_nan() { 0.0 } else { value.clamp(-1e30, 1e30) as f32 };
        let positions: Vec<_> =
            primitive.positions.iter().map(|at| self.frame.offset(center, *at).map(single)).collect();
        let mut attributes = json!({ "POSITION": self.floats(&positions)? });
        let texture = if primitive.colors.is_empty() && primitive.corners == 3 {
            self.texture(item.appearance)?
        } else {
            None
        };
        if !primitive.colors.is_empty() {
            attributes["COLOR_0"] = self.floats(&primitive.colors)?.into();
        } else if let Some(mapping) = item.appearance.texture_mapping.as_ref().filter(|_| texture.is_some()) {
            let places = material::texture_coordinates(&mapping.mapping, &primitive.positions);
            attributes["TEXCOORD_0"] =
                self.floats(&places.into_iter().map(|place| place.map(single)).collect::<Vec<_>>())?.into();
        }
        // Swapping east and north mirrors the shape, so triangles are turned to keep facing out.
        let mut indexes: Vec<[u8; 4]> = primitive.indexes.iter().map(|index| index.to_le_bytes()).collect();
        indexes.chunks_mut(primitive.corners).filter(|_| self.frame.north_first).for_each(<[_]>::reverse);
        let view = self.view(indexes.as_flattened(), Some(34963))?;
        let indexes = self.push(
            "accessors",
            &json!({ "bufferView": view, "componentType": 5125, "count": indexes.len(), "type": "SCALAR" }),
        );
        let material = self
            .share("materials", &material::describe(item.appearance, !primitive.colors.is_empty(), texture));
        Ok(
            json!({ "attributes": attributes, "indices": indexes, "material": material, "mode": ([0, 1, 4][primitive.corners - 1]) }),
        )
    }

    pub fn add(&mut self, item: &Item) -> io::Result<()> {
        let primitives = primitive::of(item.geometry, item.coloring, &self.clip);
        let bounds = Bounds::around(primitives.iter().flat_map(|primitive| &primitive.positions));
        if !bounds.is_finite() {
            return Ok(());
        }
        // Single precision is enough within one feature. Where that is, the node says in doubles.
        let center = bounds.center();
        let primitives = primitives
            .iter()
            .map(|primitive| self.primitive(primitive, center, item))
            .collect::<io::Result<Vec<_>>>()?;
        let mesh = self.push("meshes", &json!({ "primitives": primitives }));
        let translation = self.frame.offset(self.frame.origin, center).map(|value| value.clamp(-1e30, 1e30));
        self.push(
            "nodes",
            &json!({ "name": item.id, "mesh": mesh, "translation": translation, "extras": item.extras }),
        );
        Ok(())
    }

    pub fn finish(mut self, out: &mut dyn Write) -> io::Result<()> {
        let Frame { origin, north_first, scale, location } = self.frame;
        let extras = json!({ "origin": origin, "northFirst": north_first, "metresPerUnit": scale, "location": location });
        let mut scene = json!({ "extras": extras });
        if let Some((count, _)) = self.arrays.get("nodes") {
            scene["nodes"] = (0..*count).collect();
            self.push("buffers", &json!({ "byteLength": self.length }));
        }
        let asset = json!({ "version": "2.0", "generator": "geo3dml", "extras": extras });
        let mut text = format!("{{\"asset\":{asset},\"scene\":0,\"scenes\":[{scene}]").into_bytes();
        for (name, (_, items)) in &self.arrays {
            text.extend(format!(",\"{name}\":[").bytes().chain(items.iter().copied()).chain(*b"]"));
        }
        text.push(b'}');
        text.resize(text.len().next_multiple_of(4), b' ');
        let total = 20 + text.len() as u64 + if self.length > 0 { 8 + self.length } else { 0 };
        let size = |size: u64| {
            u32::try_from(size)
                .map(u32::to_le_bytes)
                .map_err(|_| io::Error::from(io::ErrorKind::FileTooLarge))
        };
        out.write_all([*b"glTF", size(2)?, size(total)?, size(text.len() as u64)?, *b"JSON"].as_flattened())?;
        out.write_all(&text)?;
        if self.length > 0 {
            out.write_all([size(self.length)?, *b"BIN\0"].as_flattened())?;
            self.buffer.rewind()?;
            io::copy(&mut io::BufReader::with_capacity(super::output::CHUNK, self.buffer), out)?;
        }
        Ok(())
    }
}
