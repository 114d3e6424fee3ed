//! One collection in a log: its rocks to scale, and beside them a row for each.

use std::cmp::Reverse;

use super::{HEADER_MIDDLE, HEADER_TOP, PLOT_TOP, draw_heading};
use crate::format::svg::canvas::{
    Canvas, LEFT_ALIGNED, RIGHT_ALIGNED, Rectangle, Stroke, THIN_LINE, fitted, pixel, text_width, wrapped,
};
use crate::format::svg::scale::Scale;
use crate::format::svg::{INK_COLOR, Look, MUTED_COLOR, line_color};
use crate::model::language::Language;

pub const ROW_HEIGHT: f64 = 16.0;
/// Of a longer log, only the thickest intervals get a row.
const MAX_ROWS: usize = 150;
const ROCK_WIDTH: f64 = 48.0;
const MARK_WIDTH: f64 = 20.0;
/// For the slanted lines from the rocks to their rows.
const LEADER_WIDTH: f64 = 16.0;
const MIN_NAME_WIDTH: f64 = 70.0;
const MAX_NAME_WIDTH: f64 = 220.0;
const NUMBER_WIDTH: f64 = 62.0;
const NAME_LINE_HEIGHT: f64 = 14.0;
/// Depths that are nearer are printed alike.
const TOLERANCE: f64 = 0.005;

/// An interval, or a contact if its two depths are the same.
pub struct Band {
    pub look: Look,
    pub from: f64,
    pub to: f64,
    /// The elevation at `to`.
    pub base: f64,
    pub approximate: bool,
}

impl Band {
    fn thickness(&self) -> f64 {
        self.to - self.from
    }
}

pub struct Column {
    pub heading: String,
    pub bands: Vec<Band>,
}

struct NumberColumn {
    caption: &'static str,
    number: fn(&Band) -> f64,
}

pub struct Table {
    heading: String,
    /// By their lower ends.
    bands: Vec<Band>,
    /// The positions of those that get a row, in order.
    rows: Vec<usize>,
    language: Language,
}

impl Table {
    pub fn new(column: Column, language: Language) -> Self {
        let Column { heading, mut bands } = column;
        bands.sort_by(|a, b| a.to.total_cmp(&b.to).then(a.from.total_cmp(&b.from)));
        // Samples of one rock, such as those of a table of assays, are one bed.
        if bands.len() > MAX_ROWS {
            bands.dedup_by(|below, above| {
                let is_same = below.look.name.label == above.look.name.label
                    && (below.from - above.to).abs() < TOLERANCE;
                if is_same {
                    above.to = below.to;
                    above.base = below.base;
                    above.approximate |= below.approximate;
                }
                is_same
            });
        }
        let mut rows: Vec<usize> = (0..bands.len()).collect();
        // Among beds of one thickness, the reversed bits spread the rows evenly down the hole.
        let rank =
            |row: usize| (Reverse((bands[row].thickness() / TOLERANCE).round() as u64), row.reverse_bits());
        rows.sort_by_key(|&row| rank(row));
        rows.truncate(MAX_ROWS);
        rows.sort_unstable();
        Self { heading, bands, rows, language }
    }

    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    pub fn greatest_depth(&self) -> f64 {
        self.bands.last().map_or(0.0, |band| band.to)
    }

    fn has_intervals(&self) -> bool {
        self.bands.iter().any(|band| band.thickness() > 0.0)
    }

    /// Whether each row starts where the one above it ends, so that its top need not be given.
    fn is_unbroken(&self) -> bool {
        let follows = |pair: &[usize]| (self.bands[pair[1]].from - self.bands[pair[0]].to).abs() < TOLERANCE;
        self.rows.windows(2).all(follows)
    }

    fn has_overlaps(&self) -> bool {
        self.bands.windows(2).any(|pair| pair[1].from < pair[0].to - TOLERANCE)
    }

    fn number_columns(&self) -> Vec<NumberColumn> {
        let column = |english, chinese, number| NumberColumn {
            caption: self.language.choose(english, chinese),
            number,
        };
        if !self.has_intervals() {
            return vec![
                column("Depth", "深度", |band| band.to),
                column("Elevation", "高程", |band| band.base),
            ];
        }
        let mut columns = Vec::new();
        if !self.is_unbroken() {
            columns.push(column("Top depth", "层顶深度", |band| band.from));
        }
        columns.push(column("Base depth", "层底深度", |band| band.to));
        columns.push(column("Base elev.", "层底高程", |band| band.base));
        columns.push(column("Thickness", "厚度", Band::thickness));
        columns
    }

