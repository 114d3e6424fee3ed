//! Colours the places of a coverage, by a ramp or by rules on its fields.

use std::io;

use super::appearance::Appearance;
use super::condition::bound_condition;
use super::ramp::{Ramp, ramp_field};
use super::value_scale::{ColorField, ValueScale};
use crate::filter::{Expr, Scalar, Subject, Type};
use crate::model::coverage::{Column, Coverage, ValueKind, ValueLayout};
use crate::model::feature::Feature;
use crate::model::shape::Shape;
use crate::model::style::{Rgba, Rule, Symbolizer};

/// A colour for each place of a coverage.
pub struct Coloring<'a> {
    pub coverage: &'a Coverage,
    method: ColoringMethod<'a>,
}

enum ColoringMethod<'a> {
    Ramp(FieldRamp<'a>),
    /// The first rule that applies decides.
    Rules {
        rules: Vec<ColorRule>,
        /// Those that the rules test.
        columns: Vec<&'a Column>,
    },
}

/// A field, and the colours of its values.
pub struct FieldRamp<'a> {
    pub column: &'a Column,
    pub scale: ValueScale,
}

struct ColorRule {
    condition: Expr,
    color: Rgba,
}

impl<'a> Coloring<'a> {
    /// Colours by a field with the default colours. May block.
    pub fn by_field(feature: &'a Feature, field: &ColorField) -> io::Result<Option<Self>> {
        for coverage in feature.coverages() {
            if let Some(column) = coverage.columns.iter().find(|column| column.definition.name == field.name)
                && let Some(scale) = field.scale(column)?
            {
                return Ok(Some(Self::by_scale(coverage, column, scale)));
            }
        }
        Ok(None)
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
            return Some(Self::by_scale(coverage, column, ValueScale::of_ramp(ramp)));
        }
        Self::by_rules(find_coverage(feature, symbolizer.geometry())?, &symbolizer.rules)
    }

    fn by_scale(coverage: &'a Coverage, column: &'a Column, scale: ValueScale) -> Self {
        Self { coverage, method: ColoringMethod::Ramp(FieldRamp { column, scale }) }
    }

    fn by_rules(coverage: &'a Coverage, rules: &[Rule]) -> Option<Self> {
        let schema = |name: &str| find_column(coverage, name).map(filter_type);
        let mut else_rules_last: Vec<&Rule> = rules.iter().collect();
        else_rules_last.sort_by_key(|rule| rule.is_else);
        let mut color_rules = Vec::new();
        let mut names = Vec::new();
        for rule in else_rules_last {
            if let Some(symbolizer) = rule.symbolizers.first() {
                let mut condition = bound_condition(rule, &schema);
                condition.properties_mut(&mut |name| names.push(name.clone()));
                color_rules.push(ColorRule { condition, color: Appearance::of(symbolizer).color });
            }
        }
        if color_rules.is_empty() {
            return None;
        }
        let is_tested = |column: &&Column| names.iter().any(|name| has_name(column, name));
        let columns = coverage.columns.iter().filter(is_tested).collect();
        Some(Self { coverage, method: ColoringMethod::Rules { rules: color_rules, columns } })
    }

    /// A coverage is drawn on the shape that it comes with. With none, a feature's first shape is drawn.
    pub fn drawn_shape<'f>(coloring: Option<&Self>, feature: &'f Feature) -> Option<&'f Shape> {
        let is_colored =
            |coverage: &Coverage| coloring.is_some_and(|own| std::ptr::eq(coverage, own.coverage));
        let mut shaped = feature.geometries.iter().filter(|each| each.shape.is_some());
        let colored = shaped.clone().find(|each| each.coverages.iter().any(is_colored));
        colored.or(shaped.next())?.shape.as_ref()
    }

    /// None if it colours by rules.
    pub fn field_ramp(&self) -> Option<&FieldRamp<'a>> {
        match &self.method {
            ColoringMethod::Ramp(field_ramp) => Some(field_ramp),
            ColoringMethod::Rules { .. } => None,
        }
    }

    /// The colours of some vertices, edges, faces or cells: None where there is no value, or no rule for it.
    /// Only their values are read. May block.
    pub fn colors(&self, layout: &ValueLayout, items: &[usize]) -> io::Result<Vec<Option<Rgba>>> {
        let gather = |column: &Column| GatheredColumn::new(column, layout, items);
        let mut colors = Vec::with_capacity(items.len());
        match &self.method {
            ColoringMethod::Ramp(FieldRamp { column, scale }) => {
                let gathered = gather(column)?;
                for position in 0..items.len() {
                    colors.push(gathered.magnitude_at(position).map(|magnitude| scale.color_of(magnitude)));
                }
            }
            ColoringMethod::Rules { rules, columns } => {
                let columns: Vec<_> = columns.iter().copied().map(gather).collect::<io::Result<_>>()?;
                for position in 0..items.len() {
                    let subject = PlaceProperties { columns: &columns, position };
                    let rule = rules.iter().find(|rule| rule.condition.matches(&subject));
                    colors.push(rule.map(|rule| rule.color));
                }
            }
        }
        Ok(colors)
    }
}

/// The values of a column for a list of items.
struct GatheredColumn {
    column: Column,
    /// Where each is in the whole column.
    places: Vec<Option<usize>>,
}

impl GatheredColumn {
    fn new(column: &Column, layout: &ValueLayout, items: &[usize]) -> io::Result<Self> {
        let place_of = |&item| layout.place(column, item).filter(|&place| (place as u64) < column.count);
        let places: Vec<_> = items.iter().map(place_of).collect();
        Ok(Self { column: column.gather(&places)?, places })
    }

    /// In a ragged column, an item with no place must not pass for an empty vector.
    fn magnitude_at(&self, position: usize) -> Option<f64> {
        self.places[position]?;
        self.column.magnitude_at(position)
    }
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

fn find_column<'a>(coverage: &'a Coverage, name: &str) -> Option<&'a Column> {
    coverage.columns.iter().find(|column| has_name(column, name))
}

/// A style may name a field as it was submitted, or as documents name it.
fn has_name(column: &Column, name: &str) -> bool {
    column.definition.name == name || column.definition.document_name() == name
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
    columns: &'a [GatheredColumn],
    position: usize,
}

impl Subject for PlaceProperties<'_> {
    fn property(&self, name: &str) -> Scalar<'_> {
        let named = self.columns.iter().find(|gathered| has_name(&gathered.column, name));
        let Some(gathered) = named else { return Scalar::Null };
        let Some(value) = gathered.magnitude_at(self.position) else { return Scalar::Null };
        let column = &gathered.column;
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
