//! A small XML tree, for what is kept as it came: metadata, SWE descriptions, filters, foreign content.

use super::stored;

stored! {
    /// Names have the prefixes that documents are written with (`gml:`, `swe:`, none for Geo3DML), whatever
    /// the upload used. A name from any other namespace is `{uri}prefix:local`.
    pub struct Element {
        pub name: String,
        pub attributes: Vec<(String, String)>,
        /// The text before the first child.
        pub text: String,
        pub children: Vec<Element>,
        /// The text after this element, in mixed content.
        pub tail: String,
    }
}

/// A name without its prefix. A foreign name stays whole, so that it equals no name of the standard.
pub fn local_name(name: &str) -> &str {
    if name.starts_with('{') { name } else { name.rsplit(':').next().unwrap_or(name) }
}

impl Element {
    pub fn new(name: &str) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    pub fn leaf(name: &str, text: impl Into<String>) -> Self {
        Self { text: text.into(), ..Self::new(name) }
    }

    pub fn parent(name: &str, children: impl IntoIterator<Item = Element>) -> Self {
        Self { children: children.into_iter().collect(), ..Self::new(name) }
    }

    pub fn with(mut self, name: &str, value: impl Into<String>) -> Self {
        self.set(name, value);
        self
    }

    pub fn local(&self) -> &str {
        local_name(&self.name)
    }

    pub fn attribute(&self, local: &str) -> Option<&str> {
        self.attributes.iter().find(|(name, _)| local_name(name) == local).map(|(_, value)| value.as_str())
    }

    pub fn set(&mut self, name: &str, value: impl Into<String>) {
        match self.attributes.iter_mut().find(|(known, _)| local_name(known) == local_name(name)) {
            Some(attribute) => *attribute = (name.into(), value.into()),
            None => self.attributes.push((name.into(), value.into())),
        }
    }

    pub fn take_attribute(&mut self, local: &str) -> Option<String> {
        let at = self.attributes.iter().position(|(name, _)| local_name(name) == local)?;
        Some(self.attributes.remove(at).1)
    }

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
        let at = self.children.iter().position(|child| child.local() == local)?;
        Some(self.children.remove(at))
    }

    /// The text of a child, unless it is empty.
    pub fn text_of(&self, local: &str) -> Option<&str> {
        self.child(local).map(|child| child.text.as_str()).filter(|text| !text.is_empty())
    }

    /// The first element of this name at any depth below.
    pub fn find(&self, local: &str) -> Option<&Element> {
        self.children
            .iter()
            .find_map(|child| if child.local() == local { Some(child) } else { child.find(local) })
    }

    pub fn walk_mut(&mut self, visit: &mut impl FnMut(&mut Element)) {
        visit(self);
        self.children.iter_mut().for_each(|child| child.walk_mut(visit));
    }

    /// Whether there is neither text nor an attribute in it, at any depth.
    pub fn is_blank(&self) -> bool {
        self.text.is_empty() && self.attributes.is_empty() && self.children.iter().all(Self::is_blank)
    }

    /// The content as plain JSON: children by name, in an array where repeated, and attributes after `@`.
    pub fn to_json(&self) -> serde_json::Value {
        use serde_json::{Map, Value};
        match &self.children[..] {
            [] if self.attributes.is_empty() => {
                return Some(&*self.text).filter(|text| !text.is_empty()).into();
            }
            // ISO 19139 wraps each plain value in the name of its type.
            [only] if only.name.starts_with("gco:") && self.attributes.is_empty() => return only.to_json(),
            _ => {}
        }
        let attributes = self
            .attributes
            .iter()
            .map(|(name, value)| (format!("@{}", local_name(name)), value.as_str().into()));
        let mut members: Map<String, Value> = attributes.collect();
        let text: String =
            [&self.text].into_iter().chain(self.children.iter().map(|child| &child.tail)).cloned().collect();
        if !text.is_empty() {
            members.insert("#text".into(), text.into());
        }
        for child in &self.children {
            match members.get_mut(child.local()) {
                Some(Value::Array(list)) => list.push(child.to_json()),
                Some(first) => *first = Value::Array(vec![first.take(), child.to_json()]),
                None => _ = members.insert(child.local().into(), child.to_json()),
            }
        }
        Value::Object(members)
    }
}
