//! Sorts a class by its fields. It is sorted once, and then every page is cheap.

use std::sync::Arc;

use sqlx::{Postgres, QueryBuilder};

use super::query::SortKey;
use super::sql;
use crate::filter::{Operand, Type, time};
use crate::model::feature::FeatureClass;
use crate::model::position::{ClassIndex, Ordinal};
use crate::store::{CacheKey, Loaded, Result, Snapshot, StoreError};

/// Stands for null, since PostgreSQL must walk an array that has nulls to find an item of it.
const NO_TIME: i64 = i64::MIN;

/// For each feature: its item in the array as it arrives, and as it is decoded.
const MEMORY_PER_ORDINAL: u64 = 16;
/// For each feature and each key that is a time: a row, its text and its instant.
const MEMORY_PER_TIME: u64 = 200;

fn sorting_memory(class: &FeatureClass, sort: &[SortKey]) -> u64 {
    let time_keys = sort.iter().filter(|key| key.property.value_type() == Type::Time).count();
    u64::from(class.count) * (MEMORY_PER_ORDINAL + MEMORY_PER_TIME * time_keys as u64)
}

impl Snapshot {
    /// The whole class in the order asked for. Nulls come last, and ties in document order.
    pub(super) async fn sort_order(&self, class: ClassIndex, sort: &[SortKey]) -> Result<Arc<Vec<Ordinal>>> {
        let key = CacheKey::SortOrder { class, sort: format!("{sort:?}") };
        let load = async {
            let _memory = self.memory.reserve(sorting_memory(self.class(class), sort)).await?;
            let order = self.fetch_sort_order(self.class(class), sort).await?;
            Ok(Loaded { bytes: size_of_val(order.as_slice()), value: order })
        };
        self.store.cache.get_or_load(self.id(), key, load).await
    }

    async fn fetch_sort_order(&self, class: &FeatureClass, sort: &[SortKey]) -> Result<Vec<Ordinal>> {
        let mut sql = QueryBuilder::<Postgres>::new("SELECT coalesce(array_agg(ordinal ORDER BY ");
        for SortKey { property, descending } in sort {
            if property.value_type() == Type::Time {
                let instants = self.fetch_instants(class, property).await?;
                sql.push("nullif((").push_bind(instants);
                sql.push(")[ordinal + 1 - ").push_bind(class.first);
                sql.push("], ").push_bind(NO_TIME).push(")");
            } else {
                sql::push_operand(&mut sql, property, class);
            }
            if *descending {
                sql.push(" DESC");
            }
            sql.push(" NULLS LAST, ");
        }
        sql.push("ordinal), '{}')");
        self.push_from_features(&mut sql, class.ordinals());
        let order: Vec<Ordinal> = sql.build_query_scalar().fetch_one(&self.pool).await?;
        if order.len() < class.count as usize {
            return Err(StoreError::Deleted);
        }
        Ok(order)
    }

    /// A time field of each feature, in document order. The text is parsed here, because a cast in SQL fails
    /// on a day that does not exist.
    async fn fetch_instants(&self, class: &FeatureClass, property: &Operand) -> Result<Vec<i64>> {
        let mut sql = QueryBuilder::<Postgres>::new("SELECT ");
        sql::push_operand(&mut sql, property, class);
        self.push_from_features(&mut sql, class.ordinals());
        sql.push(" ORDER BY ordinal");
        let texts: Vec<Option<String>> = sql.build_query_scalar().fetch_all(&self.pool).await?;
        let instant = |text: &Option<String>| text.as_deref().and_then(time::instant).unwrap_or(NO_TIME);
        Ok(tokio::task::spawn_blocking(move || texts.iter().map(instant).collect()).await?)
    }
}
