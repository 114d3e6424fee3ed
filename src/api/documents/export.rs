//! Gathers what a document needs from the store, then writes it as one file or as a zip.

use std::io::Write;

use super::archive;
use super::params::{DocumentFormat, DocumentParams, SHAPE_ENCODING, ShapeEncoding};
use crate::analysis::extract::Extractor;
use crate::api::access::ProjectContext;
use crate::api::parameters::CLIP;
use crate::api::problem::{ApiError, Result};
use crate::api::subset::{Area, Members, Subset};
use crate::format::geo3dml::write::{Document, DocumentPart, Profile};
use crate::format::output::Output;
use crate::geometry::clip::ClipRegion;
use crate::model::position::{ClassIndex, MapIndex, ModelIndex};
use crate::model::project::{Project, Version};
use crate::package::pack::deflated_options;
use crate::store::Snapshot;
use crate::store::features::ShapeWork;

/// What the root element of a file is.
#[derive(Clone, Copy, PartialEq)]
pub enum Root {
    Project,
    Part(DocumentPart),
}

impl Root {
    /// A model has no styles, and so needs no layers and no textures.
    fn is_model(self) -> bool {
        matches!(self, Self::Part(DocumentPart::Model(_)))
    }
}

pub struct Export {
    snapshot: Snapshot,
    root: Root,
    /// With the rules of its layers, unless the root is a model.
    project: Project,
    version: Version,
    profile: Profile,
    shape_encoding: ShapeEncoding,
    subset: Subset,
    /// What the subset is still to be cut to. That reads shapes, and so waits for the thread that writes.
    area: Option<Area>,
    /// Whether each class is written.
    classes: Vec<bool>,
    /// Whether parts refer to each other as files.
    has_file_names: bool,
    /// Their paths. Loaded only if files have names.
    attachments: Vec<String>,
}

impl Export {
    pub async fn prepare(context: &ProjectContext, root: Root, params: &DocumentParams) -> Result<Self> {
        let snapshot = context.snapshot.clone();
        snapshot.memory.reserve(snapshot.revision.bytes as u64).await?.keep();
        let mut project = snapshot.project().clone();
        let version = params.version.unwrap_or(params.profile.default_version(&project));
        let mut queries = params.selection.queries(context, ClassIndex::all(project.classes.len()))?;
        let mut area = None;
        if params.clip {
            if let Root::Part(DocumentPart::Model(model)) = root {
                queries.retain(|query| snapshot.class(query.class).model == model);
            }
            area = Some(area_of(context, root, params, version)?);
        }
        let work = match (params.shape_encoding, params.profile) {
            (ShapeEncoding::Text, Profile::Standard) => None,
            (ShapeEncoding::Text, Profile::Sdk) => Some(ShapeWork::StandIn),
            (ShapeEncoding::Wkb, Profile::Standard) => Some(ShapeWork::Wkb),
            (ShapeEncoding::Wkb, Profile::Sdk) => return Err(SHAPE_ENCODING.error("the SDK reads no WKB")),
        };
        let mut subset = Subset::new(snapshot.clone(), queries, work);
        if version == Version::V1 {
            check_fits_version_1(&subset, root).await?;
        }

        let layer_count = project.layers.len();
        project.layers = if root.is_model() { Vec::new() } else { snapshot.layers(0..layer_count).await? };
        if area.is_none() && !params.selection.selects_everything() {
            subset.narrow(&mut project.layers).await?;
        }

        let has_features = root == Root::Project || root.is_model();
        // The features of an area are known only once it has been cut.
        if has_features && area.is_none() {
            subset.plan_memory().await?;
        }

        let has_file_names = params.format == DocumentFormat::Zip || root != Root::Project;
        let mut attachments = Vec::new();
        if has_file_names {
            attachments = snapshot.list_attachments().await?.into_iter().map(|file| file.path).collect();
        }
        Ok(Self {
            snapshot,
            root,
            project,
            version,
            profile: params.profile,
            shape_encoding: params.shape_encoding,
            classes: subset.included_classes(),
            subset,
            area,
            has_file_names,
            attachments,
        })
    }

