//! The delivered boreholes near a section's line, projected onto it.

use foldhash::HashMap;
use serde::Serialize;

use crate::analysis::logs::Hole;
use crate::analysis::section::Panel;
use crate::api::access::ProjectContext;
use crate::api::analysis::log_content::Piece;
use crate::api::analysis::logs::index;
use crate::api::analysis::logs::load::LoadedHole;
use crate::api::analysis::params::AnalysisParams;
use crate::api::analysis::portray::LayerChoice;
use crate::api::parameters::{Parameter, parse, schema};
use crate::api::problem::Result;
use crate::format::glb::LocalAxes;
use crate::format::svg::section::HoleFigure;
use crate::geometry::planar::{Xy, distance, level};
use crate::geometry::vector::{lerp, nearest_on_segment};
use crate::geometry::{Bounds, Xyz};
use crate::model::position::ClassIndex;

const MAX_HOLES: usize = 300;
/// How many places along a hole are tested against the buffer.
const TRACE_STEPS: u32 = 200;
/// In metres. A hole on the line is within a buffer of 0.
const TOLERANCE: f64 = 0.001;

pub const BUFFER: Parameter<f64> = Parameter {
    name: "buffer",
    description: "Adds the delivered boreholes that are within this many metres of the line",
    schema: schema::number,
    parse: |text| match parse::number(text)? {
        metres if metres >= 0.0 => Ok(metres),
        _ => Err("it cannot be negative".into()),
    },
};

/// A delivered borehole, where it comes nearest to the line.
#[derive(Serialize, utoipa::ToSchema)]
pub struct NearbyLog {
    id: String,
    name: String,
    /// Along the line, in the unit of the section's `length`.
    distance: f64,
    /// From the line, in metres.
    offset: f64,
}

pub struct ProjectedHole {
    pub log: NearbyLog,
    pub figure: HoleFigure,
    /// In the metres of the project's plan.
    pub collar: Xy,
}

/// The ground within a distance of the line.
struct Corridor<'a> {
    panels: &'a [Panel],
    axes: LocalAxes,
    width: f64,
}

impl Corridor<'_> {
    /// The two ends of a panel, as stored.
    fn ends(panel: &Panel) -> [Xyz; 2] {
        panel.span.unwrap_or_default().map(|along| panel.position([along, 0.0]))
    }

    /// How far a point is from a panel in metres, and the place in the panel that is nearest to it.
    fn project(&self, panel: &Panel, point: Xyz) -> (f64, Xy) {
        let [start, end] = Self::ends(panel).map(|end| level(self.axes.in_plan(end)));
        let in_plan = self.axes.in_plan(point);
        let share = nearest_on_segment(level(in_plan), [start, end]);
        let [x, y, _] = lerp(start, end, share);
        let [from, to] = panel.span.unwrap_or_default();
        (distance(in_plan, [x, y]), [from + share * (to - from), point[2]])
    }

    fn may_hold(&self, bounds: &Bounds) -> bool {
        let radius = distance(self.axes.in_plan(bounds.min), self.axes.in_plan(bounds.max)) / 2.0;
        self.panels.iter().any(|panel| self.project(panel, bounds.center()).0 <= self.width + radius)
    }

    /// The whole hole goes onto the leg that it comes nearest to, so that it does not jump at a bend.
    fn place(&self, hole: &Hole, loaded: &LoadedHole) -> Option<ProjectedHole> {
        let trace = loaded.trace();
        let depth_at = |step: u32| trace.length() * f64::from(step) / f64::from(TRACE_STEPS);
        let points: Vec<Xyz> = (0..=TRACE_STEPS).map(|step| trace.point_at(depth_at(step))).collect();
        let approaches = self
            .panels
            .iter()
            .flat_map(|panel| points.iter().map(move |&point| (panel, self.project(panel, point))));
        let (panel, (offset, [distance, _])) = approaches.min_by(|(_, a), (_, b)| a.0.total_cmp(&b.0))?;
        if offset > self.width {
            return None;
        }
        let is_near = |point: Xyz| self.project(panel, point).0 <= self.width;
        let on_panel =
            |path: &[Xyz]| path.iter().map(|&point| self.project(panel, point).1).collect::<Vec<Xy>>();
        let runs = points.split(|&point| !is_near(point)).filter(|run| !run.is_empty());
        // Holes stand close, so "Borehole ZK1" is written as ZK1.
        let name = if hole.name.contains(&hole.id) { &hole.id } else { &hole.name };
        let mut figure =
            HoleFigure { name: name.clone(), trace: runs.map(on_panel).collect(), intervals: Vec::new() };
        for piece in main_log(loaded) {
            if is_near(trace.point_at(piece.from.midpoint(piece.to))) {
                figure
                    .intervals
                    .push((piece.feature.look.clone(), on_panel(&trace.between(piece.from, piece.to))));
            }
        }
        let log = NearbyLog { id: hole.id.clone(), name: hole.name.clone(), distance, offset };
        Some(ProjectedHole { log, figure, collar: self.axes.in_plan(trace.points[0]) })
    }
}

/// The intervals of the collection that names the rock along most of the hole.
fn main_log(loaded: &LoadedHole) -> Vec<Piece<'_>> {
    let mut named: Vec<Piece> = loaded.pieces().collect();
    named.retain(|piece| piece.is_interval() && piece.feature.look.name.is_telling);
    let mut lengths: HashMap<ClassIndex, f64> = HashMap::default();
    for piece in &named {
        *lengths.entry(piece.feature.class_index).or_default() += piece.to - piece.from;
    }
    let longest = lengths.into_iter().max_by(|a, b| a.1.total_cmp(&b.1).then(b.0.cmp(&a.0)));
    named.retain(|piece| longest.is_some_and(|(class, _)| class == piece.feature.class_index));
    named
}

/// In order along the line.
pub async fn holes_within(
    project: &ProjectContext,
    params: &AnalysisParams,
    panels: &[Panel],
    metres: f64,
) -> Result<Vec<ProjectedHole>> {
    let corridor = Corridor { panels, axes: project.local_axes(), width: metres + TOLERANCE };
    let layers = LayerChoice::new(project.snapshot.project(), params)?;
    let mut near = Vec::new();
    for delivered in index::holes(project).await?.iter() {
        if !corridor.may_hold(&delivered.hole.bounds) {
            continue;
        }
        let _memory = project.snapshot.memory.scope();
        let loaded = LoadedHole::load(project, &layers, &delivered.hole).await?;
        near.extend(corridor.place(&delivered.hole, &loaded));
        if near.len() > MAX_HOLES {
            return Err(BUFFER.error(format!("over {MAX_HOLES} boreholes lie within it; make it narrower")));
        }
    }
    near.sort_by(|a, b| a.log.distance.total_cmp(&b.log.distance));
    Ok(near)
}
