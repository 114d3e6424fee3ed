//! Eclipse's GRDECL, and the grid section of a simulator's deck.

mod arrays;
mod deck;
mod geometry;
mod tokens;
pub mod write;

use std::collections::BTreeSet;
use std::io;

use super::import::{self, Import, Lines, Result, start_of};
use super::input::{InputFormat, ProjectBuilder, ReadError, ReadRequest};
use super::xml::numbers;
use crate::model::finding::{Code, Findings};
use crate::model::position::FileIndex;
use crate::model::style::SymbolizerKind;
use crate::package::{Limits, PackageFile};
use deck::Deck;
use tokens::Tokens;

/// The keywords with which a file of a grid, or of edits to it, begins.
const OPENING_KEYWORDS: [&str; 15] = [
    "EQUALS", "COPY", "MULTIPLY", "RUNSPEC", "GRID", "SPECGRID", "DIMENS", "COORD", "MAPAXES", "MAPUNITS",
    "GRIDUNIT", "PINCH", "INCLUDE", "FAULTS", "GDORIENT",
];

pub struct GrdeclFormat;

/// What a first look at a file finds.
#[derive(Default)]
struct Outline {
    has_dimensions: bool,
    includes: Vec<String>,
}

impl Outline {
    fn of(file: &PackageFile, index: FileIndex, limits: &Limits) -> Result<Self> {
        let mut tokens = Tokens::new(Lines::open(file, index, limits)?);
        let mut outline = Self::default();
        while let Some(keyword) = tokens.next_keyword()? {
            match keyword.as_str() {
                "SPECGRID" | "DIMENS" => outline.has_dimensions = true,
                "INCLUDE" => outline.includes.extend(tokens.path()?),
                _ => {}
            }
        }
        Ok(outline)
    }
}

impl InputFormat for GrdeclFormat {
    /// A file of one property has any keyword, and then numbers.
    fn recognizes(&self, file: &PackageFile) -> io::Result<bool> {
        let head = import::head(file)?;
        let lines = head.split(['\n', '\r']).filter_map(|line| line.split("--").next());
        let mut words = lines.flat_map(str::split_ascii_whitespace).skip_while(|word| word.ends_with("ECHO"));
        let Some(keyword) = words.next().filter(|word| tokens::is_keyword(word)) else { return Ok(false) };
        if OPENING_KEYWORDS.contains(&keyword) {
            return Ok(true);
        }
        let is_value = |word: &str| {
            word.split(['*', '/']).all(|part| part.is_empty() || numbers::number(part).is_some())
        };
        let is_upper_case = !keyword.contains(|letter: char| letter.is_ascii_lowercase());
        let has_grid = head.lines().any(|line| line.starts_with("SPECGRID"));
        Ok(has_grid || (is_upper_case && words.next().is_some_and(is_value)))
    }

    fn named_files(&self, file: &PackageFile, limits: &Limits) -> io::Result<Vec<String>> {
        Ok(Outline::of(file, FileIndex::new(0), limits).unwrap_or_default().includes)
    }

    fn read<'a>(
        &self,
        request: ReadRequest<'a>,
        files: &[FileIndex],
        builder: ProjectBuilder<'a>,
        findings: &mut Findings,
    ) -> std::result::Result<(), ReadError> {
        let mut import = Import::new(request, builder, findings);
        let (roots, mut loose) = sort_files(files, &mut import)?;
        let mut class = None;
        let mut grids = Vec::new();
        for &root in &roots {
            let outcome = read_grid(root, &roots, &mut loose, &mut import);
            let Some(item) = import.report(outcome)? else { continue };
            let class = class.get_or_insert_with(|| {
                import.open_class(
                    "corner-point-grids",
                    "Corner-point grids",
                    SymbolizerKind::Surface,
                    item.at,
                )
            });
            import.add_item(class, item)?;
            grids.push(root);
        }
        if let Some(class) = class {
            import.close_class(class);
        }
        for file in loose {
            let path = &import.file(file).path;
            let message = format_args!(
                "`{path}` has GRDECL keywords, but belongs to no one grid. INCLUDE it in its grid."
            );
            import.findings.add_for_file(Code::FileUnused, path, message);
        }
        let name = import.model_name(&grids, "Corner-point grids");
        import.finish("grdecl", &name, "3DModel");
        Ok(())
    }
}

/// Of the files that no other includes: those that may lead to a grid, and the rest.
fn sort_files(
    files: &[FileIndex],
    import: &mut Import,
) -> std::result::Result<(Vec<FileIndex>, Vec<FileIndex>), ReadError> {
    let mut included = BTreeSet::new();
    let mut with_dimensions = BTreeSet::new();
    let mut includes = Vec::new();
    for &file in files {
        let outcome = Outline::of(import.file(file), file, import.request.limits);
        // A fault is reported when the file is read.
        let outline = match outcome {
            Err(import::ImportError::Read(error)) => return Err(error),
            other => other.unwrap_or_default(),
        };
        for name in &outline.includes {
            let target = import.side_file(name, start_of(file)).ok().filter(|&target| target != file);
            included.extend(target);
            includes.extend(target.map(|target| (file, target)));
        }
        if outline.has_dimensions {
            with_dimensions.insert(file);
        }
    }
    for _ in 0..import.request.limits.max_include_depth {
        for (file, target) in &includes {
            if with_dimensions.contains(target) {
                with_dimensions.insert(*file);
            }
        }
    }
    let free = files.iter().filter(|file| !included.contains(file));
    let (mut roots, loose): (Vec<_>, Vec<_>) = free.partition(|file| with_dimensions.contains(file));
    // Files that include one another in a circle have no root, and reading one reports that.
    if roots.is_empty() {
        roots.extend(with_dimensions.first());
    }
    Ok((roots, loose))
}

/// Takes from `loose` the files of properties that are this grid's.
fn read_grid(
    root: FileIndex,
    roots: &[FileIndex],
    loose: &mut Vec<FileIndex>,
    import: &mut Import,
) -> Result<import::Item> {
    let mut deck = Deck::new(start_of(root));
    deck.read_file(root, import)?;
    if !deck.has_geometry() {
        return Err(import::malformed(
            start_of(root),
            "The grid has neither COORD and ZCORN, nor DX, DY, DZ and TOPS.",
        ));
    }
    for file in std::mem::take(loose) {
        if nearest_by_name(file, roots, import) == Some(root) && deck.fits_first_array(file, import)? {
            deck.read_properties(file, import)?;
        } else {
            loose.push(file);
        }
    }
    let name = import.stem(root).unwrap_or_else(|| "grid".into());
    deck.into_item(name, import)
}

/// The one root whose path begins most like the file's.
fn nearest_by_name(file: FileIndex, roots: &[FileIndex], import: &Import) -> Option<FileIndex> {
    let path = &import.file(file).path;
    let likeness = |&root: &FileIndex| {
        import.file(root).path.bytes().zip(path.bytes()).take_while(|(a, b)| a == b).count()
    };
    let best = roots.iter().map(likeness).max()?;
    match roots.iter().filter(|root| likeness(root) == best).collect::<Vec<_>>()[..] {
        [only] => Some(*only),
        _ => None,
    }
}
