//! A revision: everything but its features and relations, written once and then read through the cache.

use std::io;
use std::sync::Arc;

use foldhash::HashMap;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use sqlx::AssertSqlSafe;
use sqlx::postgres::PgRow;

use super::copy::{Rows, Table};
use super::together::Together;
use super::{Key, Pool, Result, Store, StoreError, from_json};
use crate::geometry::Bounds;
use crate::geometry::crs::Placement;
use crate::model::feature::FeatureClass;
use crate::model::finding::{Counts, Report};
use crate::model::portrayal::Portrayal;
use crate::model::project::{Dialect, Layer, Project};
use crate::model::style::Style;

/// A revision's key, which no other revision of any project ever has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, sqlx::Type)]
#[sqlx(transparent)]
pub struct RevisionId(pub i64);

/// What is worked out about a revision at upload.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Summary {
    pub dialect: Dialect,
    pub counts: Counts,
    pub extent: Option<[f64; 6]>,
    pub placement: Option<Placement>,
    /// What endless shapes are cut to in a project that has no others: the box round the points that they go through.
    pub clip: Option<[f64; 6]>,
    /// How the name of the upload's file should end, by its content.
    pub source_ending: String,
    /// The size of the largest row in `features`, by which reads are cut into batches.
    pub largest_row: u64,
}

pub struct Revision {
    pub id: RevisionId,
    pub number: i32,
    pub summary: Summary,
    /// Its layers have their styles' ids and names, and no rules.
    pub project: Project,
    classes: HashMap<String, u32>,
    /// Reads of one feature each, by ordinal.
    pub(super) single_rows: Together<i32, PgRow>,
}

impl Revision {
    pub fn class(&self, id: &str) -> Option<(u32, &FeatureClass)> {
        self.classes.get(id).map(|&position| (position, &self.project.classes[position as usize]))
    }

    pub fn extent(&self) -> Bounds {
        self.summary.extent.and_then(|numbers| Bounds::from_numbers(&numbers)).unwrap_or_default()
    }
}

pub fn write(project: &mut Project, rows: &mut Rows) -> io::Result<()> {
    fn add(
        rows: &mut Rows,
        table: Table,
        position: u32,
        (id, name): (&str, Option<&String>),
        part: &impl Serialize,
        parent: Option<u32>,
    ) -> io::Result<()> {
        rows.add(table, |row| {
            row.integer(position).bytes(id).optional(name).json(part);
            parent.into_iter().for_each(|parent| _ = row.integer(parent));
        })
    }
    for (model, position) in project.models.iter().zip(0..) {
        add(rows, Table::Models, position, (&model.id, Some(&model.name)), model, None)?;
    }
    for (class, position) in project.classes.iter().zip(0..) {
        add(
            rows,
            Table::FeatureClasses,
            position,
            (&class.object.id, class.object.name.as_ref()),
            class,
            Some(class.model),
        )?;
    }
    for (map, position) in project.maps.iter().zip(0..) {
        add(rows, Table::Maps, position, (&map.id, Some(&map.name)), map, None)?;
    }
    let mut styles = 0..;
    for (layer, position) in project.layers.iter_mut().zip(0..) {
        for (style, at) in layer.styles.iter_mut().zip(&mut styles) {
            add(
                rows,
                Table::Styles,
                at,
                (&style.object.id, style.object.name.as_ref()),
                style,
                Some(position),
            )?;
            style.sheet = Default::default();
        }
        add(
            rows,
            Table::Layers,
            position,
            (&layer.object.id, layer.object.name.as_ref()),
            layer,
            Some(layer.map),
        )?;
    }
    Ok(())
}

pub(super) async fn is_live(pool: &Pool, revision: RevisionId) -> Result<bool> {
    let query = sqlx::query_scalar("SELECT project IS NOT NULL FROM revisions WHERE id = $1");
    Ok(query.bind(revision).fetch_optional(pool).await?.unwrap_or(false))
}

async fn parts<T: DeserializeOwned>(
    pool: &Pool,
    table: Table,
    revision: RevisionId,
    range: std::ops::Range<usize>,
    bytes: &mut usize,
) -> Result<Vec<T>> {
    let name = Table::NAMES[table as usize];
    let sql = format!(
        "SELECT definition::text FROM {name} WHERE revision = $1 AND position >= $2 AND position < $3 ORDER BY position"
    );
    let query =
        sqlx::query_scalar(AssertSqlSafe(sql)).bind(revision).bind(range.start as i32).bind(range.end as i32);
    let texts: Vec<String> = if range.is_empty() { Vec::new() } else { query.fetch_all(pool).await? };
    *bytes += texts.iter().map(|text| 3 * text.len() + size_of::<T>()).sum::<usize>();
    if texts.len() < range.len() {
        Err(StoreError::Deleted)
    } else {
        texts.iter().map(|text| from_json(text)).collect()
    }
}

