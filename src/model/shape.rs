//! A geometry together with the ids and names that it came with.
//!
//! A large shape may be *lazy*: it is then read in parts, as they are asked for. The methods here work alike
//! on a loaded shape and on a lazy one, on which they block.

use std::borrow::Cow;
use std::sync::Arc;
use std::{fmt, io};

use super::object::Object;
use crate::geometry::blocks::Region;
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
    pub lazy: Option<LazyShape>,
}

/// What can be read of a lazy shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(dead_code, reason = "the store makes them")]
pub enum LazyKind {
    /// A mesh, polyhedra or a corner-point grid, which has excerpts and pages too.
    Cells,
    /// Only its body, or the whole of it.
    Other,
}

/// Reads the parts of one large shape.
pub trait ShapeReader: Send + Sync {
    fn kind(&self) -> LazyKind;

    fn whole(&self) -> io::Result<Geometry>;
}

#[derive(Clone)]
pub struct LazyShape(pub Arc<dyn ShapeReader>);

impl fmt::Debug for LazyShape {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("LazyShape")
    }
}

impl PartialEq for LazyShape {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

#[allow(dead_code, reason = "clips and footprints use these")]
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
        self.lazy.as_ref().map(|LazyShape(reader)| reader.kind())
    }

    /// Reads all of a lazy shape.
    pub fn whole(&self) -> io::Result<Cow<'_, Geometry>> {
        match &self.lazy {
            Some(LazyShape(reader)) => reader.whole().map(Cow::Owned),
            None => Ok(Cow::Borrowed(&self.geometry)),
        }
    }

    /// Its body, with at least the triangles whose boxes the region may touch. So the rock on a line is
    /// right only if the region holds the whole line. Unbounded planes are cut to `clip`.
    pub fn body_near(&self, _region: Region, clip: &Bounds) -> io::Result<Body> {
        Ok(Body::of(&*self.whole()?, clip))
    }

    /// Visits all the triangles of its body, a part at a time.
    pub fn for_each_boundary_part(
        &self,
        clip: &Bounds,
        visit: &mut dyn FnMut(&TriangleMesh),
    ) -> io::Result<()> {
        Body::of(&*self.whole()?, clip).meshes().for_each(visit);
        Ok(())
    }
}
