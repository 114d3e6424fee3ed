//! A section or a level cut, with axes and a legend.

use std::cmp::Reverse;

use super::canvas::{CENTERED, Canvas, Pixel, Rectangle, Stroke, THIN_LINE, pixel};
use super::legend::{LegendKey, SectionLegend, Swatch};
use super::scale::{Scale, ValueRange};
use super::{GRID_COLOR, INK_COLOR, Units, hex_color, line_color};
use crate::geometry::vector::ring_normal;
use crate::model::finding::excerpt;
use crate::model::style::Rgba;

const PLOT_LEFT: f64 = 96.0;
const PLOT_TOP: f64 = 76.0;
/// The cut is scaled to fit in these, at true proportions times the exaggeration.
const MAX_CUT_WIDTH: f64 = 900.0;
const MAX_CUT_HEIGHT: f64 = 720.0;
/// A thin section gets more padding above and below, so that its axis has room for labels.
const MIN_PLOT_HEIGHT: f64 = 120.0;
const MIN_PADDING: f64 = 10.0;
/// A narrow plot still leaves the legend this much of the page.
const MIN_CONTENT_RIGHT: f64 = 560.0;
const HORIZONTAL_TICK_SPACING: f64 = 80.0;
const MIN_FILL_OPACITY: f64 = 0.3;
const MAX_LABEL_CHARACTERS: usize = 40;

/// What is cut from one feature. Positions are distance and elevation, or east and north in a level cut.
pub struct Figure {
    pub label: String,
    pub color: Rgba,
    pub rings: Vec<Vec<[f64; 2]>>,
    pub lines: Vec<Vec<[f64; 2]>>,
    pub approximate: bool,
}

pub struct SectionOptions<'a> {
    pub heading: &'a str,
    pub subheading: &'a str,
    /// The distance along the line of each of its points. Empty for a level cut.
    pub stations: &'a [f64],
    pub exaggeration: f64,
    pub units: Units,
}

impl SectionOptions<'_> {
    fn is_level_cut(&self) -> bool {
        self.stations.is_empty()
    }
}

pub fn draw(options: &SectionOptions, figures: &[Figure]) -> Vec<u8> {
    if figures.is_empty() {
        return Canvas::notice("The cut meets nothing in the model.", options.heading, options.subheading);
    }
    let mut canvas = Canvas::default();
    let plot = SectionPlot::fit(options, figures);
    plot.draw_axes(&mut canvas, options);

    // Large bodies go underneath, and lines on top.
    let mut bodies: Vec<&Figure> = figures.iter().filter(|figure| !figure.rings.is_empty()).collect();
    // The bits of doubles that are not negative sort as the doubles do.
    bodies.sort_by_cached_key(|figure| Reverse(area(&figure.rings).to_bits()));
    for figure in bodies {
        plot.draw_rings(&mut canvas, figure);
    }
    for figure in figures.iter().filter(|figure| !figure.lines.is_empty()) {
        plot.draw_lines(&mut canvas, figure);
    }
    plot.draw_stations(&mut canvas, options.stations);
    plot.draw_border(&mut canvas);

    let page_width = plot.right().max(MIN_CONTENT_RIGHT) + 40.0;
    let legend_start = pixel(PLOT_LEFT, plot.bottom() + 68.0);
    let mut baseline = legend(figures).draw(&mut canvas, legend_start, page_width - 24.0);
    if figures.iter().any(|figure| figure.approximate) {
        baseline += 26.0;
        let footnote = "* Approximate, and drawn dashed: the boundary has gaps.";
        canvas.muted_text(pixel(PLOT_LEFT, baseline), footnote);
    }
    canvas.into_page(pixel(page_width, baseline + 20.0), options.heading, options.subheading)
}

/// Where the cut lies on the page.
struct SectionPlot {
    x: Scale,
    y: Scale,
}

impl SectionPlot {
    fn fit(options: &SectionOptions, figures: &[Figure]) -> Self {
        let points = figures.iter().flat_map(|figure| figure.rings.iter().chain(&figure.lines)).flatten();
        let horizontal =
            ValueRange::around(points.clone().map(|&[x, _]| x).chain(options.stations.iter().copied()));
        let vertical = ValueRange::around(points.map(|&[_, y]| y));

        let exaggeration = if options.is_level_cut() {
            1.0
        } else {
            options.exaggeration * options.units.vertical / options.units.horizontal
        };
        let exaggerated_height = vertical.length() * exaggeration;
        let pixels_per_unit = (MAX_CUT_WIDTH / horizontal.length()).min(MAX_CUT_HEIGHT / exaggerated_height);
        let cut_height = exaggerated_height * pixels_per_unit;
        let padding = ((MIN_PLOT_HEIGHT - cut_height) / 2.0).max(MIN_PADDING);
        let padding_in_units = padding / (exaggeration * pixels_per_unit);

        let right = PLOT_LEFT + horizontal.length() * pixels_per_unit;
        let bottom = PLOT_TOP + cut_height + 2.0 * padding;
        let padded = ValueRange::new(vertical.low - padding_in_units, vertical.high + padding_in_units);
        Self {
            x: Scale { values: horizontal, low_pixel: PLOT_LEFT, high_pixel: right },
            y: Scale { values: padded, low_pixel: bottom, high_pixel: PLOT_TOP },
        }
    }

