//! The formats that a deliverable can be converted to.

use std::fs::File;
use std::io::{self, Write};

use super::Conversion;
use super::features::Content;
use crate::format::geo3dml::write::{ContentSource, Document, Profile};
use crate::format::gocad::write::GocadFeature;
use crate::format::grdecl;
use crate::format::input::ReadOutcome;
use crate::format::output::Output;
use crate::geometry::crs::Placement;
use crate::geometry::{Bounds, Geometry};
use crate::model::feature::FeatureProperties;
use crate::model::portrayal::Portrayal;
use crate::model::position::ClassIndex;
use crate::model::project::Version;
use crate::package::Package;
use crate::package::pack::deflated_options;

#[derive(Clone, Copy)]
pub enum Target {
    /// With no `version`, the profile's default. A zip has the attachments too.
    Geo3dml {
        version: Option<Version>,
        profile: Profile,
        is_zip: bool,
    },
    Gocad,
    Grdecl,
}

pub struct Source<'a> {
    pub package: &'a Package,
    pub outcome: &'a ReadOutcome,
    pub placement: Option<&'a Placement>,
}

impl Target {
    pub(super) fn write(
        self,
        source: &Source,
        mut content: Content,
        file: &mut File,
    ) -> io::Result<Conversion> {
        let project = content.project;
        match self {
            Self::Gocad => write_gocad(source, &mut content, file),
            Self::Grdecl => write_grdecl(source, &mut content, file),
            Self::Geo3dml { version, profile, is_zip } => {
                let version = version.unwrap_or(profile.default_version(project));
                if version == Version::V1
                    && let Some(class) = project.classes.iter().find(|class| class.needs_2024)
                {
                    return Ok(Conversion::Unfit(format!(
                        "`{}` has shapes that only version 2024 has",
                        class.object.id
                    )));
                }
                let classes = vec![true; project.classes.len()];
                let document =
                    Document { project, version, profile, binary: false, files: None, classes: &classes };
                let write = |sink: &mut dyn Write| {
                    let mut out = Output::to(sink);
                    document.write_project(&mut content, &mut out)?;
                    out.finish()
                };
                if is_zip { write_zip(source, file, write) } else { write_xml(source, file, write) }
            }
        }
    }
}

fn write_xml(
    source: &Source,
    file: &mut File,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<Conversion> {
    write(file)?;
    let count = source.outcome.attachments.len();
    Ok(Conversion::Written((count > 0).then(|| format!("{count} attachment(s), which a .zip would hold"))))
}

fn write_zip(
    source: &Source,
    file: &mut File,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<Conversion> {
    let attachments = || source.outcome.attachments.iter().map(|file| &source.package.files[file.index()]);
    let mut name = "project.xml".to_owned();
    while attachments().any(|attachment| attachment.path == name) {
        name.insert(0, '_');
    }
    let mut zip = zip::ZipWriter::new(file);
    zip.start_file(name, deflated_options())?;
    write(&mut zip)?;
    for attachment in attachments() {
        zip.start_file(&attachment.path, deflated_options())?;
        io::copy(&mut attachment.open()?, &mut zip)?;
    }
    zip.finish()?;
    Ok(Conversion::Written(None))
}

fn write_gocad(source: &Source, content: &mut Content, file: &mut File) -> io::Result<Conversion> {
    let project = content.project;
    let clip = Bounds::union_of(project.classes.iter().map(|class| class.bounds()));
    let mut out = Output::to(file);
    let mut shapeless_count = 0;
    for (index, class) in ClassIndex::enumerate(&project.classes) {
        let layer = project.layers.iter().find(|layer| layer.class == Some(index));
        let portrayal = layer.map(|layer| Portrayal::new(&layer.styles, class));
        content.features(index, &mut |feature| {
            let Some(kind) = feature.shapes().next().map(Geometry::kind) else {
                shapeless_count += 1;
                return Ok(());
            };
            let appearance = portrayal
                .as_ref()
                .and_then(|rules| rules.appearance(&FeatureProperties { class, feature }, kind));
            let color = appearance.map(|appearance| appearance.color);
            GocadFeature { class, feature, color, placement: source.placement, clip }.write(&mut out)
        })?;
    }
    out.finish()?;
    Ok(Conversion::Written(
        (shapeless_count > 0).then(|| format!("{shapeless_count} feature(s) with no shape of their own")),
    ))
}

fn write_grdecl(source: &Source, content: &mut Content, file: &mut File) -> io::Result<Conversion> {
    let project = content.project;
    let mut out = Output::to(file);
    let mut grid_count = 0;
    let mut feature_count = 0;
    for index in ClassIndex::all(project.classes.len()) {
        content.features(index, &mut |feature| {
            feature_count += 1;
            for representation in &feature.geometries {
                if let Some(shape) = &representation.shape
                    && grdecl::write::write(
                        &shape.geometry,
                        &representation.coverages,
                        source.placement,
                        &mut out,
                    )?
                {
                    grid_count += 1;
                }
            }
            Ok(())
        })?;
    }
    out.finish()?;
    if grid_count != 1 {
        return Ok(Conversion::Unfit(format!(
            "GRDECL holds one corner-point grid, and the input has {grid_count}"
        )));
    }
    Ok(Conversion::Written((feature_count > 1).then(|| format!("{} other feature(s)", feature_count - 1))))
}
