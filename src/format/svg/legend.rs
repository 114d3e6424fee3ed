//! The legend under a section: a swatch and a label for each kind of thing that is drawn.

use super::canvas::{Canvas, LEFT_ALIGNED, Pixel, Rectangle, Stroke, pixel, text_width};

const MAX_KEYS: usize = 60;
const ROW_HEIGHT: f64 = 20.0;
const SWATCH_WIDTH: f64 = 20.0;
/// From the left of a swatch to its label.
const LABEL_INDENT: f64 = 26.0;
/// What a column needs beside its longest label: the indent, and a gap before the next column.
const COLUMN_PADDING: f64 = 44.0;

#[derive(PartialEq)]
pub enum Swatch {
    Area,
    Line,
}

#[derive(PartialEq)]
pub struct LegendKey {
    pub label: String,
    pub color: String,
    pub swatch: Swatch,
    pub stroke: Stroke,
}

#[derive(Default)]
pub struct SectionLegend {
    /// At most one more than `MAX_KEYS`. That one's place says that there are more.
    keys: Vec<LegendKey>,
}

impl SectionLegend {
    /// Does nothing if the legend is full, or has the same key.
    pub fn add(&mut self, key: LegendKey) {
        if self.keys.len() <= MAX_KEYS && !self.keys.contains(&key) {
            self.keys.push(key);
        }
    }

    /// Lays the keys out in as many columns as fit up to `right`, and gives the baseline of the last row.
    pub fn draw(&self, canvas: &mut Canvas, start: Pixel, right: f64) -> f64 {
        let longest_label = self.keys.iter().map(|key| text_width(&key.label)).fold(0.0, f64::max);
        let column_width = longest_label + COLUMN_PADDING;
        let columns = (((right - start.x) / column_width) as usize).max(1);
        let mut baseline = start.y;
        for (position, key) in self.keys.iter().enumerate() {
            baseline = start.y + ROW_HEIGHT * (position / columns) as f64;
            let at = pixel(start.x + column_width * (position % columns) as f64, baseline);
            if position == MAX_KEYS {
                canvas.text(at, LEFT_ALIGNED, "and more");
            } else {
                key.draw(canvas, at);
            }
        }
        baseline
    }
}

impl LegendKey {
    fn draw(&self, canvas: &mut Canvas, at: Pixel) {
        let Pixel { x, y } = at;
        match self.swatch {
            Swatch::Line => {
                canvas.line(pixel(x, y - 4.0), pixel(x + SWATCH_WIDTH, y - 4.0), &self.color, 2.5)
            }
            Swatch::Area => {
                let swatch = Rectangle { x, y: y - 11.0, width: SWATCH_WIDTH, height: 13.0 };
                canvas.rectangle(&swatch, &self.color, self.stroke);
            }
        }
        canvas.text(pixel(x + LABEL_INDENT, y), LEFT_ALIGNED, &self.label);
    }
}
