//! Lines and planes that are given by a point and a vector (OGC 07-001r3, annex B).

use super::{Reader, ShapeContext, UnsupportedForm};
use crate::format::output::numbers_text;
use crate::geometry::{Geometry, Xyz};
use crate::model::finding::Code;
use crate::model::markup::Element;

impl Reader<'_> {
    pub(super) fn read_unbounded(&mut self, shape: &mut ShapeContext) -> Geometry {
        let name = self.xml.qualified_name().to_owned();
        let is_plane = self.xml.name() == "PlaneByVector";
        let mut points = Vec::new();
        let mut vector = None;
        let mut description = None;
        while self.xml.child() {
            match self.xml.name() {
                "origin" | "containedPoint" => {
                    self.read_shapes_into(&mut points, shape.parts, shape.dimension)
                }
                "direction" | "normal" => vector = self.read_position().map(|position| position.xyz),
                "directionDescription" => description = Some(self.xml.element()),
                _ => self.object_child(&mut shape.object),
            }
        }
        if let [point @ Geometry::Point { at, .. }] = &points[..] {
            if let Some(vector) = vector
                && vector != [0.0; 3]
            {
                let through = Box::new(point.clone());
                return if is_plane {
                    Geometry::Plane { through, normal: vector }
                } else {
                    Geometry::Line { through, direction: vector }
                };
            }
            if let Some(description) = description {
                let markup = Element::parent(&name, [origin_markup(at), description]);
                return self.keep_uninterpreted(
                    markup,
                    &UnsupportedForm::named("directionDescription"),
                    shape,
                );
            }
        }
        let message = format!("`{name}` needs one point, and a vector that is not zero. Give it both.");
        self.reject_shape(Code::GeometryCount, shape.at, message)
    }
}

/// The point has been parsed by the time that the direction turns out to be in words, so it is written again.
fn origin_markup(position: &Xyz) -> Element {
    let point = Element::parent("gml:Point", [Element::leaf("gml:pos", numbers_text(position))]);
    Element::parent("geox:origin", [point])
}
