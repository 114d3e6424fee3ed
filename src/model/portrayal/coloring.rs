//! Colours the places of a coverage, by a ramp or by rules on its fields.

use super::ramp::ramp_field;
use super::{Appearance, Ramp, condition};
use crate::filter::{Expr, Scalar, Subject, Type};
use crate::model::coverage::{Column, Coverage, ValueKind};
use crate::model::feature::Feature;
use crate::model::style::{Rgba, Rule, Symbolizer};

/// A colour for each place of a coverage.
pub struct Coloring<'a> {
    pub coverage: &'a Coverage,
    /// The field and its colours, or else rules on the fields.
    pub ramp: Option<(&'a Column, Ramp)>,
    rules: Vec<(Expr, Rgba)>,
}

impl<'a> Coloring<'a> {
    /// By the field of this name, over `range` or else its own.
    pub fn by_field(feature: &'a Feature, name: &str, range: Option<[f64; 2]>) -> Option<Self> {
        feature.coverages().find_map(|coverage| {
            let column = coverage.columns.iter().find(|column| column.definition.name == name)?;
            let lengths = (0..column.count as usize).filter_map(|place| column.magnitude_at(place));
            let range = range
                .or_else(|| lengths.map(|value| [value; 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]));
            Some(Self { coverage, ramp: Some((column, Ramp::spanning(range?))), rules: Vec::new() })
        })
    }

    pub(super) fn by_symbolizer(symbolizer: &Symbolizer, feature: &'a Feature) -> Option<Self> {
        let column_of = |coverage: &'a Coverage, name: &str| {
            let named = |column: &&Column| {
                column.definition.name == name || column.definition.document_name() == name
            };
            coverage.columns.iter().find(named)
        };
        let inner = symbolizer.rules.iter().flat_map(|rule| &rule.symbolizers);
        let ramp =
            [symbolizer].into_iter().chain(inner).find_map(|each| Some((ramp_field(each), Ramp::of(each)?)));
        let wanted = symbolizer.geometry().or(ramp.as_ref().and_then(|ramp| ramp.0));
        let is_wanted = |coverage: &&'a Coverage| {
            let object = &coverage.object;
            wanted.is_none_or(|name| {
                object.document_id() == name
                    || object.name.as_deref() == Some(name)
                    || column_of(coverage, name).is_some()
            })
        };
        let coverage = feature
            .coverages()
            .find(is_wanted)
            .or_else(|| feature.coverages().next().filter(|_| ramp.is_some()))?;
        if let Some((field, ramp)) = ramp {
            let column = field.and_then(|name| column_of(coverage, name)).or(coverage.columns.first())?;
            return Some(Self { coverage, ramp: Some((column, ramp)), rules: Vec::new() });
        }
        let schema = |name: &str| {
            Some(match column_of(coverage, name)?.value_kind {
                ValueKind::Category => Type::Text,
                ValueKind::Boolean => Type::Boolean,
                _ => Type::Number,
            })
        };
        let mut ordered: Vec<&Rule> = symbolizer.rules.iter().collect();
        ordered.sort_by_key(|rule| rule.is_else);
        let colored =
            |rule: &Rule| Some((condition(rule, &schema), Appearance::of(rule.symbolizers.first()?).color));
        let rules: Vec<_> = ordered.into_iter().filter_map(colored).collect();
        (!rules.is_empty()).then_some(Self { coverage, ramp: None, rules })
    }

    /// None where there is no value, or no rule for it.
    pub fn color_at(&self, place: usize) -> Option<Rgba> {
        match &self.ramp {
            Some((column, ramp)) => column.magnitude_at(place).map(|value| ramp.color_at(value)),
            None => {
                self.rules.iter().find(|rule| rule.0.matches(&Place(self.coverage, place))).map(|rule| rule.1)
            }
        }
    }
}

struct Place<'a>(&'a Coverage, usize);

impl Subject for Place<'_> {
    fn property(&self, name: &str) -> Scalar<'_> {
        let column =
            self.0.columns.iter().find(|c| c.definition.name == name || c.definition.document_name() == name);
        match column.and_then(|column| Some((column, column.magnitude_at(self.1)?))) {
            None => Scalar::Null,
            Some((column, value)) => match column.value_kind {
                ValueKind::Boolean => Scalar::Boolean(value != 0.0),
                ValueKind::Category => column
                    .values
                    .categories
                    .get(value as usize)
                    .map_or(Scalar::Null, |text| Scalar::Text(text.into())),
                _ => Scalar::Number(value),
            },
        }
    }
}
