//! A numeric property along a hole, as a stepped curve.

use super::{HEADER_MIDDLE, HEADER_TOP, PLOT_TOP, draw_heading};
use crate::format::svg::GRID_COLOR;
use crate::format::svg::canvas::{
    Canvas, Rectangle, SMALL_CENTERED, Stroke, THIN_LINE, fitted, pixel, text_width,
};
use crate::format::svg::scale::{Scale, Tick, ValueRange, short_number};

pub const TRACK_WIDTH: f64 = 150.0;
/// Keeps a curve and its numbers off the sides of its track.
const PADDING: f64 = 16.0;
const CURVE_COLOR: &str = "#0b62a4";
/// In pixels. Steps that are further apart are not joined.
const MAX_GAP: f64 = 0.5;

pub struct Curve {
    pub name: String,
    pub unit: Option<String>,
    /// The two depths and the value of each sample.
    pub steps: Vec<[f64; 3]>,
}

impl Curve {
    fn only_value(&self) -> Option<f64> {
        let [_, _, first] = *self.steps.first()?;
        self.steps.iter().all(|&[_, _, value]| value == first).then_some(first)
    }
    pub(super) fn draw(&self, canvas: &mut Canvas, left: f64, depth: &Scale) {
        let title = match &self.unit {
            Some(unit) => format!("{} ({unit})", self.name),
            None => self.name.clone(),
        };
        let place =
            |top: f64, bottom: f64| Rectangle { x: left, y: top, width: TRACK_WIDTH, height: bottom - top };
        draw_heading(canvas, &place(HEADER_TOP, HEADER_MIDDLE), [&fitted(&title, TRACK_WIDTH), ""]);
        draw_heading(canvas, &place(HEADER_MIDDLE, PLOT_TOP), ["", ""]);
        let values = ValueRange::around(self.steps.iter().map(|&[_, _, value]| value));
        let scale = Scale { values, low_pixel: left + PADDING, high_pixel: left + TRACK_WIDTH - PADDING };
        let widest = scale.ticks(PADDING).iter().map(|tick| text_width(&tick.label)).fold(0.0, f64::max);
        let mut ticks = scale.ticks((widest + 4.0).max(24.0));
        if let Some(value) = self.only_value() {
            ticks = vec![Tick { value, pixel: scale.pixel(value), label: short_number(value, 0.0) }];
        }
        for tick in ticks {
            canvas.line(
                pixel(tick.pixel, PLOT_TOP - 3.0),
                pixel(tick.pixel, depth.high_pixel),
                GRID_COLOR,
                THIN_LINE,
            );
            canvas.text(pixel(tick.pixel, PLOT_TOP - 7.0), SMALL_CENTERED, &tick.label);
        }
        canvas.rectangle(&place(PLOT_TOP, depth.high_pixel), "none", Stroke::Solid);

        let mut steps = self.steps.clone();
        steps.sort_by(|a, b| a[0].total_cmp(&b[0]));
        for run in
            steps.chunk_by(|above, below| (depth.pixel(below[0]) - depth.pixel(above[1])).abs() <= MAX_GAP)
        {
            let corners = run.iter().flat_map(|&[from, to, value]| {
                [from, to].map(|end| pixel(scale.pixel(value), depth.pixel(end)))
            });
            match *run {
                [[from, to, value]] if from == to => {
                    canvas.dot(pixel(scale.pixel(value), depth.pixel(from)), 2.0, CURVE_COLOR)
                }
                _ => canvas.polyline(corners, CURVE_COLOR, 1.2),
            }
        }
    }
}
