//! Filters as SQL. Every value and every field's name is a bound parameter.

use sqlx::{Postgres, QueryBuilder};

use crate::filter::{self, Expr, Operand, Type};
use crate::model::feature::FeatureClass;

type Sql = QueryBuilder<Postgres>;

/// PostgreSQL takes 65,535 parameters, and plans a statement with that many slowly.
const MAX_VALUES: usize = 1000;
/// PostgreSQL backtracks at each `%` of a pattern.
const MAX_WILDCARDS: usize = 3;

/// Whether SQL gives exactly the evaluator's answer. It would not for case, which depends on the database's
/// locale; for times and arithmetic, where it fails on a bad value; or for geometry.
pub fn is_translatable(filter: &Expr) -> bool {
    let mut all_tests_are = true;
    let mut values = 0;
    filter.visit_predicates(&mut |test| {
        all_tests_are &= is_translatable_test(test);
        values += match test {
            Expr::In(_, list) => 1 + list.len(),
            _ => 2,
        };
    });
    all_tests_are && values <= MAX_VALUES
}

fn is_translatable_test(test: &Expr) -> bool {
    match test {
        Expr::Constant(_) => true,
        Expr::Compare(_, left, right) => is_plain(left) && is_plain(right),
        Expr::Like(value, Operand::Text(pattern)) => {
            // PostgreSQL refuses a pattern that ends with its escape character.
            is_plain(value) && !pattern.ends_with('\\') && pattern.matches('%').count() <= MAX_WILDCARDS
        }
        Expr::In(value, list) => is_plain(value) && !list.is_empty() && list.iter().all(is_plain),
        Expr::IsNull(value) => matches!(value, Operand::Property(..)),
        _ => false,
    }
}

fn is_plain(operand: &Operand) -> bool {
    !matches!(operand, Operand::Lower(_) | Operand::Arithmetic(..)) && operand.value_type() != Type::Time
}

/// Appends a condition on a row of `features`. The filter must be [translatable](is_translatable).
pub fn push_condition(sql: &mut Sql, filter: &Expr, class: &FeatureClass) {
    sql.push("(");
    match filter {
        Expr::Constant(value) => {
            sql.push(value);
        }
        Expr::And(terms) => push_terms(sql.push("true"), " AND ", terms, class),
        Expr::Or(terms) => push_terms(sql.push("false"), " OR ", terms, class),
        Expr::Not(inner) => {
            sql.push("NOT ");
            push_condition(sql, inner, class);
        }
        Expr::Compare(comparison, left, right) => {
            push_operand(sql, left, class);
            sql.push(comparison.symbol());
            push_operand(sql, right, class);
        }
        Expr::Like(value, pattern) => {
            push_operand(sql, value, class);
            sql.push(" LIKE ");
            push_operand(sql, pattern, class);
        }
        Expr::In(value, list) => push_in_list(sql, value, list, class),
        Expr::IsNull(value) => push_is_null(sql, value, class),
        Expr::IsUnknown(inner) => {
            push_condition(sql, inner, class);
            sql.push(" IS NULL");
        }
        Expr::Intersects(_) => {
            sql.push("NULL");
        }
    }
    sql.push(")");
}

/// Appends each term with `operator` before it.
fn push_terms(sql: &mut Sql, operator: &str, terms: &[Expr], class: &FeatureClass) {
    for term in terms {
        sql.push(operator);
        push_condition(sql, term, class);
    }
}

fn push_in_list(sql: &mut Sql, value: &Operand, list: &[Operand], class: &FeatureClass) {
    push_operand(sql, value, class);
    sql.push(" IN (");
    for (position, item) in list.iter().enumerate() {
        if position > 0 {
            sql.push(", ");
        }
        push_operand(sql, item, class);
    }
    sql.push(")");
}

fn push_is_null(sql: &mut Sql, value: &Operand, class: &FeatureClass) {
    match value {
        // A value of the wrong type is not null, though it is NULL as an operand.
        Operand::Property(name, _) if class.field(name).is_some() => {
            sql.push("properties->>").push_bind(name);
        }
        _ => push_operand(sql, value, class),
    }
    sql.push(" IS NULL");
}

/// Appends a value. Text is compared by code point, as the evaluator does, whatever the database's
/// collation.
pub fn push_operand(sql: &mut Sql, operand: &Operand, class: &FeatureClass) {
    sql.push("(");
    match operand {
        Operand::Property(name, value_type) if class.field(name).is_some() => {
            push_field(sql, name, *value_type)
        }
        Operand::Property(name, _) if name == filter::GEOMETRY => sql.push("kind"),
        Operand::Property(name, _) if name == filter::ID => sql.push(r#"id COLLATE "C""#),
        Operand::Property(..) => sql.push(r#"name COLLATE "C""#),
        Operand::Text(text) => sql.push_bind(text).push(r#" COLLATE "C""#),
        Operand::Number(number) => sql.push_bind(number),
        Operand::Boolean(value) => sql.push_bind(value),
        Operand::Time(_) | Operand::Lower(_) | Operand::Arithmetic(..) => sql.push("NULL"),
    };
    sql.push(")");
}

/// Appends a field's value, or NULL if that is not of the field's type.
fn push_field<'a>(sql: &'a mut Sql, name: &str, value_type: Type) -> &'a mut Sql {
    let (json_type, conversion) = match value_type {
        Type::Number => ("number", "::float8"),
        Type::Boolean => ("boolean", "::boolean"),
        Type::Text | Type::Time | Type::Other => ("string", r#" COLLATE "C""#),
    };
    sql.push("CASE json_typeof(properties->").push_bind(name).push(")");
    sql.push(format_args!(" WHEN '{json_type}' THEN (properties->>")).push_bind(name).push(")");
    sql.push(conversion).push(" END")
}
