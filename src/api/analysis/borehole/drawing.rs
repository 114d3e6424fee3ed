//! A virtual borehole as a drawn log.

use crate::api::access::ProjectContext;
use crate::api::analysis::compute::CandidateLog;
use crate::api::analysis::drawing::DrawingParams;
use crate::api::analysis::log_content::{LogContent, VerticalSegment};
use crate::format::svg::log::{self, Log};
use crate::format::svg::{Drawing, PlanMark};

/// `given` is the point as the request has it, for the caption. Depths count from the highest thing met.
pub fn draw(
    project: &ProjectContext,
    params: DrawingParams,
    given: [f64; 2],
    native: [f64; 2],
    logs: &[CandidateLog],
) -> Drawing {
    let mut heights = Vec::new();
    for CandidateLog { log, .. } in logs {
        heights.extend(log.intervals.iter().flat_map(|span| [span.top, span.bottom]));
        heights.extend(&log.contacts);
    }
    let top = heights.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let bottom = heights.iter().copied().fold(f64::INFINITY, f64::min);
    let mut content = LogContent::default();
    content.add_drilled(
        project,
        logs,
        &VerticalSegment { depths: [0.0, top - bottom], elevations: [top, bottom], is_exact: true },
    );

    let language = params.language;
    let [x, y] = given;
    let subheading = language.choose(format!("Virtual borehole at {x}, {y}"), format!("虚拟钻孔：{x}, {y}"));
    let collar = project.local_axes().in_plan([native[0], native[1], 0.0]);
    let mut block = params.title_block(project, subheading, PlanMark::Hole(vec![collar]));
    if !heights.is_empty() {
        let english = format!("Depths count from the top of the model, at elevation {top:.2}");
        block.notes.insert(0, language.choose(english, format!("深度自模型顶面起算，其高程为 {top:.2}")));
    }
    let columns = content.columns(project, language);
    log::draw(block, Log { columns, curves: content.curves, path: vec![[0.0, top], [top - bottom, bottom]] })
}
