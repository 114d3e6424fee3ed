//! Follows the keywords of one grid, through its includes.

use std::collections::BTreeSet;

use super::arrays::{Arrays, CellBox};
use super::geometry::{self, MapAxes};
use super::tokens::Tokens;
use crate::format::import::{Import, Item, LengthUnit, Lines, Property, Result, fault, malformed, number};
use crate::format::input::ReadError;
use crate::format::xml::numbers;
use crate::geometry::Geometry;
use crate::model::coverage::SamplingTarget;
use crate::model::finding::{Code, Location};
use crate::model::position::FileIndex;

const LATER_SECTIONS: [&str; 7] = ["EDIT", "PROPS", "REGIONS", "SOLUTION", "SUMMARY", "SCHEDULE", "END"];
/// They tell a simulator what to print or how to compute, and say nothing about the rock.
const FLAGS: [&str; 7] = ["ECHO", "NOECHO", "INIT", "NEWTRAN", "OLDTRAN", "NOGGF", "NONNC"];
/// So do these, which have a record.
const SETTINGS: [&str; 7] = ["GRIDFILE", "RPTGRID", "MESSAGES", "PINCH", "GDORIENT", "COORDSYS", "TOLCRIT"];
/// They are not read, and have a list of records that an empty one ends.
const LISTS: [&str; 17] = [
    "FAULTS", "MULTFLT", "NNC", "EDITNNC", "MULTREGT", "THPRESFT", "AQUNUM", "AQUCON", "AQUANCON", "OPERATE",
    "OPERATER", "EQUALREG", "MULTIREG", "ADDREG", "COPYREG", "COPYBOX", "ADDZCORN",
];
/// The arrays of a grid of boxes. The top layer's values will do for them.
const BOX_SIZES: [&str; 4] = ["DX", "DY", "DZ", "TOPS"];
/// A keyword with fewer numbers than this, which are not one for each cell, is a setting.
const MIN_ARRAY_LENGTH: usize = 12;
const MAX_UNREAD_KEYWORDS: usize = 20;
const MAX_INCLUDES: usize = 10_000;

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Runspec,
    Grid,
    Later,
}

pub struct Deck {
    at: Location,
    section: Section,
    /// None until the dimensions are known.
    arrays: Option<Arrays>,
    pillars: Vec<f64>,
    corner_depths: Vec<f64>,
    map_axes: MapAxes,
    /// Arrays that are shorter than the grid, which may have values for the active cells only.
    short_arrays: Vec<(String, Vec<f64>, Location)>,
    unread: BTreeSet<String>,
    open_files: Vec<FileIndex>,
    include_count: usize,
}

impl Deck {
    pub fn new(at: Location) -> Self {
        Self {
            at,
            section: Section::Grid,
            arrays: None,
            pillars: Vec::new(),
            corner_depths: Vec::new(),
            map_axes: MapAxes::default(),
            short_arrays: Vec::new(),
            unread: BTreeSet::new(),
            open_files: Vec::new(),
            include_count: 0,
        }
    }

    pub fn has_geometry(&self) -> bool {
        let has_boxes = self
            .arrays
            .as_ref()
            .is_some_and(|arrays| BOX_SIZES.iter().all(|name| arrays.get(name).is_some()));
        has_boxes || (!self.pillars.is_empty() && !self.corner_depths.is_empty())
    }

    /// Whether a file begins with a value for each of its cells, or of its active ones.
    pub fn fits_first_array(&self, file: FileIndex, import: &Import) -> Result<bool> {
        let Some(arrays) = &self.arrays else {
            return Ok(false);
        };
        let mut tokens = Tokens::new(Lines::open(import.file(file), file, import.request.limits)?);
        while tokens.next_keyword()?.is_some_and(|keyword| keyword.ends_with("ECHO")) {}
        let mut count: u64 = 0;
        let outcome = tokens.numbers(|run, _| {
            count = count.saturating_add(run.count);
            Ok(())
        });
        let active_count = geometry::active_cells(arrays).iter().filter(|&&is_active| is_active).count();
        Ok(outcome.is_ok() && [arrays.cell_count() as u64, active_count as u64].contains(&count))
    }

