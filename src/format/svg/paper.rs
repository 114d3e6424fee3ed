//! Lays a drawing on a sheet of a standard size, at a round scale if it has one.

use super::canvas::{Canvas, pixel};
use super::page::{Drawing, document};

const PIXELS_PER_MILLIMETRE: f64 = 96.0 / 25.4;
const MARGIN_MILLIMETRES: f64 = 10.0;
/// In pixels, for the line that states the paper and the scale.
const FOOTER_HEIGHT: f64 = 20.0;
/// A small drawing is not blown up beyond this on A4, nor beyond the same share of a larger sheet.
const MAX_ENLARGEMENT: f64 = 1.0;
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

impl Drawing {
    /// The sheet is turned whichever way shows the drawing larger.
    pub fn on_paper(&self, paper: Paper) -> PaperSheet {
        let margin = MARGIN_MILLIMETRES * PIXELS_PER_MILLIMETRE;
        let enlargement_on = |millimetres: [f64; 2]| {
            let [width, height] = millimetres.map(|side| side * PIXELS_PER_MILLIMETRE - 2.0 * margin);
            (width / self.size.x).min((height - FOOTER_HEIGHT) / self.size.y)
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

        let [width, height] = millimetres.map(|side| side * PIXELS_PER_MILLIMETRE);
        let left = (width - enlargement * self.size.x) / 2.0;
        let group = format!("<g transform=\"translate({left} {margin}) scale({enlargement})\">\n");
        let mut end = Canvas::default();
        end.markup("</g>\n");
        end.muted_text(pixel(margin, height - margin), &footer);
        let svg = document(
            pixel(width, height),
            self.language,
            &[group.as_bytes(), &self.markup, &end.into_markup()],
        );
        PaperSheet { svg, millimetres }
    }
}

/// The least round number that is not below `denominator`.
fn round_scale(denominator: f64) -> f64 {
    let power = 10f64.powf(denominator.log10().floor());
    let digits = ROUND_SCALES.into_iter().find(|digits| digits * power >= denominator);
    digits.unwrap_or(10.0) * power
}
