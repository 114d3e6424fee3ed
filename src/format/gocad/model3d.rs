//! A sealed model: which faces of its surfaces bound each region.

use foldhash::{HashMap, HashSet};

use super::header::Header;
use super::words::{self, quoted_words, split_keyword};
use crate::format::import::{Import, Item, Lines, Result, malformed, not_a_number};
use crate::format::xml::numbers;
use crate::model::field::Value;
use crate::model::finding::Location;
use crate::model::position::Ordinal;

/// The region that is everything outside the model.
const OUTSIDE: &str = "Universe";

struct Region {
    name: String,
    at: Location,
    /// The ids of its faces, negative for their other sides.
    sides: Vec<i64>,
}

/// What the lines after a keyword list.
enum List {
    Sides,
    RegionsOfLayer(String),
    Other,
}

#[derive(Default)]
pub struct Model3d {
    /// For each face's id: the name of its surface, and which of that one's faces it is.
    faces: HashMap<i64, (String, usize)>,
    regions: Vec<Region>,
    /// By the names of regions.
    layers: HashMap<String, String>,
    /// The features of each surface's faces.
    features: HashMap<String, Vec<Ordinal>>,
}

impl Model3d {
    pub fn read(lines: &mut Lines, import: &mut Import) -> Result<Self> {
        let mut model = Self::default();
        let mut face_counts: HashMap<String, usize> = HashMap::default();
        let mut list = List::Other;
        Header::read(lines, import, |statement| {
            let (first, rest) = split_keyword(statement.rest);
            let at = statement.at;
            match (statement.keyword, &list) {
                ("TSURF" | "SURFACE" | "FAULT_BLOCK", _) => list = List::Other,
                ("TFACE", _) => {
                    let id = numbers::integer(first).ok_or_else(|| not_a_number(first, at))?;
                    let surface = words::name(split_keyword(rest).1);
                    let count = face_counts.entry(surface.clone()).or_default();
                    model.faces.insert(id, (surface, *count));
                    *count += 1;
                    list = List::Other;
                }
                ("REGION", _) => {
                    model.regions.push(Region { name: words::name(rest), at, sides: Vec::new() });
                    list = List::Sides;
                }
                ("LAYER", _) => list = List::RegionsOfLayer(words::name(statement.rest)),
                ("END", _) => return Ok(false),
                (word, List::Sides) if numbers::integer(word).is_some() => {
                    for word in std::iter::once(word).chain(statement.rest.split_ascii_whitespace()) {
                        let side = numbers::integer(word).ok_or_else(|| not_a_number(word, at))?;
                        if side != 0
                            && let Some(region) = model.regions.last_mut()
                        {
                            region.sides.push(side);
                        }
                    }
                }
                (word, List::RegionsOfLayer(layer)) => {
                    for region in quoted_words(&format!("{word} {}", statement.rest)) {
                        model.layers.insert(region.to_ascii_uppercase(), layer.clone());
                    }
                }
                // The corners of a key triangle, or the members of a list that says nothing new.
                (word, _) => return Ok(numbers::number(word).is_some() || statement.rest.ends_with(" 0")),
            }
            Ok(true)
        })?;
        Ok(model)
    }

    pub fn add_face(&mut self, surface: &str, feature: Ordinal) {
        self.features.entry(surface.into()).or_default().push(feature);
    }

    /// Each region, with the features that bound it.
    pub fn regions(&self) -> Result<Vec<(Item, Vec<Ordinal>)>> {
        let mut regions = Vec::new();
        for Region { name, at, sides } in
            self.regions.iter().filter(|region| !region.name.eq_ignore_ascii_case(OUTSIDE))
        {
            let all: HashSet<i64> = sides.iter().copied().collect();
            let mut boundary = Vec::new();
            // A face that has the region on both sides, such as the tip of a fault, lies inside it.
            for id in sides
                .iter()
                .filter(|side| !all.contains(&side.saturating_neg()))
                .map(|side| side.saturating_abs())
            {
                let feature =
                    self.faces.get(&id).and_then(|(surface, face)| self.features.get(surface)?.get(*face));
                let message = || {
                    format!("The region names face {id}, which no surface in the file has. Export it again.")
                };
                boundary.push(*feature.ok_or_else(|| malformed(*at, message()))?);
            }
            let layer = self.layers.get(&name.to_ascii_uppercase());
            let fields =
                layer.map(|layer| ("layer".into(), Value::Text(layer.clone()))).into_iter().collect();
            if !boundary.is_empty() {
                regions.push((Item { name: name.clone(), at: *at, fields, ..Item::default() }, boundary));
            }
        }
        Ok(regions)
    }
}