    /// Reads a file that the deck does not include, as if its grid section did.
    pub fn read_properties(&mut self, file: FileIndex, import: &mut Import) -> Result<()> {
        self.section = Section::Grid;
        self.read_file(file, import)
    }

    pub fn read_file(&mut self, file: FileIndex, import: &mut Import) -> Result<()> {
        let mut tokens = Tokens::new(import.open_text(file)?);
        self.open_files.push(file);
        while self.section != Section::Later
            && let Some(keyword) = tokens.next_keyword()?
        {
            self.read_keyword(&keyword, &mut tokens, import)?;
        }
        self.open_files.pop();
        Ok(())
    }

    fn read_keyword(&mut self, keyword: &str, tokens: &mut Tokens, import: &mut Import) -> Result<()> {
        let at = tokens.at();
        match keyword {
            "RUNSPEC" => self.section = Section::Runspec,
            "GRID" => self.section = Section::Grid,
            "TITLE" => tokens.skip_past("")?,
            "SKIP" => tokens.skip_past("ENDSKIP")?,
            "INCLUDE" => self.include(&tokens.path()?.unwrap_or_default(), at, import)?,
            "SPECGRID" | "DIMENS" => self.set_dimensions(&tokens.record()?, at, import)?,
            "METRIC" => self.map_axes.grid_unit = Some(LengthUnit::METRE),
            "FIELD" => self.map_axes.grid_unit = Some(LengthUnit::FOOT),
            "LAB" => self.map_axes.grid_unit = Some(LengthUnit::CENTIMETRE),
            "RADIAL" => return Err(malformed(at, "Radial grids are not read.")),
            _ if LATER_SECTIONS.contains(&keyword) => {
                self.section = Section::Later;
                if keyword != "END" {
                    let message =
                        format_args!("The deck was read up to {keyword}. The rest is only in the source.");
                    import.findings.add(Code::ImportReading, at, message);
                }
            }
            _ if self.section == Section::Runspec || FLAGS.contains(&keyword) => {}
            _ if SETTINGS.contains(&keyword) => drop(tokens.record()?),
            "MAPAXES" => {
                let items = tokens.record()?;
                let mut points = [0.0; 6];
                for (position, coordinate) in points.iter_mut().enumerate() {
                    *coordinate = number(items.get(position).map(String::as_str), at)?;
                }
                self.map_axes.points = Some((points, at));
            }
            "MAPUNITS" => self.map_axes.map_unit = unit(&tokens.record()?, at)?,
            "GRIDUNIT" => {
                let items = tokens.record()?;
                self.map_axes.grid_unit = unit(&items, at)?;
                self.map_axes.is_in_map_coordinates =
                    items.get(1).is_some_and(|item| item.eq_ignore_ascii_case("MAP"));
            }
            "CARFIN" => {
                self.leave_unread(keyword);
                tokens.skip_past("ENDFIN")?;
            }
            _ if LISTS.contains(&keyword) => {
                self.leave_unread(keyword);
                tokens.skip_past("/")?;
            }
            _ => self.read_data(keyword, tokens, import)?,
        }
        Ok(())
    }

    fn leave_unread(&mut self, keyword: &str) {
        if self.unread.len() < MAX_UNREAD_KEYWORDS {
            self.unread.insert(keyword.into());
        }
    }

    fn include(&mut self, name: &str, at: Location, import: &mut Import) -> Result<()> {
        let file = import.side_file(name, at)?;
        if self.open_files.contains(&file) {
            return Err(fault(
                Code::IncludeCycle,
                at,
                format!("`{name}` includes itself. Remove the INCLUDE."),
            ));
        }
        self.include_count += 1;
        if self.open_files.len() > import.request.limits.max_include_depth.into()
            || self.include_count > MAX_INCLUDES
        {
            let message = "The includes nest too deep, or are too many. Join some of the files.".into();
            return Err(ReadError::Limit { code: Code::LimitDepth, at, message }.into());
        }
        // A file may be included many times over.
        import.reserve(&[import.file(file).size / 16], 16, at)?;
        self.read_file(file, import)
    }