/// One revision, and where to read it.
#[derive(Clone)]
pub struct View {
    pub store: Arc<Store>,
    pub(super) pool: Pool,
    pub revision: Arc<Revision>,
}

impl Store {
    pub async fn view(self: &Arc<Self>, id: RevisionId) -> Result<View> {
        let pool = self.pool_with(id).await.clone();
        let revision = match self.cache.get(id, Key::Revision) {
            Some(revision) => revision,
            None => self.load(&pool, id).await?,
        };
        Ok(View { store: self.clone(), pool, revision })
    }

    async fn load(&self, pool: &Pool, id: RevisionId) -> Result<Arc<Revision>> {
        let query = sqlx::query_as("SELECT number, summary::text, header::text FROM revisions WHERE id = $1");
        let (number, summary, header): (i32, String, String) =
            query.bind(id).fetch_optional(pool).await?.ok_or(StoreError::Deleted)?;
        let (summary, bytes): (Summary, _) = (from_json(&summary)?, &mut (3 * header.len()));
        let counts = summary.counts;
        let project = Project {
            header: from_json(&header)?,
            models: parts(pool, Table::Models, id, 0..counts.models as usize, bytes).await?,
            classes: parts(pool, Table::FeatureClasses, id, 0..counts.collections as usize, bytes).await?,
            maps: parts(pool, Table::Maps, id, 0..counts.maps as usize, bytes).await?,
            layers: parts(pool, Table::Layers, id, 0..counts.layers as usize, bytes).await?,
        };
        let classes = project.classes.iter().map(|class| class.object.id.clone()).zip(0..).collect();
        Ok(self.cache.put(
            id,
            Key::Revision,
            Revision { id, number, summary, project, classes, single_rows: Together::default() },
            *bytes,
        ))
    }
}

impl View {
    pub fn id(&self) -> RevisionId {
        self.revision.id
    }

    pub fn project(&self) -> &Project {
        &self.revision.project
    }

    /// A deleted project's rows go bit by bit. A read that cannot tell missing rows from no rows asks this after.
    pub(super) async fn ensure_live(&self) -> Result<()> {
        if is_live(&self.pool, self.id()).await? { Ok(()) } else { Err(StoreError::Deleted) }
    }

    /// Of the bytes that were uploaded.
    pub async fn sha256(&self) -> Result<String> {
        let query = sqlx::query_scalar("SELECT sha256 FROM revisions WHERE id = $1");
        query.bind(self.id()).fetch_optional(&self.pool).await?.ok_or(StoreError::Deleted)
    }

    pub async fn report(&self) -> Result<Report> {
        let query = sqlx::query_scalar("SELECT report::text FROM revisions WHERE id = $1");
        let text: Option<String> = query.bind(self.id()).fetch_optional(&self.pool).await?;
        from_json(&text.ok_or(StoreError::Deleted)?)
    }

    /// These layers, with their styles in full.
    pub async fn layers(&self, range: std::ops::Range<usize>) -> Result<Vec<Layer>> {
        let styles_before =
            |layer: usize| self.project().layers[..layer].iter().map(|layer| layer.styles.len()).sum();
        let styles = parts::<Style>(
            &self.pool,
            Table::Styles,
            self.id(),
            styles_before(range.start)..styles_before(range.end),
            &mut 0,
        )
        .await?;
        let mut styles = styles.into_iter();
        let whole = |layer: &Layer| Layer {
            styles: styles.by_ref().take(layer.styles.len()).collect(),
            ..layer.clone()
        };
        Ok(self.project().layers[range].iter().map(whole).collect())
    }

    pub async fn portrayal(&self, layer: usize) -> Result<Arc<Portrayal>> {
        let key = Key::Portrayal(layer as u32);
        if let Some(portrayal) = self.store.cache.get(self.id(), key.clone()) {
            return Ok(portrayal);
        }
        let layer = self.layers(layer..layer + 1).await?.remove(0);
        let class = layer.class.map(|class| &self.project().classes[class as usize]);
        let portrayal = Portrayal::new(&layer.styles, class.unwrap_or(&FeatureClass::default()));
        let bytes = portrayal.bytes();
        Ok(self.store.cache.put(self.id(), key, portrayal, bytes))
    }
}
