//! The report on an upload, as the API answers with it and the command line reads it.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, utoipa::ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Error,
    Warning,
    Info,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, utoipa::ToSchema)]
pub struct Finding {
    /// Stable, such as `geometry.index`.
    pub code: String,
    pub severity: Severity,
    pub message: String,
    pub file: Option<String>,
    pub line: Option<u64>,
    pub column: Option<u64>,
    /// The feature, or other object, that it is about.
    pub id: Option<String>,
    /// The collection of that feature.
    pub collection: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, utoipa::ToSchema)]
pub struct Title {
    pub en: String,
    pub zh: String,
}

/// How often a code was found, listed or not.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, utoipa::ToSchema)]
pub struct Tally {
    pub code: String,
    pub severity: Severity,
    pub count: u64,
    pub title: Title,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, utoipa::ToSchema)]
pub struct Counts {
    pub models: u64,
    pub collections: u64,
    pub features: u64,
    pub relations: u64,
    pub maps: u64,
    pub layers: u64,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, utoipa::ToSchema)]
pub struct Report {
    pub valid: bool,
    pub counts: Counts,
    /// Errors first, then warnings about the data, then the rest. At most 50 of each code.
    pub findings: Vec<Finding>,
    pub summary: Vec<Tally>,
}
