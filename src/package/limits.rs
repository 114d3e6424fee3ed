//! How much one upload may ask of the service.

use clap::{Args, FromArgMatches};

/// An upload may unpack to this size whatever its ratio: small files of repeated values compress very well.
pub const MIN_UNPACKED_LIMIT: u64 = 64 * 1024 * 1024;

/// The reader's stack has room for elements that nest this deep.
const MAX_XML_DEPTH: u16 = 200;
/// A petabyte: more than any upload has, and far from overflowing.
const NO_LIMIT: u64 = 1 << 50;
/// A block of this many cells takes a few hundred kilobytes, and well under a millisecond to decode.
const BLOCK_SIZE: u32 = 4096;

/// Past any of these an upload is refused at once. docs/findings.md explains them.
#[derive(Clone, Copy, Debug, Args)]
#[command(next_help_heading = "Limits")]
pub struct Limits {
    /// The size of an upload
    #[arg(long, env = "GEO3DML_MAX_UPLOAD", default_value = "8GiB")]
    #[arg(value_parser = parse_size, value_name = "SIZE")]
    pub max_upload: u64,
    /// The size of all that an upload unpacks to
    #[arg(long, env = "GEO3DML_MAX_UNPACKED", default_value = "64GiB")]
    #[arg(value_parser = parse_size, value_name = "SIZE")]
    pub max_unpacked: u64,
    /// How many times its own size an upload may unpack to, once past 64 MiB
    #[arg(long, env = "GEO3DML_MAX_RATIO", default_value_t = 500, value_name = "N")]
    pub max_ratio: u64,
    /// The number of files in an upload
    #[arg(long, env = "GEO3DML_MAX_FILES", default_value_t = 100_000, value_name = "N")]
    pub max_files: u64,
    /// How deep elements may nest, across includes
    #[arg(long, env = "GEO3DML_MAX_XML_DEPTH", default_value_t = 100, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=i64::from(MAX_XML_DEPTH)))]
    pub max_xml_depth: u16,
    /// How deep includes and references may nest
    #[arg(long, env = "GEO3DML_MAX_INCLUDE_DEPTH", default_value_t = 16, value_name = "N")]
    pub max_include_depth: u8,
    /// The size of one shape or property field, as XML
    #[arg(long, env = "GEO3DML_MAX_GEOMETRY", default_value = "8GiB")]
    #[arg(value_parser = parse_size, value_name = "SIZE")]
    pub max_geometry: u64,
    /// The size of one text value, tag, style rule or block of metadata
    #[arg(long, env = "GEO3DML_MAX_TEXT", default_value = "32MiB")]
    #[arg(value_parser = parse_size, value_name = "SIZE")]
    pub max_text: u64,
    /// How many cells of a large shape are stored together. Tests make it small, to cross many seams.
    #[arg(long, env = "GEO3DML_BLOCK_SIZE", default_value_t = BLOCK_SIZE, value_name = "N", hide = true)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=1 << 20))]
    pub block_size: u32,
}

impl Limits {
    /// For reading again what was accepted once, under whatever limits held then.
    pub const WIDEST: Self = Self {
        max_upload: NO_LIMIT,
        max_unpacked: NO_LIMIT,
        max_ratio: NO_LIMIT,
        max_files: NO_LIMIT,
        max_xml_depth: MAX_XML_DEPTH,
        max_include_depth: u8::MAX,
        max_geometry: NO_LIMIT,
        max_text: NO_LIMIT,
        block_size: BLOCK_SIZE,
    };

    /// How much an upload of this size may unpack to.
    pub fn unpacked(&self, packed_size: u64) -> u64 {
        let by_ratio = packed_size.saturating_mul(self.max_ratio).max(MIN_UNPACKED_LIMIT);
        by_ratio.min(self.max_unpacked)
    }
}

impl Default for Limits {
    /// The defaults of the flags above, whatever the environment says.
    fn default() -> Self {
        let command = Self::augment_args(clap::Command::new("limits")).mut_args(|flag| flag.env(None));
        let matches = command.get_matches_from(["limits"]);
        Self::from_arg_matches(&matches).expect("every limit has a default")
    }
}

/// Reads a number of bytes, or a number with KiB, MiB, GiB or TiB. K, KB and so on mean the same.
pub fn parse_size(text: &str) -> Result<u64, String> {
    size_in_bytes(text).ok_or_else(|| format!("`{text}` is not a size such as 500MiB or 8GiB"))
}

fn size_in_bytes(text: &str) -> Option<u64> {
    let digit_count = text.bytes().take_while(u8::is_ascii_digit).count();
    let (digits, unit) = text.split_at(digit_count);
    let unit = unit.trim().to_ascii_uppercase();
    let exponent = match unit.trim_end_matches('B').trim_end_matches('I') {
        "" => 0,
        "K" => 1,
        "M" => 2,
        "G" => 3,
        "T" => 4,
        _ => return None,
    };
    digits.parse::<u64>().ok()?.checked_mul(1024_u64.pow(exponent))
}

/// A size for a message, such as `8 GiB` or `1.50 MiB`.
pub fn format_size(bytes: u64) -> String {
    indicatif::BinaryBytes(bytes).to_string().replace(".00", "")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_unit_is_a_power_of_1024() {
        assert_eq!(parse_size("512"), Ok(512));
        assert_eq!(parse_size("2 kb"), Ok(2048));
        assert_eq!(parse_size("8GiB"), Ok(8_589_934_592));
        for text in ["", "GiB", "1.5M", "3 PiB", "16777216TiB"] {
            assert!(parse_size(text).is_err(), "{text}");
        }
    }
}
