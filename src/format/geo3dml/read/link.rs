//! Follows the references between files, once all of them have been read.

use foldhash::{HashMap, HashSet};

use super::Reader;
use crate::filter::{FilterError, Operand};
use crate::format::geo3dml::translate::filter;
use crate::model::feature::{FeatureClass, Member, Ordinal, Relation};
use crate::model::finding::{Code, Location};
use crate::model::markup::Element;
use crate::model::object::xml_name;
use crate::model::project::Layer;
use crate::model::style::Rule;

/// What is gathered for that while the files are read.
#[derive(Default)]
pub struct Links {
    pub relations: Vec<(Location, Relation)>,
    /// The features that the current model's relations write out: the relation, and the place among its members.
    pub inline: Vec<(usize, usize, Location, Element)>,
    /// Where each layer is, and each of its rules.
    pub layers: Vec<(Location, Vec<Location>)>,
    /// The file and position of the classes that were written with each id.
    pub classes: HashMap<String, Vec<(u32, u32)>>,
    /// For each class that has a field whose name XML forbids: the position of each name as it was written.
    pub field_names: HashMap<u32, HashMap<String, usize>>,
    pub models_by_file: HashMap<u32, Vec<u32>>,
    /// The document ids of coverages, where they are not as written.
    pub coverages: HashMap<String, String>,
    pub metadata_at: Option<Location>,
}

/// The path in a reference, and the id as written and as it reads with its escapes undone.
/// The standard's own example leaves out the `#`.
fn split(href: &str) -> (&str, [String; 2]) {
    let (path, id) = href.split_once('#').unwrap_or(("", href));
    (path, [id.into(), percent_encoding::percent_decode_str(id).decode_utf8_lossy().into_owned()])
}

