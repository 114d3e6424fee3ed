//! Reads the value of any component, including vectors, records, choices and arrays.

use super::scalar::parse;
use super::text_encoding::tokens;
use crate::format::geo3dml::translate::findings::{MAX_QUOTED_CHARS, PendingFindings};
use crate::format::xml::numbers;
use crate::model::field::{FieldKind, Value};
use crate::model::finding::{Code, excerpt};
use crate::model::markup::Element;

/// The value of a component. `declared` describes the items of an array that does not do so itself.
pub fn value(component: &Element, declared: Option<&Element>, findings: &mut PendingFindings) -> Value {
    let Some(kind) = FieldKind::from_name(component.local()) else {
        return Value::Null;
    };
    match kind {
        FieldKind::Vector | FieldKind::DataRecord | FieldKind::DataChoice => {
            record_value(component, kind, findings)
        }
        FieldKind::DataArray | FieldKind::Matrix => array_value(component, declared, findings),
        _ => parse_or_keep(kind, component.text_of("value").unwrap_or_default(), findings),
    }
}

fn parse_or_keep(kind: FieldKind, text: &str, findings: &mut PendingFindings) -> Value {
    if let Some(value) = parse(kind, text) {
        return value;
    }
    let quoted = excerpt(text, MAX_QUOTED_CHARS);
    let message = format!("`{quoted}` is not a {}. It is kept as text; correct it.", kind.name());
    findings.add(Code::FieldType, message);
    Value::Text(text.into())
}

/// A coordinate of a vector, a field of a record, or an item of a choice.
struct NamedComponent<'a> {
    name: &'a str,
    component: &'a Element,
}

fn named_components(parent: &Element) -> impl Iterator<Item = NamedComponent<'_>> {
    parent.children.iter().filter_map(|property| {
        let name = match property.local() {
            "choiceValue" => "choiceValue",
            _ => property.attribute("name")?,
        };
        Some(NamedComponent { name, component: property.children.first()? })
    })
}

/// Null if no part has a value. A choice lists only the items that have one.
fn record_value(component: &Element, kind: FieldKind, findings: &mut PendingFindings) -> Value {
    let mut members = Vec::new();
    for part in named_components(component) {
        let member = value(part.component, None, findings);
        if kind != FieldKind::DataChoice || member != Value::Null {
            members.push((part.name.to_owned(), member));
        }
    }
    if members.iter().all(|(_, member)| *member == Value::Null) {
        return Value::Null;
    }
    Value::Record(members)
}

fn array_value(array: &Element, declared: Option<&Element>, findings: &mut PendingFindings) -> Value {
    if !has_inline_text(array, declared) {
        let message = "The array's values are not text in the document. \
                       They are kept, but served as null; use a TextEncoding.";
        findings.add(Code::FieldType, message);
        return Value::Null;
    }
    let Some(text) = array.text_of("values") else {
        return Value::Null;
    };
    let encoding = array.find("TextEncoding").or_else(|| declared?.find("TextEncoding"));
    let item_type = item_type(array).or_else(|| item_type(declared?));
    let mut decoder = ArrayDecoder { tokens: split_values(text, encoding).into_iter(), findings };
    Value::List(decoder.decode_all(item_type))
}

/// Whether the values are neither in another encoding nor behind a link.
fn has_inline_text(array: &Element, declared: Option<&Element>) -> bool {
    let is_not_text = |element: &Element| matches!(element.local(), "XMLEncoding" | "BinaryEncoding");
    let encoding = array.child("encoding").or_else(|| declared?.child("encoding"));
    let has_other_encoding = encoding.is_some_and(|property| property.children.iter().any(is_not_text));
    let is_linked = array.child("values").is_some_and(|values| values.attribute("href").is_some());
    !has_other_encoding && !is_linked
}

/// The component that describes each item of an array.
fn item_type(array: &Element) -> Option<&Element> {
    array.child("elementType")?.children.first()
}

/// The tokens of an array's text, each with a point as its decimal separator.
fn split_values(text: &str, encoding: Option<&Element>) -> Vec<String> {
    let separator = |name: &str| encoding?.attribute(name).filter(|value| !value.is_empty());
    let block_separator = separator("blockSeparator").unwrap_or(" ");
    let token_separator = separator("tokenSeparator").unwrap_or(",");
    let decimal_separator = separator("decimalSeparator").unwrap_or(".");
    tokens(text, block_separator, token_separator)
        .map(|token| token.replace(decimal_separator, "."))
        .collect()
}

/// Builds the items of an array from its tokens.
struct ArrayDecoder<'a> {
    tokens: std::vec::IntoIter<String>,
    findings: &'a mut PendingFindings,
}

impl ArrayDecoder<'_> {
    fn remaining(&self) -> usize {
        self.tokens.len()
    }

    fn decode_all(&mut self, item_type: Option<&Element>) -> Vec<Value> {
        let mut items = Vec::new();
        while self.remaining() > 0 {
            let before = self.remaining();
            items.push(self.decode_item(item_type));
            // An item that takes no token would repeat for ever, so the rest is kept as text.
            if self.remaining() == before {
                items.extend(self.tokens.by_ref().map(Value::Text));
            }
        }
        items
    }

    /// One item, from as many tokens as its type takes. An item of no known type is a text.
    fn decode_item(&mut self, item_type: Option<&Element>) -> Value {
        let Some(component) = item_type else {
            return self.decode_scalar(FieldKind::Text);
        };
        match FieldKind::from_name(component.local()).unwrap_or(FieldKind::Text) {
            FieldKind::Vector | FieldKind::DataRecord => self.decode_record(component),
            FieldKind::DataChoice => self.decode_choice(component),
            FieldKind::DataArray | FieldKind::Matrix => self.decode_inner_array(component),
            kind => self.decode_scalar(kind),
        }
    }

    /// A plain value takes one token, and a range takes two.
    fn decode_scalar(&mut self, kind: FieldKind) -> Value {
        let mut text = self.tokens.next().unwrap_or_default();
        if kind.range_of().is_some()
            && let Some(high) = self.tokens.next()
        {
            text = format!("{text} {high}");
        }
        parse_or_keep(kind, &text, self.findings)
    }

    fn decode_record(&mut self, record: &Element) -> Value {
        let mut members = Vec::new();
        for part in named_components(record) {
            members.push((part.name.to_owned(), self.decode_item(Some(part.component))));
        }
        Value::Record(members)
    }

    /// A choice starts with the name of the item that was chosen.
    fn decode_choice(&mut self, choice: &Element) -> Value {
        let name = self.tokens.next().unwrap_or_default();
        let chosen = named_components(choice).find(|part| part.name == name);
        match chosen {
            Some(part) => Value::Record(vec![(name, self.decode_item(Some(part.component)))]),
            None => parse_or_keep(FieldKind::DataChoice, &name, self.findings),
        }
    }

    /// An array whose type gives no length starts with its length.
    fn decode_inner_array(&mut self, array: &Element) -> Value {
        let fixed_length = array.child("elementCount").and_then(|count| count.find("value"));
        let length = match fixed_length {
            Some(element) => numbers::integer(&element.text),
            None => self.tokens.next().and_then(|token| numbers::integer(&token)),
        };
        let mut items = Vec::new();
        // The length comes from the upload, so the loop also ends once no more tokens are taken.
        for _ in 0..length.unwrap_or(0) {
            let before = self.remaining();
            if before == 0 {
                break;
            }
            items.push(self.decode_item(item_type(array)));
            if self.remaining() == before {
                break;
            }
        }
        Value::List(items)
    }
}
