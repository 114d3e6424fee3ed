//! The drilling model: six vertical boreholes, each a collar that aggregates its logged intervals.

use super::geology::{UNITS, ground, to_survey_coordinates, unit_at};
use super::site::{Role, Site, line, text};
use super::styles;
use crate::geometry::{Geometry, Xyz};
use crate::model::feature::{Member, Relation};
use crate::model::field::{FieldDefinition, FieldKind, Value};
use crate::model::object::Object;
use crate::model::style::{Rule, Symbolizer, SymbolizerKind};

/// A hole is logged to the decimetre.
const STEPS_PER_METRE: f64 = 10.0;
/// In pixels.
const INTERVAL_WIDTH: f64 = 7.0;
const COLLAR_SIZE: f64 = 9.0;

struct Hole {
    id: &'static str,
    x: f64,
    y: f64,
    depth: f64,
    drilled: &'static str,
}

const HOLES: [Hole; 6] = [
    Hole { id: "ZK1", x: 505.0, y: 215.0, depth: 400.0, drilled: "2021-04-12" },
    Hole { id: "ZK2", x: 640.0, y: 120.0, depth: 350.0, drilled: "2021-05-03" },
    Hole { id: "ZK3", x: 770.0, y: 230.0, depth: 390.0, drilled: "2021-06-21" },
    Hole { id: "ZK4", x: 930.0, y: 140.0, depth: 330.0, drilled: "2022-03-15" },
    Hole { id: "ZK5", x: 1100.0, y: 220.0, depth: 370.0, drilled: "2022-04-27" },
    // The only one within the solid model.
    Hole { id: "ZK6", x: 420.0, y: 640.0, depth: 360.0, drilled: "2022-06-08" },
];

/// A stretch of a hole in one unit, between two depths.
struct LoggedInterval {
    level: usize,
    from: f64,
    to: f64,
}

impl Hole {
    fn point_at(&self, depth: f64) -> Xyz {
        [self.x, self.y, ground(self.x, self.y) - depth]
    }

    fn log(&self) -> Vec<LoggedInterval> {
        let mut intervals: Vec<LoggedInterval> = Vec::new();
        for step in 0..(self.depth * STEPS_PER_METRE) as u32 {
            let from = f64::from(step) / STEPS_PER_METRE;
            let to = f64::from(step + 1) / STEPS_PER_METRE;
            let level = unit_at(self.point_at(from));
            match intervals.last_mut() {
                Some(last) if last.level == level => last.to = to,
                _ => intervals.push(LoggedInterval { level, from, to }),
            }
        }
        intervals
    }
}

pub fn add_model(site: &mut Site) {
    site.start_model("drilling", "Boreholes", "Drill");

    let fields = vec![
        FieldDefinition::new("borehole", FieldKind::Text),
        FieldDefinition::new("lithology", FieldKind::Category),
        FieldDefinition::new("from", FieldKind::Quantity).with_unit("m"),
        FieldDefinition::new("to", FieldKind::Quantity).with_unit("m"),
    ];
    let rules = styles::by_lithology(|color| styles::stroke(color, INTERVAL_WIDTH));
    site.start_class("intervals", "Logged intervals", fields, rules);
    let logs: Vec<Vec<Member>> = HOLES.iter().map(|hole| add_intervals(site, hole)).collect();

    let fields = vec![
        FieldDefinition::new("depth", FieldKind::Quantity).with_unit("m"),
        FieldDefinition::new("drilled", FieldKind::Time),
    ];
    let mark =
        Symbolizer::colored(SymbolizerKind::Point, [0.1, 0.35, 0.75, 1.0]).with_point_size(COLLAR_SIZE);
    site.start_class("boreholes", "Collars", fields, vec![Rule::new("Borehole collar", mark)]);
    for (hole, intervals) in HOLES.iter().zip(logs) {
        let collar = add_collar(site, hole);
        site.relate(
            Relation::AGGREGATION,
            Role { name: "borehole", played_by: collar },
            Role { name: "intervals", played_by: intervals },
        );
    }
}

fn add_intervals(site: &mut Site, hole: &Hole) -> Vec<Member> {
    let mut members = Vec::new();
    for (position, LoggedInterval { level, from, to }) in hole.log().into_iter().enumerate() {
        let unit = &UNITS[level];
        let object = Object::named(format!("{}-{}", hole.id, position + 1), unit.name);
        let values = vec![text(hole.id), text(unit.lithology), Value::Number(from), Value::Number(to)];
        members.push(site.add(object, values, line([hole.point_at(from), hole.point_at(to)])));
    }
    members
}

fn add_collar(site: &mut Site, hole: &Hole) -> Member {
    let object = Object::named(hole.id, format!("Borehole {}", hole.id));
    let values = vec![Value::Number(hole.depth), text(hole.drilled)];
    let point = Geometry::Point { at: to_survey_coordinates(hole.point_at(0.0)), flat: false };
    site.add(object, values, point)
}
