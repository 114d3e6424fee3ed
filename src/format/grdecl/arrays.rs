//! The arrays that have a value for each cell, and the keywords that edit them.

use std::ops::Range;

use crate::format::import::{Import, Result, malformed, not_a_number, number};
use crate::format::xml::numbers;
use crate::model::finding::Location;

/// The cells along i, j and k that an edit applies to.
#[derive(Clone)]
pub struct CellBox([Range<usize>; 3]);

impl CellBox {
    pub fn whole(dimensions: [usize; 3]) -> Self {
        Self(dimensions.map(|size| 0..size))
    }

    pub fn len(&self) -> usize {
        self.0.iter().map(Range::len).product()
    }

    pub fn layer_len(&self) -> usize {
        self.0[0].len() * self.0[1].len()
    }

    /// With the limits that `items` give, which count from 1. An empty one stays as it is.
    pub fn with_limits(&self, items: &[String], dimensions: [usize; 3], at: Location) -> Result<Self> {
        let mut ranges = self.0.clone();
        for (position, item) in items.iter().enumerate().take(6).filter(|(_, item)| !item.is_empty()) {
            let limit = numbers::index(item).ok_or_else(|| not_a_number(item, at))? as usize;
            let range = &mut ranges[position / 2];
            if position % 2 == 0 { range.start = limit.wrapping_sub(1) } else { range.end = limit }
        }
        if ranges.iter().zip(dimensions).any(|(range, size)| range.is_empty() || range.end > size) {
            return Err(malformed(at, "The box is not within the grid. Correct its limits."));
        }
        Ok(Self(ranges))
    }

    /// The positions of its cells in the grid: i changes first, then j, then k.
    fn cells(&self, [columns, rows, _]: [usize; 3]) -> impl Iterator<Item = usize> {
        let [along_i, along_j, along_k] = self.0.clone();
        let starts = along_k.flat_map(move |k| along_j.clone().map(move |j| (k * rows + j) * columns));
        starts.flat_map(move |start| start + along_i.start..start + along_i.end)
    }
}

pub struct Arrays {
    pub dimensions: [usize; 3],
    /// In the order in which they came, with NaN where a cell has no value.
    pub named: Vec<(String, Vec<f64>)>,
    /// That of `BOX`, or the whole grid.
    pub current: CellBox,
}

impl Arrays {
    pub fn new(dimensions: [usize; 3]) -> Self {
        Self { dimensions, named: Vec::new(), current: CellBox::whole(dimensions) }
    }

    pub fn cell_count(&self) -> usize {
        self.dimensions.iter().product()
    }

    pub fn get(&self, name: &str) -> Option<&[f64]> {
        self.named.iter().find(|(own, _)| own == name).map(|(_, values)| values.as_slice())
    }

    pub fn remove(&mut self, name: &str) -> Option<Vec<f64>> {
        let position = self.named.iter().position(|(own, _)| own == name)?;
        Some(self.named.remove(position).1)
    }

    /// The position of an array, which is made if it is new.
    fn position(&mut self, name: &str, at: Location, import: &mut Import) -> Result<usize> {
        if let Some(position) = self.named.iter().position(|(own, _)| own == name) {
            return Ok(position);
        }
        let count = import.reserve(&[self.cell_count() as u64], 8, at)?;
        self.named.push((name.into(), vec![f64::NAN; count]));
        Ok(self.named.len() - 1)
    }

    /// Gives values to the first cells of the current box.
    pub fn fill(&mut self, name: &str, values: &[f64], at: Location, import: &mut Import) -> Result<()> {
        let position = self.position(name, at, import)?;
        for (cell, &value) in
            self.current.cells(self.dimensions).zip(values).filter(|(_, value)| !value.is_nan())
        {
            self.named[position].1[cell] = value;
        }
        Ok(())
    }

    /// Applies one record of `EQUALS`, `COPY`, `ADD`, `MULTIPLY`, `MINVALUE` or `MAXVALUE`.
    pub fn edit(
        &mut self,
        keyword: &str,
        items: &[String],
        cells: &CellBox,
        at: Location,
        import: &mut Import,
    ) -> Result<()> {
        let name = items[0].to_ascii_uppercase();
        let second = items.get(1).map(String::as_str);
        // This also bounds the time that a short list of edits can take.
        import.reserve(&[cells.len() as u64], 1, at)?;
        // Multipliers, and the share of a cell that is reservoir, are 1 unless they are given.
        let default = if name.starts_with("MULT") || name == "NTG" { 1.0 } else { f64::NAN };
        if keyword != "EQUALS" && default.is_nan() && self.get(&name).is_none() {
            return Err(malformed(
                at,
                format!("{keyword} names `{name}`, which has no values yet. Give them first."),
            ));
        }
        let is_new = self.get(&name).is_none();
        let source = self.position(&name, at, import)?;
        if is_new {
            self.named[source].1.fill(default);
        }
        if keyword == "COPY" {
            let target = self.position(&second.unwrap_or_default().to_ascii_uppercase(), at, import)?;
            for cell in cells.cells(self.dimensions) {
                self.named[target].1[cell] = self.named[source].1[cell];
            }
            return Ok(());
        }
        let operand = number(second, at)?;
        for cell in cells.cells(self.dimensions) {
            let value = &mut self.named[source].1[cell];
            match keyword {
                "EQUALS" => *value = operand,
                "ADD" => *value += operand,
                "MULTIPLY" => *value *= operand,
                "MINVALUE" if *value < operand => *value = operand,
                "MAXVALUE" if *value > operand => *value = operand,
                _ => {}
            }
        }
        Ok(())
    }
}