    /// Gives its right side. `unit` is in brackets, or empty.
    pub fn draw(&self, canvas: &mut Canvas, left: f64, depth: &Scale, unit: &str) -> f64 {
        let language = self.language;
        let rock_width = if self.has_intervals() { ROCK_WIDTH } else { MARK_WIDTH };
        let longest_name =
            self.rows.iter().map(|&row| text_width(&label(&self.bands[row]))).fold(0.0, f64::max);
        let name_width = (longest_name + 8.0).clamp(MIN_NAME_WIDTH, MAX_NAME_WIDTH);
        let name_caption = if self.has_intervals() {
            language.choose("Unit", "地层与岩性")
        } else {
            language.choose("Name", "名称")
        };
        let mut cells = vec![(rock_width + LEADER_WIDTH + name_width, [name_caption, ""])];
        let numbers = self.number_columns();
        cells.extend(numbers.iter().map(|column| (NUMBER_WIDTH, [column.caption, unit])));

        let mut right = left;
        for (width, lines) in cells {
            draw_heading(
                canvas,
                &Rectangle { x: right, y: HEADER_MIDDLE, width, height: PLOT_TOP - HEADER_MIDDLE },
                lines,
            );
            let body = Rectangle { x: right, y: PLOT_TOP, width, height: depth.high_pixel - PLOT_TOP };
            canvas.rectangle(&body, "none", Stroke::Solid);
            right += width;
        }
        let title =
            Rectangle { x: left, y: HEADER_TOP, width: right - left, height: HEADER_MIDDLE - HEADER_TOP };
        draw_heading(canvas, &title, [&fitted(&self.heading, title.width), ""]);
        self.draw_rocks(canvas, left, rock_width, depth);

        let text_left = left + rock_width + LEADER_WIDTH;
        for (&row, [top, bottom]) in self.rows.iter().zip(self.row_extents(depth)) {
            let band = &self.bands[row];
            let corners = [
                pixel(left + rock_width, depth.pixel(band.to)),
                pixel(text_left, bottom),
                pixel(right, bottom),
            ];
            canvas.polyline(corners.into_iter(), MUTED_COLOR, 0.5);
            let baseline = top.midpoint(bottom) + 4.0;
            let lines = wrapped(&label(band), name_width, ((bottom - top) / NAME_LINE_HEIGHT) as usize);
            for (position, line) in lines.iter().enumerate() {
                let offset = NAME_LINE_HEIGHT * (position as f64 - (lines.len() - 1) as f64 / 2.0);
                canvas.text(pixel(text_left, baseline + offset), LEFT_ALIGNED, line);
            }
            for (position, column) in numbers.iter().enumerate() {
                let number = (column.number)(band);
                let cell_right = text_left + name_width + NUMBER_WIDTH * (position + 1) as f64;
                canvas.text(
                    pixel(cell_right - 4.0, baseline),
                    RIGHT_ALIGNED,
                    &format!("{:.2}", number + 0.0),
                );
            }
        }
        right
    }

    fn draw_rocks(&self, canvas: &mut Canvas, left: f64, width: f64, depth: &Scale) {
        for band in &self.bands {
            let top = depth.pixel(band.from);
            if band.thickness() > 0.0 {
                let place = Rectangle { x: left, y: top, width, height: depth.pixel(band.to) - top };
                canvas.rock_rectangle(&place, &band.look, Stroke::dashed_if(band.approximate));
            } else {
                canvas.line(pixel(left, top), pixel(left + width, top), INK_COLOR, 2.0 + 2.0 * THIN_LINE);
                canvas.line(pixel(left, top), pixel(left + width, top), &line_color(band.look.color), 2.0);
            }
        }
    }

    /// The top and bottom of each row. A row is beside its rock, unless thin beds crowd it away.
    fn row_extents(&self, depth: &Scale) -> Vec<[f64; 2]> {
        let mut bottoms = Vec::new();
        let mut above = PLOT_TOP;
        for &row in &self.rows {
            above = depth.pixel(self.bands[row].to).max(above + ROW_HEIGHT);
            bottoms.push(above);
        }
        let mut lowest = depth.high_pixel;
        for bottom in bottoms.iter_mut().rev() {
            *bottom = bottom.min(lowest);
            lowest = *bottom - ROW_HEIGHT;
        }
        let mut extents = Vec::new();
        let mut above = PLOT_TOP;
        for (&row, bottom) in self.rows.iter().zip(bottoms) {
            extents.push([depth.pixel(self.bands[row].from).min(bottom - ROW_HEIGHT).max(above), bottom]);
            above = bottom;
        }
        extents
    }
}

fn label(band: &Band) -> String {
    format!("{}{}", band.look.name.label, if band.approximate { " *" } else { "" })
}

/// What the tables need explained.
pub fn notes(tables: &[Table], language: Language) -> Vec<String> {
    let mut notes = Vec::new();
    if tables.iter().flat_map(|table| &table.bands).any(|band| band.approximate) {
        notes.push(language.choose("* Approximate, and drawn dashed.", "* 近似值，以虚线表示。").into());
    }
    if tables.iter().any(Table::has_overlaps) {
        let english = "Some intervals overlap. The one that ends deeper is drawn on top.";
        notes.push(language.choose(english, "部分层段相互重叠，层底较深者绘于上层。").into());
    }
    if tables.iter().any(|table| table.rows.len() < table.bands.len()) {
        let english = format!("Only the {MAX_ROWS} thickest intervals have a row.");
        notes.push(language.choose(english, format!("仅列出最厚的 {MAX_ROWS} 个层段。")));
    }
    notes
}
