//! Reads CQL2 JSON (OGC 21-065r2). The text form is first turned into this one.

use serde_json::Value;

use super::{Comparison, DEEPEST, Expr, FilterError, GEOMETRY, Operand, time};

type Result<T> = std::result::Result<T, FilterError>;

pub fn parse(text: &str) -> Result<Expr> {
    let value =
        serde_json::from_str(text).map_err(|error| FilterError::Syntax(format!("not JSON: {error}")))?;
    predicate(&value, 0)
}

fn syntax<T>(message: impl Into<String>) -> Result<T> {
    Err(FilterError::Syntax(message.into()))
}

fn operation(value: &Value, depth: usize) -> Result<Option<(&str, &[Value])>> {
    if depth > DEEPEST {
        return syntax(format!("the filter nests over {DEEPEST} deep"));
    }
    Ok(value["op"].as_str().map(|name| (name, value["args"].as_array().map_or(&[][..], Vec::as_slice))))
}

pub(super) fn predicate(value: &Value, depth: usize) -> Result<Expr> {
    let Some((name, arguments)) = operation(value, depth)? else {
        return match value {
            Value::Bool(value) => Ok(Expr::Constant(*value)),
            _ if let Some(name) = value["property"].as_str() => {
                syntax(format!("`{name}` alone is not a condition; compare it, as in `{name} = TRUE`"))
            }
            _ if value["bbox"].is_array() => {
                syntax("`BBOX` alone is not a condition; write S_INTERSECTS(geometry, BBOX(…))")
            }
            _ => syntax(format!("{value} is not a condition")),
        };
    };
    let terms = || arguments.iter().map(|term| predicate(term, depth + 1)).collect::<Result<Vec<_>>>();
    let side = |value: &Value| operand(value, depth + 1);
    Ok(match (name.to_ascii_lowercase().as_str(), arguments) {
        ("and", [_, ..]) => Expr::And(terms()?),
        ("or", [_, ..]) => Expr::Or(terms()?),
        ("not", [inner]) => Expr::Not(Box::new(predicate(inner, depth + 1)?)),
        ("like", [value, pattern]) => Expr::Like(side(value)?, side(pattern)?),
        ("between", [value, low, high]) => Expr::between(side(value)?, side(low)?, side(high)?),
        ("in", [value, Value::Array(list)]) => {
            Expr::In(side(value)?, list.iter().map(side).collect::<Result<_>>()?)
        }
        ("isnull", [value]) => Expr::IsNull(side(value)?),
        ("s_intersects", [a, b]) if let Some(name) = a["property"].as_str() => intersects(name, b)?,
        ("s_intersects", [a, b]) if let Some(name) = b["property"].as_str() => intersects(name, a)?,
        ("s_intersects", [_, _]) => {
            return Err(FilterError::Unsupported("S_INTERSECTS of two literals".into()));
        }
        (symbol, [left, right]) if let Some(comparison) = Comparison::from_symbol(symbol) => {
            Expr::Compare(comparison, side(left)?, side(right)?)
        }
        (known @ ("and" | "or" | "not" | "like" | "between" | "in" | "isnull" | "s_intersects"), _) => {
            return syntax(format!("`{known}` has the wrong arguments"));
        }
        _ => return Err(FilterError::Unsupported(name.into())),
    })
}

/// `geom` is what the standard's examples and most GIS tools call the geometry.
fn intersects(property: &str, literal: &Value) -> Result<Expr> {
    let numbers = place(literal)?;
    if [GEOMETRY, "geom"].contains(&property) {
        Ok(Expr::Intersects(numbers))
    } else {
        Err(FilterError::Type(format!("`{property}` is not a geometry; write `{GEOMETRY}`")))
    }
}

/// The numbers of a box, or of a point taken as one.
fn place(value: &Value) -> Result<Vec<f64>> {
    let numbers = |list: &Value| list.as_array()?.iter().map(Value::as_f64).collect::<Option<Vec<_>>>();
    let numbers = match value["type"].as_str() {
        Some(kind) if kind.eq_ignore_ascii_case("point") => {
            numbers(&value["coordinates"]).map(|at| at.repeat(2))
        }
        Some(kind) => return Err(FilterError::Unsupported(format!("S_INTERSECTS with a {kind}"))),
        None if value["bbox"].is_array() => numbers(&value["bbox"]),
        None => {
            return Err(FilterError::Unsupported("S_INTERSECTS with anything but a box or a point".into()));
        }
    };
    let numbers = numbers.filter(|numbers| matches!(numbers.len(), 4 | 6));
    numbers.map_or_else(|| syntax("a box has 4 or 6 numbers, and a point 2 or 3"), Ok)
}

fn operand(value: &Value, depth: usize) -> Result<Operand> {
    if let Some((name, arguments)) = operation(value, depth)? {
        let side = |value: &Value| operand(value, depth + 1).map(Box::new);
        return match (name.to_ascii_lowercase().as_bytes(), arguments) {
            (b"casei", [inner]) => side(inner).map(Operand::Lower),
            (&[symbol @ (b'+' | b'-' | b'*' | b'/')], [left, right]) => {
                Ok(Operand::Arithmetic(symbol.into(), side(left)?, side(right)?))
            }
            _ => Err(FilterError::Unsupported(name.into())),
        };
    }
    match value {
        // PostgreSQL cannot hold the character, and no stored text has it.
        _ if value.as_str().or(value["property"].as_str()).is_some_and(|text| text.contains('\0')) => {
            syntax("text cannot hold the character U+0000")
        }
        Value::String(text) => Ok(Operand::Text(text.clone())),
        Value::Bool(value) => Ok(Operand::Boolean(*value)),
        _ if let Some(number) = value.as_f64() => Ok(Operand::Number(number)),
        _ if let Some(name) = value["property"].as_str() => Ok(Operand::property(name)),
        _ if let Some(text) = value["timestamp"].as_str().or(value["date"].as_str()) => time::instant(text)
            .map_or_else(|| syntax(format!("`{text}` is not a date or time")), |t| Ok(Operand::Time(t))),
        _ if !value["interval"].is_null() => Err(FilterError::Unsupported("INTERVAL".into())),
        _ => syntax(format!("{value} is not a property or a plain value")),
    }
}
