//! A borehole log: a column for each collection, a track for each numeric property, and then the labels.

use super::canvas::{
    CENTERED, Canvas, LEFT_ALIGNED, Rectangle, Stroke, THIN_LINE, TICK_SPACING, pixel, text_width,
};
use super::scale::{Scale, ValueRange};
use super::{GRID_COLOR, INK_COLOR, Units, hex_color};
use crate::model::finding::excerpt;
use crate::model::style::Rgba;

const PLOT_LEFT: f64 = 76.0;
const PLOT_TOP: f64 = 96.0;
const MIN_PLOT_HEIGHT: f64 = 480.0;
const COLUMN_WIDTH: f64 = 96.0;
const TRACK_WIDTH: f64 = 200.0;
/// Before each track.
const TRACK_GAP: f64 = 16.0;
/// Keeps a curve off the sides of its track.
const TRACK_PADDING: f64 = 4.0;
const LABEL_HEIGHT: f64 = 16.0;
const MAX_TRACKS: usize = 6;

// How many characters of each text fit.
const MAX_ASCII_HEADING: usize = 17;
const MAX_WIDE_HEADING: usize = 8;
const MAX_CURVE_NAME: usize = 18;
const MAX_UNIT: usize = 10;
const MAX_LABEL: usize = 60;

const CURVE_COLOR: &str = "#0b62a4";
const LEADER_LINE_COLOR: &str = "#8a939d";
const SMALL_CENTERED: &str = r#"text-anchor="middle" font-size="10""#;

/// An interval, or a contact if its top is its bottom.
pub struct Band {
    pub collection: String,
    /// What stands over the collection's column.
    pub heading: String,
    pub label: String,
    pub color: Rgba,
    pub top: f64,
    pub bottom: f64,
    pub approximate: bool,
}

impl Band {
    fn is_interval(&self) -> bool {
        self.top > self.bottom
    }

    fn middle(&self) -> f64 {
        self.top.midpoint(self.bottom)
    }

    fn caption(&self) -> String {
        let label = excerpt(&self.label, MAX_LABEL);
        if !self.is_interval() {
            return format!("{label}: {:.2}", self.top);
        }
        let remark = if self.approximate { " (approximate)" } else { "" };
        format!("{label}: {:.2} to {:.2}{remark}", self.top, self.bottom)
    }
}

/// A numeric property along the hole.
pub struct Curve {
    pub name: String,
    pub unit: Option<String>,
    /// The top, bottom and value of each sample.
    pub steps: Vec<[f64; 3]>,
}

impl Curve {
    fn title(&self) -> String {
        let name = excerpt(&self.name, MAX_CURVE_NAME);
        match &self.unit {
            Some(unit) => format!("{name} ({})", excerpt(unit, MAX_UNIT)),
            None => name.to_string(),
        }
    }
}

pub fn draw(
    heading: &str,
    subheading: &str,
    units: Units,
    mut bands: Vec<Band>,
    curves: &[Curve],
) -> Vec<u8> {
    if bands.is_empty() {
        return Canvas::notice("The model has nothing under this point.", heading, subheading);
    }
    bands.sort_by(|a, b| b.middle().total_cmp(&a.middle()));
    let curves = &curves[..curves.len().min(MAX_TRACKS)];
    let plot = LogPlot::fit(&bands, curves.len());

    let mut canvas = Canvas::default();
    canvas.vertical_axis(&plot.elevation, PLOT_LEFT, plot.right, &units.caption("Elevation", units.vertical));
    plot.draw_column_headings(&mut canvas);
    plot.draw_intervals(&mut canvas);
    for (track, curve) in curves.iter().enumerate() {
        plot.draw_track(&mut canvas, track, curve);
    }
    let widest_label = plot.draw_contacts_and_labels(&mut canvas);
    canvas.into_page(pixel(plot.right + 56.0 + widest_label, plot.bottom() + 24.0), heading, subheading)
}

/// Where the parts of the log lie on the page.
struct LogPlot<'a> {
    /// From the highest to the lowest.
    bands: &'a [Band],
    /// The collections that have intervals, each of which gets a column.
    collections: Vec<&'a str>,
    elevation: Scale,
    height: f64,
    columns_right: f64,
    /// The right side of the last track.
    right: f64,
}

impl<'a> LogPlot<'a> {
    fn fit(bands: &'a [Band], track_count: usize) -> Self {
        let mut collections = Vec::new();
        for band in bands {
            if band.is_interval() && !collections.contains(&band.collection.as_str()) {
                collections.push(band.collection.as_str());
            }
        }
        let height = (bands.len() as f64 * LABEL_HEIGHT).max(MIN_PLOT_HEIGHT);
        let values = ValueRange::around(bands.iter().flat_map(|band| [band.top, band.bottom]));
        let elevation = Scale { values, low_pixel: PLOT_TOP + height, high_pixel: PLOT_TOP };
        let columns_right = PLOT_LEFT + COLUMN_WIDTH * collections.len().max(1) as f64;
        let right = columns_right + (TRACK_GAP + TRACK_WIDTH) * track_count as f64;
        Self { bands, collections, elevation, height, columns_right, right }
    }

