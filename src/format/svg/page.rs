//! The page around a plot: its headings above, and below it the notes and the location plan.

use super::canvas::{Canvas, LEFT_ALIGNED, Pixel, fitted, pixel, text_width};
use super::plan::{LocationPlan, PLAN_HEIGHT, PLAN_WIDTH};
use super::{INK_COLOR, Units};
use crate::model::finding::excerpt;
use crate::model::language::Language;

pub const PAGE_MARGIN: f64 = 16.0;
pub const LINE_HEIGHT: f64 = 18.0;

const FONT_FAMILY: &str =
    "Helvetica, Arial, 'Noto Sans CJK SC', 'Microsoft YaHei', 'PingFang SC', sans-serif";
/// How much wider the bold heading is than ordinary text.
const HEADING_WIDTH_FACTOR: f64 = 1.3;
const MAX_HEADING_CHARACTERS: usize = 120;
const NOTICE_WIDTH: f64 = 560.0;

/// What every drawing says about itself.
pub struct TitleBlock {
    pub heading: String,
    pub subheading: String,
    /// One line each, under the plot.
    pub notes: Vec<String>,
    pub plan: LocationPlan,
    pub language: Language,
    pub units: Units,
}

pub struct Drawing {
    pub heading: String,
    /// The elements inside the root.
    pub(super) markup: Vec<u8>,
    pub(super) size: Pixel,
    pub(super) language: Language,
    /// None if it has no scale along the ground, or its units are not known.
    pub(super) metres_per_pixel: Option<f64>,
    /// If it may run over several sheets, the height of its top that each of them repeats.
    pub(super) repeated_header: Option<f64>,
}

impl Drawing {
    /// The most markup that one of its sheets has. One that is continued shows it through two windows.
    pub fn bytes_on_a_sheet(&self) -> usize {
        if self.repeated_header.is_some() { 2 * self.markup.len() } else { self.markup.len() }
    }

    pub fn to_svg(&self) -> Vec<u8> {
        document(self.size, self.language, &[&self.markup])
    }
}

pub(super) fn document(size: Pixel, language: Language, parts: &[&[u8]]) -> Vec<u8> {
    let Pixel { x: width, y: height } = size;
    let tag = language.choose("en", "zh-CN");
    let start = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" \
         viewBox=\"0 0 {width:.0} {height:.0}\" xml:lang=\"{tag}\" \
         font-family=\"{FONT_FAMILY}\" font-size=\"12\" fill=\"{INK_COLOR}\">\n"
    );
    [&[start.as_bytes()], parts, &[b"</svg>\n"]].concat().concat()
}

impl TitleBlock {
    /// A small page that says only why there is nothing to draw.
    pub(super) fn notice(&self, message: &str) -> Drawing {
        let mut canvas = Canvas::default();
        canvas.text(pixel(PAGE_MARGIN, 80.0), LEFT_ALIGNED, message);
        self.finish(canvas, NOTICE_WIDTH, 100.0)
    }

    /// Puts the notes and the plan under all that is drawn, which ends at `bottom`.
    pub(super) fn finish(&self, mut content: Canvas, least_width: f64, bottom: f64) -> Drawing {
        let heading = excerpt(&self.heading, MAX_HEADING_CHARACTERS);
        let longest_note = self.notes.iter().map(|note| text_width(note)).fold(0.0, f64::max);
        let wanted = [
            HEADING_WIDTH_FACTOR * text_width(&heading),
            text_width(&self.subheading),
            longest_note + PLAN_WIDTH,
        ];
        let width = least_width.max(wanted.into_iter().fold(0.0, f64::max) + 2.0 * PAGE_MARGIN).ceil();

        let plan_left = width - PAGE_MARGIN - PLAN_WIDTH;
        self.plan.draw(&mut content, pixel(plan_left, bottom), self.language);
        let mut baseline = bottom;
        for note in &self.notes {
            baseline += LINE_HEIGHT;
            content.muted_text(pixel(PAGE_MARGIN, baseline), &fitted(note, plan_left));
        }
        let size = pixel(width, (baseline.max(bottom + PLAN_HEIGHT) + PAGE_MARGIN).ceil());

        let mut top = Canvas::default();
        top.title(&heading);
        top.markup(&format!("<rect width=\"{}\" height=\"{}\" fill=\"#fff\"/>\n", size.x, size.y));
        top.text(pixel(PAGE_MARGIN, 26.0), r#"font-size="15" font-weight="bold""#, &heading);
        top.muted_text(pixel(PAGE_MARGIN, 44.0), &self.subheading);
        let markup = [top.into_markup(), content.into_markup()].concat();
        Drawing {
            heading,
            markup,
            size,
            language: self.language,
            metres_per_pixel: None,
            repeated_header: None,
        }
    }
}
