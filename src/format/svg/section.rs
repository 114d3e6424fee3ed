//! A section or a level cut, with axes and a legend.

use super::{Canvas, FAINT, INK, Scale, hex, range, text_width};
use crate::model::finding::excerpt;
use crate::model::style::Rgba;

const LEFT: f64 = 96.0;
const TOP: f64 = 76.0;
/// The frame fits in this, at true proportions times the exaggeration.
const ROOM: [f64; 2] = [900.0, 720.0];
const MOST_KEYS: usize = 60;

/// What is cut from one feature.
pub struct Figure {
    pub label: String,
    pub color: Rgba,
    pub rings: Vec<Vec<[f64; 2]>>,
    pub lines: Vec<Vec<[f64; 2]>>,
    pub approximate: bool,
}

pub struct Sheet<'a> {
    pub heading: &'a str,
    pub subheading: &'a str,
    /// The distance along the line of each of its points. Empty for a level cut.
    pub stations: &'a [f64],
    pub exaggeration: f64,
}

pub fn draw(sheet: &Sheet, figures: &[Figure]) -> Vec<u8> {
    let mut canvas = Canvas::default();
    if figures.is_empty() {
        canvas.text([16.0, 80.0], "", "The cut meets nothing in the model.");
        return canvas.finish([420.0, 110.0], sheet.heading, sheet.subheading);
    }
    let spots = || figures.iter().flat_map(|figure| figure.rings.iter().chain(&figure.lines)).flatten();
    let across =
        Scale::new(range(spots().map(|spot| spot[0]).chain(sheet.stations.iter().copied())), [0.0; 2]).values;
    let [low, high] = Scale::new(range(spots().map(|spot| spot[1])), [0.0; 2]).values;
    let stretch = if sheet.stations.is_empty() { 1.0 } else { sheet.exaggeration };
    let pixels = (ROOM[0] / (across[1] - across[0])).min(ROOM[1] / ((high - low) * stretch));
    // A thin section gets a margin, so that its axis has room for figures.
    let margin = ((120.0 - (high - low) * stretch * pixels) / 2.0).max(10.0);
    let (right, bottom) =
        (LEFT + (across[1] - across[0]) * pixels, TOP + (high - low) * stretch * pixels + 2.0 * margin);
    let x = Scale::new(across, [LEFT, right]);
    let y =
        Scale::new([low - margin / (stretch * pixels), high + margin / (stretch * pixels)], [bottom, TOP]);
    let labels = if sheet.stations.is_empty() {
        ["Easting", "Northing"]
    } else {
        ["Distance along the line", "Elevation"]
    };
    canvas.vertical_axis(&y, [LEFT, right], labels[1]);
    for (at, value) in x.ticks(80.0) {
        canvas.line([at, TOP], [at, bottom + 4.0], FAINT, 0.7);
        canvas.text([at, bottom + 18.0], "text-anchor=\"middle\"", &value);
    }
    canvas.text([LEFT.midpoint(right), bottom + 38.0], "text-anchor=\"middle\"", labels[0]);
    // Large bodies go underneath, and lines on top.
    let mut filled: Vec<&Figure> = figures.iter().filter(|figure| !figure.rings.is_empty()).collect();
    filled.sort_by_cached_key(|figure| std::cmp::Reverse(area(&figure.rings).to_bits()));
    filled.into_iter().for_each(|figure| path(&mut canvas, figure, true, [&x, &y]));
    figures
        .iter()
        .filter(|figure| !figure.lines.is_empty())
        .for_each(|figure| path(&mut canvas, figure, false, [&x, &y]));
    for (station, name) in sheet.stations.iter().zip('A'..='Z') {
        canvas.line([x.at(*station), TOP - 5.0], [x.at(*station), bottom], INK, 0.5);
        canvas.text(
            [x.at(*station), TOP - 9.0],
            "text-anchor=\"middle\" font-weight=\"bold\"",
            &name.to_string(),
        );
    }
    canvas.rectangle([LEFT, TOP], [right - LEFT, bottom - TOP], "none", false);
    let width = right.max(560.0) + 40.0;
    let end = legend(&mut canvas, figures, [LEFT, bottom + 68.0], width - 24.0);
    canvas.finish([width, end + 20.0], sheet.heading, sheet.subheading)
}

