//! A delivered borehole as a drawn log, with the model's prediction beside it.

use super::index::DeliveredHole;
use super::load::{LoadedHole, PREDICTION_STEPS};
use crate::api::access::ProjectContext;
use crate::api::analysis::drawing::DrawingParams;
use crate::api::analysis::log_content::LogContent;
use crate::format::svg::log::{self, Log};
use crate::format::svg::{Drawing, PlanMark};

/// The location plan shows the other holes only if they are this few.
const MAX_COLLARS: usize = 500;

pub fn draw(
    project: &ProjectContext,
    params: DrawingParams,
    holes: &[DeliveredHole],
    name: &str,
    loaded: &LoadedHole,
    prediction: Option<LogContent>,
) -> Drawing {
    let language = params.language;
    let trace = loaded.trace();
    let [x, y, z] = trace.points[0];
    let length = trace.length();
    let subheading = language.choose(
        format!("Log of {name}: collar at {x}, {y}, elevation {z:.2}; depth {length:.2}"),
        format!("{name} 柱状图：孔口 {x}, {y}，高程 {z:.2}；孔深 {length:.2}"),
    );
    let axes = project.local_axes();
    let mark = PlanMark::Hole(trace.points.iter().map(|&point| axes.in_plan(point)).collect());
    let mut block = params.title_block(project, subheading, mark);
    if holes.len() <= MAX_COLLARS {
        block.plan.collars =
            holes.iter().filter_map(|each| each.hole.collar).map(|at| axes.in_plan(at)).collect();
    }
    if !trace.is_vertical() {
        let english = "The hole is not vertical. Depths and thicknesses are measured along it.";
        block.notes.push(language.choose(english, "此孔为斜孔，深度和厚度均沿孔量取。").into());
    }

    let content = loaded.content(project);
    let path = trace.depths.iter().zip(&trace.points).map(|(&depth, point)| [depth, point[2]]).collect();
    let mut log = Log { columns: content.columns(project, language), curves: content.curves, path };
    if let Some(predicted) = prediction {
        let prefix = language.choose("Model: ", "模型预测：");
        for mut column in predicted.columns(project, language) {
            column.heading.insert_str(0, prefix);
            log.columns.push(column);
        }
        if predicted.pieces.is_empty() {
            block.notes.push(
                language.choose("The model has nothing along this hole.", "模型在此孔处没有内容。").into(),
            );
        } else if !trace.is_vertical() {
            let step = length / f64::from(PREDICTION_STEPS);
            let english = format!("The model is sampled in steps of {step:.2} along the hole.");
            block.notes.push(language.choose(english, format!("模型沿孔每 {step:.2} 取样一次。")));
        }
        for mut curve in predicted.curves {
            curve.name.insert_str(0, prefix);
            log.curves.push(curve);
        }
    }
    log::draw(block, log)
}
