//! Finds the features that match a query: by the index, then in SQL, then exactly.
//!
//! A scan holds no connection between its batches, and can be taken up again from any feature's cursor.

use std::sync::Arc;

use sqlx::postgres::PgRow;
use sqlx::{Postgres, QueryBuilder, Row};
use tokio::task::JoinHandle;

use super::exact::Exact;
use super::read::{self, COLUMNS};
use super::{SortKey, sql};
use crate::filter::{self, Comparison, Expr, Operand, Type};
use crate::geometry::crs::Window;
use crate::model::feature::{FeatureClass, Ordinal, Record};
use crate::store::index::{BAND, Plan};
use crate::store::{Result, StoreError, View};

/// How many rows are fetched at once, and how many bytes of them at most.
const ROWS: usize = 2000;
const ROW_BYTES: u64 = 16 << 20;

#[derive(Clone, Default)]
pub struct Query {
    pub class: u32,
    pub bbox: Option<Arc<Window>>,
    /// Bound to the class.
    pub filter: Option<Expr>,
    /// For the numbers of each spatial test in the filter.
    pub windows: Vec<(Vec<f64>, Arc<Window>)>,
    pub sort: Vec<SortKey>,
}

pub struct Scan {
    view: View,
    exact: Arc<Exact>,
    plan: Option<Plan>,
    in_sql: Option<Expr>,
    /// The place in the class, in the order asked for, of the first feature that has not been considered.
    cursor: u32,
    /// Cursors and ordinals that the index has named and that have not been fetched, last first.
    waiting: Vec<(u32, Ordinal)>,
    /// The least number of rows to fetch. It grows while most of them are turned down.
    stride: usize,
    /// The rows from `cursor` on, while a whole class is being read.
    ahead: Option<JoinHandle<sqlx::Result<Vec<PgRow>>>>,
}

pub struct Page {
    pub records: Vec<Record>,
    /// The cursor of the next feature that matches.
    pub next: Option<u32>,
    /// How many match in all, if that is known.
    pub matched: Option<u64>,
}

impl View {
    pub fn scan(&self, query: Query, cursor: u32) -> Scan {
        let class = &self.project().classes[query.class as usize];
        let place = |numbers: &[f64]| {
            query.windows.iter().find(|window| window.0 == numbers).map(|window| window.1.search)
        };
        let terms = query.filter.clone().map(Expr::into_conjuncts).unwrap_or_default();
        let plans = terms.iter().filter_map(|term| Plan::of(term, class, &place));
        let plan =
            Plan::all(query.bbox.iter().map(|window| Plan::Place(window.search)).chain(plans).collect());
        // What the index has all but decided is cheaper to confirm here than to have parsed twice.
        let is_for_sql = |term: &Expr| {
            sql::is_translatable(term)
                && (matches!(term, Expr::And(_) | Expr::Or(_)) || Plan::of(term, class, &place).is_none())
        };
        let (in_sql, rest) = terms.into_iter().partition::<Vec<_>, _>(is_for_sql);
        let [in_sql, rest] = [in_sql, rest].map(|terms| (!terms.is_empty()).then_some(Expr::And(terms)));
        let (in_sql, rest) = if in_sql.as_ref().is_none_or(sql::is_translatable) {
            (in_sql, rest)
        } else {
            (None, query.filter.clone())
        };
        Scan {
            view: self.clone(),
            exact: Arc::new(Exact { query, rest }),
            plan,
            in_sql,
            cursor,
            waiting: Vec::new(),
            stride: 1,
            ahead: None,
        }
    }

    /// The rows of features that the index has named, in that order, less those that fail a filter on their class.
    async fn rows(&self, ordinals: &[i32], filter: Option<(&Expr, &FeatureClass)>) -> Result<Vec<PgRow>> {
        let mut sql = QueryBuilder::<Postgres>::new("SELECT f.* FROM unnest(");
        sql.push_bind(ordinals).push(") wanted, LATERAL (SELECT ").push(COLUMNS);
        sql.push(" FROM features WHERE ordinal = wanted AND revision = ").push_bind(self.id());
        filter.into_iter().for_each(|(filter, class)| sql::condition(filter, class, sql.push(" AND ")));
        Ok(sql.push(" LIMIT 1) f").build().fetch_all(&self.pool).await?)
    }

    /// One such row, by a statement that other requests may share.
    async fn row(&self, ordinal: Ordinal) -> Result<PgRow> {
        let fetch = |ordinals: Vec<i32>| async move {
            let rows = self.rows(&ordinals, None).await?;
            let found = rows.iter().map(|row| row.try_get::<i32, _>(0).ok());
            if found.eq(ordinals.into_iter().map(Some)) { Ok(rows) } else { Err(StoreError::Deleted) }
        };
        self.revision.single_rows.get(ordinal.cast_signed(), fetch).await
    }

