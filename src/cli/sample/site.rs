//! A project that is built up model by model and class by class, and then written as a document.

use std::io;

use super::geology::to_survey_coordinates;
use crate::format::geo3dml::write::ContentSource;
use crate::geometry::{Geometry, Path, Xyz};
use crate::model::coverage::Coverage;
use crate::model::feature::{Feature, FeatureClass, Field, Member, Relation, Representation};
use crate::model::field::{FieldDefinition, Value};
use crate::model::markup::Element;
use crate::model::object::Object;
use crate::model::position::{ClassIndex, MapIndex, ModelIndex, Ordinal};
use crate::model::project::{Layer, Map, Metadata, Model, Project};
use crate::model::shape::Shape;
use crate::model::style::{Rule, Style};

/// CGCS2000, 3° Gauss-Krüger zone 39.
const EPSG_CODE: &str = "4527";

#[derive(Default)]
pub struct Site {
    pub project: Project,
    features: Vec<Feature>,
    relations: Vec<Relation>,
}

/// One side of a relation.
pub struct Role<T> {
    pub name: &'static str,
    pub played_by: T,
}

impl Site {
    /// Starts a model, and a map of it.
    pub fn start_model(&mut self, id: &str, name: &str, kind: &str) {
        let system = Element::parent(
            "CoordinateReferenceSystem",
            [Element::leaf("Identifier", "EPSG"), Element::leaf("Parameter", EPSG_CODE)],
        );
        let entries =
            vec![Element::parent("SpatialReferenceSystem", [system]), Element::leaf("ToolName", "geo3dml")];
        self.project.models.push(Model {
            id: id.into(),
            name: name.into(),
            kind: kind.into(),
            metadata: Metadata { entries, ..Metadata::default() },
            extras: Vec::new(),
        });
        self.project.maps.push(Map { id: name.into(), name: name.into(), ..Map::default() });
    }

    fn current_model(&self) -> ModelIndex {
        ModelIndex::from_index(self.project.models.len() - 1)
    }

    /// Starts a class in the current model, and a layer that draws it by these rules.
    pub fn start_class(&mut self, id: &str, name: &str, fields: Vec<FieldDefinition>, rules: Vec<Rule>) {
        let model = self.current_model();
        // Each model has one map, at the same position.
        let map = MapIndex::new(model.get());
        let class = ClassIndex::from_index(self.project.classes.len());
        self.project.classes.push(FeatureClass {
            object: Object::named(id, name),
            model,
            fields,
            first: Ordinal::from_index(self.features.len()),
            ..FeatureClass::default()
        });
        let for_coverage = rules.iter().flat_map(|rule| &rule.symbolizers).any(|each| each.is_for_coverage());
        let mut style = Style::new(Object::with_id(format!("{id}-style")), rules);
        style.sheet.for_coverage = for_coverage;
        self.project.layers.push(Layer::new(Object::named(format!("{id}-layer"), name), map, class, style));
    }

    /// Adds a feature to the current class, with a value for each of the class's fields.
    pub fn add(&mut self, object: Object, values: Vec<Value>, geometry: Geometry) -> Member {
        self.add_with_coverages(object, values, geometry, Vec::new())
    }

    pub fn add_with_coverages(
        &mut self,
        object: Object,
        values: Vec<Value>,
        geometry: Geometry,
        coverages: Vec<Coverage>,
    ) -> Member {
        let shape = Shape::new(Object::with_id(format!("{}-shape", object.id)), geometry);
        self.push(object, values, vec![Representation { coverages, ..Representation::of_shape(shape) }])
    }

    pub fn add_shapeless(&mut self, object: Object, values: Vec<Value>) -> Member {
        self.push(object, values, Vec::new())
    }

    fn push(&mut self, object: Object, values: Vec<Value>, geometries: Vec<Representation>) -> Member {
        let ordinal = Ordinal::from_index(self.features.len());
        let member = Member { feature: Some(ordinal), id: object.id.clone(), xml_id: None };
        let fields = values.into_iter().enumerate().map(|(position, value)| Field::new(position, value));
        self.features.push(Feature { object, fields: fields.collect(), geometries, ..Feature::default() });
        if let Some(class) = self.project.classes.last_mut() {
            class.count += 1;
        }
        member
    }

    /// Adds a relation to the current model.
    pub fn relate(&mut self, kind: &str, source: Role<Member>, targets: Role<Vec<Member>>) {
        self.relations.push(Relation {
            object: Object::with_id(format!("relation-{}", self.relations.len() + 1)),
            model: self.current_model(),
            kind: kind.into(),
            relationship: None,
            source_role: Some(source.name.into()),
            source: source.played_by,
            target_role: Some(targets.name.into()),
            targets: targets.played_by,
        });
    }
}

impl ContentSource for Site {
    type Error = io::Error;

    fn features(
        &mut self,
        class: ClassIndex,
        visit: &mut dyn FnMut(&Feature) -> io::Result<()>,
    ) -> io::Result<()> {
        for ordinal in self.project.classes[class.index()].ordinals().iter() {
            visit(&self.features[ordinal.index()])?;
        }
        Ok(())
    }

    fn relations(
        &mut self,
        model: ModelIndex,
        visit: &mut dyn FnMut(&Relation) -> io::Result<()>,
    ) -> io::Result<()> {
        for relation in &self.relations {
            if relation.model == model {
                visit(relation)?;
            }
        }
        Ok(())
    }
}

pub fn text(text: &str) -> Value {
    Value::Text(text.into())
}

/// A line through points in the site's own coordinates.
pub fn line(points: impl IntoIterator<Item = Xyz>) -> Geometry {
    Geometry::LineString(Path {
        points: points.into_iter().map(to_survey_coordinates).collect(),
        flat: false,
    })
}
