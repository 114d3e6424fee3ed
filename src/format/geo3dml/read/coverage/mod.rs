//! Coverages: the standard's form, and gmml's `GeoPropertyRange`.

mod range_set;

use foldhash::HashMap;
use range_set::value_kind;

use super::Reader;
use super::class::Schema;
use super::grid::LIMITS_ARE;
use super::values::ColumnBuilder;
use crate::format::geo3dml::translate::swe;
use crate::geometry::Geometry;
use crate::model::coverage::{Column, Coverage, Target, ValueKind};
use crate::model::feature::Shape;
use crate::model::field::{FieldDefinition, FieldKind};
use crate::model::finding::{Code, Location, excerpt};
use crate::model::markup::Element;

/// The kind of a field's values, and how many each place has.
fn layout(definition: &FieldDefinition) -> (ValueKind, usize) {
    let Some(component) = &definition.component else { return (ValueKind::Quantity, 1) };
    let kind = ["Quantity", "Category", "Text", "Boolean", "Count"].into_iter().find(|&name| {
        component.local() == name
            || component
                .children
                .iter()
                .any(|part| part.local() != "elementCount" && part.find(name).is_some())
    });
    let width = match definition.kind {
        FieldKind::Vector => component.all("coordinate").count(),
        _ => component
            .child("elementCount")
            .and_then(|count| count.find("value")?.text.parse().ok())
            .unwrap_or(1),
    };
    (kind.and_then(value_kind).map_or(ValueKind::Category, |kind| kind.0), width.max(1))
}

fn is_usual_order(rule: &Element) -> bool {
    let mut axes = rule.attribute("axisOrder").unwrap_or_default().split_whitespace().zip(["+1", "+2", "+3"]);
    // The attribute that GML 3.2 deprecates.
    let is_usual = rule.attribute("order").is_none_or(|order| "+x+y+z".starts_with(order));
    rule.text == "Linear" && is_usual && axes.all(|(axis, usual)| axis == usual)
}

/// Arrays follow the order of the fields, unless each is named after another of them. True if they were moved.
fn order_by_name(columns: &mut [ColumnBuilder], definitions: &[FieldDefinition]) -> bool {
    let positions: HashMap<&str, usize> =
        definitions.iter().map(|field| field.name.as_str()).zip(0..).collect();
    let position = |each: &ColumnBuilder| positions.get(each.column.object.name.as_deref()?).copied();
    let mut named: Vec<Option<usize>> = columns.iter().map(position).collect();
    let is_in_order = named.is_sorted();
    named.sort_unstable();
    let is_moved = !is_in_order && named.into_iter().eq((0..definitions.len()).map(Some));
    if is_moved {
        columns.sort_by_key(position);
    }
    is_moved
}

/// A coverage while it is read.
#[derive(Default)]
struct Draft {
    coverage: Coverage,
    columns: Vec<ColumnBuilder>,
    definitions: Vec<FieldDefinition>,
    /// The list in a `gml:DataBlock`, which can be split only once the fields are known.
    block: Option<Element>,
}

