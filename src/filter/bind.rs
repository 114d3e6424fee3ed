//! Gives a filter's properties their types, and turns its literals into the types that they are compared with.

use super::{Expr, FilterError, Operand, Type, parse_boolean, time};

type Schema<'a> = &'a dyn Fn(&str) -> Option<Type>;

impl Expr {
    pub fn bind(&mut self, schema: Schema) -> Result<(), FilterError> {
        match self {
            Self::Constant(_) | Self::Intersects(_) => Ok(()),
            Self::And(terms) | Self::Or(terms) => terms.iter_mut().try_for_each(|term| term.bind(schema)),
            Self::Not(inner) => inner.bind(schema),
            Self::IsNull(value) => value.bind(schema).map(drop),
            Self::Compare(_, left, right) => {
                let types = [left.bind(schema)?, right.bind(schema)?];
                let wanted = if left.is_literal() { types[1] } else { types[0] };
                left.convert(wanted).and_then(|()| right.convert(wanted))
            }
            Self::Like(value, pattern) => [value, pattern]
                .into_iter()
                .try_for_each(|side| side.bind(schema).and_then(|_| side.convert(Type::Text))),
            Self::In(value, list) => {
                let wanted = value.bind(schema)?;
                list.iter_mut().try_for_each(|item| item.bind(schema).and_then(|_| item.convert(wanted)))
            }
        }
    }
}

impl Operand {
    pub fn is_literal(&self) -> bool {
        matches!(self, Self::Text(_) | Self::Number(_) | Self::Boolean(_) | Self::Time(_))
    }

    pub fn value_type(&self) -> Type {
        match self {
            Self::Property(_, value_type) => *value_type,
            Self::Text(_) | Self::Lower(_) => Type::Text,
            Self::Number(_) | Self::Arithmetic(..) => Type::Number,
            Self::Boolean(_) => Type::Boolean,
            Self::Time(_) => Type::Time,
        }
    }

    fn bind(&mut self, schema: Schema) -> Result<Type, FilterError> {
        let bind_as = |inner: &mut Operand, wanted| inner.bind(schema).and_then(|_| inner.convert(wanted));
        match self {
            Self::Property(name, value_type) => {
                *value_type = schema(name).ok_or_else(|| FilterError::UnknownProperty(name.clone()))?;
            }
            Self::Lower(inner) => bind_as(inner, Type::Text)?,
            Self::Arithmetic(_, left, right) => {
                bind_as(left, Type::Number)?;
                bind_as(right, Type::Number)?;
            }
            _ => {}
        }
        Ok(self.value_type())
    }

    fn convert(&mut self, wanted: Type) -> Result<(), FilterError> {
        let converted = match (&*self, wanted) {
            (_, Type::Other) => None,
            _ if self.value_type() == wanted => return Ok(()),
            (Self::Text(text), Type::Number) => {
                text.trim().parse().ok().filter(|n: &f64| n.is_finite()).map(Self::Number)
            }
            (Self::Text(text), Type::Boolean) => parse_boolean(text).map(Self::Boolean),
            (Self::Text(text), Type::Time) => time::instant(text).map(Self::Time),
            (Self::Number(number), Type::Text) => Some(Self::Text(number.to_string())),
            (Self::Number(number), Type::Boolean) => parse_boolean(&number.to_string()).map(Self::Boolean),
            _ => None,
        };
        let what = match wanted {
            Type::Text => "is not text",
            Type::Number => "is not a number",
            Type::Boolean => "is not true or false",
            Type::Time => "is not a date or time",
            Type::Other => {
                "cannot be compared: a geometry, range, vector or array can only be tested with IS NULL"
            }
        };
        *self = converted.ok_or_else(|| FilterError::Type(format!("{self} {what}")))?;
        Ok(())
    }
}
