//! Takes the features that a document leaves out from its style rules.

use foldhash::HashSet;

use crate::filter::Expr;
use crate::model::project::Layer;
use crate::model::style::Rule;

/// Adds the ids of the features that the layer's rules name one by one.
pub fn add_named_ids(layer: &Layer, ids: &mut HashSet<String>) {
    for rule in layer.styles.iter().flat_map(|style| &style.sheet.rules) {
        if let Some(named) = rule.condition.as_ref().and_then(Expr::only_ids) {
            ids.extend(named.into_iter().map(String::from));
        }
    }
}

/// Drops what refers to absent features, and references that already led nowhere in the upload.
pub fn drop_dangling_references(layer: &mut Layer, absent_ids: &HashSet<String>) {
    layer.lost_class = None;
    layer.styles.retain(|style| style.lost.is_none());
    for style in &mut layer.styles {
        let rules = &mut style.sheet.rules;
        rules.retain(|rule| !rule.condition.as_ref().is_some_and(|test| names_only(test, absent_ids)));
        for rule in rules {
            drop_absent_alternatives(rule, absent_ids);
        }
    }
}

/// Whether the test can only match features with these ids.
fn names_only(test: &Expr, ids: &HashSet<String>) -> bool {
    test.only_ids().is_some_and(|named| named.iter().all(|&id| ids.contains(id)))
}

/// Takes terms out of a filter that is a list of alternatives. Its markup has one child for each term.
fn drop_absent_alternatives(rule: &mut Rule, absent_ids: &HashSet<String>) {
    let Some(Expr::Or(terms)) = &rule.condition else { return };
    let Some(filter) = &mut rule.filter else { return };
    let Some(list) = filter.child_mut("Or") else { return };
    let mut terms = terms.iter();
    list.children.retain(|_| !terms.next().is_some_and(|term| names_only(term, absent_ids)));
    // The schema wants two or more in an `Or`.
    if list.children.len() == 1 {
        filter.children = std::mem::take(&mut list.children);
    }
}
