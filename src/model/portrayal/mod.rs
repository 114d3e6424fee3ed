//! Works out how a layer's rules draw each feature.

mod appearance;
mod coloring;
mod condition;
mod legend;
mod parameters;
mod prepared;
mod ramp;
mod unit_name;
mod value_scale;

use std::sync::Arc;

use foldhash::HashMap;

use super::feature::{Feature, FeatureClass, FeatureProperties};
use super::style::Style;
use crate::filter::{self, Comparison, Expr, Operand};
pub use appearance::{Appearance, DEFAULT_COLOR, distinct_color, unmapped_color};
pub use coloring::{Coloring, FieldRamp};
pub use legend::{LegendEntry, legend};
use prepared::PreparedRule;
pub use ramp::Ramp;
pub use unit_name::{SIDE_FIELDS, UnitFields, UnitName};
pub use value_scale::{ColorField, MAX_CATEGORIES, ValueScale};

/// About how much memory one prepared rule takes.
const BYTES_PER_RULE: usize = 600;

/// A layer's rules, ready to be tried on features.
#[derive(Default)]
pub struct Portrayal {
    /// In document order.
    rules: Vec<PreparedRule>,
    /// The positions of the rules that only list ids. Exporters write one such rule for each feature, so
    /// they are looked up and not tried in turn.
    by_id: HashMap<String, Vec<usize>>,
    /// The positions of all other rules.
    general: Vec<usize>,
}

impl Portrayal {
    pub fn new(styles: &[Style], class: &FeatureClass) -> Self {
        let mut portrayal = Self::default();
        for (style_position, style) in styles.iter().enumerate() {
            for rule in &style.sheet.rules {
                portrayal.push(PreparedRule::new(rule, style_position, class));
            }
        }
        portrayal
    }

    fn push(&mut self, rule: PreparedRule) {
        let position = self.rules.len();
        match rule.condition.only_ids() {
            Some(ids) => {
                for id in ids {
                    self.by_id.entry(id.into()).or_default().push(position);
                }
            }
            None => self.general.push(position),
        }
        self.rules.push(rule);
    }

    /// The rules that apply, in document order. An else rule applies if no other in its style does.
    fn applicable_rules(&self, subject: &FeatureProperties) -> Vec<&PreparedRule> {
        let own = self.by_id.get(&subject.feature.object.id).into_iter().flatten();
        let mut positions: Vec<usize> = own.chain(&self.general).copied().collect();
        positions.sort_unstable();
        let candidates = positions.into_iter().map(|position| &self.rules[position]);
        let mut rules: Vec<_> = candidates.filter(|rule| rule.condition.matches(subject)).collect();
        let decided_styles: Vec<usize> =
            rules.iter().filter(|rule| !rule.is_else).map(|rule| rule.style).collect();
        rules.retain(|rule| !rule.is_else || !decided_styles.contains(&rule.style));
        rules
    }

    /// The first rule that applies decides. `kind` is the feature's kind of geometry.
    pub fn appearance(&self, subject: &FeatureProperties, kind: &str) -> Option<Arc<Appearance>> {
        let rules = self.applicable_rules(subject);
        let appearances = rules.into_iter().find_map(|rule| rule.appearances.as_ref())?;
        Some(appearances.for_kind(kind).clone())
    }

    /// The title of the first rule that applies, or else the value that it tests a field for. A rule
    /// for all features says nothing about one of them, and nor does one that only colours a property field.
    pub fn label(&self, subject: &FeatureProperties) -> Option<String> {
        let rule = self.applicable_rules(subject).into_iter().find(|rule| rule.appearances.is_some())?;
        if !rule.has_filter {
            return None;
        }
        if let Some(title) = &rule.title {
            return Some(title.clone());
        }
        match &rule.condition {
            Expr::Compare(Comparison::Equal, Operand::Property(name, _), Operand::Text(value))
                if name != filter::ID =>
            {
                Some(value.clone())
            }
            _ => None,
        }
    }

    /// How the first coverage symbolizer that applies to `whole` colours `feature`, which is that or a part
    /// of it.
    pub fn coloring<'a>(
        &self,
        class: &FeatureClass,
        whole: &Feature,
        feature: &'a Feature,
    ) -> Option<Coloring<'a>> {
        // Most features have no coverage, and need no rule tried.
        feature.coverages().next()?;
        let rules = self.applicable_rules(&FeatureProperties { class, feature: whole });
        let mut symbolizers = rules.into_iter().filter_map(|rule| rule.coverage_symbolizer.as_ref());
        symbolizers.find_map(|symbolizer| Coloring::by_symbolizer(symbolizer, feature))
    }

    /// Whether a rule tests where a feature is, so that its shapes must be loaded.
    pub fn needs_geometry(&self) -> bool {
        let mut needed = false;
        for &position in &self.general {
            self.rules[position]
                .condition
                .visit_predicates(&mut |test| needed |= matches!(test, Expr::Intersects(_)));
        }
        needed
    }

    /// About how much memory it takes.
    pub fn bytes(&self) -> usize {
        self.rules.len() * BYTES_PER_RULE
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::feature::Field;
    use crate::model::field::{FieldDefinition, FieldKind, Value};
    use crate::model::object::Object;
    use crate::model::style::{Rgba, Rule, Symbolizer, SymbolizerKind};

    const RED: Rgba = [1.0, 0.0, 0.0, 1.0];
    const BLUE: Rgba = [0.0, 0.0, 1.0, 0.5];

    /// The colour of a feature whose field `rock` has this value.
    fn color_of(style: &Style, rock: &str, geometry_kind: &str) -> Option<Rgba> {
        let fields = vec![FieldDefinition::new("rock", FieldKind::Category)];
        let class = FeatureClass { fields, ..FeatureClass::default() };
        let feature = Feature { fields: vec![Field::new(0, Value::Text(rock.into()))], ..Feature::default() };
        let portrayal = Portrayal::new(std::slice::from_ref(style), &class);
        let subject = FeatureProperties { class: &class, feature: &feature };
        portrayal.appearance(&subject, geometry_kind).map(|appearance| appearance.color)
    }

    #[test]
    fn a_single_color_draws_every_kind_of_shape() {
        let style = Style::single_color(Object::default(), SymbolizerKind::Surface, BLUE);
        assert_eq!(color_of(&style, "sand", "GeoTin"), Some(BLUE));
        assert_eq!(color_of(&style, "clay", "Point"), Some(BLUE));
    }

    #[test]
    fn an_else_rule_draws_what_no_other_does_wherever_it_stands() {
        let rule = |color| Rule::new("title", Symbolizer::colored(SymbolizerKind::Surface, color));
        let rules = vec![Rule { is_else: true, ..rule(BLUE) }, rule(RED).where_equal("rock", "sand")];
        let style = Style::new(Object::default(), rules);
        assert_eq!(color_of(&style, "sand", "GeoTin"), Some(RED));
        assert_eq!(color_of(&style, "clay", "GeoTin"), Some(BLUE));
    }

    #[test]
    fn a_shape_takes_the_symbolizer_for_its_dimension_or_else_the_first() {
        let mut rule = Rule::new("title", Symbolizer::colored(SymbolizerKind::Surface, RED));
        rule.symbolizers.push(Symbolizer::colored(SymbolizerKind::Line, BLUE));
        let style = Style::new(Object::default(), vec![rule]);
        assert_eq!(color_of(&style, "sand", "MultiCurve"), Some(BLUE));
        assert_eq!(color_of(&style, "sand", "Point"), Some(RED));
    }
}
