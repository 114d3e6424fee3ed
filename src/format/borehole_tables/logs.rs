//! Tables of intervals or of samples at depths, as collections of pieces of the traces.

use foldhash::HashMap;

use super::fields::{FieldColumns, Fields};
use super::holes::Holes;
use super::names::Role;
use super::sheet::Row;
use super::table::{Table, ambiguous};
use crate::format::import::{Class, Import, LengthUnit, Result, fault, quantity, symbolizer};
use crate::model::feature::{Feature, Field};
use crate::model::field::{FieldDefinition, FieldKind, Value};
use crate::model::finding::{Code, Location};
use crate::model::object::Object;
use crate::model::portrayal::distinct_color;
use crate::model::style::{Rule, SymbolizerKind};

/// Depths that differ by less are the same.
const TOLERANCE: f64 = 1e-3;

/// One table, or all those that are each about one hole and have the same header.
pub struct Log<'t> {
    name: String,
    tables: Vec<(&'t Table, FieldColumns)>,
    fields: Fields,
}

/// Works out the depths of rows, which may follow from those above.
struct Depths<'t> {
    table: &'t Table,
    /// For from, to, thickness and depth.
    factors: [f64; 4],
    /// Where each hole's last interval ended.
    ends: HashMap<String, f64>,
}

const DEPTH_ROLES: [Role; 4] = [Role::From, Role::To, Role::Thickness, Role::Depth];

impl<'t> Depths<'t> {
    fn new(table: &'t Table, unit: Option<LengthUnit>) -> Self {
        Self { table, factors: DEPTH_ROLES.map(|role| table.factor(role, unit)), ends: HashMap::default() }
    }

    /// A row's top and bottom.
    fn of(&mut self, hole: &str, row: &Row) -> Result<Option<[f64; 2]>> {
        let length = |position: usize| self.table.length(row, DEPTH_ROLES[position], self.factors[position]);
        let end = self.ends.get(hole).copied().unwrap_or(0.0);
        let has_tops = self.table.columns.has(Role::From);
        // Sums of decimals gather noise.
        let rounded = |depth: f64| (depth * 1e6).round() / 1e6;
        let span = match (length(0)?, length(1)?, length(2)?, length(3)?) {
            (_, _, _, Some(depth)) => Some([depth, depth]),
            (Some(from), Some(to), ..) => Some([from, to]),
            (Some(from), None, Some(thickness), _) => Some([from, rounded(from + thickness)]),
            (None, Some(to), Some(thickness), _) if (to - thickness - end).abs() > 0.05 => {
                Some([rounded(to - thickness), to])
            }
            (None, Some(to), ..) if !has_tops || end == 0.0 => Some([end, to]),
            (None, None, Some(thickness), _) if !has_tops => Some([end, rounded(end + thickness)]),
            _ => None,
        };
        let span = span.filter(|span| span.iter().all(|depth| depth.is_finite()));
        if let Some([_, to]) = span {
            self.ends.insert(hole.into(), to);
        }
        Ok(span)
    }
}

/// Reads each log once, to check it and to learn its fields and the holes' depths.
pub fn gather<'t>(tables: &'t [Table], holes: &mut Holes, import: &mut Import) -> Result<Vec<Log<'t>>> {
    let mut logs: Vec<Log> = Vec::new();
    for table in tables.iter().filter(|table| table.columns.has_intervals() || table.columns.has_points()) {
        let is_alike = |log: &Log| {
            let (first, _) = log.tables[0];
            first.only_hole.is_some()
                && table.only_hole.is_some()
                && first.columns.headers == table.columns.headers
        };
        let position = logs.iter().position(is_alike).unwrap_or(logs.len());
        if position == logs.len() {
            logs.push(Log { name: name_of(table, import), tables: Vec::new(), fields: Fields::default() });
        }
        let log = &mut logs[position];
        let columns = log.fields.include(table, &[Role::Thickness]);
        check(table, &columns, &mut log.fields, holes, import)?;
        log.tables.push((table, columns));
    }
    Ok(logs)
}