fn area(rings: &[Vec<[f64; 2]>]) -> f64 {
    let normals =
        rings.iter().map(|ring| crate::geometry::vector::ring_normal(ring.iter().map(|&[u, v]| [u, v, 0.0])));
    normals.map(|normal| normal[2]).sum::<f64>().abs()
}

/// A colour made for a dark screen is darkened until a line of it shows on paper.
fn line_color([r, g, b, alpha]: Rgba) -> String {
    let shade = (0.7 / (0.3 * r + 0.59 * g + 0.11 * b)).min(1.0);
    hex([r * shade, g * shade, b * shade, alpha])
}

fn path(canvas: &mut Canvas, figure: &Figure, is_filled: bool, [x, y]: [&Scale; 2]) {
    let (color, dashes) =
        (hex(figure.color), if figure.approximate { " stroke-dasharray=\"4 3\"" } else { "" });
    if is_filled {
        let opacity = figure.color[3].max(0.3);
        canvas.markup(format_args!("<path fill=\"{color}\" fill-opacity=\"{opacity:.2}\" fill-rule=\"evenodd\" stroke=\"{INK}\" stroke-width=\"0.5\"{dashes} d=\""));
    } else {
        let color = line_color(figure.color);
        canvas.markup(format_args!("<path fill=\"none\" stroke=\"{color}\" stroke-width=\"1.5\" stroke-linejoin=\"round\"{dashes} d=\""));
    }
    for spots in if is_filled { &figure.rings } else { &figure.lines } {
        let pixels = spots
            .iter()
            .map(|spot| [x.at(spot[0]), y.at(spot[1])].map(|pixel| (pixel * 100.0).round() / 100.0));
        canvas.0.raw("M").joined(" ", pixels, |out, pixel| _ = out.numbers(",", &pixel)).raw(if is_filled {
            "Z"
        } else {
            ""
        });
    }
    canvas.0.raw("\">");
    canvas.title(&figure.label);
    canvas.0.raw("</path>\n");
}

/// Lays the keys out in columns, and gives the height of the last row.
fn legend(canvas: &mut Canvas, figures: &[Figure], [left, top]: [f64; 2], right: f64) -> f64 {
    let mut keys: Vec<(String, String, bool, bool)> = Vec::new();
    // Bodies come first, so that a crowd of surfaces never pushes them out.
    let (lines, bodies): (Vec<_>, Vec<_>) = figures.iter().partition(|figure| figure.rings.is_empty());
    for figure in bodies.into_iter().chain(lines) {
        let label = format!("{}{}", excerpt(&figure.label, 40), if figure.approximate { " *" } else { "" });
        let color = if figure.rings.is_empty() { line_color(figure.color) } else { hex(figure.color) };
        let key = (label, color, figure.rings.is_empty(), figure.approximate);
        keys.extend((keys.len() <= MOST_KEYS && !keys.contains(&key)).then_some(key));
    }
    let width = keys.iter().map(|key| text_width(&key.0)).fold(0.0, f64::max) + 44.0;
    let columns = (((right - left) / width) as usize).max(1);
    for (position, (label, color, is_line, approximate)) in keys.iter().enumerate() {
        let [x, y] = [left + width * (position % columns) as f64, top + 20.0 * (position / columns) as f64];
        match () {
            () if position == MOST_KEYS => canvas.text([x, y], "", "and more"),
            () if *is_line => canvas.line([x, y - 4.0], [x + 20.0, y - 4.0], color, 2.5),
            () => canvas.rectangle([x, y - 11.0], [20.0, 13.0], color, *approximate),
        }
        (position < MOST_KEYS).then(|| canvas.text([x + 26.0, y], "", label));
    }
    let last = top + 20.0 * (keys.len().saturating_sub(1) / columns) as f64;
    if !figures.iter().any(|figure| figure.approximate) {
        return last;
    }
    canvas.text(
        [left, last + 26.0],
        "fill=\"#59636e\"",
        "* Approximate, and drawn dashed: the boundary has gaps.",
    );
    last + 26.0
}
