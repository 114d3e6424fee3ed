//! Relations, and the table by which they are found from their features.

use std::io;

use sqlx::{Postgres, QueryBuilder};

use super::copy::{Rows, Table};
use super::index::text_key;
use super::{Result, View, from_json};
use crate::model::feature::Relation;

pub fn write<'a>(relations: impl Iterator<Item = &'a Relation>, rows: &mut Rows) -> io::Result<()> {
    for (relation, position) in relations.zip(0..) {
        rows.add(Table::Relations, |row| {
            _ = row
                .integer(position)
                .integer(relation.model)
                .bytes(&relation.object.id)
                .bytes(&relation.kind)
                .json(relation)
        })?;
        for (member, place) in relation.members().zip(0..) {
            rows.add(Table::RelationMembers, |row| {
                row.bigint(text_key(&member.id).cast_signed()).integer(position).integer(place);
                row.optional(member.feature.map(u32::to_be_bytes)).bytes(&member.id);
            })?;
        }
    }
    Ok(())
}

#[derive(Default)]
pub struct RelationQuery<'a> {
    pub kind: Option<&'a str>,
    /// Ids of features.
    pub source: Option<&'a str>,
    pub target: Option<&'a str>,
    pub feature: Option<&'a str>,
    /// The position of the first relation to consider.
    pub from: u32,
    pub offset: i64,
    pub limit: i64,
}

impl View {
    /// Each with its position.
    pub async fn relations(&self, query: &RelationQuery<'_>) -> Result<Vec<(u32, Relation)>> {
        let members =
            [(query.source, "position = 0"), (query.target, "position > 0"), (query.feature, "true")];
        let mut sql = QueryBuilder::<Postgres>::new("SELECT position, definition::text FROM ");
        let wanted: Vec<_> = members.into_iter().filter_map(|(id, place)| Some((id?, place))).collect();
        if !wanted.is_empty() {
            sql.push("(");
            for (index, (id, place)) in wanted.into_iter().enumerate() {
                sql.push(if index > 0 { " INTERSECT " } else { "" })
                    .push("SELECT DISTINCT relation FROM relation_members WHERE revision = ");
                sql.push_bind(self.id()).push(" AND key = ").push_bind(text_key(id).cast_signed());
                sql.push(" AND feature_id = ").push_bind(id).push(" AND ").push(place);
            }
            sql.push(") m, LATERAL (SELECT * FROM relations WHERE position = m.relation AND revision = ");
            sql.push_bind(self.id()).push(" LIMIT 1) r");
        } else {
            sql.push("relations");
        }
        sql.push(" WHERE revision = ")
            .push_bind(self.id())
            .push(" AND position >= ")
            .push_bind(i64::from(query.from));
        query.kind.into_iter().for_each(|kind| _ = sql.push(" AND type = ").push_bind(kind));
        sql.push(" ORDER BY position OFFSET ").push_bind(query.offset).push(" LIMIT ").push_bind(query.limit);
        let rows: Vec<(i32, String)> = sql.build_query_as().fetch_all(&self.pool).await?;
        self.ensure_live().await?;
        rows.into_iter().map(|(position, text)| Ok((position.cast_unsigned(), from_json(&text)?))).collect()
    }
}