impl Reader<'_> {
    pub(super) fn coverage(&mut self) -> (Location, Coverage) {
        self.xml.allow_geometry();
        let (at, mark, mut schema) = (self.xml.at(), self.extras.len(), Schema::default());
        let mut draft =
            Draft { coverage: Coverage { object: self.object(), ..Coverage::default() }, ..Draft::default() };
        while self.xml.child() {
            let coverage = &mut draft.coverage;
            match self.xml.name() {
                "domainSet" => self.sampled_shape(coverage),
                "DomainSetExt" => self.members(&[], &["SamplingFrame", "SamplingTarget"], &mut |reader| {
                    if reader.xml.name() == "SamplingFrame" {
                        reader.sampled_shape(coverage)
                    } else {
                        reader.target(coverage)
                    }
                }),
                "rangeSet" => self.range_set(&mut draft),
                "GeoPropertyRange" => self.property_range(&mut draft),
                "rangeType" => {
                    let record = self.xml.element();
                    self.schema(record, at, &mut schema, &mut draft.definitions, &mut coverage.schema_header);
                }
                name @ ("coverageFunction" | "metadata") => {
                    let name = if name == "metadata" { "gmlcov:metadata" } else { "gml:coverageFunction" };
                    let kept = Element { name: name.into(), ..self.xml.element() };
                    if kept.find("sequenceRule").is_some_and(|rule| !is_usual_order(rule)) {
                        let message = "The sequenceRule is kept, but values are placed with i changing first, then j, then k. Write them in that order.";
                        self.xml.findings.add(Code::CoverageValue, at, message);
                    }
                    coverage.kept.push(kept);
                }
                "Version" => {
                    coverage.object.notes.extend(
                        self.xml.attribute("Timestamp").map(|time| ("timestamp".into(), time.into())),
                    );
                    coverage.object.notes.push(("version".into(), self.xml.text()));
                }
                _ => self.object_child(&mut coverage.object),
            }
        }
        draft.coverage.object.extras = self.extras_since(mark);
        (at, self.finish_coverage(draft, schema, at))
    }

    /// Reads a property that refers to the shape that is sampled, or lists the places.
    fn sampled_shape(&mut self, coverage: &mut Coverage) {
        let is_frame = self.xml.name() == "SamplingFrame";
        if let Some(href) = self.xml.attribute("href").map(String::from) {
            coverage.frame = href.rsplit('#').next().filter(|id| !id.is_empty()).map(String::from);
            self.members_without_reference();
        } else if let Some(shape) = self.shape_property() {
            if coverage.domain.is_some() {
                let message = "The coverage writes out both a domainSet and a SamplingFrame. The second is only kept in the source; make it the feature's shape, and refer to it.";
                self.xml.findings.add(Code::ContentDropped, self.xml.at(), message);
            }
            coverage.domain_is_frame |= is_frame && coverage.domain.is_none();
            coverage.domain.get_or_insert(shape);
        }
    }

    fn members_without_reference(&mut self) {
        while self.xml.child() {
            self.keep();
        }
    }

    fn target(&mut self, coverage: &mut Coverage) {
        let (at, text, before) = (self.xml.at(), self.xml.text(), coverage.target);
        coverage.target = match text.to_ascii_uppercase().as_str() {
            "POINT" | "NODE" => Some(Target::Vertex),
            "CELL" | "VOLUME" => Some(Target::Voxel),
            name => Target::ALL.into_iter().find(|target| target.name() == name),
        };
        if before.is_some() && before != coverage.target {
            let message = "The fields lie on different kinds of place, and the last was taken for all. Give each kind a coverage of its own.";
            self.xml.findings.add(Code::CoverageValue, at, message);
        }
        if coverage.target.is_none() {
            let message = format!(
                "The values are said to lie on `{}`. They are kept, but not placed; write VERTEX, EDGE, FACE or VOXEL.",
                excerpt(&text, 40)
            );
            self.xml.findings.add(Code::ValueEnumeration, at, message);
            coverage.object.notes.push(("target".into(), text));
        }
    }

    fn finish_coverage(&mut self, draft: Draft, mut schema: Schema, at: Location) -> Coverage {
        let Draft { mut coverage, mut columns, mut definitions, block } = draft;
        if let Some(block) = block {
            let sign = |name, usual| block.attribute(name).filter(|sign| !sign.is_empty()).unwrap_or(usual);
            let text = block.text.replace(sign("decimal", "."), ".");
            let layouts: Vec<_> = definitions
                .iter()
                .map(layout)
                .chain(definitions.is_empty().then_some((ValueKind::Quantity, 1)))
                .collect();
            let (first, mut words) =
                (columns.len(), swe::tokens(&text, sign("ts", " "), sign("cs", ",")).peekable());
            columns.resize_with(first + layouts.len(), ColumnBuilder::default);
            while words.peek().is_some() {
                for (column, &(kind, width)) in columns[first..].iter_mut().zip(&layouts) {
                    let start = column.len();
                    words.by_ref().take(width).for_each(|word| column.push(kind, word));
                    (width > 1 && column.len() > start).then(|| column.end_place(start));
                }
            }
        }
        if columns.len() != definitions.len() && coverage.kept.iter().all(|kept| kept.local() != "File") {
            let message = format!(
                "The rangeType has {} fields, and the rangeSet has values for {}. All are kept; make them agree.",
                definitions.len(),
                columns.len()
            );
            self.xml.findings.add(Code::CoverageLength, at, message);
        }
        while definitions.len() < columns.len() && !self.xml.is_halted() {
            let name = format!("field{}", definitions.len() + 1);
            self.add_field(&mut schema, &mut definitions, &name, name.clone(), None, at);
        }
        if order_by_name(&mut columns, &definitions) {
            let message = "The arrays are in another order than the fields that they are named after, and were matched by name. Write both in one order.";
            self.xml.findings.add(Code::CoverageValue, at, message);
        }
        columns.resize_with(definitions.len(), ColumnBuilder::default);
        for (mut builder, definition) in columns.into_iter().zip(definitions) {
            let name = &definition.name;
            builder.set_nils(definition.component.iter().flat_map(swe::nil_values));
            if let Some((written, declared)) = builder.column.written_unit().zip(definition.unit())
                && swe::is_unit_code(written)
                && swe::is_unit_code(declared)
                && !written.eq_ignore_ascii_case(declared)
            {
                let message = format!(
                    "The values of `{name}` are in `{}`, and its field is in `{}`. They are served as the field says, unconverted; use one unit.",
                    excerpt(written, 40),
                    excerpt(declared, 40)
                );
                self.xml.findings.add(Code::CoverageValue, at, message);
            }
            if let Some(misfit) = &builder.misfit {
                let message = format!(
                    "`{}` is not of the type of the other values of `{name}`, so all are kept in a type that holds it. Correct it.",
                    excerpt(misfit, 40)
                );
                self.xml.findings.add(Code::CoverageValue, at, message);
            }
            if builder.is_misshapen {
                let message = format!(
                    "The arrays of `{name}` have rows of different lengths, or nest over two deep. Each place keeps its values in order, but not in those rows; send vectors or matrices."
                );
                self.xml.findings.add(Code::CoverageValue, at, message);
            }
            if builder.has_mixed_units && Column::coordinate_units(&definition).is_none() {
                self.xml.findings.add(Code::CoverageValue, at, format!("The values of `{name}` have different units. The first is taken for all, unconverted; use one."));
            }
            match builder.finish() {
                Some(column) => coverage.columns.push(Column { definition, ..column }),
                None => self.xml.refuse(
                    Code::LimitGeometry,
                    at,
                    format!(
                        "The arrays of `{name}` differ too much in length to be stored. Give them one length."
                    ),
                ),
            }
        }
        coverage
    }

    /// Ties a coverage to the shape that it comes with, and checks its length against it.
    pub(super) fn fit_coverage(
        &mut self,
        mut coverage: Coverage,
        mut shape: Option<&mut Shape>,
        at: Location,
    ) -> Coverage {
        let object = shape.as_ref().and_then(|shape| shape.parts.first());
        coverage.frame.take_if(|id| object.is_some_and(|object| object.id == *id));
        if let (Some(shape), true) = (&mut shape, coverage.is_direct()) {
            self.settle_limits(shape, &coverage, at);
        }
        let places = match (&coverage.domain, coverage.target.filter(|_| coverage.is_direct()).zip(shape)) {
            (Some(domain), _) if coverage.domain_is_frame => {
                coverage.target.and_then(|target| target.count_in(&domain.geometry))
            }
            (Some(domain), _) => Some(domain.geometry.members().len() as u64).filter(|&members| members > 0),
            (None, Some((target, shape))) => target.count_in(&shape.geometry),
            (None, None) => None,
        };
        for column in
            coverage.columns.iter().filter(|column| places.is_some_and(|places| places != column.count))
        {
            let (name, target) = (&column.definition.name, coverage.target.map_or("domain", Target::name));
            let message = format_args!(
                "`{name}` has {} values for {} places ({target}). They are kept; give each place one value.",
                column.count,
                places.unwrap_or(0)
            );
            self.xml.findings.add(Code::CoverageLength, at, message);
        }
        coverage
    }

    /// Writers count a grid's limits in cells or in nodes. The number of values shows which.
    fn settle_limits(&mut self, shape: &mut Shape, coverage: &Coverage, at: Location) {
        let (Geometry::Grid(grid), Some(target), Some(column)) =
            (&mut shape.geometry, coverage.target, coverage.columns.first())
        else {
            return;
        };
        let Some(read_as) = shape.parts.first_mut().and_then(|object| object.take_note(LIMITS_ARE)) else {
            return;
        };
        let mut other = grid.clone();
        for size in &mut other.cells[..grid.dimension.into()] {
            *size = if read_as == "cells" { size.saturating_sub(1) } else { *size + 1 };
        }
        let fits = |grid: &crate::geometry::grid::Grid| {
            column.count == if target == Target::Vertex { grid.node_count() } else { grid.cell_count() }
        };
        // A volume that lacks a few values is not a plane or a line.
        let collapses = target == Target::Voxel && grid.is_solid() && !other.is_solid();
        if !fits(grid) && fits(&other) && !collapses && grid.blank.is_empty() {
            *grid = other;
            self.assume(at, format_args!("The grid's limits are usually counted in {read_as}; its values fit only the other way, and it was read so"));
        }
    }

    /// `own` has the document ids of the feature's shapes, by the ids that they were written with.
    pub(super) fn identify_coverage(
        &mut self,
        coverage: &mut Coverage,
        own: &HashMap<String, String>,
        at: Location,
    ) {
        let written = coverage.object.id.clone();
        self.identify(&mut coverage.object, at);
        if coverage.object.document_id() != written {
            self.links.coverages.entry(written).or_insert_with(|| coverage.object.document_id().into());
        }
        coverage.columns.iter_mut().for_each(|column| self.identify(&mut column.object, at));
        if let Some(frame) = coverage.frame.take() {
            coverage.frame = own.get(&frame).cloned();
            if coverage.frame.is_none() {
                let message = format!(
                    "The coverage samples `{frame}`, which is no shape of this feature. It was tied to the shape that it comes with; correct the reference."
                );
                self.xml.findings.add(Code::ReferenceUnresolved, at, message);
                coverage.object.notes.push(("sampling-frame".into(), frame));
            }
        }
    }
}
