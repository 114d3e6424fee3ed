//! Turns rows back into features, and loads what is stored apart from them.

use std::borrow::Cow;
use std::io;

use serde::de::{Deserializer, MapAccess, Visitor};
use sqlx::Row;
use sqlx::postgres::PgRow;
use tokio::sync::mpsc;

use super::{Detail, Scan};
use crate::geometry::measure::Measures;
use crate::geometry::{Bounds, codec};
use crate::model::feature::{Feature, FeatureClass, Field, Outline, Record, Representation, Shape};
use crate::model::object::Object;
use crate::store::{Result, StoreError, View, from_json};

pub const COLUMNS: &str = "ordinal, bytes_apart, min_x, min_y, min_z, max_x, max_y, max_z, length, area, volume, id, name, properties, kind, shape_id, shape, detail";

/// How much of what is stored apart is in memory at once, unless one feature has more.
const LOADED: u64 = 4 << 20;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Load {
    /// Only shapes that are small enough to be in the feature's row.
    Nothing,
    Shapes,
    /// Coverage values too.
    Everything,
}

/// Reads `properties` straight into fields. They are stored in the order of the schema.
struct Fields<'a>(&'a FeatureClass);

#[derive(serde::Deserialize)]
struct Name<'a>(#[serde(borrow)] Cow<'a, str>);

impl<'de> Visitor<'de> for Fields<'_> {
    type Value = Vec<Field>;

    fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("the fields of the class, in their order")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> std::result::Result<Vec<Field>, A::Error> {
        let (mut fields, mut definitions) = (Vec::new(), self.0.fields.iter().enumerate());
        while let Some((Name(name), value)) = members.next_entry()? {
            let (position, _) = definitions
                .find(|field| field.1.name == name)
                .ok_or_else(|| serde::de::Error::custom(name))?;
            fields.push(Field { position, value, component: None });
        }
        Ok(fields)
    }
}

pub fn record(row: &PgRow, class: &FeatureClass) -> Result<Record> {
    let text = |column: usize| row.try_get_unchecked::<Option<&str>, _>(column);
    let number = |column: usize| row.try_get_unchecked::<Option<f64>, _>(column);
    let mut parser = serde_json::Deserializer::from_str(text(13)?.unwrap_or("{}"));
    parser.disable_recursion_limit();
    let mut feature = Feature {
        fields: parser.deserialize_map(Fields(class)).map_err(StoreError::damaged)?,
        ..Feature::default()
    };
    let mut outline = Outline { kind: text(14)?.map(|kind| kind.to_owned().into()), ..Outline::default() };
    outline.measures = Measures { length: number(8)?, area: number(9)?, volume: number(10)? };
    if let (Some(a), Some(b), Some(c), Some(d), Some(e), Some(f)) =
        (number(2)?, number(3)?, number(4)?, number(5)?, number(6)?, number(7)?)
    {
        outline.bounds = Bounds { min: [a, b, c], max: [d, e, f] };
    }
    if let Some(detail) = text(17)? {
        let detail: Detail = from_json(detail)?;
        (feature.object, feature.geometries) = (detail.object.into_owned(), detail.geometries.into_owned());
        (feature.derivation, feature.needs_2024, outline.endless) =
            (detail.derivation, detail.needs_2024, detail.endless);
        let mut components = detail.components.into_iter().peekable();
        for field in &mut feature.fields {
            field.component = components
                .next_if(|component| component.0 == class.fields[field.position].name)
                .map(|component| Box::new(component.1));
        }
    } else {
        (feature.object.id, feature.object.name) =
            (text(11)?.unwrap_or_default().into(), text(12)?.map(String::from));
        let shape = text(15)?.map(|id| Shape { parts: vec![Object::with_id(id)], ..Shape::default() });
        feature.geometries = shape
            .map(|shape| vec![Representation { shape: Some(shape), ..Representation::default() }])
            .unwrap_or_default();
    }
    let shape = feature.geometries.iter_mut().flat_map(Representation::shapes_mut).next();
    if let Some((shape, bytes)) = shape.zip(row.try_get_unchecked::<Option<&[u8]>, _>(16)?) {
        shape.geometry = codec::decode(bytes).map_err(StoreError::damaged)?;
    }
    let (ordinal, bytes_apart): (i32, i64) = (row.try_get_unchecked(0)?, row.try_get_unchecked(1)?);
    Ok(Record {
        ordinal: ordinal.cast_unsigned(),
        feature,
        outline,
        bytes_apart: bytes_apart.cast_unsigned(),
    })
}

