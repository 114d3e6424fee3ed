//! The findings for an upload in which no format recognises any file.

use std::io;

use crate::format::xml::root_name;
use crate::model::finding::{Code, Findings};
use crate::package::{Package, PackageFile};

const ADVICE: &str = "Send Geo3DML, GOCAD objects, a GRDECL grid, surface grids or borehole tables, alone or \
                      in a zip, RAR, 7z or tar archive.";

/// Says of each file what it is instead.
pub fn report(package: &Package, findings: &mut Findings) -> io::Result<()> {
    if package.files.is_empty() {
        findings.add(Code::NoGeo3dml, None, format!("The upload has no files. {ADVICE}"));
    }
    for file in &package.files {
        let message = format!("`{}` {}. {ADVICE}", file.path, describe(file, package)?);
        findings.add_for_file(Code::NoGeo3dml, &file.path, message);
    }
    Ok(())
}

fn describe(file: &PackageFile, package: &Package) -> io::Result<String> {
    if let Some(root) = root_name(file)? {
        return Ok(format!("is XML, but its root element is `{root}`"));
    }
    let description = if file.size == 0 {
        "is empty"
    } else if !file.is_archive() {
        "is neither XML nor a model, grid, table of boreholes or archive that is read"
    } else if package.files.len() > 1 {
        "is an archive among other files, and is opened only when sent alone"
    } else {
        "does not start as an archive does, and may be one volume of several"
    };
    Ok(description.into())
}
