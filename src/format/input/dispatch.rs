//! Gives each file of an upload to the format that recognises it, and runs those formats.

use std::io;

use super::builder::{ProjectBuilder, ProjectDraft};
use super::outcome::ReadOutcome;
use super::{FeatureSink, InputFormat, ReadError, ReadRequest, ZAxis, unrecognized};
use crate::model::finding::{Code, Findings};
use crate::model::position::FileIndex;

/// A format, and the files that it is to read.
struct Assignment<'f> {
    format: &'f dyn InputFormat,
    files: Vec<FileIndex>,
}

/// Reads an upload. Features go to the sink one by one, and everything else is returned.
///
/// An `Err` is an I/O failure; faults in the upload become findings. If the sink stops the reading, the
/// outcome has only what came before.
pub fn read(
    formats: &[&dyn InputFormat],
    request: ReadRequest,
    sink: &mut dyn FeatureSink,
) -> io::Result<ReadOutcome> {
    let mut draft = ProjectDraft::default();
    let mut findings = Findings::default();
    let assignments = assign_files(formats, request)?;
    let is_claimed =
        assignments.first().is_some_and(|first| first.format.claims_upload(request, &first.files));
    if is_claimed && request.z == Some(ZAxis::Depth) {
        findings.add(Code::ImportAssumed, None, "`z=depth` is not applied to Geo3DML, whose z is a height.");
    }
    for Assignment { format, files } in assignments {
        let builder = ProjectBuilder::new(&mut draft, request.package, sink);
        match format.read(request, &files, builder, &mut findings) {
            Ok(()) => continue,
            Err(ReadError::Io(error)) => return Err(error),
            Err(ReadError::Limit { code, at, message }) => findings.add(code, at, message),
            Err(ReadError::Stopped) => {}
        }
        // The rest is unread, so a reference that leads nowhere would only be a consequence.
        findings.muted = true;
        break;
    }
    ProjectBuilder::new(&mut draft, request.package, sink).link(&mut findings);
    findings.muted = false;
    findings.about("", "");
    // A format may find nothing in a file that looked like its own.
    if !is_claimed && findings.errors() == 0 && draft.is_empty() {
        unrecognized::report(request.package, &mut findings)?;
    }
    Ok(draft.finish(request.package, findings))
}

fn assign_files<'f>(
    formats: &[&'f dyn InputFormat],
    request: ReadRequest,
) -> io::Result<Vec<Assignment<'f>>> {
    let mut assignments = Vec::new();
    let mut unassigned: Vec<_> = FileIndex::enumerate(&request.package.files).collect();
    for &format in formats {
        let mut files = Vec::new();
        for (index, file) in std::mem::take(&mut unassigned) {
            if format.recognizes(file)? {
                files.push(index);
            } else {
                unassigned.push((index, file));
            }
        }
        if format.claims_upload(request, &files) {
            return Ok(vec![Assignment { format, files }]);
        }
        if !files.is_empty() {
            assignments.push(Assignment { format, files });
        }
    }
    Ok(assignments)
}
