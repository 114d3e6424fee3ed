//! The legend under a section: a key for each unit, and one for each crowd of surfaces.

use super::canvas::{Canvas, LEFT_ALIGNED, Pixel, Rectangle, Stroke, fitted, pixel, text_width};
use super::{Look, line_color};
use crate::model::language::Language;
use crate::model::style::Rgba;

const MAX_KEYS: usize = 60;
const ROW_HEIGHT: f64 = 24.0;
const SWATCH_WIDTH: f64 = 30.0;
const SWATCH_HEIGHT: f64 = 17.0;
/// From the left of a swatch to its label.
const LABEL_INDENT: f64 = 36.0;
/// What a column needs beside its longest label: the indent, and a gap before the next column.
const COLUMN_PADDING: f64 = 54.0;
/// A swatch shows no more of the colours that its key stands for.
const MAX_COLORS: usize = 6;

enum Swatch {
    Area(Vec<Look>, Stroke),
    Line(Vec<Rgba>),
}

struct LegendKey {
    label: String,
    swatch: Swatch,
}

#[derive(Default)]
pub struct SectionLegend {
    /// At most one more than `MAX_KEYS`. That one's place says that there are more.
    keys: Vec<LegendKey>,
}

impl SectionLegend {
    /// Bodies of one name share a key, which is marked if any of them is approximate.
    pub fn add_area(&mut self, look: &Look, is_approximate: bool) {
        let label = &look.name.label;
        for key in &mut self.keys {
            if let Swatch::Area(known, stroke) = &mut key.swatch
                && key.label == *label
            {
                if known.len() < MAX_COLORS && known.iter().all(|other| other.color[..3] != look.color[..3]) {
                    known.push(look.clone());
                }
                *stroke = Stroke::dashed_if(is_approximate || *stroke == Stroke::Dashed);
                return;
            }
        }
        self.add(label.clone(), Swatch::Area(vec![look.clone()], Stroke::dashed_if(is_approximate)));
    }

    /// Lines of one name share a key, whatever their colours. A unit that has a key in that colour
    /// needs no other.
    pub fn add_line(&mut self, name: &str, color: Rgba) {
        for key in self.keys.iter_mut().filter(|key| key.label == name) {
            match &mut key.swatch {
                Swatch::Area(looks, _) if looks.iter().any(|look| look.color[..3] == color[..3]) => return,
                Swatch::Area(..) => {}
                Swatch::Line(colors) => {
                    if colors.len() < MAX_COLORS && !colors.contains(&color) {
                        colors.push(color);
                    }
                    return;
                }
            }
        }
        self.add(name.into(), Swatch::Line(vec![color]));
    }

    fn add(&mut self, label: String, swatch: Swatch) {
        if self.keys.len() <= MAX_KEYS {
            self.keys.push(LegendKey { label, swatch });
        }
    }

    /// Lays the keys out in as many columns as fit up to `right`, and gives the bottom of the last row.
    pub fn draw(&self, canvas: &mut Canvas, corner: Pixel, right: f64, language: Language) -> f64 {
        let longest_label = self.keys.iter().map(|key| text_width(&key.label)).fold(0.0, f64::max);
        let label_width = longest_label.min(right - corner.x - COLUMN_PADDING);
        let column_width = label_width + COLUMN_PADDING;
        let columns = (((right - corner.x) / column_width) as usize).max(1);
        for (position, key) in self.keys.iter().enumerate() {
            let x = corner.x + column_width * (position % columns) as f64;
            let y = corner.y + ROW_HEIGHT * (position / columns) as f64;
            if position == MAX_KEYS {
                canvas.text(pixel(x, y + 13.0), LEFT_ALIGNED, language.choose("and more", "其余从略"));
            } else {
                key.draw(canvas, pixel(x, y), label_width);
            }
        }
        corner.y + ROW_HEIGHT * self.keys.len().div_ceil(columns) as f64
    }
}

impl LegendKey {
    fn draw(&self, canvas: &mut Canvas, corner: Pixel, label_width: f64) {
        let Pixel { x, y } = corner;
        let mut label = fitted(&self.label, label_width);
        match &self.swatch {
            Swatch::Line(colors) => {
                let middle = y + SWATCH_HEIGHT / 2.0;
                for (position, &color) in colors.iter().enumerate() {
                    let start = x + SWATCH_WIDTH * position as f64 / colors.len() as f64;
                    canvas.line(
                        pixel(start, middle),
                        pixel(x + SWATCH_WIDTH, middle),
                        &line_color(color),
                        2.5,
                    );
                }
            }
            Swatch::Area(looks, stroke) => {
                let width = SWATCH_WIDTH / looks.len() as f64;
                for (position, look) in looks.iter().enumerate() {
                    let part = Rectangle { x: x + width * position as f64, y, width, height: SWATCH_HEIGHT };
                    canvas.rock_rectangle(&part, look, *stroke);
                }
                if *stroke == Stroke::Dashed {
                    label += " *";
                }
            }
        }
        canvas.text(pixel(x + LABEL_INDENT, y + 13.0), LEFT_ALIGNED, &label);
    }
}
