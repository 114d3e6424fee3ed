//! A well: its path, and the markers on it.

use super::header::{Header, Statement};
use super::words::quoted_words;
use crate::format::import::trace::{Station, Trace};
use crate::format::import::{Import, Item, Lines, Property, Result, malformed, number};
use crate::geometry::vector::{add, lerp, norm, sub};
use crate::geometry::{Geometry, Path, Xyz};
use crate::model::coverage::SamplingTarget;
use crate::model::field::Value;
use crate::model::finding::{Code, Location};

/// Lines about the well that change neither its path nor its markers.
const NOTES: [&str; 9] = ["DATUM", "KB", "PATH_ZM_UNIT", "ZM_NPTS", "NORM", "DIP", "FEATURE", "UNIT", "MREF"];

#[derive(Default)]
struct Well {
    reference: Xyz,
    /// Each point of the path as the file has it, with its measured depth.
    path: Vec<(f64, Xyz)>,
    stations: Vec<Station>,
    markers: Vec<(String, f64, Location)>,
    is_in_curve: bool,
    curve_count: usize,
}

impl Well {
    fn take(&mut self, statement: &Statement) -> Result<bool> {
        let at = statement.at;
        let mut words = statement.rest.split_ascii_whitespace();
        let mut next = || number(words.next(), at);
        match statement.keyword {
            "WELL_CURVE" => {
                self.is_in_curve = true;
                self.curve_count += 1;
            }
            "END_CURVE" => self.is_in_curve = false,
            keyword if self.is_in_curve => return Ok(keyword != "END"),
            "WREF" => self.reference = [next()?, next()?, next()?],
            "PATH" | "TVSS_PATH" => {
                let [depth, z, east, north] = [next()?, next()?, next()?, next()?];
                self.path.push((depth, [self.reference[0] + east, self.reference[1] + north, z]));
            }
            "VRTX" => {
                let point = [next()?, next()?, next()?];
                let (depth, last) = self.path.last().copied().unwrap_or((0.0, self.reference));
                self.path.push((depth + norm(sub(point, last)), point));
            }
            "STATION" => {
                let [depth, inclination, azimuth] = [next()?, next()?, next()?];
                self.stations.push(Station { depth, inclination, azimuth });
            }
            "MRKR" => {
                let words = quoted_words(statement.rest);
                let [name, .., depth] = words.as_slice() else {
                    return Err(malformed(at, "A marker needs a name and a depth. Add them."));
                };
                self.markers.push((name.clone(), number(Some(depth), at)?, at));
            }
            keyword => return Ok(NOTES.contains(&keyword)),
        }
        Ok(true)
    }
}

/// Gives the well, and its markers.
pub fn read(lines: &mut Lines, import: &mut Import) -> Result<(Item, Vec<Item>)> {
    let mut well = Well::default();
    let header = Header::read(lines, import, |statement| well.take(statement))?;
    if well.curve_count > 0 {
        import.findings.add(
            Code::ContentDropped,
            header.at,
            format_args!("The well's {} log curve(s) are not read.", well.curve_count),
        );
    }
    let reference = header.upright(well.reference);
    let mut path: Vec<(f64, Xyz)> =
        well.path.iter().map(|&(depth, point)| (depth, header.upright(point))).collect();
    if path.is_empty() {
        let end = well.stations.iter().map(|station| station.depth).fold(0.0, f64::max);
        let trace = Trace::new(well.stations);
        path = trace
            .depths(0.0, end)
            .into_iter()
            .map(|depth| (depth, add(reference, trace.offset_at(depth))))
            .collect();
    } else if path[0].0 > 0.0 {
        path.insert(0, (0.0, reference));
    }

    let mut markers = Vec::new();
    for (name, depth, at) in well.markers {
        let fields =
            vec![("well".into(), Value::Text(header.item().name)), ("depth".into(), Value::Number(depth))];
        let geometry = point_at(&path, depth).map(|at| Geometry::Point { at, flat: false });
        if geometry.is_none() {
            import.findings.add(
                Code::BoreholeInterval,
                at,
                "The marker is not on the path, and has no geometry.",
            );
        }
        markers.push(Item { name, at, fields, geometry, ..Item::default() });
    }
    let (depths, points): (Vec<f64>, Vec<Xyz>) = path.into_iter().unzip();
    let geometry = match points[..] {
        [at] => Geometry::Point { at, flat: false },
        _ => Geometry::LineString(Path { points, flat: false }),
    };
    let properties = vec![(SamplingTarget::Vertex, vec![Property::scalar("measured_depth", depths)])];
    Ok((Item { geometry: Some(geometry), properties, ..header.item() }, markers))
}

fn point_at(path: &[(f64, Xyz)], depth: f64) -> Option<Xyz> {
    let after = path.partition_point(|&(own, _)| own < depth);
    let &(end, to) = path.get(after)?;
    if end == depth {
        return Some(to);
    }
    let (start, from) = path[after.checked_sub(1)?];
    Some(lerp(from, to, (depth - start) / (end - start)))
        .filter(|point| point.iter().all(|part| part.is_finite()))
}
