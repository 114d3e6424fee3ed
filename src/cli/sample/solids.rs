//! The solid model: each unit in each fault block as a closed TIN, and the fault between the blocks.

use super::geology::{BASE, Block, DIP, THROW, UNITS, fault_x, on_horizon, to_survey_coordinates};
use super::site::{Role, Site, text};
use super::styles;
use crate::geometry::mesh::{Mesh, MeshKind};
use crate::geometry::{Geometry, Xyz};
use crate::model::feature::Member;
use crate::model::field::{FieldDefinition, FieldKind, Value};
use crate::model::object::Object;
use crate::model::style::Rule;

/// The solid model covers the north of the site. The survey, the boreholes and the section lie south of it.
const SOUTH: f64 = 360.0;
const NORTH: f64 = 900.0;
const WEST: f64 = 0.0;
/// How many quadrilaterals a horizon has, from west to east and from south to north.
const COLUMNS: u32 = 30;
const ROWS: u32 = 14;
/// How far the fault reaches beyond the strata, to the north and to the south.
const FAULT_MARGIN: f64 = 25.0;
const FAULT_TOP: f64 = 215.0;

/// The positions of four vertices, in the order of a walk round them.
type Quad = [u32; 4];

pub fn add_model(site: &mut Site) {
    site.start_model("solids", "Solid model", "3DModel");
    let mut strata = add_strata(site);
    let fault = add_fault(site);
    // The cover is younger than the fault.
    strata.retain(|stratum| !stratum.id.starts_with("loess"));
    site.relate(
        "GeologicalStructure",
        Role { name: "fault", played_by: fault },
        Role { name: "offset strata", played_by: strata },
    );
}

fn add_strata(site: &mut Site) -> Vec<Member> {
    let fields = vec![
        FieldDefinition::new("lithology", FieldKind::Category),
        FieldDefinition::new("岩性", FieldKind::Text),
        FieldDefinition::new("age", FieldKind::Category),
        FieldDefinition::new("block", FieldKind::Category),
        FieldDefinition::new("density", FieldKind::Quantity).with_unit("t/m3"),
        FieldDefinition::new("aquifer", FieldKind::Boolean),
    ];
    site.start_class("strata", "Strata", fields, styles::by_lithology(styles::surface));
    let mut strata = Vec::new();
    for block in Block::BOTH {
        let column: Vec<Member> = (0..UNITS.len()).map(|level| add_stratum(site, level, block)).collect();
        for [younger, older] in column.array_windows() {
            site.relate(
                "GeologicalHistory",
                Role { name: "younger", played_by: younger.clone() },
                Role { name: "older", played_by: vec![older.clone()] },
            );
        }
        strata.extend(column);
    }
    strata
}

fn add_stratum(site: &mut Site, level: usize, block: Block) -> Member {
    let unit = &UNITS[level];
    let id = format!("{}-{}", unit.id, block.side());
    let name = format!("{}, {}", unit.name, block.name());
    let is_aquifer = matches!(unit.id, "sandstone" | "limestone");
    let values = vec![
        text(unit.lithology),
        text(unit.chinese),
        text(unit.age),
        text(block.name()),
        Value::Number(unit.density),
        Value::Boolean(is_aquifer),
    ];
    let points = [horizon_points(level, block), horizon_points(level + 1, block)].concat();
    site.add(Object::named(id, name), values, tin(&points, &stratum_quads()))
}

fn add_fault(site: &mut Site) -> Member {
    let fields = vec![
        FieldDefinition::new("type", FieldKind::Category),
        FieldDefinition::new("dip", FieldKind::Quantity).with_unit("deg"),
        FieldDefinition::new("throw", FieldKind::Quantity).with_unit("m"),
    ];
    let rule = Rule::new("Normal fault", styles::surface([0.85, 0.15, 0.15, 0.55]));
    site.start_class("faults", "Faults", fields, vec![rule]);

    let on_fault = |y, z| [fault_x(y, z), y, z];
    let south = SOUTH - FAULT_MARGIN;
    let north = NORTH + FAULT_MARGIN;
    let corners = [
        on_fault(south, BASE),
        on_fault(north, BASE),
        on_fault(north, FAULT_TOP),
        on_fault(south, FAULT_TOP),
    ];
    let dip_degrees = DIP.atan().to_degrees().round();
    let values = vec![text("normal"), Value::Number(dip_degrees), Value::Number(THROW)];
    site.add(Object::named("F1", "Fault F1"), values, tin(&corners, &[[0, 1, 2, 3]]))
}

/// The nodes of a horizon in one block, in the order of [`node`].
fn horizon_points(level: usize, block: Block) -> Vec<Xyz> {
    let mut points = Vec::new();
    for row in 0..=ROWS {
        let y = SOUTH + (NORTH - SOUTH) * f64::from(row) / f64::from(ROWS);
        for column in 0..=COLUMNS {
            points.push(on_horizon(level, block, f64::from(column) / f64::from(COLUMNS), y, WEST));
        }
    }
    points
}

/// The position of a node among those of its horizon.
fn node(column: u32, row: u32) -> u32 {
    row * (COLUMNS + 1) + column
}

/// The top of a stratum, its base, and a wall round them, all facing outwards. The nodes of the base follow
/// those of the top.
fn stratum_quads() -> Vec<Quad> {
    let below = |top_node: u32| top_node + (ROWS + 1) * (COLUMNS + 1);
    let mut top = Vec::new();
    for row in 0..ROWS {
        for column in 0..COLUMNS {
            top.push([
                node(column, row),
                node(column + 1, row),
                node(column + 1, row + 1),
                node(column, row + 1),
            ]);
        }
    }
    let mut quads = top.clone();
    for [a, b, c, d] in top {
        quads.push([a, d, c, b].map(below));
    }
    for &[from, to] in rim().array_windows() {
        quads.push([to, from, below(from), below(to)]);
    }
    quads
}

/// The nodes round the edge of a horizon, counter-clockwise from its south-west corner and back to it.
fn rim() -> Vec<u32> {
    let south = (0..COLUMNS).map(|column| node(column, 0));
    let east = (0..ROWS).map(|row| node(COLUMNS, row));
    let north = (0..=COLUMNS).rev().map(|column| node(column, ROWS));
    let west = (0..ROWS).rev().map(|row| node(0, row));
    south.chain(east).chain(north).chain(west).collect()
}

fn tin(points: &[Xyz], quads: &[Quad]) -> Geometry {
    let mut mesh = Mesh::new(MeshKind::Tin);
    mesh.vertices.points = points.iter().copied().map(to_survey_coordinates).collect();
    mesh.corners = quads.iter().flat_map(|&[a, b, c, d]| [a, b, c, a, c, d]).collect();
    Geometry::Mesh(Box::new(mesh))
}
