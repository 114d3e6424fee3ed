//! Works out what the index can tell about a filter.

use super::layout::{Dimension, KeyRange, text_key, value_key};
use crate::filter::{self, Comparison, Expr, Operand, Scalar, Subject, Type};
use crate::geometry::Bounds;
use crate::model::feature::FeatureClass;

/// A search of the index.
#[derive(Debug)]
pub enum IndexPlan {
    /// The features whose envelopes intersect a native box.
    Place(Bounds),
    Keys(Dimension, KeyRange),
    /// The intersection of what the plans find.
    All(Vec<IndexPlan>),
    /// The union of what the plans find.
    Any(Vec<IndexPlan>),
}

impl IndexPlan {
    pub fn for_id(id: &str) -> Self {
        Self::Keys(Dimension::Id, KeyRange::only(text_key(id)))
    }

    /// None if the index cannot narrow the filter down. `native_box` gives the box to search for the
    /// numbers of a spatial test.
    pub fn for_filter(
        filter: &Expr,
        class: &FeatureClass,
        native_box: &impl Fn(&[f64]) -> Option<Bounds>,
    ) -> Option<Self> {
        let for_term = |term| Self::for_filter(term, class, native_box);
        match filter {
            Expr::And(terms) => Self::all(terms.iter().filter_map(for_term).collect()),
            Expr::Or(terms) => Self::any(terms.iter().map(for_term)),
            Expr::In(value, list) => {
                Self::any(list.iter().map(|item| Self::for_comparison(value, Comparison::Equal, item, class)))
            }
            Expr::Compare(comparison, left, right) if left.is_literal() => {
                Self::for_comparison(right, comparison.mirrored(), left, class)
            }
            Expr::Compare(comparison, left, right) => Self::for_comparison(left, *comparison, right, class),
            Expr::Intersects(numbers) => native_box(numbers).map(Self::Place),
            Expr::Constant(_) | Expr::Not(_) | Expr::Like(..) | Expr::IsNull(_) | Expr::IsUnknown(_) => None,
        }
    }

    /// The intersection of the plans. None if there are none.
    pub fn all(plans: Vec<Self>) -> Option<Self> {
        let mut merged: Vec<Self> = Vec::new();
        for plan in plans {
            // Neighbouring ranges become one. Apart, each half of a BETWEEN would find half the class.
            if let Self::Keys(dimension, range) = &plan
                && let Some(Self::Keys(last_dimension, last_range)) = merged.last_mut()
                && last_dimension == dimension
            {
                *last_range = last_range.intersection(*range);
            } else {
                merged.push(plan);
            }
        }
        if merged.len() > 1 { Some(Self::All(merged)) } else { merged.pop() }
    }

    /// The union of the alternatives. None if any of them has no plan.
    fn any(alternatives: impl Iterator<Item = Option<Self>>) -> Option<Self> {
        let plans = alternatives.collect::<Option<Vec<_>>>()?;
        Some(Self::Any(plans))
    }

    fn for_comparison(
        property: &Operand,
        comparison: Comparison,
        literal: &Operand,
        class: &FeatureClass,
    ) -> Option<Self> {
        let Operand::Property(name, value_type) = property else {
            return None;
        };
        if !literal.is_literal() {
            return None;
        }
        let key = value_key(&literal.value(&NoProperties))?;
        let range = match comparison {
            Comparison::Equal => KeyRange::only(key),
            Comparison::NotEqual => return None,
            // Hashes have no order.
            _ if *value_type == Type::Text => return None,
            Comparison::Less | Comparison::LessOrEqual => KeyRange { low: 0, high: key },
            Comparison::Greater | Comparison::GreaterOrEqual => KeyRange { low: key, high: u64::MAX },
        };
        let dimension = match class.field(name) {
            Some(position) => Dimension::Field(position),
            None if name == filter::ID => Dimension::Id,
            None => Dimension::Name,
        };
        Some(Self::Keys(dimension, range))
    }
}

/// A subject to evaluate literals with.
struct NoProperties;

impl Subject for NoProperties {
    fn property(&self, _: &str) -> Scalar<'_> {
        Scalar::Null
    }
}
