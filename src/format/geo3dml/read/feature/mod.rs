//! `GeoFeature`.

mod field;
mod geometry;
mod value;

use super::Reader;
use crate::format::geo3dml::translate::stand_in::SUBMITTED_GEOMETRY;
use crate::format::input::OpenClass;
use crate::model::feature::Feature;
use crate::model::finding::Location;
use crate::model::position::Ordinal;

impl Reader<'_> {
    pub(super) fn read_feature(&mut self, open: &mut OpenClass) -> Ordinal {
        let at = self.xml.at();
        let mark = self.extras.len();
        let mut feature = Feature { object: self.object(), ..Feature::default() };
        self.xml.feature = Some(at);
        self.xml.findings.about(&feature.object.id, &open.class.object.id);
        let outer_envelope = self.envelope.clone();
        while self.xml.child() {
            match self.xml.name() {
                "Fields" => {
                    self.members(&[], &["Field"], &mut |reader| reader.read_field(open, &mut feature.fields));
                }
                "Geometry" | SUBMITTED_GEOMETRY => feature.geometries.push(self.read_representation()),
                "Geometries" => {
                    self.note_element();
                    self.members(&[], &["Geometry"], &mut |reader| {
                        feature.geometries.push(reader.read_representation());
                    });
                }
                "boundedBy" => {
                    let at = self.xml.at();
                    let element = self.read_envelope();
                    self.object_part(&mut feature.object, element, at);
                }
                _ => self.object_child(&mut feature.object),
            }
        }
        self.envelope = outer_envelope;
        self.xml.feature = None;
        self.remove_repeated_fields(&open.class, &mut feature, at);
        geometry::tidy_shapes(&mut feature);
        feature.object.extras = self.extras_since(mark);
        self.add_feature(open, feature, at)
    }

    /// A feature that was cut short by a stop is still counted, but does not go to the sink.
    fn add_feature(&mut self, open: &mut OpenClass, feature: Feature, at: Location) -> Ordinal {
        if self.xml.is_halted() {
            self.builder.halt();
        }
        self.builder.set_bytes_read(self.xml.bytes_read());
        let ordinal = self.builder.next_ordinal();
        if let Err(error) = self.builder.add_feature(open, feature, at, &mut self.xml.findings) {
            self.stop(error);
        }
        ordinal
    }
}
