//! SWE Common components: made valid, and read as values.

use super::{Remarks, content};
use crate::filter::{parse_boolean, time};
use crate::format::output::numbers_text;
use crate::format::xml::numbers;
use crate::model::field::{FieldKind, Value};
use crate::model::finding::{Code, excerpt};
use crate::model::markup::Element;
use crate::model::object::xml_name;

/// Whether the schemas allow this as the code of a unit.
pub fn is_unit_code(code: &str) -> bool {
    !code.is_empty() && !code.contains([':', ' ', '\n', '\r', '\t'])
}

/// Repairs what exporters get wrong in a component, and spells its values as the schema does.
pub fn conform(component: &mut Element) {
    component.walk_mut(&mut |element| {
        if let Some(kind) = FieldKind::from_name(element.local()) {
            kind.element().clone_into(&mut element.name);
            content::arrange(kind.element(), &mut element.children);
            element.children.retain(|child| !(child.local() == "value" && child.is_blank()));
            if let Some((slot, value)) =
                element.child_mut("value").and_then(|slot| parse(kind, &slot.text).map(|v| (slot, v)))
            {
                slot.text = spell(&value);
            }
            if kind == FieldKind::Vector && element.attribute("referenceFrame").is_none() {
                element.set("referenceFrame", "");
            }
        }
        match element.name.as_str() {
            "swe:uom" => {
                let unit =
                    element.take_attribute("code").unwrap_or_else(|| std::mem::take(&mut element.text));
                if !unit.is_empty() {
                    element.set(if is_unit_code(&unit) { "code" } else { "xlink:title" }, unit);
                }
            }
            "swe:field" | "swe:coordinate" | "swe:item" | "swe:elementType" => {
                let name = element.attribute("name").unwrap_or("element").to_owned();
                element.set("name", xml_name(&name));
                if xml_name(&name) != name {
                    element.set("xlink:title", name);
                }
            }
            _ => {}
        }
    });
}

/// The values that a component declares to mean nothing, such as -9999. Each value is compared with them, so only
/// the first few count.
pub fn nil_values(component: &Element) -> impl Iterator<Item = &str> {
    let lists = component.all("nilValues").flat_map(|property| &property.children);
    lists.flat_map(|list| list.all("nilValue")).map(|value| value.text.as_str()).take(16)
}

/// A plain value or a range, if the text is one of that kind. Empty text is null.
pub fn parse(kind: FieldKind, text: &str) -> Option<Value> {
    match kind {
        _ if text.is_empty() => Some(Value::Null),
        FieldKind::Text | FieldKind::Category => Some(Value::Text(text.into())),
        FieldKind::Count => numbers::integer(text).map(Value::Integer),
        FieldKind::Quantity => numbers::number(text).map(|number| {
            if number.is_finite() { Value::Number(number) } else { Value::Text(numbers_text(&[number])) }
        }),
        FieldKind::Boolean => parse_boolean(text).map(Value::Boolean),
        // A time may also be a number of its unit, such as millions of years.
        FieldKind::Time => time::normalize(text)
            .or_else(|| text.parse::<f64>().ok().filter(|n| n.is_finite()).map(|_| text.into()))
            .map(Value::Text),
        _ => {
            let ends = text
                .split_whitespace()
                .map(|end| parse(kind.range_of()?, end))
                .collect::<Option<Vec<_>>>()?;
            (ends.len() == 2).then_some(Value::List(ends))
        }
    }
}

/// The component that is valid around a value, which may not be of its field's kind.
pub fn kind_for(declared: FieldKind, value: &Value) -> FieldKind {
    match value {
        Value::Number(_) => FieldKind::Quantity,
        Value::Text(_) if matches!(declared, FieldKind::Text | FieldKind::Category) => declared,
        Value::Text(text) if parse(declared, text).is_none() => FieldKind::Text,
        _ => declared,
    }
}

pub fn spell(value: &Value) -> String {
    match value {
        Value::Null | Value::Record(_) => String::new(),
        Value::Boolean(value) => value.to_string(),
        Value::Integer(value) => value.to_string(),
        Value::Number(value) => numbers_text(&[*value]),
        Value::Text(text) => text.clone(),
        Value::List(items) => items.iter().map(spell).collect::<Vec<_>>().join(" "),
    }
}

fn parse_or_keep(kind: FieldKind, text: &str, remarks: &mut Remarks) -> Value {
    parse(kind, text).unwrap_or_else(|| {
        remarks.add(
            Code::FieldType,
            format!("`{}` is not a {}. It is kept as text; correct it.", excerpt(text, 60), kind.name()),
        );
        Value::Text(text.into())
    })
}

/// The named parts of a vector, a record or a choice.
fn parts(component: &Element) -> impl Iterator<Item = (String, &Element)> {
    component.children.iter().filter_map(|part| {
        let name = if part.local() == "choiceValue" { "choiceValue" } else { part.attribute("name")? };
        Some((name.into(), part.children.first()?))
    })
}

