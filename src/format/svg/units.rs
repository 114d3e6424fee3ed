//! What the stored coordinates count in, and how captions say it.

use crate::geometry::crs::Placement;
use crate::model::language::Language;

#[derive(Clone, Copy)]
pub struct Units {
    /// Metres in one unit of distance along the ground.
    pub horizontal: f64,
    /// Metres in one unit of height.
    pub vertical: f64,
    /// Local coordinates do not say.
    pub are_known: bool,
    pub are_degrees: bool,
}

impl Units {
    pub fn of(placement: Option<&Placement>) -> Self {
        let Some(placement) = placement else {
            return Self { horizontal: 1.0, vertical: 1.0, are_known: false, are_degrees: false };
        };
        let are_degrees = placement.is_geographic();
        // Distances between degrees are worked out in metres.
        let horizontal = if are_degrees { 1.0 } else { placement.horizontal_unit() };
        Self { horizontal, vertical: placement.vertical_unit(), are_known: true, are_degrees }
    }

    /// The unit that has this many metres.
    pub fn symbol(self, metres: f64, language: Language) -> String {
        match metres {
            _ if !self.are_known => language.choose("model units", "模型单位").into(),
            1.0 => "m".into(),
            0.304..0.305 => "ft".into(),
            _ => format!("{metres:.4} m"),
        }
    }

    /// The name of an axis, with the unit that has this many metres.
    pub(super) fn caption(self, name: &str, metres: f64, language: Language) -> String {
        format!("{name} ({})", self.symbol(metres, language))
    }
}
