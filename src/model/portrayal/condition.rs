//! Makes a rule's condition ready to be evaluated.

use crate::filter::{Expr, Type};
use crate::model::style::Rule;

/// `schema` gives the type of each property. A rule with no filter applies to everything, and one whose
/// filter cannot be evaluated on these properties applies to nothing.
pub fn bound_condition(rule: &Rule, schema: &dyn Fn(&str) -> Option<Type>) -> Expr {
    let Some(mut condition) = rule.condition.clone() else { return Expr::Constant(rule.filter.is_none()) };
    match condition.bind(schema) {
        Ok(_) => condition,
        Err(_) => Expr::Constant(false),
    }
}
