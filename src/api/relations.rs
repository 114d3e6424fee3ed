//! Relations between features.

use axum::Json;
use serde::Serialize;

use super::access::Project;
use super::links::{JSON, Link, link};
use super::params::{Params, parameters};
use super::problem::Result;
use crate::format::geo3dml::relation_kind;
use crate::model::feature::{Member, Relation};
use crate::store::relations::RelationQuery;

parameters!(
    RelationParams,
    ["json"],
    ["revision", "type", "source", "target", "feature", "limit", "offset", "cursor"]
);

#[derive(Serialize, utoipa::ToSchema)]
pub struct Related {
    /// Null if the reference leads nowhere.
    collection: Option<String>,
    /// The feature's id, or else the reference as it came.
    feature: String,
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

#[derive(Serialize, utoipa::ToSchema)]
pub struct Relations {
    relations: Vec<RelationInfo>,
    links: Vec<Link>,
}

/// Relations, in document order
#[utoipa::path(get, path = "/projects/{project}/relations", tag = "Features", params(RelationParams), responses((status = 200, description = "A page of relations", body = Relations)))]
pub async fn relations(
    project: Project,
    Params(params, _): Params<RelationParams>,
) -> Result<Json<Relations>> {
    let (revision, limit) = (&project.view.revision, params.limit()?);
    let query = RelationQuery {
        kind: params.text("type").map(relation_kind),
        source: params.text("source"),
        target: params.text("target"),
        feature: params.text("feature"),
        from: params.cursor()?,
        offset: params.offset()?.cast_signed(),
        limit: limit as i64 + 1,
    };
    let (found, mut links) =
        (project.view.relations(&query).await?, vec![link("self", JSON, project.base.own())]);
    links.extend(found.get(limit).map(|(next, _)| {
        link(
            "next",
            JSON,
            project.base.with_query(&params.next_query(&next.to_string(), Some(revision.number))),
        )
    }));
    let related = |member: Member| Related {
        collection: member
            .feature
            .and_then(|ordinal| revision.project.class_of(ordinal))
            .map(|class| class.object.id.clone()),
        feature: member.id,
    };
    let info =
        |(_, Relation { object, model, kind, relationship, source_role, source, target_role, targets })| {
            RelationInfo {
                id: Some(object.id).filter(|id| !id.is_empty()),
                kind,
                name: object.name,
                description: object.description,
                relationship,
                model: revision.project.models[model as usize].id.clone(),
                source_role,
                source: related(source),
                target_role,
                targets: targets.into_iter().map(related).collect(),
            }
        };
    Ok(Json(Relations { relations: found.into_iter().take(limit).map(info).collect(), links }))
}
