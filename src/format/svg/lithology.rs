//! Patterns for common rocks and soils, and the English and Chinese words that call for each.

use super::luminance;
use crate::model::style::Rgba;

/// A fill that is darker takes a light pattern.
const DARK_LUMINANCE: f64 = 0.38;
/// What follows these is a minor part, as in "clay with sand" and "砂岩夹泥岩".
const MINOR_PART_MARKS: [&str; 9] = [" with ", ",", ";", "(", "夹", "，", "；", "（", "与"];

struct Symbol {
    name: &'static str,
    english: &'static [&'static str],
    chinese: &'static [&'static str],
    /// The strokes of one tile, which is 24 by 16. `h.1` with a round cap is a dot.
    path: &'static str,
}

macro_rules! symbols {
    ($($name:literal [$($english:literal)*] [$($chinese:literal)*] $path:literal)*) => {
        &[$(Symbol { name: $name, english: &[$($english),*], chinese: &[$($chinese),*], path: $path }),*]
    };
}

const SYMBOLS: &[Symbol] = symbols! {
    "fill" ["fill" "backfill" "made ground"] ["填土" "填筑土"]
        "M0 0l24 16M24 0l-24 16"
    "soil" ["soil" "topsoil" "loam" "overburden" "colluvium"] ["耕土" "表土" "耕植土" "腐殖土" "腐植土" "土壤" "覆盖层"]
        "M3 3l2 4l2-4M5 7v-5M15 11l2 4l2-4M17 15v-5"
    "loess" ["loess"] ["黄土"]
        "M4 1v6M12 1v6M20 1v6M8 9v6M16 9v6"
    "peat" ["peat" "mud" "muck"] ["泥炭" "淤泥" "淤泥质土"]
        "M2 6h8M4 6v-3M8 6v-3M14 14h8M16 14v-3M20 14v-3"
    "clay" ["clay"] ["黏土" "粘土" "黏性土" "粘性土"]
        "M2 4h8M14 12h8"
    "silt" ["silt"] ["粉土" "粉砂"]
        "M2 4h6M12 4h.1M18 4h.1M14 12h6M4 12h.1M10 12h.1"
    "sand" ["sand"] ["砂" "沙" "砂土" "砂层"]
        "M3 3h.1M11 2h.1M19 4h.1M7 8h.1M15 7h.1M22 10h.1M3 13h.1M11 13h.1M18 14h.1"
    "gravel" ["gravel" "pebble" "cobble" "boulder" "alluvium"] ["砾" "砾石" "卵石" "漂石" "碎石" "碎石土" "冲积层"]
        "M3 5a3 2 0 1 0 6 0a3 2 0 1 0-6 0M15 12a2.5 2 0 1 0 5 0a2.5 2 0 1 0-5 0M17 4h.1M6 13h.1"
    "conglomerate" ["conglomerate"] ["砾岩"]
        "M0 15.5h24M3 8a3 2.5 0 1 0 6 0a3 2.5 0 1 0-6 0M15 8a2.5 2.5 0 1 0 5 0a2.5 2.5 0 1 0-5 0"
    "breccia" ["breccia" "agglomerate"] ["角砾岩" "角砾" "集块岩"]
        "M3 7l3-5l3 5zM15 10l6 1l-4 4z"
    "sandstone" ["sandstone" "arenite" "arkose" "greywacke" "graywacke" "grit"] ["砂岩"]
        "M0 15.5h24M2 5h.1M8 5h.1M14 5h.1M20 5h.1M5 11h.1M11 11h.1M17 11h.1M23 11h.1"
    "siltstone" ["siltstone"] ["粉砂岩"]
        "M0 15.5h24M0 7.5h24M4 3.5h.1M7 3.5h.1M16 11.5h.1M19 11.5h.1"
    "mudstone" ["mudstone" "claystone" "argillite"] ["泥岩" "黏土岩" "粘土岩"]
        "M0 15.5h24M0 7.5h24M3 3.5h6M15 11.5h6"
    "shale" ["shale"] ["页岩"]
        "M0 2h24M0 6h24M0 10h24M0 14h24"
    "marl" ["marl" "marlstone"] ["泥灰岩"]
        "M0 15.5h24M0 7.5h24M6 0v7.5M18 7.5v8M12 3.5h6M3 11.5h6"
    "limestone" ["limestone" "chalk" "carbonate"] ["灰岩" "白垩岩" "碳酸盐岩"]
        "M0 15.5h24M0 7.5h24M6 0v7.5M18 7.5v8"
    "dolomite" ["dolomite" "dolostone"] ["白云岩"]
        "M0 15.5h24M0 7.5h24M8 0l-4 7.5M20 7.5l-4 8"
    "coal" ["coal" "lignite"] ["煤" "煤层"]
        "M0 1h24M0 2h24M0 3h24M0 9h24M0 10h24M0 11h24"
    "evaporite" ["salt" "halite" "gypsum" "anhydrite" "evaporite"] ["盐岩" "岩盐" "石膏" "膏岩"]
        "M3 2h4v4h-4zM15 10h4v4h-4z"
    "granite" ["granite" "granodiorite" "syenite" "monzonite" "pegmatite" "tonalite" "porphyry"]
        ["花岗岩" "花岗闪长岩" "正长岩" "二长岩" "伟晶岩" "斑岩"]
        "M3 4h6M6 1v6M15 12h6M18 9v6"
    "gabbro" ["gabbro" "diorite" "dolerite" "diabase" "peridotite" "troctolite"]
        ["辉长岩" "闪长岩" "辉绿岩" "橄榄岩" "玢岩"]
        "M4 2l4 4M8 2l-4 4M16 10l4 4M20 10l-4 4"
    "lava" ["basalt" "andesite" "dacite" "rhyolite" "lava" "volcanic"] ["玄武岩" "安山岩" "英安岩" "流纹岩" "熔岩" "火山岩"]
        "M3 2l3 5l3-5M15 10l3 5l3-5"
    "tuff" ["tuff" "ignimbrite"] ["凝灰岩"]
        "M3 6l3-4l3 4M15 14l3-4l3 4M17 4h.1M6 12h.1"
    "gneiss" ["gneiss" "migmatite" "amphibolite"] ["片麻岩" "混合岩" "角闪岩"]
        "M0 4q6-5 12 0t12 0M6 12h5M8.5 9.5v5"
    "schist" ["schist" "phyllite" "slate"] ["片岩" "千枚岩" "板岩"]
        "M0 4q6-5 12 0t12 0M0 12q6-5 12 0t12 0"
    "marble" ["marble"] ["大理岩"]
        "M0 15.5h24M0 7.5h24M5 0v7.5M8 0v7.5M17 7.5v8M20 7.5v8"
    "quartzite" ["quartzite" "chert" "hornfels"] ["石英岩" "硅质岩" "角岩"]
        "M6 2h.1M4 6h.1M8 6h.1M18 10h.1M16 14h.1M20 14h.1"
};

