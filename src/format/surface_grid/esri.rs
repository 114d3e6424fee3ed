//! ESRI's ASCII grid. Its values belong to the middles of cells, and its rows run from north to south.

use foldhash::HashMap;

use super::raster::{self, Raster};
use crate::format::import::{Import, Result, malformed, start_of};
use crate::model::position::FileIndex;

const KEYS: [&str; 10] = [
    "ncols",
    "nrows",
    "xllcorner",
    "yllcorner",
    "xllcenter",
    "yllcenter",
    "cellsize",
    "dx",
    "dy",
    "nodata_value",
];

fn key_of(line: &str) -> Option<&'static str> {
    let word = line.split_ascii_whitespace().next()?.to_ascii_lowercase().replace("centre", "center");
    KEYS.into_iter().find(|&key| key == word)
}

pub fn recognizes(head: &str) -> bool {
    let keys: Vec<_> =
        head.split(['\n', '\r']).filter(|line| !line.trim().is_empty()).map_while(key_of).collect();
    keys.contains(&"ncols") && keys.contains(&"nrows")
}

pub fn read(file: FileIndex, import: &mut Import) -> Result<Raster> {
    let mut lines = import.open_text(file)?;
    let mut header: HashMap<&str, f64> = HashMap::default();
    while lines.advance()? {
        let Some(key) = key_of(lines.text()) else {
            lines.put_back();
            break;
        };
        let mut values = Vec::new();
        raster::push_values(
            lines.text().split_ascii_whitespace().nth(1).unwrap_or_default(),
            lines.at(),
            &mut values,
        )?;
        header.extend(values.pop().map(|value| (key, value)));
    }
    let get = |key: &str| {
        let value = header.get(key).copied().filter(|value| value.is_finite());
        value.ok_or_else(|| malformed(start_of(file), format!("The header lacks `{key}`. Add it.")))
    };
    let [columns, rows] = [get("ncols")?, get("nrows")?];
    let width = get("dx").or_else(|_| get("cellsize"))?;
    let height = get("dy").or_else(|_| get("cellsize"))?;
    let west = get("xllcenter").or_else(|_| get("xllcorner").map(|corner| corner + width / 2.0))?;
    let south = get("yllcenter").or_else(|_| get("yllcorner").map(|corner| corner + height / 2.0))?;
    let count = raster::node_count([columns, rows], start_of(file), import)?;
    let raster = Raster {
        line_length: columns as usize,
        origin: [west, south + (rows - 1.0) * height],
        steps: [[width, 0.0], [0.0, -height]],
        values: raster::read_values(&mut lines, Vec::new(), count, raster::push_values)?,
    };
    // That is the format's default.
    Ok(raster.without(header.get("nodata_value").copied().or(Some(-9999.0))))
}
