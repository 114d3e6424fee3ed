//! The form of a large shape's directory, which takes the shape's place in `geometries`.

use serde::{Deserialize, Serialize};

use super::{decode, encode};
use crate::geometry::blocks::{BodyDirectory, Directory, Outline};
use crate::geometry::planar::WindingRule;
use crate::geometry::solid::{Gap, ShellOutline, ShellSource, SolidOutline};
use crate::geometry::{Bounds, Xyz};
use crate::store::forms::{FormError, Stored, decode_shape, encode_shape};

/// The first byte. That of a whole shape is 1 or 2.
const MARKER: u8 = 3;

#[derive(Debug, PartialEq)]
pub struct StoredDirectory {
    pub directory: Directory,
    /// The size of the whole shape in its plain form.
    pub bytes: u64,
    /// In how many chunks that form is stored, if the shape has no pages.
    pub chunk_count: u32,
}

#[derive(Serialize, Deserialize)]
struct DirectoryForm {
    bytes: u64,
    chunk_count: u32,
    outline: Option<OutlineForm>,
    page_size: usize,
    cell_blocks: Vec<[Xyz; 2]>,
    body: Option<BodyForm>,
}

#[derive(Serialize, Deserialize)]
struct OutlineForm {
    /// A plain shape.
    empty: Vec<u8>,
    vertex_count: usize,
    face_count: usize,
    cell_count: usize,
}

/// Appends the directory to `out`.
pub fn encode_directory(stored: &StoredDirectory, out: &mut Vec<u8>) {
    let Directory { outline, page_size, cell_blocks, body } = &stored.directory;
    let form = DirectoryForm {
        bytes: stored.bytes,
        chunk_count: stored.chunk_count,
        outline: outline.as_ref().map(outline_form),
        page_size: *page_size,
        cell_blocks: cell_blocks.to_form(),
        body: body.to_form(),
    };
    out.push(MARKER);
    encode(&form, out);
}

/// None if the bytes are those of a whole shape.
pub fn decode_directory(bytes: &[u8]) -> Result<Option<StoredDirectory>, FormError> {
    let [MARKER, rest @ ..] = bytes else { return Ok(None) };
    let DirectoryForm { bytes, chunk_count, outline, page_size, cell_blocks, body } = decode(rest)?;
    let directory = Directory {
        outline: outline.as_ref().map(outline_of).transpose()?,
        page_size,
        cell_blocks: Stored::from_form(cell_blocks),
        body: Stored::from_form(body),
    };
    Ok(Some(StoredDirectory { directory, bytes, chunk_count }))
}

fn outline_form(outline: &Outline) -> OutlineForm {
    let &Outline { ref empty, vertex_count, face_count, cell_count } = outline;
    let mut bytes = Vec::new();
    encode_shape(empty, &mut bytes);
    OutlineForm { empty: bytes, vertex_count, face_count, cell_count }
}

fn outline_of(form: &OutlineForm) -> Result<Outline, FormError> {
    let &OutlineForm { ref empty, vertex_count, face_count, cell_count } = form;
    Ok(Outline { empty: decode_shape(empty)?, vertex_count, face_count, cell_count })
}

impl Stored for Bounds {
    type Form = [Xyz; 2];

    fn to_form(&self) -> Self::Form {
        [self.min, self.max]
    }

    fn from_form([min, max]: Self::Form) -> Self {
        Self { min, max }
    }
}

#[derive(Serialize, Deserialize)]
pub struct BodyForm {
    solid: Option<SolidForm>,
    surface_ends: Vec<u32>,
    blocks: Option<Vec<[Xyz; 2]>>,
    has_lines: bool,
}

impl Stored for BodyDirectory {
    type Form = BodyForm;

    fn to_form(&self) -> BodyForm {
        let Self { solid, surface_ends, blocks, has_lines } = self;
        BodyForm {
            solid: solid.to_form(),
            surface_ends: surface_ends.clone(),
            blocks: blocks.to_form(),
            has_lines: *has_lines,
        }
    }

    fn from_form(form: BodyForm) -> Self {
        let BodyForm { solid, surface_ends, blocks, has_lines } = form;
        Self { solid: Stored::from_form(solid), surface_ends, blocks: Stored::from_form(blocks), has_lines }
    }
}

#[derive(Serialize, Deserialize)]
pub struct SolidForm {
    shells: Vec<ShellForm>,
    bounds: [Xyz; 2],
    tolerance: f64,
    gap: Option<GapForm>,
    has_overlaps: bool,
}

#[derive(Serialize, Deserialize)]
struct GapForm {
    open_edges: usize,
    at: Xyz,
    share: f64,
}

impl Stored for SolidOutline {
    type Form = SolidForm;

    fn to_form(&self) -> SolidForm {
        let Self { shells, bounds, tolerance, gap, has_overlaps } = self;
        SolidForm {
            shells: shells.to_form(),
            bounds: bounds.to_form(),
            tolerance: *tolerance,
            gap: gap.map(|Gap { open_edges, at, share }| GapForm { open_edges, at, share }),
            has_overlaps: *has_overlaps,
        }
    }

    fn from_form(form: SolidForm) -> Self {
        let SolidForm { shells, bounds, tolerance, gap, has_overlaps } = form;
        Self {
            shells: Stored::from_form(shells),
            bounds: Stored::from_form(bounds),
            tolerance,
            gap: gap.map(|GapForm { open_edges, at, share }| Gap { open_edges, at, share }),
            has_overlaps,
        }
    }
}

#[derive(Serialize, Deserialize)]
pub struct ShellForm {
    end: u32,
    rule: RuleForm,
    source: SourceForm,
    is_cavity: bool,
}

#[derive(Serialize, Deserialize)]
enum RuleForm {
    Odd,
    NonZero,
    Positive,
}

#[derive(Serialize, Deserialize)]
enum SourceForm {
    Surfaces,
    Cells,
    Void,
}

impl Stored for ShellOutline {
    type Form = ShellForm;

    fn to_form(&self) -> ShellForm {
        let &Self { end, rule, source, is_cavity } = self;
        let rule = match rule {
            WindingRule::Odd => RuleForm::Odd,
            WindingRule::NonZero => RuleForm::NonZero,
            WindingRule::Positive => RuleForm::Positive,
        };
        let source = match source {
            ShellSource::Surfaces => SourceForm::Surfaces,
            ShellSource::Cells => SourceForm::Cells,
            ShellSource::Void => SourceForm::Void,
        };
        ShellForm { end, rule, source, is_cavity }
    }

    fn from_form(form: ShellForm) -> Self {
        let ShellForm { end, rule, source, is_cavity } = form;
        let rule = match rule {
            RuleForm::Odd => WindingRule::Odd,
            RuleForm::NonZero => WindingRule::NonZero,
            RuleForm::Positive => WindingRule::Positive,
        };
        let source = match source {
            SourceForm::Surfaces => ShellSource::Surfaces,
            SourceForm::Cells => ShellSource::Cells,
            SourceForm::Void => ShellSource::Void,
        };
        Self { end, rule, source, is_cavity }
    }
}
