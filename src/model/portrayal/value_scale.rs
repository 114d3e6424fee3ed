//! Which colour each value of a property field has, whether it is a number or a category.

use std::io;

use super::appearance::{DEFAULT_COLOR, distinct_color};
use super::ramp::{Ramp, Stop};
use crate::model::coverage::{Column, ValueKind};
use crate::model::style::Rgba;

/// Later categories share one colour.
pub const MAX_CATEGORIES: usize = 100;

/// A property field that a client asks to colour by, as it is over a whole class.
#[derive(Clone)]
pub struct ColorField {
    pub name: String,
    /// The values at the two ends of the colour ramp. Without it, each feature has its own.
    pub range: Option<[f64; 2]>,
    /// Each feature lists its categories in an order of its own. This is the one that colours go by.
    pub categories: Vec<String>,
}

#[derive(Clone, PartialEq)]
pub struct ValueScale {
    pub ramp: Ramp,
    /// The name at each stop, if the field has categories or truth values.
    pub categories: Vec<String>,
    /// The place on the ramp of each of the column's own categories.
    positions: Vec<f64>,
}

impl ColorField {
    /// None if the column has no value. May block.
    pub fn scale(&self, column: &Column) -> io::Result<Option<ValueScale>> {
        Ok(match column.value_kind {
            ValueKind::Category if column.width() == 1 => {
                Some(ValueScale::of_categories(&self.categories, &column.values.categories))
            }
            ValueKind::Boolean if column.width() == 1 => {
                let names = [false, true].map(|truth| truth.to_string());
                Some(ValueScale::of_categories(&names, &names))
            }
            _ => {
                let range = if self.range.is_some() { self.range } else { magnitude_range(column)? };
                range.map(|range| ValueScale::of_ramp(Ramp::spanning(range)))
            }
        })
    }
}

impl ValueScale {
    pub fn of_ramp(ramp: Ramp) -> Self {
        Self { ramp, categories: Vec::new(), positions: Vec::new() }
    }

    fn of_categories(listed: &[String], own: &[String]) -> Self {
        let mut categories = listed.to_vec();
        let mut stops = Vec::new();
        for number in 0..listed.len() as u32 {
            stops.push(Stop { value: number.into(), color: distinct_color(number) });
        }
        let position_of =
            |name: &String| listed.iter().position(|other| other == name).unwrap_or(listed.len());
        let positions: Vec<usize> = own.iter().map(position_of).collect();
        if positions.contains(&listed.len()) {
            stops.push(Stop { value: listed.len() as f64, color: DEFAULT_COLOR });
            categories.push("…".into());
        }
        let positions = positions.into_iter().map(|position| position as f64).collect();
        Self { ramp: Ramp { stops, smooth: false }, categories, positions }
    }

    /// The place on the ramp of one of the column's [numbers](Column::number).
    pub fn position(&self, number: f64) -> f64 {
        if self.positions.is_empty() || number.is_nan() {
            return number;
        }
        self.positions.get(number as usize).copied().unwrap_or(f64::NAN)
    }

    pub fn color_of(&self, number: f64) -> Rgba {
        self.ramp.color_at(self.position(number))
    }
}

/// The least and greatest magnitude in a column.
fn magnitude_range(column: &Column) -> io::Result<Option<[f64; 2]>> {
    let mut range: Option<[f64; 2]> = None;
    column.for_each_place(|words| {
        if let Some(magnitude) = column.magnitude_of(words) {
            let [low, high] = range.unwrap_or([magnitude; 2]);
            range = Some([low.min(magnitude), high.max(magnitude)]);
        }
        Ok(())
    })?;
    Ok(range)
}
