//! Reads CQL2 JSON (OGC 21-065r2). The text form is first turned into this one.

use serde_json::Value;

use super::{Comparison, Expr, FilterError, GEOMETRY, MAX_DEPTH, Operand, time};

type Result<T> = std::result::Result<T, FilterError>;

/// What the standard's examples and most GIS tools call the geometry.
const GEOMETRY_ALIAS: &str = "geom";
/// The operators that give a truth value, but for the comparisons.
const CONDITIONS: [&str; 8] = ["and", "or", "not", "like", "between", "in", "isnull", "s_intersects"];

pub fn parse(text: &str) -> Result<Expr> {
    match serde_json::from_str(text) {
        Ok(value) => condition(&value, 0),
        Err(error) => Err(syntax_error(format!("not JSON: {error}"))),
    }
}

fn syntax_error(message: impl Into<String>) -> FilterError {
    FilterError::Syntax(message.into())
}

fn check_depth(depth: usize) -> Result<()> {
    if depth > MAX_DEPTH {
        return Err(syntax_error(format!("the filter nests over {MAX_DEPTH} deep")));
    }
    Ok(())
}

/// An object of the form `{"op": name, "args": arguments}`.
struct Call<'a> {
    name: &'a str,
    arguments: &'a [Value],
}

impl<'a> Call<'a> {
    fn of(value: &'a Value) -> Option<Self> {
        let name = value["op"].as_str()?;
        let arguments = value["args"].as_array().map(Vec::as_slice).unwrap_or_default();
        Some(Self { name, arguments })
    }

    fn is_condition(&self) -> bool {
        Comparison::from_symbol(self.name).is_some()
            || CONDITIONS.iter().any(|name| name.eq_ignore_ascii_case(self.name))
    }
}

pub(super) fn condition(value: &Value, depth: usize) -> Result<Expr> {
    check_depth(depth)?;
    if let Some(call) = Call::of(value) {
        return condition_call(&call, depth + 1);
    }
    if let Value::Bool(constant) = value {
        return Ok(Expr::Constant(*constant));
    }
    let message = if let Some(name) = value["property"].as_str() {
        format!("`{name}` alone is not a condition; compare it, as in `{name} = TRUE`")
    } else if value["bbox"].is_array() {
        "`BBOX` alone is not a condition; write S_INTERSECTS(geometry, BBOX(…))".to_owned()
    } else {
        format!("{value} is not a condition")
    };
    Err(syntax_error(message))
}

/// `depth` is that of the arguments.
fn condition_call(call: &Call, depth: usize) -> Result<Expr> {
    let name = call.name.to_ascii_lowercase();
    match (name.as_str(), call.arguments) {
        ("and", terms @ [_, ..]) => Ok(Expr::And(conditions(terms, depth)?)),
        ("or", terms @ [_, ..]) => Ok(Expr::Or(conditions(terms, depth)?)),
        ("not", [inner]) => Ok(Expr::Not(Box::new(condition(inner, depth)?))),
        ("like", [value, pattern]) => Ok(Expr::Like(operand(value, depth)?, operand(pattern, depth)?)),
        ("between", [value, low, high]) => {
            Ok(Expr::between(operand(value, depth)?, operand(low, depth)?, operand(high, depth)?))
        }
        ("in", [value, Value::Array(list)]) => Ok(Expr::In(operand(value, depth)?, operands(list, depth)?)),
        ("isnull", [value]) if Call::of(value).is_some_and(|call| call.is_condition()) => {
            Ok(Expr::IsUnknown(Box::new(condition(value, depth)?)))
        }
        ("isnull", [value]) => Ok(Expr::IsNull(operand(value, depth)?)),
        ("s_intersects", [left, right]) => intersects(left, right),
        (symbol, [left, right]) if let Some(comparison) = Comparison::from_symbol(symbol) => {
            Ok(Expr::Compare(comparison, operand(left, depth)?, operand(right, depth)?))
        }
        _ if CONDITIONS.contains(&name.as_str()) => {
            Err(syntax_error(format!("`{name}` has the wrong arguments")))
        }
        _ => Err(FilterError::Unsupported(call.name.into())),
    }
}

