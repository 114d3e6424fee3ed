//! Holds the scanner and quick-xml to the same result.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::model::position::FileIndex;

/// Low enough that longer texts run into it.
const MAX_OFFSET: u64 = 300;

const PIECES: [&str; 30] = [
    "<a>",
    "</a>",
    "<a/>",
    "<a />",
    "<g:b x=\"1\">",
    "</g:b>",
    "</a >",
    "<a x=\"1\" g:y=\"砂 >\"  z=\"\">",
    "<a x=\"1\" x=\"2\">",
    "<a x='1'>",
    "<a x=\"&lt;\t\">",
    "<a x=\"1\"y=\"2\">",
    "<a xmlns=\"u\">",
    "<u:a>",
    "<1>",
    "<a\nx = \"1\">",
    "1 2.5",
    " ",
    "\r\n",
    "\n",
    "&amp;",
    "&",
    "砂",
    "<!-- c -->",
    "<![CDATA[<]]>",
    "<",
    ">",
    "\"",
    "<a a=\"1\" b=\"2\" c=\"3\" d=\"4\" e=\"5\"/>",
    "<a x=\"\u{1}\"/>",
];

type NextTag = fn(&mut FileParser, &mut ParseOutput, Whitespace, u64) -> Result<Option<TagEvent>, ParseError>;

fn without_scanner(
    parser: &mut FileParser,
    out: &mut ParseOutput,
    whitespace: Whitespace,
    max_offset: u64,
) -> Result<Option<TagEvent>, ParseError> {
    if parser.is_in_empty_element {
        parser.next_tag(out, whitespace, max_offset)
    } else {
        parser.parse_next_tag(out, whitespace, max_offset)
    }
}

/// Everything that a caller can see of a text.
fn trace(xml: &str, modes: &[Whitespace], next_tag: NextTag) -> Vec<String> {
    let mut parser = FileParser::new(TextBuffer::of_text(xml.into()), TextOrigin::File(FileIndex::new(0)));
    let mut tag = StartTag::default();
    let mut findings = Findings::default();
    let mut seen = Vec::new();
    for &whitespace in modes.iter().cycle() {
        let mut text = String::new();
        let mut out = ParseOutput { tag: &mut tag, text: &mut text, findings: &mut findings };
        let event = next_tag(&mut parser, &mut out, whitespace, MAX_OFFSET);
        seen.push(format!("{event:?}"));
        if !matches!(event, Ok(Some(_))) {
            break;
        }
        let attributes = tag.take_unused();
        seen.push(format!("{text:?} {} {attributes:?} {:?} {}", tag.name(), tag.at, parser.offset()));
    }
    seen.push(format!("{:?}", findings.into_report(Default::default(), false, |_, _| {})));
    seen
}

fn config() -> ProptestConfig {
    ProptestConfig {
        cases: 3000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn the_scanner_reads_what_quick_xml_reads(
        pieces in prop::collection::vec(prop::sample::select(&PIECES[..]), 0..30),
        modes in prop::collection::vec(prop::sample::select(&[Whitespace::Keep, Whitespace::Skip][..]), 1..5),
    ) {
        let xml = format!("<a xmlns:g=\"http://www.opengis.net/gml\"><a>{}</a></a>", pieces.concat());
        prop_assert_eq!(trace(&xml, &modes, FileParser::next_tag), trace(&xml, &modes, without_scanner));
    }
}
