//! The mean colour of a texture, which stands for it wherever a feature has one flat colour.

use std::io::Cursor;

use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use crate::model::style::Rgb;

const MAX_SIDE: usize = 4096;
/// An image that would need more is not decoded.
const MAX_DECODED_BYTES: usize = 4 * MAX_SIDE * MAX_SIDE;
/// More than photographs and scanned patterns are compressed by.
const TYPICAL_COMPRESSION: usize = 100;

/// About how much [`mean_color`] takes.
pub fn decoding_memory(image: &[u8]) -> u64 {
    (TYPICAL_COMPRESSION * image.len()).min(MAX_DECODED_BYTES) as u64
}

/// None unless it is a PNG or a JPEG that can be decoded.
pub fn mean_color(image: &[u8]) -> Option<Rgb> {
    let (samples, channels) = decode_png(image).or_else(|| decode_jpeg(image))?;
    let mut sums = [0u64; 3];
    for pixel in samples.chunks_exact(channels) {
        for (channel, sum) in sums.iter_mut().enumerate() {
            let is_grey = channels < 3;
            *sum += u64::from(pixel[if is_grey { 0 } else { channel }]);
        }
    }
    let count = samples.len() / channels;
    if count == 0 {
        return None;
    }
    Some(sums.map(|sum| sum as f64 / count as f64 / 255.0))
}

/// The samples, and how many each pixel has.
fn decode_png(image: &[u8]) -> Option<(Vec<u8>, usize)> {
    let mut decoder = png::Decoder::new(Cursor::new(image));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    let mut reader = decoder.read_info().ok()?;
    let mut samples = vec![0; reader.output_buffer_size().filter(|&size| size <= MAX_DECODED_BYTES)?];
    let frame = reader.next_frame(&mut samples).ok()?;
    samples.truncate(frame.buffer_size());
    Some((samples, frame.color_type.samples()))
}

fn decode_jpeg(image: &[u8]) -> Option<(Vec<u8>, usize)> {
    let options = DecoderOptions::default().set_max_width(MAX_SIDE).set_max_height(MAX_SIDE);
    let options = options.jpeg_set_out_colorspace(ColorSpace::RGB);
    let mut decoder = JpegDecoder::new_with_options(Cursor::new(image), options);
    let samples = decoder.decode().ok()?;
    let (width, height) = decoder.dimensions()?;
    let channels = samples.len().checked_div(width * height).filter(|&channels| channels > 0)?;
    Some((samples, channels))
}
