//! Tests and sort keys on the fields of a class.

use crate::api::parameters::{Parameter, QueryPair, TimeInterval, schema};
use crate::api::problem::{ApiError, Result};
use crate::filter::{self, Comparison, Expr, FilterError, Operand, Type};
use crate::model::feature::FeatureClass;
use crate::store::features::SortKey;

const MAX_SORT_KEYS: usize = 16;

pub const SORTBY: Parameter<Vec<String>> = Parameter {
    name: "sortby",
    description: "Fields to sort by; `-` before one for descending order",
    schema: || schema::texts(1),
    parse: |text| {
        if text.split(',').count() > MAX_SORT_KEYS {
            return Err(format!("it names over {MAX_SORT_KEYS} fields"));
        }
        Ok(text.split(',').map(String::from).collect())
    },
};

/// Gives the filter's properties the types that they have in the class.
pub fn bind(filter: &mut Expr, class: &FeatureClass) -> std::result::Result<(), FilterError> {
    filter.bind(&|name| match class.property_type(name) {
        None if name == filter::GEOMETRY => Some(Type::Other),
        known => known,
    })
}

/// The test for one `FIELD=value`. An empty value finds nulls.
pub fn field_test(pair: &QueryPair, class: &FeatureClass) -> Result<Expr> {
    let field = Operand::property(&pair.name);
    let mut test = if pair.value.is_empty() {
        Expr::IsNull(field)
    } else {
        Expr::Compare(Comparison::Equal, field, Operand::Text(pair.value.clone()))
    };
    match bind(&mut test, class) {
        Ok(()) => Ok(test),
        // For `id`, the filter's own message says what to write instead.
        Err(FilterError::UnknownProperty(_)) if pair.name != "id" => {
            let cause = format!("it is neither a parameter nor a field of `{}`", class.object.id);
            Err(ApiError::parameter(&pair.name, cause))
        }
        Err(cause) => Err(ApiError::parameter(&pair.name, cause)),
    }
}

/// The test for `datetime`, on the class's first Time field. As OGC requires, a feature with no time matches
/// every interval.
pub fn time_test(interval: TimeInterval, class: &FeatureClass) -> Option<Expr> {
    let definition = class.fields.iter().find(|field| field.kind.value_type() == Type::Time)?;
    let field = Operand::Property(definition.name.clone(), Type::Time);
    let mut limits = Vec::new();
    if let Some(start) = interval.start {
        // A value that is only a date lasts all its day.
        let text = Operand::Property(definition.name.clone(), Type::Text);
        let day = filter::time::format(start).chars().take(filter::time::ISO_DATE_LENGTH).collect();
        limits.push(Expr::Or(vec![
            Expr::Compare(Comparison::GreaterOrEqual, field.clone(), Operand::Time(start)),
            Expr::Compare(Comparison::Equal, text, Operand::Text(day)),
        ]));
    }
    if let Some(end) = interval.end {
        limits.push(Expr::Compare(Comparison::LessOrEqual, field.clone(), Operand::Time(end)));
    }
    Some(Expr::Or(vec![Expr::And(limits), Expr::IsNull(field)]))
}

pub fn sort_keys(words: &[String], class: &FeatureClass) -> Result<Vec<SortKey>> {
    words.iter().map(|word| sort_key(word, class)).collect()
}

fn sort_key(word: &str, class: &FeatureClass) -> Result<SortKey> {
    let mut name = word;
    let mut descending = false;
    // A field's own name may start with a sign. An unescaped plus sign arrives as a space.
    if class.field(word).is_none()
        && let Some(rest) = word.strip_prefix(['+', '-', ' '])
    {
        name = rest;
        descending = word.starts_with('-');
    }
    if name == "id" && class.field(name).is_none() {
        name = filter::ID;
    }
    match class.property_type(name) {
        None | Some(Type::Other) => Err(SORTBY.error(format!("`{name}` is not a field that has an order"))),
        Some(value_type) => Ok(SortKey { property: Operand::Property(name.into(), value_type), descending }),
    }
}
