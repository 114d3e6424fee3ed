//! The part of a feature that goes into a document of one area.
//!
//! A volume keeps its kind, and the cells that the box cuts stay whole. Any other shape is clipped.

mod coverages;
mod envelope;
mod lattice;

use std::io;

use super::clip::clip_representation;
use crate::format::geo3dml::notes::{APPROXIMATE, OMITTED_FIELDS};
use crate::geometry::clip::ClipRegion;
use crate::geometry::mesh::MeshKind;
use crate::geometry::{Bounds, Geometry, GroupKind};
use crate::model::coverage::Coverage;
use crate::model::feature::{Derivation, Feature, Record, Representation};
use crate::model::object::Object;
use crate::model::shape::Shape;
pub use envelope::fit_envelopes;

pub struct Extractor {
    pub region: ClipRegion,
}

impl Extractor {
    /// Blocks. A derived shape becomes the feature's own. None if the box only touches the feature.
    pub fn feature(&self, record: Record) -> io::Result<Option<Feature>> {
        let mut feature = record.feature;
        let is_approximate = feature.is_approximate();
        let fields_before = field_names(&feature);
        adopt_derived_shape(&mut feature);
        coverages::move_to_their_frames(&mut feature.geometries);
        for whole in std::mem::take(&mut feature.geometries) {
            feature.geometries.extend(self.representation(whole, &record.summary.bounds)?);
        }
        if feature.shapes().next().is_none() {
            return Ok(None);
        }
        write_out_shared_shapes(&mut feature);
        for shape in feature.all_shapes_mut() {
            drop_foreign_attributes(&shape.geometry, &mut shape.parts.iter_mut());
        }
        let bounds = Bounds::union_of(feature.shapes().map(Geometry::bounds));
        fit_envelopes(&mut feature.object.standard, &bounds);
        if is_approximate {
            set_note(&mut feature, APPROXIMATE, "true".into());
        }
        note_omitted_fields(&mut feature, fields_before);
        Ok(Some(feature))
    }

    /// None if nothing of it is in the box.
    fn representation(
        &self,
        mut whole: Representation,
        envelope: &Bounds,
    ) -> io::Result<Option<Representation>> {
        let (direct, with_domains): (Vec<_>, Vec<_>) =
            whole.coverages.into_iter().partition(|coverage| coverage.domain.is_none());
        whole.coverages = direct;
        whole.coverages.retain(|coverage| coverage.frame.is_none());
        let mut part = self.shape_with_values(&whole, envelope)?;
        if !has_content(&part) {
            part.shape = None;
            part.coverages.clear();
        }
        for coverage in with_domains {
            part.coverages.extend(self.on_own_domain(coverage, envelope)?);
        }
        Ok(if part.shape.is_none() && part.coverages.is_empty() { None } else { Some(part) })
    }

    /// The part of a coverage that writes out its own shape, or lists its own places.
    fn on_own_domain(&self, mut coverage: Coverage, envelope: &Bounds) -> io::Result<Option<Coverage>> {
        coverage.frame = None;
        let Some(frame) =
            coverage.domain.take_if(|domain| coverage.domain_is_frame && keeps_its_kind(domain))
        else {
            let whole = Representation { coverages: vec![coverage], ..Representation::default() };
            return Ok(clip_representation(&whole, envelope, &self.region)?.representation.coverages.pop());
        };
        let whole = Representation { coverages: vec![coverage], ..Representation::of_shape(frame) };
        let mut part = self.shape_with_values(&whole, envelope)?;
        if !has_content(&part) {
            return Ok(None);
        }
        let coverage = part.coverages.pop();
        Ok(coverage.map(|coverage| Coverage { domain: part.shape, domain_is_frame: true, ..coverage }))
    }

