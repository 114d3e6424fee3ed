//! Reference systems and units of length, as other programs name them.

use crate::geometry::crs::{EpsgCodes, Placement, code_by_title};
use crate::model::markup::Element;
use crate::model::project::Metadata;

const ENTRY: &str = "SpatialReferenceSystem";

/// `EPSG:code` for a text that has a code in it, that is a system's title, or that is WKT with such a title.
pub fn system_code(text: &str) -> Option<String> {
    if let Some(codes) = EpsgCodes::in_name(text) {
        return Some(match codes.vertical {
            Some(vertical) => format!("EPSG:{}+{vertical}", codes.horizontal),
            None => format!("EPSG:{}", codes.horizontal),
        });
    }
    let title = if text.contains("[\"") { text.split('"').nth(1)? } else { text };
    Some(format!("EPSG:{}", code_by_title(title)?))
}

/// Has a model's metadata name this system, in place of any other.
pub fn declare_system(metadata: &mut Metadata, name: &str) {
    let code = system_code(name);
    let (identifier, parameter) = match code.as_deref().and_then(|code| code.strip_prefix("EPSG:")) {
        Some(numbers) => ("EPSG", numbers),
        None => ("自定义", name),
    };
    let parts = [Element::leaf("Identifier", identifier), Element::leaf("Parameter", parameter)];
    let system = Element::parent("CoordinateReferenceSystem", parts);
    match metadata.entries.iter_mut().find(|entry| entry.name == ENTRY) {
        Some(entry) => {
            entry.children.retain(|child| child.local() == "VerticalReferenceSystem");
            entry.children.insert(0, system);
        }
        None => metadata.entries.push(Element::parent(ENTRY, [system])),
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct LengthUnit {
    pub name: &'static str,
    pub metres: f64,
}

impl LengthUnit {
    pub const METRE: Self = Self { name: "metres", metres: 1.0 };
    pub const FOOT: Self = Self { name: "feet", metres: 0.3048 };
    pub const CENTIMETRE: Self = Self { name: "centimetres", metres: 0.01 };

    pub fn parse(text: &str) -> Option<Self> {
        let letters: String = text.to_lowercase().chars().filter(|letter| letter.is_alphabetic()).collect();
        match letters.as_str() {
            "m" | "metre" | "metres" | "meter" | "meters" | "米" => Some(Self::METRE),
            "ft" | "feet" | "foot" | "英尺" => Some(Self::FOOT),
            "usft" | "ftus" | "usfeet" => Some(Self { name: "feet", metres: 1200.0 / 3937.0 }),
            "cm" => Some(Self::CENTIMETRE),
            "km" => Some(Self { name: "kilometres", metres: 1000.0 }),
            _ => None,
        }
    }

    /// That of a project's heights.
    pub fn of(placement: &Placement) -> Option<Self> {
        [Self::METRE, Self::FOOT]
            .into_iter()
            .find(|unit| (unit.metres - placement.vertical_unit()).abs() < 1e-4)
    }

    /// That of UCUM.
    pub fn code(self) -> &'static str {
        match self.name {
            "feet" => "[ft_i]",
            "centimetres" => "cm",
            "kilometres" => "km",
            _ => "m",
        }
    }

    /// What a length in this unit is multiplied by to be in `other`. The two kinds of foot count as one.
    pub fn factor_to(self, other: Self) -> f64 {
        if self.name == other.name { 1.0 } else { self.metres / other.metres }
    }
}
