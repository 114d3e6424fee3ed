//! Any shape. Those of GML are written here, and the standard's own in `mesh` and `grid`.

use std::io;

use super::object::{Note, finish_object_start, standard_properties, write_link};
use super::position::{SrsDimension, write_position, write_position_list, write_rings};
use super::renumber::Renumbered;
use super::{Document, Profile, binary, grid, mesh};
use crate::format::output::Output;
use crate::geometry::blocks::{LoadedPages, Paged};
use crate::geometry::{Geometry, GroupKind, PatchKind, Path, SurfacePatch, wkb};
use crate::model::markup::Element;
use crate::model::object::Object;
use crate::model::project::Version;
use crate::model::shape::Shape;

impl Document<'_> {
    /// Writes a property that holds a shape, or is empty. The `notes` go on the outermost geometry.
    pub(super) fn write_shape_property(
        &self,
        property: &str,
        shape: Option<&Shape>,
        notes: Vec<Note>,
        out: &mut Output,
    ) {
        let Some(shape) = shape else {
            out.leaf(property, "");
            return;
        };
        let mut writer = ShapeWriter {
            version: self.version,
            profile: self.profile,
            prefers_wkb: self.binary,
            objects: shape.parts.iter(),
            lazy_pages: None,
        };
        if let Some(large) = &shape.lazy
            && let Some(pages) = large.pages()
        {
            writer.lazy_pages = Some(&pages);
            return writer.write_property(property, &pages.outline().empty, notes, out);
        }
        match shape.whole() {
            Ok(geometry) => writer.write_property(property, &geometry, notes, out),
            Err(error) => out.note_failure(Err(error)),
        }
    }

    /// Writes a geometry that has no ids, and no property around it.
    pub(super) fn write_bare_geometry(&self, geometry: &Geometry, out: &mut Output) {
        let mut writer = ShapeWriter {
            version: self.version,
            profile: self.profile,
            prefers_wkb: false,
            objects: [].iter(),
            lazy_pages: None,
        };
        writer.write_geometry(geometry, Vec::new(), out);
    }
}

/// Walks the geometries of one shape, parents first.
struct ShapeWriter<'a> {
    version: Version,
    profile: Profile,
    prefers_wkb: bool,
    /// The id and names of each geometry that is still to be written, in the same order.
    objects: std::slice::Iter<'a, Object>,
    /// The lists of a lazy shape, whose geometry has none.
    lazy_pages: Option<&'a dyn Paged>,
}

impl ShapeWriter<'_> {
    /// A geometry that is given elsewhere in the feature is written as a link, unless it has notes to hold.
    fn write_property(&mut self, property: &str, geometry: &Geometry, notes: Vec<Note>, out: &mut Output) {
        if notes.is_empty()
            && let Some(object) = self.objects.as_slice().first()
            && let Some(id) = &object.same_as
        {
            write_link(property, &format!("#{id}"), out);
            // Skips the objects of this geometry and of those inside it.
            self.objects.nth(geometry.node_count() - 1);
            return;
        }
        out.open(property);
        self.write_geometry(geometry, notes, out);
        out.close(property).drain_if_full();
    }

    fn write_geometry(&mut self, geometry: &Geometry, notes: Vec<Note>, out: &mut Output) {
        let anonymous = Object::default();
        let object = self.objects.next().unwrap_or(&anonymous);
        match geometry {
            Geometry::Unknown => {
                out.element(&uninterpreted(object, &notes));
            }
            Geometry::Grid(grid) => grid::write_grid(grid, object, notes, self.version, self.profile, out),
            _ => self.write_element(geometry, object, notes, out),
        }
    }

    /// Writes a geometry whose element is named after its kind.
    fn write_element(&mut self, geometry: &Geometry, object: &Object, notes: Vec<Note>, out: &mut Output) {
        let prefix = namespace_prefix(geometry);
        out.raw("<").raw(prefix).raw(geometry.kind());
        let loaded_pages = LoadedPages::of(geometry);
        if let Some(loaded_pages) = &loaded_pages {
            let outcome = self.write_pages(self.lazy_pages.unwrap_or(loaded_pages), object, notes, out);
            out.note_failure(outcome);
        } else if self.is_binary(geometry) {
            finish_binary_start(object, &notes, out);
            binary::write_whole(geometry, out);
        } else {
            finish_object_start(object, &notes, out);
            self.write_content(geometry, object, out);
        }
        out.elements(&object.extras);
        out.raw("</").raw(prefix).raw(geometry.kind()).raw(">");
    }

    fn is_binary(&self, geometry: &Geometry) -> bool {
        self.prefers_wkb && wkb::is_lossless(geometry)
    }

    /// Ends the start tag of a mesh, of polyhedra or of a corner-point grid, and writes its content.
    fn write_pages(
        &self,
        shape: &dyn Paged,
        object: &Object,
        mut notes: Vec<Note>,
        out: &mut Output,
    ) -> io::Result<()> {
        if self.is_binary(&shape.outline().empty) {
            finish_binary_start(object, &notes, out);
            return binary::write_pages(shape, out);
        }
        if self.profile == Profile::Sdk {
            let renumbered = Renumbered::new(shape, &mut notes)?;
            finish_object_start(object, &notes, out);
            return mesh::write_content(&renumbered, self.profile, out);
        }
        notes.extend(mesh::cell_numbers_note(shape)?);
        finish_object_start(object, &notes, out);
        mesh::write_content(shape, self.profile, out)
    }

    fn write_content(&mut self, geometry: &Geometry, object: &Object, out: &mut Output) {
        match geometry {
            Geometry::Point { at, flat } => {
                write_position("gml:pos", at, SrsDimension::from_flat(*flat), out)
            }
            Geometry::LineString(path) => write_position_list(path, out),
            Geometry::Curve(segments) => write_segments(segments, out),
            Geometry::Polygon(rings) => write_rings(rings, out),
            Geometry::Surface(_, patches) => write_patches(patches, out),
            Geometry::Group(GroupKind::GeoAnnotation, points) => self.write_annotation(points, object, out),
            Geometry::Group(kind, members) => self.write_members(*kind, members, out),
            Geometry::Line { through, direction } => {
                self.write_property("geox:origin", through, Vec::new(), out);
                write_position("geox:direction", direction, SrsDimension::Three, out);
            }
            Geometry::Plane { through, normal } => {
                self.write_property("geox:containedPoint", through, Vec::new(), out);
                write_position("geox:normal", normal, SrsDimension::Three, out);
            }
            // These have writers of their own.
            Geometry::Mesh(_) | Geometry::Polyhedra(_) | Geometry::CornerPoint(_) => {}
            Geometry::Unknown | Geometry::Grid(_) => {}
        }
    }

    fn write_members(&mut self, kind: GroupKind, members: &[Geometry], out: &mut Output) {
        for (index, member) in members.iter().enumerate() {
            let is_outer_shell = kind == GroupKind::Solid && index == 0;
            let property = if is_outer_shell { "gml:exterior" } else { member_property(kind) };
            out.raw("\n");
            self.write_property(property, member, Vec::new(), out);
        }
    }

    fn write_annotation(&mut self, points: &[Geometry], object: &Object, out: &mut Output) {
        out.raw("<gml:pointMembers>");
        for point in points {
            self.write_geometry(point, Vec::new(), out);
        }
        out.raw("</gml:pointMembers><Labels>");
        for (point_number, text) in &object.labels {
            out.raw("<Label IndexNo=\"").integer(*point_number).raw("\">").text(text).raw("</Label>");
        }
        out.raw("</Labels>");
    }
}