fn name_of(table: &Table, import: &Import) -> String {
    let is_default = |name: &&String| {
        ["sheet", "工作表", "tabelle", "feuil"]
            .contains(&name.to_lowercase().trim_end_matches(char::is_numeric))
    };
    let own = table
        .sheet
        .name
        .as_ref()
        .filter(|name| !is_default(name))
        .cloned()
        .or_else(|| import.stem(table.sheet.file));
    let general = if table.columns.has_intervals() { "intervals" } else { "samples" };
    own.filter(|name| table.only_hole.is_none() && name != "boreholes").unwrap_or_else(|| general.into())
}

fn check(
    table: &Table,
    columns: &FieldColumns,
    fields: &mut Fields,
    holes: &mut Holes,
    import: &mut Import,
) -> Result<()> {
    let mut depths = Depths::new(table, holes.unit);
    let mut row_count = 0;
    let mut unknown_count = 0;
    let mut upward_count = 0;
    let mut intervals = Vec::new();
    table.for_each_row(import.request, |id, row| {
        fields.observe(table, columns, row, import);
        row_count += 1;
        let Some(position) = holes.position(id) else {
            unknown_count += 1;
            let message =
                format_args!("{}: `{id}` has no collar, so the row has no geometry.", table.place(row));
            import.findings.add(Code::BoreholeUnknown, row.at, message);
            return Ok(());
        };
        let hole = &mut holes.all[position];
        let outcome = depths.of(&hole.id, row);
        let Some(span) = import.report(outcome)? else { return Ok(()) };
        let problem = match span {
            None => "lacks a depth, and has no geometry".into(),
            Some([from, to]) if from > to || to < 0.0 => {
                upward_count += 1;
                format!("runs from {from} up to {to}, and has no geometry")
            }
            Some([from, to]) => {
                hole.deepest = hole.deepest.max(to);
                if table.columns.has_intervals() {
                    intervals.push(Interval { hole: position, from, to, row: row.number, at: row.at });
                }
                match hole.total_depth {
                    Some(total) if to > total + 10.0 * TOLERANCE => {
                        format!("ends at {to}, below the hole's depth of {total}")
                    }
                    _ => return Ok(()),
                }
            }
        };
        import.findings.add(
            Code::BoreholeInterval,
            row.at,
            format_args!("{}: `{id}` {problem}.", table.place(row)),
        );
        Ok(())
    })?;
    let label = &table.sheet.label;
    if row_count > 0 && unknown_count == row_count {
        let message = format!(
            "{label}: none of the ids in `{}` has a collar. Use the same ids.",
            table.columns.header(Role::Hole)
        );
        return Err(fault(Code::BoreholeCollars, table.header_at, message));
    }
    if 2 * upward_count > row_count {
        let column = table.columns.header(if table.columns.has(Role::To) { Role::To } else { Role::Depth });
        let problem =
            format!("{label}: `{column}` mostly decreases, so it may be an elevation and not a depth.");
        return Err(ambiguous(table.header_at, &problem, r#""columns": {"from": "NAME", "to": "NAME"}"#));
    }
    report_gaps_and_overlaps(intervals, table, holes, import);
    Ok(())
}

struct Interval {
    hole: usize,
    from: f64,
    to: f64,
    row: u64,
    at: Location,
}

fn report_gaps_and_overlaps(mut intervals: Vec<Interval>, table: &Table, holes: &Holes, import: &mut Import) {
    let label = &table.sheet.label;
    intervals.sort_by(|a, b| a.hole.cmp(&b.hole).then(a.from.total_cmp(&b.from)).then(a.to.total_cmp(&b.to)));
    let mut gap_count = 0;
    for own in intervals.chunk_by(|a, b| a.hole == b.hole) {
        let mut above = &own[0];
        for below in &own[1..] {
            gap_count += u64::from(below.from > above.to + TOLERANCE);
            if below.from < above.to - TOLERANCE {
                let message = format_args!(
                    "{label}, row {}: `{}` starts at {}, and overlaps row {}, which ends at {}.",
                    below.row, holes.all[below.hole].id, below.from, above.row, above.to
                );
                import.findings.add(Code::BoreholeInterval, below.at, message);
            }
            if below.to > above.to {
                above = below;
            }
        }
    }
    if gap_count > 0 {
        let message = format_args!("{label} has {gap_count} gap(s) between intervals.");
        import.findings.add(Code::ImportReading, table.header_at, message);
    }
}

impl Log<'_> {
    pub fn add_class(mut self, holes: &Holes, import: &mut Import) -> Result<()> {
        let (first, _) = self.tables[0];
        let at = first.header_at;
        let is_intervals = first.columns.has_intervals();
        let drawn_as = if is_intervals { SymbolizerKind::Line } else { SymbolizerKind::Point };
        let mut class = import.open_class(&self.name, &self.name, drawn_as, at);
        class.open.add_field(FieldDefinition::new("hole", FieldKind::Text), at)?;
        let depth_names: &[&str] = if is_intervals { &["from", "to"] } else { &["depth"] };
        for name in depth_names {
            class.open.add_field(quantity(name, holes.unit.map(LengthUnit::code)), at)?;
        }
        self.fields.define(&mut class, at, import)?;

        let class_id = class.open.class.object.id.clone();
        // Rows are counted by hole, so that a new row in one hole changes no id in another.
        let mut counts = vec![0u32; holes.all.len()];
        for (table, columns) in &self.tables {
            let mut depths = Depths::new(table, holes.unit);
            table.for_each_row(import.request, |id, row| {
                let position = holes.position(id);
                let feature_id = match position {
                    Some(position) => {
                        counts[position] += 1;
                        format!("{class_id}.{}.{}", holes.all[position].id, counts[position])
                    }
                    None => format!("{class_id}.{}", class.open.class.count + 1),
                };
                let hole = position.map(|position| &holes.all[position]);
                let id = hole.map_or(id, |hole| &hole.id);
                // A fault in the row has been reported.
                let span = depths.of(id, row).ok().flatten();
                let mut fields = self.fields.values(columns, row, table.sheet.has_decimal_comma());
                fields.extend((!id.is_empty()).then(|| Field::new(0, Value::Text(id.into()))));
                let own_depths = span.into_iter().flatten().take(depth_names.len());
                fields.extend(
                    (1..).zip(own_depths).map(|(position, depth)| Field::new(position, Value::Number(depth))),
                );
                let piece = hole.zip(span).filter(|&(_, [from, to])| from <= to && to >= 0.0);
                let feature = Feature {
                    object: Object::with_id(feature_id),
                    fields,
                    geometries: piece
                        .and_then(|(hole, [from, to])| holes.piece(hole, from, to))
                        .into_iter()
                        .collect(),
                    ..Feature::default()
                };
                Ok(import.builder.add_feature(&mut class.open, feature, row.at, import.findings).map(drop)?)
            })?;
        }
        import.findings.about("", "");
        self.add_rules(&mut class, drawn_as, import.builder.project().classes.len() as u32);
        import.close_class(class);
        Ok(())
    }

    fn add_rules(&self, class: &mut Class, drawn_as: SymbolizerKind, first_color: u32) {
        let Some((field, rocks)) = self.fields.rock_field() else {
            class.rules.push(Rule::new(&self.name, symbolizer(drawn_as, distinct_color(first_color))));
            return;
        };
        for (number, rock) in (0..).zip(rocks) {
            class
                .rules
                .push(Rule::new(rock, symbolizer(drawn_as, distinct_color(number))).where_equal(field, rock));
        }
    }
}
