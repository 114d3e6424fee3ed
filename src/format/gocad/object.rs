//! The kinds of object, and the collections that they go into.

use super::words::split_keyword;
use super::{meshes, sgrid, voxet, well};
use crate::format::import::{Import, Item, Lines, Result};
use crate::model::style::SymbolizerKind;

#[derive(Clone, Copy, PartialEq)]
pub enum ObjectKind {
    Surface,
    Lines,
    Points,
    Solid,
    Voxet,
    Sgrid,
    Well,
    Model3d,
    Group,
    Other,
}

/// An object may have items for collections after its own.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Collection {
    Solids,
    Grids,
    Surfaces,
    Lines,
    Points,
    Wells,
    Markers,
    Regions,
}

impl Collection {
    pub const ALL: [Self; 8] = [
        Self::Solids,
        Self::Grids,
        Self::Surfaces,
        Self::Lines,
        Self::Points,
        Self::Wells,
        Self::Markers,
        Self::Regions,
    ];

    /// Its id, its name, and how it is drawn.
    pub fn description(self) -> (&'static str, &'static str, SymbolizerKind) {
        match self {
            Self::Solids => ("solids", "Solids", SymbolizerKind::Surface),
            Self::Grids => ("grids", "Grids", SymbolizerKind::Surface),
            Self::Surfaces => ("surfaces", "Surfaces", SymbolizerKind::Surface),
            Self::Lines => ("lines", "Lines", SymbolizerKind::Line),
            Self::Points => ("points", "Points", SymbolizerKind::Point),
            Self::Wells => ("wells", "Wells", SymbolizerKind::Line),
            Self::Markers => ("markers", "Markers", SymbolizerKind::Point),
            Self::Regions => ("regions", "Regions", SymbolizerKind::Surface),
        }
    }
}

impl ObjectKind {
    /// From a line such as `GOCAD TSurf 1`.
    pub fn begun_by(line: &str) -> Option<Self> {
        if !line.starts_with(['G', 'g']) {
            return None;
        }
        let (keyword, rest) = split_keyword(line);
        if !keyword.eq_ignore_ascii_case("GOCAD") {
            return None;
        }
        Some(match split_keyword(rest).0.to_ascii_lowercase().as_str() {
            "tsurf" => Self::Surface,
            "pline" => Self::Lines,
            "vset" => Self::Points,
            "tsolid" | "lighttsolid" => Self::Solid,
            "voxet" => Self::Voxet,
            "sgrid" => Self::Sgrid,
            "well" => Self::Well,
            "model3d" => Self::Model3d,
            name if name.ends_with("group") => Self::Group,
            _ => Self::Other,
        })
    }

    pub fn collection(self) -> Option<Collection> {
        match self {
            Self::Surface | Self::Model3d => Some(Collection::Surfaces),
            Self::Lines => Some(Collection::Lines),
            Self::Points => Some(Collection::Points),
            Self::Solid => Some(Collection::Solids),
            Self::Voxet | Self::Sgrid => Some(Collection::Grids),
            Self::Well => Some(Collection::Wells),
            Self::Group | Self::Other => None,
        }
    }
}

/// Reads the object that begins on the current line. A model's surface gives an item for each of its faces.
pub fn read(
    kind: ObjectKind,
    is_in_model: bool,
    lines: &mut Lines,
    import: &mut Import,
) -> Result<Vec<(Collection, Item)>> {
    let alone = |collection, item| Ok(vec![(collection, item)]);
    match kind {
        ObjectKind::Surface if is_in_model => Ok(meshes::read_faces(lines, import)?
            .into_iter()
            .map(|face| (Collection::Surfaces, face))
            .collect()),
        ObjectKind::Surface => alone(Collection::Surfaces, meshes::read_surface(lines, import)?),
        ObjectKind::Lines => alone(Collection::Lines, meshes::read_lines(lines, import)?),
        ObjectKind::Points => alone(Collection::Points, meshes::read_points(lines, import)?),
        ObjectKind::Voxet => alone(Collection::Grids, voxet::read(lines, import)?),
        ObjectKind::Sgrid => alone(Collection::Grids, sgrid::read(lines, import)?),
        ObjectKind::Solid => {
            Ok(with_parts(meshes::read_solid(lines, import)?, Collection::Solids, Collection::Surfaces))
        }
        ObjectKind::Well => {
            Ok(with_parts(well::read(lines, import)?, Collection::Wells, Collection::Markers))
        }
        ObjectKind::Model3d | ObjectKind::Group | ObjectKind::Other => Ok(Vec::new()),
    }
}

fn with_parts(
    (whole, parts): (Item, Vec<Item>),
    own: Collection,
    of_parts: Collection,
) -> Vec<(Collection, Item)> {
    std::iter::once((own, whole)).chain(parts.into_iter().map(|part| (of_parts, part))).collect()
}
