//! Colours the places of a coverage, by a ramp or by rules on its fields.

use super::appearance::Appearance;
use super::condition::bound_condition;
use super::ramp::{Ramp, ramp_field};
use crate::filter::{Expr, Scalar, Subject, Type};
use crate::model::coverage::{Column, Coverage, ValueKind, ValueLayout};
use crate::model::feature::Feature;
use crate::model::style::{Rgba, Rule, Symbolizer};

/// A colour for each place of a coverage.
pub struct Coloring<'a> {
    pub coverage: &'a Coverage,
    method: ColoringMethod<'a>,
}

enum ColoringMethod<'a> {
    Ramp(FieldRamp<'a>),
    /// The first rule that applies decides.
    Rules(Vec<ColorRule>),
}

/// A field, and the colours of its values.
pub struct FieldRamp<'a> {
    pub column: &'a Column,
    pub ramp: Ramp,
}

struct ColorRule {
    condition: Expr,
    color: Rgba,
}

impl<'a> Coloring<'a> {
    /// Colours by the field of this name with the default ramp, over `range` or else the field's own range.
    pub fn by_field(feature: &'a Feature, name: &str, range: Option<[f64; 2]>) -> Option<Self> {
        feature.coverages().find_map(|coverage| {
            let column = coverage.columns.iter().find(|column| column.definition.name == name)?;
            let range = range.or_else(|| magnitude_range(column))?;
            Some(Self::by_ramp(coverage, column, Ramp::spanning(range)))
        })
    }

    /// Colours by the first ramp in a coverage symbolizer or in its rules, or else by those rules.
    pub(super) fn by_symbolizer(symbolizer: &Symbolizer, feature: &'a Feature) -> Option<Self> {
        let inner = symbolizer.rules.iter().flat_map(|rule| &rule.symbolizers);
        for candidate in std::iter::once(symbolizer).chain(inner) {
            let Some(ramp) = Ramp::of(candidate) else { continue };
            let field = ramp_field(candidate);
            let named = find_coverage(feature, symbolizer.geometry().or(field));
            let coverage = named.or(feature.coverages().next())?;
            let column = field.and_then(|name| find_column(coverage, name)).or(coverage.columns.first())?;
            return Some(Self::by_ramp(coverage, column, ramp));
        }
        Self::by_rules(find_coverage(feature, symbolizer.geometry())?, &symbolizer.rules)
    }

    fn by_ramp(coverage: &'a Coverage, column: &'a Column, ramp: Ramp) -> Self {
        Self { coverage, method: ColoringMethod::Ramp(FieldRamp { column, ramp }) }
    }

    fn by_rules(coverage: &'a Coverage, rules: &[Rule]) -> Option<Self> {
        let schema = |name: &str| find_column(coverage, name).map(filter_type);
        let mut else_rules_last: Vec<&Rule> = rules.iter().collect();
        else_rules_last.sort_by_key(|rule| rule.is_else);
        let mut color_rules = Vec::new();
        for rule in else_rules_last {
            if let Some(symbolizer) = rule.symbolizers.first() {
                let condition = bound_condition(rule, &schema);
                color_rules.push(ColorRule { condition, color: Appearance::of(symbolizer).color });
            }
        }
        if color_rules.is_empty() {
            return None;
        }
        Some(Self { coverage, method: ColoringMethod::Rules(color_rules) })
    }

    /// None if it colours by rules.
    pub fn field_ramp(&self) -> Option<&FieldRamp<'a>> {
        match &self.method {
            ColoringMethod::Ramp(field_ramp) => Some(field_ramp),
            ColoringMethod::Rules(_) => None,
        }
    }

    /// The colour of a vertex, edge, face or cell. None where there is no value, or no rule for it.
    pub fn color_at(&self, layout: &ValueLayout, item: usize) -> Option<Rgba> {
        match &self.method {
            ColoringMethod::Ramp(FieldRamp { column, ramp }) => {
                Some(ramp.color_at(column.magnitude_at(layout.place(column, item)?)?))
            }
            ColoringMethod::Rules(rules) => {
                let subject = PlaceProperties { coverage: self.coverage, layout, item };
                rules.iter().find(|rule| rule.condition.matches(&subject)).map(|rule| rule.color)
            }
        }
    }
}

/// The least and greatest magnitude in a column.
fn magnitude_range(column: &Column) -> Option<[f64; 2]> {
    let mut magnitudes = (0..column.count as usize).filter_map(|place| column.magnitude_at(place));
    let mut low = magnitudes.next()?;
    let mut high = low;
    for magnitude in magnitudes {
        low = low.min(magnitude);
        high = high.max(magnitude);
    }
    Some([low, high])
}

/// The first coverage that has `name` as its id, as its name or as a field. With no name, the first of all.
fn find_coverage<'a>(feature: &'a Feature, name: Option<&str>) -> Option<&'a Coverage> {
    let Some(name) = name else { return feature.coverages().next() };
    feature.coverages().find(|coverage| {
        coverage.object.document_id() == name
            || coverage.object.name.as_deref() == Some(name)
            || find_column(coverage, name).is_some()
    })
}

/// A style may name a field as it was submitted, or as documents name it.
fn find_column<'a>(coverage: &'a Coverage, name: &str) -> Option<&'a Column> {
    let mut columns = coverage.columns.iter();
    columns.find(|column| column.definition.name == name || column.definition.document_name() == name)
}

fn filter_type(column: &Column) -> Type {
    match column.value_kind {
        ValueKind::Category => Type::Text,
        ValueKind::Boolean => Type::Boolean,
        ValueKind::Quantity | ValueKind::Count => Type::Number,
    }
}

/// One place of a coverage, as filters see it.
struct PlaceProperties<'a> {
    coverage: &'a Coverage,
    layout: &'a ValueLayout,
    item: usize,
}

impl Subject for PlaceProperties<'_> {
    fn property(&self, name: &str) -> Scalar<'_> {
        let Some(column) = find_column(self.coverage, name) else { return Scalar::Null };
        let Some(place) = self.layout.place(column, self.item) else { return Scalar::Null };
        let Some(value) = column.magnitude_at(place) else { return Scalar::Null };
        match column.value_kind {
            ValueKind::Boolean => Scalar::Boolean(value != 0.0),
            ValueKind::Category => match column.values.categories.get(value as usize) {
                Some(category) => Scalar::Text(category.into()),
                None => Scalar::Null,
            },
            ValueKind::Quantity | ValueKind::Count => Scalar::Number(value),
        }
    }
}
