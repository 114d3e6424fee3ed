//! Reads any shape: follows a reference to it if need be, and hands it to the reader of its kind.
//!
//! Points, line strings, meshes and corner-point grids can be huge or very many, and are read straight from
//! the stream. Other shapes are first read as a tree, since one unknown part has the whole kept as markup.

mod binary;
mod coordinates;
mod corner_point;
mod curve;
mod dimension;
mod gml;
mod grid;
mod group;
mod lattice;
mod mesh;
mod positions;
mod unbounded;
mod uninterpreted;

use std::fmt::Display;
use std::rc::Rc;

pub use dimension::Envelope;
use mesh::MeshElement;

use super::Reader;
use crate::format::geo3dml::translate::names;
use crate::geometry::{Geometry, GroupKind};
use crate::model::finding::{Code, Location};
use crate::model::markup::Element;
use crate::model::object::Object;
use crate::model::shape::Shape;

/// The key of the note by which a grid tells its coverage whether its limits were read as counting
/// [`LIMITS_IN_CELLS`] or [`LIMITS_IN_NODES`]. It is never stored.
pub const GRID_LIMITS_NOTE: &str = "limits";
pub const LIMITS_IN_CELLS: &str = "cells";
const LIMITS_IN_NODES: &str = "nodes";

/// The shape that is being read, apart from its geometry.
struct ShapeContext<'a> {
    object: Object,
    /// Where the objects of the shapes inside it go. See [`Shape::parts`].
    parts: &'a mut Vec<Object>,
    /// The nearest `srsDimension`.
    dimension: Option<usize>,
    at: Location,
}

/// A part of a shape that is valid GML, but that [`Geometry`] cannot hold, such as an arc.
struct UnsupportedForm {
    /// What a finding calls it.
    name: String,
}

impl UnsupportedForm {
    fn named(name: impl Into<String>) -> Self {
        Self { name: name.into() }
    }

    fn of(element: &Element) -> Self {
        Self::named(&element.name)
    }
}

/// The children of an element, provided that each has one of these local names.
fn expect_children<'a>(parent: &'a Element, names: &[&str]) -> Result<&'a [Element], UnsupportedForm> {
    match parent.children.iter().find(|child| !names.contains(&child.local())) {
        Some(other) => Err(UnsupportedForm::of(other)),
        None => Ok(&parent.children),
    }
}

/// Whether a child of an aggregate, a solid or a complex holds its members.
fn is_member_property(name: &str) -> bool {
    name.ends_with("Member")
        || name.ends_with("Members")
        || matches!(name, "element" | "vertex" | "exterior" | "interior" | "baseCurve" | "baseSurface")
}

