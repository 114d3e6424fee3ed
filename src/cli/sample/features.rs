//! The sample's four models.

use super::geology::{BASE, Block, DIP, THROW, UNITS, Unit, fault_x, horizon, on_horizon, unit_at};
use super::{Site, definition, named, paint, ramp};
use crate::geometry::grid::Grid;
use crate::geometry::mesh::{Mesh, MeshKind};
use crate::geometry::{Geometry, Path, Xyz};
use crate::model::coverage::{Column, Coverage, Target, Values};
use crate::model::feature::{Relation, Representation, Shape};
use crate::model::field::FieldKind::{Boolean, Category, Quantity, Text, Time};
use crate::model::field::Value;
use crate::model::object::Object;
use crate::model::style::Rule;

/// The site's south-west corner, in CGCS2000's 3° zone 39.
const CORNER: [f64; 2] = [39_412_000.0, 4_418_000.0];
/// The solid model covers the north of the site. The survey, the boreholes and the section lie south of it.
const SOLID: [f64; 2] = [360.0, 900.0];
const SECTION_WEST: f64 = 520.0;

pub fn build(site: &mut Site) {
    solids(site);
    boreholes(site);
    section(site);
    survey(site);
}

/// In survey coordinates, to the centimetre.
fn placed([x, y, z]: Xyz) -> Xyz {
    [x + CORNER[0], y + CORNER[1], z].map(|value| (value * 100.0).round() / 100.0)
}

fn shaped(id: &str, geometry: Geometry) -> Option<Representation> {
    Some(Representation {
        shape: Some(Shape::new(Object::with_id(format!("{id}-shape")), geometry)),
        ..Representation::default()
    })
}

fn line(points: impl IntoIterator<Item = Xyz>) -> Geometry {
    Geometry::LineString(Path { points: points.into_iter().map(placed).collect(), flat: false })
}

fn text(text: &str) -> Value {
    Value::Text(text.into())
}

fn by_lithology(symbolizer: &str) -> Vec<Rule> {
    UNITS
        .iter()
        .map(|Unit { lithology, name, color: [r, g, b], .. }| {
            paint(symbolizer, Some(("lithology", lithology)), name, [*r, *g, *b, 1.0])
        })
        .collect()
}

fn tin(points: impl Iterator<Item = Xyz>, quads: impl Iterator<Item = [u32; 4]>) -> Geometry {
    let mut mesh = Mesh::new(MeshKind::Tin);
    mesh.vertices.points = points.map(placed).collect();
    mesh.corners = quads.flat_map(|[a, b, c, d]| [a, b, c, a, c, d]).collect();
    Geometry::Mesh(Box::new(mesh))
}

/// A unit in one block, as a closed TIN: its top, its base, and a wall round them.
fn stratum(level: usize, block: Block) -> Geometry {
    let (columns, rows) = (30u32, 14u32);
    let nodes = (0..2).flat_map(|side| {
        (0..=rows).flat_map(move |row| (0..=columns).map(move |column| (side, row, column)))
    });
    let y = |row| SOLID[0] + (SOLID[1] - SOLID[0]) * f64::from(row) / f64::from(rows);
    let points = nodes.map(|(side, row, column)| {
        on_horizon(level + side, block, f64::from(column) / f64::from(columns), y(row), 0.0)
    });
    let (at, below) = (|column: u32, row: u32| row * (columns + 1) + column, (rows + 1) * (columns + 1));
    let top = (0..rows)
        .flat_map(|r| (0..columns).map(move |c| [at(c, r), at(c + 1, r), at(c + 1, r + 1), at(c, r + 1)]));
    let base = top.clone().map(|[a, b, c, d]| [a, d, c, b].map(|corner| corner + below));
    let south_and_east = (0..columns).map(|c| at(c, 0)).chain((0..rows).map(|r| at(columns, r)));
    let rim: Vec<u32> = south_and_east
        .chain((0..=columns).rev().map(|c| at(c, rows)))
        .chain((0..rows).rev().map(|r| at(0, r)))
        .collect();
    tin(
        points,
        top.chain(base)
            .chain(rim.windows(2).map(|edge| [edge[1], edge[0], edge[0] + below, edge[1] + below])),
    )
}

