//! The places that a coverage has values for: which shape, which of its parts, and how many there are.

use super::Reader;
use crate::format::geo3dml::read::shape::{GRID_LIMITS_NOTE, LIMITS_IN_CELLS};
use crate::format::geo3dml::translate::notes;
use crate::geometry::Geometry;
use crate::geometry::grid::Grid;
use crate::model::coverage::{Coverage, SamplingTarget, SequenceError, ValueLayout};
use crate::model::finding::{Code, Location, excerpt};
use crate::model::shape::Shape;

impl Reader<'_> {
    pub(super) fn read_domain_extension(&mut self, coverage: &mut Coverage) {
        self.members(&[], &["SamplingFrame", "SamplingTarget"], &mut |reader| match reader.xml.name() {
            "SamplingFrame" => reader.read_domain(coverage),
            _ => reader.read_sampling_target(coverage),
        });
    }

    /// Reads a `domainSet` or a `SamplingFrame`. Either refers to a shape, or has one written out.
    pub(super) fn read_domain(&mut self, coverage: &mut Coverage) {
        if let Some(href) = self.xml.attribute("href") {
            coverage.frame = href.rsplit('#').next().filter(|id| !id.is_empty()).map(String::from);
            while self.xml.child() {
                self.keep();
            }
            return;
        }
        let is_frame = self.xml.name() == "SamplingFrame";
        let Some(shape) = self.shape_property() else {
            return;
        };
        if coverage.domain.is_some() {
            let message = "The coverage writes out both a domainSet and a SamplingFrame. The second is only \
                           kept in the source; make it the feature's shape, and refer to it.";
            self.xml.findings.add(Code::ContentDropped, self.xml.at(), message);
            return;
        }
        coverage.domain = Some(shape);
        coverage.domain_is_frame = is_frame;
    }

    pub(super) fn read_sampling_target(&mut self, coverage: &mut Coverage) {
        let at = self.xml.at();
        let text = self.xml.text();
        let target = parse_target(&text);
        if coverage.target.is_some() && coverage.target != target {
            let message = "The fields lie on different kinds of place, and the last was taken for all. \
                           Give each kind a coverage of its own.";
            self.xml.findings.add(Code::CoverageValue, at, message);
        }
        coverage.target = target;
        if target.is_none() {
            let message = format!(
                "The values are said to lie on `{}`. They are kept, but not placed; \
                 write VERTEX, EDGE, FACE or VOXEL.",
                excerpt(&text, 40)
            );
            self.xml.findings.add(Code::ValueEnumeration, at, message);
            coverage.object.notes.push((notes::SAMPLING_TARGET.into(), text));
        }
    }

    /// Ties a coverage to the shape that it comes with, and checks its length against it.
    pub(in crate::format::geo3dml::read) fn fit_coverage(
        &mut self,
        mut coverage: Coverage,
        mut shape: Option<&mut Shape>,
        at: Location,
    ) -> Coverage {
        if let Some(shape) = &mut shape {
            // A reference to the very shape that it comes with says nothing more.
            if shape.parts.first().is_some_and(|object| coverage.frame.as_ref() == Some(&object.id)) {
                coverage.frame = None;
            }
            if coverage.is_direct() {
                self.settle_grid_limits(shape, &coverage, at);
            }
        }
        match layout_of(&coverage, shape.as_deref()) {
            Ok(Some(layout)) => self.check_column_lengths(&coverage, &layout, at),
            Ok(None) => {}
            Err(error) => {
                let message = format_args!(
                    "The values are kept, but not placed: {error}. Use Linear or Boustrophedonic on a grid, \
                     or write the values in the shape's own order and leave the rule out."
                );
                self.xml.findings.add(Code::CoverageValue, at, message);
            }
        }
        coverage
    }

    fn check_column_lengths(&mut self, coverage: &Coverage, layout: &ValueLayout, at: Location) {
        let target = coverage.target.map_or("domain", SamplingTarget::name);
        let places = layout.count();
        for column in coverage.columns.iter().filter(|column| !layout.fits(column)) {
            let name = &column.definition.name;
            let count = column.count;
            let mut message = format!("`{name}` has {count} values for {places} places ({target})");
            if layout.valid_count() != places {
                message += &format!(", of which {} are valid cells", layout.valid_count());
            }
            message += if layout.places(column) {
                ". They are kept; give each place one value."
            } else {
                ". They are kept, but not placed; give one value to each place of the grid, from its \
                 startPoint on."
            };
            self.xml.findings.add(Code::CoverageLength, at, message);
        }
    }

    /// Writers count a grid's limits in cells or in nodes. The number of values shows which.
    fn settle_grid_limits(&mut self, shape: &mut Shape, coverage: &Coverage, at: Location) {
        let Geometry::Grid(grid) = &mut shape.geometry else {
            return;
        };
        let Some(target) = coverage.target else { return };
        let Some(column) = coverage.columns.first() else { return };
        let Some(unit) = shape.parts.first_mut().and_then(|object| object.take_note(GRID_LIMITS_NOTE)) else {
            return;
        };
        let fits = |grid: &Grid| match target {
            SamplingTarget::Vertex => column.count == grid.node_count(),
            _ => column.count == grid.cell_count(),
        };
        if fits(grid) || !grid.blank.is_empty() {
            return;
        }
        let recounted = counted_the_other_way(grid, &unit);
        // A volume that lacks a few values is not a plane or a line.
        let collapses = target == SamplingTarget::Voxel && grid.is_solid() && !recounted.is_solid();
        if fits(&recounted) && !collapses {
            **grid = recounted;
            let what = format_args!(
                "The grid's limits are usually counted in {unit}; \
                 its values fit only the other way, and it was read so"
            );
            self.assume(at, what);
        }
    }
}

fn parse_target(text: &str) -> Option<SamplingTarget> {
    match text.to_ascii_uppercase().as_str() {
        "POINT" | "NODE" => Some(SamplingTarget::Vertex),
        "CELL" | "VOLUME" => Some(SamplingTarget::Voxel),
        name => SamplingTarget::ALL.into_iter().find(|target| target.name() == name),
    }
}

/// A coverage's places, if they can be told from it and from the shape that it comes with.
fn layout_of(coverage: &Coverage, shape: Option<&Shape>) -> Result<Option<ValueLayout>, SequenceError> {
    match (&coverage.domain, shape) {
        (Some(frame), _) if coverage.domain_is_frame => ValueLayout::new(coverage, &frame.geometry),
        (Some(domain), _) => match domain.geometry.members().len() {
            // Such a domain does not tell how many places there are, but its rule can still be at fault.
            0 => ValueLayout::new(coverage, &domain.geometry).and(Ok(None)),
            members => ValueLayout::of_list(coverage, members as u64).map(Some),
        },
        (None, Some(shape)) if coverage.is_direct() => ValueLayout::new(coverage, &shape.geometry),
        (None, _) => ValueLayout::new(coverage, &Geometry::Unknown),
    }
}

/// The grid that the same limits give if they do not count `unit`, as which they were read.
fn counted_the_other_way(grid: &Grid, unit: &str) -> Grid {
    let mut recounted = grid.clone();
    for size in &mut recounted.cells[..grid.dimension.into()] {
        *size = if unit == LIMITS_IN_CELLS { size.saturating_sub(1) } else { *size + 1 };
    }
    recounted
}