impl Reader<'_> {
    /// Reads a property that holds one shape.
    pub(super) fn shape_property(&mut self) -> Option<Shape> {
        self.xml.allow_geometry();
        let mut parts = Vec::with_capacity(1);
        let mut geometries = Vec::with_capacity(1);
        self.read_shapes_into(&mut geometries, &mut parts, None);
        if geometries.len() > 1 {
            self.assume(
                self.xml.at(),
                "One property holds several shapes, which were read as a MultiGeometry",
            );
            parts.insert(0, Object::default());
            return Some(Shape::with_parts(Geometry::Group(GroupKind::MultiGeometry, geometries), parts));
        }
        let geometry = geometries.pop()?;
        Some(Shape::with_parts(geometry, parts))
    }

    /// Reports a deviation in a shape that has one sensible reading.
    pub(super) fn assume(&mut self, at: Location, what: impl Display) {
        let message = format_args!("{what}. Check the result, and write it as the standard does.");
        self.xml.findings.add(Code::GeometryAssumed, at, message);
    }

    /// Reports an error, and returns what stands in for the shape until the upload is refused.
    fn reject_shape(&mut self, code: Code, at: Location, message: impl Display) -> Geometry {
        self.xml.findings.add(code, at, message);
        Geometry::Unknown
    }

    /// Reads the shapes in the current property, or else the one that it refers to.
    fn read_shapes_into(
        &mut self,
        geometries: &mut Vec<Geometry>,
        parts: &mut Vec<Object>,
        dimension: Option<usize>,
    ) {
        let at = self.xml.at();
        let href = self.xml.attribute("href").map(String::from);
        let mut is_empty = true;
        while self.xml.child() {
            is_empty = false;
            geometries.push(self.read_shape(parts, dimension));
        }
        if is_empty && let Some(href) = href {
            geometries.push(self.read_referenced_shape(&href, at, parts, dimension));
        }
    }

    /// Reads a copy of the shape that a reference leads to.
    fn read_referenced_shape(
        &mut self,
        href: &str,
        at: Location,
        parts: &mut Vec<Object>,
        dimension: Option<usize>,
    ) -> Geometry {
        if !self.xml.enter_reference(href, at) {
            parts.push(Object::default());
            let message = format!("There is no shape `{href}` in the upload. Send it, or write it in place.");
            return self.reject_shape(Code::GeometryReference, at, message);
        }
        let own_part = parts.len();
        let geometry = self.read_shape(parts, dimension);
        let object = &mut parts[own_part];
        object.same_as = Some(object.id.clone());
        geometry
    }

    /// Reads the shape that has just started. Adds its object to `parts`, then those of the shapes inside it.
    fn read_shape(&mut self, parts: &mut Vec<Object>, inherited_dimension: Option<usize>) -> Geometry {
        let at = self.xml.at();
        let extras_before = self.extras.len();
        let errors_before = self.xml.findings.errors();
        let dimension = self.srs_dimension().or(inherited_dimension);
        let is_binary = self.xml.attribute("dt").is_some_and(|data_type| data_type.contains("base64"));
        self.xml.ignore_attribute("dimension");
        self.note_element();

        // Its object is complete only at its end, but comes before those of the shapes inside it.
        let own_part = parts.len();
        parts.push(Object::default());
        let mut shape = ShapeContext { object: self.object(), parts, dimension, at };
        let mut geometry =
            if is_binary { self.read_binary(&mut shape) } else { self.read_geometry(&mut shape) };
        let mut object = shape.object;
        // A grid for the reference SDK has this attribute both with a prefix and without.
        object.attributes.retain(|(name, _)| name != "gml:dimension");
        object.extras.append(&mut self.extras_since(extras_before));

        // What is left of a shape with an error may have indexes that lead nowhere.
        if self.xml.findings.errors() > errors_before || self.xml.findings.muted {
            geometry = Geometry::Unknown;
        }
        parts[own_part] = object;
        parts.resize(own_part + geometry.node_count(), Object::default());
        geometry
    }

    fn read_geometry(&mut self, shape: &mut ShapeContext) -> Geometry {
        match names::shape_name(self.xml.name()) {
            "Point" => self.read_point(shape),
            "LineString" => Geometry::LineString(self.read_path(shape)),
            "GeoCornerPointGrid" => self.read_corner_point_grid(shape),
            "LineByVector" | "PlaneByVector" => self.read_unbounded(shape),
            name if let Some(element) = MeshElement::from_name(name) => self.read_mesh(element, shape),
            name if let Some(kind) = GroupKind::from_name(name) => self.read_aggregate(kind, shape),
            _ => self.read_shape_as_tree(shape),
        }
    }

    /// The members of an aggregate are in its reference system.
    fn read_aggregate(&mut self, kind: GroupKind, shape: &mut ShapeContext) -> Geometry {
        let Some(system) = shape.object.attribute("srsName") else { return self.read_group(kind, shape) };
        let outer_system = self.aggregate_system.replace(system.into());
        let geometry = self.read_group(kind, shape);
        self.aggregate_system = outer_system;
        geometry
    }

    /// Reads the `gml:boundedBy` of a feature, a class or a model, and makes its envelope the current one.
    /// The caller keeps the element, and puts the outer envelope back at its own end.
    pub(super) fn read_envelope(&mut self) -> Element {
        let element = self.xml.element();
        if let Some(envelope) = Envelope::parse(&element) {
            self.envelope = Some(Rc::new(envelope));
        }
        element
    }

    /// The current element's `srsDimension`.
    fn srs_dimension(&self) -> Option<usize> {
        self.xml.attribute("srsDimension")?.parse().ok()
    }

    /// A reference system that is named on a shape's positions is the shape's, unless it has its own.
    fn adopt_srs_name(&mut self, name: &str, shape: &mut ShapeContext) {
        self.builder.add_reference_system(shape.at, name);
        if shape.object.attribute("srsName").is_none() {
            shape.object.attributes.push(("srsName".into(), name.into()));
        }
    }

    #[inline]
    fn adopt_current_srs_name(&mut self, shape: &mut ShapeContext) {
        if let Some(name) = self.xml.attribute("srsName").map(String::from) {
            self.adopt_srs_name(&name, shape);
        }
    }

    fn adopt_srs_name_of(&mut self, element: &Element, shape: &mut ShapeContext) {
        if let Some(name) = element.attribute("srsName") {
            self.adopt_srs_name(name, shape);
        }
    }
}
