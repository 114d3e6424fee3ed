//! What a Voxet and an SGrid declare alike: their size, their properties, their regions and their data files.

use std::collections::BTreeMap;

use foldhash::HashMap;

use super::data_file::{self, Encoding};
use super::header::{Header, Statement};
use super::words::{self, quoted_words, split_keyword};
use crate::format::import::{Import, Lines, Property, Result, is_no_data, malformed, not_a_number, number};
use crate::format::input::FileUse;
use crate::format::xml::numbers;
use crate::geometry::Xyz;
use crate::model::finding::{Code, Location};

/// The keywords of single values. Those of a property have its number first.
const SETTINGS: [&str; 5] = ["AXIS_", "ASCII_DATA_FILE", "POINTS_", "FLAGS_", "REGION_FLAGS_"];

/// The file that a line names, if it names one.
pub fn named_file(line: &str) -> Option<String> {
    let (keyword, rest) = split_keyword(line);
    if keyword.eq_ignore_ascii_case("PROP_FILE") {
        return Some(words::name(split_keyword(rest).1));
    }
    let end = keyword.get(keyword.len().checked_sub(4)?..)?;
    end.eq_ignore_ascii_case("FILE").then(|| words::name(rest))
}

/// The rest of each line, by its keyword.
#[derive(Default)]
pub struct Settings(HashMap<String, (String, Location)>);

impl Settings {
    pub fn text(&self, keyword: &str) -> Option<(&str, Location)> {
        self.0.get(keyword).map(|(text, at)| (text.as_str(), *at))
    }

    pub fn is(&self, keyword: &str, wanted: &str) -> bool {
        self.text(keyword).is_some_and(|(text, _)| text.eq_ignore_ascii_case(wanted))
    }

    pub fn whole(&self, keyword: &str) -> Result<Option<u64>> {
        let Some((text, at)) = self.text(keyword) else { return Ok(None) };
        Ok(Some(text.parse().map_err(|_| not_a_number(text, at))?))
    }

    pub fn vector(&self, keyword: &str) -> Result<Option<Xyz>> {
        let Some((text, at)) = self.text(keyword) else { return Ok(None) };
        let mut words = text.split_ascii_whitespace();
        Ok(Some([number(words.next(), at)?, number(words.next(), at)?, number(words.next(), at)?]))
    }

    /// A property with these values.
    pub fn property(&self, mut values: Vec<f64>) -> Property {
        if let Some(no_data) = self.text("PROP_NO_DATA_VALUE").and_then(|(text, _)| numbers::finite(text)) {
            for value in values.iter_mut().filter(|value| is_no_data(**value, no_data)) {
                *value = f64::NAN;
            }
        }
        let unit = self.text("PROP_UNIT").map(|(unit, _)| unit.into());
        Property { unit, ..Property::scalar(self.name(), values) }
    }

    pub fn name(&self) -> &str {
        self.text("PROPERTY").map_or("", |(name, _)| name)
    }

    /// The values in a property's own file, which has one of `counts` of them. None if it names no file.
    pub fn binary_values(&self, counts: &[u64], import: &mut Import) -> Result<Option<Vec<f64>>> {
        let Some((name, at)) = self.text("PROP_FILE") else { return Ok(None) };
        let is_signed = self.is("PROP_SIGNED", "1");
        let encoding = match self.whole("PROP_ESIZE")?.unwrap_or(4) {
            _ if self.is("PROP_FORMAT", "SEGY") || self.is("PROP_STORAGE_TYPE", "RGBA") => None,
            1 => Some(if is_signed { Encoding::I8 } else { Encoding::U8 }),
            2 => Some(if self.is("PROP_SIGNED", "0") { Encoding::U16 } else { Encoding::I16 }),
            4 => Some(if self.is("PROP_ETYPE", "IBM") { Encoding::Ibm } else { Encoding::F32 }),
            8 => Some(Encoding::F64),
            _ => None,
        };
        let Some(encoding) = encoding else {
            return Err(malformed(
                at,
                format!("`{}` is not stored as plain numbers. Export it as RAW floats.", self.name()),
            ));
        };
        let offset = self.whole("PROP_OFFSET")?.unwrap_or(0);
        data_file::read_numbers(name, offset, counts, encoding, at, import).map(Some)
    }
}

#[derive(Default)]
pub struct Lattice {
    pub settings: Settings,
    /// By their numbers.
    pub properties: BTreeMap<u32, Settings>,
    /// Each one's name, and its bit in the flags.
    regions: Vec<(String, usize)>,
    /// What follows `DATA` in the object itself.
    pub inline_values: Option<Vec<f64>>,
    pub split_count: usize,
}