fn finish_binary_start(object: &Object, notes: &[Note], out: &mut Output) {
    out.attribute("dt:dt", "base64Binary");
    finish_object_start(object, notes, out);
}

/// The prefix of a geometry's element, with its colon. Geo3DML's own elements have none.
fn namespace_prefix(geometry: &Geometry) -> &'static str {
    match geometry {
        Geometry::Group(GroupKind::GeoAnnotation, _) => "",
        Geometry::Group(kind, _) if member_property(*kind).starts_with("geox:") => "geox:",
        Geometry::Mesh(_) | Geometry::Polyhedra(_) | Geometry::CornerPoint(_) => "",
        Geometry::Line { .. } | Geometry::Plane { .. } => "geox:",
        _ => "gml:",
    }
}

/// The property that holds the members of a group.
fn member_property(kind: GroupKind) -> &'static str {
    use GroupKind::*;
    match kind {
        MultiPoint => "gml:pointMember",
        MultiCurve | CompositeCurve => "gml:curveMember",
        MultiSurface | CompositeSurface | Shell => "gml:surfaceMember",
        MultiSolid | CompositeSolid => "gml:solidMember",
        MultiGeometry => "gml:geometryMember",
        GeometricComplex => "gml:element",
        OrientableCurve => "gml:baseCurve",
        OrientableSurface => "gml:baseSurface",
        Solid => "gml:interior",
        GeoAnnotation => "gml:pointMembers",
        MultiConvexPolyhedron => "geox:element",
        Tetrahedron | Pyramid | Wedge | Hexahedron | ConvexPolyhedron => "geox:vertex",
    }
}

fn write_segments(segments: &[Path], out: &mut Output) {
    out.raw("<gml:segments>");
    for segment in segments {
        out.raw("<gml:LineStringSegment>");
        write_position_list(segment, out);
        out.raw("</gml:LineStringSegment>");
    }
    out.raw("</gml:segments>");
}

fn write_patches(patches: &[SurfacePatch], out: &mut Output) {
    out.raw("<gml:patches>");
    for patch in patches {
        // Only a polygon patch can have holes.
        let name = match patch.kind {
            PatchKind::Triangle if patch.rings.len() == 1 => "gml:Triangle",
            PatchKind::Rectangle if patch.rings.len() == 1 => "gml:Rectangle",
            _ => "gml:PolygonPatch",
        };
        out.raw("\n").open(name);
        write_rings(&patch.rings, out);
        out.close(name);
    }
    out.raw("</gml:patches>");
}

/// A shape that was kept as markup, which is its first extra, with the id and names that were read out of it.
fn uninterpreted(object: &Object, notes: &[Note]) -> Element {
    let mut extras = object.extras.iter().cloned();
    let mut element = extras.next().unwrap_or_else(|| Element::new("gml:MultiGeometry"));

    let mut attributes = Vec::new();
    let id = object.document_id();
    if !id.is_empty() {
        attributes.push(("gml:id".to_owned(), id.into_owned()));
    }
    attributes.extend_from_slice(&object.attributes);
    attributes.append(&mut element.attributes);
    element.attributes = attributes;

    let mut children = standard_properties(object, notes);
    children.append(&mut element.children);
    children.extend(extras);
    element.children = children;
    element
}
