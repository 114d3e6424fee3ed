//! What lies along a hole, virtual or delivered, by depth; and the columns and curves that draw it.

use super::compute::CandidateLog;
use super::portray::PortrayedFeature;
use crate::analysis::volume::CellSample;
use crate::api::access::ProjectContext;
use crate::filter::Scalar;
use crate::format::svg::log::{Band, Column, Curve};
use crate::geometry::solid::Span;
use crate::model::field::Value;
use crate::model::language::Language;

/// Depths that are nearer are the same. Shells that were closed across gaps meet their contacts only so well.
const SAME_DEPTH: f64 = 0.005;
/// Curves beyond those that are drawn are only counted.
const MAX_CURVES: usize = 64;

/// An interval, or a contact if its two depths are the same.
#[derive(Clone, Copy)]
pub struct Piece<'a> {
    pub feature: &'a PortrayedFeature,
    pub from: f64,
    pub to: f64,
    /// The elevations at `from` and at `to`.
    pub elevations: [f64; 2],
    pub approximate: bool,
}

impl Piece<'_> {
    pub fn is_interval(&self) -> bool {
        self.to > self.from
    }

    pub fn top(&self) -> f64 {
        self.elevations[0].max(self.elevations[1])
    }

    pub fn bottom(&self) -> f64 {
        self.elevations[0].min(self.elevations[1])
    }

    fn band(&self) -> Band {
        let &Self { feature, from, to, elevations: [_, base], approximate } = self;
        Band { look: feature.look.clone(), from, to, base, approximate }
    }
}

/// A part of a hole that is taken to be vertical, at the place of its middle.
pub struct VerticalSegment {
    pub depths: [f64; 2],
    pub elevations: [f64; 2],
    /// Whether the hole really is vertical there.
    pub is_exact: bool,
}

impl VerticalSegment {
    /// The depths and the elevations of the ends of its part that lies in a span of heights.
    fn part_in(&self, span: Span) -> Option<([f64; 2], [f64; 2])> {
        let [start, end] = self.elevations;
        let [from, to] = self.depths;
        if span.bottom > start.max(end) || span.top < start.min(end) {
            return None;
        }
        if start == end {
            return Some((self.depths, self.elevations));
        }
        let elevations = self.elevations.map(|z| z.clamp(span.bottom, span.top));
        let depths =
            elevations.map(|z| if z == end { to } else { from + (z - start) / (end - start) * (to - from) });
        Some((depths, elevations))
    }
}

/// A volume's values between two depths.
pub struct Reading<'a> {
    pub feature: &'a PortrayedFeature,
    pub depths: [f64; 2],
    pub values: Vec<(String, Value)>,
}

#[derive(Default)]
pub struct LogContent<'a> {
    pub pieces: Vec<Piece<'a>>,
    pub readings: Vec<Reading<'a>>,
    pub curves: Vec<Curve>,
}

impl<'a> LogContent<'a> {
    /// Adds what a vertical line has met in a segment. Segments come in the order of their depths.
    pub fn add_drilled(
        &mut self,
        project: &ProjectContext,
        logs: &[CandidateLog<'a>],
        segment: &VerticalSegment,
    ) {
        for CandidateLog { key: feature, log } in logs {
            let approximate = log.is_approximate || !segment.is_exact;
            for ([from, to], elevations) in log.intervals.iter().filter_map(|&span| segment.part_in(span)) {
                if to > from {
                    self.add_interval(Piece { feature, from, to, elevations, approximate });
                }
            }
            // Steps down a deviated hole could pass a dipping surface twice, or not at all.
            if segment.is_exact {
                let marks = log.contacts.iter().filter_map(|&z| segment.part_in(Span { top: z, bottom: z }));
                for ([from, _], elevations) in marks {
                    self.pieces.push(Piece { feature, from, to: from, elevations, approximate: false });
                }
            }
            for sample in &log.samples {
                self.add_sample(project, feature, sample, segment);
            }
        }
    }

    /// One that goes on from the segment before is made longer.
    fn add_interval(&mut self, piece: Piece<'a>) {
        let is_continued =
            |known: &&mut Piece| std::ptr::eq(known.feature, piece.feature) && known.to == piece.from;
        let earlier = if piece.approximate { self.pieces.iter_mut().rev().find(is_continued) } else { None };
        match earlier {
            Some(known) => {
                known.to = piece.to;
                known.elevations[1] = piece.elevations[1];
            }
            None => self.pieces.push(piece),
        }
    }

    fn add_sample(
        &mut self,
        project: &ProjectContext,
        feature: &'a PortrayedFeature,
        sample: &CellSample,
        segment: &VerticalSegment,
    ) {
        let Some((depths, _)) = segment.part_in(Span { top: sample.top, bottom: sample.bottom }) else {
            return;
        };
        if depths[0] < depths[1] {
            self.readings.push(Reading { feature, depths, values: sample.values.clone() });
        }
        for (name, value) in &sample.values {
            let field = feature.class(project).property_fields.iter().find(|field| field.name == *name);
            if let Scalar::Number(number) = value.as_scalar() {
                self.add_step(name, field.and_then(|field| field.unit.as_deref()), depths, number);
            }
        }
    }

    /// There is one curve for each name, whichever features have it.
    pub fn add_step(&mut self, name: &str, unit: Option<&str>, [from, to]: [f64; 2], value: f64) {
        if !value.is_finite() {
            return;
        }
        let step = [from, to, value];
        let is_full = self.curves.len() == MAX_CURVES;
        match self.curves.iter_mut().find(|curve| curve.name == name) {
            Some(curve) => curve.steps.push(step),
            None if is_full => {}
            None => {
                self.curves.push(Curve { name: name.into(), unit: unit.map(String::from), steps: vec![step] })
            }
        }
    }

    /// A column for each collection with intervals, and one for the contacts that say more than those do.
    pub fn columns(&self, project: &ProjectContext, language: Language) -> Vec<Column> {
        let mut intervals: Vec<&Piece> = self.pieces.iter().filter(|piece| piece.is_interval()).collect();
        intervals.sort_by_key(|piece| piece.feature.class_index);
        let mut columns = Vec::new();
        for of_class in intervals.chunk_by(|a, b| a.feature.class_index == b.feature.class_index) {
            // Rows of assays have nothing to show but their curves.
            let is_named = of_class.iter().any(|piece| piece.feature.look.name.is_telling);
            if is_named || self.curves.is_empty() {
                let heading = of_class[0].feature.class_name(project).into();
                columns.push(Column { heading, bands: of_class.iter().map(|piece| piece.band()).collect() });
            }
        }

        let mut boundaries: Vec<f64> = intervals.iter().flat_map(|piece| [piece.from, piece.to]).collect();
        boundaries.sort_by(f64::total_cmp);
        let is_boundary = |depth: f64| {
            let next = boundaries.partition_point(|&boundary| boundary < depth - SAME_DEPTH);
            boundaries.get(next).is_some_and(|&boundary| boundary <= depth + SAME_DEPTH)
        };
        let contacts = self.pieces.iter().filter(|piece| !piece.is_interval());
        let is_sample =
            |piece: &Piece| piece.feature.record.summary.is_points_or_lines() && !self.curves.is_empty();
        let shown = contacts.filter(|piece| {
            piece.feature.look.name.is_telling || !(is_boundary(piece.from) || is_sample(piece))
        });
        let bands: Vec<Band> = shown.map(Piece::band).collect();
        if !bands.is_empty() {
            columns.push(Column { heading: language.choose("Contacts", "界面与标志").into(), bands });
        }
        columns
    }
}