impl Lattice {
    pub fn read(lines: &mut Lines, import: &mut Import) -> Result<(Header, Self)> {
        let mut lattice = Self::default();
        let header = Header::read(lines, import, |statement| lattice.take(statement))?;
        // Flags say which nodes are joined, which the shape shows too.
        for keyword in ["FLAGS_FILE", "REGION_FLAGS_FILE"] {
            if let Some(file) =
                lattice.settings.text(keyword).and_then(|(name, at)| import.side_file(name, at).ok())
            {
                import.mark(file, FileUse::Opaque);
            }
        }
        Ok((header, lattice))
    }

    fn take(&mut self, &Statement { keyword, rest, at }: &Statement) -> Result<bool> {
        let (first, after_first) = split_keyword(rest);
        if let Some(values) = &mut self.inline_values
            && numbers::number(keyword).is_some()
        {
            for word in std::iter::once(keyword).chain(rest.split_ascii_whitespace()) {
                values.push(numbers::number(word).ok_or_else(|| not_a_number(word, at))?);
            }
        } else if keyword == "DATA" {
            self.inline_values = Some(Vec::new());
        } else if keyword == "SPLIT" {
            self.split_count += 1;
        } else if keyword == "REGION" {
            let [name, bit] = &quoted_words(rest)[..] else { return Ok(false) };
            self.regions
                .push((name.clone(), numbers::index(bit).ok_or_else(|| not_a_number(bit, at))? as usize));
        } else if keyword.starts_with("PROP")
            && !rest.ends_with('{')
            && let Some(number) = numbers::index(first)
        {
            self.properties
                .entry(number)
                .or_default()
                .0
                .insert(keyword.into(), (words::name(after_first), at));
        } else if keyword == "PROP_ALIGNMENT" || SETTINGS.iter().any(|start| keyword.starts_with(start)) {
            self.settings.0.insert(keyword.into(), (words::name(rest), at));
        } else {
            return Ok(keyword == "FACE_SET");
        }
        Ok(true)
    }

    /// How many nodes there are along each axis.
    pub fn node_counts(&self, at: Location) -> Result<[u32; 3]> {
        let counts = self.settings.vector("AXIS_N")?.unwrap_or_default();
        let is_count = |&count: &f64| count >= 1.0 && count.fract() == 0.0;
        if !counts.iter().all(is_count) || counts.iter().product::<f64>() >= f64::from(u32::MAX) {
            return Err(malformed(at, "AXIS_N must give three numbers of nodes, under four billion in all."));
        }
        Ok(counts.map(|count| count as u32))
    }

    /// The regions that each node is in, as categories. `prefix` begins the keywords of their flags.
    pub fn regions(
        &self,
        prefix: &str,
        node_count: u64,
        at: Location,
        import: &mut Import,
    ) -> Result<Option<Property>> {
        if self.regions.is_empty() {
            return Ok(None);
        }
        let source = self.settings.text(&format!("{prefix}_FILE"));
        let Some((name, at)) = source.filter(|&(name, at)| import.side_file(name, at).is_ok()) else {
            import.findings.add(
                Code::ContentDropped,
                at,
                "The regions are not read: the upload lacks their flags.",
            );
            return Ok(None);
        };
        let size = self.settings.whole(&format!("{prefix}_ESIZE"))?.unwrap_or(1).max(1);
        let offset = self.settings.whole(&format!("{prefix}_OFFSET"))?.unwrap_or(0);
        let flags = data_file::read_bytes(name, offset, &[node_count], size, at, import)?;
        import.reserve(&[node_count], 8, at)?;
        let mut property = Property::scalar("region", Vec::new());
        let mut known: HashMap<&[u8], f64> = HashMap::default();
        for own in flags.chunks(size as usize) {
            property.values.push(*known.entry(own).or_insert_with(|| {
                let has = |bit: usize| own.get(bit / 8).is_some_and(|byte| byte >> (bit % 8) & 1 == 1);
                let names: Vec<&str> =
                    self.regions.iter().filter(|(_, bit)| has(*bit)).map(|(name, _)| name.as_str()).collect();
                if names.is_empty() {
                    return f64::NAN;
                }
                property.categories.push(names.join(" + "));
                (property.categories.len() - 1) as f64
            }));
        }
        Ok(Some(property).filter(|property| !property.categories.is_empty()))
    }

    pub fn report_no_values(property: &Settings, at: Location, import: &mut Import) {
        let message = format_args!("The property `{}` names no file with its values.", property.name());
        import.findings.add(Code::ContentDropped, at, message);
    }
}