/// Takes as many records from the front as can be loaded at once.
pub fn affordable(records: &mut std::vec::IntoIter<Record>) -> Vec<Record> {
    let mut bytes = 0;
    let count = records.as_slice().iter().take_while(|record| {
        bytes += record.bytes_apart;
        bytes <= LOADED
    });
    let count = count.count().max(1);
    records.take(count).collect()
}

/// Puts the rows of `geometries` and `coverages` into the features that they belong to.
fn attach(records: &mut [Record], shapes: Vec<PgRow>, columns: Vec<PgRow>) -> Result<()> {
    let (mut shapes, mut columns) = (shapes.into_iter().peekable(), columns.into_iter().peekable());
    for record in records.iter_mut().filter(|record| record.bytes_apart > 0) {
        let is_own = |row: &PgRow| {
            row.try_get::<i32, _>(0).is_ok_and(|feature| feature.cast_unsigned() == record.ordinal)
        };
        let geometries = &mut record.feature.geometries;
        for (shape, row) in geometries
            .iter_mut()
            .flat_map(Representation::shapes_mut)
            .zip(std::iter::from_fn(|| shapes.next_if(is_own)))
        {
            shape.geometry = codec::decode(row.try_get(1)?).map_err(StoreError::damaged)?;
        }
        let own = geometries
            .iter_mut()
            .flat_map(|each| &mut each.coverages)
            .flat_map(|coverage| &mut coverage.columns);
        for (column, row) in own.zip(std::iter::from_fn(|| columns.next_if(is_own))) {
            column.values.words = row
                .try_get::<&[u8], _>(1)?
                .as_chunks()
                .0
                .iter()
                .map(|bytes| u64::from_le_bytes(*bytes))
                .collect();
            column.values.categories =
                row.try_get::<Option<&str>, _>(2)?.map(from_json).transpose()?.unwrap_or_default();
        }
    }
    Ok(())
}

impl View {
    pub async fn load(&self, mut records: Vec<Record>, load: Load) -> Result<Vec<Record>> {
        let wanted: Vec<i32> = records
            .iter()
            .filter(|record| record.bytes_apart > 0)
            .map(|record| record.ordinal.cast_signed())
            .collect();
        if wanted.is_empty() || load == Load::Nothing {
            return Ok(records);
        }
        let fetch = |sql: &'static str| sqlx::query(sql).bind(self.id()).bind(&wanted).fetch_all(&self.pool);
        let shapes = fetch("SELECT g.* FROM unnest($2::integer[]) wanted, LATERAL \
            (SELECT feature, shape FROM geometries WHERE revision = $1 AND feature = wanted ORDER BY position) g").await?;
        let has_values = load == Load::Everything
            && records.iter().any(|record| record.feature.coverages().next().is_some());
        let columns = fetch(
            "SELECT c.* FROM unnest($2::integer[]) wanted, LATERAL \
            (SELECT feature, data, categories::text FROM coverages WHERE revision = $1 AND feature = wanted ORDER BY position) c",
        );
        let columns = if has_values { columns.await? } else { Vec::new() };
        self.ensure_live().await?;
        let decoding =
            tokio::task::spawn_blocking(move || attach(&mut records, shapes, columns).map(|()| records));
        decoding.await.map_err(StoreError::damaged)?
    }
}

/// Loaded features for a thread that may block. The next batch is fetched while this one is used, and no
/// connection is held in between.
pub struct Feed {
    batches: mpsc::Receiver<Result<Option<Vec<Record>>>>,
}

impl Feed {
    /// `records` first, then whatever `scan` finds.
    pub fn new(view: View, records: Vec<Record>, mut scan: Option<Scan>, load: Load) -> Self {
        let (sender, batches) = mpsc::channel(1);
        let mut records = records.into_iter();
        tokio::spawn(async move {
            while let Ok(slot) = sender.reserve().await {
                let batch = async {
                    if let (0, Some(scan)) = (records.len(), &mut scan) {
                        records = scan
                            .next(usize::MAX)
                            .await?
                            .into_iter()
                            .map(|(_, record)| record)
                            .collect::<Vec<_>>()
                            .into_iter();
                    }
                    if records.len() == 0 {
                        Ok(None)
                    } else {
                        view.load(affordable(&mut records), load).await.map(Some)
                    }
                };
                let batch = batch.await;
                let is_last = !matches!(batch, Ok(Some(_)));
                slot.send(batch);
                if is_last {
                    break;
                }
            }
        });
        Self { batches }
    }

    pub fn for_each(mut self, mut visit: impl FnMut(Record) -> io::Result<()>) -> io::Result<()> {
        while let Some(batch) = self.batches.blocking_recv().ok_or(io::ErrorKind::Interrupted)?? {
            batch.into_iter().try_for_each(&mut visit)?;
        }
        Ok(())
    }
}