    fn right(&self) -> f64 {
        self.x.high_pixel
    }

    fn bottom(&self) -> f64 {
        self.y.low_pixel
    }

    fn pixels(&self, points: &[[f64; 2]]) -> impl Iterator<Item = Pixel> {
        points.iter().map(|&[x, y]| pixel(self.x.pixel(x), self.y.pixel(y)))
    }

    fn draw_axes(&self, canvas: &mut Canvas, options: &SectionOptions) {
        let units = options.units;
        let [x_name, y_name] = if options.is_level_cut() {
            ["Easting", "Northing"].map(String::from)
        } else {
            [
                units.caption("Distance along the line", units.horizontal),
                units.caption("Elevation", units.vertical),
            ]
        };
        canvas.vertical_axis(&self.y, PLOT_LEFT, self.right(), &y_name);
        for tick in self.x.ticks(HORIZONTAL_TICK_SPACING) {
            let x = tick.pixel;
            canvas.line(pixel(x, PLOT_TOP), pixel(x, self.bottom() + 4.0), GRID_COLOR, THIN_LINE);
            canvas.text(pixel(x, self.bottom() + 18.0), CENTERED, &tick.label);
        }
        canvas.text(pixel(PLOT_LEFT.midpoint(self.right()), self.bottom() + 38.0), CENTERED, &x_name);
    }

    fn draw_rings(&self, canvas: &mut Canvas, figure: &Figure) {
        let color = hex_color(figure.color);
        let [.., alpha] = figure.color;
        let opacity = alpha.max(MIN_FILL_OPACITY);
        let dashes = Stroke::dashed_if(figure.approximate).attribute();
        canvas.markup(&format!(
            "<path fill=\"{color}\" fill-opacity=\"{opacity:.2}\" fill-rule=\"evenodd\" \
             stroke=\"{INK_COLOR}\" stroke-width=\"0.5\"{dashes} d=\""
        ));
        for ring in &figure.rings {
            canvas.subpath(self.pixels(ring));
            canvas.markup("Z");
        }
        end_path(canvas, figure);
    }

    fn draw_lines(&self, canvas: &mut Canvas, figure: &Figure) {
        let color = line_color(figure.color);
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

    /// Marks the points of the line, and names them from A to Z.
    fn draw_stations(&self, canvas: &mut Canvas, stations: &[f64]) {
        let bold = format!("{CENTERED} font-weight=\"bold\"");
        for (&station, name) in stations.iter().zip('A'..='Z') {
            let x = self.x.pixel(station);
            canvas.line(pixel(x, PLOT_TOP - 5.0), pixel(x, self.bottom()), INK_COLOR, 0.5);
            canvas.text(pixel(x, PLOT_TOP - 9.0), &bold, &name.to_string());
        }
    }

    fn draw_border(&self, canvas: &mut Canvas) {
        let width = self.right() - PLOT_LEFT;
        let height = self.bottom() - PLOT_TOP;
        canvas.rectangle(&Rectangle { x: PLOT_LEFT, y: PLOT_TOP, width, height }, "none", Stroke::Solid);
    }
}

fn end_path(canvas: &mut Canvas, figure: &Figure) {
    canvas.markup("\">");
    canvas.title(&figure.label);
    canvas.markup("</path>\n");
}

/// Holes wind the other way, and so are subtracted.
fn area(rings: &[Vec<[f64; 2]>]) -> f64 {
    let mut twice_signed = 0.0;
    for ring in rings {
        let [_, _, z] = ring_normal(ring.iter().map(|&[x, y]| [x, y, 0.0]));
        twice_signed += z;
    }
    twice_signed.abs() / 2.0
}

fn legend(figures: &[Figure]) -> SectionLegend {
    // Bodies come first, so that a crowd of surfaces never pushes them out.
    let bodies = figures.iter().filter(|figure| !figure.rings.is_empty());
    let lines = figures.iter().filter(|figure| figure.rings.is_empty());
    let mut legend = SectionLegend::default();
    for figure in bodies.chain(lines) {
        let footnote_mark = if figure.approximate { " *" } else { "" };
        let is_line = figure.rings.is_empty();
        legend.add(LegendKey {
            label: format!("{}{footnote_mark}", excerpt(&figure.label, MAX_LABEL_CHARACTERS)),
            color: if is_line { line_color(figure.color) } else { hex_color(figure.color) },
            swatch: if is_line { Swatch::Line } else { Swatch::Area },
            stroke: Stroke::dashed_if(figure.approximate),
        });
    }
    legend
}
