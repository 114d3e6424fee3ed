//! The form of an upload's report. Every key is written.

use serde::{Deserialize, Serialize};

use crate::model::finding;
use crate::store::forms::Stored;

/// The column `revisions.report`.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Report {
    valid: bool,
    counts: Counts,
    findings: Vec<Finding>,
    summary: Vec<Tally>,
}

impl Stored for finding::Report {
    type Form = Report;

    fn to_form(&self) -> Report {
        let Self { valid, counts, findings, summary } = self;
        Report {
            valid: *valid,
            counts: counts.to_form(),
            findings: findings.to_form(),
            summary: summary.to_form(),
        }
    }

    fn from_form(form: Report) -> Self {
        let Report { valid, counts, findings, summary } = form;
        Self {
            valid,
            counts: Stored::from_form(counts),
            findings: Stored::from_form(findings),
            summary: Stored::from_form(summary),
        }
    }
}

#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Counts {
    models: u64,
    collections: u64,
    features: u64,
    relations: u64,
    maps: u64,
    layers: u64,
}

impl Stored for finding::Counts {
    type Form = Counts;

    fn to_form(&self) -> Counts {
        let Self { models, collections, features, relations, maps, layers } = self;
        Counts {
            models: *models,
            collections: *collections,
            features: *features,
            relations: *relations,
            maps: *maps,
            layers: *layers,
        }
    }

    fn from_form(form: Counts) -> Self {
        let Counts { models, collections, features, relations, maps, layers } = form;
        Self { models, collections, features, relations, maps, layers }
    }
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Finding {
    code: String,
    severity: Severity,
    message: String,
    file: Option<String>,
    line: Option<u64>,
    column: Option<u64>,
    id: Option<String>,
    collection: Option<String>,
}

impl Stored for finding::Finding {
    type Form = Finding;

    fn to_form(&self) -> Finding {
        let Self { code, severity, message, file, line, column, id, collection } = self;
        Finding {
            code: code.clone(),
            severity: severity.to_form(),
            message: message.clone(),
            file: file.clone(),
            line: *line,
            column: *column,
            id: id.clone(),
            collection: collection.clone(),
        }
    }

    fn from_form(form: Finding) -> Self {
        let Finding { code, severity, message, file, line, column, id, collection } = form;
        Self { code, severity: Stored::from_form(severity), message, file, line, column, id, collection }
    }
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Error,
    Warning,
    Info,
}

impl Stored for finding::Severity {
    type Form = Severity;

    fn to_form(&self) -> Severity {
        match self {
            Self::Error => Severity::Error,
            Self::Warning => Severity::Warning,
            Self::Info => Severity::Info,
        }
    }

    fn from_form(form: Severity) -> Self {
        match form {
            Severity::Error => Self::Error,
            Severity::Warning => Self::Warning,
            Severity::Info => Self::Info,
        }
    }
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Tally {
    code: String,
    severity: Severity,
    count: u64,
    title: Title,
}

impl Stored for finding::Tally {
    type Form = Tally;

    fn to_form(&self) -> Tally {
        let Self { code, severity, count, title } = self;
        Tally { code: code.clone(), severity: severity.to_form(), count: *count, title: title.to_form() }
    }

    fn from_form(form: Tally) -> Self {
        let Tally { code, severity, count, title } = form;
        Self { code, severity: Stored::from_form(severity), count, title: Stored::from_form(title) }
    }
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Title {
    en: String,
    zh: String,
}

impl Stored for finding::Title {
    type Form = Title;

    fn to_form(&self) -> Title {
        let Self { en, zh } = self;
        Title { en: en.clone(), zh: zh.clone() }
    }

    fn from_form(form: Title) -> Self {
        let Title { en, zh } = form;
        Self { en, zh }
    }
}