    fn set_dimensions(&mut self, items: &[String], at: Location, import: &mut Import) -> Result<()> {
        let sizes = items.iter().take(3).filter_map(|item| numbers::index(item)).filter(|&size| size > 0);
        let [columns, rows, layers] = sizes.map(u64::from).collect::<Vec<_>>()[..] else {
            return Err(malformed(at, "The grid needs three numbers of cells. Correct them."));
        };
        if items.get(4).is_some_and(|item| item.starts_with('T')) {
            return Err(malformed(at, "Radial grids are not read."));
        }
        let dimensions = [columns, rows, layers].map(|size| size as usize);
        match &self.arrays {
            Some(arrays) if arrays.dimensions == dimensions => {}
            Some(_) => {
                return Err(malformed(
                    at,
                    "The grid had other dimensions before. Give each grid its own file.",
                ));
            }
            None => {
                import.reserve(&[columns, rows, layers], geometry::BYTES_PER_CELL, at)?;
                import.reserve(&[columns + 1, rows + 1], geometry::BYTES_PER_PILLAR, at)?;
                self.arrays = Some(Arrays::new(dimensions));
            }
        }
        Ok(())
    }

    fn read_data(&mut self, keyword: &str, tokens: &mut Tokens, import: &mut Import) -> Result<()> {
        let at = tokens.at();
        let is_edit =
            ["EQUALS", "COPY", "ADD", "MULTIPLY", "MINVALUE", "MAXVALUE", "BOX", "ENDBOX"].contains(&keyword);
        if !is_edit && !tokens.has_numbers()? {
            self.leave_unread(keyword);
            return Ok(());
        }
        let Some(arrays) = &mut self.arrays else {
            return Err(malformed(
                at,
                format!("{keyword} comes before the grid's size. Put SPECGRID first."),
            ));
        };
        let dimensions @ [columns, rows, layers] = arrays.dimensions;
        match keyword {
            "BOX" => {
                arrays.current = CellBox::whole(dimensions).with_limits(&tokens.record()?, dimensions, at)?
            }
            "ENDBOX" => arrays.current = CellBox::whole(dimensions),
            _ if is_edit => {
                // A record with no limits has those of the one before.
                let mut cells = arrays.current.clone();
                while let items @ [_, ..] = &tokens.record()?[..] {
                    cells = cells.with_limits(items.get(2..).unwrap_or_default(), dimensions, tokens.at())?;
                    arrays.edit(keyword, items, &cells, tokens.at(), import)?;
                }
            }
            "COORD" => self.pillars = exactly(6 * (columns + 1) * (rows + 1), keyword, tokens, import)?,
            "ZCORN" => self.corner_depths = exactly(8 * arrays.cell_count(), keyword, tokens, import)?,
            "DXV" | "DYV" | "DZV" => {
                let axis = usize::from(keyword.as_bytes()[1] - b'X');
                let sizes = exactly(dimensions[axis], keyword, tokens, import)?;
                let stride = [1, columns, columns * rows][axis];
                let count = import.reserve(&[(columns * rows * layers) as u64], 1, at)?;
                let values: Vec<f64> = (0..count).map(|cell| sizes[cell / stride % sizes.len()]).collect();
                arrays.fill(&keyword[..2], &values, at, import)?;
            }
            _ => {
                let values = at_most(arrays.current.len().max(MIN_ARRAY_LENGTH), keyword, tokens, import)?;
                let is_top_layer =
                    BOX_SIZES.contains(&keyword) && values.len().is_multiple_of(arrays.current.layer_len());
                if values.len() == arrays.current.len() || is_top_layer {
                    arrays.fill(keyword, &values, at, import)?;
                } else {
                    self.short_arrays.push((keyword.into(), values, at));
                }
            }
        }
        Ok(())
    }

