//! Any shape: the dispatch to its reader, shapes made of others, references, and embedded WKB.

use super::Reader;
use crate::format::geo3dml::translate::names;
use crate::format::xml::numbers;
use crate::geometry::{Geometry, GroupKind, solids, wkb};
use crate::model::feature::Shape;
use crate::model::finding::{Code, Location, excerpt};
use crate::model::markup::Element;
use crate::model::object::Object;

/// What a shape's reader has to hand.
pub struct Context<'a> {
    pub object: Object,
    /// Where the objects of shapes inside it go.
    pub parts: &'a mut Vec<Object>,
    /// From the nearest `srsDimension`.
    pub dimension: Option<usize>,
    pub at: Location,
}

/// Whether a child of an aggregate, a solid or a complex holds members.
fn holds_members(name: &str) -> bool {
    name.ends_with("Member")
        || name.ends_with("Members")
        || matches!(name, "element" | "vertex" | "exterior" | "interior" | "baseCurve" | "baseSurface")
}

impl Reader<'_> {
    /// Reads a property that holds one shape.
    pub(super) fn shape_property(&mut self) -> Option<Shape> {
        self.xml.allow_geometry();
        let mut parts = Vec::with_capacity(1);
        let mut shapes = Vec::with_capacity(1);
        self.shapes_in(&mut shapes, &mut parts, None);
        if shapes.len() > 1 {
            self.assume(
                self.xml.at(),
                "One property holds several shapes, which were read as a MultiGeometry",
            );
            parts.insert(0, Object::default());
            return Some(Shape { geometry: Geometry::Group(GroupKind::MultiGeometry, shapes), parts });
        }
        shapes.pop().map(|geometry| Shape { geometry, parts })
    }

    /// Reads the shapes in a property, or the one that it refers to.
    pub(super) fn shapes_in(
        &mut self,
        shapes: &mut Vec<Geometry>,
        parts: &mut Vec<Object>,
        dimension: Option<usize>,
    ) {
        let (at, href, before) = (self.xml.at(), self.xml.attribute("href").map(String::from), shapes.len());
        while self.xml.child() {
            shapes.push(self.shape(parts, dimension));
        }
        if let Some(href) = href.filter(|_| shapes.len() == before) {
            shapes.push(self.linked_shape(&href, at, parts, dimension));
        }
    }

    pub(super) fn linked_shape(
        &mut self,
        href: &str,
        at: Location,
        parts: &mut Vec<Object>,
        dimension: Option<usize>,
    ) -> Geometry {
        let first = parts.len();
        if self.xml.enter_reference(href, at) {
            let geometry = self.shape(parts, dimension);
            parts[first].same_as = Some(parts[first].id.clone());
            return geometry;
        }
        parts.push(Object::default());
        self.reject(
            Code::GeometryReference,
            at,
            format_args!("There is no shape `{href}` in the upload. Send it, or write it in place."),
        )
    }

    /// Records an error, and gives what stands in for the shape until the upload is refused.
    pub(super) fn reject(&mut self, code: Code, at: Location, message: impl std::fmt::Display) -> Geometry {
        self.xml.findings.add(code, at, message);
        Geometry::Unknown
    }

    pub(super) fn assume(&mut self, at: Location, what: impl std::fmt::Display) {
        self.xml.findings.add(
            Code::GeometryAssumed,
            at,
            format_args!("{what}. Check the result, and write it as the standard does."),
        );
    }

    pub(super) fn dimension(&mut self, inherited: Option<usize>) -> Option<usize> {
        self.xml.attribute("srsDimension").and_then(|text| text.parse().ok()).or(inherited)
    }

    /// Reads the shape that has just started, and adds its objects to `parts`.
    pub(super) fn shape(&mut self, parts: &mut Vec<Object>, dimension: Option<usize>) -> Geometry {
        let (at, mark, own, errors) =
            (self.xml.at(), self.extras.len(), parts.len(), self.xml.findings.errors());
        let dimension = self.dimension(dimension);
        let is_binary = self.xml.attribute("dt").is_some_and(|kind| kind.contains("base64"));
        self.note_element();
        self.xml.attribute("dimension");
        parts.push(Object::default());
        let mut context = Context { object: self.object(), parts, dimension, at };
        let shape = &mut context;
        let mut geometry = match names::shape_name(self.xml.name()) {
            _ if is_binary => self.binary(shape),
            "Point" => self.point(shape),
            "LineString" => self.line_string(shape),
            "GeoTin"
            | "GeoTetrahedronVolume"
            | "GeoCuboidVolume"
            | "GeoTriangularPrismVolume"
            | "GeoVolume"
            | "GeoPolyhedronVolum"
            | "GeoTruncatedRegularGrid" => self.mesh(shape),
            "GeoCornerPointGrid" => self.corner_point_grid(shape),
            "LineByVector" | "PlaneByVector" => self.endless(shape),
            name if let Some(kind) = GroupKind::from_name(name) => self.group(kind, shape),
            _ => self.shape_from_tree(shape),
        };
        let Context { mut object, .. } = context;
        object.extras.append(&mut self.extras_since(mark));
        // What is left of a shape with an error may have indexes that lead nowhere.
        if self.xml.findings.errors() > errors || self.xml.findings.muted {
            geometry = Geometry::Unknown;
        }
        parts[own] = object;
        parts.resize(own + geometry.node_count(), Object::default());
        geometry
    }

    fn binary(&mut self, shape: &mut Context) -> Geometry {
        let (name, mut encoded) = (names::shape_name(self.xml.name()).to_owned(), Vec::new());
        loop {
            let has_child = self.xml.child_after_text();
            encoded.extend_from_slice(self.xml.loose_text().as_bytes());
            if !has_child {
                break;
            }
            self.object_child(&mut shape.object);
        }
        let bytes =
            base64_simd::forgiving_decode_inplace(&mut encoded).map_err(|_| "it is not base64".to_owned());
        match bytes.and_then(|bytes| wkb::read(bytes).map_err(|error| error.to_string())) {
            Ok(geometry) => {
                if geometry.kind() != name {
                    self.assume(
                        shape.at,
                        format_args!(
                            "The element is a {name}, but its WKB is a {}, and was read so",
                            geometry.kind()
                        ),
                    );
                }
                geometry
            }
            Err(cause) => self.reject(
                Code::GeometryWkb,
                shape.at,
                format!("The binary {name} cannot be read: {cause}. Export it again, or as text."),
            ),
        }
    }

    fn group(&mut self, kind: GroupKind, shape: &mut Context) -> Geometry {
        let mut members = Vec::new();
        while self.xml.child() {
            match self.xml.name() {
                name if holds_members(name) => {
                    if name == "interior" && members.is_empty() || name == "exterior" && !members.is_empty() {
                        self.assume(self.xml.at(), "A solid starts with its one exterior, so the first shell was read as that, and the others as voids");
                    }
                    self.shapes_in(&mut members, shape.parts, shape.dimension);
                }
                "Labels" if kind == GroupKind::GeoAnnotation => {
                    self.members(&[], &["Label"], &mut |reader| {
                        let number = reader.xml.attribute("IndexNo").and_then(numbers::index);
                        shape
                            .object
                            .labels
                            .push((number.unwrap_or(shape.object.labels.len() as u32), reader.xml.text()));
                    })
                }
                _ => self.object_child(&mut shape.object),
            }
        }
        if kind == GroupKind::Solid {
            // GML 3.1 bounds a solid with composite surfaces, and GML 3.2 with shells.
            for member in &mut members {
                if let Geometry::Group(kind @ (GroupKind::CompositeSurface | GroupKind::MultiSurface), _) =
                    member
                {
                    *kind = GroupKind::Shell;
                }
            }
        }
        if kind.is_simple_solid() {
            let (points, name) = (solids::corner_points(&members), kind.name());
            let wanted = kind.fixed_solid().map(|solid| solid.0);
            if points.len() != members.len()
                || wanted.map_or(points.len() < 4, |wanted| wanted != points.len())
            {
                let wanted = wanted.map_or("at least 4".into(), |wanted| wanted.to_string());
                return self.reject(
                    Code::GeometryCount,
                    shape.at,
                    format!(
                        "A {name} has {wanted} vertices, and this one has {}. Correct the list.",
                        points.len()
                    ),
                );
            }
        }
        Geometry::Group(kind, members)
    }

    /// A line or a plane by a point and a vector (OGC 07-001r3, annex B).
    fn endless(&mut self, shape: &mut Context) -> Geometry {
        let (name, is_plane) = (self.xml.qualified_name().to_owned(), self.xml.name() == "PlaneByVector");
        let (mut points, mut vector, mut in_words) = (Vec::new(), None, None);
        while self.xml.child() {
            match self.xml.name() {
                "origin" | "containedPoint" => self.shapes_in(&mut points, shape.parts, shape.dimension),
                "direction" | "normal" => vector = self.position().map(|(vector, _)| vector),
                "directionDescription" => in_words = Some(self.xml.element()),
                _ => self.object_child(&mut shape.object),
            }
        }
        match (&points[..], vector.filter(|vector| *vector != [0.0; 3]), in_words) {
            ([through @ Geometry::Point { .. }], Some(vector), _) => {
                let through = Box::new(through.clone());
                if is_plane {
                    Geometry::Plane { through, normal: vector }
                } else {
                    Geometry::Line { through, direction: vector }
                }
            }
            ([Geometry::Point { at, .. }], None, Some(in_words)) => {
                let point = Element::parent(
                    "gml:Point",
                    [Element::leaf("gml:pos", crate::format::output::numbers_text(at))],
                );
                self.uninterpreted(
                    Element::parent(&name, [Element::parent("geox:origin", [point]), in_words]),
                    "directionDescription",
                    shape,
                )
            }
            _ => self.reject(
                Code::GeometryCount,
                shape.at,
                format!("`{name}` needs one point, and a vector that is not zero. Give it both."),
            ),
        }
    }

    /// Copies in the parts that kept markup refers to, which a document may have under other ids, or not at all.
    fn copy_parts_in(&mut self, element: &mut Element, at: Location) {
        element.children.iter_mut().for_each(|child| self.copy_parts_in(child, at));
        let is_part = element.name.starts_with("gml:")
            && (holds_members(element.local()) || matches!(element.local(), "pointProperty" | "pointRep"));
        if let Some(href) = element.attribute("href").filter(|_| is_part && element.children.is_empty())
            && self.xml.enter_reference(href, at)
        {
            let mut part = self.xml.element();
            part.walk_mut(&mut |inner| _ = inner.take_attribute("id"));
            element.take_attribute("href");
            element.children.push(part);
        }
    }

    /// Keeps a shape as markup. `element` has neither the attributes nor the children that its object took.
    pub(super) fn uninterpreted(
        &mut self,
        mut element: Element,
        form: &str,
        shape: &mut Context,
    ) -> Geometry {
        let message = format_args!(
            "`{}` is a form that is not interpreted. The shape is kept and written back, but not drawn or found by a box; send straight segments or a mesh.",
            excerpt(form, 60)
        );
        self.xml.findings.add(Code::GeometryUninterpreted, shape.at, message);
        self.copy_parts_in(&mut element, shape.at);
        element.walk_mut(&mut |inner| {
            inner
                .attributes
                .iter_mut()
                .filter(|each| each.0 == "gml:srsDimension")
                .for_each(|each| each.0 = "srsDimension".into());
        });
        self.ids.claim_in(&mut element);
        element
            .attributes
            .extend(shape.dimension.map(|dimension| ("srsDimension".into(), dimension.to_string())));
        shape.object.extras.insert(0, element);
        Geometry::Unknown
    }
}
