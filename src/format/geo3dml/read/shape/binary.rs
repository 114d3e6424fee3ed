//! Shapes that are embedded as WKB in base64.

use super::{Reader, ShapeContext};
use crate::format::geo3dml::translate::names;
use crate::geometry::{Geometry, wkb};
use crate::model::finding::Code;

impl Reader<'_> {
    pub(super) fn read_binary(&mut self, shape: &mut ShapeContext) -> Geometry {
        let name = names::shape_name(self.xml.name()).to_owned();
        let base64 = self.read_text_around_children(shape);
        let geometry = match decode_wkb(base64) {
            Ok(geometry) => geometry,
            Err(cause) => {
                let message =
                    format!("The binary {name} cannot be read: {cause}. Export it again, or as text.");
                return self.reject_shape(Code::GeometryWkb, shape.at, message);
            }
        };
        let kind = geometry.kind();
        if kind != name {
            self.assume(
                shape.at,
                format_args!("The element is a {name}, but its WKB is a {kind}, and was read so"),
            );
        }
        geometry
    }

    /// The shape may have a name or a description before, after or in the middle of its text.
    fn read_text_around_children(&mut self, shape: &mut ShapeContext) -> Vec<u8> {
        let mut text = Vec::new();
        loop {
            let has_child = self.xml.child_after_text();
            text.extend_from_slice(self.xml.loose_text().as_bytes());
            if !has_child {
                return text;
            }
            self.object_child(&mut shape.object);
        }
    }
}

/// The error is the cause, as a clause.
fn decode_wkb(mut base64: Vec<u8>) -> Result<Geometry, String> {
    let Ok(bytes) = base64_simd::forgiving_decode_inplace(&mut base64) else {
        return Err("it is not base64".into());
    };
    wkb::read(bytes).map_err(|error| error.to_string())
}
