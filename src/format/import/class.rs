//! Imported features, and the classes that they go into.

use super::colors;
use super::{Import, Property};
use crate::format::input::{OpenClass, ReadError};
use crate::geometry::{Geometry, Xyz};
use crate::model::coverage::SamplingTarget;
use crate::model::feature::{Feature, Field, Representation};
use crate::model::field::{FieldDefinition, FieldKind, Value};
use crate::model::finding::{Code, Location};
use crate::model::object::Object;
use crate::model::portrayal::distinct_color;
use crate::model::position::Ordinal;
use crate::model::shape::Shape;
use crate::model::style::{Rgba, Rule, Style, SymbolizerKind};

/// A named thing in a file, which gets a colour of its own.
#[derive(Default)]
pub struct Item {
    pub name: String,
    pub at: Location,
    pub fields: Vec<(String, Value)>,
    pub geometry: Option<Geometry>,
    pub properties: Vec<(SamplingTarget, Vec<Property>)>,
    pub color: Option<Rgba>,
}

pub struct Class {
    pub open: OpenClass,
    pub rules: Vec<Rule>,
    /// Those that colour volumes by their values.
    coverage_rules: Vec<Rule>,
    drawn_as: SymbolizerKind,
    at: Location,
}

impl Import<'_, '_> {
    pub fn open_class(&mut self, id: &str, name: &str, drawn_as: SymbolizerKind, at: Location) -> Class {
        let object = Object::named(self.allocate_id(id), name);
        let model = self.model(at);
        let open = self.builder.open_class(object, model, at);
        Class { open, rules: Vec::new(), coverage_rules: Vec::new(), drawn_as, at }
    }

    pub fn close_class(&mut self, class: Class) {
        let mut styles = Vec::new();
        if !class.coverage_rules.is_empty() {
            let mut style = Style::new(Object::default(), class.coverage_rules);
            style.sheet.for_coverage = true;
            styles.push(style);
        }
        styles.push(Style::new(Object::default(), class.rules));
        self.layers.push((class.at, self.builder.close_class(class.open, self.findings), styles));
    }

    pub fn add_item(&mut self, class: &mut Class, item: Item) -> Result<Ordinal, ReadError> {
        let Item { name, at, fields, mut geometry, properties, color } = item;
        let id = self.allocate_id(&name);
        let mut feature = Feature { object: Object::named(&id, &name), ..Feature::default() };
        for (name, value) in fields {
            let position = match class.open.lookup.position(&name) {
                Some(position) => position,
                None => class.open.add_field(FieldDefinition::new(name, kind_of(&value)), at)?,
            };
            if feature.fields.iter().all(|field| field.position != position) {
                feature.fields.push(Field::new(position, value));
            }
        }
        if geometry.as_ref().is_some_and(|geometry| !is_finite(geometry)) {
            let message = format_args!("`{name}` has a position that is not finite. Export it again.");
            self.findings.add(Code::GeometryNumber, at, message);
            geometry = None;
        }
        let is_volume = geometry.as_ref().is_some_and(colors::is_volume);
        if let Some(geometry) = geometry {
            let object = Object::with_id(self.allocate_id(&format!("{id}.shape")));
            let mut representation = Representation::of_shape(Shape::new(object, geometry));
            for (target, own) in properties.into_iter().filter(|(_, own)| !own.is_empty()) {
                let object =
                    Object::with_id(self.allocate_id(&format!("{id}.{}", target.name().to_lowercase())));
                representation.coverages.push(Property::into_coverage(own, object, target));
            }
            feature.geometries.push(representation);
        }
        let ramp = if is_volume { feature.columns().find_map(colors::ramp_rule) } else { None };

        let ordinal = self.builder.add_feature(&mut class.open, feature, at, self.findings)?;
        self.findings.about("", "");
        let member = self.builder.member(ordinal);
        let document_id = member.xml_id.as_deref().unwrap_or(&member.id);
        let symbolizer = colors::symbolizer(class.drawn_as, color.unwrap_or(distinct_color(ordinal.get())));
        class.rules.push(Rule::new(&name, symbolizer).where_id(&member.id, document_id));
        class.coverage_rules.extend(ramp.map(|rule| rule.where_id(&member.id, document_id)));
        Ok(ordinal)
    }
}

/// Positions may come from binary data, or from sums of the numbers in a file.
pub fn is_finite(geometry: &Geometry) -> bool {
    let all = |points: &[Xyz]| points.as_flattened().iter().all(|number| number.is_finite());
    match geometry {
        Geometry::Point { at, .. } => all(&[*at]),
        Geometry::LineString(path) => all(&path.points),
        Geometry::Mesh(mesh) => all(&mesh.vertices.points),
        Geometry::Grid(grid) => all(&grid.axes) && all(&[grid.origin, grid.node(grid.cells)]),
        Geometry::CornerPoint(grid) => {
            all(grid.pillars.as_flattened())
                && grid.depths.as_flattened().iter().all(|depth| depth.is_finite())
        }
        _ => geometry.members().iter().all(is_finite),
    }
}

fn kind_of(value: &Value) -> FieldKind {
    match value {
        Value::Number(_) => FieldKind::Quantity,
        Value::Integer(_) => FieldKind::Count,
        _ => FieldKind::Text,
    }
}
