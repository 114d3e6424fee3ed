//! The directions of holes, from survey tables and from collars.

use super::holes::Holes;
use super::mapping::DipSign;
use super::names::{FROM_VERTICAL, INCLINATION, Role, split_header};
use super::sheet::Row;
use super::table::{Table, ambiguous};
use crate::format::import::trace::Station;
use crate::format::import::{Import, Result, fault};
use crate::model::finding::Code;

/// No hole is this deep, in metres or in feet. A station there gives the direction to the end of the hole.
const MAX_DEPTH: f64 = 45_000.0;
const ENDLESS_DEPTH: f64 = 9999.0;

/// A row of a table, with its dip as it is written.
struct Reading {
    hole: usize,
    depth: f64,
    dip: f64,
    azimuth: f64,
}

pub fn read_all(tables: &[Table], holes: &mut Holes, import: &mut Import) -> Result<()> {
    // A collar's direction counts only for a hole that has no survey.
    for has_stations in [true, false] {
        let has_survey: Vec<bool> = holes.all.iter().map(|hole| !hole.stations.is_empty()).collect();
        let is_due =
            |table: &&Table| table.columns.has_directions() && table.columns.has_stations() == has_stations;
        for table in tables.iter().filter(is_due) {
            let mut readings = Vec::new();
            table.for_each_row(import.request, |id, row| {
                let outcome = read_row(table, id, row, holes, import);
                readings
                    .extend(import.report(outcome)?.flatten().filter(|reading| !has_survey[reading.hole]));
                Ok(())
            })?;
            if !readings.is_empty() {
                add_stations(table, &mut readings, holes, import)?;
            }
        }
    }
    Ok(())
}

fn read_row(
    table: &Table,
    id: &str,
    row: &Row,
    holes: &Holes,
    import: &mut Import,
) -> Result<Option<Reading>> {
    let has_stations = table.columns.has_stations();
    let place = || table.place(row);
    let depth = if has_stations {
        table.length(row, Role::Depth, table.factor(Role::Depth, holes.unit))?
    } else {
        Some(0.0)
    };
    let dip = table.number(row, Role::Dip)?;
    // A vertical hole has no azimuth.
    let azimuth =
        table.number(row, Role::Azimuth)?.or(dip.filter(|dip| [0.0, 90.0].contains(&dip.abs())).map(|_| 0.0));
    match (holes.position(id), depth, dip, azimuth) {
        (Some(_), Some(depth), Some(dip), _) if depth < 0.0 || dip.abs() > 180.0 => Err(fault(
            Code::GeometryNumber,
            row.at,
            format!("{}: the depth or the dip is out of range. Correct it.", place()),
        )),
        (Some(hole), Some(depth), Some(dip), Some(azimuth)) => {
            Ok(Some(Reading { hole, depth, dip, azimuth }))
        }
        (None, ..) if has_stations => {
            let message = format_args!("{}: `{id}` has no collar, so its station is not used.", place());
            import.findings.add(Code::BoreholeUnknown, row.at, message);
            Ok(None)
        }
        (Some(_), ..) if has_stations || dip.is_some() => {
            let message =
                format_args!("{} lacks a depth, a dip or an azimuth, and gives no direction.", place());
            import.findings.add(Code::ContentDropped, row.at, message);
            Ok(None)
        }
        _ => Ok(None),
    }
}

fn add_stations(
    table: &Table,
    readings: &mut [Reading],
    holes: &mut Holes,
    import: &mut Import,
) -> Result<()> {
    readings.sort_by(|a, b| a.hole.cmp(&b.hole).then(a.depth.total_cmp(&b.depth)));
    let column = table.columns.header(Role::Dip);
    let Some(sign) = table.dip.or_else(|| dip_sign(column, readings)) else {
        let problem =
            format!("{}: the numbers in `{column}` do not show which way is down.", table.sheet.label);
        return Err(ambiguous(
            table.header_at,
            &problem,
            r#""dip": "negative-down", "positive-down" or "from-vertical""#,
        ));
    };
    let meaning = match sign {
        DipSign::PositiveDown => "from the horizontal, and positive is down",
        DipSign::NegativeDown => "from the horizontal, and negative is down",
        DipSign::FromVertical => "from the vertical, and 0 is down",
    };
    import.findings.add(
        Code::ImportReading,
        table.header_at,
        format_args!("{}: `{column}` is {meaning}.", table.sheet.label),
    );
    for &mut Reading { hole, depth, dip, azimuth } in readings {
        let inclination = match sign {
            DipSign::PositiveDown => 90.0 - dip,
            DipSign::NegativeDown => 90.0 + dip,
            DipSign::FromVertical => dip,
        };
        let hole = &mut holes.all[hole];
        let station = Station { depth, inclination, azimuth };
        if hole.stations.last().is_some_and(|last| last.depth == depth && *last != station) {
            let message = format_args!(
                "{}: `{}` has two directions at {depth}. The first is used.",
                table.sheet.label, hole.id
            );
            import.findings.add(Code::ImportAssumed, table.header_at, message);
        }
        hole.stations.push(station);
        if depth < MAX_DEPTH && depth.floor() != ENDLESS_DEPTH {
            hole.deepest = hole.deepest.max(depth);
        }
    }
    Ok(())
}

/// Goes by the column's name, and by the rule that most holes start downward and steeply.
fn dip_sign(header: &str, readings: &[Reading]) -> Option<DipSign> {
    let name = split_header(header).0;
    let mut first_dips: Vec<f64> =
        readings.chunk_by(|a, b| a.hole == b.hole).map(|own| own[0].dip.abs()).collect();
    first_dips.sort_by(f64::total_cmp);
    let typical = first_dips[first_dips.len() / 2];
    let all = |test: fn(f64) -> bool| readings.iter().all(|reading| test(reading.dip));
    let may_be_from_vertical = INCLINATION.contains(&name.as_str());
    if all(|dip| dip >= 0.0)
        && (FROM_VERTICAL.contains(&name.as_str()) || (may_be_from_vertical && typical <= 30.0))
    {
        Some(DipSign::FromVertical)
    } else if all(|dip| (-90.0..=0.0).contains(&dip)) && typical > 0.0 {
        Some(DipSign::NegativeDown)
    } else if all(|dip| (0.0..=90.0).contains(&dip))
        && typical >= if may_be_from_vertical { 60.0 } else { 20.0 }
    {
        Some(DipSign::PositiveDown)
    } else {
        None
    }
}
