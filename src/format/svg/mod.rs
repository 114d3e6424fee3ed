//! Borehole logs and sections as SVG, fit for a report. Sizes are in pixels.

mod canvas;
mod legend;
pub mod log;
mod scale;
pub mod section;

use crate::model::style::Rgba;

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
