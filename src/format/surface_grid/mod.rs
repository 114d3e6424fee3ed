//! Grids of heights, each of which becomes a TIN over the nodes that have values.

mod esri;
mod geotiff;
mod raster;
mod surfer;
mod zmap;

use std::io::{self, Read};

use super::import::{self, Import, Item, Result, start_of, system_code};
use super::input::{InputFormat, ProjectBuilder, ReadError, ReadRequest};
use crate::model::finding::{Code, Findings};
use crate::model::position::FileIndex;
use crate::model::style::SymbolizerKind;
use crate::package::{FileMatch, Limits, PackageFile};

pub struct SurfaceGridFormat;

#[derive(Clone, Copy)]
enum GridFormat {
    Esri,
    SurferText,
    Surfer6,
    Surfer7,
    Zmap,
    GeoTiff,
}

impl GridFormat {
    fn of(file: &PackageFile) -> io::Result<Option<Self>> {
        let mut start = Vec::new();
        file.open()?.take(4).read_to_end(&mut start)?;
        Ok(match &start[..] {
            b"DSBB" => Some(Self::Surfer6),
            b"DSRB" => Some(Self::Surfer7),
            b"II*\0" | b"MM\0*" | b"II+\0" | b"MM\0+" => {
                geotiff::is_height_grid(file.open()?).then_some(Self::GeoTiff)
            }
            _ => match import::head(file)?.trim_start() {
                head if head.starts_with("DSAA") => Some(Self::SurferText),
                head if esri::recognizes(head) => Some(Self::Esri),
                head if zmap::recognizes(head) => Some(Self::Zmap),
                _ => None,
            },
        })
    }
}

/// The name of the file beside a grid that may have its reference system.
fn projection_file(file: &PackageFile) -> String {
    let name = file.path.rsplit('/').next().unwrap_or_default();
    format!("{}.prj", name.rsplit_once('.').map_or(name, |(stem, _)| stem))
}

impl InputFormat for SurfaceGridFormat {
    fn recognizes(&self, file: &PackageFile) -> io::Result<bool> {
        Ok(GridFormat::of(file)?.is_some())
    }

    fn named_files(&self, file: &PackageFile, _: &Limits) -> io::Result<Vec<String>> {
        Ok(vec![projection_file(file)])
    }

    fn read<'a>(
        &self,
        request: ReadRequest<'a>,
        files: &[FileIndex],
        builder: ProjectBuilder<'a>,
        findings: &mut Findings,
    ) -> std::result::Result<(), ReadError> {
        let mut import = Import::new(request, builder, findings);
        let mut class = None;
        for &file in files {
            let Some(format) = GridFormat::of(import.file(file))? else { continue };
            let outcome = read_surface(format, file, &mut import);
            let Some(item) = import.report(outcome)? else { continue };
            let class = class.get_or_insert_with(|| {
                import.open_class("horizons", "Horizons", SymbolizerKind::Surface, item.at)
            });
            import.add_item(class, item)?;
        }
        if let Some(class) = class {
            import.close_class(class);
        }
        let name = import.model_name(files, "Surface grids");
        import.finish("surface-grids", &name, "3DModel");
        Ok(())
    }
}

fn read_surface(format: GridFormat, file: FileIndex, import: &mut Import) -> Result<Item> {
    let at = start_of(file);
    let raster = match format {
        GridFormat::Esri => esri::read(file, import)?,
        GridFormat::SurferText => surfer::read_text(file, import)?,
        GridFormat::Surfer6 => surfer::read_version_6(file, import)?,
        GridFormat::Surfer7 => surfer::read_version_7(file, import)?,
        GridFormat::Zmap => zmap::read(file, import)?,
        GridFormat::GeoTiff => geotiff::read(file, import)?,
    };
    if let FileMatch::Exactly(beside) =
        import.request.package.find(&projection_file(import.file(file)), Some(file))
    {
        import.open_text(beside)?;
        let text = import::clean(&import::head(import.file(beside))?);
        import.name_system(&system_code(&text).unwrap_or(text), start_of(beside));
    }
    let z = import.undeclared_z(at);
    let geometry = raster.into_tin(z);
    if geometry.is_none() {
        import.findings.add(Code::GeometryEmpty, at, "No node of the grid has a value.");
    }
    Ok(Item { name: import.stem(file).unwrap_or_else(|| "surface".into()), at, geometry, ..Item::default() })
}
