//! A feature made ready for drilling and cutting: its rock, its surfaces and its cells in search trees.

use super::samples::Sampler;
use crate::geometry::Bounds;
use crate::geometry::solid::{Body, Solid};
use crate::geometry::triangles::TriangleTree;
use crate::model::feature::Feature;

pub struct PreparedFeature {
    pub(super) solid: Option<Solid>,
    pub(super) surfaces: Vec<TriangleTree>,
    pub(super) sampler: Option<Sampler>,
    /// Whether its shell has gaps that matter, or its boundary lacks a member.
    pub(super) is_approximate: bool,
}

impl PreparedFeature {
    /// Of several geometries, the first body stands for the feature, or else the first with faces.
    pub fn new(feature: Feature, clip: &Bounds) -> Self {
        let mut body = Body::default();
        for geometry in feature.shapes() {
            let next = Body::of(geometry, clip);
            if next.solid.is_some() {
                body = next;
                break;
            }
            if body.surfaces.is_empty() {
                body = next;
            }
        }
        let has_gaps = body.solid.as_ref().is_some_and(Solid::is_approximate);
        Self {
            solid: body.solid,
            surfaces: body.surfaces.into_iter().map(TriangleTree::new).collect(),
            is_approximate: has_gaps || feature.is_approximate(),
            sampler: feature.geometries.into_iter().find_map(Sampler::new),
        }
    }

    pub fn bytes(&self) -> usize {
        let surfaces: usize = self.surfaces.iter().map(TriangleTree::bytes).sum();
        surfaces
            + self.solid.as_ref().map_or(0, Solid::bytes)
            + self.sampler.as_ref().map_or(0, Sampler::bytes)
    }

    #[cfg(test)]
    pub(super) fn of_shape(geometry: crate::geometry::Geometry) -> Self {
        use crate::model::feature::Representation;
        use crate::model::shape::Shape;
        let shape = Some(Shape::new(Default::default(), geometry));
        let geometries = vec![Representation { shape, ..Representation::default() }];
        Self::new(Feature { geometries, ..Feature::default() }, &Bounds::EMPTY)
    }
}
