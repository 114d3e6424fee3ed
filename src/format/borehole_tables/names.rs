//! The usual names of columns. docs/import.md lists them.

use super::cell::narrow;

/// What a column says.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Role {
    Hole,
    East,
    North,
    Longitude,
    Latitude,
    Elevation,
    TotalDepth,
    /// That of a station or a sample.
    Depth,
    From,
    To,
    Thickness,
    Azimuth,
    Dip,
}

impl Role {
    /// As the mapping file has it.
    pub fn key(self) -> String {
        let name = format!("{self:?}");
        name[..1].to_lowercase() + &name[1..]
    }
}

/// For each role, the names that say it clearly, and those that count only if no column has one of the first.
pub const NAMES: [(Role, &str, &str); 13] = [
    (
        Role::Hole,
        "holeid bhid hole holename holeno holenumber borehole boreholeid boreholename boreholeno \
         drillhole drillholeid dhid wellid wellname well locaid \
         孔号 钻孔编号 钻孔号 钻孔名 钻孔名称 钻孔 钻孔id 孔名 工程号 工程编号 勘探点编号 井号 井名",
        "siteid locationid pointid uwi boreid bore id name 编号 名称",
    ),
    (
        Role::East,
        "east easting eastings xcollar collarx utme utmx locanate 东坐标 横坐标 经距",
        "x xcoord xcoordinate coordx 坐标x x坐标 孔口x 孔口坐标x",
    ),
    (
        Role::North,
        "north northing northings ycollar collary utmn utmy locanatn 北坐标 纵坐标 纬距",
        "y ycoord ycoordinate coordy 坐标y y坐标 孔口y 孔口坐标y",
    ),
    (Role::Longitude, "longitude lon long lng 经度", ""),
    (Role::Latitude, "latitude lat 纬度", ""),
    (
        Role::Elevation,
        "elevation elev rl zcollar collarz collarrl collarelevation altitude groundlevel groundelevation \
         locagl 孔口标高 孔口高程 地面标高 地面高程 高程 标高",
        "z h zcoord zcoordinate coordz height gl kb 坐标z z坐标 孔口z 孔口坐标z",
    ),
    (
        Role::TotalDepth,
        "totaldepth maxdepth finaldepth holedepth enddepth eoh td locafdep 终孔深度 终孔孔深 钻孔深度 总深 总深度",
        "holelength length 孔深 井深",
    ),
    (Role::Depth, "depth md measureddepth at 深度 测深 测量深度 测点深度 测斜深度", "distance dist station"),
    (
        Role::From,
        "from depthfrom fromdepth mfrom topdepth depthtop startdepth geoltop 自 从 起 起深 起始深度 起始孔深 顶深 层顶深度 \
         顶板深度 顶界深度 层顶埋深 顶板埋深",
        "top start",
    ),
    (
        Role::To,
        "to depthto todepth mto bottomdepth depthbottom basedepth depthbase geolbase 至 到 止 止深 终止深度 终止孔深 底深 \
         层底深度 底板深度 底界深度 层底埋深 底板埋深 换层深度",
        "bottom base end",
    ),
    (Role::Thickness, "thickness thick 厚度 层厚 分层厚度", ""),
    (Role::Azimuth, "azimuth azim azi az brg bearing 方位角 方位", "direction"),
    (Role::Dip, "dip 倾角 zenith 顶角 天顶角 井斜角 井斜 孔斜", "inclination incl inc plunge"),
];

/// The names of dip that are measured from the vertical, and those that may be.
pub const FROM_VERTICAL: [&str; 6] = ["zenith", "顶角", "天顶角", "井斜角", "井斜", "孔斜"];
pub const INCLINATION: [&str; 3] = ["inclination", "incl", "inc"];
/// The column that a log is coloured by has one of these in its name.
pub const ROCK_WORDS: [&str; 10] =
    ["lith", "rock", "formation", "strat", "unit", "geol", "岩性", "地层", "岩土", "名称"];

/// A header without its unit, in lower case and without signs or spaces; and that unit.
pub fn split_header(header: &str) -> (String, Option<String>) {
    let text: String = header.chars().map(narrow).collect();
    let mut parts =
        text.split_once(['(', '[', '/']).map(|(name, unit)| (name, unit.trim_end_matches([')', ']']).trim()));
    if parts.is_none() {
        let is_unit = |word: &str| ["m", "ft", "feet", "deg"].contains(&word.to_lowercase().as_str());
        parts = text.rsplit_once(['_', ' ']).filter(|(_, word)| is_unit(word));
    }
    let (name, unit) = parts.unwrap_or((&text, ""));
    let plain = name.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect();
    (plain, Some(unit.to_owned()).filter(|unit| !unit.is_empty()))
}

/// The role of a name from [`split_header`], and its rank among the names of that role. The least is best.
pub fn role_of(name: &str) -> Option<(Role, usize)> {
    NAMES.iter().find_map(|&(role, clear, weak)| {
        let weak_rank =
            || weak.split_whitespace().position(|known| known == name).map(|position| position + 1);
        let rank = if clear.split_whitespace().any(|known| known == name) { 0 } else { weak_rank()? };
        Some((role, rank))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_manual_lists_every_name() {
        let manual = include_str!("../../../docs/import.md");
        let listed = |names: &str| names.split_whitespace().collect::<Vec<_>>().join(", ");
        for (role, clear, weak) in NAMES {
            let row = format!("| `{}` | {} | {} |", role.key(), listed(clear), listed(weak));
            assert!(manual.contains(&row), "docs/import.md lacks {row}");
        }
    }
}
