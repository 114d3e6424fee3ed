//! Writes the names of holes over their collars, and of units inside their bodies, where there is room.

use super::plot::SectionPlot;
use super::{Figure, HoleFigure};
use crate::format::svg::canvas::{CENTERED, Canvas, Pixel, fitted, pixel, text_width};

const TEXT_HEIGHT: f64 = 13.0;
const MAX_TEXT_WIDTH: f64 = 200.0;
/// Only the largest bodies are tried.
const MAX_BODIES: usize = 60;
/// How many heights are tried in each body.
const TRIED_ROWS: u8 = 15;

struct Labels<'a> {
    canvas: &'a mut Canvas,
    /// The middle and the width of each that is written.
    placed: Vec<(Pixel, f64)>,
}

impl Labels<'_> {
    /// At the first of the places that is free.
    fn write(&mut self, text: &str, places: impl IntoIterator<Item = Pixel>) {
        let width = text_width(text);
        for at in places {
            let overlaps = |&(other, other_width): &(Pixel, f64)| {
                (other.y - at.y).abs() < TEXT_HEIGHT && 2.0 * (other.x - at.x).abs() < width + other_width
            };
            if !self.placed.iter().any(overlaps) {
                self.placed.push((at, width));
                self.canvas.markup(&format!(
                    "<rect x=\"{:.1}\" y=\"{:.1}\" width=\"{:.1}\" height=\"{TEXT_HEIGHT}\" rx=\"2\" \
                     fill=\"#fff\" fill-opacity=\"0.85\"/>",
                    at.x - width / 2.0 - 2.0,
                    at.y - TEXT_HEIGHT / 2.0,
                    width + 4.0
                ));
                self.canvas.text(pixel(at.x, at.y + 4.0), CENTERED, text);
                return;
            }
        }
    }
}

/// `bodies` are in the order in which they are drawn.
pub fn draw(canvas: &mut Canvas, plot: &SectionPlot, bodies: &[&Figure], holes: &[HoleFigure]) {
    let mut labels = Labels { canvas, placed: Vec::new() };
    for hole in holes {
        let Some(&top) = hole.trace.iter().flatten().next() else { continue };
        let Pixel { x, y } = plot.pixel(top);
        labels.write(
            &fitted(&hole.name, MAX_TEXT_WIDTH),
            [pixel(x, y - 10.0), pixel(x, y - 11.0 - TEXT_HEIGHT)],
        );
    }
    let outline = |body: &&Figure| body.rings.iter().map(|ring| plot.pixels(ring).collect()).collect();
    let outlines: Vec<Vec<Vec<Pixel>>> = bodies.iter().take(MAX_BODIES).map(outline).collect();
    for (position, (body, rings)) in bodies.iter().zip(&outlines).enumerate() {
        if body.values.is_some() || !body.look.name.is_telling {
            continue;
        }
        let text = fitted(&body.look.name.label, MAX_TEXT_WIDTH);
        let is_covered = |at: &Pixel| {
            let mut later = outlines[position + 1..].iter().flat_map(|rings| spans(rings, at.y));
            later.any(|[left, right]| left < at.x && at.x < right)
        };
        labels.write(&text, places_inside(rings, text_width(&text)).into_iter().filter(|at| !is_covered(at)));
    }
}

/// Where a text of this width fits, nearest to the middle height first.
fn places_inside(rings: &[Vec<Pixel>], width: f64) -> Vec<Pixel> {
    let top = rings.iter().flatten().map(|at| at.y).fold(f64::INFINITY, f64::min);
    let bottom = rings.iter().flatten().map(|at| at.y).fold(f64::NEG_INFINITY, f64::max);
    let mut places = Vec::new();
    for row in 1..=TRIED_ROWS {
        let y = top + (bottom - top) * f64::from(row) / f64::from(TRIED_ROWS + 1);
        let lower = spans(rings, y + TEXT_HEIGHT / 2.0);
        for [upper_left, upper_right] in spans(rings, y - TEXT_HEIGHT / 2.0) {
            for &[lower_left, lower_right] in &lower {
                let left = upper_left.max(lower_left);
                let right = upper_right.min(lower_right);
                if right - left > width {
                    places.push(pixel(left.midpoint(right), y));
                }
            }
        }
    }
    let from_middle = |at: &Pixel| (at.y - top.midpoint(bottom)).abs();
    places.sort_by(|a, b| from_middle(a).total_cmp(&from_middle(b)));
    places
}

/// The parts of a horizontal line that are inside the rings.
fn spans(rings: &[Vec<Pixel>], y: f64) -> Vec<[f64; 2]> {
    let mut crossings = Vec::new();
    for ring in rings {
        for (start, end) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            if (start.y <= y) != (end.y <= y) {
                crossings.push(start.x + (y - start.y) / (end.y - start.y) * (end.x - start.x));
            }
        }
    }
    crossings.sort_by(f64::total_cmp);
    crossings.as_chunks().0.to_vec()
}
