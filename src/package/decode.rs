//! Turns a file's bytes into UTF-8. The whole file is checked first, so text is never garbled part-way.

use std::io::{self, Read};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Decoder, DecoderResult, Encoding, GB18030, GBK, UTF_8, UTF_16BE, UTF_16LE};

use super::Stretch;

const CHUNK: usize = 1 << 16;
/// How much text that is not ASCII is enough to tell a code page by.
const EVIDENCE: usize = 1 << 16;
/// How many bytes of it are enough to overrule a declaration that the bytes do not break.
const PLENTY: usize = 24;

/// Names in archives from Chinese Windows are GBK, and carry no mark of it.
pub fn file_name(bytes: &[u8]) -> String {
    let strictly =
        |encoding: &'static Encoding| encoding.decode_without_bom_handling_and_without_replacement(bytes);
    let utf8 = strictly(UTF_8).filter(|text| !is_accidental(text) || strictly(GB18030).is_none());
    utf8.or_else(|| strictly(GB18030))
        .unwrap_or_else(|| encoding_rs::WINDOWS_1252.decode(bytes).0)
        .into_owned()
}

/// A few GBK characters, 煤 among them, are also valid UTF-8. They come out as two-byte letters, and seldom
/// as ones that European text has.
fn is_accidental(text: &str) -> bool {
    let is_usual = |letter: char| matches!(letter, '\0'..='\u{7F}' | '\u{A0}'..='ž' | '\u{300}'..='\u{308}' | 'Ά'..='ώ' | 'Ё'..='џ');
    text.chars().all(|letter| letter < '\u{800}') && !text.chars().all(is_usual)
}

pub enum Verdict {
    AsDeclared(&'static Encoding),
    /// What it is in, and what it says that it is in.
    Otherwise(&'static Encoding, String),
    /// What it says that it is in, and the offset in the decoded text at which that fails.
    Undecodable(&'static Encoding, u64),
}

impl Verdict {
    pub fn encoding(&self) -> &'static Encoding {
        let (Self::AsDeclared(encoding) | Self::Otherwise(encoding, _) | Self::Undecodable(encoding, _)) =
            self;
        encoding
    }
}

/// The encoding that the first bytes prove: by a byte order mark, or by the zeros of UTF-16.
fn evident(head: &[u8]) -> Option<&'static Encoding> {
    match head {
        [1..=0x7F, 0, 1..=0x7F, 0, ..] => Some(UTF_16LE),
        [0, 1..=0x7F, 0, 1..=0x7F, ..] => Some(UTF_16BE),
        _ => Encoding::for_bom(head).map(|(encoding, _)| encoding),
    }
}

/// The first part of a file, decoded well enough to see its declaration and its root element.
pub fn head(file: &Stretch) -> io::Result<(String, Option<&'static Encoding>)> {
    let mut bytes = Vec::new();
    file.clone().take(CHUNK as u64).read_to_end(&mut bytes)?;
    let evident = evident(&bytes);
    Ok((evident.unwrap_or(UTF_8).decode(&bytes).0.into_owned(), evident))
}

fn declared_label(head: &str) -> Option<&str> {
    let declaration = head.trim_start().strip_prefix("<?xml")?.split("?>").next()?;
    declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)
}

fn for_label(label: &str) -> Option<&'static Encoding> {
    match label.to_ascii_lowercase().as_str() {
        "cp936" | "ms936" | "windows-936" | "gb-2312" | "gb_2312" | "euc-cn" => Some(GB18030),
        "cp950" | "ms950" => Some(encoding_rs::BIG5),
        "cp932" => Some(encoding_rs::SHIFT_JIS),
        "cp949" | "ms949" => Some(encoding_rs::EUC_KR),
        label => {
            Encoding::for_label_no_replacement(label.as_bytes()).map(|e| if e == GBK { GB18030 } else { e })
        }
    }
}