    fn shape_with_values(&self, whole: &Representation, envelope: &Bounds) -> io::Result<Representation> {
        let Some(shape) = whole.shape.as_ref().filter(|shape| keeps_its_kind(shape)) else {
            return Ok(clip_representation(whole, envelope, &self.region)?.representation);
        };
        let may_touch = |bounds: &Bounds| self.region.may_touch(bounds);
        match shape.geometry_or_outline() {
            Geometry::Grid(grid) => lattice::sub_grid(whole, grid, &self.region.bounds()),
            Geometry::CornerPoint(_) => match shape.corner_point_window(&may_touch)? {
                Some(window) => lattice::sub_lattice(whole, window),
                None => Ok(Representation::default()),
            },
            _ => whole.excerpt(&may_touch),
        }
    }
}

/// Makes a derived shape the feature's own, so that a document has it.
pub fn adopt_derived_shape(feature: &mut Feature) {
    let Some(derivation) = feature.derivation.take() else { return };
    if derivation == Derivation::Approximate {
        set_note(feature, APPROXIMATE, "true".into());
    }
    // The schemas allow one geometry, and the others of a feature with a derived shape have no shape.
    if let Some(derived) = feature.geometries.pop() {
        match feature.geometries.first_mut() {
            Some(first) => {
                first.shape = derived.shape;
                first.coverages.retain(|coverage| coverage.domain.is_some());
            }
            None => feature.geometries.push(derived),
        }
    }
}

/// Whether it is a grid or a volume of cells.
fn keeps_its_kind(shape: &Shape) -> bool {
    // The lists of a lazy shape are not at hand, but it has cells.
    match shape.geometry_or_outline() {
        Geometry::Grid(_) | Geometry::CornerPoint(_) => true,
        Geometry::Mesh(mesh) => mesh.kind != MeshKind::Tin && (shape.is_lazy() || !mesh.corners.is_empty()),
        Geometry::Polyhedra(volume) => shape.is_lazy() || !volume.cells.is_empty(),
        _ => false,
    }
}

/// A shape that is not interpreted cannot be cut, and may lie anywhere.
fn has_content(part: &Representation) -> bool {
    let has_extent = |shape: &Shape| !shape.geometry.bounds().is_empty();
    part.shape.as_ref().is_some_and(has_extent)
}

/// A shape that others refer to may have been cut away, or have lost the ids of its members. So each
/// reference becomes a shape of its own, with a new id if a coverage needs one.
fn write_out_shared_shapes(feature: &mut Feature) {
    for shape in feature.all_shapes_mut() {
        for part in &mut shape.parts {
            part.same_as = None;
        }
    }
    let feature_id = feature.object.document_id().into_owned();
    for (position, representation) in feature.geometries.iter_mut().enumerate() {
        if let Some(object) = representation.shape.as_mut().and_then(|shape| shape.parts.first_mut())
            && object.id.is_empty()
            && !representation.coverages.is_empty()
        {
            object.id = format!("{feature_id}.clipped-shape.{}", position + 1);
            object.xml_id = None;
        }
    }
}

/// A part may be of another kind than the whole, and the schemas allow these attributes only on some kinds.
/// `objects` gives the object of `geometry`, and then those of the shapes inside it.
fn drop_foreign_attributes(geometry: &Geometry, objects: &mut std::slice::IterMut<Object>) {
    let Some(object) = objects.next() else { return };
    let is_orientable =
        matches!(geometry, Geometry::Group(GroupKind::OrientableCurve | GroupKind::OrientableSurface, _));
    object.attributes.retain(|(name, _)| match name.as_str() {
        "orientation" => is_orientable,
        "aggregationType" => matches!(geometry, Geometry::Group(..)) && !is_orientable,
        _ => true,
    });
    for member in geometry.members() {
        drop_foreign_attributes(member, objects);
    }
}

fn field_names(feature: &Feature) -> Vec<String> {
    feature.columns().map(|column| column.definition.name.clone()).collect()
}

fn note_omitted_fields(feature: &mut Feature, mut omitted: Vec<String>) {
    for name in field_names(feature) {
        if let Some(position) = omitted.iter().position(|before| *before == name) {
            omitted.remove(position);
        }
    }
    if !omitted.is_empty() {
        set_note(feature, OMITTED_FIELDS, omitted.join(", "));
    }
}

fn set_note(feature: &mut Feature, key: &str, value: String) {
    feature.object.take_note(key);
    feature.object.notes.push((key.into(), value));
}