    /// Blocks.
    pub fn write_xml(mut self, sink: &mut dyn Write) -> Result<()> {
        self.cut_to_area()?;
        self.write_file(self.root, sink)
    }

    /// Blocks. The zip has a file for each part, and the attachments.
    pub fn write_zip(mut self, sink: &mut dyn Write) -> Result<()> {
        self.cut_to_area()?;
        archive::write_zip(sink, |zip| {
            for root in self.files() {
                let name = file_name(root, &self.attachments);
                zip.start_file(name, deflated_options()).map_err(archive::zip_error)?;
                self.write_file(root, zip)?;
            }
            if self.root.is_model() {
                return Ok(());
            }
            for path in &self.attachments {
                zip.start_file(path, deflated_options()).map_err(archive::zip_error)?;
                self.snapshot.copy_file(path, zip)?;
            }
            Ok(())
        })
    }

    fn cut_to_area(&mut self) -> Result<()> {
        match self.area.take() {
            Some(area) => self.subset.narrow_to_area(area, &mut self.project),
            None => Ok(()),
        }
    }

    /// The XML files of the zip.
    fn files(&self) -> Vec<Root> {
        let mut files = vec![self.root];
        if self.root == Root::Project {
            let project = &self.project;
            files.extend(ModelIndex::all(project.models.len()).map(DocumentPart::Model).map(Root::Part));
            files.extend(MapIndex::all(project.maps.len()).map(DocumentPart::Map).map(Root::Part));
            files.extend((0..project.header.libraries.len()).map(DocumentPart::Library).map(Root::Part));
        }
        files
    }

    fn write_file(&mut self, root: Root, sink: &mut dyn Write) -> Result<()> {
        let part_name = |part| file_name(Root::Part(part), &self.attachments);
        let document = Document {
            project: &self.project,
            version: self.version,
            profile: self.profile,
            binary: self.shape_encoding == ShapeEncoding::Wkb,
            files: if self.has_file_names { Some(&part_name) } else { None },
            classes: &self.classes,
        };
        let mut out = Output::to(sink);
        match root {
            Root::Project => document.write_project(&mut self.subset, &mut out)?,
            Root::Part(part) => document.write_part(part, &mut self.subset, &mut out)?,
        }
        Ok(out.finish()?)
    }
}

fn area_of(context: &ProjectContext, root: Root, params: &DocumentParams, version: Version) -> Result<Area> {
    let selection = &params.selection;
    let Some(window) = selection.bbox_window(context)? else { return Err(CLIP.error("it needs a `bbox`")) };
    let extractor = Extractor { region: ClipRegion::new(window, &context.clip()) };
    let has_all_models = !root.is_model() || context.snapshot.project().models.len() == 1;
    let members = if has_all_models && selection.collection.is_none() && !selection.filter.has_filter() {
        Members::AllInBox
    } else {
        Members::Some
    };
    Ok(Area::new(extractor, version, members))
}

async fn check_fits_version_1(subset: &Subset, root: Root) -> Result<()> {
    let model = match root {
        Root::Project => None,
        Root::Part(DocumentPart::Model(model)) => Some(model),
        Root::Part(DocumentPart::Map(_) | DocumentPart::Library(_)) => return Ok(()),
    };
    let features = subset.features_needing_2024(model).await?;
    if features.is_empty() { Ok(()) } else { Err(ApiError::NeedsVersion2024 { features }) }
}

/// A name that no attachment has. `attachments` are sorted.
fn file_name(root: Root, attachments: &[String]) -> String {
    let mut name = match root {
        Root::Project => "project.xml".into(),
        Root::Part(DocumentPart::Model(model)) => format!("model_{}.xml", model.index() + 1),
        Root::Part(DocumentPart::Map(map)) => format!("map_{}.xml", map.index() + 1),
        Root::Part(DocumentPart::Library(position)) => format!("styles_{}.xml", position + 1),
    };
    while attachments.binary_search(&name).is_ok() {
        name.insert(0, '_');
    }
    name
}
