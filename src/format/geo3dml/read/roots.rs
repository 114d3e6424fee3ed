//! Decides which files of an upload to start from, and reads them.

use std::io;

use super::Reader;
use crate::format::input::FileUse;
use crate::format::xml::root_name;
use crate::model::finding::{Code, excerpt};
use crate::model::position::FileIndex;
use crate::package::PackageFile;

/// How many project files a finding names.
const MAX_LISTED_PROJECTS: usize = 50;

/// The kinds of file that reading can start from.
#[derive(Clone, Copy)]
pub enum DocumentKind {
    Project,
    Model,
    Map,
    Library,
}

impl DocumentKind {
    pub fn of(file: &PackageFile) -> io::Result<Option<Self>> {
        Ok(root_name(file)?.as_deref().and_then(Self::from_root_name))
    }

    fn from_root_name(name: &str) -> Option<Self> {
        match name {
            "Geo3DProject" => Some(Self::Project),
            "Geo3DModel" | "GeoModel" => Some(Self::Model),
            "Geo3DMap" => Some(Self::Map),
            "Geo3DStyleLib" => Some(Self::Library),
            _ => None,
        }
    }
}

/// The recognised files, by kind.
#[derive(Default)]
struct RootFiles {
    projects: Vec<FileIndex>,
    models: Vec<FileIndex>,
    maps: Vec<FileIndex>,
    libraries: Vec<FileIndex>,
}

impl Reader<'_> {
    /// `root` picks the file to start from. Style libraries are read whether or not anything includes them.
    pub(super) fn read_upload(&mut self, root: Option<&str>, files: &[FileIndex]) -> io::Result<()> {
        let roots = self.sort_by_kind(files)?;
        let Some(starts) = self.starting_files(root, &roots) else {
            self.report_unclear_root(root, &roots.projects);
            return Ok(());
        };
        for &file in starts.iter().chain(&roots.libraries) {
            self.read_file(file);
        }
        // A project file that `root` has passed over is no attachment of the one that it chose.
        for &file in &roots.projects {
            self.builder.mark_file(file, FileUse::Opaque);
        }
        self.mark_opened_files();
        if root.is_none() && !self.xml.incomplete {
            for file in self.builder.attachments() {
                self.check_attachment(&self.package.files[file.index()])?;
            }
        }
        Ok(())
    }

    fn sort_by_kind(&self, files: &[FileIndex]) -> io::Result<RootFiles> {
        let mut roots = RootFiles::default();
        for &file in files {
            match DocumentKind::of(&self.package.files[file.index()])? {
                Some(DocumentKind::Project) => roots.projects.push(file),
                Some(DocumentKind::Model) => roots.models.push(file),
                Some(DocumentKind::Map) => roots.maps.push(file),
                Some(DocumentKind::Library) => roots.libraries.push(file),
                None => {}
            }
        }
        Ok(roots)
    }

    /// The file that `root` names, or else the only project, or else every model and map.
    /// None if it is not clear where to start.
    fn starting_files(&self, root: Option<&str>, roots: &RootFiles) -> Option<Vec<FileIndex>> {
        let models_and_maps = [&roots.models[..], &roots.maps[..]].concat();
        if let Some(root) = root {
            let file = self.package.find(root, None).file()?;
            let can_start = roots.projects.contains(&file) || models_and_maps.contains(&file);
            return if can_start { Some(vec![file]) } else { None };
        }
        match roots.projects[..] {
            [] => Some(models_and_maps),
            [only] => Some(vec![only]),
            _ => None,
        }
    }

    fn read_file(&mut self, file: FileIndex) {
        self.xml.recover();
        if self.xml.enter_file(file, None) {
            match DocumentKind::from_root_name(self.xml.name()) {
                Some(DocumentKind::Project) => self.read_project(),
                Some(DocumentKind::Library) => self.read_library(),
                Some(DocumentKind::Map) => self.read_map(),
                Some(DocumentKind::Model) | None => self.read_model(),
            }
        }
        self.xml.recover();
    }

    /// Warns of a file that the sender may have meant to be read.
    fn check_attachment(&mut self, file: &PackageFile) -> io::Result<()> {
        let (cause, advice) = match root_name(file)?.as_deref() {
            Some("Geo3DModel" | "GeoModel" | "Geo3DMap" | "GeoFeatureClass") => {
                ("is included by no other file", "include it")
            }
            None if file.is_archive() => ("is an archive among other files, and is not opened", "unpack it"),
            None if file.path.to_ascii_lowercase().ends_with(".xml") => {
                ("is empty or not XML", "export it again")
            }
            _ => return Ok(()),
        };
        let path = &file.path;
        let message =
            format_args!("`{path}` {cause}. It is kept as an attachment only; {advice}, or leave it out.");
        self.xml.findings.add_for_file(Code::FileUnused, path, message);
        Ok(())
    }

    fn report_unclear_root(&mut self, root: Option<&str>, projects: &[FileIndex]) {
        let paths: Vec<&str> =
            projects.iter().take(MAX_LISTED_PROJECTS).map(|&file| self.package.path(file)).collect();
        let list = paths.join(", ");
        let message = match root {
            Some(root) => format!(
                "`root` is `{}`, which is no project, model or map file of the upload. Its project files: \
                 {list}.",
                excerpt(root, 200)
            ),
            None => format!("The upload has several project files: {list}. Choose one with `root`."),
        };
        self.xml.findings.add(Code::SeveralProjects, None, message);
    }
}
