//! Keeps a `gml:boundedBy` true to what is left inside it.

use crate::format::output::numbers_text;
use crate::format::xml::numbers;
use crate::geometry::Bounds;
use crate::model::markup::Element;

/// Makes each envelope among an object's properties the box `bounds`. One that cannot be rewritten is taken
/// out, unless it names a reference system, which nothing else may do. It still holds what is left.
pub fn fit_envelopes(properties: &mut Vec<Element>, bounds: &Bounds) {
    properties.retain_mut(|property| {
        if property.local() != "boundedBy" {
            return true;
        }
        let Some(envelope) = property.children.first_mut() else { return true };
        rewrite_corners(envelope, bounds).is_some() || envelope.attribute("srsName").is_some()
    });
}

/// None if it is not written as two corners, or is in other coordinates than the shapes.
fn rewrite_corners(envelope: &mut Element, bounds: &Bounds) -> Option<()> {
    let lower = numbers::list(envelope.text_of("lowerCorner")?)?;
    let upper = numbers::list(envelope.text_of("upperCorner")?)?;
    let dimension = lower.len();
    let given = Bounds::from_numbers(&[lower, upper].concat())?;
    if bounds.is_empty() || !given.intersects(bounds) {
        return None;
    }
    envelope.child_mut("lowerCorner")?.text = numbers_text(bounds.min.get(..dimension)?);
    envelope.child_mut("upperCorner")?.text = numbers_text(bounds.max.get(..dimension)?);
    Some(())
}
