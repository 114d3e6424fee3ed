//! The form of a style rule's condition.

use serde::{Deserialize, Serialize};

use crate::filter;
use crate::store::forms::Stored;

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Expr {
    Constant(bool),
    And(Vec<Expr>),
    Or(Vec<Expr>),
    Not(Box<Expr>),
    Compare(Comparison, Operand, Operand),
    Like(Operand, Operand),
    In(Operand, Vec<Operand>),
    IsNull(Operand),
    IsUnknown(Box<Self>),
    Intersects(Vec<f64>),
}

impl Stored for filter::Expr {
    type Form = Expr;

    fn to_form(&self) -> Expr {
        match self {
            Self::Constant(value) => Expr::Constant(*value),
            Self::And(terms) => Expr::And(terms.to_form()),
            Self::Or(terms) => Expr::Or(terms.to_form()),
            Self::Not(inner) => Expr::Not(inner.to_form()),
            Self::IsUnknown(inner) => Expr::IsUnknown(inner.to_form()),
            Self::Compare(comparison, left, right) => {
                Expr::Compare(comparison.to_form(), left.to_form(), right.to_form())
            }
            Self::Like(value, pattern) => Expr::Like(value.to_form(), pattern.to_form()),
            Self::In(value, list) => Expr::In(value.to_form(), list.to_form()),
            Self::IsNull(value) => Expr::IsNull(value.to_form()),
            Self::Intersects(numbers) => Expr::Intersects(numbers.clone()),
        }
    }

    fn from_form(form: Expr) -> Self {
        match form {
            Expr::Constant(value) => Self::Constant(value),
            Expr::And(terms) => Self::And(Stored::from_form(terms)),
            Expr::Or(terms) => Self::Or(Stored::from_form(terms)),
            Expr::Not(inner) => Self::Not(Stored::from_form(inner)),
            Expr::IsUnknown(inner) => Self::IsUnknown(Stored::from_form(inner)),
            Expr::Compare(comparison, left, right) => Self::Compare(
                Stored::from_form(comparison),
                Stored::from_form(left),
                Stored::from_form(right),
            ),
            Expr::Like(value, pattern) => Self::Like(Stored::from_form(value), Stored::from_form(pattern)),
            Expr::In(value, list) => Self::In(Stored::from_form(value), Stored::from_form(list)),
            Expr::IsNull(value) => Self::IsNull(Stored::from_form(value)),
            Expr::Intersects(numbers) => Self::Intersects(numbers),
        }
    }
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Stored for filter::Comparison {
    type Form = Comparison;

    fn to_form(&self) -> Comparison {
        match self {
            Self::Equal => Comparison::Equal,
            Self::NotEqual => Comparison::NotEqual,
            Self::Less => Comparison::Less,
            Self::LessOrEqual => Comparison::LessOrEqual,
            Self::Greater => Comparison::Greater,
            Self::GreaterOrEqual => Comparison::GreaterOrEqual,
        }
    }

    fn from_form(form: Comparison) -> Self {
        match form {
            Comparison::Equal => Self::Equal,
            Comparison::NotEqual => Self::NotEqual,
            Comparison::Less => Self::Less,
            Comparison::LessOrEqual => Self::LessOrEqual,
            Comparison::Greater => Self::Greater,
            Comparison::GreaterOrEqual => Self::GreaterOrEqual,
        }
    }
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Operand {
    Property(String, Type),
    Text(String),
    Number(f64),
    Boolean(bool),
    Time(i64),
    Lower(Box<Operand>),
    Arithmetic(char, Box<Operand>, Box<Operand>),
}

impl Stored for filter::Operand {
    type Form = Operand;

    fn to_form(&self) -> Operand {
        match self {
            Self::Property(name, value_type) => Operand::Property(name.clone(), value_type.to_form()),
            Self::Text(text) => Operand::Text(text.clone()),
            Self::Number(number) => Operand::Number(*number),
            Self::Boolean(value) => Operand::Boolean(*value),
            Self::Time(micros) => Operand::Time(*micros),
            Self::Lower(inner) => Operand::Lower(inner.to_form()),
            Self::Arithmetic(operator, left, right) => {
                Operand::Arithmetic(*operator, left.to_form(), right.to_form())
            }
        }
    }

    fn from_form(form: Operand) -> Self {
        match form {
            Operand::Property(name, value_type) => Self::Property(name, Stored::from_form(value_type)),
            Operand::Text(text) => Self::Text(text),
            Operand::Number(number) => Self::Number(number),
            Operand::Boolean(value) => Self::Boolean(value),
            Operand::Time(micros) => Self::Time(micros),
            Operand::Lower(inner) => Self::Lower(Stored::from_form(inner)),
            Operand::Arithmetic(operator, left, right) => {
                Self::Arithmetic(operator, Stored::from_form(left), Stored::from_form(right))
            }
        }
    }
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Type {
    Text,
    Number,
    Boolean,
    Time,
    Other,
}

impl Stored for filter::Type {
    type Form = Type;

    fn to_form(&self) -> Type {
        match self {
            Self::Text => Type::Text,
            Self::Number => Type::Number,
            Self::Boolean => Type::Boolean,
            Self::Time => Type::Time,
            Self::Other => Type::Other,
        }
    }

    fn from_form(form: Type) -> Self {
        match form {
            Type::Text => Self::Text,
            Type::Number => Self::Number,
            Type::Boolean => Self::Boolean,
            Type::Time => Self::Time,
            Type::Other => Self::Other,
        }
    }
}
