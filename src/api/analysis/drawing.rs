//! What all drawings share: their parameters, their title block, and their two formats.

use std::io::Write;

use axum::response::Response;

use crate::api::access::ProjectContext;
use crate::api::parameters::{Choice, FromQuery, LANGUAGE, Parameter, QueryReader, parse, schema};
use crate::api::problem::Result;
use crate::api::stream::sandboxed;
use crate::format::svg::{Drawing, LocationPlan, Paper, PlanMark, TitleBlock, Units};
use crate::format::{OutputFormat, pdf};
use crate::model::finding::excerpt;
use crate::model::language::Language;

/// Of a PROJ string.
const MAX_SYSTEM_CHARACTERS: usize = 70;

#[derive(Clone, Copy, PartialEq)]
pub enum DrawingFormat {
    Svg,
    Pdf,
}

impl From<DrawingFormat> for OutputFormat {
    fn from(format: DrawingFormat) -> Self {
        match format {
            DrawingFormat::Svg => Self::Svg,
            DrawingFormat::Pdf => Self::Pdf,
        }
    }
}

impl Choice for Paper {
    const CHOICES: &[(&str, Self)] = &[
        ("a4", Self::A4),
        ("a3", Self::A3),
        ("a2", Self::A2),
        ("a1", Self::A1),
        ("a0", Self::A0),
        ("letter", Self::LETTER),
    ];
}

const PAPER: Parameter<Paper> = Parameter {
    name: "paper",
    description: "For PDF: the size of the sheet. The default is A4",
    schema: schema::choice::<Paper>,
    parse: parse::choice,
};

#[derive(Clone, Copy)]
pub struct DrawingParams {
    pub language: Language,
    paper: Paper,
}

impl FromQuery for DrawingParams {
    fn read(query: &mut QueryReader) -> Self {
        let language = query.optional(&LANGUAGE).unwrap_or_default();
        Self { language, paper: query.optional(&PAPER).unwrap_or(Paper::A4) }
    }
}

impl DrawingParams {
    /// The mark is in the metres of [`ProjectContext::local_axes`].
    pub fn title_block(&self, project: &ProjectContext, subheading: String, mark: PlanMark) -> TitleBlock {
        let language = self.language;
        let snapshot = &project.snapshot;
        let axes = project.local_axes();
        let bounds = snapshot.revision.extent();
        let extent = if bounds.is_finite() {
            vec![axes.in_plan(bounds.min), axes.in_plan(bounds.max)]
        } else {
            Vec::new()
        };
        let id = &project.access.id;
        let number = snapshot.revision.number;
        let source =
            language.choose(format!("Project {id}, revision {number}"), format!("工程 {id}，第 {number} 版"));
        let name = &snapshot.project().header.name;
        TitleBlock {
            heading: if name.trim().is_empty() { id.clone() } else { name.clone() },
            subheading,
            notes: vec![describe_system(project, language), source],
            plan: LocationPlan { extent, mark, collars: Vec::new() },
            language,
            units: Units::of(project.placement()),
        }
    }

    /// Blocks.
    pub fn write(
        &self,
        project: &ProjectContext,
        drawing: &Drawing,
        format: DrawingFormat,
        sink: &mut dyn Write,
    ) -> Result<()> {
        match format {
            DrawingFormat::Svg => sink.write_all(&drawing.to_svg())?,
            DrawingFormat::Pdf => {
                let needed = pdf::BASE_MEMORY + pdf::MEMORY_PER_SVG_BYTE * drawing.bytes_on_a_sheet() as u64;
                let _memory = project.snapshot.memory.reserve_blocking(needed)?;
                sink.write_all(&pdf::write(drawing, self.paper)?)?;
            }
        }
        Ok(())
    }
}

fn describe_system(project: &ProjectContext, language: Language) -> String {
    let Some(placement) = project.placement() else {
        let english = "Reference system: none; local coordinates, in the model's own units";
        return language.choose(english, "参照系：无；本地坐标，使用模型自身的单位").into();
    };
    let mut text = language.choose("Reference system: ", "参照系：").to_owned();
    text += &excerpt(&placement.definition, MAX_SYSTEM_CHARACTERS);
    if let Some(code) = placement.vertical {
        text += &format!("{}EPSG:{code}", language.choose("; heights: ", "；高程系："));
    }
    text
}

/// A browser's own viewer does not show a PDF that is sandboxed. The service writes none that runs anything.
pub fn guarded(response: Response, format: OutputFormat) -> Response {
    if format == OutputFormat::Pdf { response } else { sandboxed(response) }
}
