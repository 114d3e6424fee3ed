//! The style rules that the sample's layers share.

use super::geology::UNITS;
use crate::model::style::{Rgba, Rule, Symbolizer, SymbolizerKind};

/// A rule for each unit, which tests the field `lithology`. `symbolizer` gets the unit's colour.
pub fn by_lithology(symbolizer: impl Fn(Rgba) -> Symbolizer) -> Vec<Rule> {
    let mut rules = Vec::new();
    for unit in &UNITS {
        let [red, green, blue] = unit.color;
        let rule = Rule::new(unit.name, symbolizer([red, green, blue, 1.0]));
        rules.push(rule.where_equal("lithology", unit.lithology));
    }
    rules
}

pub fn surface(color: Rgba) -> Symbolizer {
    Symbolizer::colored(SymbolizerKind::Surface, color)
}

pub fn stroke(color: Rgba, width: f64) -> Symbolizer {
    Symbolizer::colored(SymbolizerKind::Line, color).with_stroke_width(width)
}
