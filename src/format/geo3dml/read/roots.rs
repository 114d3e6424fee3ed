//! Decides which files of an upload to start from.

use std::io;

use super::Reader;
use crate::format::xml::root_name;
use crate::model::finding::{Code, excerpt};

const PROJECT: &str = "Geo3DProject";
const LIBRARY: &str = "Geo3DStyleLib";

impl Reader<'_> {
    /// Reads the upload, and gives the files that are left over.
    pub(super) fn upload(&mut self, root: Option<&str>) -> io::Result<Vec<u32>> {
        let roots = self.package.files.iter().map(root_name).collect::<io::Result<Vec<_>>>()?;
        let with_root = |names: &[&str]| -> Vec<u32> {
            (0..)
                .zip(&roots)
                .filter(|(_, root)| root.as_deref().is_some_and(|root| names.contains(&root)))
                .map(|(file, _)| file)
                .collect()
        };
        let (projects, libraries) = (with_root(&[PROJECT]), with_root(&[LIBRARY]));
        let parts = [with_root(&["Geo3DModel", "GeoModel"]), with_root(&["Geo3DMap"])].concat();
        let starts = match (root.map(|root| self.package.find(root, None).file()), &projects[..]) {
            (Some(Some(file)), _) if projects.contains(&file) || parts.contains(&file) => vec![file],
            (None, [only]) => vec![*only],
            (None, []) if parts.is_empty() && libraries.is_empty() => return Ok(self.nothing_to_read(&roots)),
            (None, []) => parts.clone(),
            _ => return Ok(self.unclear_root(root, &projects)),
        };
        starts.into_iter().for_each(|file| self.read_file(file));
        libraries.iter().for_each(|&file| self.read_file(file));
        let header = &mut self.project.header;
        if header.name.is_empty() {
            let models = self.project.models.iter().map(|model| &model.name);
            let mut names = models
                .chain(self.project.maps.iter().map(|map| &map.name))
                .chain(header.libraries.iter().map(|l| &l.name));
            header.name = names.next().cloned().unwrap_or_default();
        }
        let unread =
            |file: &u32| !self.xml.encodings.contains_key(file) && projects.binary_search(file).is_err();
        let attachments: Vec<u32> = (0..roots.len() as u32).filter(unread).collect();
        if root.is_none() && !self.xml.incomplete {
            attachments.iter().for_each(|&file| self.check_attachment(file, roots[file as usize].as_deref()));
        }
        Ok(attachments)
    }

    /// Warns of a file that the sender may have meant to be read.
    fn check_attachment(&mut self, file: u32, root: Option<&str>) {
        let file = &self.package.files[file as usize];
        let (cause, advice) = match root {
            Some("Geo3DModel" | "GeoModel" | "Geo3DMap" | "GeoFeatureClass") => {
                ("is included by no other file", "include it")
            }
            None if file.is_archive() => ("is an archive among other files, and is not opened", "unpack it"),
            None if file.path.to_ascii_lowercase().ends_with(".xml") => {
                ("is empty or not XML", "export it again")
            }
            _ => return,
        };
        let message = format_args!(
            "`{}` {cause}. It is kept as an attachment only; {advice}, or leave it out.",
            file.path
        );
        self.xml.findings.add_for_file(Code::FileUnused, &file.path, message);
    }

    fn read_file(&mut self, file: u32) {
        self.xml.recover();
        if self.xml.enter_file(file, None) {
            match self.xml.name() {
                PROJECT => self.project(),
                LIBRARY => self.library(),
                "Geo3DMap" => self.map(),
                _ => self.model(),
            }
        }
        self.xml.recover();
    }

    fn unclear_root(&mut self, root: Option<&str>, projects: &[u32]) -> Vec<u32> {
        let list =
            projects.iter().take(50).map(|&file| self.package.path(file)).collect::<Vec<_>>().join(", ");
        let message = match root {
            Some(root) => format!(
                "`root` is `{}`, which is no project, model or map file of the upload. Its project files: {list}.",
                excerpt(root, 200)
            ),
            None => format!("The upload has several project files: {list}. Choose one with `root`."),
        };
        self.xml.findings.add(Code::SeveralProjects, None, message);
        Vec::new()
    }

    fn nothing_to_read(&mut self, roots: &[Option<String>]) -> Vec<u32> {
        let advice = "Send a Geo3DProject, Geo3DModel, Geo3DMap or Geo3DStyleLib file, alone or in a zip, RAR, 7z or tar archive.";
        if roots.is_empty() {
            self.xml.findings.add(Code::NoGeo3dml, None, format!("The upload has no files. {advice}"));
        }
        for (file, root) in self.package.files.iter().zip(roots) {
            let cause = match root {
                Some(root) => format!("is XML, but its root element is `{root}`"),
                None if file.size == 0 => "is empty".into(),
                None if file.is_archive() && roots.len() > 1 => {
                    "is an archive among other files, and is opened only when sent alone".into()
                }
                None if file.is_archive() => {
                    "does not start as an archive does, and may be one volume of several".into()
                }
                None => "is neither XML nor an archive that is read".into(),
            };
            self.xml.findings.add_for_file(
                Code::NoGeo3dml,
                &file.path,
                format!("`{}` {cause}. {advice}", file.path),
            );
        }
        Vec::new()
    }
}