/// The value of any component. `declared` describes the items of an array that does not do so itself.
pub fn value(component: &Element, declared: Option<&Element>, remarks: &mut Remarks) -> Value {
    let Some(kind) = FieldKind::from_name(component.local()) else { return Value::Null };
    match kind {
        FieldKind::Vector | FieldKind::DataRecord | FieldKind::DataChoice => {
            let mut members: Vec<_> =
                parts(component).map(|(name, part)| (name, value(part, None, remarks))).collect();
            members.retain(|member| kind != FieldKind::DataChoice || member.1 != Value::Null);
            if members.iter().all(|member| member.1 == Value::Null) {
                Value::Null
            } else {
                Value::Record(members)
            }
        }
        FieldKind::DataArray | FieldKind::Matrix => array(component, declared, remarks),
        _ => parse_or_keep(kind, component.text_of("value").unwrap_or_default(), remarks),
    }
}

fn item_of(array: &Element) -> Option<&Element> {
    array.child("elementType")?.children.first()
}

/// The values in a text of blocks. An empty one keeps its place, and a space separates only where it is said to.
pub fn tokens<'a>(text: &'a str, block: &'a str, token: &'a str) -> impl Iterator<Item = &'a str> {
    let split = |text: &'a str, sign: &str| -> Vec<&'a str> {
        if sign == " " {
            text.split_whitespace().collect()
        } else {
            text.split(sign).map(str::trim).collect()
        }
    };
    // In `1, 2` the space is no end of a block.
    let is_spaced = block == " "
        && text.split_whitespace().all(|word| word.split(token).filter(|part| !part.is_empty()).count() <= 1);
    let blocks = split(text, block).into_iter().filter(|block| !block.is_empty());
    blocks.flat_map(move |block| split(block, token)).filter(move |value| !(is_spaced && value.is_empty()))
}

fn array(component: &Element, declared: Option<&Element>, remarks: &mut Remarks) -> Value {
    let is_other = |part: &Element| matches!(part.local(), "XMLEncoding" | "BinaryEncoding");
    let encoded = component.child("encoding").or_else(|| declared?.child("encoding"));
    if encoded.is_some_and(|encoding| encoding.children.iter().any(is_other))
        || component.child("values").is_some_and(|values| values.attribute("href").is_some())
    {
        remarks.add(Code::FieldType, "The array's values are not text in the document. They are kept, but served as null; use a TextEncoding.");
        return Value::Null;
    }
    let Some(text) = component.text_of("values") else { return Value::Null };
    let encoding = component.find("TextEncoding").or_else(|| declared?.find("TextEncoding"));
    let separator = |name: &str, usual: &'static str| {
        encoding
            .and_then(|encoding| encoding.attribute(name))
            .filter(|sign| !sign.is_empty())
            .unwrap_or(usual)
    };
    let (block, token) = (separator("blockSeparator", " "), separator("tokenSeparator", ","));
    let point = separator("decimalSeparator", ".");
    let tokens = tokens(text, block, token).map(|token| token.replace(point, "."));
    let (mut tokens, mut items) = (tokens.collect::<Vec<_>>().into_iter(), Vec::new());
    let item = item_of(component).or_else(|| item_of(declared?));
    while tokens.len() > 0 {
        let before = tokens.len();
        items.push(decode(item, &mut tokens, remarks));
        if tokens.len() == before {
            items.extend(tokens.by_ref().map(Value::Text));
        }
    }
    Value::List(items)
}

/// One item of an array, from as many tokens as it takes.
fn decode(item: Option<&Element>, tokens: &mut std::vec::IntoIter<String>, remarks: &mut Remarks) -> Value {
    let kind = item.and_then(|item| FieldKind::from_name(item.local())).unwrap_or_default();
    match (kind, item) {
        (FieldKind::Vector | FieldKind::DataRecord, Some(item)) => Value::Record(
            parts(item).map(|(name, part)| (name, decode(Some(part), tokens, remarks))).collect(),
        ),
        // A choice starts with the name of the item that was chosen.
        (FieldKind::DataChoice, Some(item)) => {
            let name = tokens.next().unwrap_or_default();
            match parts(item).find(|part| part.0 == name) {
                Some((name, part)) => Value::Record(vec![(name, decode(Some(part), tokens, remarks))]),
                None => parse_or_keep(kind, &name, remarks),
            }
        }
        (FieldKind::DataArray | FieldKind::Matrix, Some(item)) => {
            let fixed = item
                .child("elementCount")
                .and_then(|count| count.find("value"))
                .map(|count| count.text.clone());
            let count =
                fixed.or_else(|| tokens.next()).and_then(|count| numbers::integer(&count)).unwrap_or(0);
            let mut left = usize::MAX;
            let items = (0..count).map_while(|_| {
                let advanced = tokens.len() > 0 && std::mem::replace(&mut left, tokens.len()) > tokens.len();
                advanced.then(|| decode(item_of(item), tokens, remarks))
            });
            Value::List(items.collect())
        }
        _ if kind.range_of().is_some() => {
            parse_or_keep(kind, &tokens.take(2).collect::<Vec<_>>().join(" "), remarks)
        }
        _ => parse_or_keep(kind, &tokens.next().unwrap_or_default(), remarks),
    }
}
