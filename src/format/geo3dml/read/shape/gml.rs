//! Shapes that are read as a tree first, and among them GML's polygons and surfaces.

use super::positions::{is_standard_property, note_merged_parts};
use super::{Reader, ShapeContext, UnsupportedForm, expect_children};
use crate::geometry::{Geometry, PatchKind, Path, SurfaceKind, SurfacePatch};
use crate::model::markup::Element;

const POLYGON_BOUNDARIES: [&str; 4] = ["exterior", "outerBoundaryIs", "interior", "innerBoundaryIs"];
const PATCH_LISTS: [&str; 3] = ["patches", "trianglePatches", "polygonPatches"];

impl Reader<'_> {
    /// Reads a shape whose parts must all be seen before it is known whether it can be interpreted.
    pub(super) fn read_shape_as_tree(&mut self, shape: &mut ShapeContext) -> Geometry {
        let mut element = self.xml.element();
        self.move_properties_to_object(&mut element, shape);
        match self.interpret_shape(&element, shape) {
            Ok(geometry) => {
                note_merged_parts(&element, &mut shape.object);
                geometry
            }
            Err(form) => self.keep_uninterpreted(element, &form, shape),
        }
    }

    /// Leaves only the children that describe the geometry. A foreign shape is left whole.
    fn move_properties_to_object(&mut self, element: &mut Element, shape: &mut ShapeContext) {
        let is_foreign = |element: &Element| element.name.starts_with('{');
        if is_foreign(element) {
            return;
        }
        for child in std::mem::take(&mut element.children) {
            if is_foreign(&child) || is_standard_property(&child) {
                self.object_part(&mut shape.object, child, shape.at);
            } else {
                element.children.push(child);
            }
        }
    }

    fn interpret_shape(
        &mut self,
        element: &Element,
        shape: &mut ShapeContext,
    ) -> Result<Geometry, UnsupportedForm> {
        match element.local() {
            "Curve" => self.segments_of(element, shape).map(Geometry::Curve),
            "LinearRing" | "Ring" => self.ring_of(element, shape).map(Geometry::LineString),
            "Polygon" => self.polygon_rings(element, shape).map(Geometry::Polygon),
            "Surface" => self.surface_of(SurfaceKind::Surface, element, shape),
            "TriangulatedSurface" | "Tin" => self.surface_of(SurfaceKind::Triangulated, element, shape),
            "PolyhedralSurface" => self.surface_of(SurfaceKind::Polyhedral, element, shape),
            "GeoGrid" | "Grid" | "RectifiedGrid" | "GeoUniformGrid" => self.grid_of(element, shape),
            _ => Err(UnsupportedForm::of(element)),
        }
    }

    /// The outer ring of a polygon or a patch, then its holes.
    fn polygon_rings(
        &mut self,
        polygon: &Element,
        shape: &mut ShapeContext,
    ) -> Result<Vec<Path>, UnsupportedForm> {
        let mut outer = Vec::new();
        let mut holes = Vec::new();
        for boundary in expect_children(polygon, &POLYGON_BOUNDARIES)? {
            match boundary.local() {
                "exterior" | "outerBoundaryIs" => outer.extend(&boundary.children),
                _ => holes.extend(&boundary.children),
            }
        }
        let is_empty = outer.is_empty() && holes.is_empty();
        if outer.len() != 1 && !is_empty {
            return Err(UnsupportedForm::named(format!("{} with {} outer rings", polygon.name, outer.len())));
        }
        outer.into_iter().chain(holes).map(|ring| self.ring_of(ring, shape)).collect()
    }

    fn surface_of(
        &mut self,
        kind: SurfaceKind,
        surface: &Element,
        shape: &mut ShapeContext,
    ) -> Result<Geometry, UnsupportedForm> {
        let mut patches = Vec::new();
        for list in expect_children(surface, &PATCH_LISTS)? {
            for patch in &list.children {
                patches.push(SurfacePatch {
                    kind: patch_kind(patch)?,
                    rings: self.polygon_rings(patch, shape)?,
                });
            }
        }
        Ok(Geometry::Surface(kind, patches))
    }
}

fn patch_kind(patch: &Element) -> Result<PatchKind, UnsupportedForm> {
    match patch.local() {
        "PolygonPatch" => Ok(PatchKind::Polygon),
        "Triangle" => Ok(PatchKind::Triangle),
        "Rectangle" => Ok(PatchKind::Rectangle),
        _ => Err(UnsupportedForm::of(patch)),
    }
}
