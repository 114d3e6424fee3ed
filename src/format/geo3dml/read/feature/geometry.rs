//! A feature's `Geometry`: a shape, and the coverages on it.

use crate::format::geo3dml::read::Reader;
use crate::format::geo3dml::read::shape::GRID_LIMITS_NOTE;
use crate::format::geo3dml::translate::notes;
use crate::format::geo3dml::translate::stand_in::{STAND_IN, SUBMITTED_PROPERTY, SUBMITTED_SHAPE};
use crate::format::xml::numbers;
use crate::geometry::Geometry;
use crate::model::coverage::Coverage;
use crate::model::feature::{Feature, Representation};
use crate::model::finding::{Code, Location};
use crate::model::object::Object;
use crate::model::shape::Shape;

/// The children of a `Geometry`.
#[derive(Default)]
struct GeometryContent {
    shape: Option<Shape>,
    coverages: Vec<(Location, Coverage)>,
    /// The `Description` among the coverages.
    description: Option<String>,
}

impl Reader<'_> {
    pub(super) fn read_representation(&mut self) -> Representation {
        let at = self.xml.at();
        let mark = self.extras.len();
        let mut name = self.non_empty_attribute("Name");
        let mut lod = self.non_empty_attribute("LOD");
        let mut content = self.read_geometry_content();
        if let Some(object) = content.shape.as_mut().and_then(|shape| shape.parts.first_mut()) {
            // Version 1.0 has no such attributes, so its documents carry them on the shape.
            name = name.or(object.take_note(notes::GEOMETRY_NAME));
            lod = lod.or(object.take_note(notes::GEOMETRY_LOD));
            if let Some(description) = content.description {
                object.notes.push((notes::PROPERTY_MODELS.into(), description));
            }
        } else {
            let message = "The Geometry has no shape. Give it one, or remove it.";
            self.xml.findings.add(Code::GeometryEmpty, at, message);
        }
        let lod = lod.and_then(|text| self.parse_lod(&text, at));
        let mut coverages = Vec::with_capacity(content.coverages.len());
        for (at, coverage) in content.coverages {
            coverages.push(self.fit_coverage(coverage, content.shape.as_mut(), at));
        }
        Representation { name, lod, shape: content.shape, coverages, extras: self.extras_since(mark) }
    }

    fn read_geometry_content(&mut self) -> GeometryContent {
        let mut content = GeometryContent::default();
        let mut has_shape_element = false;
        while self.xml.child() {
            match self.xml.name() {
                _ if self.xml.attribute(STAND_IN).is_some() => self.xml.skip(),
                "Shape" | SUBMITTED_SHAPE if !has_shape_element => {
                    has_shape_element = true;
                    content.shape = self.shape_property();
                }
                "ShapeProperty" | "Propertymodels" | SUBMITTED_PROPERTY => self.read_coverages(&mut content),
                _ => self.keep(),
            }
        }
        content
    }

    fn read_coverages(&mut self, content: &mut GeometryContent) {
        self.members(&[], &["GeoDiscreteCoverage", "Description"], &mut |reader| {
            if reader.xml.name() == "Description" {
                content.description = reader.non_empty_text();
            } else {
                let at = reader.xml.at();
                content.coverages.push((at, reader.read_coverage()));
            }
        });
    }

    fn parse_lod(&mut self, text: &str, at: Location) -> Option<u32> {
        let level = numbers::integer(text).and_then(|level| u16::try_from(level).ok());
        if level.is_none() {
            let message =
                format_args!("LOD `{text}` is not a level, and is only kept in the source. Write 0, 1, 2.");
            self.xml.findings.add(Code::ValueUnreadable, at, message);
        }
        level.map(u32::from)
    }
}

/// Takes from a feature's shapes what was needed only to read them.
pub fn tidy_shapes(feature: &mut Feature) {
    for shape in feature.all_shapes_mut() {
        clear_ids_of_copies(&shape.geometry, &mut shape.parts.iter_mut(), false);
        for part in &mut shape.parts {
            part.take_note(GRID_LIMITS_NOTE);
        }
    }
}

/// A shape that a reference brought in is a copy, and the ids stay with the original.
/// `parts` gives the object of `geometry`, and then those of the shapes inside it.
fn clear_ids_of_copies(geometry: &Geometry, parts: &mut std::slice::IterMut<Object>, is_inside_copy: bool) {
    let Some(part) = parts.next() else { return };
    let is_copy = is_inside_copy || part.same_as.is_some();
    if is_copy {
        part.id.clear();
        part.take_note(notes::ORIGINAL_ID);
    }
    for member in geometry.members() {
        clear_ids_of_copies(member, parts, is_copy);
    }
}
