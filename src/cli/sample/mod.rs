//! The sample project. It is generated, written as Geo3DML, and uploaded like any other.

mod boreholes;
mod geology;
mod section;
mod site;
mod solids;
mod styles;
mod survey;

use std::io::{self, Write};
use std::sync::Arc;

use sha2::{Digest, Sha256};

use super::Failure;
use crate::format::geo3dml::write::{Document, Profile};
use crate::format::output::Output;
use crate::ingest::{Pipeline, Upload};
use crate::model::project::Version;
use crate::package::{FileSlice, Limits};
use crate::store::principal::Principal;
use crate::store::submission::{Precondition, Submission, UploadOutcome};
use crate::store::tokens::hex;
use site::Site;

pub const ID: &str = "sample";

const NAME: &str = "Qingshi anticline 青石背斜";
const DESCRIPTION: &str = "An invented site: six strata folded into a plunging anticline and cut by a normal \
    fault, with boreholes, a section and a resistivity survey.";

/// Uploads the sample, unless a project already has its id.
pub async fn load(pipeline: &Pipeline) -> Result<(), Failure> {
    let bytes = document()?;
    let mut file = tempfile::tempfile_in(&pipeline.scratch)?;
    file.write_all(&bytes)?;
    let submission = Submission {
        project: ID.into(),
        sender: Principal::Admin,
        condition: Precondition::Absent,
        file_name: "sample.xml".into(),
        sha256: hex(&Sha256::digest(&bytes)),
        size: bytes.len() as u64,
        ..Submission::default()
    };
    let content = FileSlice::whole(Arc::new(file))?;
    let upload = Upload { submission, content, progress: Arc::default(), permit: None };
    // The operator's limits may be too tight for the sample.
    let pipeline = Pipeline {
        store: pipeline.store.clone(),
        limits: Limits::default(),
        scratch: pipeline.scratch.clone(),
    };
    match pipeline.store(upload).await? {
        UploadOutcome::Refused(report) => {
            Err(format!("the sample was refused: {:?}", report.findings).into())
        }
        _ => Ok(()),
    }
}

fn document() -> io::Result<Vec<u8>> {
    let mut site = Site::default();
    site.project.header.name = NAME.into();
    site.project.header.metadata.description = DESCRIPTION.into();
    solids::add_model(&mut site);
    boreholes::add_model(&mut site);
    section::add_model(&mut site);
    survey::add_model(&mut site);

    let project = site.project.clone();
    let all_classes = vec![true; project.classes.len()];
    let document = Document {
        project: &project,
        version: Version::V2024,
        profile: Profile::Standard,
        binary: false,
        files: None,
        classes: &all_classes,
    };
    let mut out = Output::default();
    document.write_project(&mut site, &mut out)?;
    Ok(out.bytes)
}