pub fn detect(file: &Stretch) -> io::Result<Verdict> {
    let (head, evident) = head(file)?;
    let label = declared_label(&head);
    let declared = label.map_or(Some(UTF_8), for_label);
    let is_utf16 = |encoding| encoding == UTF_16LE || encoding == UTF_16BE;
    let verdict = |actual: &'static Encoding| match label {
        _ if declared.is_some_and(|d| d == actual || is_utf16(d) && is_utf16(actual)) => {
            Verdict::AsDeclared(actual)
        }
        None if evident.is_some() => Verdict::AsDeclared(actual),
        _ => Verdict::Otherwise(actual, label.unwrap_or("no encoding, which means UTF-8").into()),
    };
    if let Some(encoding) = evident {
        return Ok(first_fault(file, encoding)?
            .map_or_else(|| verdict(encoding), |at| Verdict::Undecodable(encoding, at)));
    }
    let declared = declared.map(|encoding| if is_utf16(encoding) { UTF_8 } else { encoding });
    let evidence = evidence(file)?;
    if evidence.is_empty() {
        return Ok(if declared == Some(encoding_rs::ISO_2022_JP) {
            verdict(encoding_rs::ISO_2022_JP)
        } else {
            Verdict::AsDeclared(UTF_8)
        });
    }
    let may_be_gbk = declared == Some(GB18030) && !is_surely_utf8(&String::from_utf8_lossy(&evidence));
    let utf8_fault = first_fault(file, UTF_8)?;
    if utf8_fault.is_none() && !(may_be_gbk && first_fault(file, GB18030)?.is_none()) {
        return Ok(verdict(UTF_8));
    }
    if let Some(at) = utf8_fault.filter(|_| is_damaged_utf8(&evidence, declared)) {
        return Ok(Verdict::Undecodable(UTF_8, at));
    }
    for candidate in candidates(declared, &evidence) {
        if first_fault(file, candidate)?.is_none() {
            return Ok(verdict(candidate));
        }
    }
    let encoding = declared.unwrap_or(UTF_8);
    Ok(Verdict::Undecodable(encoding, first_fault(file, encoding)?.unwrap_or(0)))
}

/// Whether text that is valid both as UTF-8 and as GBK reads as UTF-8: it has a letter of three bytes, as all
/// Chinese has, or a sign of units, or an accent inside a word.
fn is_surely_utf8(text: &str) -> bool {
    let is_in_word = |(a, b): (char, char)| {
        a.is_ascii_lowercase() && !b.is_ascii() || !a.is_ascii() && b.is_ascii_lowercase()
    };
    text.contains(|letter| letter >= '\u{800}')
        || !is_accidental(text)
            && (text.contains(['°', '²', '³', 'µ', 'μ', 'Ω', '·', '×', '±'])
                || text.chars().zip(text.chars().skip(1)).any(is_in_word))
}

/// Mostly sound UTF-8, or a phrase of it among other bytes, would be garbled in any code page, however valid there.
fn is_damaged_utf8(evidence: &[u8], declared: Option<&'static Encoding>) -> bool {
    let letters: Vec<char> = String::from_utf8_lossy(evidence).chars().collect();
    let count =
        |range: std::ops::Range<char>| letters.iter().filter(|&letter| range.contains(letter)).count();
    let (short, long, broken) =
        (count('\u{80}'..'\u{800}'), count('\u{800}'..'\u{FFFD}'), count('\u{FFFD}'..'\u{FFFE}'));
    let has_phrase = letters.windows(4).any(|run| run.iter().all(|letter| ('一'..='鿿').contains(letter)));
    // Pairs of GBK bytes are often letters of two bytes by accident.
    let trusts_short = declared == Some(UTF_8) && !looks_chinese(evidence);
    has_phrase || long > broken || trusts_short && short > 0 && short + long >= broken
}

/// Everyday Chinese is in GB2312, where both bytes of a letter are high. European text has high bytes singly,
/// or two inside a word, as in `Größe`.
fn looks_chinese(evidence: &[u8]) -> bool {
    let (mut paired, mut all, mut is_in_word) = (0, 0, false);
    for run in evidence.chunk_by(|a, b| a.is_ascii() == b.is_ascii()) {
        if run.is_ascii() {
            is_in_word = run.last().is_some_and(u8::is_ascii_lowercase);
            continue;
        }
        let is_letter = |pair: &[u8]| matches!(pair, [0xA1..=0xF7, 0xA1..=0xFE]);
        all += run.len();
        if run.chunks(2).all(is_letter) && !(is_in_word && run.len() == 2) {
            paired += run.len();
        }
    }
    paired * 10 >= all * 8
}

