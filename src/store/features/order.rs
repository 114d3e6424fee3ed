//! Sorts a class by its fields. It is sorted once, and then every page is cheap.

use std::sync::Arc;

use sqlx::{Postgres, QueryBuilder};

use super::sql;
use crate::filter::{Operand, Type, time};
use crate::model::feature::{FeatureClass, Ordinal};
use crate::store::{Key, Result, StoreError, View};

/// Stands for null, since PostgreSQL must walk an array that has nulls to find an item of it.
const NO_TIME: i64 = i64::MIN;

#[derive(Clone, Debug)]
pub struct SortKey {
    /// Bound to the class.
    pub property: Operand,
    pub descending: bool,
}

impl View {
    /// The whole class in the order asked for. Nulls come last, and ties in document order.
    pub(super) async fn order(&self, position: u32, sort: &[SortKey]) -> Result<Arc<Vec<Ordinal>>> {
        let (class, key) =
            (&self.project().classes[position as usize], Key::Order(position, format!("{sort:?}")));
        if let Some(order) = self.store.cache.get(self.id(), key.clone()) {
            return Ok(order);
        }
        let mut sql = QueryBuilder::<Postgres>::new("SELECT coalesce(array_agg(ordinal ORDER BY ");
        for SortKey { property, descending } in sort {
            if property.value_type() == Type::Time {
                sql.push("nullif((").push_bind(self.instants(class, property).await?);
                sql.push(")[ordinal + 1 - ").push_bind(class.first.cast_signed());
                sql.push("], ").push_bind(NO_TIME).push(")");
            } else {
                sql::operand(property, class, &mut sql);
            }
            sql.push(if *descending { " DESC NULLS LAST, " } else { " NULLS LAST, " });
        }
        self.push_rows_of(class, sql.push("ordinal), '{}')"));
        let order: Vec<i32> = sql.build_query_scalar().fetch_one(&self.pool).await?;
        if order.len() < class.count as usize {
            return Err(StoreError::Deleted);
        }
        let bytes = 4 * order.len();
        Ok(self.store.cache.put(self.id(), key, order.into_iter().map(i32::cast_unsigned).collect(), bytes))
    }

    /// A time field of each feature. It is read here because a cast in SQL fails on a day that does not exist.
    async fn instants(&self, class: &FeatureClass, property: &Operand) -> Result<Vec<i64>> {
        let mut sql = QueryBuilder::<Postgres>::new("SELECT ");
        sql::operand(property, class, &mut sql);
        self.push_rows_of(class, &mut sql);
        let texts: Vec<Option<String>> =
            sql.push(" ORDER BY ordinal").build_query_scalar().fetch_all(&self.pool).await?;
        let read = move || {
            texts.iter().map(|text| text.as_deref().and_then(time::instant).unwrap_or(NO_TIME)).collect()
        };
        tokio::task::spawn_blocking(read).await.map_err(StoreError::damaged)
    }

    fn push_rows_of(&self, class: &FeatureClass, sql: &mut QueryBuilder<Postgres>) {
        sql.push(" FROM features WHERE revision = ").push_bind(self.id());
        sql.push(" AND ordinal >= ").push_bind(class.first.cast_signed());
        sql.push(" AND ordinal < ").push_bind(class.ordinals().end.cast_signed());
    }
}
