//! A layer's legend: a line for each rule and each ramp.

use serde::Serialize;

use super::ramp::ramp_field;
use super::{Appearance, Ramp, is_for_coverage, rules};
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
    rules(styles).for_each(|(_, rule)| add_to_legend(rule, &mut entries));
    entries
}

fn add_to_legend(rule: &Rule, entries: &mut Vec<LegendEntry>) {
    let filter = rule.condition.as_ref().map(ToString::to_string);
    let label = match (rule.title(), &rule.condition) {
        (Some(title), _) => title.into(),
        (_, Some(Expr::Compare(Comparison::Equal, _, Operand::Text(value)))) => value.clone(),
        _ => filter.clone().unwrap_or_else(|| if rule.is_else { "other" } else { "all" }.into()),
    };
    let plain = rule.symbolizers.iter().find(|symbolizer| !is_for_coverage(symbolizer));
    if let Some(style) = plain.map(Appearance::of) {
        entries.push(LegendEntry {
            label: label.clone(),
            filter: filter.clone(),
            style: Some(style),
            field: None,
            ramp: None,
        });
    }
    for symbolizer in &rule.symbolizers {
        if let Some(ramp) = Ramp::of(symbolizer) {
            let field = ramp_field(symbolizer).map(String::from);
            entries.push(LegendEntry {
                label: label.clone(),
                filter: None,
                style: None,
                field,
                ramp: Some(ramp),
            });
        }
        symbolizer.rules.iter().for_each(|inner| add_to_legend(inner, entries));
    }
}
