//! A delivered hole with its features, and what the model has along it.

use std::collections::hash_map::Entry;

use foldhash::HashMap;

use crate::analysis::logs::{Hole, LoggedHole, Trace};
use crate::api::access::ProjectContext;
use crate::api::analysis::compute::drill_all;
use crate::api::analysis::log_content::{LogContent, Piece, VerticalSegment};
use crate::api::analysis::portray::{LayerChoice, PortrayedFeature};
use crate::api::problem::Result;
use crate::filter::Scalar;
use crate::model::position::ClassIndex;
use crate::store::features::LoadLevel;

/// The model is drilled this often along a hole that is not vertical.
pub const PREDICTION_STEPS: u32 = 100;
/// Numbers that only say where an interval is, as [`FeatureClass::field_among`] would take them.
///
/// [`FeatureClass::field_among`]: crate::model::feature::FeatureClass::field_among
const POSITION_FIELDS: [&str; 10] =
    ["from", "to", "depth", "thickness", "faultno", "序号", "层号", "厚度", "厚度m", "层厚"];

pub struct LoadedHole {
    features: Vec<PortrayedFeature>,
    log: LoggedHole,
}

impl LoadedHole {
    pub async fn load(project: &ProjectContext, layers: &LayerChoice, hole: &Hole) -> Result<Self> {
        let snapshot = &project.snapshot;
        let ordinals: Vec<_> = hole.members.iter().copied().chain(hole.own).collect();
        let records = snapshot.load(snapshot.features_at(&ordinals).await?, LoadLevel::LazyShapes).await?;
        let mut styles = HashMap::default();
        let mut features = Vec::new();
        for record in records {
            let class = ClassIndex::from_index(snapshot.project().class_position(record.ordinal));
            let style = match styles.entry(class) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(free) => free.insert(layers.style_of(snapshot, class).await?),
            };
            features.push(style.portray(snapshot, record).await?);
        }
        let records: Vec<_> =
            features.iter().map(|feature| (feature.class(project), &feature.record)).collect();
        let log = LoggedHole::new(hole, &records, project.local_axes().metres_per_unit());
        Ok(Self { features, log })
    }

    pub fn trace(&self) -> &Trace {
        &self.log.trace
    }

    /// Its intervals and marks, from the collar down.
    pub fn pieces(&self) -> impl Iterator<Item = Piece<'_>> {
        self.log.pieces.iter().map(|piece| Piece {
            feature: &self.features[piece.record],
            from: piece.from,
            to: piece.to,
            elevations: piece.elevations,
            approximate: false,
        })
    }

    /// With a curve for each numeric field.
    pub fn content(&self, project: &ProjectContext) -> LogContent<'_> {
        let mut content = LogContent { pieces: self.pieces().collect(), ..LogContent::default() };
        let mut left_out: HashMap<ClassIndex, Vec<usize>> = HashMap::default();
        for Piece { feature, from, to, .. } in self.pieces() {
            let class = feature.class(project);
            let positions =
                || POSITION_FIELDS.iter().filter_map(|&name| class.field_among(&[name])).collect();
            let left_out = left_out.entry(feature.class_index).or_insert_with(positions);
            for field in &feature.record.feature.fields {
                if let Scalar::Number(number) = field.value.as_scalar()
                    && !left_out.contains(&field.position)
                {
                    let definition = &class.fields[field.position];
                    content.add_step(&definition.name, definition.unit(), [from, to], number);
                }
            }
        }
        content
    }
}

/// What the model has along a trace. Blocks.
pub fn predict<'a>(
    project: &ProjectContext,
    candidates: &'a [PortrayedFeature],
    trace: &Trace,
) -> Result<LogContent<'a>> {
    let is_exact = trace.is_vertical();
    let steps = if is_exact { 1 } else { PREDICTION_STEPS };
    let mut content = LogContent::default();
    for step in 0..steps {
        let _memory = project.snapshot.memory.scope();
        let depths = [step, step + 1].map(|end| trace.length() * f64::from(end) / f64::from(steps));
        let [x, y, _] = trace.point_at(if is_exact { 0.0 } else { depths[0].midpoint(depths[1]) });
        let segment =
            VerticalSegment { depths, elevations: depths.map(|depth| trace.point_at(depth)[2]), is_exact };
        content.add_drilled(project, &drill_all(project, candidates, [x, y], None)?, &segment);
    }
    content.pieces.sort_by(|a, b| a.from.total_cmp(&b.from));
    content.readings.sort_by(|a, b| a.depths[0].total_cmp(&b.depths[0]));
    Ok(content)
}
