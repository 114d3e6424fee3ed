//! The several ways that GML has of writing the positions of a point, a line string or a ring.

use super::coordinates::{PathKind, PosListHints, extend_path};
use super::{Reader, ShapeContext, UnsupportedForm};
use crate::format::geo3dml::translate::content;
use crate::format::geo3dml::translate::notes::MERGED;
use crate::geometry::{Geometry, Path};
use crate::model::finding::Code;
use crate::model::markup::{Element, local_name};
use crate::model::object::Object;

const POSITION_ELEMENTS: [&str; 7] =
    ["pos", "posList", "coordinates", "coord", "pointProperty", "pointRep", "Point"];

/// The attributes that are read, or that have one value in every form that is interpreted.
const UNDERSTOOD_ATTRIBUTES: [&str; 16] = [
    "srsName",
    "srsDimension",
    "count",
    "cs",
    "ts",
    "decimal",
    "href",
    "interpolation",
    "numDerivativesAtStart",
    "numDerivativesAtEnd",
    "numDerivativeInterior",
    "dimension",
    "I",
    "J",
    "K",
    "Valid",
];

impl Reader<'_> {
    pub(super) fn read_point(&mut self, shape: &mut ShapeContext) -> Geometry {
        let errors_before = self.xml.findings.errors();
        let path = self.read_path(shape);
        if let [at] = path.points[..] {
            return Geometry::Point { at, flat: path.flat };
        }
        if self.xml.findings.errors() > errors_before {
            return Geometry::Unknown;
        }
        let count = path.points.len();
        let message = format!("A point has one position, and this one has {count}. Correct it.");
        self.reject_shape(Code::GeometryCount, shape.at, message)
    }

    /// Reads the children of a point or a line string, straight from the stream.
    pub(super) fn read_path(&mut self, shape: &mut ShapeContext) -> Path {
        let mut path = Path::default();
        while self.xml.child_after_text() {
            match self.xml.name() {
                "pos" | "posList" => self.read_pos_or_pos_list(&mut path, shape),
                name if POSITION_ELEMENTS.contains(&name) => {
                    let element = self.xml.element();
                    note_merged_parts(&element, &mut shape.object);
                    self.append_positions(&mut path, &element, PathKind::Line, shape);
                }
                _ => self.object_child(&mut shape.object),
            }
        }
        if path.points.is_empty() && !self.xml.loose_text().is_empty() {
            self.append_bare_coordinates(&mut path, shape);
        }
        path
    }

    fn read_pos_or_pos_list(&mut self, path: &mut Path, shape: &mut ShapeContext) {
        let at = self.xml.at();
        let is_list = self.xml.name() == "posList";
        let hints = PosListHints {
            dimension: self.srs_dimension().or(shape.dimension),
            count: self.xml.attribute("count").and_then(|count| count.parse().ok()),
            kind: PathKind::Line,
        };
        self.adopt_current_srs_name(shape);
        if !self.read_numbers() {
            return;
        }
        if is_list {
            self.append_pos_list(path, hints, shape, at);
        } else {
            self.append_position(path, at);
        }
    }

    /// Takes the text that stood directly in the shape's own element.
    fn append_bare_coordinates(&mut self, path: &mut Path, shape: &ShapeContext) {
        let text = self.xml.loose_text().to_owned();
        if !self.parse_numbers(&text, shape.at) {
            return;
        }
        self.assume(shape.at, "The coordinates stand outside gml:pos or gml:posList");
        let mut dimension = shape.dimension;
        if dimension.is_none() && self.numbers.len() <= 3 {
            // So few numbers can only be one position.
            dimension = Some(self.numbers.len());
        }
        let hints = PosListHints { dimension, count: None, kind: PathKind::Line };
        self.append_pos_list(path, hints, shape, shape.at);
    }

    /// The positions among the children of a line string, a segment or a ring that has been read as a tree.
    pub(super) fn path_of(
        &mut self,
        parent: &Element,
        kind: PathKind,
        shape: &mut ShapeContext,
    ) -> Result<Path, UnsupportedForm> {
        for child in &parent.children {
            if !is_position_element(child) && !is_standard_property(child) {
                return Err(UnsupportedForm::of(child));
            }
        }
        self.adopt_srs_name_of(parent, shape);
        let outer_dimension = shape.dimension;
        let own_dimension = parent.attribute("srsDimension").and_then(|text| text.parse().ok());
        shape.dimension = own_dimension.or(outer_dimension);
        let mut path = Path::default();
        self.append_child_positions(&mut path, parent, kind, shape);
        shape.dimension = outer_dimension;
        Ok(path)
    }

    /// Appends the positions that an element holds, wraps or refers to.
    pub(super) fn append_positions(
        &mut self,
        path: &mut Path,
        element: &Element,
        kind: PathKind,
        shape: &mut ShapeContext,
    ) {
        self.adopt_srs_name_of(element, shape);
        match element.local() {
            "posList" => self.append_pos_list_element(path, element, kind, shape),
            "coordinates" => self.append_coordinate_tuples(path, element, shape),
            "coord" => {
                let axes: Vec<&str> = element.children.iter().map(|axis| axis.text.as_str()).collect();
                self.append_position_text(path, &axes.join(" "), shape);
            }
            _ if !element.children.is_empty() => {
                self.append_child_positions(path, element, PathKind::Line, shape)
            }
            _ => match element.attribute("href") {
                Some(href) => self.append_referenced_point(path, href, shape),
                None => self.append_position_text(path, &element.text, shape),
            },
        }
    }

    fn append_child_positions(
        &mut self,
        path: &mut Path,
        parent: &Element,
        kind: PathKind,
        shape: &mut ShapeContext,
    ) {
        for child in &parent.children {
            if is_position_element(child) {
                self.append_positions(path, child, kind, shape);
            }
        }
    }

    fn append_pos_list_element(
        &mut self,
        path: &mut Path,
        list: &Element,
        kind: PathKind,
        shape: &ShapeContext,
    ) {
        let number = |name| list.attribute(name).and_then(|text| text.trim().parse().ok());
        let dimension = number("srsDimension").or(shape.dimension);
        let hints = PosListHints { dimension, count: number("count"), kind };
        if self.parse_numbers(&list.text, shape.at) {
            self.append_pos_list(path, hints, shape, shape.at);
        }
    }

    /// A `gml:coordinates` chooses its own separators and decimal sign.
    fn append_coordinate_tuples(&mut self, path: &mut Path, element: &Element, shape: &ShapeContext) {
        let sign = |name, usual| element.attribute(name).filter(|sign| !sign.is_empty()).unwrap_or(usual);
        let between_tuples = sign("ts", " ");
        let between_numbers = sign("cs", ",");
        let decimal = sign("decimal", ".");
        // A space beside a comma must not end the tuple.
        let text =
            element.text.split(between_numbers).map(str::trim).collect::<Vec<_>>().join(between_numbers);
        let tuples: Vec<&str> = if between_tuples.trim().is_empty() {
            text.split_whitespace().collect()
        } else {
            text.split_terminator(between_tuples).collect()
        };
        for tuple in tuples {
            let position = tuple.replace(between_numbers, " ").replace(decimal, ".");
            self.append_position_text(path, &position, shape);
        }
    }

    fn append_position_text(&mut self, path: &mut Path, text: &str, shape: &ShapeContext) {
        if self.parse_numbers(text, shape.at) {
            self.append_position(path, shape.at);
        }
    }

    fn append_referenced_point(&mut self, path: &mut Path, href: &str, shape: &ShapeContext) {
        match self.read_referenced_shape(href, shape.at, &mut Vec::new(), shape.dimension) {
            Geometry::Point { at, flat } => {
                let dimension = if flat { 2 } else { 3 };
                extend_path(path, &at[..dimension], dimension);
            }
            // The reason has been reported.
            Geometry::Unknown => {}
            other => {
                let kind = other.kind();
                let message = format!("`{href}` is a {kind}, where a point is needed. Refer to a point.");
                self.xml.findings.add(Code::GeometryReference, shape.at, message);
            }
        }
    }
}

fn is_position_element(element: &Element) -> bool {
    POSITION_ELEMENTS.contains(&element.local())
}

/// Whether any GML object may have this child: a name, a description and the like.
pub fn is_standard_property(element: &Element) -> bool {
    content::is_allowed("gml:AbstractGML", &element.name)
}

/// The rings, curves and points inside a shape are merged into its positions, and have no objects of their
/// own. This keeps their ids, names and other attributes in a note on the shape.
pub fn note_merged_parts(element: &Element, object: &mut Object) {
    for (name, value) in &element.attributes {
        if !value.is_empty() && !UNDERSTOOD_ATTRIBUTES.contains(&local_name(name)) {
            note_merged_value(object, name, value);
        }
    }
    if element.name.starts_with("gml:") && matches!(element.local(), "name" | "description" | "identifier") {
        note_merged_value(object, &element.name, &element.text);
    }
    for child in &element.children {
        note_merged_parts(child, object);
    }
}

fn note_merged_value(object: &mut Object, name: &str, value: &str) {
    match object.notes.last_mut() {
        Some((key, note)) if key == MERGED => note.extend(["; ", name, "=", value]),
        _ => object.notes.push((MERGED.into(), format!("{name}={value}"))),
    }
}
