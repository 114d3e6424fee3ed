//! Makes a component valid, and reads what it declares.

use super::scalar::{parse, spell};
use crate::format::geo3dml::translate::content;
use crate::model::field::FieldKind;
use crate::model::markup::Element;
use crate::model::object::xml_name;

/// Every value of a field is compared with its nil values, so only this many count.
pub const MAX_NIL_VALUES: usize = 16;

/// Whether the schemas allow this as the code of a unit.
pub fn is_unit_code(code: &str) -> bool {
    !code.is_empty() && !code.contains([':', ' ', '\n', '\r', '\t'])
}

/// The values that a component declares to mean "no data", such as -9999.
pub fn nil_values(component: &Element) -> impl Iterator<Item = &str> {
    let lists = component.all("nilValues").flat_map(|property| &property.children);
    let values = lists.flat_map(|list| list.all("nilValue"));
    values.map(|value| value.text.as_str()).take(MAX_NIL_VALUES)
}

/// Repairs what exporters get wrong in a component, and spells its values as the schema does.
pub fn conform(component: &mut Element) {
    component.walk_mut(&mut |element| {
        if let Some(kind) = FieldKind::from_name(element.local()) {
            conform_component(element, kind);
        }
        match element.name.as_str() {
            "swe:uom" => conform_unit(element),
            "swe:field" | "swe:coordinate" | "swe:item" | "swe:elementType" => conform_part_name(element),
            _ => {}
        }
    });
}

fn conform_component(component: &mut Element, kind: FieldKind) {
    kind.element().clone_into(&mut component.name);
    content::arrange(kind.element(), &mut component.children);
    component.children.retain(|child| !(child.local() == "value" && child.is_blank()));
    if let Some(element) = component.child_mut("value")
        && let Some(value) = parse(kind, &element.text)
    {
        element.text = spell(&value);
    }
    if kind == FieldKind::Vector && component.attribute("referenceFrame").is_none() {
        component.set("referenceFrame", "");
    }
}

/// A unit goes into `code` if the schema allows it there, and otherwise into the title.
fn conform_unit(uom: &mut Element) {
    let unit = match uom.take_attribute("code") {
        Some(code) => code,
        None => std::mem::take(&mut uom.text),
    };
    if is_unit_code(&unit) {
        uom.set("code", unit);
    } else if !unit.is_empty() {
        uom.set("xlink:title", unit);
    }
}

/// A part needs a name that XML allows. One that had to be rewritten is kept as the title.
fn conform_part_name(part: &mut Element) {
    let submitted = part.attribute("name").unwrap_or("element").to_owned();
    let allowed = xml_name(&submitted);
    let is_rewritten = allowed != submitted;
    part.set("name", allowed);
    if is_rewritten {
        part.set("xlink:title", submitted);
    }
}
