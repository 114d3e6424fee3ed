//! A layer's legend: a line for each rule and each ramp.

use serde::Serialize;

use super::appearance::Appearance;
use super::ramp::{Ramp, ramp_field};
use crate::filter::{Comparison, Expr, Operand};
use crate::model::style::{Rule, Style};

/// A line of a layer's legend.
#[derive(Clone, Debug, Serialize, utoipa::ToSchema)]
pub struct LegendEntry {
    pub label: String,
    /// The rule's filter, as CQL2 text.
    pub filter: Option<String>,
    pub style: Option<Appearance>,
    /// The property field that the colours stand for.
    pub field: Option<String>,
    pub ramp: Option<Ramp>,
}

pub fn legend(styles: &[Style]) -> Vec<LegendEntry> {
    let mut entries = Vec::new();
    for rule in styles.iter().flat_map(|style| &style.sheet.rules) {
        add_entries(rule, &mut entries);
    }
    entries
}

fn add_entries(rule: &Rule, entries: &mut Vec<LegendEntry>) {
    let label = label_of(rule);
    if let Some(symbolizer) = rule.symbolizers.iter().find(|symbolizer| !symbolizer.is_for_coverage()) {
        entries.push(LegendEntry {
            label: label.clone(),
            filter: rule.condition.as_ref().map(Expr::to_string),
            style: Some(Appearance::of(symbolizer)),
            field: None,
            ramp: None,
        });
    }
    for symbolizer in &rule.symbolizers {
        if let Some(ramp) = Ramp::of(symbolizer) {
            entries.push(LegendEntry {
                label: label.clone(),
                filter: None,
                style: None,
                field: ramp_field(symbolizer).map(String::from),
                ramp: Some(ramp),
            });
        }
        for inner in &symbolizer.rules {
            add_entries(inner, entries);
        }
    }
}

fn label_of(rule: &Rule) -> String {
    if let Some(title) = rule.title() {
        return title.into();
    }
    match &rule.condition {
        Some(Expr::Compare(Comparison::Equal, _, Operand::Text(value))) => value.clone(),
        Some(condition) => condition.to_string(),
        None if rule.is_else => "other".into(),
        None => "all".into(),
    }
}
