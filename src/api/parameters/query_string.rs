//! A request's query as decoded pairs, and the queries of links that are made from it.

use percent_encoding::percent_decode_str;

use crate::api::problem::{ApiError, Result};

#[derive(Clone, Debug, PartialEq)]
pub struct QueryPair {
    pub name: String,
    pub value: String,
}

#[derive(Clone, Default)]
pub struct QueryString {
    pub(super) pairs: Vec<QueryPair>,
}

impl QueryString {
    pub(super) fn decode(query: &str) -> Result<Self> {
        for pair in query.split('&') {
            check_utf8(pair)?;
        }
        let mut pairs = Vec::new();
        for (name, value) in form_urlencoded::parse(query.as_bytes()) {
            if value.contains('\0') {
                return Err(ApiError::parameter(&name, "it holds the character U+0000"));
            }
            pairs.push(QueryPair { name: name.into(), value: value.into() });
        }
        Ok(Self { pairs })
    }

    /// The first value under this name.
    pub(super) fn get(&self, name: &str) -> Option<&str> {
        let pair = self.pairs.iter().find(|pair| pair.name == name)?;
        Some(&pair.value)
    }

    pub(super) fn is_repeated(&self, name: &str) -> bool {
        self.pairs.iter().filter(|pair| pair.name == name).nth(1).is_some()
    }

    /// Generated clients send a list as one pair for each item. Whole lists that are repeated stay apart.
    pub(super) fn join_repeats(&mut self, name: &str) {
        let values: Vec<&str> =
            self.pairs.iter().filter(|pair| pair.name == name).map(|pair| &*pair.value).collect();
        if values.iter().all(|value| !value.contains(',')) {
            self.set(name, &values.join(","));
        }
    }

    pub(super) fn remove(&mut self, name: &str) {
        self.pairs.retain(|pair| pair.name != name);
    }

    /// Puts the pair at the end, in place of any with its name.
    pub(super) fn set(&mut self, name: &str, value: &str) {
        self.remove(name);
        self.pairs.push(QueryPair { name: name.into(), value: value.into() });
    }

    pub fn encode(&self) -> String {
        let mut query = form_urlencoded::Serializer::new(String::new());
        for pair in &self.pairs {
            query.append_pair(&pair.name, &pair.value);
        }
        query.finish().replace('+', "%20")
    }
}

/// `form_urlencoded` would replace what is not UTF-8, and so change the value silently.
fn check_utf8(pair: &str) -> Result<()> {
    if percent_decode_str(pair).decode_utf8().is_ok() {
        return Ok(());
    }
    let name = pair.split('=').next().unwrap_or(pair);
    let cause = "it is not percent-encoded UTF-8; write a percent sign as %25, \
                 or use curl's --data-urlencode";
    Err(ApiError::parameter(&percent_decode_str(name).decode_utf8_lossy(), cause))
}
