//! What is known of EPSG codes. `scripts/epsg-tables.py` writes the tables, a row to a line:
//!
//! - `systems.txt`: code; first axis, `N` or `E`; area of use; geographic system; departures; probe; unit;
//!   PROJ string. [`System`] explains them.
//! - `shifts.txt`: geographic system; area; `towgs84`. The first row whose area holds a site is the best.
//! - `compounds.txt`: code; horizontal system; vertical system.
//! - `titles.txt`: code; each of EPSG's and ESRI's titles for it, in lower case and without signs or spaces.
//! - `verticals.txt`: code; `up` or `down`; metres in its unit.

use std::collections::HashMap;
use std::str::{FromStr, Split};
use std::sync::{LazyLock, OnceLock};

/// In degrees. `east` is less than `west` if it crosses the antimeridian.
#[derive(Clone, Copy)]
pub struct Area {
    pub west: f64,
    pub south: f64,
    pub east: f64,
    pub north: f64,
}

impl Area {
    pub fn width(&self) -> f64 {
        if self.east < self.west { self.east + 360.0 - self.west } else { self.east - self.west }
    }

    /// The position at these shares of its width and its height.
    pub fn at(&self, [across, up]: [f64; 2]) -> [f64; 2] {
        let longitude = (self.west + across * self.width() + 180.0).rem_euclid(360.0) - 180.0;
        [longitude, self.south + up * (self.north - self.south)]
    }

    /// Whether a position lies in it, or no further from it than `margin`.
    pub fn is_near(&self, [longitude, latitude]: [f64; 2], margin: f64) -> bool {
        let east_of_margin = (longitude - self.west + margin).rem_euclid(360.0);
        east_of_margin <= self.width() + 2.0 * margin
            && (self.south - margin..=self.north + margin).contains(&latitude)
    }
}

/// A projected or geographic system.
pub struct System {
    pub north_first: bool,
    /// Rounded outward to whole degrees.
    pub area: Area,
    /// The code of the geographic system that it is based on.
    pub datum: u16,
    /// How many metres from here PROJ may put a position, by choosing another datum shift. 0 if under 20.
    pub departure: u32,
    /// The same where `shifts.txt` has no shift.
    pub unshifted_departure: u32,
    /// The coordinates that PROJ gives the position at [`PROBE_SHARES`] of the area, with no datum shift.
    pub probe: [f64; 2],
    /// One unit of its coordinates, in metres or in degrees.
    pub unit: f64,
    /// With no datum shift.
    pub definition: &'static str,
    /// Whether the projection library gives the probe, once that has been tried.
    pub is_reproduced: OnceLock<bool>,
}

pub const PROBE_SHARES: [f64; 2] = [0.3, 0.7];

pub struct DatumShift {
    pub area: Area,
    /// The value of PROJ's `+towgs84`.
    pub helmert: &'static str,
}

#[derive(Clone, Copy)]
pub struct VerticalSystem {
    pub is_depth: bool,
    pub metres_per_unit: f64,
}

/// The words of a row, after its code.
struct Row {
    words: Split<'static, char>,
    line: &'static str,
}

impl Row {
    fn next<T: FromStr>(&mut self) -> Option<T> {
        self.words.next()?.parse().ok()
    }

    fn area(&mut self) -> Option<Area> {
        Some(Area { west: self.next()?, south: self.next()?, east: self.next()?, north: self.next()? })
    }
}

/// A comment has no code, and gives no row.
fn rows<T>(table: &'static str, parse: fn(Row) -> Option<T>) -> impl Iterator<Item = (u16, T)> {
    table.lines().filter_map(move |line| {
        let mut row = Row { words: line.split(' '), line };
        Some((row.next()?, parse(row)?))
    })
}

fn parse_system(mut row: Row) -> Option<System> {
    Some(System {
        north_first: row.words.next()? == "N",
        area: row.area()?,
        datum: row.next()?,
        departure: row.next()?,
        unshifted_departure: row.next()?,
        probe: [row.next()?, row.next()?],
        unit: row.next()?,
        definition: &row.line[row.line.find("+proj")?..],
        is_reproduced: OnceLock::new(),
    })
}

pub static SYSTEMS: LazyLock<HashMap<u16, System>> =
    LazyLock::new(|| rows(include_str!("systems.txt"), parse_system).collect());

/// The code of a system such as `GDA94 / MGA zone 50` or `WGS_1984_UTM_Zone_50N`.
pub fn code_by_title(title: &str) -> Option<u16> {
    static CODES: LazyLock<HashMap<&str, u16>> = LazyLock::new(|| {
        let titles = rows(include_str!("titles.txt"), |row| Some(row.words));
        titles.flat_map(|(code, titles)| titles.map(move |title| (title, code))).collect()
    });
    let plain = title.to_ascii_lowercase().replace(|letter: char| !letter.is_ascii_alphanumeric(), "");
    CODES.get(plain.as_str()).copied()
}

/// By geographic system.
pub static SHIFTS: LazyLock<HashMap<u16, Vec<DatumShift>>> = LazyLock::new(|| {
    let parse = |mut row: Row| Some(DatumShift { area: row.area()?, helmert: row.words.next()? });
    let mut shifts: HashMap<u16, Vec<DatumShift>> = HashMap::new();
    for (datum, shift) in rows(include_str!("shifts.txt"), parse) {
        shifts.entry(datum).or_default().push(shift);
    }
    shifts
});

/// The horizontal and the vertical part of each.
pub static COMPOUNDS: LazyLock<HashMap<u16, [u16; 2]>> = LazyLock::new(|| {
    rows(include_str!("compounds.txt"), |mut row| Some([row.next()?, row.next()?])).collect()
});

pub static VERTICALS: LazyLock<HashMap<u16, VerticalSystem>> = LazyLock::new(|| {
    let parse = |mut row: Row| {
        Some(VerticalSystem { is_depth: row.words.next()? == "down", metres_per_unit: row.next()? })
    };
    rows(include_str!("verticals.txt"), parse).collect()
});
