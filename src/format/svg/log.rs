//! A borehole log: a column for each collection, their names, and a curve for each numeric property.

use super::{Canvas, FAINT, INK, Scale, hex, range, text_width};
use crate::model::finding::excerpt;
use crate::model::style::Rgba;

const LEFT: f64 = 76.0;
const TOP: f64 = 96.0;
const COLUMN: f64 = 96.0;
const TRACK: f64 = 200.0;
const ROW: f64 = 16.0;
const MOST_TRACKS: usize = 6;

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

/// A property's values: top, bottom and value.
pub struct Curve {
    pub name: String,
    pub unit: Option<String>,
    pub steps: Vec<[f64; 3]>,
}

pub fn draw(heading: &str, subheading: &str, mut bands: Vec<Band>, curves: &[Curve]) -> Vec<u8> {
    let mut canvas = Canvas::default();
    if bands.is_empty() {
        canvas.text([16.0, 80.0], "", "The model has nothing under this point.");
        return canvas.finish([420.0, 110.0], heading, subheading);
    }
    bands.sort_by(|a, b| (b.top + b.bottom).total_cmp(&(a.top + a.bottom)));
    let height = (bands.len() as f64 * ROW).max(480.0);
    let scale = Scale::new(range(bands.iter().flat_map(|band| [band.top, band.bottom])), [TOP + height, TOP]);
    let mut columns: Vec<&str> = Vec::new();
    bands.iter().filter(|band| band.top > band.bottom).for_each(|band| {
        columns.extend((!columns.contains(&&*band.collection)).then_some(&*band.collection))
    });
    let curves = &curves[..curves.len().min(MOST_TRACKS)];
    let tracks = LEFT + COLUMN * columns.len().max(1) as f64;
    let right = tracks + (TRACK + 16.0) * curves.len() as f64;
    canvas.vertical_axis(&scale, [LEFT, right], "Elevation");
    for (column, name) in columns.iter().enumerate() {
        let heading = bands.iter().find(|band| band.collection == *name).map_or(*name, |band| &band.heading);
        canvas.text(
            [LEFT + COLUMN * (column as f64 + 0.5), TOP - 8.0],
            "text-anchor=\"middle\" font-size=\"10\"",
            &excerpt(heading, if heading.is_ascii() { 17 } else { 8 }),
        );
    }
    for band in bands.iter().filter(|band| band.top > band.bottom) {
        let (x, y) = (
            LEFT + COLUMN * columns.iter().position(|name| *name == band.collection).unwrap_or(0) as f64,
            scale.at(band.top),
        );
        canvas.rectangle([x, y], [COLUMN, scale.at(band.bottom) - y], &hex(band.color), band.approximate);
    }
    for (track, curve) in curves.iter().enumerate() {
        let left = tracks + 16.0 + (TRACK + 16.0) * track as f64;
        let across =
            Scale::new(range(curve.steps.iter().map(|step| step[2])), [left + 4.0, left + TRACK - 4.0]);
        canvas.rectangle([left, TOP], [TRACK, height], "none", false);
        let unit = curve.unit.as_ref().map(|unit| format!(" ({})", excerpt(unit, 10))).unwrap_or_default();
        let title = format!("{}{unit}", excerpt(&curve.name, 18));
        canvas.text([left + TRACK / 2.0, TOP - 22.0], "text-anchor=\"middle\"", &title);
        for (x, value) in across.ticks(36.0) {
            canvas.line([x, TOP], [x, TOP + height], FAINT, 0.7);
            canvas.text([x, TOP - 6.0], "text-anchor=\"middle\" font-size=\"10\"", &value);
        }
        canvas.0.raw("<path fill=\"none\" stroke=\"#0b62a4\" stroke-width=\"1.5\" d=\"");
        let mut last = f64::NAN;
        for &[top, bottom, value] in &curve.steps {
            let (x, y) = (across.at(value), scale.at(top));
            canvas.markup(format_args!(
                "{}{x:.1} {y:.1}V{:.1}",
                if (y - last).abs() < 0.5 { 'L' } else { 'M' },
                scale.at(bottom)
            ));
            last = scale.at(bottom);
        }
        canvas.0.raw("\"/>\n");
    }
    let (mut next, mut widest) = (TOP, 0.0f64);
    for (position, band) in bands.iter().enumerate() {
        let middle = scale.at(band.top.midpoint(band.bottom));
        let y = middle.min(TOP + height - ROW * (bands.len() - 1 - position) as f64).max(next);
        next = y + ROW;
        let label = excerpt(&band.label, 60);
        let label = if band.top > band.bottom {
            format!(
                "{label}: {:.2} to {:.2}{}",
                band.top,
                band.bottom,
                if band.approximate { " (approximate)" } else { "" }
            )
        } else {
            canvas.line([LEFT - 3.0, middle], [tracks + 3.0, middle], INK, 3.5);
            canvas.line([LEFT - 3.0, middle], [tracks + 3.0, middle], &hex(band.color), 2.0);
            format!("{label}: {:.2}", band.top)
        };
        canvas.line([right + 3.0, middle], [right + 22.0, y], "#8a939d", 0.7);
        canvas.rectangle([right + 25.0, y - 5.0], [10.0, 10.0], &hex(band.color), false);
        canvas.text([right + 41.0, y + 4.0], "", &label);
        widest = widest.max(text_width(&label));
    }
    canvas.finish([right + 56.0 + widest, TOP + height + 24.0], heading, subheading)
}
