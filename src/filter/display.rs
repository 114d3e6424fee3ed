//! Writes a filter as CQL2 text.

use std::fmt::{Display, Formatter, Result};

use super::{Expr, Operand, time};

fn write_list(f: &mut Formatter, items: &[impl Display], separator: &str) -> Result {
    f.write_str("(")?;
    for (position, item) in items.iter().enumerate() {
        if position > 0 {
            f.write_str(separator)?;
        }
        write!(f, "{item}")?;
    }
    f.write_str(")")
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Self::Constant(value) => write!(f, "{value}"),
            Self::And(terms) => write_list(f, terms, " AND "),
            Self::Or(terms) => write_list(f, terms, " OR "),
            Self::Not(inner) => write!(f, "NOT ({inner})"),
            Self::Compare(comparison, left, right) => write!(f, "{left} {} {right}", comparison.symbol()),
            // The backslashes of a pattern are its own escapes.
            Self::Like(value, Operand::Text(pattern)) => {
                write!(f, "{value} LIKE '{}'", pattern.replace('\'', "''"))
            }
            Self::IsUnknown(inner) => write!(f, "({inner}) IS NULL"),
            Self::Like(value, pattern) => write!(f, "{value} LIKE {pattern}"),
            Self::In(value, list) => {
                write!(f, "{value} IN ")?;
                write_list(f, list, ", ")
            }
            Self::IsNull(value) => write!(f, "{value} IS NULL"),
            Self::Intersects(numbers) => {
                write!(f, "S_INTERSECTS(geometry, BBOX")?;
                write_list(f, numbers, ", ")?;
                f.write_str(")")
            }
        }
    }
}

impl Display for Operand {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Self::Property(name, _) => write!(f, "\"{}\"", name.replace('"', "\"\"")),
            Self::Text(text) => write!(f, "'{}'", text.replace('\\', r"\\").replace('\'', "''")),
            Self::Number(number) => write!(f, "{number}"),
            Self::Boolean(value) => write!(f, "{value}"),
            Self::Time(micros) => write!(f, "TIMESTAMP('{}')", time::format(*micros)),
            Self::Lower(inner) => write!(f, "CASEI({inner})"),
            Self::Arithmetic(operator, left, right) => write!(f, "({left} {operator} {right})"),
        }
    }
}
