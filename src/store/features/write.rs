//! Turns features into rows.

use std::io;

use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::Detail;
use crate::format::output::Output;
use crate::geometry::codec;
use crate::model::feature::{Feature, FeatureClass, Ordinal, Outline, Representation};
use crate::model::object::Object;
use crate::store::copy::{LARGEST_VALUE, Rows, Table};
use crate::store::index::IndexBuilder;
use crate::store::to_json;

/// A shape up to this size stays in its feature's row, where it costs a scan little and saves a query.
const INLINE: usize = 1024;

#[derive(Default)]
pub struct FeatureRows {
    index: IndexBuilder,
    properties: Output<'static>,
    bytes: Vec<u8>,
    pub largest_row: u64,
}

/// Whether the feature's own columns tell all there is to it.
fn is_plain(feature: &Feature) -> bool {
    let is_plain_shape = |each: &Representation| {
        let only = each.shape.as_ref().and_then(|shape| <&[Object; 1]>::try_from(&shape.parts[..]).ok());
        only.is_some_and(|[object]| object.is_plain() && object.name.is_none())
            && (each.name.is_none()
                && each.lod.is_none()
                && each.coverages.is_empty()
                && each.extras.is_empty())
    };
    feature.object.is_plain()
        && feature.derivation.is_none()
        && !feature.needs_2024
        && feature.fields.iter().all(|field| field.component.is_none())
        && feature.geometries.len() <= 1
        && feature.geometries.iter().all(is_plain_shape)
}

fn fits(bytes: &[u8]) -> io::Result<()> {
    if bytes.len() <= LARGEST_VALUE { Ok(()) } else { Err(io::ErrorKind::FileTooLarge.into()) }
}

impl FeatureRows {
    /// Fails with [`io::ErrorKind::FileTooLarge`] if PostgreSQL cannot hold one of the feature's values.
    pub fn add(
        &mut self,
        class: (u32, &FeatureClass),
        ordinal: Ordinal,
        feature: &mut Feature,
        outline: &Outline,
        rows: &mut Rows,
    ) -> io::Result<()> {
        self.index.add(class, ordinal, feature, outline, rows)?;
        let name = |position: usize| &class.1.fields[position].name;
        self.properties.bytes.clear();
        self.properties
            .raw("{")
            .joined(",", &feature.fields, |out, field| {
                _ = out.json(name(field.position)).raw(":").json(&field.value)
            })
            .raw("}");
        let detail = (!is_plain(feature)).then(|| {
            let components = feature
                .fields
                .iter()
                .filter_map(|field| Some((name(field.position).clone(), *field.component.clone()?)))
                .collect();
            let (object, geometries) =
                (std::borrow::Cow::Borrowed(&feature.object), feature.geometries[..].into());
            to_json(&Detail {
                object,
                components,
                geometries,
                derivation: feature.derivation,
                endless: outline.endless,
                needs_2024: feature.needs_2024,
            })
        });
        let (mut digest, mut bytes_apart, mut is_inline) = (0, 0, false);
        let shapes = feature.geometries.iter_mut().flat_map(Representation::shapes_mut).count();
        for (shape, position) in feature.geometries.iter_mut().flat_map(Representation::shapes_mut).zip(0..) {
            self.bytes.clear();
            codec::encode(&shape.geometry, &mut self.bytes);
            digest = xxh3_64_with_seed(&self.bytes, digest);
            is_inline = shapes == 1 && self.bytes.len() <= INLINE;
            if !is_inline {
                fits(&self.bytes)?;
                bytes_apart += self.bytes.len();
                let bytes = std::mem::take(&mut self.bytes);
                rows.add(Table::Geometries, |row| {
                    _ = row.integer(ordinal).integer(position).bytes(shape.geometry.kind()).bytes(bytes)
                })?;
            }
        }
        for (column, position) in feature.coverages().flat_map(|coverage| &coverage.columns).zip(0..) {
            let words: Vec<[u8; 8]> = column.values.words.iter().map(|word| word.to_le_bytes()).collect();
            let categories =
                (!column.values.categories.is_empty()).then(|| to_json(&column.values.categories));
            let parts = [words.as_flattened(), categories.as_deref().unwrap_or_default().as_bytes()];
            parts.into_iter().try_for_each(fits)?;
            digest = parts.into_iter().fold(digest, |digest, part| xxh3_64_with_seed(part, digest));
            bytes_apart += parts[0].len() + parts[1].len() + 1;
            rows.add(Table::Coverages, |row| {
                _ = row
                    .integer(ordinal)
                    .integer(position)
                    .bytes(&column.definition.name)
                    .bytes(parts[0])
                    .optional(categories.as_ref())
            })?;
        }
        let object = &feature.object;
        let shape_id = feature
            .geometries
            .iter()
            .find_map(|each| each.shape.as_ref()?.parts.first())
            .map(|object| object.id.as_str());
        let texts = [object.name.as_deref(), shape_id, detail.as_deref()]
            .map(|text| text.unwrap_or_default().as_bytes());
        let texts = texts.into_iter().chain([&self.properties.bytes[..]]);
        texts.clone().try_for_each(fits)?;
        digest = texts.clone().fold(digest, |digest, text| xxh3_64_with_seed(text, digest));
        self.largest_row =
            self.largest_row.max((texts.map(<[u8]>::len).sum::<usize>() + object.id.len() + INLINE) as u64);
        rows.add(Table::Features, |row| {
            row.integer(ordinal).integer(class.0).bigint(digest.cast_signed()).bigint(bytes_apart as i64);
            let (sides, measures) = (outline.bounds.numbers(), outline.measures);
            (0..6).for_each(|side| _ = row.double(sides.map(|sides| sides[side])));
            row.double(measures.length).double(measures.area).double(measures.volume);
            row.bytes(&object.id)
                .optional(object.name.as_ref())
                .bytes(&self.properties.bytes)
                .optional(outline.kind.as_deref());
            row.optional(shape_id).optional(is_inline.then_some(&self.bytes)).optional(detail.as_ref());
        })
    }

    pub fn finish(&mut self, rows: &mut Rows) -> io::Result<()> {
        self.index.flush(rows)
    }
}