fn conditions(values: &[Value], depth: usize) -> Result<Vec<Expr>> {
    values.iter().map(|value| condition(value, depth)).collect()
}

fn operands(values: &[Value], depth: usize) -> Result<Vec<Operand>> {
    values.iter().map(|value| operand(value, depth)).collect()
}

/// The property may be on either side.
fn intersects(left: &Value, right: &Value) -> Result<Expr> {
    if let Some(property) = left["property"].as_str() {
        return property_intersects(property, right);
    }
    if let Some(property) = right["property"].as_str() {
        return property_intersects(property, left);
    }
    Err(FilterError::Unsupported("S_INTERSECTS of two literals".into()))
}

fn property_intersects(property: &str, literal: &Value) -> Result<Expr> {
    let numbers = bbox_numbers(literal)?;
    if property != GEOMETRY && property != GEOMETRY_ALIAS {
        return Err(FilterError::Type(format!("`{property}` is not a geometry; write `{GEOMETRY}`")));
    }
    Ok(Expr::Intersects(numbers))
}

/// The numbers of a box, or of a point taken as a box of no size.
fn bbox_numbers(literal: &Value) -> Result<Vec<f64>> {
    let numbers = match literal["type"].as_str() {
        Some(kind) if kind.eq_ignore_ascii_case("point") => {
            number_array(&literal["coordinates"]).map(|position| position.repeat(2))
        }
        Some(kind) => return Err(FilterError::Unsupported(format!("S_INTERSECTS with a {kind}"))),
        None if literal["bbox"].is_array() => number_array(&literal["bbox"]),
        None => {
            return Err(FilterError::Unsupported("S_INTERSECTS with anything but a box or a point".into()));
        }
    };
    match numbers {
        Some(numbers) if matches!(numbers.len(), 4 | 6) => Ok(numbers),
        _ => Err(syntax_error("a box has 4 or 6 numbers, and a point 2 or 3")),
    }
}

fn number_array(value: &Value) -> Option<Vec<f64>> {
    value.as_array()?.iter().map(Value::as_f64).collect()
}

fn operand(value: &Value, depth: usize) -> Result<Operand> {
    check_depth(depth)?;
    if let Some(call) = Call::of(value) {
        return operand_call(&call, depth + 1);
    }
    if let Some(text) = value.as_str() {
        return Ok(Operand::Text(without_nul(text)?.into()));
    }
    if let Some(boolean) = value.as_bool() {
        return Ok(Operand::Boolean(boolean));
    }
    if let Some(number) = value.as_f64() {
        return Ok(Operand::Number(number));
    }
    if let Some(name) = value["property"].as_str() {
        return Ok(Operand::property(without_nul(name)?));
    }
    if let Some(text) = value["timestamp"].as_str().or(value["date"].as_str()) {
        let Some(micros) = time::instant(text) else {
            return Err(syntax_error(format!("`{text}` is not a date or time")));
        };
        return Ok(Operand::Time(micros));
    }
    if !value["interval"].is_null() {
        return Err(FilterError::Unsupported("INTERVAL".into()));
    }
    Err(syntax_error(format!("{value} is not a property or a plain value")))
}

/// `depth` is that of the arguments.
fn operand_call(call: &Call, depth: usize) -> Result<Operand> {
    match (call.name.to_ascii_lowercase().as_bytes(), call.arguments) {
        (b"casei", [inner]) => Ok(Operand::Lower(Box::new(operand(inner, depth)?))),
        (&[symbol @ (b'+' | b'-' | b'*' | b'/')], [left, right]) => {
            let left = Box::new(operand(left, depth)?);
            let right = Box::new(operand(right, depth)?);
            Ok(Operand::Arithmetic(symbol.into(), left, right))
        }
        _ => Err(FilterError::Unsupported(call.name.into())),
    }
}

/// PostgreSQL cannot hold the character U+0000, and no stored text has it.
fn without_nul(text: &str) -> Result<&str> {
    if text.contains('\0') {
        return Err(syntax_error("text cannot hold the character U+0000"));
    }
    Ok(text)
}
