//! The elements of a drawing.

use std::collections::BTreeSet;

use super::lithology::{Hatch, Pattern};
use super::scale::Scale;
use super::{GRID_COLOR, INK_COLOR, Look, MUTED_COLOR, hex_color};
use crate::format::output::Output;
use crate::model::finding::excerpt;
use crate::model::style::Rgba;

// Attributes for `Canvas::text`.
pub const LEFT_ALIGNED: &str = "";
pub const CENTERED: &str = r#"text-anchor="middle""#;
pub const RIGHT_ALIGNED: &str = r#"text-anchor="end""#;
pub const SMALL_CENTERED: &str = r#"text-anchor="middle" font-size="11""#;

pub const THIN_LINE: f64 = 0.7;
/// The least distance between the ticks of an axis whose labels are short or stacked.
pub const TICK_SPACING: f64 = 36.0;

const MAX_TEXT_CHARACTERS: usize = 160;

/// Characters from here on are taken to be CJK, and as wide as they are high.
const FIRST_WIDE_CHARACTER: char = '\u{2E80}';
const NARROW_CHARACTER_WIDTH: f64 = 6.6;
const CAPITAL_WIDTH: f64 = 8.4;
const WIDE_CHARACTER_WIDTH: f64 = 12.0;

/// A position on the page, from its top left corner.
#[derive(Clone, Copy)]
pub struct Pixel {
    pub x: f64,
    pub y: f64,
}

pub fn pixel(x: f64, y: f64) -> Pixel {
    Pixel { x, y }
}

pub struct Rectangle {
    pub x: f64,
    pub y: f64,
    pub width: f64,
    pub height: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Stroke {
    Solid,
    Dashed,
}

impl Stroke {
    /// What is approximate is drawn dashed.
    pub fn dashed_if(is_approximate: bool) -> Self {
        if is_approximate { Self::Dashed } else { Self::Solid }
    }

    /// With a space before it, unless it is empty.
    pub fn attribute(self) -> &'static str {
        match self {
            Self::Solid => "",
            Self::Dashed => r#" stroke-dasharray="4 3""#,
        }
    }
}

/// About how wide a text is in the drawing's font.
pub fn text_width(text: &str) -> f64 {
    let width = |letter| match letter {
        'A'..='Z' => CAPITAL_WIDTH,
        ..FIRST_WIDE_CHARACTER => NARROW_CHARACTER_WIDTH,
        _ => WIDE_CHARACTER_WIDTH,
    };
    text.chars().map(width).sum()
}

/// The text, or as much of its start as is about this wide.
pub fn fitted(text: &str, width: f64) -> String {
    let mut shown = excerpt(text, MAX_TEXT_CHARACTERS);
    if text_width(&shown) <= width {
        return shown;
    }
    while text_width(&shown) + WIDE_CHARACTER_WIDTH > width && shown.pop().is_some() {}
    shown + "…"
}

/// The text in lines of about this width, broken at spaces where it has them. There is at least one, and the
/// last is cut short if more than `most_lines` are needed.
pub fn wrapped(text: &str, width: f64, most_lines: usize) -> Vec<String> {
    let mut lines = Vec::new();
    let mut rest = text;
    while lines.len() + 1 < most_lines && text_width(rest) > width {
        let starts = rest.char_indices().skip(1).map(|(start, _)| start);
        let Some(end) = starts.take_while(|&end| text_width(&rest[..end]) <= width).last() else { break };
        let end = rest[..end].rfind(' ').unwrap_or(end);
        lines.push(rest[..end].to_owned());
        rest = rest[end..].trim_start();
    }
    lines.push(fitted(rest, width));
    lines
}

/// Text from an upload gets in only through [`Self::text`] and [`Self::title`], which escape it.
#[derive(Default)]
pub struct Canvas {
    out: Output<'static>,
    /// Those that are used, and so must be defined.
    hatches: BTreeSet<Hatch>,
}

impl Canvas {
    /// Appends the program's own markup, unescaped.
    pub fn markup(&mut self, markup: &str) {
        self.out.raw(markup);
    }

