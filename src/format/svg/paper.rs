//! Lays a drawing on sheets of a standard size, at a round scale if it has one.

use super::canvas::{Canvas, Pixel, pixel};
use super::page::{Drawing, document};

const PIXELS_PER_MILLIMETRE: f64 = 96.0 / 25.4;
const MARGIN: f64 = 10.0 * PIXELS_PER_MILLIMETRE;
/// In pixels, for the line that states the paper and the scale.
const FOOTER_HEIGHT: f64 = 20.0;
/// A small drawing is not blown up beyond this on A4, nor beyond the same share of a larger sheet.
const MAX_ENLARGEMENT: f64 = 1.0;
/// A log goes on over further sheets, and does not shrink below this. Its text is then about 6 points high.
const MIN_LOG_ENLARGEMENT: f64 = 0.65;
/// In the drawing's pixels. A row that one sheet cuts through is whole on the next.
const SHEET_OVERLAP: f64 = 24.0;
/// The leading digits of the scales that maps have.
const ROUND_SCALES: [f64; 11] = [1.0, 1.25, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 7.5, 10.0];

#[derive(Clone, Copy)]
pub struct Paper {
    name: &'static str,
    /// Upright, in millimetres.
    size: [f64; 2],
}

impl Paper {
    pub const A4: Self = Self { name: "A4", size: [210.0, 297.0] };
    pub const A3: Self = Self { name: "A3", size: [297.0, 420.0] };
    pub const A2: Self = Self { name: "A2", size: [420.0, 594.0] };
    pub const A1: Self = Self { name: "A1", size: [594.0, 841.0] };
    pub const A0: Self = Self { name: "A0", size: [841.0, 1189.0] };
    pub const LETTER: Self = Self { name: "Letter", size: [215.9, 279.4] };
}

pub struct PaperSheet {
    pub svg: Vec<u8>,
    /// Its width and height.
    pub millimetres: [f64; 2],
}

#[derive(Clone, Copy)]
struct Layout {
    millimetres: [f64; 2],
    enlargement: f64,
}

impl Drawing {
    /// The paper is turned whichever way shows the drawing larger.
    pub fn on_paper(&self, paper: Paper) -> Vec<PaperSheet> {
        let enlargement_on = |millimetres: [f64; 2]| {
            let room = room_on(millimetres);
            (room.x / self.size.x).min(room.y / self.size.y)
        };
        let mut millimetres = paper.size;
        if enlargement_on([millimetres[1], millimetres[0]]) > enlargement_on(millimetres) {
            millimetres.reverse();
        }
        let mut enlargement =
            enlargement_on(millimetres).min(MAX_ENLARGEMENT * paper.size[0] / Paper::A4.size[0]);

        let mut footer = format!("{} ({} × {} mm)", paper.name, millimetres[0], millimetres[1]);
        if let Some(metres) = self.metres_per_pixel {
            let at_full_size = metres * 1000.0 * PIXELS_PER_MILLIMETRE;
            let denominator = round_scale(at_full_size / enlargement);
            enlargement = at_full_size / denominator;
            footer +=
                &format!("{}1:{denominator}", self.language.choose(", horizontal scale ", "，水平比例尺 "));
        }

        let layout = Layout { millimetres, enlargement };
        let widest = (room_on(millimetres).x / self.size.x).min(MAX_ENLARGEMENT);
        match self.repeated_header {
            Some(header) if enlargement < widest.min(MIN_LOG_ENLARGEMENT) => {
                self.continued(Layout { enlargement: widest, ..layout }, header, &footer)
            }
            _ => vec![self.sheet(layout, &[&self.markup], &footer)],
        }
    }

    /// Each sheet has the header, and under it the next part of the rest.
    fn continued(&self, layout: Layout, header: f64, footer: &str) -> Vec<PaperSheet> {
        let part_height = room_on(layout.millimetres).y / layout.enlargement - header;
        let stride = part_height - SHEET_OVERLAP;
        let count = ((self.size.y - header - SHEET_OVERLAP) / stride).ceil() as u32;
        let width = self.size.x;
        let window = |top: f64, from: f64, height: f64| {
            format!(
                "<svg y=\"{top}\" width=\"{width}\" height=\"{height}\" \
                 viewBox=\"0 {from} {width} {height}\"><use href=\"#whole\"/></svg>\n"
            )
        };
        let mut sheets = Vec::new();
        for number in 0..count {
            let part = window(header, header + stride * f64::from(number), part_height);
            let shown = format!("</g></defs>\n{}{part}", window(0.0, 0.0, header));
            let content: [&[u8]; 3] = [b"<defs><g id=\"whole\">\n", &self.markup, shown.as_bytes()];
            sheets.push(self.sheet(layout, &content, &format!("{footer}  {} / {count}", number + 1)));
        }
        sheets
    }

    fn sheet(&self, layout: Layout, content: &[&[u8]], footer: &str) -> PaperSheet {
        let Layout { millimetres, enlargement } = layout;
        let [width, height] = millimetres.map(|side| side * PIXELS_PER_MILLIMETRE);
        let left = (width - enlargement * self.size.x) / 2.0;
        let group = format!("<g transform=\"translate({left} {MARGIN}) scale({enlargement})\">\n");
        let mut end = Canvas::default();
        end.markup("</g>\n");
        end.muted_text(pixel(MARGIN, height - MARGIN), footer);
        let end = end.into_markup();
        let parts = [&[group.as_bytes()], content, &[&end]].concat();
        PaperSheet { svg: document(pixel(width, height), self.language, &parts), millimetres }
    }
}

/// What the margins and the footer leave of a sheet.
fn room_on(millimetres: [f64; 2]) -> Pixel {
    let [width, height] = millimetres.map(|side| side * PIXELS_PER_MILLIMETRE - 2.0 * MARGIN);
    pixel(width, height - FOOTER_HEIGHT)
}

/// The least round number that is not below `denominator`.
fn round_scale(denominator: f64) -> f64 {
    let power = 10f64.powf(denominator.log10().floor());
    let digits = ROUND_SCALES.into_iter().find(|digits| digits * power >= denominator);
    digits.unwrap_or(10.0) * power
}
