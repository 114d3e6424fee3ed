//! Where the writers of features meet. A format has a [`FeatureSerializer`] and a [`FeatureFormat`].

mod json;
mod objects;
mod scene;
mod serializer;
mod table;

use std::io;

pub use serializer::{Container, FeatureOptions, FeatureOutput, OutputFeature, Resources, Whole};

use super::OutputFormat;
use super::glb::GlbError;
use super::output::Output;
use json::JsonSerializer;
use objects::GocadSerializer;
use scene::SceneSerializer;
use serializer::FeatureSerializer;
use table::CsvSerializer;

/// The formats that features are served in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FeatureFormat {
    GeoJson,
    JsonFg,
    Csv,
    Glb,
    Gocad,
}

/// Which reference systems a format can be written in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CrsSupport {
    /// Any, with CRS84 as the default if the project is on the Earth.
    DefaultCrs84,
    /// Any, with the project's own EPSG system as the default.
    DefaultStorage,
    NativeOnly,
}

impl FeatureFormat {
    /// What the item routes offer. The first is the default.
    pub const ALL: [Self; 5] = [Self::GeoJson, Self::JsonFg, Self::Csv, Self::Glb, Self::Gocad];

    pub fn crs_support(self) -> CrsSupport {
        match self {
            Self::GeoJson | Self::Csv => CrsSupport::DefaultCrs84,
            Self::JsonFg => CrsSupport::DefaultStorage,
            Self::Glb | Self::Gocad => CrsSupport::NativeOnly,
        }
    }

    /// A scene always has whole shapes, may be coloured by coverages, and blocks on its [`Resources`].
    pub fn is_scene(self) -> bool {
        match self {
            Self::GeoJson | Self::JsonFg | Self::Csv | Self::Gocad => false,
            Self::Glb => true,
        }
    }

    /// Stops at the first error of `records`, and gives it back as it is.
    pub fn write<E>(
        self,
        output: &FeatureOutput,
        resources: Resources,
        records: impl Iterator<Item = Result<OutputFeature, E>>,
        out: &mut Output,
    ) -> Result<(), E>
    where
        E: From<io::Error> + From<GlbError>,
    {
        match self {
            Self::GeoJson => write_all(JsonSerializer::geojson(output), records, out),
            Self::JsonFg => {
                let to_crs84 = output.transform_to_crs84();
                write_all(JsonSerializer::json_fg(output, to_crs84.as_ref()), records, out)
            }
            Self::Gocad => write_all(GocadSerializer(output), records, out),
            Self::Csv => write_all(CsvSerializer::new(output), records, out),
            Self::Glb => {
                let Resources { scratch, load_image } = resources;
                let scene = SceneSerializer::new(output, scratch, load_image);
                write_all(scene, records, out)
            }
        }
    }
}

impl From<FeatureFormat> for OutputFormat {
    fn from(format: FeatureFormat) -> Self {
        match format {
            FeatureFormat::GeoJson => Self::GeoJson,
            FeatureFormat::JsonFg => Self::JsonFg,
            FeatureFormat::Csv => Self::Csv,
            FeatureFormat::Glb => Self::Glb,
            FeatureFormat::Gocad => Self::Gocad,
        }
    }
}

fn write_all<S, E>(
    mut serializer: S,
    records: impl Iterator<Item = Result<OutputFeature, E>>,
    out: &mut Output,
) -> Result<(), E>
where
    S: FeatureSerializer,
    E: From<io::Error> + From<S::Error>,
{
    serializer.start(out);
    for record in records {
        serializer.feature(&record?, out)?;
        out.check()?;
    }
    serializer.finish(out)?;
    Ok(out.finish()?)
}
