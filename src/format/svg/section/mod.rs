//! A section or a level cut, with its axes, its scale bar and its legend.

mod labels;
mod plot;

use std::cmp::Reverse;
use std::io;

use foldhash::{HashMap, HashSet};

use super::canvas::{Canvas, pixel};
use super::color_bar::BAR_BLOCK_HEIGHT;
use super::legend::SectionLegend;
use super::{ColorBar, Drawing, Look, TitleBlock};
use crate::geometry::planar::{Xy, signed_area};
use crate::geometry::raster::Raster;
use crate::model::portrayal::UnitName;
use plot::{PLOT_LEFT, SectionPlot};

/// A narrow plot still leaves the legend this much of the page.
const MIN_CONTENT_RIGHT: f64 = 600.0;
/// A class with more names among its lines has one key for them all.
const MAX_LINE_KEYS_PER_CLASS: usize = 12;
const MAX_COLOR_BARS: usize = 6;

/// What is cut from one feature. Positions are distance and elevation, or east and north in a level cut.
pub struct Figure {
    pub look: Look,
    pub class_name: String,
    pub rings: Vec<Vec<Xy>>,
    pub lines: Vec<Vec<Xy>>,
    pub approximate: bool,
    /// What fills its rings, if one colour does not.
    pub values: Option<(Raster, ColorBar)>,
}

/// A delivered hole, projected onto the section.
pub struct HoleFigure {
    pub name: String,
    /// The runs of its trace that are near enough, from the collar down.
    pub trace: Vec<Vec<Xy>>,
    pub intervals: Vec<(Look, Vec<Xy>)>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Exaggeration {
    Factor(f64),
    /// A round factor that keeps a flat model from being a sliver.
    Automatic,
}

pub enum Cut {
    AlongLine {
        /// The distance along the line of each of its points.
        stations: Vec<f64>,
        /// Of each leg, in degrees clockwise from the north of the coordinates.
        bearings: Vec<f64>,
        exaggeration: Exaggeration,
    },
    Level {
        /// East and north.
        metres_per_unit: [f64; 2],
    },
}

pub fn draw(
    mut block: TitleBlock,
    cut: &Cut,
    figures: &[Figure],
    holes: &[HoleFigure],
) -> io::Result<Drawing> {
    let language = block.language;
    if figures.is_empty() && holes.is_empty() {
        return Ok(
            block.notice(language.choose("The cut meets nothing in the model.", "剖切位置没有模型内容。"))
        );
    }
    let mut canvas = Canvas::default();
    let plot = SectionPlot::fit(cut, block.units, figures, holes);
    plot.draw_axes(&mut canvas, cut, &block);

    // Large bodies go underneath, and lines on top.
    let mut bodies: Vec<&Figure> = figures.iter().filter(|figure| !figure.rings.is_empty()).collect();
    // The bits of doubles that are not negative sort as the doubles do.
    bodies.sort_by_cached_key(|figure| Reverse(area(figure).to_bits()));
    for figure in &bodies {
        plot.draw_body(&mut canvas, figure)?;
    }
    for figure in figures.iter().filter(|figure| !figure.lines.is_empty()) {
        plot.draw_lines(&mut canvas, figure);
    }
    for hole in holes {
        plot.draw_hole(&mut canvas, hole);
    }
    plot.draw_frame(&mut canvas, cut, language);
    labels::draw(&mut canvas, &plot, &bodies, holes);

    let page_width = plot.right().max(MIN_CONTENT_RIGHT) + 40.0;
    plot.draw_scale_bar(&mut canvas, plot.bottom() + 62.0, &block);
    let mut bottom = plot.bottom() + 84.0;
    let bars = color_bars(figures);
    for bar in bars.iter().filter(|bar| bar.categories.is_empty()) {
        bar.draw(&mut canvas, pixel(PLOT_LEFT, bottom));
        bottom += BAR_BLOCK_HEIGHT;
    }
    bottom = legend(figures, holes, &bars).draw(&mut canvas, pixel(PLOT_LEFT, bottom), page_width, language);

    if let Cut::AlongLine { .. } = cut {
        let caption = language.choose("Vertical exaggeration: ", "垂向放大：");
        block.notes.insert(0, format!("{caption}{}×", plot.exaggeration));
    }
    if figures.iter().any(|figure| figure.approximate) {
        let english = "* Approximate, and drawn dashed: the boundary has gaps.";
        block.notes.push(language.choose(english, "* 近似值，以虚线表示：其边界未闭合。").into());
    }
    let mut drawing = block.finish(canvas, page_width, bottom + 8.0);
    if block.units.are_known {
        drawing.metres_per_pixel = Some(plot.metres_per_pixel);
    }
    Ok(drawing)
}

/// Holes wind the other way, and so are subtracted.
fn area(figure: &Figure) -> f64 {
    figure.rings.iter().map(|ring| signed_area(ring)).sum::<f64>().abs()
}

fn color_bars(figures: &[Figure]) -> Vec<&ColorBar> {
    let mut bars = Vec::new();
    for (_, bar) in figures.iter().filter_map(|figure| figure.values.as_ref()) {
        if bars.len() < MAX_COLOR_BARS && !bars.contains(&bar) {
            bars.push(bar);
        }
    }
    bars
}

/// Units come first, from the top down, so that a crowd of surfaces never pushes them out.
fn legend(figures: &[Figure], holes: &[HoleFigure], bars: &[&ColorBar]) -> SectionLegend {
    let mut legend = SectionLegend::default();
    let top = |figure: &Figure| figure.rings.iter().flatten().map(|at| at[1]).fold(f64::MIN, f64::max);
    let is_plain_body = |figure: &&Figure| !figure.rings.is_empty() && figure.values.is_none();
    let mut bodies: Vec<(f64, &Figure)> =
        figures.iter().filter(is_plain_body).map(|body| (top(body), body)).collect();
    bodies.sort_by(|a, b| b.0.total_cmp(&a.0));
    for (_, body) in bodies {
        legend.add_area(&body.look, body.approximate);
    }
    for bar in bars {
        for (category, stop) in bar.categories.iter().zip(&bar.ramp.stops) {
            // The picture has no patterns, so its keys must have none.
            let name = UnitName { label: category.clone(), rock: None, is_telling: false };
            legend.add_area(&Look { name, color: stop.color }, false);
        }
    }
    for (look, _) in holes.iter().flat_map(|hole| &hole.intervals) {
        legend.add_area(look, false);
    }

    let lines = || figures.iter().filter(|figure| figure.rings.is_empty());
    let mut names_by_class: HashMap<&str, HashSet<&str>> = HashMap::default();
    for figure in lines().filter(|figure| figure.look.name.is_telling) {
        names_by_class.entry(&figure.class_name).or_default().insert(&figure.look.name.label);
    }
    for Figure { look, class_name, .. } in lines() {
        let has_own_key =
            look.name.is_telling && names_by_class[class_name.as_str()].len() <= MAX_LINE_KEYS_PER_CLASS;
        legend.add_line(if has_own_key { &look.name.label } else { class_name }, look.color);
    }
    legend
}