    pub async fn feature(&self, class: u32, id: &str) -> Result<Option<Record>> {
        let filter = Expr::Compare(
            Comparison::Equal,
            Operand::Property(filter::ID.into(), Type::Text),
            Operand::Text(id.into()),
        );
        let mut scan = self.scan(Query { class, ..Query::default() }, 0);
        scan.plan = Plan::of(&filter, &FeatureClass::default(), &|_| None);
        loop {
            let mut found = scan.next(1).await?.into_iter().map(|(_, record)| record).peekable();
            if found.peek().is_none() {
                return Ok(None);
            } else if let Some(record) = found.find(|record| record.feature.object.id == id) {
                return Ok(Some(record));
            }
        }
    }
}

impl Scan {
    fn class(&self) -> &FeatureClass {
        &self.view.project().classes[self.exact.query.class as usize]
    }

    /// The next features that match, each with its cursor: about `wanted`, or fewer, and none only at the end.
    pub async fn next(&mut self, wanted: usize) -> Result<Vec<(u32, Record)>> {
        let most = (ROW_BYTES / self.view.revision.summary.largest_row.max(1)).clamp(1, ROWS as u64) as usize;
        while self.cursor < self.class().count || !self.waiting.is_empty() {
            let is_whole = self.plan.is_none() && self.in_sql.is_none() && self.exact.query.sort.is_empty();
            let rows = if is_whole && (wanted == usize::MAX || self.ahead.is_some()) {
                self.fetch_ahead(most as u32).await?
            } else {
                self.fetch(wanted.max(self.stride).min(most)).await?
            };
            let (fetched, found) = (rows.len(), self.exact.sift(&self.view, rows).await?);
            if 2 * found.len() < fetched.max(1) {
                self.stride = (4 * self.stride.max(fetched)).min(most);
            }
            if !found.is_empty() {
                return Ok(found);
            }
        }
        Ok(Vec::new())
    }

    pub async fn page(mut self, mut offset: u64, limit: usize) -> Result<Page> {
        let Query { bbox, filter, .. } = &self.exact.query;
        let (is_whole, is_from_start, total) =
            (bbox.is_none() && filter.is_none(), self.cursor == 0, self.class().count);
        if is_whole {
            self.cursor =
                u64::from(self.cursor).saturating_add(std::mem::take(&mut offset)).min(total.into()) as u32;
        }
        let (mut page, mut seen) =
            (Page { records: Vec::new(), next: None, matched: is_whole.then_some(total.into()) }, 0);
        // Features with megabytes of text make a short page, which the standard allows.
        let limit =
            limit.min((16 * ROW_BYTES / self.view.revision.summary.largest_row.max(1)).max(100) as usize);
        loop {
            let wanted = offset.saturating_add(limit as u64 + 1) - seen;
            let found = self.next(wanted.try_into().unwrap_or(usize::MAX)).await?;
            if found.is_empty() {
                page.matched = page.matched.or(is_from_start.then_some(seen));
                return Ok(page);
            }
            page.records.reserve(found.len().min(limit - page.records.len()));
            for (cursor, record) in found {
                if page.records.len() == limit {
                    page.next = Some(cursor);
                    return Ok(page);
                }
                page.records.extend((seen >= offset).then_some(record));
                seen += 1;
            }
        }
    }

    /// The next rows of the class. The database is asked for those after them while these are decoded.
    async fn fetch_ahead(&mut self, count: u32) -> Result<Vec<(u32, Record)>> {
        let (first, total, view) = (self.class().first, self.class().count, &self.view);
        let ask = |from: u32| {
            let mut sql = QueryBuilder::<Postgres>::new("SELECT ");
            sql.push(COLUMNS).push(" FROM features WHERE revision = ").push_bind(view.id());
            sql.push(" AND ordinal >= ").push_bind((first + from).cast_signed());
            sql.push(" AND ordinal < ")
                .push_bind((first + total.min(from + count)).cast_signed())
                .push(" ORDER BY ordinal");
            let pool = view.pool.clone();
            tokio::spawn(async move { sql.build().fetch_all(&pool).await })
        };
        let (asked, end) =
            (self.ahead.take().unwrap_or_else(|| ask(self.cursor)), total.min(self.cursor + count));
        let rows = asked.await.map_err(StoreError::damaged)??;
        // Only now, so that a scan never holds two connections.
        self.ahead = (end < total).then(|| ask(end));
        if rows.len() < (end - std::mem::replace(&mut self.cursor, end)) as usize {
            return Err(StoreError::Deleted);
        }
        self.decode(&rows)
    }

