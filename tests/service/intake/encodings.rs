//! Text comes back as it was typed, in whatever encoding it was saved and whatever the file says of that.

use encoding_rs::{
    BIG5, EUC_JP, EUC_KR, Encoding, GB18030, GBK, SHIFT_JIS, UTF_8, WINDOWS_1251, WINDOWS_1252,
};

use super::checking::{assert_finds, codes, report};
use super::packing::gbk;
use crate::harness::App;

const CHINESE: &str = "灰色中厚层状细粒长石石英砂岩，夹薄层泥岩";

fn named(declared: &str, name: &str) -> String {
    let declaration = format!("<?xml version=\"1.0\" encoding=\"{declared}\"?>\n");
    let model = format!("<Geo3DModel><Name>{name}</Name><Type>Drill</Type></Geo3DModel>");
    if declared.is_empty() { model } else { declaration + &model }
}

#[track_caller]
fn assert_read(cases: &[(&str, &'static Encoding, &str)], findings: &[&str]) {
    let app = App::start();
    for (declared, actual, name) in cases {
        let stored =
            app.send("POST", "/projects", actual.encode(&named(declared, name)).0).expect(201).json();
        assert_eq!(
            (&stored["name"], &codes(&stored)[..]),
            (&(*name).into(), findings),
            "{actual:?} as {declared}"
        );
    }
}

#[test]
fn a_true_declaration_is_believed() {
    let cases = [
        ("", UTF_8, CHINESE),
        ("utf8", UTF_8, "𬭛"),
        ("GB2312", GBK, CHINESE),
        ("GB2312", GBK, "堃"),
        // These two bytes are also `ú` in UTF-8.
        ("GB2312", GBK, "3煤"),
        ("cp936", GBK, "砂岩"),
        ("GBK", GBK, "灰色中厚層狀細粒長石石英砂巖，夾薄層泥巖"),
        ("GB18030", GB18030, "𬭛矿"),
        ("Big5", BIG5, "灰色中厚層狀細粒長石石英砂岩，夾薄層泥岩"),
        ("Shift_JIS", SHIFT_JIS, "砂岩と泥岩"),
        ("EUC-JP", EUC_JP, "灰色中厚層状細粒長石石英砂岩薄層泥岩"),
        ("EUC-KR", EUC_KR, "사암"),
        ("windows-1251", WINDOWS_1251, "Серый мелкозернистый песчаник с прослоями глин"),
        // Two letters with accents in a row are also a Chinese one.
        ("ISO-8859-1", WINDOWS_1252, "Korngröße"),
        ("ISO-8859-1", WINDOWS_1252, "Formação"),
    ];
    assert_read(&cases, &[]);
}

#[test]
fn a_wrong_or_missing_declaration_is_seen_through_and_warned_of() {
    let cases = [
        ("", GBK, "砂岩"),
        ("UTF-8", GBK, CHINESE),
        ("UTF-16", GBK, "砂岩"),
        ("ANSI", GBK, "砂岩"),
        ("ISO-8859-1", GBK, "砂岩"),
        ("windows-1251", GBK, CHINESE),
        ("Big5", GBK, CHINESE),
        ("GB2312", UTF_8, "砂岩"),
        ("GB2312", UTF_8, "35°"),
        ("GB2312", UTF_8, "Ω·m"),
        ("GB2312", UTF_8, "Grès"),
        ("GB2312", BIG5, "灰色中厚層狀細粒長石石英砂岩，夾薄層泥岩，底部為礫岩"),
        ("ISO-8859-1", UTF_8, "Grès"),
        ("UTF-8", WINDOWS_1252, "Grès à ciment calcaire"),
        ("UTF-8", WINDOWS_1252, "Korngröße"),
    ];
    assert_read(&cases, &["encoding.misdeclared"]);
}

#[test]
fn byte_order_marks_and_utf16_are_read() {
    let app = App::start();
    for mark in ["", "\u{FEFF}"] {
        let utf16 = |bytes: fn(u16) -> [u8; 2]| {
            (mark.to_owned() + &named("UTF-16", CHINESE)).encode_utf16().flat_map(bytes).collect()
        };
        for upload in [
            utf16(u16::to_le_bytes),
            utf16(u16::to_be_bytes),
            (mark.to_owned() + &named("UTF-8", CHINESE)).into_bytes(),
        ] {
            let stored = app.send("POST", "/projects", upload).expect(201).json();
            assert_eq!((&stored["name"], codes(&stored)), (&CHINESE.into(), vec![]));
        }
    }
}

#[test]
fn the_encoding_is_told_from_the_whole_file_and_no_letter_is_split() {
    let app = App::start();
    let name = "砂岩a".repeat(60_000);
    let late = named("", &name).replace("<Name>", &("\n".repeat(200_000) + "<Name>"));
    for upload in [gbk(&late), late.into_bytes()] {
        assert!(app.send("POST", "/projects", upload).expect(201).json()["name"] == *name);
    }
}

#[test]
fn text_that_would_need_a_guess_is_refused_at_its_place() {
    let mixed = |first: &[u8], second: &[u8]| {
        [b"<Geo3DModel><Name>", first, b"</Name>\r\n<Type>", second, b"</Type></Geo3DModel>"].concat()
    };
    let refused = report(mixed(CHINESE.as_bytes(), &gbk("钻孔")), &[]);
    assert_finds(&refused, "encoding.invalid", "UTF-8");
    assert_eq!([&refused["findings"][0]["line"], &refused["findings"][0]["column"]], [2, 7]);
    for upload in [mixed(&gbk(CHINESE), "石英砂岩".as_bytes()), mixed("Grès".as_bytes(), b"\xE9")] {
        assert_finds(&report(upload, &[]), "encoding.invalid", "UTF-8");
    }
    let unknown = [br#"<?xml version="1.0" encoding="IBM850"?>"#, &mixed(b"Gr\x8As", b"Drill")[..]].concat();
    assert_finds(&report(unknown, &[]), "encoding.invalid", "UTF-8");
}