    fn bottom(&self) -> f64 {
        PLOT_TOP + self.height
    }

    fn draw_column_headings(&self, canvas: &mut Canvas) {
        for (column, &collection) in self.collections.iter().enumerate() {
            let Some(band) = self.bands.iter().find(|band| band.collection == collection) else { continue };
            let max_characters = if band.heading.is_ascii() { MAX_ASCII_HEADING } else { MAX_WIDE_HEADING };
            let at = pixel(PLOT_LEFT + COLUMN_WIDTH * (column as f64 + 0.5), PLOT_TOP - 8.0);
            canvas.text(at, SMALL_CENTERED, &excerpt(&band.heading, max_characters));
        }
    }

    fn draw_intervals(&self, canvas: &mut Canvas) {
        for band in self.bands.iter().filter(|band| band.is_interval()) {
            let column = self.collections.iter().position(|&name| name == band.collection).unwrap_or(0);
            let top = self.elevation.pixel(band.top);
            let interval = Rectangle {
                x: PLOT_LEFT + COLUMN_WIDTH * column as f64,
                y: top,
                width: COLUMN_WIDTH,
                height: self.elevation.pixel(band.bottom) - top,
            };
            canvas.rectangle(&interval, &hex_color(band.color), Stroke::dashed_if(band.approximate));
        }
    }

    fn draw_track(&self, canvas: &mut Canvas, track: usize, curve: &Curve) {
        let left = self.columns_right + TRACK_GAP + (TRACK_GAP + TRACK_WIDTH) * track as f64;
        let scale = Scale {
            values: ValueRange::around(curve.steps.iter().map(|&[_, _, value]| value)),
            low_pixel: left + TRACK_PADDING,
            high_pixel: left + TRACK_WIDTH - TRACK_PADDING,
        };
        let border = Rectangle { x: left, y: PLOT_TOP, width: TRACK_WIDTH, height: self.height };
        canvas.rectangle(&border, "none", Stroke::Solid);
        canvas.text(pixel(left + TRACK_WIDTH / 2.0, PLOT_TOP - 22.0), CENTERED, &curve.title());
        for tick in scale.ticks(TICK_SPACING) {
            let x = tick.pixel;
            canvas.line(pixel(x, PLOT_TOP), pixel(x, self.bottom()), GRID_COLOR, THIN_LINE);
            canvas.text(pixel(x, PLOT_TOP - 6.0), SMALL_CENTERED, &tick.label);
        }
        self.draw_curve(canvas, curve, &scale);
    }

    /// A vertical stroke for each sample, joined to the one above unless there is a gap between them.
    fn draw_curve(&self, canvas: &mut Canvas, curve: &Curve, scale: &Scale) {
        canvas.markup(&format!("<path fill=\"none\" stroke=\"{CURVE_COLOR}\" stroke-width=\"1.5\" d=\""));
        let mut previous_bottom: Option<f64> = None;
        for &[top, bottom, value] in &curve.steps {
            let x = scale.pixel(value);
            let top = self.elevation.pixel(top);
            let bottom = self.elevation.pixel(bottom);
            let is_joined = previous_bottom.is_some_and(|previous| (top - previous).abs() < 0.5);
            let command = if is_joined { 'L' } else { 'M' };
            canvas.markup(&format!("{command}{x:.1} {top:.1}V{bottom:.1}"));
            previous_bottom = Some(bottom);
        }
        canvas.markup("\"/>\n");
    }

    /// Gives the width of the widest label.
    fn draw_contacts_and_labels(&self, canvas: &mut Canvas) -> f64 {
        let mut first_free = PLOT_TOP;
        let mut widest: f64 = 0.0;
        for (position, band) in self.bands.iter().enumerate() {
            let middle = self.elevation.pixel(band.middle());
            if !band.is_interval() {
                self.draw_contact(canvas, band, middle);
            }
            // A label stands beside its band, unless the labels above or below need that room.
            let labels_below = self.bands.len() - 1 - position;
            let last_free = self.bottom() - LABEL_HEIGHT * labels_below as f64;
            let y = middle.min(last_free).max(first_free);
            first_free = y + LABEL_HEIGHT;

            let caption = band.caption();
            let swatch = Rectangle { x: self.right + 25.0, y: y - 5.0, width: 10.0, height: 10.0 };
            canvas.line(
                pixel(self.right + 3.0, middle),
                pixel(self.right + 22.0, y),
                LEADER_LINE_COLOR,
                THIN_LINE,
            );
            canvas.rectangle(&swatch, &hex_color(band.color), Stroke::Solid);
            canvas.text(pixel(self.right + 41.0, y + 4.0), LEFT_ALIGNED, &caption);
            widest = widest.max(text_width(&caption));
        }
        widest
    }

    /// A coloured line across all the columns, with a dark edge.
    fn draw_contact(&self, canvas: &mut Canvas, band: &Band, y: f64) {
        let from = pixel(PLOT_LEFT - 3.0, y);
        let to = pixel(self.columns_right + 3.0, y);
        canvas.line(from, to, INK_COLOR, 3.5);
        canvas.line(from, to, &hex_color(band.color), 2.0);
    }
}
