//! Cuts bodies along a line on the map, or level.

use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::float::single::SingleFloatOverlay;

use super::assemble::WIDEST_GAP;
use super::body::{Body, Fill, Sheet};
use crate::geometry::pieces::plane_meets;
use crate::geometry::vector::{add, dot, lerp, norm, position_key, ring_normal, scale, sub};
use crate::geometry::{Bounds, Xyz, rings};

/// A place in a cut: the distance along the line and the height, or x and y if the cut is level.
pub type Spot = [f64; 2];

/// One flat part of a section.
pub struct Panel {
    origin: Xyz,
    axes: [Xyz; 2],
    normal: Xyz,
    /// How much distance one unit of the coordinates makes along the first axis.
    pace: f64,
    /// The distances along the whole line at which this part starts and ends. None if it is level.
    pub span: Option<[f64; 2]>,
}

/// What one panel cuts from one body.
#[derive(Default)]
pub struct Cut {
    /// Outer rings counter-clockwise, then their holes. No ring repeats its first spot.
    pub polygons: Vec<Vec<Vec<Spot>>>,
    pub lines: Vec<Vec<Spot>>,
    pub approximate: bool,
    /// Whether a vertex lies in the plane, so that leaning the other way may cut something else.
    pub grazes: bool,
}

impl Cut {
    pub fn is_empty(&self) -> bool {
        self.polygons.is_empty() && self.lines.is_empty()
    }

    /// The area of the polygons, and the length of the lines.
    pub fn size(&self) -> [f64; 2] {
        let area = |ring: &Vec<Spot>| ring_normal(ring.iter().map(|&[u, v]| [u, v, 0.0]))[2] / 2.0;
        let steps = self.lines.iter().flat_map(|line| line.windows(2));
        [
            self.polygons.iter().flatten().map(area).sum(),
            steps.map(|ends| (ends[1][0] - ends[0][0]).hypot(ends[1][1] - ends[0][1])).sum(),
        ]
    }
}

