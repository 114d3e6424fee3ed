//! Documents against the schemas of both versions, by xmllint.

use std::io::{Cursor, Read};
use std::process::Command;

use super::catalogue::Schema;
use super::dialects::{FIXTURES, deliverable};
use super::generator::generate;
use crate::harness::{App, output, reference, scratch};

/// The single file, and each file of the zip but the project's own, which has includes in place of
/// its content.
pub fn assert_valid(app: &App, projects: &[String], version: &str, query: &str) {
    let folder = scratch();
    let schemas = reference().join("xsd");
    let mut files = Vec::new();
    for project in projects {
        let get = |format| {
            app.get(&format!("/projects/{project}/document?version={version}&f={format}&{query}"))
                .expect(200)
                .body
        };
        files.push((format!("{project}.xml"), get("xml")));
        let mut archive = zip::ZipArchive::new(Cursor::new(get("zip"))).unwrap();
        for name in ["model_1.xml", "map_1.xml", "styles_1.xml"] {
            let mut content = Vec::new();
            if archive.by_name(name).is_ok_and(|mut file| file.read_to_end(&mut content).is_ok()) {
                files.push((format!("{project}-{name}"), content));
            }
        }
    }
    for (name, content) in &files {
        std::fs::write(folder.path().join(name), content).unwrap();
    }
    // No schema includes both the project's and the library's.
    let address = if version == "1.0" {
        "http://www.cgs.gov.cn/geo3dml"
    } else {
        "https://www.iheg.cgs.gov.cn/Standard/geo3dml"
    };
    let includes = ["Geo3DML.xsd", "Geo3DStyleLib.xsd"]
        .map(|name| format!("<include schemaLocation='{}'/>", schemas.join(version).join(name).display()));
    let both = format!(
        "<schema xmlns='http://www.w3.org/2001/XMLSchema' targetNamespace='{address}'>{}</schema>",
        includes.concat()
    );
    std::fs::write(folder.path().join("both.xsd"), both).unwrap();
    let mut xmllint = Command::new("xmllint");
    xmllint.current_dir(folder.path()).env("XML_CATALOG_FILES", schemas.join("ogc/catalog.xml"));
    output(
        xmllint
            .args(["--nonet", "--noout", "--nowarning", "--schema", "both.xsd"])
            .args(files.iter().map(|file| &file.0)),
    );
}

fn documents_are_valid(version: &str, widest_schema: Schema) {
    let app = App::start();
    let generated =
        (1..=3).map(|seed| (format!("seed{seed}"), generate(seed, widest_schema).xml.into_bytes()));
    let fixtures = FIXTURES.iter().filter(|fixture| fixture.versions.contains(&version));
    let uploads =
        generated.chain(fixtures.map(|fixture| (fixture.folder.into(), deliverable(fixture.folder))));
    let mut projects = Vec::new();
    for (id, body) in uploads {
        app.upload(&id, body);
        projects.push(id);
    }
    assert_valid(&app, &projects, version, "");
}

#[test]
#[ignore = "needs the standard's schemas"]
fn documents_are_valid_in_version_1_0() {
    documents_are_valid("1.0", Schema::Both);
}

#[test]
#[ignore = "needs the standard's schemas"]
fn documents_are_valid_in_version_2024() {
    documents_are_valid("2024", Schema::Only2024);
}