fn solids(site: &mut Site) {
    site.model("solids", "Solid model", "3DModel");
    let fields = [
        ("lithology", Category, ""),
        ("岩性", Text, ""),
        ("age", Category, ""),
        ("block", Category, ""),
        ("density", Quantity, "t/m3"),
        ("aquifer", Boolean, ""),
    ];
    site.class("strata", "Strata", &fields, by_lithology("GeoSurfaceSymbolizer"));
    let mut strata = Vec::new();
    for (block, (level, unit)) in
        Block::BOTH.into_iter().flat_map(|block| UNITS.iter().enumerate().map(move |unit| (block, unit)))
    {
        let (id, is_aquifer) =
            (format!("{}-{}", unit.id, block.side()), matches!(unit.id, "sandstone" | "limestone"));
        let values = vec![
            text(unit.lithology),
            text(unit.chinese),
            text(unit.age),
            text(block.name()),
            Value::Number(unit.density),
            Value::Boolean(is_aquifer),
        ];
        strata.push(site.add(
            named(&id, &format!("{}, {}", unit.name, block.name())),
            values,
            shaped(&id, stratum(level, block)),
        ));
    }
    for pair in strata.chunks(UNITS.len()).flat_map(|column| column.windows(2)) {
        site.relate("GeologicalHistory", pair[0].clone(), ["younger", "older"], vec![pair[1].clone()]);
    }
    site.class(
        "faults",
        "Faults",
        &[("type", Category, ""), ("dip", Quantity, "deg"), ("throw", Quantity, "m")],
        vec![paint("GeoSurfaceSymbolizer", None, "Normal fault", [0.85, 0.15, 0.15, 0.55])],
    );
    let corners = [
        (SOLID[0] - 25.0, BASE),
        (SOLID[1] + 25.0, BASE),
        (SOLID[1] + 25.0, 215.0),
        (SOLID[0] - 25.0, 215.0),
    ]
    .map(|(y, z)| [fault_x(y, z), y, z]);
    let values = vec![text("normal"), Value::Number(DIP.atan().to_degrees().round()), Value::Number(THROW)];
    let fault = site.add(
        named("F1", "Fault F1"),
        values,
        shaped("F1", tin(corners.into_iter(), [[0, 1, 2, 3]].into_iter())),
    );
    site.relate(
        "GeologicalStructure",
        fault,
        ["fault", "offset strata"],
        strata.into_iter().filter(|stratum| !stratum.id.starts_with("loess")).collect(),
    );
}

fn boreholes(site: &mut Site) {
    site.model("drilling", "Boreholes", "Drill");
    let holes = [
        ([505.0, 215.0], 400.0, "2021-04-12"),
        ([640.0, 120.0], 350.0, "2021-05-03"),
        ([770.0, 230.0], 390.0, "2021-06-21"),
        ([930.0, 140.0], 330.0, "2022-03-15"),
        ([1100.0, 220.0], 370.0, "2022-04-27"),
    ];
    let fields =
        [("borehole", Text, ""), ("lithology", Category, ""), ("from", Quantity, "m"), ("to", Quantity, "m")];
    site.class("intervals", "Logged intervals", &fields, by_lithology("GeoLineSymbolizer"));
    let mut logs = Vec::new();
    for (([x, y], depth, _), number) in holes.into_iter().zip(1..) {
        let at = |tenths: u32| [x, y, horizon(0, Block::Footwall, x, y) - f64::from(tenths) / 10.0];
        let steps: Vec<u32> = (0..(depth * 10.0) as u32).collect();
        let runs = steps
            .chunk_by(|a, b| unit_at(at(*a)) == unit_at(at(*b)))
            .map(|run| (run[0], run[0] + run.len() as u32));
        let intervals = runs.zip(1..).map(|((from, to), part)| {
            let (id, unit) = (format!("ZK{number}-{part}"), &UNITS[unit_at(at(from))]);
            let values = vec![
                text(&format!("ZK{number}")),
                text(unit.lithology),
                Value::Number(f64::from(from) / 10.0),
                Value::Number(f64::from(to) / 10.0),
            ];
            site.add(named(&id, unit.name), values, shaped(&id, line([at(from), at(to)])))
        });
        logs.push((at(0), intervals.collect::<Vec<_>>()));
    }
    site.class(
        "boreholes",
        "Collars",
        &[("depth", Quantity, "m"), ("drilled", Time, "")],
        vec![paint("GeoPointSymbolizer", None, "Borehole collar", [0.1, 0.35, 0.75, 1.0])],
    );
    for (((_, depth, drilled), (collar, intervals)), number) in holes.into_iter().zip(logs).zip(1..) {
        let (id, collar) = (format!("ZK{number}"), Geometry::Point { at: placed(collar), flat: false });
        let hole = site.add(
            named(&id, &format!("Borehole {id}")),
            vec![Value::Number(depth), text(drilled)],
            shaped(&id, collar),
        );
        site.relate(Relation::AGGREGATION, hole, ["borehole", "intervals"], intervals);
    }
}

