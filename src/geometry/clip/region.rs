//! The box that shapes are clipped to.

use std::sync::Arc;

use super::system::BoxSystem;
use super::window::{SIDES, Window};
use crate::geometry::crs::QueryBox;
use crate::geometry::{Bounds, Xyz};

pub struct ClipRegion {
    system: BoxSystem,
    extent: Bounds,
    /// The extent of the collection that is clipped, in the box's system. Empty if there are several.
    collection: Bounds,
}

impl ClipRegion {
    /// `extent` is that of the project.
    pub fn new(query: Arc<QueryBox>, extent: &Bounds) -> Self {
        Self { system: BoxSystem::new(query, extent), extent: *extent, collection: Bounds::EMPTY }
    }

    /// For the features of one collection, which has this extent.
    pub fn for_collection(self, extent: &Bounds) -> Self {
        Self { collection: self.system.image(extent), ..self }
    }

    /// Whether a shape with this envelope stays as it is.
    pub fn covers(&self, envelope: &Bounds) -> bool {
        if !self.system.query.covers(envelope) {
            return false;
        }
        let image = self.system.image(envelope);
        self.surface_windows(envelope).iter().all(|window| !window.disowns(&image))
    }

    /// False only if nothing with this envelope is in the box.
    pub fn may_touch(&self, envelope: &Bounds) -> bool {
        self.bounds().intersects(envelope)
    }

    /// The same for the vertical column that the box is part of.
    pub fn column_may_touch(&self, envelope: &Bounds) -> bool {
        let mut column = self.bounds();
        column.min[2] = f64::NEG_INFINITY;
        column.max[2] = f64::INFINITY;
        column.intersects(envelope)
    }

    /// A box in the stored coordinates around the region.
    pub fn bounds(&self) -> Bounds {
        self.system.query.search_bounds
    }

    /// The project's.
    pub fn extent(&self) -> Bounds {
        self.extent
    }

    /// Points on a side are inside.
    pub fn contains(&self, at: Xyz) -> bool {
        self.system.key(at).is_some_and(|key| self.system.boxes.iter().any(|each| each.contains_point(key)))
    }

    /// The parts of the box, for rock. Faces that lie in a side are left to the caps.
    pub fn solid_windows(&self) -> Vec<Window<'_>> {
        self.system
            .boxes
            .iter()
            .map(|&bounds| Window { system: &self.system, bounds, owned: [false; 6] })
            .collect()
    }

    /// The parts of the box, for the lines and surfaces of a feature with this envelope.
    ///
    /// What lies in a side belongs to just one of the two boxes that could share that side: the one with the
    /// greater coordinates, unless the feature, or for a flat one its collection or the project, ends
    /// there.
    pub fn surface_windows(&self, envelope: &Bounds) -> Vec<Window<'_>> {
        let image = self.system.image(envelope);
        let mut windows = self.solid_windows();
        for window in &mut windows {
            let own = window.snap_bounds(&image);
            let around = [self.collection, self.system.site].map(|bounds| window.snap_bounds(&bounds));
            for side in SIDES {
                let axis = side.axis;
                let limit = window.limit(side);
                let ends_here = |bounds: &Bounds| bounds.max[axis] == limit && bounds.min[axis] < limit;
                let goes_to_lesser =
                    ends_here(&own) || (own.max[axis] == limit && around.iter().any(ends_here));
                let has_no_depth = window.bounds.min[axis] == window.bounds.max[axis];
                window.owned[side.index()] = has_no_depth || goes_to_lesser == side.is_max;
            }
        }
        windows
    }
}
