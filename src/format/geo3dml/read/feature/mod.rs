//! Features, and the geometries that they have.

mod field;

use foldhash::HashMap;

use super::class::OpenClass;
use super::{Arrival, Reader};
use crate::format::geo3dml::translate::names::{GEOMETRY_LOD, GEOMETRY_NAME};
use crate::format::xml::numbers;
use crate::geometry::Geometry;
use crate::model::feature::{Feature, Ordinal, Representation, Shape};
use crate::model::finding::{Code, Location};
use crate::model::object::Object;
use crate::model::project::Dialect;

impl Reader<'_> {
    pub(super) fn feature(&mut self, open: &mut OpenClass) -> Ordinal {
        let (at, mark) = (self.xml.at(), self.extras.len());
        let mut feature = Feature { object: self.object(), ..Feature::default() };
        self.xml.feature = Some(at);
        self.xml.findings.about(&feature.object.id, &open.class.object.id);
        while self.xml.child() {
            match self.xml.name() {
                "Fields" => {
                    self.members(&[], &["Field"], &mut |reader| reader.field(open, &mut feature.fields))
                }
                "Geometry" => feature.geometries.push(self.representation()),
                "Geometries" => {
                    self.note_element();
                    self.members(&[], &["Geometry"], &mut |reader| {
                        feature.geometries.push(reader.representation())
                    });
                }
                _ => self.object_child(&mut feature.object),
            }
        }
        self.order_fields(open, &mut feature, at);
        feature.object.extras = self.extras_since(mark);
        let class = &mut open.class;
        class.count += 1;
        let ordinal = self.identify_feature(
            &mut feature.object,
            class.model,
            || format!("{}.{}", class.object.id, class.count),
            at,
        );
        self.identify_geometries(&mut feature, at);
        feature.shapes().for_each(|shape| class.include(shape));
        feature
            .coverages()
            .flat_map(|coverage| &coverage.columns)
            .for_each(|column| column.summarize(&mut class.property_fields));
        if feature
            .geometries
            .iter_mut()
            .flat_map(Representation::shapes_mut)
            .any(|shape| shape.geometry.needs_2024())
        {
            (feature.needs_2024, class.needs_2024) = (true, true);
            // The oldest dialect whose documents are written as 2024.
            self.xml.note_dialect(Dialect::V1x);
        }
        if ordinal > i32::MAX as u32 - 1 {
            self.xml.refuse(
                Code::LimitUnpacked,
                at,
                "The upload has over two billion features. Split it into projects.",
            );
        }
        let arrival =
            Arrival { ordinal, class_position: open.position, class, at, bytes_read: self.xml.bytes_read() };
        if !self.xml.is_halted()
            && let Err(error) = (self.sink)(arrival, feature, &mut self.xml.findings)
        {
            self.xml.fail_on(error);
        }
        self.xml.feature = None;
        ordinal
    }

    fn representation(&mut self) -> Representation {
        let (at, mark) = (self.xml.at(), self.extras.len());
        let mut name = self.xml.attribute("Name").filter(|name| !name.is_empty()).map(String::from);
        let mut lod = self.xml.attribute("LOD").filter(|lod| !lod.is_empty()).map(String::from);
        let (mut shape, mut coverages, mut remark, mut has_shape) = (None::<Shape>, Vec::new(), None, false);
        while self.xml.child() {
            match self.xml.name() {
                "Shape" if !has_shape => (has_shape, shape) = (true, self.shape_property()),
                "ShapeProperty" | "Propertymodels" => {
                    self.members(&[], &["GeoDiscreteCoverage", "Description"], &mut |reader| {
                        if reader.xml.name() == "Description" {
                            remark = Some(reader.xml.text())
                        } else {
                            coverages.push(reader.coverage())
                        }
                    })
                }
                _ => self.keep(),
            }
        }
        if let Some(object) = shape.as_mut().and_then(|shape| shape.parts.first_mut()) {
            name = name.or(object.take_note(GEOMETRY_NAME));
            lod = lod.or(object.take_note(GEOMETRY_LOD));
            object
                .notes
                .extend(remark.filter(|text| !text.is_empty()).map(|text| ("property-models".into(), text)));
        } else {
            self.xml.findings.add(
                Code::GeometryEmpty,
                at,
                "The Geometry has no shape. Give it one, or remove it.",
            );
        }
        let lod = lod.and_then(|text| {
            let level = numbers::integer(&text).and_then(|level| u16::try_from(level).ok());
            if level.is_none() {
                self.xml.findings.add(
                    Code::ValueUnreadable,
                    at,
                    format_args!(
                        "LOD `{text}` is not a level, and is only kept in the source. Write 0, 1, 2."
                    ),
                );
            }
            level.map(u32::from)
        });
        let coverages = coverages
            .into_iter()
            .map(|(at, coverage)| self.fit_coverage(coverage, shape.as_mut(), at))
            .collect();
        Representation { name, lod, shape, coverages, extras: self.extras_since(mark) }
    }

    /// Gives ids to all that a feature's geometries hold, and points the references among them at those ids.
    fn identify_geometries(&mut self, feature: &mut Feature, at: Location) {
        let has_links = feature.geometries.iter().any(|each| {
            !each.coverages.is_empty()
                || each.shape.iter().flat_map(|shape| &shape.parts).any(|part| part.same_as.is_some())
        });
        let mut own: HashMap<String, String> = HashMap::default();
        for shape in feature.geometries.iter_mut().flat_map(Representation::shapes_mut) {
            clear_copies(&shape.geometry, &mut shape.parts.iter_mut(), false);
            shape.parts.iter_mut().for_each(|part| _ = part.take_note(super::shape::GRID_LIMITS_NOTE));
            for part in shape.parts.iter_mut().filter(|part| !part.id.is_empty()) {
                let written = has_links.then(|| part.id.clone());
                self.identify(part, at);
                written
                    .into_iter()
                    .for_each(|written| _ = own.entry(written).or_insert_with(|| part.document_id().into()));
            }
        }
        for each in feature.geometries.iter_mut().filter(|_| has_links) {
            each.shapes_mut()
                .flat_map(|shape| &mut shape.parts)
                .for_each(|part| part.same_as = part.same_as.take().and_then(|id| own.get(&id).cloned()));
            let sampled = each
                .shape
                .as_mut()
                .and_then(|shape| shape.parts.first_mut())
                .filter(|_| !each.coverages.is_empty());
            if let Some(object) = sampled.filter(|object| object.id.is_empty() && object.same_as.is_none()) {
                object.id = self.ids.fresh(&format!("{}.shape", feature.object.id));
            }
            each.coverages.iter_mut().for_each(|coverage| self.identify_coverage(coverage, &own, at));
        }
    }
}

/// A shape that a reference brought in is a copy, and the ids stay with the original.
fn clear_copies<'a>(geometry: &Geometry, parts: &mut impl Iterator<Item = &'a mut Object>, is_copy: bool) {
    let Some(part) = parts.next() else { return };
    let is_copy = is_copy || part.same_as.is_some();
    if is_copy {
        part.id.clear();
        part.take_note(crate::format::geo3dml::translate::names::ORIGINAL_ID);
    }
    geometry.members().iter().for_each(|member| clear_copies(member, parts, is_copy));
}
