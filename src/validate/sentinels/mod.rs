//! Finds numbers such as -9999 that probably mean "no data", but are not declared as nil values.
//!
//! A well-known number is suspected only if it lies far outside all the other numbers that it comes with.

mod tally;

use std::collections::BTreeMap;
use std::io;

use super::shapes::position;
use crate::geometry::{Geometry, Path, Xyz};
use crate::model::coverage::Column;
use crate::model::feature::{Feature, FeatureClass};
use crate::model::field::Value;
use crate::model::finding::{Code, Findings, Location};
use crate::model::position::ClassIndex;
use tally::{Measured, SentinelTally};

const DECLARE_IT: &str = "If it means no data, declare it in the field's swe:nilValues";
const REMOVE_IT: &str = "If it means no data, give the true height, or leave those positions out";

/// Checks each feature, and at the end what can be judged only among the features of a class.
#[derive(Default)]
pub struct SentinelCheck {
    classes: BTreeMap<ClassIndex, ClassTallies>,
}

#[derive(Default)]
struct ClassTallies {
    /// By the position of the field.
    fields: Vec<SentinelTally<FieldPlace>>,
    /// For shapes such as points, which have no other height to compare with.
    heights: SentinelTally<FeaturePlace>,
}

struct FeaturePlace {
    at: Location,
    id: String,
    collection: String,
}

struct FieldPlace {
    feature: FeaturePlace,
    name: String,
}

impl SentinelCheck {
    pub fn check_feature(
        &mut self,
        feature: &Feature,
        class: &FeatureClass,
        class_index: ClassIndex,
        at: Location,
        findings: &mut Findings,
    ) -> io::Result<()> {
        let tallies = self.classes.entry(class_index).or_default();
        let place =
            || FeaturePlace { at, id: feature.object.id.clone(), collection: class.object.id.clone() };
        tallies.fields.resize_with(class.fields.len(), SentinelTally::default);
        for field in &feature.fields {
            let number = match field.value {
                Value::Number(number) => number,
                Value::Integer(number) => number as f64,
                _ => continue,
            };
            if let Some(tally) = tallies.fields.get_mut(field.position) {
                let name = &class.fields[field.position].name;
                tally.add(number, || FieldPlace { feature: place(), name: name.clone() });
            }
        }
        for shape in feature.all_shapes() {
            let mut heights = SentinelTally::default();
            add_heights(&shape.geometry, &mut heights);
            if let Some(others) = heights.others() {
                report_heights(&shape.geometry, &heights, at, findings);
                tallies.heights.add_others(others);
            } else {
                for sentinel in heights.sentinels() {
                    tallies.heights.add(sentinel.value, place);
                }
            }
        }
        for column in feature.columns() {
            check_column(column, at, findings)?;
        }
        Ok(())
    }

    pub fn finish(&self, findings: &mut Findings) {
        for tallies in self.classes.values() {
            for suspect in tallies.fields.iter().flat_map(|tally| tally.suspects(Measured::Value)) {
                let FieldPlace { feature, name } = &suspect.first;
                let message = format!(
                    "`{name}` is {suspect} in {} feature(s), first in this one. It is served as a number. \
                     {DECLARE_IT}, or leave the field empty.",
                    suspect.count
                );
                feature.report(&message, findings);
            }
            for suspect in tallies.heights.suspects(Measured::Height) {
                let message = format!(
                    "{} shape(s), first this one, lie wholly at the height {suspect}. They are served there. \
                     {REMOVE_IT}.",
                    suspect.count
                );
                suspect.first.report(&message, findings);
            }
        }
    }
}

impl FeaturePlace {
    fn report(&self, message: &str, findings: &mut Findings) {
        findings.about(&self.id, &self.collection);
        findings.add(Code::ValueSentinel, self.at, message);
    }
}

fn check_column(column: &Column, at: Location, findings: &mut Findings) -> io::Result<()> {
    // A suspect is beyond all other values, so the range shows whether the values need to be looked at.
    if !column.range.is_some_and(|range| range.into_iter().any(tally::is_sentinel)) {
        return Ok(());
    }
    let width = column.width().max(1);
    let mut values = SentinelTally::default();
    for (index, word) in column.values.words.iter().enumerate() {
        if let Some(number) = column.number(word?) {
            values.add(number, || index / width + 1);
        }
    }
    for suspect in values.suspects(Measured::Value) {
        let message = format_args!(
            "{} value(s) of `{}` are {suspect}; the first is number {} of {}. They are served, coloured and \
             interpolated as numbers. {DECLARE_IT}.",
            suspect.count, column.definition.name, suspect.first, column.count
        );
        findings.add(Code::ValueSentinel, at, message);
    }
    Ok(())
}

fn report_heights(geometry: &Geometry, heights: &SentinelTally<Xyz>, at: Location, findings: &mut Findings) {
    for suspect in heights.suspects(Measured::Height) {
        // A mesh that leaves out the cells around a vertex with no data has done the right thing.
        let is_mesh = matches!(geometry, Geometry::Mesh(_) | Geometry::Polyhedra(_));
        if is_mesh && !reaches_height(geometry, suspect.value) {
            continue;
        }
        let [x, y, _] = suspect.first;
        let first = position([x, y, 0.0]);
        let message = format_args!(
            "{} position(s) have the height {suspect}, far from all the others; the first is at {}. The \
             shape is drawn and measured with it. {REMOVE_IT}.",
            suspect.count,
            first.strip_suffix(" 0").unwrap_or(&first)
        );
        findings.add(Code::ValueSentinel, at, message);
    }
}

fn reaches_height(geometry: &Geometry, z: f64) -> bool {
    let bounds = geometry.bounds();
    (bounds.min[2]..=bounds.max[2]).contains(&z)
}

fn add_heights(geometry: &Geometry, heights: &mut SentinelTally<Xyz>) {
    match geometry {
        Geometry::Point { at, flat: false } => add_points(&[*at], heights),
        Geometry::LineString(path) => add_paths([path], heights),
        Geometry::Curve(paths) | Geometry::Polygon(paths) => add_paths(paths, heights),
        Geometry::Surface(_, patches) => add_paths(patches.iter().flat_map(|patch| &patch.rings), heights),
        Geometry::Mesh(mesh) => add_points(&mesh.vertices.points, heights),
        Geometry::Polyhedra(volume) => add_points(&volume.vertices.points, heights),
        Geometry::Grid(grid) => add_points(&grid.hull(), heights),
        // The ends of a pillar only give its direction, and may be anywhere.
        Geometry::CornerPoint(grid) => {
            for cell in grid.valid_cells() {
                for (corner, &depth) in grid.depths[cell].iter().enumerate() {
                    heights.add(depth, || grid.corners(cell)[corner]);
                }
            }
        }
        _ => {
            for member in geometry.members() {
                add_heights(member, heights);
            }
        }
    }
}

fn add_paths<'a>(paths: impl IntoIterator<Item = &'a Path>, heights: &mut SentinelTally<Xyz>) {
    for path in paths {
        if !path.flat {
            add_points(&path.points, heights);
        }
    }
}

fn add_points(points: &[Xyz], heights: &mut SentinelTally<Xyz>) {
    for point in points {
        heights.add(point[2], || *point);
    }
}
