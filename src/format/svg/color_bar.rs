//! A field's values as a picture, and the bar that says what its colours mean.

use std::io;

use super::canvas::{
    Canvas, LEFT_ALIGNED, Pixel, Rectangle, SMALL_CENTERED, Stroke, THIN_LINE, fitted, pixel,
};
use super::scale::short_number;
use super::{INK_COLOR, hex_color};
use crate::geometry::raster::Raster;
use crate::model::portrayal::Ramp;

const BAR_WIDTH: f64 = 360.0;
const BAR_HEIGHT: f64 = 12.0;
/// With its caption and its numbers.
pub const BAR_BLOCK_HEIGHT: f64 = 54.0;
const STRIPES: u32 = 120;
const MAX_TICKS: usize = 6;

#[derive(Clone, PartialEq)]
pub struct ColorBar {
    pub field: String,
    pub unit: Option<String>,
    pub ramp: Ramp,
    /// The name of each stop, if the field has no numbers.
    pub categories: Vec<String>,
}

impl ColorBar {
    /// The stops stand evenly and carry their own values, which keeps a ramp legible whose values bunch.
    pub(super) fn draw(&self, canvas: &mut Canvas, corner: Pixel) {
        let caption = match &self.unit {
            Some(unit) => format!("{} ({unit})", self.field),
            None => self.field.clone(),
        };
        canvas.text(pixel(corner.x, corner.y + 10.0), LEFT_ALIGNED, &fitted(&caption, BAR_WIDTH));
        let mut stops = &self.ramp.stops[..];
        // A field with one value has the colour of the last stop.
        if stops.iter().all(|stop| stop.value == stops[0].value) {
            stops = &stops[stops.len() - 1..];
        }
        let blends = self.ramp.smooth && stops.len() > 1;
        let steps = if blends { stops.len() - 1 } else { stops.len() };
        let top = corner.y + 16.0;
        for stripe in 0..STRIPES {
            let along = (f64::from(stripe) + 0.5) / f64::from(STRIPES) * steps as f64;
            let stop = &stops[along as usize];
            let color = match stops.get(along as usize + 1) {
                Some(next) if blends => {
                    self.ramp.color_at(stop.value + along.fract() * (next.value - stop.value))
                }
                _ => stop.color,
            };
            // Each reaches to the end, under those after it, so that no seams show.
            let left = BAR_WIDTH * f64::from(stripe) / f64::from(STRIPES);
            canvas.markup(&format!(
                "<rect x=\"{}\" y=\"{top}\" width=\"{}\" height=\"{BAR_HEIGHT}\" fill=\"{}\"/>",
                corner.x + left,
                BAR_WIDTH - left,
                hex_color(color)
            ));
        }
        canvas.rectangle(
            &Rectangle { x: corner.x, y: top, width: BAR_WIDTH, height: BAR_HEIGHT },
            "none",
            Stroke::Solid,
        );

        let stride = steps.div_ceil(MAX_TICKS - 1);
        let finite: Vec<f64> =
            stops.iter().map(|stop| stop.value).filter(|&value| value > f64::MIN).collect();
        let span = finite.last().zip(finite.first()).map_or(0.0, |(last, first)| last - first);
        for (position, stop) in stops.iter().enumerate() {
            let is_shown =
                position == stops.len() - 1 || (position % stride == 0 && position + stride < stops.len());
            // The first class of a stepped ramp has no lower end.
            if is_shown && stop.value > f64::MIN {
                let x = corner.x + BAR_WIDTH * position as f64 / steps as f64;
                canvas.line(
                    pixel(x, top + BAR_HEIGHT),
                    pixel(x, top + BAR_HEIGHT + 3.0),
                    INK_COLOR,
                    THIN_LINE,
                );
                canvas.text(
                    pixel(x, top + BAR_HEIGHT + 15.0),
                    SMALL_CENTERED,
                    &short_number(stop.value, span),
                );
            }
        }
    }

    /// Stretches the raster over a rectangle, with its last row at the top.
    pub(super) fn draw_values(
        &self,
        canvas: &mut Canvas,
        raster: &Raster,
        place: &Rectangle,
    ) -> io::Result<()> {
        let [columns, rows] = raster.size;
        let mut samples = Vec::with_capacity(4 * raster.values.len());
        for &value in raster.values.chunks(columns).rev().flatten() {
            let [red, green, blue, _] =
                self.ramp.color_at(value).map(|channel| (channel * 255.0).round() as u8);
            samples.extend(if value.is_nan() { [0; 4] } else { [red, green, blue, u8::MAX] });
        }
        let mut picture = Vec::new();
        let mut encoder = png::Encoder::new(&mut picture, columns as u32, rows as u32);
        encoder.set_color(png::ColorType::Rgba);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&samples)?;
        writer.finish()?;

        let Rectangle { x, y, width, height } = place;
        let data = base64_simd::STANDARD.encode_to_string(&picture);
        canvas.markup(&format!(
            "<image x=\"{x:.2}\" y=\"{y:.2}\" width=\"{width:.2}\" height=\"{height:.2}\" \
             preserveAspectRatio=\"none\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" \
             xlink:href=\"data:image/png;base64,{data}\"/>\n"
        ));
        Ok(())
    }
}