    /// Each with its cursor in document order.
    fn decode(&self, rows: &[PgRow]) -> Result<Vec<(u32, Record)>> {
        let (class, mut records) = (self.class(), Vec::with_capacity(rows.len()));
        for row in rows {
            let record = read::record(row, class)?;
            records.push((record.ordinal - class.first, record));
        }
        Ok(records)
    }

    /// The next rows that pass the index and SQL.
    async fn fetch(&mut self, count: usize) -> Result<Vec<(u32, Record)>> {
        let (first, total) = (self.class().first, self.class().count);
        let listed = if self.plan.is_none() && self.exact.query.sort.is_empty() {
            None
        } else {
            Some(self.name_next(count).await?)
        };
        // A statement looks at one band at most, so that none runs for long.
        let end =
            total.min(self.cursor.saturating_add(if self.in_sql.is_some() { BAND } else { count as u32 }));
        let rows = match listed.as_deref() {
            Some([]) => return Ok(Vec::new()),
            Some(&[(cursor, only)]) if self.in_sql.is_none() => {
                return Ok(vec![(cursor, read::record(&self.view.row(only).await?, self.class())?)]);
            }
            Some(listed) => {
                let ordinals: Vec<i32> = listed.iter().map(|(_, ordinal)| ordinal.cast_signed()).collect();
                self.view.rows(&ordinals, self.in_sql.as_ref().map(|filter| (filter, self.class()))).await?
            }
            None => {
                let mut sql = QueryBuilder::<Postgres>::new("SELECT ");
                sql.push(COLUMNS)
                    .push(" FROM features WHERE ordinal >= ")
                    .push_bind((first + self.cursor).cast_signed());
                sql.push(" AND ordinal < ").push_bind((first + end).cast_signed());
                sql.push(" AND revision = ").push_bind(self.view.id());
                self.in_sql.iter().for_each(|filter| sql::condition(filter, self.class(), sql.push(" AND ")));
                sql.push(" ORDER BY ordinal LIMIT ").push_bind(count as i64);
                sql.build().fetch_all(&self.view.pool).await?
            }
        };
        if self.in_sql.is_some()
            || rows.len() < listed.as_ref().map_or((end - self.cursor.min(end)) as usize, Vec::len)
        {
            self.view.ensure_live().await?;
        }
        let mut records = self.decode(&rows)?;
        match listed.map(Vec::into_iter) {
            None => {
                self.cursor = records.last().filter(|_| records.len() == count).map_or(end, |last| last.0 + 1)
            }
            Some(mut listed) => records.retain_mut(|(cursor, record)| {
                listed.find(|each| each.1 == record.ordinal).map(|each| *cursor = each.0).is_some()
            }),
        }
        Ok(records)
    }

    /// The next candidates, by the index or by the sorted order.
    async fn name_next(&mut self, count: usize) -> Result<Vec<(u32, Ordinal)>> {
        let (class, ordinals) = (self.exact.query.class, self.class().ordinals());
        if !self.exact.query.sort.is_empty() && self.waiting.is_empty() {
            let (order, mut candidates) = (self.view.order(class, &self.exact.query.sort).await?, Vec::new());
            for (plan, band) in self
                .plan
                .iter()
                .flat_map(|plan| (ordinals.start / BAND..=ordinals.end / BAND).map(move |band| (plan, band)))
                .collect::<Vec<_>>()
            {
                candidates.extend(self.view.candidates(class, band, plan).await?);
            }
            let end =
                if self.plan.is_some() { order.len() } else { order.len().min(self.cursor as usize + count) };
            let places = (self.cursor..end as u32).rev().map(|cursor| (cursor, order[cursor as usize]));
            self.waiting = places
                .filter(|place| self.plan.is_none() || candidates.binary_search(&place.1).is_ok())
                .collect();
            self.cursor = end as u32;
        }
        // The rows of several bands are fetched together, unless one is all that is wanted.
        while let Some(plan) =
            self.plan.as_ref().filter(|_| self.waiting.len() < count && self.cursor < ordinals.len() as u32)
        {
            let from = ordinals.start + self.cursor;
            let found = self.view.candidates(class, from / BAND, plan).await?;
            self.waiting.splice(
                ..0,
                found
                    .into_iter()
                    .rev()
                    .take_while(|&ordinal| ordinal >= from)
                    .map(|ordinal| (ordinal - ordinals.start, ordinal)),
            );
            self.cursor = (from / BAND + 1) * BAND - ordinals.start;
        }
        Ok(self.waiting.drain(self.waiting.len().saturating_sub(count)..).rev().collect())
    }
}
