//! A drawing on paper, as PDF. Its font is embedded, so that Chinese shows on any machine.

use std::io;
use std::sync::{Arc, LazyLock};

use krilla::Document;
use krilla::geom::Size;
use krilla::metadata::Metadata;
use krilla::page::PageSettings;
use krilla_svg::{SurfaceExt, SvgSettings};
use unicode_normalization::UnicodeNormalization;
use usvg::fontdb::{Database, FaceInfo, ID, Language, Source, Stretch, Style, Weight};

use super::svg::{Drawing, Paper};

const POINTS_PER_MILLIMETRE: f64 = 72.0 / 25.4;
/// The tree of a drawing and its PDF, for each byte of the SVG.
pub const MEMORY_PER_SVG_BYTE: u64 = 20;
/// The writer has its own copy of the font.
pub const BASE_MEMORY: u64 = 16 << 20;

/// Droid Sans Fallback has Latin, Greek, Cyrillic and the Chinese of GB 18030's basic plane. No font of the
/// machine is used, so every instance gives the same bytes.
static FONTS: LazyLock<Arc<Database>> = LazyLock::new(|| {
    let font = font();
    let mut fonts = Database::new();
    // The file has no PostScript name, so the database would not load it by itself.
    fonts.push_face_info(FaceInfo {
        id: ID::dummy(),
        source: Source::Binary(Arc::new(font.data)),
        index: 0,
        families: vec![(font.name.into(), Language::English_UnitedStates)],
        post_script_name: font.name.replace(' ', ""),
        style: Style::Normal,
        weight: Weight::NORMAL,
        stretch: Stretch::Normal,
        monospaced: false,
    });
    fonts.set_sans_serif_family(font.name);
    Arc::new(fonts)
});

fn font() -> mupdf_fonts_droid::Font {
    mupdf_fonts_droid::cjk_font(0, false).expect("the crate has one font for all of CJK")
}

/// A letter that the font lacks would be a blank. It becomes its plain form, as ᵃˡ does `al`, or else a box.
fn printable(svg: &str) -> io::Result<String> {
    let face = ttf_parser::Face::parse(font().data, 0).map_err(io::Error::other)?;
    let has = |letter: char| face.glyph_index(letter).is_some();
    let mut text = String::with_capacity(svg.len());
    for letter in svg.chars() {
        if letter.is_ascii() || has(letter) {
            text.push(letter);
        } else if letter.nfkc().all(|plain| has(plain) && !"<>&\"".contains(plain)) {
            text.extend(letter.nfkc());
        } else {
            text.push('□');
        }
    }
    Ok(text)
}

pub fn write(drawing: &Drawing, paper: Paper) -> io::Result<Vec<u8>> {
    let options = usvg::Options { fontdb: Arc::clone(&FONTS), ..usvg::Options::default() };
    let mut document = Document::new();
    document.set_metadata(Metadata::new().title(drawing.heading.clone()).creator("geo3dml".into()));
    for sheet in drawing.on_paper(paper) {
        let svg = printable(&String::from_utf8_lossy(&sheet.svg))?;
        let tree = usvg::Tree::from_str(&svg, &options).map_err(io::Error::other)?;
        let [width, height] = sheet.millimetres.map(|side| (side * POINTS_PER_MILLIMETRE) as f32);
        let size = Size::from_wh(width, height).ok_or_else(|| io::Error::other("the paper has no size"))?;
        let mut page = document.start_page_with(PageSettings::new(size));
        let mut surface = page.surface();
        surface.draw_svg(&tree, size, SvgSettings::default());
        surface.finish();
        page.finish();
    }
    document.finish().map_err(|error| io::Error::other(format!("the PDF cannot be written: {error:?}")))
}
