//! The invented geology of the sample: a plunging anticline under a hill, cut by one normal fault.
//! Coordinates here are metres from the site's south-west corner.

use crate::geometry::Xyz;
use crate::model::style::Rgb;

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

const fn unit(
    [id, name, chinese, lithology, age]: [&'static str; 5],
    density: f64,
    resistivity: f64,
    color: Rgb,
) -> Unit {
    Unit { id, name, chinese, lithology, age, density, resistivity, color }
}

/// Youngest first.
pub const UNITS: [Unit; 6] = [
    unit(["loess", "Loess cover", "黄土覆盖层", "loess", "Quaternary"], 1.6, 45.0, [0.89, 0.82, 0.56]),
    unit(["sandstone", "Red sandstone", "红色砂岩", "sandstone", "Permian"], 2.35, 180.0, [0.8, 0.45, 0.33]),
    unit(["mudstone", "Grey mudstone", "灰色泥岩", "mudstone", "Permian"], 2.45, 30.0, [0.56, 0.66, 0.56]),
    unit(["coal", "Coal measures", "含煤地层", "coal", "Carboniferous"], 1.9, 260.0, [0.27, 0.27, 0.31]),
    unit(
        ["limestone", "Karst limestone", "岩溶灰岩", "limestone", "Ordovician"],
        2.68,
        520.0,
        [0.47, 0.66, 0.8],
    ),
    unit(["dolomite", "Dolomite", "白云岩", "dolomite", "Cambrian"], 2.8, 700.0, [0.66, 0.56, 0.74]),
];

pub const WIDTH: f64 = 1200.0;
pub const BASE: f64 = -260.0;
pub const THROW: f64 = 55.0;
/// The tangent of the fault's dip, to the east.
pub const DIP: f64 = 2.145;
/// The tops of the units below the cover, before folding.
const TOPS: [f64; 5] = [95.0, 25.0, -25.0, -48.0, -130.0];

#[derive(Clone, Copy, PartialEq)]
pub enum Block {
    Footwall,
    HangingWall,
}

impl Block {
    pub const BOTH: [Self; 2] = [Self::Footwall, Self::HangingWall];

    pub fn name(self) -> &'static str {
        if self == Self::Footwall { "footwall" } else { "hanging wall" }
    }

    pub fn side(self) -> &'static str {
        if self == Self::Footwall { "west" } else { "east" }
    }
}

pub fn fault_x(y: f64, z: f64) -> f64 {
    700.0 + 0.12 * y - z / DIP
}

/// The top of unit `level` in a block; level 6 is the base of the model.
pub fn horizon(level: usize, block: Block, x: f64, y: f64) -> f64 {
    let hill = 62.0 * (-((x - 380.0) / 330.0).powi(2) - ((y - 680.0) / 420.0).powi(2)).exp();
    let fold = 46.0 * ((x - 340.0 - 0.1 * y) / 125.0).cos() * (0.55 + y / 2000.0);
    match level {
        0 => 152.0 + hill - 0.045 * (x - 500.0).max(0.0) + 5.0 * (x / 83.0).sin() * (y / 110.0).cos(),
        1..=5 => {
            TOPS[level - 1] + fold * (0.8 + 0.06 * level as f64)
                - if block == Block::HangingWall { THROW } else { 0.0 }
        }
        _ => BASE,
    }
}

/// A point of a horizon: `share` is 0 at the block's west side and 1 at its east side, one of which is the fault.
pub fn on_horizon(level: usize, block: Block, share: f64, y: f64, west: f64) -> Xyz {
    let cut = (0..40).fold(700.0, |x, _| fault_x(y, horizon(level, block, x, y)));
    let (from, to) = if block == Block::Footwall { (west, cut) } else { (cut, WIDTH) };
    let x = from + share * (to - from);
    [x, y, horizon(level, block, x, y)]
}

/// The unit at a point below the ground.
pub fn unit_at([x, y, z]: Xyz) -> usize {
    let block = if x < fault_x(y, z) { Block::Footwall } else { Block::HangingWall };
    (1..UNITS.len()).take_while(|&level| z < horizon(level, block, x, y)).count()
}
