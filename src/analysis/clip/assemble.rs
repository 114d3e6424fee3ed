//! Makes one shape of the fragments that are left of another.

use super::offsets::Offsets;
use crate::geometry::clip::{Fragment, Sources, TinBuilder};
use crate::geometry::pieces::Piece;
use crate::geometry::vector::{norm, sub};
use crate::geometry::{Bounds, Geometry, GroupKind, PatchKind, SurfaceKind, SurfacePatch, triangles};
use crate::model::object::Object;
use crate::model::shape::Shape;

#[derive(Default)]
pub struct Fragments {
    /// Points, line strings and polygons.
    simple: Vec<Fragment>,
    /// All triangles of meshes and bodies.
    pub tin: TinBuilder,
}

pub struct TracedShape {
    pub shape: Shape,
    pub sources: Sources,
}

impl Fragments {
    /// `offsets` are those of the piece that they were cut from.
    pub fn add(&mut self, fragments: impl IntoIterator<Item = Fragment>, offsets: Offsets) {
        for mut fragment in fragments {
            offsets.apply(&mut fragment.sources);
            self.simple.push(fragment);
        }
    }

    fn pieces(&self) -> impl Iterator<Item = Piece<'_>> {
        self.simple.iter().flat_map(|fragment| fragment.geometry.pieces(&Bounds::EMPTY))
    }

    /// None if there are no lines.
    pub fn length(&self) -> Option<f64> {
        let mut length = None;
        for piece in self.pieces() {
            if let Piece::Line(points) = piece {
                let own: f64 = points.windows(2).map(|ends| norm(sub(ends[1], ends[0]))).sum();
                *length.get_or_insert(0.0) += own;
            }
        }
        length
    }

    /// None if there are no faces.
    pub fn area(&self) -> Option<f64> {
        let mut area = if self.tin.mesh.triangles.is_empty() { None } else { Some(self.tin.mesh.area()) };
        for piece in self.pieces() {
            if let Piece::Faces(faces) = piece {
                *area.get_or_insert(0.0) += triangles::area(&faces.vertices, &faces.triangles());
            }
        }
        area
    }

    /// The kind of shape nearest to the whole's that holds them. None if there are none.
    pub fn assemble(self, whole: &Shape) -> Option<TracedShape> {
        let mut sources = Sources::default();
        let mut members = Vec::new();
        for fragment in self.simple.into_iter().chain(self.tin.finish(whole.geometry.is_flat())) {
            members.push(fragment.geometry);
            sources.append(fragment.sources);
        }
        if members.is_empty() {
            return None;
        }
        let geometry = group(members, &whole.geometry);
        let objects = objects(whole, geometry.node_count(), &sources);
        Some(TracedShape { shape: Shape::with_parts(geometry, objects), sources })
    }
}

fn group(mut members: Vec<Geometry>, whole: &Geometry) -> Geometry {
    let all = |kind: &str| members.iter().all(|member| member.kind() == kind);
    let was_aggregate = matches!(
        whole,
        Geometry::Group(GroupKind::MultiPoint | GroupKind::MultiCurve | GroupKind::MultiSurface, _)
    );
    let kind = match whole {
        Geometry::Group(kind @ (GroupKind::MultiGeometry | GroupKind::GeoAnnotation), _) => *kind,
        Geometry::Surface(kind, _) if all("Polygon") => return surface(*kind, members),
        _ if all("GeoTin") || (members.len() == 1 && !was_aggregate) => return members.remove(0),
        _ if all("Point") => GroupKind::MultiPoint,
        _ if all("LineString") => GroupKind::MultiCurve,
        _ if all("Polygon") => GroupKind::MultiSurface,
        _ => GroupKind::MultiGeometry,
    };
    Geometry::Group(kind, members)
}

/// A triangle that is cut is no longer one.
fn surface(kind: SurfaceKind, polygons: Vec<Geometry>) -> Geometry {
    let mut patches = Vec::new();
    for polygon in polygons {
        if let Geometry::Polygon(rings) = polygon {
            patches.push(SurfacePatch { kind: PatchKind::Polygon, rings });
        }
    }
    Geometry::Surface(if kind == SurfaceKind::Triangulated { SurfaceKind::Polyhedral } else { kind }, patches)
}

/// The outermost keeps the whole's id and names, and those inside it are numbered after it.
fn objects(whole: &Shape, count: usize, sources: &Sources) -> Vec<Object> {
    let mut outer = whole.parts.first().cloned().unwrap_or_default();
    outer.same_as = None;
    outer.extras.clear();
    outer.standard.retain(|element| element.local() != "boundedBy");
    // An annotation's texts go with their points.
    outer.labels.retain_mut(|(point, _)| match sources.elements.binary_search(&Some(*point as usize)) {
        Ok(position) => {
            *point = position as u32;
            true
        }
        Err(_) => false,
    });
    let id = outer.document_id().into_owned();
    let inner = (1..count).map(|number| match id.as_str() {
        "" => Object::default(),
        id => Object::with_id(format!("{id}.clip.{number}")),
    });
    std::iter::once(outer).chain(inner).collect()
}
