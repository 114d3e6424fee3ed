//! Finds the EPSG codes in the name of a system, be that a code, a URN, a URI or WKT.

use super::tables::{COMPOUNDS, VERTICALS};

const HORIZONTAL_KEYWORDS: [&str; 8] =
    ["PROJCS", "PROJCRS", "PROJECTEDCRS", "GEOGCS", "GEOGCRS", "GEOGRAPHICCRS", "GEODCRS", "GEODETICCRS"];
const VERTICAL_KEYWORDS: [&str; 4] = ["VERT_CS", "VERTCS", "VERTCRS", "VERTICALCRS"];
const COMPOUND_KEYWORDS: [&str; 2] = ["COMPD_CS", "COMPOUNDCRS"];

/// The horizontal system need not be one that is supported.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EpsgCodes {
    pub horizontal: u16,
    pub vertical: Option<u16>,
}

impl EpsgCodes {
    pub fn in_name(name: &str) -> Option<Self> {
        let upper = name.trim().to_ascii_uppercase();
        if upper.ends_with(']') && upper.contains('"') {
            return Self::in_wkt(&upper);
        }
        let codes: Vec<u16> = match upper.find("EPSG") {
            Some(start) => codes_in(&upper[start..]).collect(),
            None => vec![upper.parse().ok()?],
        };
        if let [.., horizontal, vertical] = codes[..]
            && VERTICALS.contains_key(&vertical)
        {
            return Some(Self { horizontal, vertical: Some(vertical) });
        }
        let after_last_authority = &upper[upper.rfind("EPSG").unwrap_or(0)..];
        codes_in(after_last_authority).next().map(Self::of_code)
    }

    fn of_code(code: u16) -> Self {
        match COMPOUNDS.get(&code) {
            Some(&[horizontal, vertical]) => Self { horizontal, vertical: Some(vertical) },
            None => Self { horizontal: code, vertical: None },
        }
    }

    /// The codes of a system's datum, units and base system lie deeper than its own, and are not taken.
    fn in_wkt(text: &str) -> Option<Self> {
        let mut open: Vec<&str> = Vec::new();
        let mut horizontal = None;
        let mut vertical = None;
        let mut word_start = 0;
        let mut is_quoted = false;
        for (at, letter) in text.char_indices() {
            match letter {
                '"' => is_quoted = !is_quoted,
                _ if is_quoted => {}
                '[' => open.push(text[word_start..at].trim()),
                ']' => {
                    let is_identifier = matches!(open.pop(), Some("AUTHORITY" | "ID"));
                    let start = text[..at].rfind('[')?;
                    let code =
                        text[start..at].strip_prefix("[\"EPSG\"").and_then(|rest| codes_in(rest).next());
                    let systems = open.iter().filter(|word| HORIZONTAL_KEYWORDS.contains(word)).count();
                    match (open.last(), code) {
                        _ if !is_identifier => {}
                        (Some(owner), Some(code)) if COMPOUND_KEYWORDS.contains(owner) => {
                            horizontal = horizontal.or(Some(code));
                        }
                        (Some(owner), Some(_)) if HORIZONTAL_KEYWORDS.contains(owner) && systems == 1 => {
                            horizontal = horizontal.or(code);
                        }
                        (Some(owner), Some(_)) if VERTICAL_KEYWORDS.contains(owner) => vertical = code,
                        _ => {}
                    }
                }
                _ => {}
            }
            if matches!(letter, '[' | ',' | ' ' | ':') && !text[at + 1..].trim_start().starts_with('[') {
                word_start = at + 1;
            }
        }
        let codes = Self::of_code(horizontal?);
        Some(Self {
            vertical: codes.vertical.or(vertical.filter(|code| VERTICALS.contains_key(code))),
            ..codes
        })
    }

    /// Whether its third axis points down.
    pub fn has_depths(&self) -> bool {
        self.vertical.and_then(|code| VERTICALS.get(&code)).is_some_and(|system| system.is_depth)
    }
}

/// Shorter numbers are versions of the dataset.
fn codes_in(text: &str) -> impl Iterator<Item = u16> {
    let numbers = text.split(|letter: char| !letter.is_ascii_digit());
    numbers.filter(|digits| digits.len() >= 4).filter_map(|digits| digits.parse().ok())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_compound_system_has_both_parts_however_it_is_named() {
        let names = [
            "EPSG:7405",
            "7405",
            "EPSG:27700+5701",
            "EPSG:27700 5701",
            "urn:ogc:def:crs,crs:EPSG::27700,crs:EPSG::5701",
            r#"COMPD_CS["a [b]",PROJCS["p",GEOGCS["g",AUTHORITY["EPSG","4277"]],AUTHORITY["EPSG","27700"]],
               VERT_CS["v",UNIT["m",1,AUTHORITY["EPSG","9001"]],AUTHORITY["EPSG","5701"]]]"#,
            r#"COMPOUNDCRS["a",PROJCRS["p",BASEGEOGCRS["g",ID["EPSG",4277]]],VERTCRS["v"],ID["EPSG",7405]]"#,
        ];
        for name in names {
            assert_eq!(
                EpsgCodes::in_name(name),
                Some(EpsgCodes { horizontal: 27700, vertical: Some(5701) }),
                "{name}"
            );
        }
    }

    #[test]
    fn a_projection_with_no_code_is_not_taken_for_its_base() {
        assert_eq!(
            EpsgCodes::in_name(r#"PROJCS["p",GEOGCS["g",AUTHORITY["EPSG","4490"]],UNIT["m",1]]"#),
            None
        );
    }
}
