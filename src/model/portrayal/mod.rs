//! Works out how a layer's rules draw each feature.

mod appearance;
mod coloring;
mod legend;
mod ramp;

use std::sync::Arc;

use foldhash::HashMap;

use super::feature::{Feature, FeatureClass, Properties};
use super::style::{Rule, Style, Symbolizer};
use crate::filter::{Comparison, Expr, ID, Operand, Type};
pub use appearance::{Appearance, DEFAULT_COLOR, palette};
pub use coloring::Coloring;
pub use legend::{LegendEntry, legend};
pub use ramp::Ramp;

/// Rules that are ready to be tried on features.
pub struct Portrayal {
    rules: Vec<Prepared>,
    /// Exporters write one rule for each feature, so those are found by id and not tried in turn.
    by_id: HashMap<String, Vec<usize>>,
    general: Vec<usize>,
}

struct Prepared {
    sheet: usize,
    condition: Expr,
    is_else: bool,
    title: Option<String>,
    /// By the first symbolizer for points, for lines and for surfaces, or else by the first of any.
    appearances: Option<[Arc<Appearance>; 3]>,
    coverage: Option<Symbolizer>,
}

fn condition(rule: &Rule, schema: &dyn Fn(&str) -> Option<Type>) -> Expr {
    let Some(mut condition) = rule.condition.clone() else { return Expr::Constant(rule.filter.is_none()) };
    if condition.bind(schema).is_ok() { condition } else { Expr::Constant(false) }
}

fn is_for_coverage(symbolizer: &Symbolizer) -> bool {
    matches!(symbolizer.base.local(), "GeoDiscreteCoverageSymbolizer" | "RasterSymbolizer")
}

fn rules(styles: &[Style]) -> impl Iterator<Item = (usize, &Rule)> {
    let sheets = styles.iter().map(|style| &style.sheet).enumerate();
    sheets.flat_map(|(position, sheet)| sheet.rules.iter().map(move |rule| (position, rule)))
}

impl Portrayal {
    pub fn new(styles: &[Style], class: &FeatureClass) -> Self {
        let mut portrayal = Self { rules: Vec::new(), by_id: HashMap::default(), general: Vec::new() };
        for (position, (sheet, rule)) in rules(styles).enumerate() {
            let condition = condition(rule, &|name| class.property_type(name));
            match condition.only_ids() {
                Some(ids) => {
                    ids.iter().for_each(|&id| portrayal.by_id.entry(id.into()).or_default().push(position))
                }
                None => portrayal.general.push(position),
            }
            let plain = || rule.symbolizers.iter().filter(|symbolizer| !is_for_coverage(symbolizer));
            let appearances = plain().next().map(|first| {
                let fallback = Arc::new(Appearance::of(first));
                [&["Point"][..], &["Line"], &["Surface", "Polygon"]].map(|words| {
                    let own = plain().skip(1).find(|s| words.iter().any(|word| s.base.name.contains(word)));
                    let is_first = words.iter().any(|word| first.base.name.contains(word));
                    own.filter(|_| !is_first).map_or(fallback.clone(), |own| Arc::new(Appearance::of(own)))
                })
            });
            let coverage = rule.symbolizers.iter().find(|symbolizer| is_for_coverage(symbolizer)).cloned();
            portrayal.rules.push(Prepared {
                sheet,
                condition,
                is_else: rule.is_else,
                title: rule.title().map(String::from),
                appearances,
                coverage,
            });
        }
        portrayal
    }

    /// The rules that apply, in document order. An else rule applies if no other in its sheet does.
    fn applicable(&self, subject: &Properties) -> Vec<&Prepared> {
        let own = self.by_id.get(&subject.feature.object.id).into_iter().flatten();
        let mut positions: Vec<usize> = own.chain(&self.general).copied().collect();
        positions.sort_unstable();
        let mut rules: Vec<_> = positions
            .into_iter()
            .map(|at| &self.rules[at])
            .filter(|rule| rule.condition.matches(subject))
            .collect();
        let decided: Vec<usize> = rules.iter().filter(|rule| !rule.is_else).map(|rule| rule.sheet).collect();
        rules.retain(|rule| !rule.is_else || !decided.contains(&rule.sheet));
        rules
    }

    /// The first rule that applies decides. `kind` is the feature's kind of geometry.
    pub fn appearance(&self, subject: &Properties, kind: &str) -> Option<Arc<Appearance>> {
        let is = |words: &[&str]| words.iter().any(|word| kind.ends_with(word));
        let dimension = if is(&["Point", "Annotation"]) {
            0
        } else {
            2 - usize::from(is(&["LineString", "Curve", "LineByVector"]))
        };
        self.applicable(subject)
            .into_iter()
            .find_map(|rule| Some(rule.appearances.as_ref()?[dimension].clone()))
    }

    /// The title of the first rule that applies, or else the value that it tests a field for.
    pub fn label(&self, subject: &Properties) -> Option<String> {
        let rule = *self.applicable(subject).first()?;
        rule.title.clone().or_else(|| match &rule.condition {
            Expr::Compare(Comparison::Equal, Operand::Property(name, _), Operand::Text(value))
                if name != ID =>
            {
                Some(value.clone())
            }
            _ => None,
        })
    }

    /// How the first coverage symbolizer that applies colours the feature.
    pub fn coloring<'a>(&self, class: &FeatureClass, feature: &'a Feature) -> Option<Coloring<'a>> {
        feature.coverages().next()?;
        let rules = self.applicable(&Properties { class, feature });
        rules.into_iter().find_map(|rule| Coloring::by_symbolizer(rule.coverage.as_ref()?, feature))
    }

    /// Whether a rule tests where a feature is, so that its shapes must be loaded.
    pub fn needs_geometry(&self) -> bool {
        let mut needed = false;
        for &position in &self.general {
            self.rules[position].condition.tests(&mut |test| needed |= matches!(test, Expr::Intersects(_)));
        }
        needed
    }

    pub fn bytes(&self) -> usize {
        self.rules.len() * 600
    }
}