/// What a file that is not UTF-8 may be in, likeliest first. `declared` is None for a name that is not known.
fn candidates(declared: Option<&'static Encoding>, evidence: &[u8]) -> Vec<&'static Encoding> {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(evidence, true);
    let guess = detector.guess(None, Utf8Detection::Deny);
    let (guess, is_chinese) = (if guess == GBK { GB18030 } else { guess }, looks_chinese(evidence));
    let is_plenty = evidence.iter().filter(|byte| !byte.is_ascii()).count() >= PLENTY;
    let Some(declared) = declared else { return is_chinese.then_some(GB18030).into_iter().collect() };
    let is_overruled = match declared {
        _ if declared == UTF_8 => return vec![if is_chinese { GB18030 } else { guess }],
        // Libraries write ISO-8859-1 when they are told nothing, and any bytes are valid in it.
        _ if declared == encoding_rs::WINDOWS_1252 && is_chinese => return vec![GB18030, declared],
        _ if declared == GB18030 => !is_chinese,
        _ => (declared.is_single_byte() || declared == encoding_rs::BIG5) && is_chinese && guess == GB18030,
    };
    if is_overruled && is_plenty { vec![guess, declared] } else { vec![declared] }
}

/// The stretches of the file that are not ASCII, with the words that they are in.
fn evidence(file: &Stretch) -> io::Result<Vec<u8>> {
    let (mut file, mut chunk, mut evidence) = (file.clone(), Vec::with_capacity(CHUNK), Vec::new());
    while evidence.len() < EVIDENCE && file.by_ref().take(CHUNK as u64).read_to_end(&mut chunk)? > 0 {
        // A letter must not be split between two chunks.
        let whole = if chunk.len() < CHUNK {
            chunk.len()
        } else {
            memchr::memrchr2(b'<', b' ', &chunk).filter(|&at| at > 0).unwrap_or(chunk.len())
        };
        if !chunk[..whole].is_ascii() {
            for words in chunk[..whole].split(|byte| b"<>\"".contains(byte)).filter(|words| !words.is_ascii())
            {
                evidence.extend(words.iter().chain(b" "));
            }
        }
        chunk.drain(..whole);
    }
    if evidence.len() < EVIDENCE && !chunk.is_ascii() {
        evidence.extend(chunk);
    }
    Ok(evidence)
}

/// The offset in the decoded text of the first bytes that the encoding does not allow.
/// A letter that the end of the file cuts is left for the XML reader, which knows a cut-off file.
fn first_fault(file: &Stretch, encoding: &'static Encoding) -> io::Result<Option<u64>> {
    let (mut file, mut decoder) = (file.clone(), encoding.new_decoder_with_bom_removal());
    let (mut input, mut output, mut offset) = (vec![0; CHUNK], vec![0; 4 * CHUNK], 0);
    loop {
        let count = file.read(&mut input)?;
        if count == 0 {
            return Ok(None);
        }
        let (result, _, written) =
            decoder.decode_to_utf8_without_replacement(&input[..count], &mut output, false);
        offset += written as u64;
        if matches!(result, DecoderResult::Malformed(..)) {
            return Ok(Some(offset));
        }
    }
}

/// A file's text as UTF-8.
pub struct Decoded {
    file: Stretch,
    decoder: Decoder,
    input: Vec<u8>,
    consumed: usize,
}

impl Decoded {
    pub fn new(file: Stretch, encoding: &'static Encoding) -> Self {
        Self { file, decoder: encoding.new_decoder_with_bom_removal(), input: Vec::new(), consumed: 0 }
    }
}

impl Read for Decoded {
    /// The buffer must have room for a letter, which is four bytes.
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if self.consumed == self.input.len() {
                self.input.resize(CHUNK.min(self.file.size() as usize), 0);
                let count = self.file.read(&mut self.input)?;
                self.input.truncate(count);
                self.consumed = 0;
                if count == 0 {
                    return Ok(0);
                }
            }
            let (_, read, written, _) =
                self.decoder.decode_to_utf8(&self.input[self.consumed..], buffer, false);
            self.consumed += read;
            if written > 0 || read == 0 {
                return Ok(written);
            }
        }
    }
}

/// Turns rising byte offsets in a decoded text into lines and columns, both from 1.
pub struct LineCounter {
    text: io::BufReader<Decoded>,
    offset: u64,
    place: (u64, u64),
    after_return: bool,
}

impl LineCounter {
    pub fn new(text: Decoded) -> Self {
        Self {
            text: io::BufReader::with_capacity(CHUNK, text),
            offset: 0,
            place: (1, 1),
            after_return: false,
        }
    }

    pub fn advance_to(&mut self, offset: u64) -> io::Result<(u64, u64)> {
        use io::BufRead;
        loop {
            let bytes = self.text.fill_buf()?;
            let bytes = &bytes[..offset.saturating_sub(self.offset).min(bytes.len() as u64) as usize];
            let Some(&last) = bytes.last() else { return Ok(self.place) };
            let mut line_start = 0;
            for at in memchr::memchr2_iter(b'\n', b'\r', bytes) {
                let after_return = if at == 0 { self.after_return } else { bytes[at - 1] == b'\r' };
                self.place = (self.place.0 + u64::from(bytes[at] == b'\r' || !after_return), 1);
                line_start = at + 1;
            }
            self.place.1 += bytes[line_start..].iter().filter(|&&byte| byte & 0xC0 != 0x80).count() as u64;
            let count = bytes.len();
            (self.offset, self.after_return) = (self.offset + count as u64, last == b'\r');
            self.text.consume(count);
        }
    }
}
