//! Relations between features.

use axum::Json;
use serde::Serialize;

use super::access::CurrentProject;
use super::links::{Link, json_link};
use super::parameters::{FromQuery, Paging, Parameter, Parameters, QueryReader, REVISION, parse, schema};
use super::problem::Result;
use crate::format::OutputFormat;
use crate::format::geo3dml::relation_kind;
use crate::model::feature::{Member, Relation};
use crate::model::project::Project;
use crate::store::relations::RelationQuery;

const KIND: Parameter<String> = Parameter {
    name: "type",
    description: "Only relations of this type, such as BoundaryRelation",
    schema: schema::text,
    parse: parse::text,
};

const SOURCE: Parameter<String> = Parameter {
    name: "source",
    description: "Only relations from the feature with this id",
    schema: schema::text,
    parse: parse::text,
};

const TARGET: Parameter<String> = Parameter {
    name: "target",
    description: "Only relations to the feature with this id",
    schema: schema::text,
    parse: parse::text,
};

const FEATURE: Parameter<String> = Parameter {
    name: "feature",
    description: "Only relations from or to the feature with this id",
    schema: schema::text,
    parse: parse::text,
};

pub struct RelationParams {
    kind: Option<String>,
    source: Option<String>,
    target: Option<String>,
    feature: Option<String>,
    paging: Paging,
}

impl FromQuery for RelationParams {
    fn read(query: &mut QueryReader) -> Self {
        query.format(&[OutputFormat::Json]);
        query.accept(&REVISION);
        Self {
            kind: query.optional(&KIND),
            source: query.optional(&SOURCE),
            target: query.optional(&TARGET),
            feature: query.optional(&FEATURE),
            paging: Paging::read(query),
        }
    }
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct Related {
    /// Null if the reference leads nowhere.
    collection: Option<String>,
    /// The feature's id, or else the reference as it came.
    feature: String,
}

impl Related {
    fn new(member: Member, project: &Project) -> Self {
        let class = member.feature.and_then(|ordinal| project.class_of(ordinal));
        Self { collection: class.map(|class| class.object.id.clone()), feature: member.id }
    }
}

#[derive(Serialize, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct RelationInfo {
    id: Option<String>,
    /// By its name in the 2024 version, such as `BoundaryRelation`.
    #[serde(rename = "type")]
    kind: String,
    name: Option<String>,
    description: Option<String>,
    relationship: Option<String>,
    model: String,
    source_role: Option<String>,
    source: Related,
    target_role: Option<String>,
    targets: Vec<Related>,
}

impl RelationInfo {
    fn new(relation: Relation, project: &Project) -> Self {
        let object = relation.object;
        Self {
            id: if object.id.is_empty() { None } else { Some(object.id) },
            kind: relation.kind,
            name: object.name,
            description: object.description,
            relationship: relation.relationship,
            model: project.models[relation.model.index()].id.clone(),
            source_role: relation.source_role,
            source: Related::new(relation.source, project),
            target_role: relation.target_role,
            targets: relation.targets.into_iter().map(|target| Related::new(target, project)).collect(),
        }
    }
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct Relations {
    relations: Vec<RelationInfo>,
    links: Vec<Link>,
}

/// Relations, in document order
#[utoipa::path(
    get,
    path = "/projects/{project}/relations",
    operation_id = "list_relations",
    tag = "Features",
    params(Parameters<RelationParams>),
    responses((status = 200, description = "A page of relations", body = Relations)),
)]
pub async fn relations(
    project: CurrentProject,
    params: Parameters<RelationParams>,
) -> Result<Json<Relations>> {
    let snapshot = &project.snapshot;
    let limit = params.paging.limit;
    let query = RelationQuery {
        kind: params.kind.as_deref().map(relation_kind),
        source: params.source.as_deref(),
        target: params.target.as_deref(),
        feature: params.feature.as_deref(),
        from: params.paging.cursor,
        offset: params.paging.offset.cast_signed(),
        // One more than a page shows where the next page starts.
        limit: limit as i64 + 1,
    };
    let found = snapshot.find_relations(&query).await?;

    let mut links = vec![json_link("self", project.base.request_url())];
    if let Some(next) = found.get(limit) {
        let query = params.query.for_next_page(&next.position.to_string(), Some(snapshot.revision.number));
        links.push(json_link("next", project.base.with_query(&query)));
    }
    let page = found.into_iter().take(limit);
    let relations = page.map(|found| RelationInfo::new(found.relation, snapshot.project())).collect();
    Ok(Json(Relations { relations, links }))
}
