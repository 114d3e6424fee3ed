//! A property field as other formats have it: a plain list of numbers, in the order of the shape's items.

use std::io;

use super::{UniqueNames, clean};
use crate::format::input::FieldLookup;
use crate::geometry::Geometry;
use crate::geometry::mesh::MeshKind;
use crate::model::coverage::{Column, Coverage, SamplingTarget, ValueLayout};
use crate::model::field::{FieldDefinition, FieldKind};
use crate::model::object::Object;

#[derive(Clone, Default)]
pub struct Property {
    pub name: String,
    pub unit: Option<String>,
    /// How many values each item has.
    pub width: usize,
    /// NaN where there is no data.
    pub values: Vec<f64>,
    /// If there are any, the values are positions in this list.
    pub categories: Vec<String>,
}

/// A quantity's definition, with its unit if SWE Common can hold that as a code.
pub fn quantity(name: &str, unit: Option<&str>) -> FieldDefinition {
    let definition = FieldDefinition::new(name, FieldKind::Quantity);
    match unit.map(|unit| unit.replace([' ', ':'], "_")) {
        Some(code) if !["", "none", "unitless"].contains(&code.as_str()) => definition.with_unit(&code),
        _ => definition,
    }
}

impl Property {
    pub fn scalar(name: &str, values: Vec<f64>) -> Self {
        Self { name: name.into(), width: 1, values, ..Self::default() }
    }

    pub fn at(&self, item: usize) -> &[f64] {
        &self.values[item * self.width..][..self.width]
    }

    /// The same property on other items, each of which is one of its own.
    pub fn of_items(&self, items: impl IntoIterator<Item = usize>) -> Self {
        let values = items.into_iter().flat_map(|item| self.at(item)).copied().collect();
        Self {
            name: self.name.clone(),
            unit: self.unit.clone(),
            width: self.width,
            values,
            categories: self.categories.clone(),
        }
    }

    /// Itself if it is a scalar, and otherwise `NAME_1`, `NAME_2` and so on.
    pub fn components(&self) -> Vec<Self> {
        let component = |first: usize| Self {
            name: if self.width == 1 { self.name.clone() } else { format!("{}_{}", self.name, first + 1) },
            width: 1,
            values: self.values.iter().skip(first).step_by(self.width).copied().collect(),
            ..self.of_items([])
        };
        (0..self.width).map(component).collect()
    }

    /// Lines that say which category each number stands for, for a format that has only numbers.
    pub fn category_comments(&self, comment_sign: &str) -> String {
        let line = |(number, name): (usize, &String)| {
            format!("{comment_sign} {} {number}: {}\n", clean(&self.name), clean(name))
        };
        self.categories.iter().enumerate().map(line).collect()
    }

    fn into_column(self, name: &str) -> Column {
        if !self.categories.is_empty() {
            let category =
                |&value: &f64| if value.is_nan() { None } else { self.categories.get(value as usize) };
            let names = self.values.iter().map(|value| category(value).map(String::as_str));
            return Column::from_categories(FieldDefinition::new(name, FieldKind::Category), names);
        }
        let mut column =
            Column::from_numbers(quantity(name, self.unit.as_deref()), self.values.into_iter().map(Some));
        if self.width > 1 {
            column.dimensions = vec![self.width as u32];
            column.count /= self.width as u64;
        }
        column
    }

    pub(super) fn into_coverage(properties: Vec<Self>, object: Object, target: SamplingTarget) -> Coverage {
        let mut names = UniqueNames::default();
        let mut lookup = FieldLookup::default();
        let mut definitions = Vec::new();
        let mut columns = Vec::new();
        for property in properties {
            let name = names.take(if property.name.is_empty() { "property" } else { &property.name });
            let mut column = property.into_column(&name);
            let position = lookup.push(&mut definitions, &name, column.definition);
            column.definition = definitions[position].clone();
            columns.push(column);
        }
        Coverage::new(object, target, columns)
    }

    /// The fields that have a value for each of a shape's vertices, edges, faces or cells. May block.
    pub fn all_on(
        target: SamplingTarget,
        geometry: &Geometry,
        coverages: &[Coverage],
    ) -> io::Result<Vec<Self>> {
        let is_tin = matches!(geometry, Geometry::Mesh(mesh) if mesh.kind == MeshKind::Tin);
        let mut properties = Vec::new();
        let Some(count) = target.count_in(geometry) else { return Ok(properties) };
        for coverage in coverages.iter().filter(|coverage| coverage.is_direct()) {
            // The cells of a TIN are its faces.
            let is_on_faces = is_tin && coverage.target == Some(SamplingTarget::Voxel);
            if coverage.target.map(|own| if is_on_faces { SamplingTarget::Face } else { own }) != Some(target)
            {
                continue;
            }
            let Some(layout) = ValueLayout::usable(coverage, geometry) else { continue };
            for column in coverage.columns.iter().filter(|column| column.count > 0 && layout.places(column)) {
                let places: Vec<_> = (0..count as usize).map(|item| layout.place(column, item)).collect();
                properties.push(Self::of_column(&column.gather(&places)?)?);
            }
        }
        Ok(properties)
    }

    fn of_column(column: &Column) -> io::Result<Self> {
        let width = column.width();
        let mut values = Vec::new();
        column.for_each_place(|words| {
            let number = |component| column.number(*words.get(component)?);
            values.extend((0..width).map(|component| number(component).unwrap_or(f64::NAN)));
            Ok(())
        })?;
        let unit = column.unit().map(String::from);
        Ok(Self {
            name: column.definition.name.clone(),
            unit,
            width,
            values,
            categories: column.values.categories.clone(),
        })
    }
}
