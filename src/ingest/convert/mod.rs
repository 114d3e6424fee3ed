//! Reads a deliverable and writes it in another format, with no database. Shapes are not checked.

mod features;
mod targets;

use std::fs::File;
use std::sync::mpsc;

pub use targets::Target;

use super::IngestError;
use super::inspect::{Task, locate_project, refusal};
use super::thread::STACK_SIZE;
use crate::format::import::declare_system;
use crate::format::{input, input_formats};
use crate::geometry::Bounds;
use crate::model::finding::Report;
use crate::package::{Package, PackageError};
use features::{Content, FirstReading, SecondReading};
use targets::Source;

pub enum Conversion {
    /// With what the output lacks, if anything.
    Written(Option<String>),
    /// The report says why.
    Refused,
    /// The target cannot hold it, for this reason.
    Unfit(String),
}

/// Unless it is [`Conversion::Written`], the file may have anything in it.
pub fn convert(
    package: Result<Package, PackageError>,
    task: &Task,
    target: Target,
    file: &mut File,
) -> Result<(Report, Conversion), IngestError> {
    let package = match package {
        Ok(package) => package,
        Err(PackageError::Refused { code, file, message }) => {
            return Ok((refusal(code, &file, &message).report, Conversion::Refused));
        }
        Err(PackageError::Io(error)) => return Err(error.into()),
    };
    let request = task.read_request(&package);
    let mut first = FirstReading::new(task.progress, package.size());
    let mut outcome = input::read(input_formats::ALL, request, &mut first)?;
    let summary = locate_project(&mut outcome, &Bounds::EMPTY, task.options);
    let report = outcome.take_report(&package, task.options.strict);
    if !report.valid {
        return Ok((report, Conversion::Refused));
    }
    if let Some(system) = request.crs {
        for model in &mut outcome.project.models {
            declare_system(&mut model.metadata, system);
        }
    }

    let source = Source { package: &package, outcome: &outcome, placement: summary.placement.as_ref() };
    let mut write = |features: &mut dyn Iterator<Item = _>| {
        let content = Content {
            project: &outcome.project,
            relations: &outcome.relations,
            features,
            progress: task.progress,
        };
        target.write(&source, content, file)
    };
    let conversion = match first.held {
        Some(held) => write(&mut held.into_iter())?,
        None => std::thread::scope(|scope| {
            let (sender, receiver) = mpsc::sync_channel(1);
            let read = move || input::read(input_formats::ALL, request, &mut SecondReading(sender)).map(drop);
            std::thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, read)?;
            write(&mut receiver.into_iter())
        })?,
    };
    Ok((report, conversion))
}
