//! Where a cut lies on the page, and the drawing of what is in its frame.

use std::io;

use super::{Cut, Exaggeration, Figure, HoleFigure};
use crate::format::svg::canvas::{
    CENTERED, Canvas, LEFT_ALIGNED, Pixel, Rectangle, SMALL_CENTERED, Stroke, THIN_LINE, TICK_SPACING, pixel,
    text_width,
};
use crate::format::svg::plan::{draw_north_arrow, station_name};
use crate::format::svg::scale::{Scale, ValueRange, round_step};
use crate::format::svg::{GRID_COLOR, INK_COLOR, TitleBlock, Units, hex_color, line_color};
use crate::geometry::planar::Xy;
use crate::model::language::Language;

pub const PLOT_LEFT: f64 = 96.0;
const PLOT_TOP: f64 = 84.0;
/// The cut is scaled to fit in these, at true proportions times the exaggeration.
const MAX_CUT_WIDTH: f64 = 900.0;
const MAX_CUT_HEIGHT: f64 = 620.0;
/// A thin section gets more padding above and below, so that its axis has room for labels.
const MIN_PLOT_HEIGHT: f64 = 120.0;
const MIN_PADDING: f64 = 10.0;
/// Leaves room for the names of holes.
const PADDING_WITH_HOLES: f64 = 34.0;
const HORIZONTAL_TICK_SPACING: f64 = 80.0;
/// A cut whose height is a smaller share of its width is exaggerated, if that is left to the drawing.
const MIN_ASPECT: f64 = 0.15;
const MAX_EXAGGERATION: f64 = 1000.0;
/// Under values, where a cell has none.
const NO_VALUE_COLOR: &str = "#cccccc";
const HOLE_WIDTH: f64 = 8.0;
const MIN_SCALE_BAR_WIDTH: f64 = 100.0;
const SCALE_BAR_PARTS: u8 = 4;
/// Between the names of stations.
const MIN_STATION_SPACING: f64 = 16.0;

pub struct SectionPlot {
    x: Scale,
    y: Scale,
    pub exaggeration: f64,
    /// Along the ground.
    pub metres_per_pixel: f64,
}

impl SectionPlot {
    pub fn fit(cut: &Cut, units: Units, figures: &[Figure], holes: &[HoleFigure]) -> Self {
        let paths = figures.iter().flat_map(|figure| figure.rings.iter().chain(&figure.lines));
        let points = paths.chain(holes.iter().flat_map(|hole| &hole.trace)).flatten();
        let (stations, metres_per_unit, asked) = match cut {
            Cut::AlongLine { stations, exaggeration, .. } => {
                (&stations[..], [units.horizontal, units.vertical], *exaggeration)
            }
            Cut::Level { metres_per_unit } => (&[][..], *metres_per_unit, Exaggeration::Factor(1.0)),
        };
        let horizontal = ValueRange::around(points.clone().map(|&[x, _]| x).chain(stations.iter().copied()));
        let vertical = ValueRange::around(points.map(|&[_, y]| y));
        let width = horizontal.length() * metres_per_unit[0];
        let height = vertical.length() * metres_per_unit[1];
        let exaggeration = match asked {
            Exaggeration::Factor(factor) => factor,
            Exaggeration::Automatic => round_step(MIN_ASPECT * width / height).clamp(1.0, MAX_EXAGGERATION),
        };

        let metres_per_pixel = (width / MAX_CUT_WIDTH).max(height * exaggeration / MAX_CUT_HEIGHT);
        let cut_height = height * exaggeration / metres_per_pixel;
        let least_padding = if holes.is_empty() { MIN_PADDING } else { PADDING_WITH_HOLES };
        let padding = ((MIN_PLOT_HEIGHT - cut_height) / 2.0).max(least_padding);
        let padding_in_units = padding / cut_height * vertical.length();
        let padded = ValueRange::new(vertical.low - padding_in_units, vertical.high + padding_in_units);
        Self {
            x: Scale {
                values: horizontal,
                low_pixel: PLOT_LEFT,
                high_pixel: PLOT_LEFT + width / metres_per_pixel,
            },
            y: Scale {
                values: padded,
                low_pixel: PLOT_TOP + cut_height + 2.0 * padding,
                high_pixel: PLOT_TOP,
            },
            exaggeration,
            metres_per_pixel,
        }
    }

