//! Evaluates a bound filter, with the three truth values of SQL: a comparison with null is unknown.

use std::borrow::Cow;
use std::cmp::Ordering;

use super::{Comparison, Expr, Operand, Type, time};

#[derive(Clone, Debug, PartialEq)]
pub enum Scalar<'a> {
    Null,
    Text(Cow<'a, str>),
    Number(f64),
    Boolean(bool),
    Time(i64),
    /// A value that is there, but compares with nothing.
    Other,
}

/// What a filter is applied to.
pub trait Subject {
    fn property(&self, name: &str) -> Scalar<'_>;

    /// Whether the subject's geometry meets a box of four or six numbers; unknown if it has none.
    fn intersects(&self, _numbers: &[f64]) -> Option<bool> {
        None
    }
}

impl Expr {
    pub fn matches(&self, subject: &impl Subject) -> bool {
        self.evaluate(subject) == Some(true)
    }

    fn evaluate(&self, subject: &impl Subject) -> Option<bool> {
        match self {
            Self::Constant(value) => Some(*value),
            Self::And(terms) => decided_by(false, terms.iter().map(|term| term.evaluate(subject))),
            Self::Or(terms) => decided_by(true, terms.iter().map(|term| term.evaluate(subject))),
            Self::Not(inner) => inner.evaluate(subject).map(|value| !value),
            Self::Compare(comparison, left, right) => {
                order(&left.value(subject), &right.value(subject)).map(|order| comparison.accepts(order))
            }
            Self::Like(value, pattern) => match (value.value(subject), pattern.value(subject)) {
                (Scalar::Text(text), Scalar::Text(pattern)) => Some(like(&text, &pattern)),
                _ => None,
            },
            Self::In(value, list) => {
                let value = value.value(subject);
                decided_by(
                    true,
                    list.iter().map(|item| order(&value, &item.value(subject)).map(Ordering::is_eq)),
                )
            }
            Self::IsNull(value) => Some(value.value(subject) == Scalar::Null),
            Self::Intersects(numbers) => subject.intersects(numbers),
        }
    }
}

/// AND is decided by a false term, and OR by a true one.
fn decided_by(decisive: bool, terms: impl Iterator<Item = Option<bool>>) -> Option<bool> {
    let mut result = Some(!decisive);
    for term in terms {
        match term {
            Some(value) if value == decisive => return term,
            None => result = None,
            Some(_) => {}
        }
    }
    result
}

impl Comparison {
    fn accepts(self, order: Ordering) -> bool {
        match self {
            Self::Equal => order.is_eq(),
            Self::NotEqual => order.is_ne(),
            Self::Less => order.is_lt(),
            Self::LessOrEqual => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::GreaterOrEqual => order.is_ge(),
        }
    }
}

impl Operand {
    /// A property whose value is not of its field's type compares with nothing.
    pub fn value<'a>(&'a self, subject: &'a impl Subject) -> Scalar<'a> {
        match self {
            Self::Property(name, value_type) => subject.property(name).of_type(*value_type),
            Self::Text(text) => Scalar::Text(text.into()),
            Self::Number(number) => Scalar::Number(*number),
            Self::Boolean(value) => Scalar::Boolean(*value),
            Self::Time(micros) => Scalar::Time(*micros),
            Self::Lower(inner) => match inner.value(subject) {
                // By way of capitals, ß folds to ss and ς to σ, as CQL2 asks.
                Scalar::Text(text) => Scalar::Text(
                    text.chars().flat_map(char::to_uppercase).flat_map(char::to_lowercase).collect(),
                ),
                other => other,
            },
            Self::Arithmetic(operator, left, right) => {
                match (operator, left.value(subject), right.value(subject)) {
                    ('+', Scalar::Number(a), Scalar::Number(b)) => Scalar::Number(a + b),
                    ('-', Scalar::Number(a), Scalar::Number(b)) => Scalar::Number(a - b),
                    ('*', Scalar::Number(a), Scalar::Number(b)) => Scalar::Number(a * b),
                    ('/', Scalar::Number(a), Scalar::Number(b)) if b != 0.0 => Scalar::Number(a / b),
                    _ => Scalar::Null,
                }
            }
        }
    }
}

impl Scalar<'_> {
    pub fn of_type(self, wanted: Type) -> Self {
        match (self, wanted) {
            (Self::Text(text), Type::Time) => time::instant(&text).map_or(Self::Other, Self::Time),
            (value @ Self::Null, _)
            | (value @ Self::Text(_), Type::Text)
            | (value @ Self::Number(_), Type::Number)
            | (value @ Self::Boolean(_), Type::Boolean) => value,
            _ => Self::Other,
        }
    }
}

fn order(left: &Scalar, right: &Scalar) -> Option<Ordering> {
    match (left, right) {
        (Scalar::Text(a), Scalar::Text(b)) => Some(a.cmp(b)),
        (Scalar::Number(a), Scalar::Number(b)) => a.partial_cmp(b),
        (Scalar::Boolean(a), Scalar::Boolean(b)) => Some(a.cmp(b)),
        (Scalar::Time(a), Scalar::Time(b)) => Some(a.cmp(b)),
        _ => None,
    }
}

/// Only the last `%` is ever gone back to, so the time is at most the product of the two lengths.
fn like(text: &str, pattern: &str) -> bool {
    let (mut text, mut pattern, mut retry) = (text.chars(), pattern.chars(), None);
    loop {
        let matched = match pattern.next() {
            Some('%') => {
                retry = Some((text.clone(), pattern.clone()));
                true
            }
            Some('_') => text.next().is_some(),
            Some('\\') => text.next() == pattern.next().or(Some('\\')),
            Some(letter) => text.next() == Some(letter),
            None if text.as_str().is_empty() => return true,
            None => false,
        };
        if !matched {
            let Some((from, rest)) = &mut retry else { return false };
            if from.next().is_none() {
                return false;
            }
            (text, pattern) = (from.clone(), rest.clone());
        }
    }
}