impl Reader<'_> {
    pub(super) fn link(&mut self) -> Vec<(Location, Relation)> {
        // After a file that could not be read, a reference that leads nowhere is only a consequence.
        self.xml.findings.muted = self.xml.incomplete;
        let mut relations = std::mem::take(&mut self.links.relations);
        for (at, relation) in &mut relations {
            self.xml.findings.about(&relation.object.id, "");
            let members = std::iter::once(&mut relation.source).chain(&mut relation.targets);
            for member in members.filter(|member| member.feature.is_none() && !member.id.is_empty()) {
                self.link_member(member, relation.model, *at);
            }
        }
        let (mut layers, places) =
            (std::mem::take(&mut self.project.layers), std::mem::take(&mut self.links.layers));
        let mut places = places.iter();
        for layers in layers.chunk_by_mut(|a, b| a.map == b.map) {
            let places: Vec<_> = places.by_ref().take(layers.len()).collect();
            self.link_classes(layers, &places);
            let classes = std::mem::take(&mut self.project.classes);
            layers
                .iter_mut()
                .zip(places)
                .for_each(|(layer, places)| self.link_rules(layer, &classes, &places.1));
            self.project.classes = classes;
        }
        self.project.layers = layers;
        relations
    }

    fn file_of(&self, path: &str, from: Location) -> Option<u32> {
        if path.is_empty() { Some(from.file) } else { self.package.find(path, Some(from.file)).file() }
    }

    fn link_member(&mut self, member: &mut Member, model: u32, at: Location) {
        let (path, ids) = split(&member.id);
        let in_file = self
            .file_of(path, at)
            .filter(|&file| file != at.file)
            .and_then(|file| self.links.models_by_file.get(&file));
        let models = in_file.map_or(std::slice::from_ref(&model), Vec::as_slice);
        let features = &mut self.ids.features;
        let near = ids.iter().find_map(|id| models.iter().find_map(|&model| features.find_in(model, id)));
        match near
            .map(|ordinal| (ordinal, false))
            .or_else(|| ids.iter().find_map(|id| features.find_anywhere(id)))
        {
            Some((ordinal, is_ambiguous)) => {
                if is_ambiguous {
                    self.xml.findings.add(Code::ReferenceAmbiguous, at, format_args!("Several models have a feature `{}`. The first was taken; put its file before the #.", ids[0]));
                }
                *member = features.member(ordinal);
            }
            None => self.xml.findings.add(
                Code::ReferenceUnresolved,
                at,
                format_args!(
                    "There is no feature `{}`. The reference is kept as it is; correct it.",
                    member.id
                ),
            ),
        }
    }

    /// The classes that a layer's reference may mean.
    fn candidates(&self, layer: &Layer, at: Location) -> Vec<u32> {
        let Some((path, ids)) = layer.lost_class.as_deref().map(split) else { return Vec::new() };
        let all = ids.iter().find_map(|id| self.links.classes.get(id)).map_or(&[][..], Vec::as_slice);
        let file = self.file_of(path, at).filter(|file| all.iter().any(|class| class.0 == *file));
        all.iter().filter(|class| file.is_none_or(|file| class.0 == file)).map(|class| class.1).collect()
    }

    /// Links the layers of one map. Where several classes have an id, the map's other layers and its name
    /// show which model is meant.
    fn link_classes(&mut self, layers: &mut [Layer], places: &[&(Location, Vec<Location>)]) {
        let candidates = layers.iter().zip(places).map(|(layer, place)| self.candidates(layer, place.0));
        let model_of = |class: &u32| self.project.classes[*class as usize].model;
        let in_use: HashSet<u32> =
            candidates.filter(|classes| classes.len() == 1).flatten().map(|class| model_of(&class)).collect();
        for (layer, (at, _)) in layers.iter_mut().zip(places) {
            let classes = self.candidates(layer, *at);
            let Some(href) = &layer.lost_class else { continue };
            self.xml.findings.about(&layer.object.id, "");
            let map_name = self.project.maps.get(layer.map as usize).map(|map| &map.name);
            let is_namesake =
                |class: &&u32| Some(&self.project.models[model_of(class) as usize].name) == map_name;
            let likely = classes
                .iter()
                .find(|class| in_use.contains(&model_of(class)))
                .or_else(|| classes.iter().find(is_namesake));
            if classes.is_empty() {
                self.xml.findings.add(
                    Code::ReferenceUnresolved,
                    *at,
                    format_args!(
                        "There is no feature class `{href}`, so the layer is empty. Correct the reference."
                    ),
                );
                continue;
            } else if likely.is_none() {
                self.xml.findings.add(Code::ReferenceAmbiguous, *at, format_args!("Several models have a class `{href}`. The first was taken; put its file before the #."));
            }
            (layer.class, layer.lost_class) = (likely.or(classes.first()).copied(), None);
        }
    }

    fn link_rules(&mut self, layer: &mut Layer, classes: &[FeatureClass], places: &[Location]) {
        let Some(class) = layer.class.filter(|_| !places.is_empty()).map(|class| &classes[class as usize])
        else {
            return;
        };
        self.xml.findings.about(&layer.object.id, &class.object.id);
        let written =
            layer.class.and_then(|class| self.links.field_names.get(&class)).cloned().unwrap_or_default();
        let fields = || written.iter().map(|(name, &position)| (name.as_str(), &class.fields[position]));
        let names = [
            fields().map(|(name, field)| (name, field.name.as_str())).collect(),
            fields().map(|(name, field)| (name, field.document_name())).collect(),
        ];
        for (rule, at) in layer.styles.iter_mut().flat_map(|style| &mut style.sheet.rules).zip(places) {
            self.link_rule(rule, class, &names, *at);
        }
    }

    /// Gives the condition the ids and names that are served, and the filter those that documents have.
    fn link_rule(
        &mut self,
        rule: &mut Rule,
        class: &FeatureClass,
        [to_public, to_document]: &[HashMap<&str, &str>; 2],
        at: Location,
    ) {
        for name in rule
            .symbolizers
            .iter_mut()
            .filter_map(|symbolizer| symbolizer.base.child_mut("Geometry")?.child_mut("PropertyName"))
        {
            self.links.coverages.get(&name.text).into_iter().for_each(|id| name.text.clone_from(id));
        }
        let Some(written) = &mut rule.filter else { return };
        let features = &self.ids.features;
        let member =
            |id: &str| features.find_in(class.model, id).map(|ordinal: Ordinal| features.member(ordinal));
        let mut public = written.clone();
        filter::map_ids(&mut public, &mut |id| member(id).map(|member| member.id));
        filter::map_names(&mut public, to_public);
        filter::map_ids(written, &mut |id| {
            member(id).map(|member| member.xml_id.unwrap_or_else(|| xml_name(&member.id).into()))
        });
        filter::map_names(written, to_document);
        let outcome = filter::read(&public).and_then(|mut condition| {
            // Exporters are careless of case, and a name that fits only one field can mean no other.
            condition.properties_mut(&mut |name| {
                let mut alike = class.fields.iter().filter(|field| field.name.eq_ignore_ascii_case(name));
                if let (None, Some(only), None) = (class.property_type(name), alike.next(), alike.next()) {
                    let message = format_args!(
                        "The filter names {}, which was read as the field `{}`. Spell it so.",
                        Operand::property(&*name),
                        only.name
                    );
                    self.xml.findings.add(Code::StyleUnknownField, at, message);
                    name.clone_from(&only.name);
                }
            });
            rule.condition = Some(condition.clone());
            condition.bind(&|name| class.property_type(name))
        });
        let is_on_coverage =
            rule.symbolizers.iter().any(|symbolizer| symbolizer.base.local() == "RasterSymbolizer");
        match outcome {
            Err(FilterError::UnknownProperty(_)) if is_on_coverage => {}
            Err(cause) => self.xml.findings.add(
                Code::StyleUnknownField,
                at,
                format_args!(
                    "The rule applies to no feature of `{}`: {cause}. Correct the filter.",
                    class.object.id
                ),
            ),
            Ok(()) => {}
        }
    }
}
