//! Every format that the service answers in, with its name, media type and file extension.

/// A route that offers several formats has an enum of those, which converts into this one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OutputFormat {
    Json,
    GeoJson,
    /// OGC Features and Geometries JSON.
    JsonFg,
    Csv,
    /// Binary glTF.
    Glb,
    Wkb,
    /// A VTK unstructured grid.
    Vtu,
    /// Geo3DML in one file.
    Xml,
    /// Geo3DML in several files, with the attachments.
    Zip,
    /// Little-endian doubles.
    Binary,
    Svg,
    Pdf,
    Gocad,
    Grdecl,
}

impl OutputFormat {
    /// The value of the parameter `f`. No route offers both plain JSON and GeoJSON, so they share a name.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Json | Self::GeoJson => "json",
            Self::JsonFg => "jsonfg",
            Self::Csv => "csv",
            Self::Glb => "glb",
            Self::Wkb => "wkb",
            Self::Vtu => "vtu",
            Self::Xml => "xml",
            Self::Zip => "zip",
            Self::Binary => "bin",
            Self::Svg => "svg",
            Self::Pdf => "pdf",
            Self::Gocad => "gocad",
            Self::Grdecl => "grdecl",
        }
    }

    /// Whether a value of `f` means this format.
    pub fn has_name(self, name: &str) -> bool {
        let is_alias = name == "geojson" && matches!(self, Self::Json | Self::GeoJson);
        is_alias || name.eq_ignore_ascii_case(self.name())
    }

    pub const fn media_type(self) -> &'static str {
        match self {
            Self::Json => "application/json",
            Self::GeoJson => "application/geo+json",
            Self::JsonFg => "application/vnd.ogc.fg+json",
            Self::Csv => "text/csv; charset=utf-8",
            Self::Glb => "model/gltf-binary",
            Self::Wkb | Self::Binary => "application/octet-stream",
            Self::Vtu | Self::Xml => "application/xml",
            Self::Zip => "application/zip",
            Self::Svg => "image/svg+xml",
            Self::Pdf => "application/pdf",
            Self::Gocad | Self::Grdecl => "text/plain; charset=utf-8",
        }
    }

    /// Without the dot.
    pub const fn extension(self) -> &'static str {
        match self {
            Self::Json | Self::JsonFg => "json",
            Self::GeoJson => "geojson",
            Self::Csv => "csv",
            Self::Glb => "glb",
            Self::Wkb => "wkb",
            Self::Vtu => "vtu",
            Self::Xml => "xml",
            Self::Zip => "zip",
            Self::Binary => "bin",
            Self::Svg => "svg",
            Self::Pdf => "pdf",
            Self::Gocad => "gocad",
            Self::Grdecl => "grdecl",
        }
    }
}
