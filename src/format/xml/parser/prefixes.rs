//! The namespace prefixes that are in force at one point of a file.

use super::{TextOrigin, names_equal};
use crate::format::xml::namespace;
use crate::model::finding::{Code, Findings, Location};

/// Prefixes are searched one by one for every tag, so their number is bounded.
pub const MAX_PREFIXES: usize = 1024;

struct PrefixBinding {
    /// With its colon. Empty for the default namespace.
    prefix: String,
    /// What stands for it in a canonical name. See [`namespace::qualifier`].
    qualifier: String,
}

pub struct Prefixes {
    origin: TextOrigin,
    /// The innermost declaration is last.
    declared: Vec<PrefixBinding>,
    /// Those that have been used without a declaration. Each is reported once.
    undeclared: Vec<PrefixBinding>,
}

impl Prefixes {
    pub fn new(origin: TextOrigin) -> Self {
        Self { origin, declared: Vec::new(), undeclared: Vec::new() }
    }

    #[inline]
    pub fn declared_count(&self) -> usize {
        self.declared.len()
    }

    #[inline]
    pub fn are_too_many(&self) -> bool {
        self.declared.len() + self.undeclared.len() > MAX_PREFIXES
    }

    /// `prefix` has no colon, and is empty for the default namespace.
    pub fn declare(&mut self, prefix: &str, qualifier: String) {
        let prefix = if prefix.is_empty() { String::new() } else { format!("{prefix}:") };
        self.declared.push(PrefixBinding { prefix, qualifier });
    }

    /// Forgets all but the first `count` declarations.
    #[inline]
    pub fn truncate(&mut self, count: usize) {
        self.declared.truncate(count);
    }

    /// What stands for a prefix, given with its colon, in a canonical name.
    #[inline]
    pub fn qualifier(&mut self, prefix: &str, at: Location, findings: &mut Findings) -> &str {
        match self.declared.iter().rposition(|binding| names_equal(&binding.prefix, prefix)) {
            Some(found) => &self.declared[found].qualifier,
            None => self.undeclared_qualifier(prefix, at, findings),
        }
    }

    /// The same, or None if the prefix is not declared and has not been used before.
    pub fn known_qualifier(&self, prefix: &str) -> Option<&str> {
        let mut bindings = self.declared.iter().rev().chain(&self.undeclared);
        Some(&bindings.find(|binding| binding.prefix == prefix)?.qualifier)
    }

    fn undeclared_qualifier(&mut self, prefix: &str, at: Location, findings: &mut Findings) -> &str {
        let known = self.undeclared.iter().position(|binding| names_equal(&binding.prefix, prefix));
        if let Some(found) = known {
            return &self.undeclared[found].qualifier;
        }
        let qualifier = self.assume_usual_meaning(prefix.trim_end_matches(':'), at, findings);
        let added = self.undeclared.len();
        self.undeclared.push(PrefixBinding { prefix: prefix.into(), qualifier });
        &self.undeclared[added].qualifier
    }

    fn assume_usual_meaning(&self, prefix: &str, at: Location, findings: &mut Findings) -> String {
        if prefix.is_empty() {
            return namespace::qualifier("", "");
        }
        // Copied markup has the usual prefixes, and never declares them.
        if prefix != "xml" && matches!(self.origin, TextOrigin::File(_)) {
            let message = format_args!(
                "The prefix `{prefix}:` is not declared, and was given its usual meaning. \
                 Add xmlns:{prefix} to the root element."
            );
            findings.add(Code::XmlUndeclaredPrefix, at, message);
        }
        namespace::qualifier(prefix, &format!("urn:geo3dml:undeclared:{prefix}"))
    }
}
