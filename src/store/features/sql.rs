//! Filters as SQL. Every value and every field's name is a bound parameter.

use sqlx::{Postgres, QueryBuilder};

use crate::filter::{self, Expr, Operand, Type};
use crate::model::feature::FeatureClass;

type Sql = QueryBuilder<Postgres>;

/// PostgreSQL takes 65,535 parameters, and plans a statement with that many slowly.
const MOST_VALUES: usize = 1000;

/// Whether SQL gives exactly the evaluator's answer. It would not for case, which depends on the database's
/// locale; for times and arithmetic, where it fails on a bad value; or for geometry.
pub fn is_translatable(filter: &Expr) -> bool {
    let is_plain = |operand: &Operand| {
        !matches!(operand, Operand::Lower(_) | Operand::Arithmetic(..)) && operand.value_type() != Type::Time
    };
    let (mut is_translatable, mut values) = (true, 0);
    filter.tests(&mut |test| {
        values += if let Expr::In(_, list) = test { list.len() + 1 } else { 2 };
        is_translatable &= match test {
            Expr::Compare(_, left, right) => is_plain(left) && is_plain(right),
            Expr::Like(value, Operand::Text(pattern)) => {
                is_plain(value) && !pattern.ends_with('\\') && pattern.matches('%').count() <= 3
            }
            Expr::In(value, list) => is_plain(value) && !list.is_empty() && list.iter().all(is_plain),
            Expr::IsNull(value) => matches!(value, Operand::Property(..)),
            Expr::Constant(_) => true,
            _ => false,
        };
    });
    is_translatable && values <= MOST_VALUES
}

pub fn condition(filter: &Expr, class: &FeatureClass, sql: &mut Sql) {
    sql.push("(");
    match filter {
        Expr::Constant(value) => _ = sql.push(value),
        Expr::And(terms) | Expr::Or(terms) => {
            let is_and = matches!(filter, Expr::And(_));
            sql.push(is_and);
            terms
                .iter()
                .for_each(|term| condition(term, class, sql.push(if is_and { " AND " } else { " OR " })));
        }
        Expr::Not(inner) => condition(inner, class, sql.push("NOT ")),
        Expr::Compare(test, left, right) => {
            operand(left, class, sql);
            operand(right, class, sql.push(test.symbol()));
        }
        Expr::Like(value, pattern) => {
            operand(value, class, sql);
            operand(pattern, class, sql.push(" LIKE "));
        }
        Expr::In(value, list) => {
            operand(value, class, sql);
            list.iter().enumerate().for_each(|(position, item)| {
                operand(item, class, sql.push(if position == 0 { " IN (" } else { ", " }))
            });
            sql.push(")");
        }
        Expr::IsNull(Operand::Property(name, _)) if class.field(name).is_some() => {
            _ = sql.push("properties->>").push_bind(name).push(" IS NULL")
        }
        Expr::IsNull(value) => {
            operand(value, class, sql);
            sql.push(" IS NULL");
        }
        Expr::Intersects(_) => _ = sql.push("NULL"),
    }
    sql.push(")");
}

/// Text is compared by code point, as the evaluator does, whatever the database's collation.
pub fn operand(value: &Operand, class: &FeatureClass, sql: &mut Sql) {
    sql.push("(");
    match value {
        Operand::Property(name, value_type) if class.field(name).is_some() => {
            let (json_type, cast) = match value_type {
                Type::Number => ("number", "::float8"),
                Type::Boolean => ("boolean", "::boolean"),
                _ => ("string", " COLLATE \"C\""),
            };
            sql.push("CASE json_typeof(properties->")
                .push_bind(name)
                .push(format_args!(") WHEN '{json_type}' THEN (properties->>"));
            sql.push_bind(name).push(format_args!("){cast} END"))
        }
        Operand::Property(name, _) if name == filter::GEOMETRY => sql.push("kind"),
        Operand::Property(name, _) => {
            sql.push(if name == filter::ID { "id COLLATE \"C\"" } else { "name COLLATE \"C\"" })
        }
        Operand::Text(text) => sql.push_bind(text).push(" COLLATE \"C\""),
        Operand::Number(number) => sql.push_bind(number),
        Operand::Boolean(value) => sql.push_bind(value),
        Operand::Time(_) | Operand::Lower(_) | Operand::Arithmetic(..) => sql.push("NULL"),
    };
    sql.push(")");
}
