//! Borehole logs and sections as SVG, fit for a report.

pub mod log;
pub mod section;

use std::fmt::Write;

use super::output::Output;
use crate::model::finding::excerpt;
use crate::model::style::Rgba;

const INK: &str = "#22272e";
const FAINT: &str = "#d8dde3";

/// A drawing's elements. Text gets in only through [`Self::text`] and [`Self::title`], which escape it.
#[derive(Default)]
struct Canvas(Output<'static>);

/// Maps a range of values onto a range of pixels.
#[derive(Clone, Copy)]
struct Scale {
    values: [f64; 2],
    pixels: [f64; 2],
}

impl Scale {
    /// An empty range is widened, so that there is something to draw.
    fn new([low, high]: [f64; 2], pixels: [f64; 2]) -> Self {
        let values = if high > low {
            [low, high]
        } else if low.is_finite() {
            [low - 1.0, low + 1.0]
        } else {
            [0.0, 1.0]
        };
        Self { values, pixels }
    }

    fn at(&self, value: f64) -> f64 {
        self.pixels[0]
            + (value - self.values[0]) / (self.values[1] - self.values[0]) * (self.pixels[1] - self.pixels[0])
    }

    /// Round values at least `spacing` pixels apart, each with its pixel and its label.
    fn ticks(&self, spacing: f64) -> Vec<(f64, String)> {
        let least = (self.values[1] - self.values[0]) * spacing / (self.pixels[1] - self.pixels[0]).abs();
        let power = 10f64.powf(least.log10().floor());
        let step = [1.0, 2.0, 5.0]
            .into_iter()
            .map(|factor| factor * power)
            .find(|step| *step >= least)
            .unwrap_or(10.0 * power);
        let decimals = (-step.log10().floor()).clamp(0.0, 12.0) as usize;
        let values = (0..100).map(|tick| ((self.values[0] / step).ceil() + f64::from(tick)) * step + 0.0);
        values
            .take_while(|value| *value <= self.values[1] + step * 1e-9)
            .map(|value| (self.at(value), format!("{value:.decimals$}")))
            .collect()
    }
}

fn range(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| [low.min(value), high.max(value)])
}

fn hex([r, g, b, _]: Rgba) -> String {
    [r, g, b].iter().fold("#".into(), |mut text, part| {
        _ = write!(text, "{:02x}", (part * 255.0).round() as u8);
        text
    })
}

/// About how wide a text is at 12 pixels.
fn text_width(text: &str) -> f64 {
    text.chars().map(|letter| if letter < '\u{2E80}' { 6.8 } else { 12.0 }).sum()
}

impl Canvas {
    fn markup(&mut self, markup: std::fmt::Arguments) {
        self.0.raw(&markup.to_string());
    }

    fn line(&mut self, [x1, y1]: [f64; 2], [x2, y2]: [f64; 2], color: &str, width: f64) {
        self.markup(format_args!("<line x1=\"{x1:.1}\" y1=\"{y1:.1}\" x2=\"{x2:.1}\" y2=\"{y2:.1}\" stroke=\"{color}\" stroke-width=\"{width}\"/>\n"));
    }

    fn rectangle(&mut self, [x, y]: [f64; 2], [width, height]: [f64; 2], fill: &str, is_dashed: bool) {
        let dashes = if is_dashed { " stroke-dasharray=\"4 3\"" } else { "" };
        self.markup(format_args!("<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" fill=\"{fill}\" stroke=\"{INK}\" stroke-width=\"0.7\"{dashes}/>\n"));
    }

    fn text(&mut self, [x, y]: [f64; 2], attributes: &str, text: &str) {
        self.markup(format_args!("<text x=\"{x:.1}\" y=\"{y:.1}\" {attributes}>"));
        self.0.text(&excerpt(text, 120)).raw("</text>\n");
    }

    fn title(&mut self, text: &str) {
        self.0.leaf("title", text);
    }

    /// The scale up the left of a frame that spans `across`.
    fn vertical_axis(&mut self, scale: &Scale, across: [f64; 2], label: &str) {
        for (y, value) in scale.ticks(36.0) {
            self.line([across[0] - 4.0, y], [across[1], y], FAINT, 0.7);
            self.text([across[0] - 8.0, y + 4.0], "text-anchor=\"end\"", &value);
        }
        let middle = scale.pixels[0].midpoint(scale.pixels[1]);
        self.text(
            [18.0, middle],
            &format!("text-anchor=\"middle\" transform=\"rotate(-90 18 {middle:.1})\""),
            label,
        );
    }

    fn finish(self, [width, height]: [f64; 2], heading: &str, subheading: &str) -> Vec<u8> {
        let (mut page, width) = (
            Self::default(),
            width.max(1.3 * text_width(&excerpt(heading, 120)).max(text_width(subheading) / 1.3) + 32.0),
        );
        page.markup(format_args!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" viewBox=\"0 0 {width:.0} {height:.0}\" \
             font-family=\"Helvetica, Arial, 'Noto Sans CJK SC', 'Microsoft YaHei', sans-serif\" font-size=\"12\" fill=\"{INK}\">\n"
        ));
        page.title(heading);
        page.0.raw("<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n");
        page.text([16.0, 26.0], "font-size=\"15\" font-weight=\"bold\"", heading);
        page.text([16.0, 44.0], "fill=\"#59636e\"", subheading);
        [page.0.bytes, self.0.bytes, b"</svg>\n".to_vec()].concat()
    }
}