    pub fn into_item(mut self, name: String, import: &mut Import) -> Result<Item> {
        let Some(mut arrays) = self.arrays.take() else {
            return Err(malformed(self.at, "The grid has no SPECGRID."));
        };
        let active = geometry::active_cells(&arrays);
        self.place_short_arrays(&mut arrays, &active, import)?;
        let mut grid = if self.corner_depths.is_empty() || self.pillars.is_empty() {
            geometry::of_boxes(&arrays, self.at)?
        } else {
            geometry::of_corners(arrays.dimensions, &self.pillars, &self.corner_depths)
        };
        grid.valid = active;
        self.map_axes.apply(&mut grid, self.at, import);
        if !self.unread.is_empty() {
            let keywords = self.unread.into_iter().collect::<Vec<_>>().join(", ");
            import.findings.add(
                Code::ContentDropped,
                self.at,
                format_args!("These keywords are not read or applied: {keywords}."),
            );
        }

        for name in BOX_SIZES.into_iter().chain(["ACTNUM"]) {
            arrays.remove(name);
        }
        let property = |(name, values): (String, Vec<f64>)| Property {
            unit: name.starts_with("PERM").then(|| "mD".into()),
            ..Property::scalar(&name, values)
        };
        let properties = vec![(SamplingTarget::Voxel, arrays.named.into_iter().map(property).collect())];
        Ok(Item {
            name,
            at: self.at,
            geometry: Some(Geometry::CornerPoint(Box::new(grid))),
            properties,
            ..Item::default()
        })
    }

    fn place_short_arrays(
        &mut self,
        arrays: &mut Arrays,
        active: &[bool],
        import: &mut Import,
    ) -> Result<()> {
        let active_count = active.iter().filter(|&&is_active| is_active).count();
        arrays.current = CellBox::whole(arrays.dimensions);
        for (name, values, at) in std::mem::take(&mut self.short_arrays) {
            let is_known = name.starts_with("PERM") || ["PORO", "NTG", "ACTNUM"].contains(&name.as_str());
            if values.len() == active_count {
                let mut values = values.into_iter();
                let spread = active.iter().map(|&is_active| if is_active { values.next() } else { None });
                arrays.fill(
                    &name,
                    &spread.map(|value| value.unwrap_or(f64::NAN)).collect::<Vec<_>>(),
                    at,
                    import,
                )?;
            } else if values.len() < MIN_ARRAY_LENGTH && !is_known {
                self.leave_unread(&name);
            } else {
                let cells = active.len();
                let message = format!(
                    "{name} has {} values, for {cells} cells of which {active_count} are active.",
                    values.len()
                );
                return Err(fault(Code::GeometryCount, at, message));
            }
        }
        Ok(())
    }
}

fn unit(items: &[String], at: Location) -> Result<Option<LengthUnit>> {
    let Some(name) = items.first().filter(|name| !name.is_empty()) else { return Ok(None) };
    LengthUnit::parse(name)
        .map(Some)
        .ok_or_else(|| malformed(at, format!("`{name}` is not METRES, FEET or CM.")))
}

fn at_most(limit: usize, keyword: &str, tokens: &mut Tokens, import: &mut Import) -> Result<Vec<f64>> {
    let mut values = Vec::new();
    tokens.numbers(|run, at| {
        if run.count > (limit - values.len()) as u64 {
            return Err(fault(
                Code::GeometryCount,
                at,
                format!("{keyword} has more than the {limit} values of its cells."),
            ));
        }
        if run.count == 1 {
            values.push(run.value);
        } else {
            values.resize(values.len() + import.reserve(&[run.count], 8, at)?, run.value);
        }
        Ok(())
    })?;
    Ok(values)
}

fn exactly(count: usize, keyword: &str, tokens: &mut Tokens, import: &mut Import) -> Result<Vec<f64>> {
    let at = tokens.at();
    let values = at_most(count, keyword, tokens, import)?;
    if values.len() < count {
        let message = format!(
            "{keyword} has {} values, and the grid needs {count}. The file may be cut off.",
            values.len()
        );
        return Err(fault(Code::GeometryCount, at, message));
    }
    Ok(values)
}
