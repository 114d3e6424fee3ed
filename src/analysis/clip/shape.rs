//! Clips one shape and the values on it, reading no more of a lazy one than that needs.

use std::io;

use super::assemble::Fragments;
use super::pieces::{PieceCutter, frame};
use super::{cell_faces, rock, trace, values};
use crate::geometry::clip::{ClipRegion, TinBuilder};
use crate::geometry::measure::Measures;
use crate::geometry::{Bounds, GroupKind};
use crate::model::coverage::Coverage;
use crate::model::feature::{GeometrySummary, Representation};
use crate::model::shape::{LazyKind, Shape};

/// What is known of a shape before it is read.
#[derive(Clone, Copy, PartialEq)]
pub enum Content {
    /// A body, and no points or lines.
    OnlyRock,
    NoRock,
    Unknown,
}

impl Content {
    /// Of a feature's first shape.
    pub fn of(summary: &GeometrySummary) -> Self {
        let mixed_kinds = [GroupKind::MultiGeometry.name(), GroupKind::GeometricComplex.name()];
        let may_be_mixed = summary.kind.as_deref().is_some_and(|kind| mixed_kinds.contains(&kind));
        match summary.measures {
            Measures { volume: Some(_), .. } if !may_be_mixed => Self::OnlyRock,
            Measures { volume: None, length, area } if length.or(area).is_some() => Self::NoRock,
            _ => Self::Unknown,
        }
    }
}

pub struct ShapePart {
    pub shape: Shape,
    pub coverages: Vec<Coverage>,
    pub measures: Measures,
}

pub struct ShapeClipper<'a> {
    pub region: &'a ClipRegion,
    /// That of the whole feature.
    pub envelope: &'a Bounds,
}

impl ShapeClipper<'_> {
    /// `coverages` have their values on the shape. None if nothing of it is in the box.
    pub fn clip(
        &self,
        shape: &Shape,
        coverages: &[&Coverage],
        content: Content,
    ) -> io::Result<Option<ShapePart>> {
        let needs_only_body = content == Content::OnlyRock && coverages.is_empty();
        if shape.lazy_kind() == Some(LazyKind::Other) && !needs_only_body {
            let loaded = Shape::with_parts(shape.whole()?.into_owned(), shape.parts.clone());
            return self.clip(&loaded, coverages, content);
        }
        let geometry = &shape.geometry;
        if !shape.is_lazy() && !geometry.is_unbounded() && self.region.covers(&geometry.bounds()) {
            let coverages = coverages.iter().map(|&coverage| coverage.clone()).collect();
            return Ok(Some(ShapePart {
                shape: shape.clone(),
                coverages,
                measures: geometry.measure().measures,
            }));
        }

        let frame = frame(geometry, self.region);
        let cutter = PieceCutter::new(self.region, self.envelope, frame);
        let rock = if content == Content::NoRock { None } else { rock::clip(shape, self.region, &cutter)? };
        if !shape.is_lazy() || (rock.is_some() && coverages.is_empty()) {
            return self.finish(shape, coverages, rock, &cutter);
        }
        let lazy = Representation {
            coverages: coverages.iter().map(|&coverage| coverage.clone()).collect(),
            ..Representation::of_shape(shape.clone())
        };
        let near = lazy.excerpt(&|bounds| self.region.may_touch(bounds))?;
        let Some(shape) = &near.shape else { return Ok(None) };
        self.finish(shape, &near.coverages.iter().collect::<Vec<_>>(), rock, &cutter)
    }

    /// `shape` has at least the cells near the box, unless `rock` is all that is wanted of it.
    fn finish(
        &self,
        shape: &Shape,
        coverages: &[&Coverage],
        rock: Option<rock::RockPart>,
        cutter: &PieceCutter,
    ) -> io::Result<Option<ShapePart>> {
        let geometry = &shape.geometry;
        let mut fragments = Fragments::default();
        let mut measures = Measures::default();
        match rock {
            None => {
                cutter.add_all(geometry, coverages, &mut fragments);
                measures.area = fragments.area();
            }
            Some(rock) => {
                cutter.add_points_and_lines(geometry, &mut fragments);
                measures.volume = Some(rock.volume);
                if !geometry.is_uniform_volume() {
                    measures.area = Some(rock.mesh.area());
                }
                fragments.tin = if coverages.is_empty() {
                    TinBuilder::untraced(rock.mesh)
                } else if let Some(faces) = cell_faces::cut(geometry, coverages, self.region) {
                    faces
                } else {
                    trace::onto(rock.mesh, geometry)
                };
            }
        }
        measures.length = fragments.length();

        let Some(part) = fragments.assemble(shape) else { return Ok(None) };
        let mut followed = Vec::new();
        for coverage in coverages {
            followed.extend(values::follow(coverage, geometry, &part.shape.geometry, &part.sources)?);
        }
        Ok(Some(ShapePart { shape: part.shape, coverages: followed, measures }))
    }
}
