//! What every object has: a name, colours, a geological type and a coordinate system.

use std::collections::BTreeSet;

use super::words::{self, quoted_words, split_keyword};
use crate::format::import::{Import, Item, LengthUnit, Lines, Result, system_code};
use crate::format::input::ZAxis;
use crate::format::xml::numbers;
use crate::geometry::Xyz;
use crate::model::field::Value;
use crate::model::finding::{Code, Location, excerpt};
use crate::model::style::Rgba;

/// The start of a header's key under which the writer puts a feature's field.
pub const FIELD_KEY: &str = "*field*";
/// Best first.
const COLOR_KEYS: [&str; 6] =
    ["*solid*color", "*line*color", "*atoms*color", "*mesh*color", "*color", "color"];
/// The starts of keywords that say how GOCAD draws or edits an object, or what follows from the rest.
const IGNORED: [&str; 14] = [
    "BSTONE",
    "BORDER",
    "PROP",
    "TRGL_PROP",
    "TETRA_PROP",
    "SEG_PROP",
    "INTERPOLATION",
    "KEYVERTICES",
    "MODEL",
    "CLASSIFICATION",
    "AXIS_",
    "FLAGS_",
    "REGION_FLAGS_",
    "SUBVSET",
];
const MAX_UNREAD_KEYWORDS: usize = 10;

#[derive(Default)]
struct CoordinateSystem {
    name: String,
    projection: String,
    datum: String,
    units: Vec<String>,
    z: Option<ZAxis>,
}

/// Which lines are being read.
#[derive(Clone, Copy, Default, PartialEq)]
enum Section {
    #[default]
    Body,
    Header,
    /// Any other block in braces.
    Block,
    System,
}

#[derive(Default)]
pub struct Header {
    pub at: Location,
    name: Option<String>,
    /// With the position of its key.
    color: Option<(usize, Rgba)>,
    fields: Vec<(String, Value)>,
    system: CoordinateSystem,
    section: Section,
    unread: BTreeSet<String>,
    /// What z is multiplied by to be an elevation in the unit of x and y.
    z_factor: f64,
}

/// A line that is not the header's.
pub struct Statement<'a> {
    /// In upper case.
    pub keyword: &'a str,
    pub rest: &'a str,
    pub at: Location,
}

/// Reads up to a group's members.
pub fn group_name(lines: &mut Lines) -> Result<String> {
    let mut header = Header::default();
    while lines.advance()? {
        let (keyword, rest) = split_keyword(lines.text());
        let keyword = keyword.to_ascii_uppercase();
        if ["BEGIN_MEMBERS", "GOCAD", "END"].contains(&keyword.as_str()) {
            lines.put_back();
            break;
        }
        header.take(lines.text(), &keyword, rest);
    }
    Ok(header.name.unwrap_or_default())
}

impl Header {
    /// Reads an object to its end. `take` gets the other lines, and says whether it knows each.
    pub fn read(
        lines: &mut Lines,
        import: &mut Import,
        mut take: impl FnMut(&Statement) -> Result<bool>,
    ) -> Result<Self> {
        let mut header = Self { at: lines.at(), ..Self::default() };
        let mut keyword = String::new();
        while keyword != "END" && lines.advance()? {
            let (word, rest) = split_keyword(lines.text());
            word.clone_into(&mut keyword);
            keyword.make_ascii_uppercase();
            if keyword == "GOCAD" {
                lines.put_back();
                break;
            }
            // Some programs leave a brace out, so a known keyword ends a block too.
            let is_known = header.section != Section::System
                && !rest.starts_with(':')
                && (header.section == Section::Body
                    || keyword.starts_with(|letter: char| letter.is_ascii_uppercase()))
                && take(&Statement { keyword: &keyword, rest, at: lines.at() })?;
            if is_known {
                header.section = Section::Body;
            } else {
                header.take(lines.text(), &keyword, rest);
            }
        }
        if keyword != "END" && keyword != "GOCAD" {
            let message = "The object has no END, so the file may be cut off. What it has was read.";
            import.findings.add(Code::ImportAssumed, header.at, message);
        }
        header.settle(import);
        Ok(header)
    }

    fn take(&mut self, line: &str, keyword: &str, rest: &str) {
        match (self.section, keyword) {
            (_, "GOCAD_ORIGINAL_COORDINATE_SYSTEM") => self.section = Section::System,
            (_, "END_ORIGINAL_COORDINATE_SYSTEM" | "END") => self.section = Section::Body,
            (Section::System, "NAME") => self.system.name = words::name(rest),
            (Section::System, "PROJECTION") => self.system.projection = words::name(rest),
            (Section::System, "DATUM") => self.system.datum = words::name(rest),
            (Section::System, "AXIS_UNIT") => self.system.units = quoted_words(rest),
            (_, "ZPOSITIVE") if words::name(rest).eq_ignore_ascii_case("depth") => {
                self.system.z = Some(ZAxis::Depth)
            }
            (_, "ZPOSITIVE") => self.system.z = Some(ZAxis::Elevation),
            (Section::System, _) => {}
            (_, comment) if comment.starts_with('#') => {}
            (_, "HDR") => self.take_attribute(rest),
            (_, "GEOLOGICAL_TYPE" | "GEOLOGICAL_FEATURE" | "STRATIGRAPHIC_POSITION") => {
                self.add_field(&keyword.to_ascii_lowercase(), &words::name(rest));
            }
            (_, "HEADER") => {
                self.section = Section::Header;
                self.take_block_line(rest.trim_start_matches('{'));
            }
            _ if line.ends_with('{') => self.section = Section::Block,
            (Section::Header | Section::Block, _) => self.take_block_line(line),
            (Section::Body, _) => {
                let is_ignored = keyword == "}" || IGNORED.iter().any(|start| keyword.starts_with(start));
                if !is_ignored && self.unread.len() < MAX_UNREAD_KEYWORDS {
                    self.unread.insert(excerpt(keyword, 30));
                }
            }
        }
    }

