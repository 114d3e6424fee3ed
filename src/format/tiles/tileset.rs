//! The tree of tiles, and its `tileset.json`.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::geometry::vector::norm;
use crate::geometry::{Bounds, Xyz};

/// A box is widened by these, which covers the rounding of positions and gives a flat tile some depth.
const MARGIN_METRES: f64 = 0.002;
const RELATIVE_MARGIN: f64 = 1e-6;

/// It is stored with the tiles, so a change needs a new [`super::VERSION`].
#[derive(Serialize, Deserialize)]
pub struct Tileset {
    /// None in local coordinates.
    pub(super) transform: Option<[f64; 16]>,
    /// None if there is nothing to draw.
    pub(super) root: Option<Tile>,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Tile {
    pub number: u32,
    /// The least and the greatest east, up and south of it and of all below it.
    pub extent: [Xyz; 2],
    /// In metres.
    pub error: f64,
    pub children: Vec<Tile>,
}

impl Tile {
    pub fn bounds(&self) -> Bounds {
        let [min, max] = self.extent;
        Bounds { min, max }
    }

    fn bounding_volume(&self) -> Value {
        let bounds = self.bounds();
        let margin = MARGIN_METRES + RELATIVE_MARGIN * norm(bounds.size());
        let [east, up, south] = bounds.center();
        let [width, height, depth] = bounds.size().map(|length| length / 2.0 + margin);
        // A tileset has z up, where its content has y up.
        json!({ "box": [east, -south, up, width, 0, 0, 0, depth, 0, 0, 0, height] })
    }

    fn to_json(&self, uri_of: &impl Fn(u32) -> String) -> Value {
        let mut tile = json!({
            "boundingVolume": self.bounding_volume(),
            "geometricError": self.error,
            "content": { "uri": uri_of(self.number) },
        });
        if !self.children.is_empty() {
            tile["children"] = self.children.iter().map(|child| child.to_json(uri_of)).collect();
        }
        tile
    }
}

impl Tileset {
    /// `uri_of` gives the address of a tile's content from its number.
    pub fn to_json(&self, uri_of: impl Fn(u32) -> String) -> Value {
        let mut root = match &self.root {
            Some(root) => root.to_json(&uri_of),
            None => json!({ "boundingVolume": Tile::default().bounding_volume(), "geometricError": 0 }),
        };
        root["refine"] = "REPLACE".into();
        if let Some(transform) = self.transform {
            root["transform"] = json!(transform);
        }
        // A client draws nothing while this is under some pixels, so a lone point needs a size too.
        let error =
            self.root.as_ref().map_or(0.0, |root| root.error + (10.0 * norm(root.bounds().size())).max(1e4));
        json!({ "asset": { "version": "1.1" }, "geometricError": error, "root": root })
    }
}
