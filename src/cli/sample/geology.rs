//! The invented geology of the sample: a plunging anticline under a hill, cut by one normal fault.
//! Coordinates here are metres from the site's south-west corner.

use crate::geometry::Xyz;
use crate::model::style::Rgb;

/// A stratigraphic unit.
pub struct Unit {
    pub id: &'static str,
    pub name: &'static str,
    pub chinese: &'static str,
    pub lithology: &'static str,
    pub age: &'static str,
    /// In t/m³.
    pub density: f64,
    /// In ohm metres.
    pub resistivity: f64,
    pub color: Rgb,
}

/// Youngest first. A unit's position in this list is its level.
pub const UNITS: [Unit; 6] = [
    Unit {
        id: "loess",
        name: "Loess cover",
        chinese: "黄土覆盖层",
        lithology: "loess",
        age: "Quaternary",
        density: 1.6,
        resistivity: 45.0,
        color: [0.89, 0.82, 0.56],
    },
    Unit {
        id: "sandstone",
        name: "Red sandstone",
        chinese: "红色砂岩",
        lithology: "sandstone",
        age: "Permian",
        density: 2.35,
        resistivity: 180.0,
        color: [0.8, 0.45, 0.33],
    },
    Unit {
        id: "mudstone",
        name: "Grey mudstone",
        chinese: "灰色泥岩",
        lithology: "mudstone",
        age: "Permian",
        density: 2.45,
        resistivity: 30.0,
        color: [0.56, 0.66, 0.56],
    },
    Unit {
        id: "coal",
        name: "Coal measures",
        chinese: "含煤地层",
        lithology: "coal",
        age: "Carboniferous",
        density: 1.9,
        resistivity: 260.0,
        color: [0.27, 0.27, 0.31],
    },
    Unit {
        id: "limestone",
        name: "Karst limestone",
        chinese: "岩溶灰岩",
        lithology: "limestone",
        age: "Ordovician",
        density: 2.68,
        resistivity: 520.0,
        color: [0.47, 0.66, 0.8],
    },
    Unit {
        id: "dolomite",
        name: "Dolomite",
        chinese: "白云岩",
        lithology: "dolomite",
        age: "Cambrian",
        density: 2.8,
        resistivity: 700.0,
        color: [0.66, 0.56, 0.74],
    },
];

/// The site's south-west corner, in CGCS2000's 3° zone 39.
const CORNER_EASTING: f64 = 39_412_000.0;
const CORNER_NORTHING: f64 = 4_418_000.0;
/// From west to east.
const WIDTH: f64 = 1200.0;
/// The elevation of the bottom of the model.
pub const BASE: f64 = -260.0;
/// How far the hanging wall has dropped.
pub const THROW: f64 = 55.0;
/// The tangent of the fault's dip, to the east.
pub const DIP: f64 = 2.145;
/// Where the fault crosses the south edge of the site, at elevation 0.
const FAULT_X: f64 = 700.0;
/// Enough to find where a horizon meets the fault, to far less than a centimetre.
const CUTOFF_ITERATIONS: usize = 40;
/// The tops of the units below the cover, before folding.
const TOPS: [f64; 5] = [95.0, 25.0, -25.0, -48.0, -130.0];

/// A side of the fault.
#[derive(Clone, Copy, PartialEq)]
pub enum Block {
    Footwall,
    HangingWall,
}

impl Block {
    pub const BOTH: [Self; 2] = [Self::Footwall, Self::HangingWall];

    pub fn name(self) -> &'static str {
        match self {
            Self::Footwall => "footwall",
            Self::HangingWall => "hanging wall",
        }
    }

    pub fn side(self) -> &'static str {
        match self {
            Self::Footwall => "west",
            Self::HangingWall => "east",
        }
    }
}

/// Rounds to the centimetre.
pub fn to_survey_coordinates(point: Xyz) -> Xyz {
    let [x, y, z] = point;
    [x + CORNER_EASTING, y + CORNER_NORTHING, z].map(|value| (value * 100.0).round() / 100.0)
}

pub fn fault_x(y: f64, z: f64) -> f64 {
    FAULT_X + 0.12 * y - z / DIP
}

/// The elevation of the ground: a hill, a slope to the east, and some ripples.
pub fn ground(x: f64, y: f64) -> f64 {
    let hill = 62.0 * (-((x - 380.0) / 330.0).powi(2) - ((y - 680.0) / 420.0).powi(2)).exp();
    let slope = 0.045 * (x - 500.0).max(0.0);
    let ripples = 5.0 * (x / 83.0).sin() * (y / 110.0).cos();
    152.0 + hill - slope + ripples
}

/// The elevation of the top of unit `level` in a block. The level after the last is the base of the model.
fn horizon(level: usize, block: Block, x: f64, y: f64) -> f64 {
    if level == 0 {
        return ground(x, y);
    }
    let Some(top) = TOPS.get(level - 1) else { return BASE };
    let fold = 46.0 * ((x - 340.0 - 0.1 * y) / 125.0).cos() * (0.55 + y / 2000.0);
    let folded = top + fold * (0.8 + 0.06 * level as f64);
    match block {
        Block::Footwall => folded,
        Block::HangingWall => folded - THROW,
    }
}

/// A point of a horizon. `share` is 0 at the block's west side and 1 at its east side. The footwall reaches
/// from `west` to the fault, and the hanging wall from the fault to the east edge of the site.
pub fn on_horizon(level: usize, block: Block, share: f64, y: f64, west: f64) -> Xyz {
    let mut cutoff = FAULT_X;
    for _ in 0..CUTOFF_ITERATIONS {
        cutoff = fault_x(y, horizon(level, block, cutoff, y));
    }
    let x = match block {
        Block::Footwall => west + share * (cutoff - west),
        Block::HangingWall => cutoff + share * (WIDTH - cutoff),
    };
    [x, y, horizon(level, block, x, y)]
}

/// The level of the unit at a point below the ground.
pub fn unit_at(point: Xyz) -> usize {
    let [x, y, z] = point;
    let block = if x < fault_x(y, z) { Block::Footwall } else { Block::HangingWall };
    (1..UNITS.len()).take_while(|&level| z < horizon(level, block, x, y)).count()
}
