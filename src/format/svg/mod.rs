//! Borehole logs and sections as SVG, fit for a report. Sizes are in pixels.

mod canvas;
mod legend;
pub mod log;
mod scale;
pub mod section;

use crate::geometry::crs::Placement;
use crate::model::style::Rgba;

/// What the stored coordinates count in.
#[derive(Clone, Copy)]
pub struct Units {
    /// Metres in one unit of distance along the ground.
    pub horizontal: f64,
    /// Metres in one unit of height.
    pub vertical: f64,
    /// Local coordinates do not say.
    pub are_known: bool,
}

impl Units {
    pub fn of(placement: Option<&Placement>) -> Self {
        let Some(placement) = placement else {
            return Self { horizontal: 1.0, vertical: 1.0, are_known: false };
        };
        // Distances between degrees are worked out in metres.
        let horizontal = if placement.is_geographic() { 1.0 } else { placement.horizontal_unit() };
        Self { horizontal, vertical: placement.vertical_unit(), are_known: true }
    }

    /// The name of an axis, with the unit that has this many metres.
    fn caption(self, name: &str, metres: f64) -> String {
        match metres {
            _ if !self.are_known => name.to_owned(),
            1.0 => format!("{name} (m)"),
            0.304..0.305 => format!("{name} (ft)"),
            _ => format!("{name} ({metres:.4} m)"),
        }
    }
}

/// Text and outlines.
const INK_COLOR: &str = "#22272e";
/// Subheadings and footnotes.
const MUTED_COLOR: &str = "#59636e";
const GRID_COLOR: &str = "#d8dde3";

/// The brightest that a line may be and still show on paper.
const MAX_LINE_LUMINANCE: f64 = 0.7;

/// `#rrggbb`.
fn hex_color(color: Rgba) -> String {
    let [red, green, blue, _] = color.map(|channel| (channel * 255.0).round() as u8);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// A colour made for a dark screen is darkened until a line of it shows on paper.
fn line_color(color: Rgba) -> String {
    let [red, green, blue, alpha] = color;
    let luminance = 0.3 * red + 0.59 * green + 0.11 * blue;
    let shade = (MAX_LINE_LUMINANCE / luminance).min(1.0);
    hex_color([red * shade, green * shade, blue * shade, alpha])
}
