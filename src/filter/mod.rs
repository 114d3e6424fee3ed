//! One expression tree for every filter: CQL2, `FIELD=value` and the OGC filters of style rules.

mod bind;
pub mod cql2_json;
#[cfg(test)]
mod cql2_tests;
pub mod cql2_text;
mod display;
mod evaluate;
mod like;
pub mod time;

pub use evaluate::{Scalar, Subject};

/// The feature's `gml:id`, as a property.
pub const ID: &str = "gml:id";
/// The feature's `gml:name`, as a property.
pub const NAME: &str = "gml_name";
/// The feature's geometry, as a property.
pub const GEOMETRY: &str = "geometry";
/// How deep a filter may nest. Parsing and evaluation recurse, so this protects the stack.
const MAX_DEPTH: usize = 64;

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum FilterError {
    #[error("{0}")]
    Syntax(String),
    #[error("the operator or function `{0}` is not supported")]
    Unsupported(String),
    #[error("there is no field `{0}`{hint}", hint = unknown_property_hint(.0))]
    UnknownProperty(String),
    #[error("{0}")]
    Type(String),
}

fn unknown_property_hint(name: &str) -> &'static str {
    if name == "id" { "; a feature's id is `gml:id`" } else { "" }
}

/// A condition that is true, false or unknown for a feature.
#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Constant(bool),
    And(Vec<Expr>),
    Or(Vec<Expr>),
    Not(Box<Expr>),
    Compare(Comparison, Operand, Operand),
    /// A value and a pattern. The pattern has `%` and `_` for wildcards, and `\` to escape them.
    Like(Operand, Operand),
    In(Operand, Vec<Operand>),
    IsNull(Operand),
    /// `IS NULL` on a condition: whether it is neither true nor false.
    IsUnknown(Box<Expr>),
    /// A box of four or six numbers. A point is a box of no size.
    Intersects(Vec<f64>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
        match self {
            Self::Equal => "=",
            Self::NotEqual => "<>",
            Self::Less => "<",
            Self::LessOrEqual => "<=",
            Self::Greater => ">",
            Self::GreaterOrEqual => ">=",
        }
    }

    fn from_symbol(symbol: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|comparison| comparison.symbol() == symbol)
    }

    /// The comparison that says the same with its sides swapped.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Equal | Self::NotEqual => self,
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::Greater => Self::Less,
            Self::GreaterOrEqual => Self::LessOrEqual,
        }
    }
}

/// A value in a condition: a property, a literal, or a function of those.
#[derive(Clone, Debug, PartialEq)]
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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

    fn properties_mut(&mut self, visit: &mut impl FnMut(&mut String)) {
        match self {
            Self::Property(name, _) => visit(name),
            Self::Lower(inner) => inner.properties_mut(visit),
            Self::Arithmetic(_, left, right) => {
                left.properties_mut(visit);
                right.properties_mut(visit);
            }
            Self::Text(_) | Self::Number(_) | Self::Boolean(_) | Self::Time(_) => {}
        }
    }
}

impl Expr {
    pub fn between(value: Operand, low: Operand, high: Operand) -> Self {
        let at_least = Self::Compare(Comparison::GreaterOrEqual, value.clone(), low);
        let at_most = Self::Compare(Comparison::LessOrEqual, value, high);
        Self::And(vec![at_least, at_most])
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

    /// Visits each leaf of the tree: each condition that has no other inside it.
    pub fn visit_predicates<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        match self {
            Self::And(terms) | Self::Or(terms) => {
                for term in terms {
                    term.visit_predicates(visit);
                }
            }
            Self::Not(inner) | Self::IsUnknown(inner) => inner.visit_predicates(visit),
            predicate => visit(predicate),
        }
    }

    /// Visits the name of each property in use.
    pub fn properties_mut(&mut self, visit: &mut impl FnMut(&mut String)) {
        match self {
            Self::Constant(_) | Self::Intersects(_) => {}
            Self::And(terms) | Self::Or(terms) => {
                for term in terms {
                    term.properties_mut(visit);
                }
            }
            Self::Not(inner) | Self::IsUnknown(inner) => inner.properties_mut(visit),
            Self::Compare(_, left, right) | Self::Like(left, right) => {
                left.properties_mut(visit);
                right.properties_mut(visit);
            }
            Self::In(value, list) => {
                for item in list {
                    item.properties_mut(visit);
                }
                value.properties_mut(visit);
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
                let mut ids = Vec::new();
                for term in terms {
                    ids.extend(term.only_ids()?);
                }
                Some(ids)
            }
            _ => None,
        }
    }
}

/// Reads `true`, `false`, `1`, `0` and their ordinary spellings.
pub fn parse_boolean(text: &str) -> Option<bool> {
    match text.trim().to_ascii_lowercase().as_str() {
        "true" | "1" | "yes" | "t" | "y" | "是" | "真" => Some(true),
        "false" | "0" | "no" | "f" | "n" | "否" | "假" => Some(false),
        _ => None,
    }
}
