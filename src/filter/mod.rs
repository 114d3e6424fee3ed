//! One expression tree for every filter: CQL2, `FIELD=value` and the OGC filters of style rules.

mod bind;
pub mod cql2_json;
pub mod cql2_text;
mod display;
mod evaluate;
pub mod time;

use serde::{Deserialize, Serialize};

pub use evaluate::{Scalar, Subject};

/// The feature's `gml:id`, as a property.
pub const ID: &str = "gml:id";
/// The feature's `gml:name`, as a property.
pub const NAME: &str = "gml_name";
/// The feature's geometry, as a property.
pub const GEOMETRY: &str = "geometry";
/// How deep a filter may nest. Evaluation recurses.
const DEEPEST: usize = 64;

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum FilterError {
    #[error("{0}")]
    Syntax(String),
    #[error("the operator or function `{0}` is not supported")]
    Unsupported(String),
    #[error("there is no field `{0}`{hint}", hint = if .0 == "id" { "; a feature's id is `gml:id`" } else { "" })]
    UnknownProperty(String),
    #[error("{0}")]
    Type(String),
}

/// Stored with style rules: names of variants and fields must stay.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Expr {
    Constant(bool),
    And(Vec<Expr>),
    Or(Vec<Expr>),
    Not(Box<Expr>),
    Compare(Comparison, Operand, Operand),
    /// The pattern has `%` and `_` for wildcards, and `\` to escape them.
    Like(Operand, Operand),
    In(Operand, Vec<Operand>),
    IsNull(Operand),
    /// A box of four or six numbers. A point is a box of no size.
    Intersects(Vec<f64>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Comparison {
    pub const ALL: [Self; 6] =
        [Self::Equal, Self::NotEqual, Self::Less, Self::LessOrEqual, Self::Greater, Self::GreaterOrEqual];

    /// The same in CQL2 and in SQL.
    pub fn symbol(self) -> &'static str {
        ["=", "<>", "<", "<=", ">", ">="][self as usize]
    }

    fn from_symbol(symbol: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|comparison| comparison.symbol() == symbol)
    }

    /// The comparison that says the same with its sides swapped.
    pub fn mirrored(self) -> Self {
        Self::ALL[[0, 1, 4, 5, 2, 3][self as usize]]
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Operand {
    /// The type is [`Type::Other`] until the filter is bound to a schema.
    Property(String, Type),
    Text(String),
    Number(f64),
    Boolean(bool),
    /// Microseconds since 1970, UTC.
    Time(i64),
    /// `CASEI`.
    Lower(Box<Operand>),
    /// One of `+ - * /`.
    Arithmetic(char, Box<Operand>, Box<Operand>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Type {
    Text,
    Number,
    Boolean,
    Time,
    /// A range, vector or array: it can only be null or not.
    Other,
}

impl Operand {
    pub fn property(name: impl Into<String>) -> Self {
        Self::Property(name.into(), Type::Other)
    }

    fn properties_mut(&mut self, visit: &mut impl FnMut(&mut String)) {
        match self {
            Self::Property(name, _) => visit(name),
            Self::Lower(inner) => inner.properties_mut(visit),
            Self::Arithmetic(_, left, right) => {
                [left, right].into_iter().for_each(|s| s.properties_mut(visit))
            }
            _ => {}
        }
    }
}

impl Expr {
    pub fn between(value: Operand, low: Operand, high: Operand) -> Self {
        let at_least = Self::Compare(Comparison::GreaterOrEqual, value.clone(), low);
        Self::And(vec![at_least, Self::Compare(Comparison::LessOrEqual, value, high)])
    }

    pub fn negated_if(self, negate: bool) -> Self {
        if negate { Self::Not(Box::new(self)) } else { self }
    }

    /// The terms that must all hold.
    pub fn into_conjuncts(self) -> Vec<Expr> {
        match self {
            Self::And(terms) => terms.into_iter().flat_map(Self::into_conjuncts).collect(),
            other => vec![other],
        }
    }

    /// Visits each test that is not AND, OR or NOT.
    pub fn tests<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        match self {
            Self::And(terms) | Self::Or(terms) => terms.iter().for_each(|term| term.tests(visit)),
            Self::Not(inner) => inner.tests(visit),
            test => visit(test),
        }
    }

    /// Visits the name of each property in use.
    pub fn properties_mut(&mut self, visit: &mut impl FnMut(&mut String)) {
        match self {
            Self::Constant(_) | Self::Intersects(_) => {}
            Self::And(terms) | Self::Or(terms) => {
                terms.iter_mut().for_each(|term| term.properties_mut(visit))
            }
            Self::Not(inner) => inner.properties_mut(visit),
            Self::Compare(_, a, b) | Self::Like(a, b) => {
                [a, b].into_iter().for_each(|s| s.properties_mut(visit))
            }
            Self::In(value, list) => {
                list.iter_mut().chain([value]).for_each(|item| item.properties_mut(visit))
            }
            Self::IsNull(value) => value.properties_mut(visit),
        }
    }

    /// The ids of the only features that can pass, if the filter is a list of them.
    pub fn only_ids(&self) -> Option<Vec<&str>> {
        match self {
            Self::Compare(Comparison::Equal, Operand::Property(name, _), Operand::Text(id)) if name == ID => {
                Some(vec![id])
            }
            Self::Or(terms) => {
                terms.iter().map(Self::only_ids).collect::<Option<Vec<_>>>().map(|ids| ids.concat())
            }
            _ => None,
        }
    }
}

/// `true`, `1` and their ordinary spellings.
pub fn parse_boolean(text: &str) -> Option<bool> {
    match text.trim().to_ascii_lowercase().as_str() {
        "true" | "1" | "yes" | "t" | "y" | "是" | "真" => Some(true),
        "false" | "0" | "no" | "f" | "n" | "否" | "假" => Some(false),
        _ => None,
    }
}
