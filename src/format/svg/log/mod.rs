//! A borehole log: scales of depth and elevation, a table for each collection, and a track for each number.

mod table;
mod track;

use super::canvas::{
    Canvas, RIGHT_ALIGNED, Rectangle, SMALL_CENTERED, Stroke, THIN_LINE, TICK_SPACING, pixel,
};
use super::page::PAGE_MARGIN;
use super::scale::{Scale, ValueRange};
use super::{Drawing, INK_COLOR, TitleBlock};
use table::ROW_HEIGHT;
pub use table::{Band, Column};
pub use track::Curve;
use track::TRACK_WIDTH;

const HEADER_TOP: f64 = 58.0;
/// Between the name of a table or a track, and the names of its columns.
const HEADER_MIDDLE: f64 = 80.0;
const PLOT_TOP: f64 = 116.0;
const MIN_PLOT_HEIGHT: f64 = 520.0;
const SCALE_WIDTH: f64 = 62.0;
/// As a share of the hole's length. A level hole does not get a scale of its rounding errors.
const MIN_ELEVATION_RANGE: f64 = 0.01;
const MAX_COLUMNS: usize = 5;
const MAX_TRACKS: usize = 6;
const MIN_PAGE_WIDTH: f64 = 520.0;

/// Depths are measured along the hole, from its collar.
pub struct Log {
    pub columns: Vec<Column>,
    pub curves: Vec<Curve>,
    /// The depth and the elevation of each point of the hole's path.
    pub path: Vec<[f64; 2]>,
}

pub fn draw(mut block: TitleBlock, mut log: Log) -> Drawing {
    let language = block.language;
    if log.columns.is_empty() && log.curves.is_empty() {
        return block.notice(language.choose("There is nothing to log here.", "此处没有可绘制的内容。"));
    }
    let left_out =
        log.columns.len().saturating_sub(MAX_COLUMNS) + log.curves.len().saturating_sub(MAX_TRACKS);
    if left_out > 0 {
        let english = format!("{left_out} more collection(s) or field(s) are not drawn.");
        block.notes.push(language.choose(english, format!("另有 {left_out} 个要素类或字段未绘出。")));
    }
    // The last column is kept, since that is where a prediction stands.
    if log.columns.len() > MAX_COLUMNS {
        log.columns.drain(MAX_COLUMNS - 1..log.columns.len() - 1);
    }
    log.curves.truncate(MAX_TRACKS);
    let tables: Vec<_> = log.columns.into_iter().map(|column| table::Table::new(column, language)).collect();
    block.notes.extend(table::notes(&tables, language));

    let rows = tables.iter().map(table::Table::row_count).max().unwrap_or(0);
    let bottom = PLOT_TOP + (1.2 * rows as f64 * ROW_HEIGHT).max(MIN_PLOT_HEIGHT);
    let depths =
        log.path.iter().map(|&[depth, _]| depth).chain(tables.iter().map(table::Table::greatest_depth));
    let depth = Scale { values: ValueRange::around(depths), low_pixel: PLOT_TOP, high_pixel: bottom };
    let unit = if block.units.are_known {
        format!("({})", block.units.symbol(block.units.vertical, language))
    } else {
        String::new()
    };

    let mut canvas = Canvas::default();
    let depth_ticks = depth.ticks(TICK_SPACING).into_iter().map(|tick| (tick.pixel, tick.label)).collect();
    draw_scale(&mut canvas, PAGE_MARGIN, bottom, [language.choose("Depth", "深度"), &unit], depth_ticks);
    let caption = [language.choose("Elevation", "高程"), &unit];
    draw_scale(&mut canvas, PAGE_MARGIN + SCALE_WIDTH, bottom, caption, elevation_ticks(&log.path, &depth));
    let mut left = PAGE_MARGIN + 2.0 * SCALE_WIDTH;
    for table in &tables {
        left = table.draw(&mut canvas, left, &depth, &unit);
    }
    for curve in &log.curves {
        curve.draw(&mut canvas, left, &depth);
        left += TRACK_WIDTH;
    }
    let mut drawing = block.finish(canvas, (left + PAGE_MARGIN).max(MIN_PAGE_WIDTH), bottom + 14.0);
    drawing.repeated_header = Some(PLOT_TOP);
    drawing
}

/// A box of the header, with one line or two in its middle.
fn draw_heading(canvas: &mut Canvas, place: &Rectangle, lines: [&str; 2]) {
    canvas.rectangle(place, "#f3f5f7", Stroke::Solid);
    let x = place.x + place.width / 2.0;
    let baseline = place.y + place.height / 2.0 + 4.0;
    match lines {
        [only, ""] => canvas.text(pixel(x, baseline), SMALL_CENTERED, only),
        [first, second] => {
            canvas.text(pixel(x, baseline - 7.0), SMALL_CENTERED, first);
            canvas.text(pixel(x, baseline + 7.0), SMALL_CENTERED, second);
        }
    }
}

/// `ticks` are pixels from the top of the page, with their labels.
fn draw_scale(canvas: &mut Canvas, left: f64, bottom: f64, caption: [&str; 2], ticks: Vec<(f64, String)>) {
    draw_heading(
        canvas,
        &Rectangle { x: left, y: HEADER_TOP, width: SCALE_WIDTH, height: PLOT_TOP - HEADER_TOP },
        caption,
    );
    canvas.rectangle(
        &Rectangle { x: left, y: PLOT_TOP, width: SCALE_WIDTH, height: bottom - PLOT_TOP },
        "none",
        Stroke::Solid,
    );
    let right = left + SCALE_WIDTH;
    for (y, label) in ticks {
        canvas.line(pixel(right - 6.0, y), pixel(right, y), INK_COLOR, THIN_LINE);
        canvas.text(
            pixel(right - 9.0, (y + 4.0).clamp(PLOT_TOP + 12.0, bottom - 3.0)),
            RIGHT_ALIGNED,
            &label,
        );
    }
}

/// Round elevations, wherever the hole passes one. In a deviated hole they are unevenly spaced.
fn elevation_ticks(path: &[[f64; 2]], depth: &Scale) -> Vec<(f64, String)> {
    let ValueRange { low, high } = ValueRange::around(path.iter().map(|&[_, elevation]| elevation));
    let values = ValueRange::new(low, high.max(low + MIN_ELEVATION_RANGE * depth.values.length()));
    let levels = Scale { values, ..*depth }.ticks(TICK_SPACING);
    let mut ticks = Vec::new();
    for pair in path.windows(2) {
        let [[from, start], [to, end]] = [pair[0], pair[1]];
        for level in &levels {
            let share = (level.value - start) / (end - start);
            if (0.0..=1.0).contains(&share) {
                ticks.push((depth.pixel(from + share * (to - from)), level.label.clone()));
            }
        }
    }
    ticks.sort_by(|a, b| a.0.total_cmp(&b.0));
    ticks.dedup_by(|below, above| below.0 - above.0 < ROW_HEIGHT || below.1 == above.1);
    if ticks.is_empty()
        && let Some([_, collar]) = path.first()
    {
        ticks.push((PLOT_TOP, format!("{collar:.2}")));
    }
    ticks
}
