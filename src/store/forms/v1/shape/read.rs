//! Reads what `write` wrote. The fields of each struct literal are read in the order of their lines.

use postcard::Result;
use postcard::de_flavors::Slice;
use serde::de::DeserializeOwned;

use super::ShapeTag;
use crate::geometry::grid::{CornerPointGrid, Grid};
use crate::geometry::mesh::{IndexLists, Mesh, Numbering, PlaneGrid, Polyhedra, Vertices};
use crate::geometry::{Geometry, Path, SurfacePatch};
use crate::store::forms::Stored;

/// A stored length may be damaged, so room is reserved for no more items than this.
const MAX_RESERVED_ITEMS: usize = 1 << 14;

pub struct ShapeDecoder<'a> {
    input: postcard::Deserializer<'a, Slice<'a>>,
}

impl<'a> ShapeDecoder<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { input: postcard::Deserializer::from_bytes(bytes) }
    }

    /// Reads a number, a text, a form, or an array of those.
    fn take<T: DeserializeOwned>(&mut self) -> Result<T> {
        T::deserialize(&mut self.input)
    }

    fn kind<T: Stored>(&mut self) -> Result<T> {
        self.take().map(T::from_form)
    }

    fn list<T>(&mut self, read_item: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let count: usize = self.take()?;
        let mut items = Vec::with_capacity(count.min(MAX_RESERVED_ITEMS));
        for _ in 0..count {
            items.push(read_item(self)?);
        }
        Ok(items)
    }

    pub fn geometry(&mut self) -> Result<Geometry> {
        Ok(match self.take()? {
            ShapeTag::Unknown => Geometry::Unknown,
            ShapeTag::Point => Geometry::Point { at: self.take()?, flat: self.take()? },
            ShapeTag::LineString => Geometry::LineString(self.path()?),
            ShapeTag::Curve => Geometry::Curve(self.list(Self::path)?),
            ShapeTag::Polygon => Geometry::Polygon(self.list(Self::path)?),
            ShapeTag::Surface => Geometry::Surface(self.kind()?, self.list(Self::patch)?),
            ShapeTag::Group => Geometry::Group(self.kind()?, self.list(Self::geometry)?),
            ShapeTag::Mesh => Geometry::Mesh(Box::new(self.mesh()?)),
            ShapeTag::Polyhedra => Geometry::Polyhedra(Box::new(self.polyhedra()?)),
            ShapeTag::CornerPoint => Geometry::CornerPoint(Box::new(self.corner_point_grid()?)),
            ShapeTag::Grid => Geometry::Grid(Box::new(self.grid()?)),
            ShapeTag::Line => Geometry::Line { through: Box::new(self.geometry()?), direction: self.take()? },
            ShapeTag::Plane => Geometry::Plane { through: Box::new(self.geometry()?), normal: self.take()? },
        })
    }

    fn path(&mut self) -> Result<Path> {
        Ok(Path { points: self.take()?, flat: self.take()? })
    }

    fn patch(&mut self) -> Result<SurfacePatch> {
        Ok(SurfacePatch { kind: self.kind()?, rings: self.list(Self::path)? })
    }

    fn numbering(&mut self) -> Result<Numbering> {
        self.take().map(Numbering::from_listed)
    }

    fn vertices(&mut self) -> Result<Vertices> {
        Ok(Vertices { points: self.take()?, numbers: self.numbering()?, flat: self.take()? })
    }

    fn mesh(&mut self) -> Result<Mesh> {
        Ok(Mesh {
            kind: self.kind()?,
            vertices: self.vertices()?,
            corners: self.take()?,
            numbers: self.numbering()?,
            neighbours: self.take()?,
        })
    }

    fn index_lists(&mut self) -> Result<IndexLists> {
        let items = self.take()?;
        let ends = self.take()?;
        Ok(IndexLists::from_parts(items, ends))
    }

    fn polyhedra(&mut self) -> Result<Polyhedra> {
        Ok(Polyhedra {
            vertices: self.vertices()?,
            faces: self.index_lists()?,
            face_numbers: self.numbering()?,
            cells: self.index_lists()?,
            cell_numbers: self.numbering()?,
            plane: self.optional_plane_grid()?,
            ijk: self.take()?,
        })
    }

    fn optional_plane_grid(&mut self) -> Result<Option<PlaneGrid>> {
        let is_present: bool = self.take()?;
        if !is_present {
            return Ok(None);
        }
        Ok(Some(PlaneGrid {
            origin: self.take()?,
            flat_origin: self.take()?,
            azimuth: self.take()?,
            steps: self.take()?,
            dimensions: self.take()?,
        }))
    }

    fn corner_point_grid(&mut self) -> Result<CornerPointGrid> {
        Ok(CornerPointGrid {
            dimensions: self.take()?,
            pillars: self.take()?,
            depths: self.take()?,
            valid: self.take()?,
            along_pillar: self.take()?,
        })
    }

    fn grid(&mut self) -> Result<Grid> {
        Ok(Grid {
            dimension: self.take()?,
            low: self.take()?,
            cells: self.take()?,
            origin: self.take()?,
            axes: self.take()?,
            matrix: self.take()?,
            axis_labels: self.take()?,
            blank: self.take()?,
        })
    }
}
