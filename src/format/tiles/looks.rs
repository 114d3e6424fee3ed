//! The distinct appearances of a tileset's features.

use std::io;

use foldhash::HashMap;

use crate::model::portrayal::Appearance;

/// Gives the address by which a tile refers to the image at this path. None if glTF cannot hold it.
pub type TextureLocator<'a> = dyn FnMut(&str) -> io::Result<Option<String>> + 'a;

pub struct Look {
    pub appearance: Appearance,
    pub texture_uri: Option<String>,
    /// The position of the first look that differs from this one only in red, green and blue.
    pub family: u32,
}

pub struct Looks<'a> {
    all: Vec<Look>,
    /// Positions in `all`, by [`key`].
    positions: HashMap<String, u32>,
    families: HashMap<String, u32>,
    locate_texture: &'a mut TextureLocator<'a>,
    texture_uris: HashMap<String, Option<String>>,
}

fn key(appearance: &Appearance) -> String {
    let wrap_mode = appearance.texture_mapping.as_ref().map(|texture| &texture.wrap_mode);
    serde_json::to_string(&(appearance, wrap_mode)).unwrap_or_default()
}

impl<'a> Looks<'a> {
    pub fn new(locate_texture: &'a mut TextureLocator<'a>) -> Self {
        Self {
            all: Vec::new(),
            positions: HashMap::default(),
            families: HashMap::default(),
            locate_texture,
            texture_uris: HashMap::default(),
        }
    }

    pub fn all(&self) -> &[Look] {
        &self.all
    }

    pub fn get(&self, position: u32) -> &Look {
        &self.all[position as usize]
    }

    pub fn intern(&mut self, appearance: &Appearance) -> io::Result<u32> {
        let own_key = key(appearance);
        if let Some(&position) = self.positions.get(&own_key) {
            return Ok(position);
        }
        let position = self.all.len() as u32;
        let family = *self.families.entry(key(&whitened(appearance))).or_insert(position);
        let texture_uri = match &appearance.texture {
            Some(path) => self.texture_uri(path)?,
            None => None,
        };
        self.all.push(Look { appearance: appearance.clone(), texture_uri, family });
        self.positions.insert(own_key, position);
        Ok(position)
    }

    fn texture_uri(&mut self, path: &str) -> io::Result<Option<String>> {
        if !self.texture_uris.contains_key(path) {
            let uri = (self.locate_texture)(path)?;
            self.texture_uris.insert(path.into(), uri);
        }
        Ok(self.texture_uris[path].clone())
    }
}

/// An appearance that leaves its colour to the vertices.
pub fn whitened(appearance: &Appearance) -> Appearance {
    let [.., alpha] = appearance.color;
    Appearance { color: [1.0, 1.0, 1.0, alpha], back_color: None, emissive_color: None, ..appearance.clone() }
}
