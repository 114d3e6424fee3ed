//! Style rules for the SDK, which has one filter, `PropertyIsEqualTo`, and only Geo3DML's own symbolizers.

use crate::format::geo3dml::translate::stand_in::{self, STAND_IN, SUBMITTED, SUBMITTED_RULE};
use crate::format::output::Output;
use crate::model::markup::Element;

const EQUAL: &str = "PropertyIsEqualTo";

/// A list of alternatives gets a stand-in for each. A rule with any other filter is only hidden.
pub fn write_rule(rule: &Element, out: &mut Output) {
    let has_symbolizer =
        rule.children.iter().any(|child| child.name.starts_with("Geo") && child.name.ends_with("Symbolizer"));
    let condition = rule.child("Filter").and_then(|filter| filter.children.first());
    if has_symbolizer && condition.is_none_or(is_plain_equality) {
        out.element(rule);
        return;
    }
    out.element(&Element::new(SUBMITTED_RULE).with(SUBMITTED, stand_in::pack(rule)));
    let mut equalities = Vec::new();
    if !has_symbolizer || !condition.is_some_and(|condition| gather_equalities(condition, &mut equalities)) {
        return;
    }
    let symbolizers = rule.children.iter().filter(|child| child.name.ends_with("Symbolizer"));
    for equality in equalities {
        out.raw("\n<se:Rule").attribute(STAND_IN, "true").raw("><ogc:Filter>").element(equality);
        out.raw("</ogc:Filter>").elements(symbolizers.clone()).raw("</se:Rule>").drain_if_full();
    }
}

fn is_plain_equality(condition: &Element) -> bool {
    condition.local() == EQUAL
        && condition.child("PropertyName").is_some()
        && condition.child("Literal").is_some()
}

/// False unless the condition holds just where one of the equalities does.
fn gather_equalities<'a>(condition: &'a Element, equalities: &mut Vec<&'a Element>) -> bool {
    if is_plain_equality(condition) {
        equalities.push(condition);
        return true;
    }
    condition.local() == "Or" && condition.children.iter().all(|term| gather_equalities(term, equalities))
}
