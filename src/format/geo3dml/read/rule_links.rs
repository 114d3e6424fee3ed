//! Completes the rules of each layer once its class is known.
//!
//! A filter names features and fields as the upload does. The rule's `filter` must name them as documents
//! do, and its `condition` as they are served.

use foldhash::HashMap;

use crate::filter::{Expr, FilterError, Operand};
use crate::format::geo3dml::translate::filter;
use crate::format::input::{FieldLookup, ProjectBuilder};
use crate::model::feature::{FeatureClass, Member};
use crate::model::finding::{Code, Findings, Location};
use crate::model::markup::Element;
use crate::model::object::xml_name;
use crate::model::position::{ClassIndex, LayerIndex};
use crate::model::style::{Rule, Style};

/// What is gathered for that while the files are read.
#[derive(Default)]
pub struct RuleLinks {
    layers: Vec<LayerRules>,
    /// For each class that has a field whose name XML forbids.
    field_names: HashMap<ClassIndex, FieldLookup>,
}

struct LayerRules {
    layer: LayerIndex,
    /// Where each rule is, in the order of the layer's styles.
    locations: Vec<Location>,
}

impl RuleLinks {
    pub fn add_layer(&mut self, layer: LayerIndex, locations: Vec<Location>) {
        if !locations.is_empty() {
            self.layers.push(LayerRules { layer, locations });
        }
    }

    pub fn add_field_names(&mut self, class: ClassIndex, names: FieldLookup) {
        self.field_names.insert(class, names);
    }

    /// The builder must have linked the layers to their classes.
    pub fn link(&self, builder: &mut ProjectBuilder, findings: &mut Findings) {
        for rules in &self.layers {
            let mut styles = std::mem::take(builder.styles_mut(rules.layer));
            self.link_layer(&mut styles, rules, builder, findings);
            *builder.styles_mut(rules.layer) = styles;
        }
    }

    fn link_layer(
        &self,
        styles: &mut [Style],
        rules: &LayerRules,
        builder: &ProjectBuilder,
        findings: &mut Findings,
    ) {
        let layer = &builder.project().layers[rules.layer.index()];
        let Some(class_index) = layer.class else { return };
        let class = &builder.project().classes[class_index.index()];
        findings.about(&layer.object.id, &class.object.id);
        let linker = RuleLinker::new(builder, class, self.field_names.get(&class_index));
        let all_rules = styles.iter_mut().flat_map(|style| &mut style.sheet.rules);
        for (rule, &at) in all_rules.zip(&rules.locations) {
            linker.rename_coverages(rule);
            linker.link_filter(rule, at, findings);
        }
    }
}

/// Links rules to one class.
struct RuleLinker<'a, 'b> {
    builder: &'a ProjectBuilder<'b>,
    class: &'a FeatureClass,
    /// The names that fields are served under, by their names in the upload.
    public_names: HashMap<&'a str, &'a str>,
    /// The names that fields have in documents, by their names in the upload.
    document_names: HashMap<&'a str, &'a str>,
}

impl<'a, 'b> RuleLinker<'a, 'b> {
    fn new(builder: &'a ProjectBuilder<'b>, class: &'a FeatureClass, names: Option<&'a FieldLookup>) -> Self {
        let mut public_names = HashMap::default();
        let mut document_names = HashMap::default();
        if let Some(names) = names {
            for (name, position) in names.names() {
                let field = &class.fields[position];
                public_names.insert(name, field.name.as_str());
                document_names.insert(name, field.document_name());
            }
        }
        Self { builder, class, public_names, document_names }
    }

    /// A symbolizer names the coverage that it draws by its document id.
    fn rename_coverages(&self, rule: &mut Rule) {
        for symbolizer in &mut rule.symbolizers {
            if let Some(geometry) = symbolizer.base.child_mut("Geometry")
                && let Some(name) = geometry.child_mut("PropertyName")
                && let Some(id) = self.builder.renamed_coverage(&name.text)
            {
                name.text = id.into();
            }
        }
    }

    fn link_filter(&self, rule: &mut Rule, at: Location, findings: &mut Findings) {
        let Some(markup) = &mut rule.filter else { return };
        let parsed = self.parse_condition(markup);
        self.rename_for_documents(markup);
        let checked = match parsed {
            Ok(mut condition) => {
                self.correct_letter_case(&mut condition, at, findings);
                rule.condition = Some(condition.clone());
                condition.bind(&|name| self.class.property_type(name))
            }
            Err(cause) => Err(cause),
        };
        let Err(cause) = checked else { return };
        // The filter of a raster rule may name a field of the coverage.
        let is_raster =
            rule.symbolizers.iter().any(|symbolizer| symbolizer.base.local() == "RasterSymbolizer");
        if is_raster && matches!(cause, FilterError::UnknownProperty(_)) {
            return;
        }
        let message = format_args!(
            "The rule applies to no feature of `{}`: {cause}. Correct the filter.",
            self.class.object.id
        );
        findings.add(Code::StyleUnknownField, at, message);
    }

    /// What the filter means, with the ids and names that are served.
    fn parse_condition(&self, markup: &Element) -> Result<Expr, FilterError> {
        let mut markup = markup.clone();
        filter::map_ids(&mut markup, &mut |id| Some(self.feature(id)?.id));
        filter::map_names(&mut markup, &self.public_names);
        filter::read(&markup)
    }

    fn rename_for_documents(&self, markup: &mut Element) {
        filter::map_ids(markup, &mut |id| {
            let feature = self.feature(id)?;
            Some(feature.xml_id.unwrap_or_else(|| xml_name(&feature.id).into()))
        });
        filter::map_names(markup, &self.document_names);
    }

    fn feature(&self, source_id: &str) -> Option<Member> {
        let ordinal = self.builder.find_feature(self.class.model, source_id)?;
        Some(self.builder.member(ordinal))
    }

    /// Exporters are careless of case, and a name that fits only one field can mean no other.
    fn correct_letter_case(&self, condition: &mut Expr, at: Location, findings: &mut Findings) {
        condition.properties_mut(&mut |name| {
            if self.class.property_type(name).is_some() {
                return;
            }
            let mut alike = self.class.fields.iter().filter(|field| field.name.eq_ignore_ascii_case(name));
            let Some(field) = alike.next() else { return };
            if alike.next().is_some() {
                return;
            }
            let message = format_args!(
                "The filter names {}, which was read as the field `{}`. Spell it so.",
                Operand::property(&*name),
                field.name
            );
            findings.add(Code::StyleUnknownField, at, message);
            name.clone_from(&field.name);
        });
    }
}
