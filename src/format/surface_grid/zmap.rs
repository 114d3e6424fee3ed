//! ZMAP+. Its values run down each column from the north, in fields of a fixed width.

use super::raster::{self, Raster};
use crate::format::import::{Import, Result, malformed, not_a_number, number, start_of};
use crate::model::position::FileIndex;

const MAX_HEADER_FIELDS: usize = 64;

pub fn recognizes(head: &str) -> bool {
    let mut lines = head.split(['\n', '\r']).map(str::trim);
    let first = lines.find(|line| !line.is_empty() && !line.starts_with('!')).unwrap_or_default();
    first.starts_with('@') && first.split(',').skip(1).any(|field| field.trim().eq_ignore_ascii_case("GRID"))
}

pub fn read(file: FileIndex, import: &mut Import) -> Result<Raster> {
    let at = start_of(file);
    let mut lines = import.open_text(file)?;
    while lines.advance()? && !lines.text().starts_with('@') {}
    let mut fields: Vec<String> = Vec::new();
    while lines.advance()? && !lines.text().starts_with('@') {
        let line = lines.text().strip_suffix(',').unwrap_or(lines.text());
        if !line.starts_with('!') && fields.len() < MAX_HEADER_FIELDS {
            fields.extend(line.split(',').take(MAX_HEADER_FIELDS).map(|field| field.trim().into()));
        }
    }
    let [width, null, null_text, decimals, _, rows, columns, west, east, south, north, ..] = &fields[..]
    else {
        return Err(malformed(
            at,
            "The header between the two `@` lines is not whole. Export the grid again.",
        ));
    };
    let get = |field: &String| number(Some(field), at);
    let [rows, columns] = [get(rows)?, get(columns)?];
    let count = raster::node_count([rows, columns], at, import)?;
    let width = (get(width)? as usize).max(1);
    let implied_scale = 10_f64.powi(decimals.parse().unwrap_or(0));
    let no_data = raster::value(null).or_else(|| raster::value(null_text));

    let values = raster::read_values(&mut lines, Vec::new(), count, |line, at, values| {
        if line.starts_with(['!', '+']) && raster::value(line.split(' ').next().unwrap_or(line)).is_none() {
            return Ok(());
        }
        for word in line.split_ascii_whitespace() {
            // Full fields touch. They are aligned to the right.
            let is_one = word.len() <= width || raster::value(word).is_some() && word.contains('.');
            for field in word.as_bytes().rchunks(if is_one { word.len() } else { width }).rev() {
                let field = String::from_utf8_lossy(field);
                let value = if field == *null_text { Some(f64::NAN) } else { raster::value(&field) };
                let value = value.ok_or_else(|| not_a_number(word, at))?;
                let has_point = field.contains(['.', 'e', 'E']) || Some(value) == no_data;
                values.push(if has_point { value } else { value / implied_scale });
            }
        }
        Ok(())
    })?;
    let steps = [
        [0.0, raster::spacing(get(north)?, get(south)?, rows)],
        [raster::spacing(get(west)?, get(east)?, columns), 0.0],
    ];
    Ok(Raster { line_length: rows as usize, origin: [get(west)?, get(north)?], steps, values }
        .without(no_data))
}