impl Panel {
    pub fn level(z: f64) -> Self {
        Self {
            origin: [0.0, 0.0, z],
            axes: [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]],
            normal: [0.0, 0.0, 1.0],
            pace: 1.0,
            span: None,
        }
    }

    /// One for each leg of the line that has a length. `length_of` measures a leg, if its coordinates do not.
    pub fn along(line: &[[f64; 2]], length_of: impl Fn([f64; 2], [f64; 2]) -> Option<f64>) -> Vec<Self> {
        let mut distance = 0.0;
        let panel = |ends: &[[f64; 2]]| {
            let (origin, step) =
                ([ends[0][0], ends[0][1], 0.0], [ends[1][0] - ends[0][0], ends[1][1] - ends[0][1], 0.0]);
            let length = Some(norm(step)).filter(|length| *length > 0.0)?;
            let way = length_of(ends[0], ends[1]).filter(|way| *way > 0.0).unwrap_or(length);
            let (along, span) = (step.map(|part| part / length), Some([distance, distance + way]));
            distance += way;
            let normal = [step[1], -step[0], 0.0];
            Some(Self { origin, axes: [along, [0.0, 0.0, 1.0]], normal, pace: way / length, span })
        };
        line.windows(2).filter_map(panel).collect()
    }

    fn start(&self) -> f64 {
        self.span.map_or(0.0, |span| span[0])
    }

    pub fn position(&self, [u, v]: Spot) -> Xyz {
        add(self.origin, add(scale(self.axes[0], (u - self.start()) / self.pace), scale(self.axes[1], v)))
    }

    /// Where an offset from the origin lies in the panel.
    fn spot(&self, offset: Xyz) -> Xyz {
        [dot(offset, self.axes[0]) * self.pace + self.start(), dot(offset, self.axes[1]), 0.0]
    }

    /// A box that holds the panel.
    pub fn bounds(&self) -> Bounds {
        let mut bounds = Bounds::EVERYTHING;
        match self.span {
            None => (bounds.min[2], bounds.max[2]) = (self.origin[2], self.origin[2]),
            Some(span) => {
                let ends = Bounds::around(&span.map(|distance| self.position([distance, 0.0])));
                (bounds.min[0], bounds.min[1], bounds.max[0], bounds.max[1]) =
                    (ends.min[0], ends.min[1], ends.max[0], ends.max[1]);
            }
        }
        bounds
    }

    pub fn meets(&self, bounds: &Bounds) -> bool {
        self.bounds().intersects(bounds) && plane_meets(self.origin, self.normal, bounds)
    }

    /// A vertex in the plane counts as lying on the side that `side`, 1 or -1, names.
    pub fn cut(&self, body: &Body, side: f64) -> Cut {
        let (mut cut, mut filled) = (Cut::default(), Vec::<Vec<Vec<Spot>>>::new());
        for sheet in body.sheets.iter().filter(|sheet| self.meets(&sheet.tree.bounds())) {
            let mut segments = self.segments(sheet, side, &mut cut.grazes);
            let mut joined = rings::join(&segments);
            if sheet.fill > Fill::Surface && !joined.chains.is_empty() {
                let size = norm(Bounds::around(segments.as_flattened()).size());
                segments.extend(joined.bridges(WIDEST_GAP * size).into_iter().flatten());
                joined = rings::join(&segments);
            }
            let flatten =
                |points: Vec<Xyz>| points.into_iter().map(|[u, v, _]| [u, v]).collect::<Vec<Spot>>();
            if sheet.fill > Fill::Surface && joined.chains.is_empty() {
                filled.extend(self.clip_rings(&joined.rings.into_iter().map(flatten).collect::<Vec<_>>()));
            } else {
                joined
                    .rings
                    .into_iter()
                    .chain(joined.chains)
                    .for_each(|line| self.clip_line(&flatten(line), &mut cut.lines));
            }
            cut.approximate |= sheet.fill == Fill::Leaky;
        }
        // Solids of one feature that touch become one.
        let merges = body.sheets.len() > 1 && filled.len() > 1;
        cut.polygons = if merges {
            filled.overlay_as::<i64>(&Vec::<Vec<Spot>>::new(), OverlayRule::Subject, FillRule::NonZero)
        } else {
            filled
        };
        cut
    }

    fn segments(&self, sheet: &Sheet, side: f64, grazes: &mut bool) -> Vec<[Xyz; 2]> {
        let height = |point: Xyz| side * dot(sub(point, self.origin), self.normal);
        // Both triangles at an edge must find the very same spot on it, so it is always taken from below.
        let crossing = |a: Xyz, b: Xyz| {
            let (below, above) = if height(a) < 0.0 { (a, b) } else { (b, a) };
            let (depth, rise) = (height(below), height(above));
            let [below, above] = [below, above].map(|point| sub(point, self.origin));
            let at = if rise == 0.0 { above } else { lerp(below, above, depth / (depth - rise)) };
            (depth < 0.0 && rise >= 0.0).then(|| self.spot(at))
        };
        // The outline of a solid must be whole before it is cut to the panel's ends.
        let reach = if sheet.fill == Fill::Surface { self.bounds() } else { Bounds::EVERYTHING };
        let (mut segments, mut level_edges) = (Vec::new(), Vec::new());
        sheet.tree.search(
            &|bounds| bounds.intersects(&reach) && plane_meets(self.origin, self.normal, bounds),
            &mut |triangle| {
                let [a, b, c] = sheet.points(triangle);
                let in_plane = [a, b, c].into_iter().filter(|corner| height(*corner) == 0.0).count();
                *grazes |= in_plane > 0;
                if in_plane == 3 && sheet.fill == Fill::Surface {
                    let [a, b, c] = [a, b, c].map(|corner| self.spot(sub(corner, self.origin)));
                    level_edges.extend([[a, b], [b, c], [c, a]]);
                }
                let mut ends = [crossing(a, b), crossing(b, c), crossing(c, a)]
                    .into_iter()
                    .flatten()
                    .filter(|end| end.iter().all(|v| v.abs() < 1e15));
                segments.extend(ends.next().zip(ends.next()).map(<[Xyz; 2]>::from));
            },
        );
        if segments.is_empty() { outline(level_edges) } else { segments }
    }

    fn clip_rings(&self, rings: &Vec<Vec<Spot>>) -> Vec<Vec<Vec<Spot>>> {
        let mut frame = Bounds::EMPTY;
        rings.iter().flatten().for_each(|&[u, v]| frame.include([u, v, 0.0]));
        let frame = frame.grown(1.0);
        let [left, right] = self.span.map_or([frame.min[0], frame.max[0]], |[from, to]| {
            [from.max(frame.min[0]), to.min(frame.max[0])]
        });
        if rings.is_empty() || left >= right {
            return Vec::new();
        }
        let frame =
            vec![[left, frame.min[1]], [right, frame.min[1]], [right, frame.max[1]], [left, frame.max[1]]];
        rings.overlay_as::<i64>(&frame, OverlayRule::Intersect, FillRule::EvenOdd)
    }

    fn clip_line(&self, line: &[Spot], lines: &mut Vec<Vec<Spot>>) {
        let ([from, to], first) = (self.span.unwrap_or([f64::NEG_INFINITY, f64::INFINITY]), lines.len());
        for ends in line
            .windows(2)
            .filter(|ends| ends[0][0].max(ends[1][0]) >= from && ends[0][0].min(ends[1][0]) <= to)
        {
            let (a, b) = (ends[0], ends[1]);
            let clamp = |end: Spot| match end[0].clamp(from, to) {
                u if u == end[0] => end,
                u => [u, a[1] + (b[1] - a[1]) * (u - a[0]) / (b[0] - a[0])],
            };
            match (clamp(a), clamp(b), lines[first..].last_mut()) {
                (a, b, _) if a == b => {}
                (a, b, Some(open)) if open.last() == Some(&a) => open.push(b),
                (a, b, _) => lines.push(vec![a, b]),
            }
        }
    }
}

/// The edges that no second triangle shares. A surface that lies in the plane is shown by these.
fn outline(mut edges: Vec<[Xyz; 2]>) -> Vec<[Xyz; 2]> {
    let key = |edge: &[Xyz; 2]| {
        let [a, b] = edge.map(position_key);
        [a.min(b), a.max(b)]
    };
    edges.sort_unstable_by_key(key);
    edges.chunk_by(|a, b| key(a) == key(b)).filter(|same| same.len() % 2 == 1).map(|same| same[0]).collect()
}
