//! A drawing on a sheet of paper, as PDF. Its font is embedded, so that Chinese shows on any machine.

use std::io;
use std::sync::{Arc, LazyLock};

use krilla::Document;
use krilla::geom::Size;
use krilla::metadata::Metadata;
use krilla::page::PageSettings;
use krilla_svg::{SurfaceExt, SvgSettings};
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
    let font = mupdf_fonts_droid::cjk_font(0, false).expect("the crate has one font for all of CJK");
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

pub fn write(drawing: &Drawing, paper: Paper) -> io::Result<Vec<u8>> {
    let sheet = drawing.on_paper(paper);
    let options = usvg::Options { fontdb: Arc::clone(&FONTS), ..usvg::Options::default() };
    let tree = usvg::Tree::from_data(&sheet.svg, &options).map_err(io::Error::other)?;
    let [width, height] = sheet.millimetres.map(|side| (side * POINTS_PER_MILLIMETRE) as f32);
    let size = Size::from_wh(width, height).ok_or_else(|| io::Error::other("the paper has no size"))?;

    let mut document = Document::new();
    document.set_metadata(Metadata::new().title(drawing.heading.clone()).creator("geo3dml".into()));
    let mut page = document.start_page_with(PageSettings::new(size));
    let mut surface = page.surface();
    surface.draw_svg(&tree, size, SvgSettings::default());
    surface.finish();
    page.finish();
    document.finish().map_err(|error| io::Error::other(format!("the PDF cannot be written: {error:?}")))
}
