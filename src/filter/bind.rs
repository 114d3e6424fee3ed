//! Gives a filter's properties their types, and converts its literals to the types they are compared with.

use super::{Expr, FilterError, Operand, Type, parse_boolean, time};

/// Gives the type of the property with this name, if there is one.
type PropertyTypes<'a> = &'a dyn Fn(&str) -> Option<Type>;

impl Expr {
    pub fn bind(&mut self, schema: PropertyTypes) -> Result<(), FilterError> {
        match self {
            Self::Constant(_) | Self::Intersects(_) => {}
            Self::And(terms) | Self::Or(terms) => {
                for term in terms {
                    term.bind(schema)?;
                }
            }
            Self::Not(inner) | Self::IsUnknown(inner) => inner.bind(schema)?,
            Self::IsNull(value) => value.bind(schema)?,
            Self::Compare(_, left, right) => {
                left.bind(schema)?;
                right.bind(schema)?;
                let wanted = if left.is_literal() { right.value_type() } else { left.value_type() };
                left.convert(wanted)?;
                right.convert(wanted)?;
            }
            Self::Like(value, pattern) => {
                value.bind_as(schema, Type::Text)?;
                pattern.bind_as(schema, Type::Text)?;
            }
            Self::In(value, list) => {
                value.bind(schema)?;
                for item in list {
                    item.bind_as(schema, value.value_type())?;
                }
            }
        }
        Ok(())
    }
}

impl Operand {
    fn bind(&mut self, schema: PropertyTypes) -> Result<(), FilterError> {
        match self {
            Self::Property(name, value_type) => {
                *value_type = schema(name).ok_or_else(|| FilterError::UnknownProperty(name.clone()))?;
            }
            Self::Lower(inner) => inner.bind_as(schema, Type::Text)?,
            Self::Arithmetic(_, left, right) => {
                left.bind_as(schema, Type::Number)?;
                right.bind_as(schema, Type::Number)?;
            }
            Self::Text(_) | Self::Number(_) | Self::Boolean(_) | Self::Time(_) => {}
        }
        Ok(())
    }

    fn bind_as(&mut self, schema: PropertyTypes, wanted: Type) -> Result<(), FilterError> {
        self.bind(schema)?;
        self.convert(wanted)
    }

    fn convert(&mut self, wanted: Type) -> Result<(), FilterError> {
        if wanted != Type::Other && self.value_type() == wanted {
            return Ok(());
        }
        let Some(converted) = self.literal_as(wanted) else {
            return Err(self.type_error(wanted));
        };
        *self = converted;
        Ok(())
    }

    /// The same literal in another type, if it has an obvious reading there.
    fn literal_as(&self, wanted: Type) -> Option<Self> {
        match (self, wanted) {
            (Self::Text(text), Type::Number) => match text.trim().parse::<f64>() {
                Ok(number) if number.is_finite() => Some(Self::Number(number)),
                _ => None,
            },
            (Self::Text(text), Type::Boolean) => parse_boolean(text).map(Self::Boolean),
            (Self::Text(text), Type::Time) => time::instant(text).map(Self::Time),
            (Self::Number(number), Type::Text) => Some(Self::Text(number.to_string())),
            (Self::Number(number), Type::Boolean) => parse_boolean(&number.to_string()).map(Self::Boolean),
            _ => None,
        }
    }

    fn type_error(&self, wanted: Type) -> FilterError {
        let complaint = match wanted {
            Type::Text => "is not text",
            Type::Number => "is not a number",
            Type::Boolean => "is not true or false",
            Type::Time => "is not a date or time",
            Type::Other => {
                "cannot be compared: a geometry, range, vector or array can only be tested with IS NULL"
            }
        };
        FilterError::Type(format!("{self} {complaint}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::filter::cql2_text;

    /// The bound filter as text, or the error.
    fn bound(text: &str) -> String {
        let schema = |name: &str| match name {
            "code" => Some(Type::Text),
            "depth" => Some(Type::Number),
            "cored" => Some(Type::Boolean),
            "drilled" => Some(Type::Time),
            "span" => Some(Type::Other),
            _ => None,
        };
        let mut filter = cql2_text::parse(text).unwrap();
        match filter.bind(&schema) {
            Ok(()) => filter.to_string(),
            Err(error) => error.to_string(),
        }
    }

    #[test]
    fn a_literal_takes_the_type_of_the_field_on_either_side() {
        assert_eq!(bound("depth > ' 1.5'"), r#""depth" > 1.5"#);
        assert_eq!(bound("7 = code"), r#"'7' = "code""#);
        assert_eq!(bound("cored IN (0, '是')"), r#""cored" IN (false, true)"#);
        assert_eq!(bound("drilled < '2012/5/16'"), r#""drilled" < TIMESTAMP('2012-05-16T00:00:00Z')"#);
    }

    #[test]
    fn what_cannot_be_bound_is_named() {
        assert_eq!(bound("depth = 'inf'"), "'inf' is not a number");
        assert_eq!(bound("depth LIKE '1%'"), r#""depth" is not text"#);
        assert_eq!(bound("code + 1 = 2"), r#""code" is not a number"#);
        assert_eq!(bound("id = 'f1'"), "there is no field `id`; a feature's id is `gml:id`");
        assert!(bound("span = span").contains("can only be tested with IS NULL"));
    }
}
