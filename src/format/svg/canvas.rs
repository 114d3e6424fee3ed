//! The elements of a drawing, and the page with its headings around them.

use super::scale::Scale;
use super::{GRID_COLOR, INK_COLOR, MUTED_COLOR};
use crate::format::output::Output;
use crate::model::finding::excerpt;

// Attributes for `Canvas::text`.
pub const LEFT_ALIGNED: &str = "";
pub const CENTERED: &str = r#"text-anchor="middle""#;
const RIGHT_ALIGNED: &str = r#"text-anchor="end""#;

pub const THIN_LINE: f64 = 0.7;
/// The least distance between the ticks of an axis whose labels are short or stacked.
pub const TICK_SPACING: f64 = 36.0;

const FONT_FAMILY: &str = "Helvetica, Arial, 'Noto Sans CJK SC', 'Microsoft YaHei', sans-serif";
const MAX_TEXT_CHARACTERS: usize = 120;
const PAGE_MARGIN: f64 = 16.0;
/// How much wider the bold heading is than ordinary text.
const HEADING_WIDTH_FACTOR: f64 = 1.3;

/// Characters from here on are taken to be CJK, and as wide as they are high.
const FIRST_WIDE_CHARACTER: char = '\u{2E80}';
const NARROW_CHARACTER_WIDTH: f64 = 6.8;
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
    let width =
        |letter| if letter < FIRST_WIDE_CHARACTER { NARROW_CHARACTER_WIDTH } else { WIDE_CHARACTER_WIDTH };
    text.chars().map(width).sum()
}

/// Text from an upload gets in only through [`Self::text`] and [`Self::title`], which escape it.
#[derive(Default)]
pub struct Canvas {
    out: Output<'static>,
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

    /// A small page that says only why there is nothing to draw.
    pub fn notice(message: &str, heading: &str, subheading: &str) -> Vec<u8> {
        let mut canvas = Self::default();
        canvas.text(pixel(PAGE_MARGIN, 80.0), LEFT_ALIGNED, message);
        canvas.into_page(pixel(420.0, 110.0), heading, subheading)
    }

    /// The whole document. The page reaches to `bottom_right`, and is widened if its headings need that.
    pub fn into_page(self, bottom_right: Pixel, heading: &str, subheading: &str) -> Vec<u8> {
        let heading_width = HEADING_WIDTH_FACTOR * text_width(&excerpt(heading, MAX_TEXT_CHARACTERS));
        let width = bottom_right.x.max(heading_width.max(text_width(subheading)) + 2.0 * PAGE_MARGIN);
        let height = bottom_right.y;

        let mut page = Self::default();
        page.markup(&format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" \
             viewBox=\"0 0 {width:.0} {height:.0}\" \
             font-family=\"{FONT_FAMILY}\" font-size=\"12\" fill=\"{INK_COLOR}\">\n"
        ));
        page.title(heading);
        page.markup("<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n");
        page.text(pixel(PAGE_MARGIN, 26.0), r#"font-size="15" font-weight="bold""#, heading);
        page.muted_text(pixel(PAGE_MARGIN, 44.0), subheading);
        page.out.bytes.extend_from_slice(&self.out.bytes);
        page.markup("</svg>\n");
        page.out.bytes
    }
}
