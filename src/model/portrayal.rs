//! Works out how a layer's rules draw each feature.

use std::sync::Arc;

use foldhash::HashMap;
use serde::Serialize;

use super::coverage::{Column, Coverage, ValueKind};
use super::feature::{Feature, FeatureClass, Properties};
use super::markup::Element;
use super::style::{Rgb, Rgba, Rule, Style, Symbolizer, Texture};
use crate::filter::{Comparison, Expr, ID, Operand, Scalar, Subject, Type};

/// The standard's default material.
pub const DEFAULT_COLOR: Rgba = [0.8, 0.8, 0.8, 1.0];

/// A colour for what no map gives one. Neighbouring numbers get colours that are told apart easily.
pub fn palette(number: u32) -> Rgba {
    const COLORS: [Rgb; 8] = [
        [0.85, 0.68, 0.4],
        [0.42, 0.62, 0.8],
        [0.55, 0.72, 0.45],
        [0.8, 0.47, 0.4],
        [0.65, 0.55, 0.76],
        [0.4, 0.72, 0.7],
        [0.88, 0.8, 0.45],
        [0.62, 0.52, 0.44],
    ];
    let [r, g, b] = COLORS[number as usize % COLORS.len()];
    [r, g, b, 1.0]
}

/// How a feature is drawn.
#[derive(Clone, Debug, Default, PartialEq, Serialize, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Appearance {
    /// Red, green, blue and opacity, from 0 to 1.
    #[schema(value_type = Vec<f64>)]
    pub color: Rgba,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Vec<f64>>)]
    pub back_color: Option<Rgba>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Vec<f64>>)]
    pub emissive_color: Option<Rgb>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub metallic: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub roughness: Option<f64>,
    /// Of a point's mark.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub size: Option<f64>,
    /// Of a line.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub width: Option<f64>,
    /// The path of an image under `files/`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub texture: Option<String>,
    #[serde(skip)]
    pub texture_mapping: Option<Arc<Texture>>,
}

impl Appearance {
    pub fn plain(color: Rgba) -> Self {
        Self { color, ..Self::default() }
    }

    fn of(symbolizer: &Symbolizer) -> Self {
        let (base, material) = (&symbolizer.base, symbolizer.material.as_deref());
        let number = |text: &str| text.parse().ok().filter(|value: &f64| value.is_finite());
        let painted = ["fill", "stroke"].into_iter().find_map(|paint| {
            let [r, g, b, _] = hex_color(svg_parameter(base, paint)?)?;
            let opacity = svg_parameter(base, &format!("{paint}-opacity")).and_then(number);
            Some([r, g, b, opacity.unwrap_or(1.0).clamp(0.0, 1.0)])
        });
        let texture = material.and_then(|material| material.base_texture.as_ref());
        Self {
            color: material.map(|material| material.color()).or(painted).unwrap_or(DEFAULT_COLOR),
            back_color: symbolizer.back.as_ref().map(|material| material.color()),
            emissive_color: material.and_then(|m| m.emissive_color).filter(|color| *color != [0.0; 3]),
            metallic: material.and_then(|material| material.metallic),
            roughness: material.and_then(|material| material.roughness),
            size: base.find("Size").and_then(|size| number(literal(size))),
            width: svg_parameter(base, "stroke-width").and_then(number),
            texture: texture.and_then(|texture| texture.image.clone()),
            texture_mapping: texture.cloned().map(Arc::new),
        }
    }
}

fn literal(element: &Element) -> &str {
    element.text_of("Literal").unwrap_or(&element.text)
}

fn svg_parameter<'a>(element: &'a Element, name: &str) -> Option<&'a str> {
    let own = element.local() == "SvgParameter" && element.attribute("name") == Some(name);
    if own {
        Some(literal(element))
    } else {
        element.children.iter().find_map(|child| svg_parameter(child, name))
    }
}

/// `#rrggbb` or `#rrggbbaa`.
fn hex_color(text: &str) -> Option<Rgba> {
    let digits = text.trim().strip_prefix('#').filter(|digits| matches!(digits.len(), 6 | 8))?;
    let part =
        |at: usize| u8::from_str_radix(digits.get(at..at + 2)?, 16).ok().map(|part| f64::from(part) / 255.0);
    Some([part(0)?, part(2)?, part(4)?, part(6).unwrap_or(1.0)])
}

/// Colours at values, in rising order.
#[derive(Clone, Debug, PartialEq, Serialize, utoipa::ToSchema)]
pub struct Ramp {
    pub stops: Vec<Stop>,
    /// Whether colours blend between stops, or each holds from its stop to the next.
    pub smooth: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, utoipa::ToSchema)]
