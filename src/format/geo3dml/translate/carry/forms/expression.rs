//! The carried form of a style rule's condition.

use serde::{Deserialize, Serialize};

use super::CarriedValue;
use crate::filter::{Comparison, Expr, Operand, Type};

#[derive(PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum CarriedExpr {
    Constant(bool),
    And(Vec<CarriedExpr>),
    Or(Vec<CarriedExpr>),
    Not(Box<CarriedExpr>),
    Compare(CarriedComparison, CarriedOperand, CarriedOperand),
    Like(CarriedOperand, CarriedOperand),
    In(CarriedOperand, Vec<CarriedOperand>),
    IsNull(CarriedOperand),
    IsUnknown(Box<CarriedExpr>),
    Intersects(Vec<f64>),
}

impl CarriedValue for Expr {
    type Form = CarriedExpr;

    fn to_form(&self) -> CarriedExpr {
        match self {
            Self::Constant(value) => CarriedExpr::Constant(*value),
            Self::And(terms) => CarriedExpr::And(terms.to_form()),
            Self::Or(terms) => CarriedExpr::Or(terms.to_form()),
            Self::Not(inner) => CarriedExpr::Not(inner.to_form()),
            Self::IsUnknown(inner) => CarriedExpr::IsUnknown(inner.to_form()),
            Self::Compare(test, left, right) => {
                CarriedExpr::Compare(test.to_form(), left.to_form(), right.to_form())
            }
            Self::Like(value, pattern) => CarriedExpr::Like(value.to_form(), pattern.to_form()),
            Self::In(value, list) => CarriedExpr::In(value.to_form(), list.to_form()),
            Self::IsNull(value) => CarriedExpr::IsNull(value.to_form()),
            Self::Intersects(bounds) => CarriedExpr::Intersects(bounds.clone()),
        }
    }

    fn from_form(form: CarriedExpr) -> Self {
        match form {
            CarriedExpr::Constant(value) => Self::Constant(value),
            CarriedExpr::And(terms) => Self::And(Vec::from_form(terms)),
            CarriedExpr::Or(terms) => Self::Or(Vec::from_form(terms)),
            CarriedExpr::Not(inner) => Self::Not(Box::from_form(inner)),
            CarriedExpr::IsUnknown(inner) => Self::IsUnknown(Box::from_form(inner)),
            CarriedExpr::Compare(test, left, right) => Self::Compare(
                Comparison::from_form(test),
                Operand::from_form(left),
                Operand::from_form(right),
            ),
            CarriedExpr::Like(value, pattern) => {
                Self::Like(Operand::from_form(value), Operand::from_form(pattern))
            }
            CarriedExpr::In(value, list) => Self::In(Operand::from_form(value), Vec::from_form(list)),
            CarriedExpr::IsNull(value) => Self::IsNull(Operand::from_form(value)),
            CarriedExpr::Intersects(bounds) => Self::Intersects(bounds),
        }
    }
}

#[derive(PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum CarriedComparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl CarriedValue for Comparison {
    type Form = CarriedComparison;

    fn to_form(&self) -> CarriedComparison {
        match self {
            Self::Equal => CarriedComparison::Equal,
            Self::NotEqual => CarriedComparison::NotEqual,
            Self::Less => CarriedComparison::Less,
            Self::LessOrEqual => CarriedComparison::LessOrEqual,
            Self::Greater => CarriedComparison::Greater,
            Self::GreaterOrEqual => CarriedComparison::GreaterOrEqual,
        }
    }

    fn from_form(form: CarriedComparison) -> Self {
        match form {
            CarriedComparison::Equal => Self::Equal,
            CarriedComparison::NotEqual => Self::NotEqual,
            CarriedComparison::Less => Self::Less,
            CarriedComparison::LessOrEqual => Self::LessOrEqual,
            CarriedComparison::Greater => Self::Greater,
            CarriedComparison::GreaterOrEqual => Self::GreaterOrEqual,
        }
    }
}

#[derive(PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum CarriedOperand {
    Property(String, CarriedType),
    Text(String),
    Number(f64),
    Boolean(bool),
    Time(i64),
    Lower(Box<CarriedOperand>),
    Arithmetic(char, Box<CarriedOperand>, Box<CarriedOperand>),
}

impl CarriedValue for Operand {
    type Form = CarriedOperand;

    fn to_form(&self) -> CarriedOperand {
        match self {
            Self::Property(name, value_type) => CarriedOperand::Property(name.clone(), value_type.to_form()),
            Self::Text(text) => CarriedOperand::Text(text.clone()),
            Self::Number(value) => CarriedOperand::Number(*value),
            Self::Boolean(value) => CarriedOperand::Boolean(*value),
            Self::Time(microseconds) => CarriedOperand::Time(*microseconds),
            Self::Lower(inner) => CarriedOperand::Lower(inner.to_form()),
            Self::Arithmetic(operator, left, right) => {
                CarriedOperand::Arithmetic(*operator, left.to_form(), right.to_form())
            }
        }
    }

    fn from_form(form: CarriedOperand) -> Self {
        match form {
            CarriedOperand::Property(name, value_type) => Self::Property(name, Type::from_form(value_type)),
            CarriedOperand::Text(text) => Self::Text(text),
            CarriedOperand::Number(value) => Self::Number(value),
            CarriedOperand::Boolean(value) => Self::Boolean(value),
            CarriedOperand::Time(microseconds) => Self::Time(microseconds),
            CarriedOperand::Lower(inner) => Self::Lower(Box::from_form(inner)),
            CarriedOperand::Arithmetic(operator, left, right) => {
                Self::Arithmetic(operator, Box::from_form(left), Box::from_form(right))
            }
        }
    }
}

#[derive(PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum CarriedType {
    Text,
    Number,
    Boolean,
    Time,
    Other,
}

impl CarriedValue for Type {
    type Form = CarriedType;

    fn to_form(&self) -> CarriedType {
        match self {
            Self::Text => CarriedType::Text,
            Self::Number => CarriedType::Number,
            Self::Boolean => CarriedType::Boolean,
            Self::Time => CarriedType::Time,
            Self::Other => CarriedType::Other,
        }
    }

    fn from_form(form: CarriedType) -> Self {
        match form {
            CarriedType::Text => Self::Text,
            CarriedType::Number => Self::Number,
            CarriedType::Boolean => Self::Boolean,
            CarriedType::Time => Self::Time,
            CarriedType::Other => Self::Other,
        }
    }
}