/// A position in [`SYMBOLS`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Pattern(usize);

impl Pattern {
    /// In both languages the main rock is named last, as in "sandy clay" and "砂质泥岩". Of the words that end
    /// there, the longest decides.
    pub fn of_name(name: &str) -> Option<Self> {
        let name = name.to_lowercase();
        let main_end = MINOR_PART_MARKS.iter().filter_map(|mark| name.find(mark)).min();
        Self::last_in(&name[..main_end.unwrap_or(name.len())]).or_else(|| Self::last_in(&name))
    }

    fn last_in(name: &str) -> Option<Self> {
        let is_letter = |letter: char| letter.is_ascii_alphabetic();
        let mut found = Vec::new();
        for (position, symbol) in SYMBOLS.iter().enumerate() {
            for word in symbol.english {
                for (start, _) in name.match_indices(word) {
                    let after = &name[start + word.len()..];
                    let after_plural = after.strip_prefix('s').unwrap_or(after);
                    if !name[..start].ends_with(is_letter) && !after_plural.starts_with(is_letter) {
                        found.push((start + word.len(), word.len(), position));
                    }
                }
            }
            for word in symbol.chinese {
                for (start, _) in name.match_indices(word) {
                    // One character is a rock only at the end of a name: 沙河街组 and 煤窑沟组 are formations.
                    let is_followed = name[start + word.len()..]
                        .starts_with(|next: char| next.is_alphabetic() && !next.is_ascii());
                    if word.chars().count() > 1 || !is_followed {
                        found.push((start + word.len(), word.len(), position));
                    }
                }
            }
        }
        found.into_iter().max().map(|(_, _, position)| Self(position))
    }
}

/// A pattern in the ink that shows on its background.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Hatch {
    pattern: Pattern,
    is_light: bool,
}

impl Hatch {
    pub fn new(pattern: Pattern, background: Rgba) -> Self {
        Self { pattern, is_light: luminance(background) < DARK_LUMINANCE }
    }

    pub fn id(self) -> String {
        format!("{}{}", SYMBOLS[self.pattern.0].name, if self.is_light { "-light" } else { "" })
    }

    pub fn definition(self) -> String {
        let ink = if self.is_light { "#f4f4f4" } else { "#2b2b2b" };
        let path = SYMBOLS[self.pattern.0].path;
        // Dots are drawn again, thicker.
        let dots: String =
            path.split('M').filter(|stroke| stroke.ends_with("h.1")).flat_map(|dot| ["M", dot]).collect();
        format!(
            "<pattern id=\"{}\" width=\"24\" height=\"16\" patternUnits=\"userSpaceOnUse\">\
             <g fill=\"none\" stroke=\"{ink}\" stroke-linecap=\"round\">\
             <path stroke-width=\"0.6\" d=\"{path}\"/>\
             <path stroke-width=\"1.4\" d=\"{dots}\"/></g></pattern>\n",
            self.id()
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_has_the_pattern_of_its_main_rock() {
        let cases = [
            ("Sandy CLAY", Some("clay")),
            ("clay with sand", Some("clay")),
            ("grey, fine sandstone", Some("sandstone")),
            ("Upper_Shales", Some("shale")),
            ("砂质泥岩", Some("mudstone")),
            ("泥质粉砂岩", Some("siltstone")),
            ("砂岩夹泥岩", Some("sandstone")),
            ("白云质灰岩", Some("limestone")),
            ("泥灰岩", Some("marl")),
            ("凝灰岩", Some("tuff")),
            ("16-3煤", Some("coal")),
            ("中砂", Some("sand")),
            ("沙河街组", None),
            ("Thousand Hills Formation", None),
        ];
        for (name, wanted) in cases {
            assert_eq!(Pattern::of_name(name).map(|pattern| SYMBOLS[pattern.0].name), wanted, "{name}");
        }
    }
}
