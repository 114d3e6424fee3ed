//! A geometry together with the ids and names that it came with.
//!
//! A large shape may be *lazy*: it is then read in parts, as they are asked for. The methods here work alike
//! on a loaded shape and on a lazy one, on which they block.

use std::borrow::Cow;
use std::io;
use std::sync::Arc;

use super::object::Object;
use crate::geometry::blocks::{CellSource, CornerPointWindow, LargeShape, LoadedPages, Paged, Region};
use crate::geometry::crs::QueryBox;
use crate::geometry::solid::Body;
use crate::geometry::triangles::TriangleMesh;
use crate::geometry::{Bounds, Geometry};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Shape {
    /// [`Geometry::Unknown`] if the shape is lazy, or in a feature whose shapes have not been loaded.
    pub geometry: Geometry,
    /// The id and names of the geometry and of each one inside it, parents first.
    /// The markup of a [`Geometry::Unknown`] is the one extra of its part.
    pub parts: Vec<Object>,
    pub lazy: Option<Arc<LargeShape>>,
}

/// What can be read of a lazy shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LazyKind {
    /// A mesh, polyhedra or a corner-point grid, which has excerpts and pages too.
    Cells,
    /// Only its body, or the whole of it.
    Other,
}

impl Shape {
    /// `object` names the whole geometry. The ones inside it get no ids.
    pub fn new(object: Object, geometry: Geometry) -> Self {
        let mut parts = vec![object];
        parts.resize(geometry.node_count(), Object::default());
        Self::with_parts(geometry, parts)
    }

    pub fn with_parts(geometry: Geometry, parts: Vec<Object>) -> Self {
        Self { geometry, parts, lazy: None }
    }

    pub fn is_lazy(&self) -> bool {
        self.lazy.is_some()
    }

    pub fn lazy_kind(&self) -> Option<LazyKind> {
        let has_pages = self.lazy.as_ref()?.outline().is_some();
        Some(if has_pages { LazyKind::Cells } else { LazyKind::Other })
    }

    /// The geometry, or else one of the same kind with empty lists. Unknown if only all of it can tell.
    pub fn geometry_or_outline(&self) -> &Geometry {
        match self.lazy.as_ref().and_then(|large| large.outline()) {
            Some(outline) => &outline.empty,
            None => &self.geometry,
        }
    }

    /// Reads all of a lazy shape.
    pub fn whole(&self) -> io::Result<Cow<'_, Geometry>> {
        match &self.lazy {
            Some(large) => large.whole().map(Cow::Owned),
            None => Ok(Cow::Borrowed(&self.geometry)),
        }
    }

    /// None unless it is a mesh, polyhedra or a corner-point grid.
    pub fn pages(&self) -> Option<Box<dyn Paged + '_>> {
        match &self.lazy {
            Some(large) => Some(Box::new(large.pages()?)),
            None => Some(Box::new(LoadedPages::of(&self.geometry)?)),
        }
    }

    /// Its body, with at least the triangles whose boxes the region may touch. So the rock on a line is
    /// right only if the region holds the whole line. Unbounded planes are cut to `clip`.
    pub fn body_near(&self, region: Region, clip: &Bounds) -> io::Result<Body> {
        match &self.lazy {
            Some(large) => large.body_near(region, clip),
            None => Ok(Body::of(&self.geometry, clip)),
        }
    }

    /// Visits all the triangles of its body, a part at a time.
    pub fn for_each_boundary_part(
        &self,
        clip: &Bounds,
        visit: &mut dyn FnMut(&TriangleMesh),
    ) -> io::Result<()> {
        if let Some(large) = &self.lazy {
            return large.for_each_boundary_part(clip, visit);
        }
        Body::of(&self.geometry, clip).meshes().for_each(visit);
        Ok(())
    }

    pub fn intersects(&self, window: &QueryBox) -> io::Result<bool> {
        match &self.lazy {
            Some(large) => large.intersects(window),
            None => Ok(window.intersects(&self.geometry)),
        }
    }

    /// The cells whose boxes the region may touch, numbered by their positions. None if it lists no cells.
    pub(in crate::model) fn cells_near(&self, region: Region) -> io::Result<Option<Geometry>> {
        match &self.lazy {
            Some(large) => large.excerpt_near(region),
            None => Ok(CellSource::of_whole(&self.geometry).map(|source| source.excerpt_near(region))),
        }
    }

    /// The smallest lattice around the cells of a corner-point grid that the region may touch. None if there
    /// are no such cells.
    pub fn corner_point_window(&self, region: Region) -> io::Result<Option<CornerPointWindow>> {
        let Some(pages) = self.pages() else { return Ok(None) };
        let Some(mut excerpt) = self.cells_near(region)? else { return Ok(None) };
        CornerPointWindow::around(&excerpt.take_positions().cells, &*pages)
    }
}