    pub fn right(&self) -> f64 {
        self.x.high_pixel
    }

    pub fn bottom(&self) -> f64 {
        self.y.low_pixel
    }

    pub fn pixel(&self, [x, y]: Xy) -> Pixel {
        pixel(self.x.pixel(x), self.y.pixel(y))
    }

    pub fn pixels(&self, points: &[Xy]) -> impl Iterator<Item = Pixel> {
        points.iter().map(|&point| self.pixel(point))
    }

    pub fn draw_axes(&self, canvas: &mut Canvas, cut: &Cut, block: &TitleBlock) {
        let TitleBlock { units, language, .. } = *block;
        let caption =
            |english, chinese, metres| units.caption(language.choose(english, chinese), metres, language);
        let [x_name, y_name] = match cut {
            Cut::AlongLine { .. } => [
                caption("Distance along the line", "沿剖面距离", units.horizontal),
                caption("Elevation", "高程", units.vertical),
            ],
            Cut::Level { .. } if units.are_degrees => {
                language.choose(["Longitude (°)", "Latitude (°)"], ["经度 (°)", "纬度 (°)"]).map(String::from)
            }
            Cut::Level { .. } => [
                caption("Easting", "东坐标", units.horizontal),
                caption("Northing", "北坐标", units.horizontal),
            ],
        };
        canvas.vertical_axis(&self.y, PLOT_LEFT, self.right(), &y_name);
        let mut ticks = self.x.ticks(HORIZONTAL_TICK_SPACING);
        // One number is no scale. A narrow plot has them as close as they can be read.
        if let [only] = &ticks[..] {
            ticks = self.x.ticks(TICK_SPACING.max(text_width(&only.label) + 4.0));
        }
        for tick in ticks {
            let x = tick.pixel;
            canvas.line(pixel(x, PLOT_TOP), pixel(x, self.bottom() + 4.0), GRID_COLOR, THIN_LINE);
            canvas.text(pixel(x, self.bottom() + 18.0), CENTERED, &tick.label);
        }
        let middle = PLOT_LEFT.midpoint(self.right()).max(PLOT_LEFT + text_width(&x_name) / 2.0);
        canvas.text(pixel(middle, self.bottom() + 38.0), CENTERED, &x_name);
    }

    /// Opaque whatever its style says, so that it has the colour of its key.
    pub fn draw_body(&self, canvas: &mut Canvas, figure: &Figure) -> io::Result<()> {
        let look = &figure.look;
        if let Some((raster, bar)) = &figure.values {
            self.draw_rings(canvas, figure, NO_VALUE_COLOR);
            let Pixel { x: left, y: bottom } = self.pixel(raster.origin);
            let Pixel { x: right, y: top } = self.pixel(raster.end());
            bar.draw_values(
                canvas,
                raster,
                &Rectangle { x: left, y: top, width: right - left, height: bottom - top },
            )?;
            self.draw_rings(canvas, figure, "none");
            return Ok(());
        }
        self.draw_rings(canvas, figure, &hex_color(look.color));
        if let Some(pattern) = look.pattern() {
            let fill = canvas.hatch(pattern, look.color);
            self.draw_rings(canvas, figure, &fill);
        }
        Ok(())
    }

    fn draw_rings(&self, canvas: &mut Canvas, figure: &Figure, fill: &str) {
        let dashes = Stroke::dashed_if(figure.approximate).attribute();
        canvas.markup(&format!(
            "<path fill=\"{fill}\" fill-rule=\"evenodd\" stroke=\"{INK_COLOR}\" \
             stroke-width=\"0.5\"{dashes} d=\""
        ));
        for ring in &figure.rings {
            canvas.subpath(self.pixels(ring));
            canvas.markup("Z");
        }
        end_path(canvas, figure);
    }

    pub fn draw_lines(&self, canvas: &mut Canvas, figure: &Figure) {
        let color = line_color(figure.look.color);
        let dashes = Stroke::dashed_if(figure.approximate).attribute();
        canvas.markup(&format!(
            "<path fill=\"none\" stroke=\"{color}\" stroke-width=\"1.5\" \
             stroke-linejoin=\"round\"{dashes} d=\""
        ));
        for line in &figure.lines {
            canvas.subpath(self.pixels(line));
        }
        end_path(canvas, figure);
    }

