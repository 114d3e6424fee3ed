//! The holes, from their collars, and the collection of their traces.

use foldhash::HashMap;

use super::cell::hole_key;
use super::fields::{FieldColumns, Fields};
use super::names::Role;
use super::sheet::Row;
use super::table::Table;
use crate::format::import::trace::{Station, Trace};
use crate::format::import::{Import, LengthUnit, Result, fault, is_finite, quantity, symbolizer};
use crate::geometry::crs::metres_per_radian;
use crate::geometry::{Geometry, Path, Xyz};
use crate::model::feature::{Feature, Field, Representation};
use crate::model::field::Value;
use crate::model::finding::{Code, Location};
use crate::model::object::Object;
use crate::model::shape::Shape;
use crate::model::style::{Rgba, Rule, SymbolizerKind};

const TRACE_COLOR: Rgba = [0.25, 0.27, 0.3, 1.0];

pub struct Hole {
    pub id: String,
    collar: Xyz,
    pub total_depth: Option<f64>,
    /// The greatest depth that any table has.
    pub deepest: f64,
    pub stations: Vec<Station>,
    /// None until all the stations are known.
    trace: Option<Trace>,
    /// Its row, and which of the tables of collars that is in.
    row: Row,
    table: usize,
}

/// How the rows of a table of collars give fields.
struct CollarTable {
    columns: FieldColumns,
    has_decimal_comma: bool,
}

#[derive(Default)]
pub struct Holes {
    pub all: Vec<Hole>,
    by_id: HashMap<String, usize>,
    by_key: HashMap<String, usize>,
    /// That of the collars, if a header gives one.
    pub unit: Option<LengthUnit>,
    is_in_degrees: bool,
    fields: Fields,
    tables: Vec<CollarTable>,
}

/// Gauss-Krüger coordinates in China, with the northing first. An easting may have its zone before it.
fn is_chinese_north_first(first: f64, second: f64) -> bool {
    (1.8e6..6.1e6).contains(&first) && ((1e5..1e6).contains(&second) || (13e6..46e6).contains(&second))
}

impl Holes {
    pub fn position(&self, id: &str) -> Option<usize> {
        self.by_id.get(id).or_else(|| self.by_key.get(&hole_key(id))).copied()
    }

    /// In Chinese surveying x is the northing, though many tables have it as the easting.
    fn settle_axes(table: &mut Table, import: &mut Import) -> Result<()> {
        let columns = &table.columns;
        let is_chinese =
            columns.headers.iter().any(|header| header.contains(|letter| ('一'..='龥').contains(&letter)));
        if !is_chinese
            || !columns.has(Role::East)
            || !columns.weak.contains(&Role::East)
            || !columns.weak.contains(&Role::North)
        {
            return Ok(());
        }
        let mut north_first = 0;
        let mut east_first = 0;
        table.for_each_row(import.request, |_, row| {
            if let (Ok(Some(x)), Ok(Some(y))) =
                (table.number(row, Role::East), table.number(row, Role::North))
            {
                north_first += u64::from(is_chinese_north_first(x, y));
                east_first += u64::from(is_chinese_north_first(y, x));
            }
            Ok(())
        })?;
        if north_first > east_first {
            let [east, north] = [Role::North, Role::East].map(|role| table.columns.roles.get(&role).copied());
            table.columns.set(Role::East, east);
            table.columns.set(Role::North, north);
            table.notes.push("By its size, x is the northing.".into());
        } else if east_first == 0 {
            let message = format_args!(
                "{}: the numbers do not show whether x is the easting, and it is taken so. If it is the \
                 northing, name the columns 北坐标 and 东坐标.",
                table.sheet.label
            );
            import.findings.add(Code::ImportAssumed, table.header_at, message);
        }
        Ok(())
    }

    pub fn read_collars(&mut self, table: &mut Table, import: &mut Import) -> Result<()> {
        Self::settle_axes(table, import)?;
        let is_in_degrees = table.columns.has(Role::Longitude);
        if self.tables.is_empty() {
            self.is_in_degrees = is_in_degrees;
            let own_unit = table.unit(Role::East).or(table.unit(Role::Elevation));
            self.unit = if is_in_degrees { Some(LengthUnit::METRE) } else { own_unit };
            if let Some(unit) = self.unit {
                import.builder.add_length_unit(unit.name, table.header_at, import.findings);
            }
            if is_in_degrees {
                import.name_system("EPSG:4326", table.header_at);
                table.notes.push("Longitudes and latitudes are taken as WGS 84.".into());
            }
        } else if is_in_degrees != self.is_in_degrees {
            let message = format!(
                "{}: some collars are in degrees and some are not. Use one system.",
                table.sheet.label
            );
            return Err(fault(Code::BoreholeCollars, table.header_at, message));
        }
        if !table.columns.has(Role::Elevation) {
            let message = format_args!(
                "{} has no heights, so its holes start at 0. Add a column `elevation`.",
                table.sheet.label
            );
            import.findings.add(Code::ImportAssumed, table.header_at, message);
        }
        // The other columns of a flat table belong to its log.
        let is_flat = table.columns.has_intervals() || table.columns.has(Role::Depth);
        let columns =
            if is_flat { Vec::new() } else { self.fields.include(table, &[Role::Azimuth, Role::Dip]) };
        self.tables.push(CollarTable { columns, has_decimal_comma: table.sheet.has_decimal_comma() });
        table.for_each_row(import.request, |id, row| {
            let outcome = self.read_collar(table, id, row, is_flat, import);
            Ok(import.report(outcome).map(drop)?)
        })
    }

