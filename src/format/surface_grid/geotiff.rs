//! A GeoTIFF with one band.

use std::io::BufReader;
use std::panic::{AssertUnwindSafe, catch_unwind};

use tiff::decoder::{Decoder, DecodingResult, Limits};
use tiff::tags::Tag;
use tiff::{ColorType, TiffResult};

use super::raster::{self, Raster};
use crate::format::import::{Import, ImportError, Result, clean, malformed, start_of, system_code};
use crate::format::input::FileUse;
use crate::format::xml::numbers;
use crate::model::finding::Location;
use crate::model::position::FileIndex;
use crate::package::FileSlice;

// Keys of the GeoKeyDirectory.
const MODEL_TYPE: u16 = 1024;
const RASTER_TYPE: u16 = 1025;
const GEOGRAPHIC_SYSTEM: u16 = 2048;
const PROJECTED_SYSTEM: u16 = 3072;
const VERTICAL_SYSTEM: u16 = 4096;
// Their values.
const GEOGRAPHIC_MODEL: u16 = 2;
const PIXEL_IS_POINT: u16 = 2;
const USER_DEFINED: u16 = 32767;
const GDAL_METADATA: Tag = Tag::Unknown(42112);

type Tiff = Decoder<BufReader<FileSlice>>;

/// A picture, such as a scanned map, has colours or no place.
pub fn is_height_grid(content: FileSlice) -> bool {
    let look = || -> TiffResult<bool> {
        let mut tiff = Decoder::new(BufReader::new(content))?;
        let is_placed =
            tiff.find_tag(Tag::ModelPixelScaleTag)?.or(tiff.find_tag(Tag::ModelTransformationTag)?).is_some();
        Ok(is_placed && matches!(tiff.colortype()?, ColorType::Gray(8..)))
    };
    matches!(catch_unwind(AssertUnwindSafe(look)), Ok(Ok(true)))
}

pub fn read(file: FileIndex, import: &mut Import) -> Result<Raster> {
    import.mark(file, FileUse::Opaque);
    let at = start_of(file);
    // The decoder is third-party code that reads untrusted bytes, so a panic means a damaged file.
    catch_unwind(AssertUnwindSafe(|| decode(at, import)))
        .unwrap_or_else(|_| Err(damaged(at, "its structure is not valid")))
}

fn damaged(at: Location, cause: impl std::fmt::Display) -> ImportError {
    malformed(
        at,
        format!("The TIFF cannot be read: {cause}. Export it again, with DEFLATE or no compression."),
    )
}

fn decode(at: Location, import: &mut Import) -> Result<Raster> {
    let fail = |error| damaged(at, error);
    let mut tiff = Decoder::new(BufReader::new(import.file(at.file).open()?)).map_err(fail)?;
    let (columns, rows) = tiff.dimensions().map_err(fail)?;
    let count = raster::node_count([columns, rows].map(f64::from), at, import)?;
    let mut limits = Limits::default();
    limits.decoding_buffer_size = limits.decoding_buffer_size.max(8 * count);
    limits.intermediate_buffer_size = limits.intermediate_buffer_size.max(16 * count);
    tiff = tiff.with_limits(limits);

    let directory = tiff.get_tag_u16_vec(Tag::GeoKeyDirectoryTag).unwrap_or_default();
    let entries = directory.as_chunks::<4>().0;
    let key = |wanted| {
        entries.iter().skip(1).find(|&&[id, place, ..]| id == wanted && place == 0).map(|entry| entry[3])
    };
    let code = |id| key(id).filter(|&code| code != 0 && code != USER_DEFINED);
    let horizontal =
        code(if key(MODEL_TYPE) == Some(GEOGRAPHIC_MODEL) { GEOGRAPHIC_SYSTEM } else { PROJECTED_SYSTEM });
    let citation = tiff.get_tag_ascii_string(Tag::GeoAsciiParamsTag).unwrap_or_default();
    match (horizontal, code(VERTICAL_SYSTEM), citation.split('|').next()) {
        (Some(code), Some(vertical), _) => import.name_system(&format!("EPSG:{code}+{vertical}"), at),
        (Some(code), None, _) => import.name_system(&format!("EPSG:{code}"), at),
        (None, _, Some(title)) if !title.is_empty() => {
            import.name_system(&system_code(title).unwrap_or_else(|| clean(title)), at);
        }
        _ => {}
    }

    let Some((mut origin, steps)) = placement(&mut tiff) else {
        return Err(damaged(at, "it has no tie point"));
    };
    if key(RASTER_TYPE) != Some(PIXEL_IS_POINT) {
        origin = [0, 1].map(|axis| origin[axis] + (steps[0][axis] + steps[1][axis]) / 2.0);
    }
    let values = doubles(tiff.read_image().map_err(fail)?);
    if values.len() != count {
        return Err(damaged(at, "it has not one value for each pixel"));
    }
    let no_data = tiff.get_tag_ascii_string(Tag::GdalNodata).ok().and_then(|text| numbers::number(&text));
    let mut raster = Raster { line_length: columns as usize, origin, steps, values }.without(no_data);
    let metadata = tiff.get_tag_ascii_string(GDAL_METADATA).unwrap_or_default();
    let item =
        |role: &str| numbers::finite(metadata.split_once(&format!("role=\"{role}\">"))?.1.split('<').next()?);
    let scale = item("scale").unwrap_or(1.0);
    let offset = item("offset").unwrap_or(0.0);
    for value in &mut raster.values {
        *value = *value * scale + offset;
    }
    Ok(raster)
}

/// The position of raster coordinates 0, 0, and the steps along a row and to the next.
fn placement(tiff: &mut Tiff) -> Option<([f64; 2], [[f64; 2]; 2])> {
    if let Ok(&[a, b, _, x, c, d, _, y, ..]) = tiff.get_tag_f64_vec(Tag::ModelTransformationTag).as_deref() {
        return Some(([x, y], [[a, c], [b, d]]));
    }
    let &[width, height] = tiff.get_tag_f64_vec(Tag::ModelPixelScaleTag).ok()?.first_chunk()?;
    let &[column, row, _, x, y] = tiff.get_tag_f64_vec(Tag::ModelTiepointTag).ok()?.first_chunk()?;
    Some(([x - column * width, y + row * height], [[width, 0.0], [0.0, -height]]))
}

fn doubles(pixels: DecodingResult) -> Vec<f64> {
    fn widened<T: Into<f64>>(values: Vec<T>) -> Vec<f64> {
        values.into_iter().map(Into::into).collect()
    }
    match pixels {
        DecodingResult::U8(values) => widened(values),
        DecodingResult::I8(values) => widened(values),
        DecodingResult::U16(values) => widened(values),
        DecodingResult::I16(values) => widened(values),
        DecodingResult::U32(values) => widened(values),
        DecodingResult::I32(values) => widened(values),
        DecodingResult::F16(values) => widened(values),
        DecodingResult::F32(values) => widened(values),
        DecodingResult::F64(values) => values,
        DecodingResult::U64(values) => values.into_iter().map(|value| value as f64).collect(),
        DecodingResult::I64(values) => values.into_iter().map(|value| value as f64).collect(),
    }
}