    pub fn line(&mut self, from: Pixel, to: Pixel, color: &str, width: f64) {
        self.markup(&format!(
            "<line x1=\"{:.1}\" y1=\"{:.1}\" x2=\"{:.1}\" y2=\"{:.1}\" \
             stroke=\"{color}\" stroke-width=\"{width}\"/>\n",
            from.x, from.y, to.x, to.y
        ));
    }

    pub fn rectangle(&mut self, rectangle: &Rectangle, fill: &str, stroke: Stroke) {
        let Rectangle { x, y, width, height } = rectangle;
        let dashes = stroke.attribute();
        self.markup(&format!(
            "<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" \
             fill=\"{fill}\" stroke=\"{INK_COLOR}\" stroke-width=\"{THIN_LINE}\"{dashes}/>\n"
        ));
    }

    /// The fill that draws a pattern over a colour.
    pub fn hatch(&mut self, pattern: Pattern, background: Rgba) -> String {
        let hatch = Hatch::new(pattern, background);
        self.hatches.insert(hatch);
        format!("url(#{})", hatch.id())
    }

    /// In a rock's colour and pattern.
    pub fn rock_rectangle(&mut self, rectangle: &Rectangle, look: &Look, stroke: Stroke) {
        self.rectangle(rectangle, &hex_color(look.color), stroke);
        if let Some(pattern) = look.pattern() {
            let fill = self.hatch(pattern, look.color);
            self.rectangle(rectangle, &fill, stroke);
        }
    }

    pub fn polyline(&mut self, points: impl Iterator<Item = Pixel>, color: &str, width: f64) {
        self.markup(&format!(
            "<path fill=\"none\" stroke=\"{color}\" stroke-width=\"{width}\" stroke-linejoin=\"round\" d=\""
        ));
        self.subpath(points);
        self.markup("\"/>\n");
    }

    pub fn dot(&mut self, at: Pixel, radius: f64, color: &str) {
        self.markup(&format!(
            "<circle cx=\"{:.1}\" cy=\"{:.1}\" r=\"{radius}\" fill=\"{color}\"/>\n",
            at.x, at.y
        ));
    }

    /// A run of points inside a path's `d`, to a hundredth of a pixel.
    pub fn subpath(&mut self, points: impl Iterator<Item = Pixel>) {
        let rounded = |value: f64| (value * 100.0).round() / 100.0;
        self.out.raw("M").joined(" ", points, |out, point| {
            out.number(rounded(point.x)).raw(",").number(rounded(point.y));
        });
    }

    pub fn text(&mut self, at: Pixel, attributes: &str, text: &str) {
        self.markup(&format!("<text x=\"{:.1}\" y=\"{:.1}\" {attributes}>", at.x, at.y));
        self.out.text(&excerpt(text, MAX_TEXT_CHARACTERS)).raw("</text>\n");
    }

    pub fn muted_text(&mut self, at: Pixel, text: &str) {
        self.text(at, &format!("fill=\"{MUTED_COLOR}\""), text);
    }

    /// The tooltip of the element that is open.
    pub fn title(&mut self, text: &str) {
        self.out.leaf("title", text);
    }

    /// Labelled grid lines across a plot from `left` to `right`, and the axis's name up the page's edge.
    pub fn vertical_axis(&mut self, scale: &Scale, left: f64, right: f64, name: &str) {
        for tick in scale.ticks(TICK_SPACING) {
            self.line(pixel(left - 4.0, tick.pixel), pixel(right, tick.pixel), GRID_COLOR, THIN_LINE);
            self.text(pixel(left - 8.0, tick.pixel + 4.0), RIGHT_ALIGNED, &tick.label);
        }
        let at = pixel(18.0, scale.low_pixel.midpoint(scale.high_pixel));
        let upright = format!("{CENTERED} transform=\"rotate(-90 {} {:.1})\"", at.x, at.y);
        self.text(at, &upright, name);
    }

    /// The elements, and the patterns that they use.
    pub fn into_markup(mut self) -> Vec<u8> {
        for hatch in std::mem::take(&mut self.hatches) {
            self.markup(&hatch.definition());
        }
        self.out.bytes
    }
}
