//! A rule that is ready to be tried on the features of one class.

use std::sync::Arc;

use super::appearance::Appearance;
use super::condition::bound_condition;
use crate::filter::Expr;
use crate::model::feature::FeatureClass;
use crate::model::style::{Rule, Symbolizer};

pub struct PreparedRule {
    /// The position of its style in the layer.
    pub style: usize,
    pub condition: Expr,
    pub is_else: bool,
    pub has_filter: bool,
    pub title: Option<String>,
    /// None if it has only symbolizers for coverages.
    pub appearances: Option<Appearances>,
    pub coverage_symbolizer: Option<Symbolizer>,
}

impl PreparedRule {
    pub fn new(rule: &Rule, style: usize, class: &FeatureClass) -> Self {
        Self {
            style,
            condition: bound_condition(rule, &|name| class.property_type(name)),
            is_else: rule.is_else,
            has_filter: rule.condition.is_some(),
            title: rule.title().map(String::from),
            appearances: Appearances::of(rule),
            coverage_symbolizer: rule.symbolizers.iter().find(|each| each.is_for_coverage()).cloned(),
        }
    }
}

/// How a rule draws shapes of each dimension: by its first symbolizer for them, or else by its first of any.
pub struct Appearances {
    points: Arc<Appearance>,
    lines: Arc<Appearance>,
    surfaces: Arc<Appearance>,
}

impl Appearances {
    fn of(rule: &Rule) -> Option<Self> {
        let symbolizers = || rule.symbolizers.iter().filter(|symbolizer| !symbolizer.is_for_coverage());
        // Most rules have one symbolizer, whose appearance all three share.
        let first = Arc::new(Appearance::of(symbolizers().next()?));
        let by_name = |words: &[&str]| {
            let found = symbolizers()
                .enumerate()
                .find(|(_, symbolizer)| words.iter().any(|word| symbolizer.base.name.contains(word)));
            match found {
                Some((position, symbolizer)) if position > 0 => Arc::new(Appearance::of(symbolizer)),
                _ => first.clone(),
            }
        };
        Some(Self {
            points: by_name(&["Point"]),
            lines: by_name(&["Line"]),
            surfaces: by_name(&["Surface", "Polygon"]),
        })
    }

    /// `kind` is a [`Geometry::kind`](crate::geometry::Geometry::kind).
    pub fn for_kind(&self, kind: &str) -> &Arc<Appearance> {
        let ends_with_any = |endings: &[&str]| endings.iter().any(|ending| kind.ends_with(ending));
        if ends_with_any(&["Point", "Annotation"]) {
            &self.points
        } else if ends_with_any(&["LineString", "Curve", "LineByVector"]) {
            &self.lines
        } else {
            &self.surfaces
        }
    }
}
