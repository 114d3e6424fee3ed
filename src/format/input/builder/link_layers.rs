//! Finds the classes that layers refer to.

use foldhash::HashSet;

use super::ProjectBuilder;
use super::reference::ObjectReference;
use crate::model::finding::{Code, Findings, Location};
use crate::model::position::{ClassIndex, MapIndex, ModelIndex};
use crate::model::project::Layer;

impl ProjectBuilder<'_> {
    pub(super) fn link_layers(&mut self, findings: &mut Findings) {
        let locations = std::mem::take(&mut self.draft.unlinked_layers);
        let mut layers = std::mem::take(&mut self.draft.project.layers);
        let first_unlinked = layers.len() - locations.len();
        let mut unlinked: Vec<_> = layers[first_unlinked..].iter_mut().zip(locations).collect();
        for of_one_map in unlinked.chunk_by_mut(|(layer, _), (next, _)| layer.map == next.map) {
            let certain_models = self.certain_models(of_one_map);
            for (layer, at) in of_one_map {
                self.link_layer(layer, &certain_models, *at, findings);
            }
        }
        self.draft.project.layers = layers;
    }

    /// The models of those layers whose reference fits exactly one class.
    fn certain_models(&self, layers: &[(&mut Layer, Location)]) -> HashSet<ModelIndex> {
        let mut models = HashSet::default();
        for (layer, at) in layers {
            if let Some(reference) = &layer.lost_class
                && let [only] = self.candidate_classes(reference, *at)[..]
            {
                models.insert(self.model_of(only));
            }
        }
        models
    }

    fn link_layer(
        &self,
        layer: &mut Layer,
        certain_models: &HashSet<ModelIndex>,
        at: Location,
        findings: &mut Findings,
    ) {
        let Some(reference) = &layer.lost_class else { return };
        findings.about(&layer.object.id, "");
        let candidates = self.candidate_classes(reference, at);
        let Some(&first) = candidates.first() else {
            let message = format_args!(
                "There is no feature class `{reference}`, so the layer is empty. Correct the reference."
            );
            findings.add(Code::ReferenceUnresolved, at, message);
            return;
        };
        let likely = self.likely_class(&candidates, layer.map, certain_models);
        if likely.is_none() {
            let message = format_args!(
                "Several models have a class `{reference}`. The first was taken; put its file before the #."
            );
            findings.add(Code::ReferenceAmbiguous, at, message);
        }
        layer.class = Some(likely.unwrap_or(first));
        layer.lost_class = None;
    }

    /// The classes with the id that a reference gives. If its file has any of them, only those.
    fn candidate_classes(&self, reference: &str, at: Location) -> Vec<ClassIndex> {
        let reference = ObjectReference::parse(reference, at, self.package);
        let Some(namesakes) = reference.look_up(|id| self.draft.classes_by_source_id.get(id)) else {
            return Vec::new();
        };
        let in_file = namesakes.iter().filter(|namesake| Some(namesake.file) == reference.file);
        let classes: Vec<ClassIndex> = in_file.map(|namesake| namesake.class).collect();
        if classes.is_empty() { namesakes.iter().map(|namesake| namesake.class).collect() } else { classes }
    }

    /// Where several classes have an id, the map's other layers show which model is meant, or else its name.
    fn likely_class(
        &self,
        candidates: &[ClassIndex],
        map: MapIndex,
        certain_models: &HashSet<ModelIndex>,
    ) -> Option<ClassIndex> {
        if let Some(&class) = candidates.iter().find(|&&class| certain_models.contains(&self.model_of(class)))
        {
            return Some(class);
        }
        let project = self.project();
        let map = project.maps.get(map.index())?;
        candidates
            .iter()
            .copied()
            .find(|&class| project.models[self.model_of(class).index()].name == map.name)
    }

    fn model_of(&self, class: ClassIndex) -> ModelIndex {
        self.project().classes[class.index()].model
    }
}