    pub fn draw_hole(&self, canvas: &mut Canvas, hole: &HoleFigure) {
        for run in &hole.trace {
            canvas.polyline(self.pixels(run), INK_COLOR, 1.2);
        }
        for (_, path) in &hole.intervals {
            canvas.polyline(self.pixels(path), INK_COLOR, HOLE_WIDTH + 2.0 * THIN_LINE);
        }
        for (look, path) in &hole.intervals {
            canvas.polyline(self.pixels(path), &hex_color(look.color), HOLE_WIDTH);
            if let Some(pattern) = look.pattern() {
                let paint = canvas.hatch(pattern, look.color);
                canvas.polyline(self.pixels(path), &paint, HOLE_WIDTH);
            }
        }
    }

    /// The border, with the line's points and bearings over it, or with a north arrow.
    pub fn draw_frame(&self, canvas: &mut Canvas, cut: &Cut, language: Language) {
        let width = self.right() - PLOT_LEFT;
        let border = Rectangle { x: PLOT_LEFT, y: PLOT_TOP, width, height: self.bottom() - PLOT_TOP };
        canvas.rectangle(&border, "none", Stroke::Solid);
        let Cut::AlongLine { stations, bearings, .. } = cut else {
            draw_north_arrow(canvas, pixel(self.right() + 20.0, PLOT_TOP + 14.0), language);
            return;
        };
        let bold = format!("{CENTERED} font-weight=\"bold\"");
        let mut last_named = f64::NEG_INFINITY;
        for (position, &station) in stations.iter().enumerate() {
            let x = self.x.pixel(station);
            let is_end = position == 0 || position == stations.len() - 1;
            if is_end || (x - last_named).min(self.right() - x) >= MIN_STATION_SPACING {
                canvas.line(pixel(x, PLOT_TOP - 5.0), pixel(x, self.bottom()), INK_COLOR, 0.5);
                canvas.text(pixel(x, PLOT_TOP - 9.0), &bold, &station_name(position));
                last_named = x;
            }
        }
        for (ends, bearing) in stations.windows(2).zip(bearings) {
            let [left, right] = [ends[0], ends[1]].map(|station| self.x.pixel(station));
            let caption = format!("{:03.0}° →", bearing.round() % 360.0);
            if right - left > text_width(&caption) + MIN_STATION_SPACING {
                canvas.text(pixel(left.midpoint(right), PLOT_TOP - 9.0), CENTERED, &caption);
            }
        }
    }

    pub fn draw_scale_bar(&self, canvas: &mut Canvas, top: f64, block: &TitleBlock) {
        let units_per_pixel = self.metres_per_pixel / block.units.horizontal;
        let length = round_step(MIN_SCALE_BAR_WIDTH * units_per_pixel);
        let width = length / units_per_pixel;
        let part_width = width / f64::from(SCALE_BAR_PARTS);
        for part in 0..SCALE_BAR_PARTS {
            let place = Rectangle {
                x: PLOT_LEFT + part_width * f64::from(part),
                y: top,
                width: part_width,
                height: 5.0,
            };
            canvas.rectangle(&place, if part % 2 == 0 { INK_COLOR } else { "#fff" }, Stroke::Solid);
        }
        canvas.text(pixel(PLOT_LEFT, top - 4.0), SMALL_CENTERED, "0");
        let decimals = (-length.log10().floor()).clamp(0.0, 12.0) as usize;
        canvas.text(pixel(PLOT_LEFT + width, top - 4.0), SMALL_CENTERED, &format!("{length:.decimals$}"));
        let unit = block.units.symbol(block.units.horizontal, block.language);
        canvas.text(pixel(PLOT_LEFT + width + 8.0, top + 7.0), LEFT_ALIGNED, &unit);
    }
}

fn end_path(canvas: &mut Canvas, figure: &Figure) {
    canvas.markup("\">");
    canvas.title(&figure.look.name.label);
    canvas.markup("</path>\n");
}
