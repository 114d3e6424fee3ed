//! How much one upload may ask of the service.

/// Past any of these an upload is refused at once. docs/findings.md explains them.
#[derive(Clone, Copy, Debug, clap::Args)]
#[command(next_help_heading = "Limits")]
pub struct Limits {
    /// The size of an upload
    #[arg(long, env = "GEO3DML_MAX_UPLOAD", default_value = "8GiB", value_parser = parse_size, value_name = "SIZE")]
    pub max_upload: u64,
    /// The size of all that an upload unpacks to
    #[arg(long, env = "GEO3DML_MAX_UNPACKED", default_value = "64GiB", value_parser = parse_size, value_name = "SIZE")]
    pub max_unpacked: u64,
    /// How many times its own size an upload may unpack to, once past 64 MiB
    #[arg(long, env = "GEO3DML_MAX_RATIO", default_value_t = 500, value_name = "N")]
    pub max_ratio: u64,
    /// The number of files in an upload
    #[arg(long, env = "GEO3DML_MAX_FILES", default_value_t = 100_000, value_name = "N")]
    pub max_files: u64,
    /// How deep elements may nest, across includes
    #[arg(long, env = "GEO3DML_MAX_XML_DEPTH", default_value_t = 100, value_name = "N",
          value_parser = clap::value_parser!(u16).range(1..=200))]
    pub max_xml_depth: u16,
    /// How deep includes and references may nest
    #[arg(long, env = "GEO3DML_MAX_INCLUDE_DEPTH", default_value_t = 16, value_name = "N")]
    pub max_include_depth: u8,
    /// The size of one shape or property field, as XML
    #[arg(long, env = "GEO3DML_MAX_GEOMETRY", default_value = "2GiB", value_parser = parse_size, value_name = "SIZE")]
    pub max_geometry: u64,
    /// The size of one text value, tag, style rule or block of metadata
    #[arg(long, env = "GEO3DML_MAX_TEXT", default_value = "32MiB", value_parser = parse_size, value_name = "SIZE")]
    pub max_text: u64,
}

/// Below this size no ratio is too high: small files of repeated values compress very well.
pub const ALWAYS_ALLOWED: u64 = 64 << 20;

impl Limits {
    /// How much an upload of this size may unpack to.
    pub fn unpacked(&self, packed: u64) -> u64 {
        self.max_unpacked.min(packed.saturating_mul(self.max_ratio).max(ALWAYS_ALLOWED))
    }
}

impl Default for Limits {
    fn default() -> Self {
        use clap::{Args, FromArgMatches};
        let command = Self::augment_args(clap::Command::new("limits")).mut_args(|flag| flag.env(None));
        Self::from_arg_matches(&command.get_matches_from(["limits"])).expect("every limit has a default")
    }
}

/// Bytes, or a number with KiB, MiB, GiB or TiB. K, KB and so on mean the same.
pub fn parse_size(text: &str) -> Result<u64, String> {
    let (number, unit) =
        text.split_at(text.find(|letter: char| !letter.is_ascii_digit()).unwrap_or(text.len()));
    let unit = unit.trim().to_ascii_uppercase();
    let power = ["", "K", "M", "G", "T"]
        .iter()
        .position(|&known| known == unit.trim_end_matches('B').trim_end_matches('I'));
    let size = number
        .parse::<u64>()
        .ok()
        .zip(power)
        .and_then(|(number, power)| number.checked_mul(1 << (10 * power)));
    size.ok_or_else(|| format!("`{text}` is not a size such as 500MiB or 8GiB"))
}

pub fn format_size(bytes: u64) -> String {
    indicatif::BinaryBytes(bytes).to_string().replace(".00", "")
}
