//! Reads and checks a package from end to end, and writes its rows if it is given somewhere to put them.

mod bodies;
mod rows;
mod shapeless;
mod sink;

use std::path::Path;

use super::{IngestError, Progress};
use crate::format::input::{self, FeatureContext, ReadOutcome, ReadRequest};
use crate::format::input_formats;
use crate::geometry::Bounds;
use crate::geometry::crs::Crs;
use crate::geometry::measure::Measurement;
use crate::model::feature::Representation;
use crate::model::finding::{Code, Counts, Findings, Report};
use crate::model::object::Object;
use crate::model::project::Project;
use crate::model::shape::Shape;
use crate::package::{Limits, Package, PackageError};
use crate::store::copy::CopyWriter;
use crate::store::submission::UploadOptions;
use crate::store::summary::RevisionSummary;
use crate::validate::{placement, shapes};
use bodies::Bodies;
use rows::RowOutput;
use shapeless::ShapelessFeature;
use sink::{CheckingSink, GatheredFeatures};

/// How far unbounded lines and planes are drawn beyond their points, in a project with no other shapes.
const UNBOUNDED_MARGIN: f64 = 100.0;

pub struct Task<'a> {
    pub options: &'a UploadOptions,
    pub limits: &'a Limits,
    /// Where temporary files go.
    pub scratch: &'a Path,
    pub progress: &'a Progress,
}

impl<'a> Task<'a> {
    pub fn read_request(&self, package: &'a Package) -> ReadRequest<'a> {
        let UploadOptions { crs, root, z, .. } = self.options;
        let crs = crs.as_deref().filter(|name| name.parse() != Ok(Crs::Native));
        ReadRequest { package, root: root.as_deref(), crs, z: *z, limits: self.limits, scratch: self.scratch }
    }
}

#[derive(Default)]
pub struct Inspected {
    pub report: Report,
    pub project: Project,
    pub summary: RevisionSummary,
}

/// An `Err` is a failure of the service; faults in the upload become findings in the report.
pub fn inspect(
    package: Result<Package, PackageError>,
    task: &Task,
    rows: Option<CopyWriter>,
) -> Result<Inspected, IngestError> {
    match package {
        Ok(package) => inspect_package(&package, task, RowOutput::new(rows, task.limits.block_size)),
        Err(PackageError::Refused { code, file, message }) => Ok(refusal(code, &file, &message)),
        Err(PackageError::Io(error)) => Err(error.into()),
    }
}

/// The result for an upload that could not even be unpacked.
pub(super) fn refusal(code: Code, file: &str, message: &str) -> Inspected {
    let mut findings = Findings::default();
    findings.add_for_file(code, file, message);
    let report = findings.into_report(Counts::default(), false, |_, _| {});
    Inspected { report, ..Inspected::default() }
}

fn inspect_package(package: &Package, task: &Task, mut output: RowOutput) -> Result<Inspected, IngestError> {
    let request = task.read_request(package);
    let mut sink = CheckingSink::new(&mut output, task, package.size());
    let mut outcome = input::read(input_formats::ALL, request, &mut sink)?;
    let gathered = sink.finish()?;

    gathered.sentinels.finish(&mut outcome.findings);
    let anchors = gathered.anchors;
    derive_shapes(&mut outcome, gathered, task, &mut output)?;
    let mut summary = locate_project(&mut outcome, &anchors, task.options);
    let report = outcome.take_report(package, task.options.strict);
    summary.dialect = outcome.project.header.dialect;
    summary.source_ending = package.extension.into();
    summary.counts = report.counts;
    summary.largest_row = output.largest_row();
    if report.valid {
        output.finish(&mut outcome, package)?;
    }
    Ok(Inspected { report, project: outcome.project, summary })
}

/// Checks every boundary, gives the features that have no shape the one that their relations describe, and
/// writes those features.
fn derive_shapes(
    outcome: &mut ReadOutcome,
    gathered: GatheredFeatures,
    task: &Task,
    output: &mut RowOutput,
) -> Result<(), IngestError> {
    let ReadOutcome { project, relations, findings, .. } = outcome;
    let GatheredFeatures { first_shapes, shapeless, contacts, .. } = gathered;
    let mut bodies = Bodies::new(relations, first_shapes, &shapeless, &contacts, task.scratch);
    bodies.assemble(project, task.progress, findings)?;
    if findings.errors() > 0 {
        return Ok(());
    }
    for waiting in shapeless.read_back() {
        let ShapelessFeature { mut feature, ordinal, class_index, at } = waiting?;
        let class = &mut project.classes[class_index.index()];
        let mut measurement = Measurement::default();
        if let Some((geometry, derivation)) = bodies.derived(ordinal)? {
            measurement = geometry.measure();
            findings.about(&feature.object.id, &class.object.id);
            shapes::report_overlaps(&measurement, at, findings);
            class.include(&geometry);
            feature.geometries.push(Representation::of_shape(Shape::new(Object::default(), geometry)));
            feature.derivation = Some(derivation);
        }
        let context = FeatureContext { ordinal, class_index, class, at };
        output.write_feature(feature, &measurement, context, findings)?;
    }
    Ok(())
}

/// The part of the summary that tells where the project is: its extent, and its place on the Earth.
pub(super) fn locate_project(
    outcome: &mut ReadOutcome,
    anchors: &Bounds,
    options: &UploadOptions,
) -> RevisionSummary {
    let ReadOutcome { project, reference_systems, findings, .. } = outcome;
    let extent = project.classes.iter().fold(Bounds::EMPTY, |all, class| all.union(&class.bounds()));
    let mut summary = RevisionSummary { extent: extent.numbers(), ..RevisionSummary::default() };
    if extent.is_empty() {
        summary.clip = anchors.expanded(UNBOUNDED_MARGIN).numbers();
    }
    findings.about("", "");
    if findings.errors() == 0 {
        summary.placement = placement::place(options.crs.as_deref(), reference_systems, &extent, findings);
        if summary.placement.is_none() && options.crs.is_none() && options.default_crs.is_some() {
            summary.placement = placement::place(options.default_crs.as_deref(), &[], &extent, findings);
        }
    }
    summary
}
