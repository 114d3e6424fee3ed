//! A polygon's ring: a list of positions, or curves that follow one another.

use super::Reader;
use super::gml::{Unread, children_of};
use super::shape::Context;
use crate::geometry::{Geometry, GroupKind, Path, pieces};
use crate::model::markup::Element;
use crate::model::object::Object;

fn oriented(mut paths: Vec<Path>, orientation: Option<&str>) -> Vec<Path> {
    if orientation == Some("-") {
        paths.reverse();
        paths.iter_mut().for_each(|path| path.points.reverse());
    }
    paths
}

/// The paths of a curve that has been read already. `parts` has its objects, parents first.
fn paths_of(curve: Geometry, parts: &mut std::slice::Iter<Object>) -> Result<Vec<Path>, Unread> {
    let orientation = parts.next().and_then(|part| part.attribute("orientation"));
    match curve {
        Geometry::LineString(path) => Ok(vec![path]),
        Geometry::Curve(segments) => Ok(segments),
        Geometry::Group(GroupKind::OrientableCurve | GroupKind::CompositeCurve, members) => {
            let all =
                members.into_iter().map(|member| paths_of(member, parts)).collect::<Result<Vec<_>, _>>()?;
            Ok(oriented(all.concat(), orientation))
        }
        other => Err(other.kind().into()),
    }
}

/// Turns each path that ends where it should start, and tells whether there was one.
fn turn_to_meet(paths: &mut [Path]) -> bool {
    let ends = |path: &Path| [path.points.first().copied(), path.points.last().copied()];
    let mut has_turned = false;
    if let [head, second, rest @ ..] = paths {
        let ([first, last], next) = (ends(head), ends(second));
        // The second of two ends at the first one's start in any case.
        if !next.contains(&last) && (next[0] == first || next[1] == first && !rest.is_empty()) {
            head.points.reverse();
            has_turned = true;
        }
    }
    for at in 1..paths.len() {
        let ([_, last], next) = (ends(&paths[at - 1]), ends(&paths[at]));
        if next[0] != last && next[1] == last {
            paths[at].points.reverse();
            has_turned = true;
        }
    }
    has_turned
}

impl Reader<'_> {
    pub(super) fn ring(&mut self, ring: &Element, shape: &mut Context) -> Result<Path, Unread> {
        if ring.local() == "LinearRing" {
            return self.positions(ring, true, shape);
        }
        let mut paths = self.curves_in(ring, shape)?;
        if turn_to_meet(&mut paths) {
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

    fn curves_in(&mut self, parent: &Element, shape: &mut Context) -> Result<Vec<Path>, Unread> {
        let mut paths = Vec::new();
        for member in children_of(parent, &["curveMember", "baseCurve"])? {
            paths.extend(match (member.children.first(), member.attribute("href")) {
                (Some(curve), _) => match curve.local() {
                    "LineString" => vec![self.positions(curve, false, shape)?],
                    "Curve" => self.segments(curve, shape)?,
                    "OrientableCurve" | "CompositeCurve" => self.curves_in(curve, shape)?,
                    _ => return Err(curve.name.clone()),
                },
                (None, Some(href)) => {
                    let mut parts = Vec::new();
                    paths_of(
                        self.linked_shape(href, shape.at, &mut parts, shape.dimension),
                        &mut parts.iter(),
                    )?
                }
                (None, None) => return Err(member.name.clone()),
            });
        }
        Ok(oriented(paths, parent.attribute("orientation")))
    }
}
