//! Any shape, and the GML ones in full.

use super::Document;
use super::object::{Note, standard_properties};
use crate::format::output::Output;
use crate::geometry::{Bounds, Geometry, GroupKind, PatchKind, Path, Xyz, wkb};
use crate::model::feature::Shape;
use crate::model::markup::Element;
use crate::model::object::Object;

type Parts<'a> = std::slice::Iter<'a, Object>;

/// The prefix of a group's element, and the property that holds each member.
fn group_names(kind: GroupKind) -> (&'static str, &'static str) {
    use GroupKind::*;
    match kind {
        MultiPoint => ("gml:", "gml:pointMember"),
        MultiCurve | CompositeCurve => ("gml:", "gml:curveMember"),
        MultiSurface | CompositeSurface | Shell => ("gml:", "gml:surfaceMember"),
        MultiSolid | CompositeSolid => ("gml:", "gml:solidMember"),
        MultiGeometry => ("gml:", "gml:geometryMember"),
        GeometricComplex => ("gml:", "gml:element"),
        OrientableCurve => ("gml:", "gml:baseCurve"),
        OrientableSurface => ("gml:", "gml:baseSurface"),
        Solid => ("gml:", "gml:interior"),
        GeoAnnotation => ("", "gml:pointMembers"),
        MultiConvexPolyhedron => ("geox:", "geox:element"),
        Tetrahedron | Pyramid | Wedge | Hexahedron | ConvexPolyhedron => ("geox:", "geox:vertex"),
    }
}

fn prefix(geometry: &Geometry) -> &'static str {
    match geometry {
        Geometry::Group(kind, _) => group_names(*kind).0,
        Geometry::Mesh(_) | Geometry::Polyhedra(_) | Geometry::CornerPoint(_) => "",
        Geometry::Line { .. } | Geometry::Plane { .. } => "geox:",
        _ => "gml:",
    }
}

impl Document<'_> {
    pub(super) fn shape_property(
        &self,
        name: &str,
        shape: Option<&Shape>,
        notes: Vec<Note>,
        out: &mut Output,
    ) {
        match shape {
            Some(shape) => self.member(name, &shape.geometry, &mut shape.parts.iter(), notes, out),
            None => _ = out.raw("<").raw(name).raw("/>"),
        }
    }

    fn member(
        &self,
        property: &str,
        geometry: &Geometry,
        parts: &mut Parts,
        notes: Vec<Note>,
        out: &mut Output,
    ) {
        if let Some(id) =
            parts.as_slice().first().and_then(|object| object.same_as.as_ref()).filter(|_| notes.is_empty())
        {
            parts.nth(geometry.node_count() - 1);
            out.raw("<").raw(property).attribute("xlink:href", &format!("#{id}")).raw("/>");
        } else {
            out.open(property);
            self.shape(geometry, parts, notes, out);
            out.close(property).drain_if_full();
        }
    }

    fn shape(&self, geometry: &Geometry, parts: &mut Parts, mut notes: Vec<Note>, out: &mut Output) {
        let fallback = Object::default();
        let object = parts.next().unwrap_or(&fallback);
        match geometry {
            Geometry::Unknown => {
                out.element(&uninterpreted(object, &notes));
                return;
            }
            Geometry::Grid(grid) => return self.grid(grid, object, notes, out),
            _ => {}
        }
        out.raw("<").raw(prefix(geometry)).raw(geometry.kind());
        if self.binary && wkb::is_lossless(geometry) {
            let mut bytes = Vec::new();
            wkb::write(geometry, &Bounds::EMPTY, &mut bytes);
            out.attribute("dt:dt", "base64Binary").object_content(object, &notes);
            for line in bytes.chunks(3 << 10) {
                base64_simd::STANDARD.encode_append(line, &mut out.bytes);
                out.raw(if line.len() < bytes.len() { "\n" } else { "" }).drain_if_full();
            }
        } else {
            notes.extend(super::mesh::numbers_note(geometry));
            out.object_content(object, &notes);
            self.content(geometry, object, parts, out);
        }
        out.elements(&object.extras).raw("</").raw(prefix(geometry)).raw(geometry.kind()).raw(">");
    }

    fn content(&self, geometry: &Geometry, object: &Object, parts: &mut Parts, out: &mut Output) {
        match geometry {
            Geometry::Point { at, flat } => _ = out.position("gml:pos", at, *flat),
            Geometry::LineString(path) => positions(path, out),
            Geometry::Curve(segments) => {
                out.raw("<gml:segments>");
                for segment in segments {
                    positions(segment, out.raw("<gml:LineStringSegment>"));
                    out.raw("</gml:LineStringSegment>");
                }
                out.raw("</gml:segments>");
            }
            Geometry::Polygon(all) => rings(all, out),
            Geometry::Surface(_, patches) => {
                out.raw("<gml:patches>");
                for patch in patches {
                    let name = match patch.kind {
                        PatchKind::Triangle if patch.rings.len() == 1 => "gml:Triangle",
                        PatchKind::Rectangle if patch.rings.len() == 1 => "gml:Rectangle",
                        _ => "gml:PolygonPatch",
                    };
                    rings(&patch.rings, out.raw("\n").open(name));
                    out.close(name);
                }
                out.raw("</gml:patches>");
            }
            Geometry::Group(GroupKind::GeoAnnotation, points) => {
                out.raw("<gml:pointMembers>");
                points.iter().for_each(|point| self.shape(point, parts, Vec::new(), out));
                out.raw("</gml:pointMembers><Labels>");
                object.labels.iter().for_each(|(number, text)| {
                    _ = out.raw("<Label IndexNo=\"").integer(*number).raw("\">").text(text).raw("</Label>")
                });
                out.raw("</Labels>");
            }
            Geometry::Group(kind, members) => {
                for (position, member) in members.iter().enumerate() {
                    let property = if *kind == GroupKind::Solid && position == 0 {
                        "gml:exterior"
                    } else {
                        group_names(*kind).1
                    };
                    self.member(property, member, parts, Vec::new(), out.raw("\n"));
                }
            }
            Geometry::Line { through, direction } => {
                self.member("geox:origin", through, parts, Vec::new(), out);
                out.position("geox:direction", direction, false);
            }
            Geometry::Plane { through, normal } => {
                self.member("geox:containedPoint", through, parts, Vec::new(), out);
                out.position("geox:normal", normal, false);
            }
            Geometry::Mesh(mesh) => super::mesh::mesh(mesh, out),
            Geometry::Polyhedra(volume) => super::mesh::polyhedra(volume, out),
            Geometry::CornerPoint(grid) => super::mesh::corner_points(grid, out),
            Geometry::Unknown | Geometry::Grid(_) => {}
        }
    }
}

