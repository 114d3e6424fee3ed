//! Reads and checks a package from end to end, and writes its rows if it is given somewhere to put them.

use std::io;
use std::path::Path;

use super::Progress;
use super::bodies::Bodies;
use super::spool::Spool;
use crate::format::geo3dml::read::{self, Arrival, Deliverable};
use crate::geometry::{Bounds, codec};
use crate::model::feature::{Feature, FeatureClass, Ordinal, Representation, Shape};
use crate::model::finding::{Code, Counts, Findings, Location, Report};
use crate::model::object::Object;
use crate::model::project::Project;
use crate::package::{Limits, Package, PackageError};
use crate::store::copy::Rows;
use crate::store::features::FeatureRows;
use crate::store::publish::Options;
use crate::store::revision::{self, Summary};
use crate::store::{files, relations};
use crate::validate::{placement, shapes};

pub struct Task<'a> {
    pub options: &'a Options,
    pub limits: &'a Limits,
    /// Where temporary files go.
    pub scratch: &'a Path,
    pub progress: &'a Progress,
}

#[derive(Default)]
pub struct Inspected {
    pub report: Report,
    pub project: Project,
    pub summary: Summary,
}

/// A feature with no shape, which waits until its relations may have given it one.
/// One with coverages does not wait, since their values are not in its JSON.
#[derive(serde::Serialize, serde::Deserialize)]
struct Shapeless {
    class: u32,
    feature: Feature,
    file: u32,
    offset: u64,
}

struct Writer {
    /// None when only validating, and once the upload is sure to be refused.
    rows: Option<Rows>,
    features: FeatureRows,
}

impl Writer {
    fn add(
        &mut self,
        class: (u32, &FeatureClass),
        ordinal: Ordinal,
        mut feature: Feature,
        at: Location,
        findings: &mut Findings,
    ) -> io::Result<()> {
        self.rows.take_if(|_| findings.errors() > 0);
        let Some(rows) = &mut self.rows else { return Ok(()) };
        let outline = feature.outline();
        match self.features.add(class, ordinal, &mut feature, &outline, rows) {
            Err(error) if error.kind() == io::ErrorKind::FileTooLarge => {
                findings.add(
                    Code::LimitGeometry,
                    at,
                    "A shape or property field takes over 1 GB to store. Split it among several features.",
                );
                Ok(())
            }
            other => other,
        }
    }
}

/// The error is the machine's. Whatever is the sender's is in the report.
pub fn inspect(
    package: Result<Package, PackageError>,
    task: &Task,
    rows: Option<Rows>,
) -> io::Result<Inspected> {
    let package = match package {
        Ok(package) => package,
        Err(PackageError::Io(error)) => return Err(error),
        Err(PackageError::Refused { code, file, message }) => {
            let mut findings = Findings::default();
            findings.add_for_file(code, &file, message);
            return Ok(Inspected {
                report: findings.into_report(Counts::default(), false, |_, _| {}),
                ..Inspected::default()
            });
        }
    };
    let (mut writer, size) = (Writer { rows, features: FeatureRows::default() }, package.size());
    // By ordinal: a feature's first shape, or the feature itself if it has none.
    let (mut shapes, mut shapeless, mut bytes) =
        (Spool::new(task.scratch), Spool::new(task.scratch), Vec::new());
    let (mut waiting, mut anchors) = (Vec::<Ordinal>::new(), Bounds::EMPTY);
    let mut sink = |Arrival { ordinal, class_position, class, at, bytes_read }: Arrival,
                    feature: Feature,
                    findings: &mut Findings| {
        task.progress.advance(bytes_read, size)?;
        findings.about(&feature.object.id, &class.object.id);
        feature.shapes().for_each(|shape| shapes::check(shape, at, findings));
        feature
            .shapes()
            .filter(|shape| shape.is_endless())
            .for_each(|shape| anchors = anchors.union(&shape.anchors()));
        bytes.clear();
        feature.shapes().take(1).for_each(|shape| codec::encode(shape, &mut bytes));
        shapes.push(&bytes)?;
        bytes.shrink_to(1 << 16);
        if feature.shapes().next().is_some() || feature.coverages().next().is_some() {
            return writer.add((class_position, class), ordinal, feature, at, findings);
        }
        waiting.push(ordinal);
        shapeless.push(&serde_json::to_vec(&Shapeless {
            class: class_position,
            feature,
            file: at.file,
            offset: at.offset,
        })?)
    };
    let mut deliverable = read::read(&package, task.options.root.as_deref(), task.limits, &mut sink)?;
    let Deliverable { project, relations, findings, reference_systems, .. } = &mut deliverable;
    let mut summary = Summary {
        dialect: project.header.dialect,
        source_ending: package.ending.into(),
        ..Summary::default()
    };
    let mut bodies = Bodies::new(relations, shapes, &waiting, task.scratch);
    bodies.assemble(project, task.progress, findings)?;
    for (position, ordinal) in
        waiting.iter().copied().enumerate().filter(|_| findings.errors() == 0).collect::<Vec<_>>()
    {
        let bytes = shapeless.get(position)?;
        let mut parser = serde_json::Deserializer::from_slice(&bytes);
        parser.disable_recursion_limit();
        let Shapeless { class: class_position, mut feature, file, offset } =
            serde::Deserialize::deserialize(&mut parser)?;
        let class = &mut project.classes[class_position as usize];
        if let Some((geometry, derivation)) = bodies.derived(ordinal)? {
            class.include(&geometry);
            feature.geometries.push(Representation {
                shape: Some(Shape::new(Object::default(), geometry)),
                ..Representation::default()
            });
            feature.derivation = Some(derivation);
        }
        writer.add((class_position, class), ordinal, feature, Location { file, offset }, findings)?;
    }
    let extent = project.classes.iter().fold(Bounds::EMPTY, |all, class| all.union(&class.bounds()));
    summary.clip = anchors.grown(100.0).numbers().filter(|_| extent.is_empty());
    findings.about("", "");
    if findings.errors() == 0 {
        summary.placement =
            placement::place(task.options.crs.as_deref(), reference_systems, &extent, findings);
    }
    let report = deliverable.report(&package, task.options.strict);
    (summary.counts, summary.extent, summary.largest_row) =
        (report.counts, extent.numbers(), writer.features.largest_row);
    if let Some(mut rows) = writer.rows.filter(|_| report.valid) {
        writer.features.finish(&mut rows)?;
        relations::write(deliverable.relations.iter().map(|(_, relation)| relation), &mut rows)?;
        revision::write(&mut deliverable.project, &mut rows)?;
        for file in deliverable.attachments.iter().map(|&file| &package.files[file as usize]) {
            files::write(&file.path, file.open()?, &mut rows)?;
        }
        rows.finish()?;
    }
    Ok(Inspected { report, project: deliverable.project, summary })
}