    fn take_block_line(&mut self, line: &str) {
        if self.section == Section::Header {
            self.take_attribute(line.trim_end_matches('}'));
        }
        if line.ends_with('}') {
            self.section = Section::Body;
        }
    }

    fn take_attribute(&mut self, line: &str) {
        let Some((key, value)) = line.split_once(':') else { return };
        let key = key.trim();
        if key.eq_ignore_ascii_case("name") && self.name.is_none() {
            self.name = Some(words::name(value)).filter(|name| !name.is_empty());
        } else if let Some(field) = key.strip_prefix(FIELD_KEY) {
            self.add_field(&words::name(field), &words::name(value));
        } else if let Some(rank) = COLOR_KEYS.iter().position(|known| key.eq_ignore_ascii_case(known))
            && self.color.is_none_or(|(best, _)| rank < best)
            && let Some(color) = color(value.trim())
        {
            self.color = Some((rank, color));
        }
    }

    fn add_field(&mut self, name: &str, text: &str) {
        if !name.is_empty() && !text.is_empty() {
            self.fields.push((name.into(), Value::Text(text.into())));
        }
    }

    /// Passes on what the whole object has said.
    fn settle(&mut self, import: &mut Import) {
        if self.name.is_none() {
            self.name = import.stem(self.at.file);
        }
        if !self.unread.is_empty() {
            let keywords = self.unread.iter().map(String::as_str).collect::<Vec<_>>().join(", ");
            import.findings.add(
                Code::ContentDropped,
                self.at,
                format_args!("These lines are not read: {keywords}."),
            );
        }
        let CoordinateSystem { name, projection, datum, units, z } = &self.system;
        let spelled_out = format!("{datum} / {projection}");
        if let Some(code) = [name, &spelled_out, projection].into_iter().find_map(|text| system_code(text)) {
            import.name_system(&code, self.at);
        } else if !["", "unknown"].contains(&projection.to_lowercase().as_str()) {
            import.name_system(&spelled_out, self.at);
        } else if name.contains(|letter: char| letter.is_ascii_digit()) {
            import.name_system(name, self.at);
        }

        self.z_factor = z.unwrap_or_else(|| import.undeclared_z(self.at)).sign();
        let unit = |axis: usize| LengthUnit::parse(units.get(axis)?);
        if let Some(across) = unit(0) {
            import.builder.add_length_unit(across.name, self.at, import.findings);
        }
        match (unit(0), unit(2), units.get(2)) {
            (Some(across), Some(up), _) if up.name != across.name => {
                self.z_factor *= up.factor_to(across);
                let message =
                    format_args!("z was converted from {} to {}, the unit of x and y.", up.name, across.name);
                import.findings.add(Code::ImportReading, self.at, message);
            }
            (_, None, Some(other)) if ["s", "ms"].contains(&other.as_str()) => {
                let message =
                    format_args!("z is a time in {other}, and is taken as a length. Convert it to depth.");
                import.findings.add(Code::ImportAssumed, self.at, message);
            }
            _ => {}
        }
    }

    /// A position or a step of the file, with z upward.
    pub fn upright(&self, [x, y, z]: Xyz) -> Xyz {
        // Adding zero turns -0 into 0.
        if self.z_factor == 1.0 { [x, y, z] } else { [x, y, z * self.z_factor + 0.0] }
    }

    /// With no geometry yet.
    pub fn item(&self) -> Item {
        Item {
            name: self.name.clone().unwrap_or_else(|| "object".into()),
            at: self.at,
            fields: self.fields.clone(),
            color: self.color.map(|(_, color)| color),
            ..Item::default()
        }
    }
}

/// Three or four numbers, `#rrggbb`, or a name such as `light_steel_blue`. It is drawn opaque.
fn color(text: &str) -> Option<Rgba> {
    if let Some(&[red, green, blue, ..]) = numbers::list(text).as_deref() {
        let full = if red.max(green).max(blue) > 1.0 { 255.0 } else { 1.0 };
        return Some([red, green, blue, full].map(|part| (part / full).clamp(0.0, 1.0)));
    }
    let [red, green, blue, _] = csscolorparser::parse(&text.replace(['_', ' '], "")).ok()?.to_rgba8();
    Some([red, green, blue, u8::MAX].map(|part| f64::from(part) / 255.0))
}
