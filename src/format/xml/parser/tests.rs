//! Holds the scanner, the reading of text in pieces, and quick-xml to the same result.

use std::io::{self, Read};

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

const TEXT_PIECES: [&str; 21] = [
    "1.5 2.5 3.5 4.5 5.5 6.5 7.5 8.5 9.5 10.5 ",
    "砂岩泥岩灰岩玄武岩",
    " ",
    "\r\n",
    "\r",
    "\n",
    "&amp;",
    "&#13;",
    "&#x7802;",
    "&#",
    "&",
    ";",
    "<!-- c -->",
    "<?p i?>",
    "<![CDATA[",
    "<![CDATA[",
    "]]>",
    "]]>",
    "]",
    "<b/>",
    "<b>7</b>",
];

/// Gives a few characters at each read.
struct Trickle {
    rest: String,
    char_count: usize,
}

impl Read for Trickle {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.rest.chars().take(self.char_count).map(char::len_utf8).sum();
        buffer[..length].copy_from_slice(self.rest.drain(..length).as_str().as_bytes());
        Ok(length)
    }
}

#[derive(PartialEq)]
enum Reading {
    Whole,
    InPieces,
}

struct TextTrace {
    seen: Vec<String>,
    /// The most text that one call gave.
    longest: usize,
}

fn trace_text(xml: &str, char_count: usize, reading: &Reading) -> TextTrace {
    let buffer = TextBuffer::of_file(Box::new(Trickle { rest: xml.into(), char_count }), 1000);
    let mut parser = FileParser::new(buffer, TextOrigin::File(FileIndex::new(0)));
    let mut tag = StartTag::default();
    let mut findings = Findings::default();
    let mut trace = TextTrace { seen: Vec::new(), longest: 0 };
    let mut text = String::new();
    loop {
        let before = text.len();
        let mut out = ParseOutput { tag: &mut tag, text: &mut text, findings: &mut findings };
        let is_in_pieces = *reading == Reading::InPieces && parser.depth() > 0;
        let has_piece = if is_in_pieces { parser.next_text_piece(&mut out, u64::MAX) } else { Ok(false) };
        let event = match has_piece {
            Ok(true) => None,
            Ok(false) => Some(parser.next_tag(&mut out, Whitespace::Keep, u64::MAX)),
            Err(error) => Some(Err(error)),
        };
        trace.longest = trace.longest.max(text.len() - before);
        let Some(event) = event else { continue };
        trace.seen.push(format!("{event:?}"));
        if !matches!(event, Ok(Some(_))) {
            break;
        }
        trace.seen.push(format!("{:?} {}", std::mem::take(&mut text), parser.offset()));
    }
    trace.seen.push(format!("{:?}", findings.into_report(Default::default(), false, |_, _| {})));
    trace
}

#[test]
fn no_markup_in_a_list_makes_the_rest_one_piece() {
    let list = "1 2\r\n".repeat(100);
    let xml =
        format!("<a>{list}<!-- c -->{list}&amp;{list}R&D {list}<![CDATA[{list}]]>{list}<?p?>{list}</a>");
    for char_count in 1..80 {
        let trace = trace_text(&xml, char_count, &Reading::InPieces);
        assert_eq!(trace.seen, trace_text(&xml, 500, &Reading::Whole).seen);
        assert!(trace.longest < 150, "{}", trace.longest);
    }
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
    fn text_in_pieces_is_what_quick_xml_reads(
        pieces in prop::collection::vec(prop::sample::select(&TEXT_PIECES[..]), 0..40),
        char_count in 1..80_usize,
    ) {
        let xml = format!("<a>{}</a>", pieces.concat());
        let whole = trace_text(&xml, 500, &Reading::Whole);
        prop_assert_eq!(trace_text(&xml, char_count, &Reading::InPieces).seen, whole.seen);
    }

    #[test]
    fn the_scanner_reads_what_quick_xml_reads(
        pieces in prop::collection::vec(prop::sample::select(&PIECES[..]), 0..30),
        modes in prop::collection::vec(prop::sample::select(&[Whitespace::Keep, Whitespace::Skip][..]), 1..5),
    ) {
        let xml = format!("<a xmlns:g=\"http://www.opengis.net/gml\"><a>{}</a></a>", pieces.concat());
        prop_assert_eq!(trace(&xml, &modes, FileParser::next_tag), trace(&xml, &modes, without_scanner));
    }
}