/// As in the standard's own example, the strata of the section have no geometry: lines bound them.
fn section(site: &mut Site) {
    site.model("section", "Section A", "Section");
    site.class(
        "contacts",
        "Contacts",
        &[("kind", Category, "")],
        vec![paint("GeoLineSymbolizer", None, "Contact", [0.15, 0.15, 0.17, 1.0])],
    );
    let mut outlines = Vec::new();
    for block in Block::BOTH {
        let (at, side) = (
            |level, step: u8| on_horizon(level, block, f64::from(step) / 20.0, 0.0, SECTION_WEST),
            block.side(),
        );
        let mut add = |id: String, kind: &str, points: Vec<Xyz>| {
            site.add(Object::with_id(&id), vec![text(kind)], shaped(&id, line(points)))
        };
        let levels: Vec<_> = (0..=UNITS.len())
            .map(|level| {
                add(
                    format!("horizon-{level}-{side}"),
                    "horizon",
                    (0..=20).map(|step| at(level, step)).collect(),
                )
            })
            .collect();
        for (level, unit) in UNITS.iter().enumerate() {
            let ends = [0, 20].map(|step| {
                let kind = if (step == 0) == (block == Block::HangingWall) { "fault" } else { "limit" };
                add(format!("{kind}-{level}-{side}"), kind, vec![at(level, step), at(level + 1, step)])
            });
            outlines.push((unit, block, [&levels[level..level + 2], &ends[..]].concat()));
        }
    }
    site.class(
        "section-strata",
        "Strata in section",
        &[("lithology", Category, ""), ("block", Category, "")],
        by_lithology("GeoSurfaceSymbolizer"),
    );
    for (unit, block, lines) in outlines {
        let area = site.add(
            named(&format!("A-{}-{}", unit.id, block.side()), unit.name),
            vec![text(unit.lithology), text(block.name())],
            None,
        );
        site.relate(Relation::BOUNDARY, area, ["stratum", "boundary"], lines);
    }
}

fn survey(site: &mut Site) {
    site.model("survey", "Resistivity survey", "3DModel");
    let stops =
        [(20.0, "#2c3e9c"), (120.0, "#2aa5c9"), (250.0, "#7ccf6e"), (420.0, "#f5d949"), (680.0, "#d9432b")];
    site.class("resistivity", "Resistivity", &[("method", Text, "")], vec![ramp("resistivity", &stops)]);
    let corner = [0.0, 0.0, BASE];
    let grid = Grid {
        cells: [22, 16, 38],
        origin: placed(corner),
        axes: [[20.0, 0.0, 0.0], [0.0, 20.0, 0.0], [0.0, 0.0, 10.0]],
        ..Grid::default()
    };
    let nodes = (0..=grid.cells[2]).flat_map(|k| {
        (0..=grid.cells[1]).flat_map(move |j| (0..=grid.cells[0]).map(move |i| [i, j, k].map(f64::from)))
    });
    let value = |[i, j, k]: Xyz| {
        // An inversion blurs the layers. Water in a cave of the limestone conducts.
        let [x, y, z] = [20.0 * i, 20.0 * j, BASE + 10.0 * k];
        let blurred =
            (-6..=6).map(|step| UNITS[unit_at([x, y, z + 3.0 * f64::from(step)])].resistivity).sum::<f64>()
                / 13.0;
        let cave = (-((x - 230.0) / 70.0).powi(2) - (y / 120.0).powi(2) - ((z + 85.0) / 32.0).powi(2)).exp();
        (blurred * (1.0 - 0.9 * cave)).round().to_bits()
    };
    let values = Values { words: nodes.map(value).collect(), categories: Vec::new() };
    let column = Column {
        definition: definition("resistivity", Quantity, "Ohm.m"),
        count: grid.node_count(),
        values,
        ..Column::default()
    };
    let coverage = Coverage {
        object: named("inversion", "Inverted resistivity"),
        target: Some(Target::Vertex),
        columns: vec![column],
        ..Coverage::default()
    };
    let geometry = shaped("ERT-1", Geometry::Grid(Box::new(grid)))
        .map(|shape| Representation { coverages: vec![coverage], ..shape });
    site.add(named("ERT-1", "Resistivity volume"), vec![text("electrical resistivity tomography")], geometry);
}
