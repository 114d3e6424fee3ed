//! A small plan that shows where in the model a drawing lies.

use super::canvas::{Canvas, Pixel, Rectangle, SMALL_CENTERED, Stroke, THIN_LINE, pixel};
use super::scale::ValueRange;
use super::{INK_COLOR, MUTED_COLOR};
use crate::geometry::planar::Xy;
use crate::model::language::Language;

pub const PLAN_WIDTH: f64 = 170.0;
pub const PLAN_HEIGHT: f64 = 130.0;
/// Around the map: for the letters at a line's ends, the caption and the north arrow.
const INSET: f64 = 24.0;
const MODEL_COLOR: &str = "#eef1f4";
const MARK_COLOR: &str = "#c2255c";

/// Positions are east and north, in one unit.
#[derive(Default)]
pub struct LocationPlan {
    /// Two opposite corners of the model. Empty if it has no shapes.
    pub extent: Vec<Xy>,
    pub mark: PlanMark,
    pub collars: Vec<Xy>,
}

#[derive(Default)]
pub enum PlanMark {
    #[default]
    None,
    /// A section's line, whose ends are named.
    Line(Vec<Xy>),
    /// A hole's trace, from its collar on.
    Hole(Vec<Xy>),
    /// Two opposite corners of what a level cut shows.
    Area([Xy; 2]),
}

/// The name of a point of a section's line: A to Z, and then numbers.
pub fn station_name(position: usize) -> String {
    match ('A'..='Z').nth(position) {
        Some(letter) => letter.into(),
        None => (position + 1).to_string(),
    }
}

impl LocationPlan {
    pub(super) fn draw(&self, canvas: &mut Canvas, corner: Pixel, language: Language) {
        let marked: &[Xy] = match &self.mark {
            PlanMark::None => &[],
            PlanMark::Line(points) | PlanMark::Hole(points) => points,
            PlanMark::Area(corners) => corners,
        };
        let [east, north] =
            [0, 1].map(|axis| ValueRange::around(self.extent.iter().chain(marked).map(|at| at[axis])));
        let zoom =
            ((PLAN_WIDTH - 2.0 * INSET) / east.length()).min((PLAN_HEIGHT - 2.0 * INSET) / north.length());
        let place = |&[x, y]: &Xy| {
            let across = (x - east.low.midpoint(east.high)) * zoom;
            let up = (y - north.low.midpoint(north.high)) * zoom;
            pixel(corner.x + PLAN_WIDTH / 2.0 + across, corner.y + PLAN_HEIGHT / 2.0 + 6.0 - up)
        };

        let border = Rectangle { x: corner.x, y: corner.y, width: PLAN_WIDTH, height: PLAN_HEIGHT };
        canvas.rectangle(&border, "none", Stroke::Solid);
        canvas.muted_text(pixel(corner.x + 6.0, corner.y + 15.0), language.choose("Location", "位置图"));
        draw_north_arrow(canvas, pixel(corner.x + PLAN_WIDTH - 11.0, corner.y + 18.0), language);
        if let [first, second] = &self.extent[..] {
            canvas.rectangle(&between(place(first), place(second)), MODEL_COLOR, Stroke::Solid);
        }
        for collar in &self.collars {
            canvas.dot(place(collar), 1.5, MUTED_COLOR);
        }
        match &self.mark {
            PlanMark::None => {}
            PlanMark::Area([first, second]) => {
                canvas.rectangle(&between(place(first), place(second)), "#f3c4d5", Stroke::Dashed);
            }
            PlanMark::Hole(points) => {
                canvas.polyline(points.iter().map(place), MARK_COLOR, 1.2);
                canvas.dot(place(&points[0]), 3.0, MARK_COLOR);
            }
            PlanMark::Line(points) => {
                canvas.polyline(points.iter().map(place), MARK_COLOR, 1.6);
                let last = points.len() - 1;
                for (end, inner) in [(0, 1), (last, last - 1)] {
                    let at = beyond(place(&points[end]), place(&points[inner]));
                    canvas.text(pixel(at.x, at.y + 4.0), SMALL_CENTERED, &station_name(end));
                }
            }
        }
    }
}

fn between(a: Pixel, b: Pixel) -> Rectangle {
    Rectangle {
        x: a.x.min(b.x),
        y: a.y.min(b.y),
        width: (a.x - b.x).abs().max(1.0),
        height: (a.y - b.y).abs().max(1.0),
    }
}

/// A little past the end of a line.
fn beyond(end: Pixel, inner: Pixel) -> Pixel {
    let angle = (end.y - inner.y).atan2(end.x - inner.x);
    pixel(end.x + 9.0 * angle.cos(), end.y + 9.0 * angle.sin())
}

pub(super) fn draw_north_arrow(canvas: &mut Canvas, tip: Pixel, language: Language) {
    let Pixel { x, y } = tip;
    canvas.text(pixel(x, y - 3.0), SMALL_CENTERED, language.choose("N", "北"));
    canvas.line(tip, pixel(x, y + 20.0), INK_COLOR, THIN_LINE);
    canvas.polyline(
        [pixel(x - 3.0, y + 7.0), tip, pixel(x + 3.0, y + 7.0)].into_iter(),
        INK_COLOR,
        THIN_LINE,
    );
}