pub struct Stop {
    pub value: f64,
    #[schema(value_type = Vec<f64>)]
    pub color: Rgba,
}

impl Ramp {
    /// Dark blue through green to yellow, for a field that the deliverable gives no colours.
    pub fn spanning([low, high]: [f64; 2]) -> Self {
        let colors =
            [[0.2, 0.1, 0.45], [0.15, 0.4, 0.65], [0.1, 0.65, 0.55], [0.55, 0.8, 0.3], [0.99, 0.9, 0.2]];
        let stop = |(step, [r, g, b]): (u8, Rgb)| Stop {
            value: low + (high - low) * f64::from(step) / 4.0,
            color: [r, g, b, 1.0],
        };
        Self { stops: (0..).zip(colors).map(stop).collect(), smooth: true }
    }

    fn of(symbolizer: &Symbolizer) -> Option<Self> {
        let function = symbolizer.base.child("ColorMap")?.children.first()?;
        let (mut stops, mut threshold) = (Vec::new(), f64::MIN);
        for part in &function.children {
            match part.local() {
                "InterpolationPoint" => stops.push(Stop {
                    value: part.text_of("Data")?.parse().ok()?,
                    color: hex_color(literal(part.child("Value")?))?,
                }),
                "Threshold" => threshold = literal(part).parse().ok()?,
                "Value" => stops.push(Stop { value: threshold, color: hex_color(literal(part))? }),
                _ => {}
            }
        }
        stops.retain(|stop| stop.value.is_finite());
        stops.sort_by(|a, b| a.value.total_cmp(&b.value));
        (!stops.is_empty()).then_some(Self { stops, smooth: function.local() == "Interpolate" })
    }

    pub fn color_at(&self, value: f64) -> Rgba {
        let above = self.stops.partition_point(|stop| stop.value <= value);
        match (self.stops.get(above.wrapping_sub(1)), self.stops.get(above)) {
            (Some(low), Some(high)) if self.smooth => {
                let t = (value - low.value) / (high.value - low.value);
                std::array::from_fn(|part| low.color[part] + t * (high.color[part] - low.color[part]))
            }
            (low, high) => low.or(high).map_or(DEFAULT_COLOR, |stop| stop.color),
        }
    }
}

/// A line of a layer's legend.
#[derive(Clone, Debug, Serialize, utoipa::ToSchema)]
pub struct LegendEntry {
    pub label: String,
    /// The rule's filter, as CQL2 text.
    pub filter: Option<String>,
    pub style: Option<Appearance>,
    /// The property field that the colours stand for.
    pub field: Option<String>,
    pub ramp: Option<Ramp>,
}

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

pub fn legend(styles: &[Style]) -> Vec<LegendEntry> {
    let mut entries = Vec::new();
    rules(styles).for_each(|(_, rule)| add_to_legend(rule, &mut entries));
    entries
}

fn add_to_legend(rule: &Rule, entries: &mut Vec<LegendEntry>) {
    let filter = rule.condition.as_ref().map(ToString::to_string);
    let label = match (rule.title(), &rule.condition) {
        (Some(title), _) => title.into(),
        (_, Some(Expr::Compare(Comparison::Equal, _, Operand::Text(value)))) => value.clone(),
        _ => filter.clone().unwrap_or_else(|| if rule.is_else { "other" } else { "all" }.into()),
    };
    let plain = rule.symbolizers.iter().find(|symbolizer| !is_for_coverage(symbolizer));
    if let Some(style) = plain.map(Appearance::of) {
        entries.push(LegendEntry {
            label: label.clone(),
            filter: filter.clone(),
            style: Some(style),
            field: None,
            ramp: None,
        });
    }
    for symbolizer in &rule.symbolizers {
        if let Some(ramp) = Ramp::of(symbolizer) {
            let field = ramp_field(symbolizer).map(String::from);
            entries.push(LegendEntry {
                label: label.clone(),
                filter: None,
                style: None,
                field,
                ramp: Some(ramp),
            });
        }
        symbolizer.rules.iter().for_each(|inner| add_to_legend(inner, entries));
    }
}

fn ramp_field(symbolizer: &Symbolizer) -> Option<&str> {
    let lookup = symbolizer.base.find("LookupValue");
    lookup.and_then(|lookup| lookup.text_of("PropertyName")).or(symbolizer.geometry())
}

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

    fn by_symbolizer(symbolizer: &Symbolizer, feature: &'a Feature) -> Option<Self> {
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
