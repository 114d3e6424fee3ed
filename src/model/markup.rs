//! A small XML tree, for what is kept as it came: metadata, SWE descriptions, filters, foreign content.

use serde_json::{Map, Value};

/// Names have the prefixes that documents are written with (`gml:`, `swe:`, none for Geo3DML), whatever
/// the upload used. A name from any other namespace is `{uri}prefix:local`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Element {
    pub name: String,
    pub attributes: Vec<(String, String)>,
    /// The text before the first child.
    pub text: String,
    pub children: Vec<Element>,
    /// The text after this element, in mixed content.
    pub tail: String,
}

/// A name without its prefix. A foreign name stays whole, so that it equals no name of the standard.
pub fn local_name(name: &str) -> &str {
    match name.bytes().rposition(|byte| byte == b':') {
        Some(colon) if !name.starts_with('{') => &name[colon + 1..],
        _ => name,
    }
}

impl Element {
    pub fn new(name: &str) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    /// An element with only text in it.
    pub fn leaf(name: &str, text: impl Into<String>) -> Self {
        Self { text: text.into(), ..Self::new(name) }
    }

    pub fn parent(name: &str, children: impl IntoIterator<Item = Element>) -> Self {
        Self { children: children.into_iter().collect(), ..Self::new(name) }
    }

    /// Adds an attribute.
    pub fn with(mut self, name: &str, value: impl Into<String>) -> Self {
        self.set(name, value);
        self
    }

    /// Its name without the prefix. The methods below find attributes and children by such names.
    pub fn local(&self) -> &str {
        local_name(&self.name)
    }

    pub fn attribute(&self, local: &str) -> Option<&str> {
        self.attributes.iter().find(|(name, _)| local_name(name) == local).map(|(_, value)| value.as_str())
    }

    /// Sets an attribute, replacing one that has the same local name.
    pub fn set(&mut self, name: &str, value: impl Into<String>) {
        match self.attributes.iter_mut().find(|(known, _)| local_name(known) == local_name(name)) {
            Some(attribute) => *attribute = (name.into(), value.into()),
            None => self.attributes.push((name.into(), value.into())),
        }
    }

    pub fn take_attribute(&mut self, local: &str) -> Option<String> {
        let position = self.attributes.iter().position(|(name, _)| local_name(name) == local)?;
        let (_, value) = self.attributes.remove(position);
        Some(value)
    }

    /// The children of this name.
    pub fn all<'a>(&'a self, local: &'a str) -> impl Iterator<Item = &'a Element> {
        self.children.iter().filter(move |child| child.local() == local)
    }

    pub fn child(&self, local: &str) -> Option<&Element> {
        self.children.iter().find(|child| child.local() == local)
    }

    pub fn child_mut(&mut self, local: &str) -> Option<&mut Element> {
        self.children.iter_mut().find(|child| child.local() == local)
    }

    pub fn take_child(&mut self, local: &str) -> Option<Element> {
        let position = self.children.iter().position(|child| child.local() == local)?;
        Some(self.children.remove(position))
    }

    /// The text of a child, unless it is empty.
    pub fn text_of(&self, local: &str) -> Option<&str> {
        self.child(local).map(|child| child.text.as_str()).filter(|text| !text.is_empty())
    }

    /// The first element of this name at any depth below.
    pub fn find(&self, local: &str) -> Option<&Element> {
        for child in &self.children {
            if child.local() == local {
                return Some(child);
            }
            if let Some(found) = child.find(local) {
                return Some(found);
            }
        }
        None
    }

    /// Visits this element and then each one below it, in document order.
    pub fn walk_mut(&mut self, visit: &mut impl FnMut(&mut Element)) {
        visit(self);
        for child in &mut self.children {
            child.walk_mut(visit);
        }
    }

    /// Whether there is neither text nor an attribute in it, at any depth.
    pub fn is_blank(&self) -> bool {
        self.text.is_empty() && self.attributes.is_empty() && self.children.iter().all(Self::is_blank)
    }

    /// The content as plain JSON: children by name, in an array where repeated, and attributes after `@`.
    pub fn to_json(&self) -> Value {
        if self.attributes.is_empty() {
            match self.children.as_slice() {
                [] if self.text.is_empty() => return Value::Null,
                [] => return Value::String(self.text.clone()),
                // ISO 19139 wraps each plain value in the name of its type.
                [only] if only.name.starts_with("gco:") => return only.to_json(),
                _ => {}
            }
        }
        let mut members = Map::new();
        for (name, value) in &self.attributes {
            members.insert(format!("@{}", local_name(name)), Value::String(value.clone()));
        }
        let text = self.own_text();
        if !text.is_empty() {
            members.insert("#text".into(), Value::String(text));
        }
        for child in &self.children {
            add_member(&mut members, child.local(), child.to_json());
        }
        Value::Object(members)
    }

    /// The text before, between and after its children.
    fn own_text(&self) -> String {
        let mut text = self.text.clone();
        for child in &self.children {
            text.push_str(&child.tail);
        }
        text
    }
}

/// Adds a member to a JSON object. The values of a repeated name are gathered in an array.
fn add_member(members: &mut Map<String, Value>, name: &str, value: Value) {
    match members.get_mut(name) {
        Some(Value::Array(list)) => list.push(value),
        Some(first) => *first = Value::Array(vec![first.take(), value]),
        None => {
            members.insert(name.into(), value);
        }
    }
}
