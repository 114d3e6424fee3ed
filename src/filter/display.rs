//! Writes a filter as CQL2 text.

use std::fmt::{Display, Formatter, Result};

use super::{Expr, Operand, time};

fn joined(f: &mut Formatter, items: &[impl Display], separator: &str) -> Result {
    write!(f, "({})", items.iter().map(ToString::to_string).collect::<Vec<_>>().join(separator))
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Self::Constant(value) => write!(f, "{value}"),
            Self::And(terms) => joined(f, terms, " AND "),
            Self::Or(terms) => joined(f, terms, " OR "),
            Self::Not(inner) => write!(f, "NOT ({inner})"),
            Self::Compare(comparison, left, right) => write!(f, "{left} {} {right}", comparison.symbol()),
            Self::Like(value, pattern) => write!(f, "{value} LIKE {pattern}"),
            Self::In(value, list) => write!(f, "{value} IN ").and_then(|()| joined(f, list, ", ")),
            Self::IsNull(value) => write!(f, "{value} IS NULL"),
            Self::Intersects(numbers) => {
                write!(f, "S_INTERSECTS(geometry, BBOX")?;
                joined(f, numbers, ", ").and_then(|()| write!(f, ")"))
            }
        }
    }
}

impl Display for Operand {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Self::Property(name, _) => write!(f, "\"{}\"", name.replace('"', "\"\"")),
            Self::Text(text) => write!(f, "'{}'", text.replace('\'', "''")),
            Self::Number(number) => write!(f, "{number}"),
            Self::Boolean(value) => write!(f, "{value}"),
            Self::Time(micros) => write!(f, "TIMESTAMP('{}')", time::format(*micros)),
            Self::Lower(inner) => write!(f, "CASEI({inner})"),
            Self::Arithmetic(operator, left, right) => write!(f, "({left} {operator} {right})"),
        }
    }
}
