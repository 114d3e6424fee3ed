//! Borehole logs and sections as SVG, fit for a report. Sizes are in pixels.

mod canvas;
mod color_bar;
mod legend;
mod lithology;
pub mod log;
mod page;
mod paper;
mod plan;
mod scale;
pub mod section;
mod units;

use crate::model::portrayal::UnitName;
use crate::model::style::Rgba;
pub use color_bar::ColorBar;
pub use page::{Drawing, TitleBlock};
pub use paper::Paper;
pub use plan::{LocationPlan, PlanMark};
pub use units::Units;

/// How a feature is named and filled.
#[derive(Clone)]
pub struct Look {
    pub name: UnitName,
    pub color: Rgba,
}

impl Look {
    fn pattern(&self) -> Option<lithology::Pattern> {
        match self.name.rock.as_deref().and_then(lithology::Pattern::of_name) {
            None if self.name.is_telling => lithology::Pattern::of_name(&self.name.label),
            of_rock => of_rock,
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

fn luminance(color: Rgba) -> f64 {
    let [red, green, blue, _] = color;
    0.3 * red + 0.59 * green + 0.11 * blue
}

/// A colour made for a dark screen is darkened until a line of it shows on paper.
fn line_color(color: Rgba) -> String {
    let [red, green, blue, alpha] = color;
    let shade = (MAX_LINE_LUMINANCE / luminance(color)).min(1.0);
    hex_color([red * shade, green * shade, blue * shade, alpha])
}
