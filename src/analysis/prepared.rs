//! A feature made ready for drilling and cutting: its rock and its surfaces in search trees.

use std::io;

use crate::geometry::Bounds;
use crate::geometry::blocks::Region;
use crate::geometry::solid::{Body, Solid};
use crate::geometry::triangles::TriangleTree;
use crate::model::feature::Feature;

pub struct PreparedFeature {
    pub(super) solid: Option<Solid>,
    pub(super) surfaces: Vec<TriangleTree>,
    /// Whether its shell has gaps that matter, or its boundary lacks a member.
    pub(super) is_approximate: bool,
}

impl PreparedFeature {
    /// Of several geometries, the first body stands for the feature, or else the first with faces. Of a lazy
    /// shape it has only what is near the region.
    pub fn new(feature: &Feature, region: Region, clip: &Bounds) -> io::Result<Self> {
        let mut body = Body::default();
        for shape in feature.geometries.iter().filter_map(|each| each.shape.as_ref()) {
            let next = shape.body_near(region, clip)?;
            if next.solid.is_some() {
                body = next;
                break;
            }
            if body.surfaces.is_empty() {
                body = next;
            }
        }
        let has_gaps = body.solid.as_ref().is_some_and(Solid::is_approximate);
        Ok(Self {
            solid: body.solid,
            surfaces: body.surfaces.into_iter().map(TriangleTree::new).collect(),
            is_approximate: has_gaps || feature.is_approximate(),
        })
    }

    pub fn bytes(&self) -> usize {
        let surfaces: usize = self.surfaces.iter().map(TriangleTree::bytes).sum();
        surfaces + self.solid.as_ref().map_or(0, Solid::bytes)
    }

    #[cfg(test)]
    pub(super) fn of_shape(geometry: crate::geometry::Geometry) -> std::sync::Arc<Self> {
        use crate::model::feature::Representation;
        use crate::model::shape::Shape;

        let geometries = vec![Representation::of_shape(Shape::new(Default::default(), geometry))];
        let feature = Feature { geometries, ..Feature::default() };
        Self::new(&feature, &|_| true, &Bounds::EMPTY).unwrap().into()
    }
}
