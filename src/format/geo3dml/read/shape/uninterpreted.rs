//! Keeps a shape as markup, so that it can be written back although it cannot be drawn.

use super::{Reader, ShapeContext, UnsupportedForm, is_member_property};
use crate::geometry::Geometry;
use crate::model::finding::{Code, Location, excerpt};
use crate::model::markup::Element;

impl Reader<'_> {
    /// `element` has neither the attributes nor the children that the shape's object took.
    pub(super) fn keep_uninterpreted(
        &mut self,
        mut element: Element,
        form: &UnsupportedForm,
        shape: &mut ShapeContext,
    ) -> Geometry {
        let form = excerpt(&form.name, 60);
        let message = format_args!(
            "`{form}` is a form that is not interpreted. The shape is kept and written back, \
             but not drawn or found by a box; send straight segments or a mesh."
        );
        self.xml.findings.add(Code::GeometryUninterpreted, shape.at, message);
        self.copy_referenced_parts(&mut element, shape.at);
        element.walk_mut(&mut unqualify_srs_dimension);
        self.builder.identify_markup(&mut element);
        if let Some(dimension) = shape.dimension {
            element.attributes.push(("srsDimension".into(), dimension.to_string()));
        }
        shape.object.extras.insert(0, element);
        Geometry::Unknown
    }

    /// Replaces references to parts by copies. A regenerated document may have those parts under other ids,
    /// or not at all.
    fn copy_referenced_parts(&mut self, element: &mut Element, at: Location) {
        if !element.children.is_empty() {
            for child in &mut element.children {
                self.copy_referenced_parts(child, at);
            }
            return;
        }
        if is_part_property(element)
            && let Some(href) = element.attribute("href")
            && self.xml.enter_reference(href, at)
        {
            let mut part = self.xml.element();
            part.walk_mut(&mut |inner| {
                inner.take_attribute("id");
            });
            element.take_attribute("href");
            element.children.push(part);
        }
    }
}

fn is_part_property(element: &Element) -> bool {
    let name = element.local();
    element.name.starts_with("gml:")
        && (is_member_property(name) || matches!(name, "pointProperty" | "pointRep"))
}

/// Some writers give this attribute a prefix, which the schema does not allow.
fn unqualify_srs_dimension(element: &mut Element) {
    for (name, _) in &mut element.attributes {
        if name == "gml:srsDimension" {
            *name = "srsDimension".into();
        }
    }
}