    fn read_collar(
        &mut self,
        table: &Table,
        id: &str,
        row: &Row,
        is_flat: bool,
        import: &mut Import,
    ) -> Result<()> {
        let length = |role| table.length(row, role, table.factor(role, self.unit));
        let axes =
            if self.is_in_degrees { [Role::Longitude, Role::Latitude] } else { [Role::East, Role::North] };
        let mut known = self.by_id.get(id).copied();
        if known.is_none() && is_flat {
            known = self.position(id);
        }
        let place = table.place(row);
        let (Some(x), Some(y)) = (length(axes[0])?, length(axes[1])?) else {
            if !(is_flat && known.is_some()) {
                import.findings.add(
                    Code::ContentDropped,
                    row.at,
                    format_args!("{place} has no position, and gives no hole."),
                );
            }
            return Ok(());
        };
        if id.is_empty() || (!is_flat && table.text(row, Role::Hole).is_empty()) {
            return Err(fault(
                Code::BoreholeCollars,
                row.at,
                format!("{place} has a position but no id. Add it."),
            ));
        }
        let z = length(Role::Elevation)?;
        if let Some(known) = known {
            let [own_x, own_y, own_z] = self.all[known].collar;
            if [own_x, own_y] == [x, y] && z.is_none_or(|z| z == own_z) {
                return Ok(());
            }
            let message =
                format!("{place}: `{id}` has another collar in an earlier row. Give each hole one.");
            return Err(fault(Code::BoreholeCollars, row.at, message));
        }
        if z.is_none() && table.columns.has(Role::Elevation) {
            import.findings.add(
                Code::ImportAssumed,
                row.at,
                format_args!("{place}: `{id}` has no height, and starts at 0."),
            );
        }
        let total_depth = length(Role::TotalDepth)?.filter(|&depth| depth > 0.0);
        let own_table = self.tables.len() - 1;
        if !is_flat {
            self.fields.observe(table, &self.tables[own_table].columns, row, import);
        }
        self.by_id.insert(id.into(), self.all.len());
        self.by_key.entry(hole_key(id)).or_insert(self.all.len());
        self.all.push(Hole {
            id: id.into(),
            collar: [x, y, z.unwrap_or(0.0)],
            total_depth,
            deepest: 0.0,
            stations: Vec::new(),
            trace: None,
            row: row.clone(),
            table: own_table,
        });
        Ok(())
    }

    /// The piece of a hole's trace between two depths, which is a point if they are the same.
    pub fn piece(&self, hole: &Hole, from: f64, to: f64) -> Option<Representation> {
        let trace = hole.trace.as_ref()?;
        let [x, y, z] = hole.collar;
        let [x_per_metre, y_per_metre] = if self.is_in_degrees { degrees_per_metre(y) } else { [1.0; 2] };
        let point = |depth| {
            let [east, north, up] = trace.offset_at(depth);
            [x + east * x_per_metre, y + north * y_per_metre, z + up]
        };
        let geometry = if from < to {
            Geometry::LineString(Path {
                points: trace.depths(from, to).into_iter().map(point).collect(),
                flat: false,
            })
        } else {
            Geometry::Point { at: point(from), flat: false }
        };
        is_finite(&geometry).then(|| Representation::of_shape(Shape::new(Object::default(), geometry)))
    }

    pub fn add_class(&mut self, at: Location, import: &mut Import) -> Result<()> {
        let mut class = import.open_class("boreholes", "Boreholes", SymbolizerKind::Line, at);
        let depth_field = class.open.add_field(quantity("depth", self.unit.map(LengthUnit::code)), at)?;
        self.fields.define(&mut class, at, import)?;
        for hole in &mut self.all {
            hole.trace = Some(Trace::new(std::mem::take(&mut hole.stations)));
        }
        for hole in &self.all {
            let depth = hole.deepest.max(hole.total_depth.unwrap_or(0.0));
            if depth == 0.0 {
                let message =
                    format_args!("No table gives a depth for `{}`, so it is only a point.", hole.id);
                import.findings.add(Code::BoreholeInterval, hole.row.at, message);
            }
            let table = &self.tables[hole.table];
            let mut fields = self.fields.values(&table.columns, &hole.row, table.has_decimal_comma);
            fields.push(Field::new(depth_field, Value::Number(depth)));
            // No later feature may take its id.
            import.allocate_id(&hole.id);
            let geometries = self.piece(hole, 0.0, depth).into_iter().collect();
            let feature = Feature {
                object: Object::named(&hole.id, &hole.id),
                fields,
                geometries,
                ..Feature::default()
            };
            import.builder.add_feature(&mut class.open, feature, hole.row.at, import.findings)?;
        }
        import.findings.about("", "");
        class.rules.push(Rule::new("Borehole", symbolizer(SymbolizerKind::Line, TRACE_COLOR)));
        import.close_class(class);
        Ok(())
    }
}

/// Of longitude and of latitude.
fn degrees_per_metre(latitude: f64) -> [f64; 2] {
    metres_per_radian(latitude).map(|radius| radius.recip().to_degrees())
}