/// The markup that was kept, with the id and names that were read out of it.
fn uninterpreted(object: &Object, notes: &[Note]) -> Element {
    let (markup, extras) = object
        .extras
        .split_first()
        .map_or((Element::new("gml:MultiGeometry"), &[][..]), |(first, rest)| (first.clone(), rest));
    let id = object.document_id();
    let children = standard_properties(object, id != object.id, notes)
        .into_iter()
        .chain(markup.children)
        .chain(extras.iter().cloned());
    let id = (!id.is_empty()).then(|| ("gml:id".into(), id.into_owned()));
    let attributes =
        id.into_iter().chain(object.attributes.iter().cloned()).chain(markup.attributes).collect();
    Element { attributes, children: children.collect(), ..markup }
}

impl Output<'_> {
    pub(super) fn coordinates(&mut self, at: &Xyz, flat: bool) -> &mut Self {
        self.number(at[0]).raw(" ").number(at[1]);
        if flat { self } else { self.raw(" ").number(at[2]) }
    }

    pub(super) fn dimension(&mut self, flat: bool) -> &mut Self {
        self.raw(if flat { " srsDimension=\"2\"" } else { " srsDimension=\"3\"" })
    }

    pub(super) fn position(&mut self, name: &str, at: &Xyz, flat: bool) -> &mut Self {
        self.raw("<").raw(name).dimension(flat).raw(">").coordinates(at, flat).close(name)
    }
}

fn positions(path: &Path, out: &mut Output) {
    out.raw("<gml:posList").dimension(path.flat);
    if !path.points.is_empty() {
        out.raw(" count=\"").integer(path.points.len()).raw("\"");
    }
    out.raw(">")
        .joined(" ", &path.points, |out, at| _ = out.coordinates(at, path.flat))
        .raw("</gml:posList>");
}

fn rings(rings: &[Path], out: &mut Output) {
    for (position, ring) in rings.iter().enumerate() {
        let side = if position == 0 { "gml:exterior" } else { "gml:interior" };
        positions(ring, out.open(side).raw("<gml:LinearRing>"));
        out.raw("</gml:LinearRing>").close(side);
    }
}
