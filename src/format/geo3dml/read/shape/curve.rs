//! Curves of straight segments, and rings: a list of positions, or curves that follow one another.

use std::slice;

use super::coordinates::PathKind;
use super::{Reader, ShapeContext, UnsupportedForm, expect_children};
use crate::geometry::{Geometry, GroupKind, Path, pieces};
use crate::model::markup::Element;
use crate::model::object::Object;

impl Reader<'_> {
    /// The segments of a `gml:Curve`.
    pub(super) fn segments_of(
        &mut self,
        curve: &Element,
        shape: &mut ShapeContext,
    ) -> Result<Vec<Path>, UnsupportedForm> {
        let mut paths = Vec::new();
        for list in expect_children(curve, &["segments"])? {
            for segment in &list.children {
                if segment.local() != "LineStringSegment" {
                    return Err(UnsupportedForm::of(segment));
                }
                paths.push(self.path_of(segment, PathKind::Line, shape)?);
            }
        }
        Ok(paths)
    }

    /// A `gml:LinearRing`, or a `gml:Ring` with its curves joined into one path.
    pub(super) fn ring_of(
        &mut self,
        ring: &Element,
        shape: &mut ShapeContext,
    ) -> Result<Path, UnsupportedForm> {
        if ring.local() == "LinearRing" {
            return self.path_of(ring, PathKind::Ring, shape);
        }
        let mut paths = self.member_paths(ring, shape)?;
        if reverse_to_connect(&mut paths) {
            self.assume(shape.at, "A curve of the ring ends where it should start, and was turned round");
        }
        if pieces::has_gap(&paths) {
            self.assume(
                shape.at,
                "The curves of the ring do not all meet, and were joined by straight lines",
            );
        }
        Ok(Path { points: pieces::join(&paths), flat: paths.iter().all(|path| path.flat) })
    }

    /// The paths of all the members of a ring, a composite curve or an orientable curve.
    fn member_paths(
        &mut self,
        parent: &Element,
        shape: &mut ShapeContext,
    ) -> Result<Vec<Path>, UnsupportedForm> {
        let mut paths = Vec::new();
        for member in expect_children(parent, &["curveMember", "baseCurve"])? {
            if let Some(curve) = member.children.first() {
                paths.extend(self.curve_paths(curve, shape)?);
            } else if let Some(href) = member.attribute("href") {
                let mut parts = Vec::new();
                let curve = self.read_referenced_shape(href, shape.at, &mut parts, shape.dimension);
                paths.extend(into_paths(curve, &mut parts.iter())?);
            } else {
                return Err(UnsupportedForm::of(member));
            }
        }
        apply_orientation(&mut paths, parent.attribute("orientation"));
        Ok(paths)
    }

    fn curve_paths(
        &mut self,
        curve: &Element,
        shape: &mut ShapeContext,
    ) -> Result<Vec<Path>, UnsupportedForm> {
        match curve.local() {
            "LineString" => Ok(vec![self.path_of(curve, PathKind::Line, shape)?]),
            "Curve" => self.segments_of(curve, shape),
            "OrientableCurve" | "CompositeCurve" => self.member_paths(curve, shape),
            _ => Err(UnsupportedForm::of(curve)),
        }
    }
}

/// The paths of a curve that has been read as a shape. `parts` has its objects, parents first.
fn into_paths(curve: Geometry, parts: &mut slice::Iter<Object>) -> Result<Vec<Path>, UnsupportedForm> {
    let orientation = parts.next().and_then(|part| part.attribute("orientation"));
    match curve {
        Geometry::LineString(path) => Ok(vec![path]),
        Geometry::Curve(segments) => Ok(segments),
        Geometry::Group(GroupKind::OrientableCurve | GroupKind::CompositeCurve, members) => {
            let mut paths = Vec::new();
            for member in members {
                paths.extend(into_paths(member, parts)?);
            }
            apply_orientation(&mut paths, orientation);
            Ok(paths)
        }
        other => Err(UnsupportedForm::named(other.kind())),
    }
}

fn apply_orientation(paths: &mut [Path], orientation: Option<&str>) {
    if orientation == Some("-") {
        paths.reverse();
        for path in paths {
            path.points.reverse();
        }
    }
}

/// Reverses each path that ends where it should start. Returns whether there was one.
fn reverse_to_connect(paths: &mut [Path]) -> bool {
    let mut has_reversed = false;
    if is_first_backwards(paths) {
        paths[0].points.reverse();
        has_reversed = true;
    }
    for index in 1..paths.len() {
        let joint = paths[index - 1].points.last().copied();
        let points = &mut paths[index].points;
        if points.first().copied() != joint && points.last().copied() == joint {
            points.reverse();
            has_reversed = true;
        }
    }
    has_reversed
}

/// Whether the first path meets the second with its start, and not with its end.
fn is_first_backwards(paths: &[Path]) -> bool {
    let [first, second, rest @ ..] = paths else {
        return false;
    };
    let start = first.points.first();
    let end = first.points.last();
    if second.points.first() == end || second.points.last() == end {
        return false;
    }
    // In a ring of only two, the second ends at the start of the first in any case.
    second.points.first() == start || (second.points.last() == start && !rest.is_empty())
}
