//! Guesses at an encoding from a sample of a file's text, above all between UTF-8 and GBK.

use std::ops::RangeInclusive;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{BIG5, Encoding, GB18030, UTF_8, WINDOWS_1252};

use super::declaration::widen_gbk;

/// How many non-ASCII bytes are enough to overrule a declaration that the bytes do not contradict.
const MIN_BYTES_TO_OVERRULE: usize = 24;
/// What share of the non-ASCII bytes must be GB2312 characters for a text to look Chinese.
const MIN_GB2312_PERCENT: usize = 80;
/// How many Chinese characters in a row are no accident.
const MIN_PHRASE_LENGTH: usize = 4;

const CJK_IDEOGRAPHS: RangeInclusive<char> = '\u{4E00}'..='\u{9FFF}';
const UNIT_SIGNS: [char; 9] = ['°', '²', '³', 'µ', 'μ', 'Ω', '·', '×', '±'];

/// Whether text that decoded as UTF-8 was probably GBK.
///
/// A few GBK characters, 煤 among them, are also valid UTF-8. They come out as characters of two bytes, and
/// seldom as ones that European text has.
pub fn is_accidental_utf8(text: &str) -> bool {
    !has_long_character(text) && !text.chars().all(is_european)
}

/// Whether the text has a character of three or more bytes in UTF-8, as all Chinese text does.
fn has_long_character(text: &str) -> bool {
    text.chars().any(|character| character.len_utf8() > 2)
}

/// ASCII, Latin letters and signs, the usual combining accents, Greek and Cyrillic.
fn is_european(character: char) -> bool {
    character.is_ascii()
        || matches!(character, '\u{A0}'..='ž' | '\u{300}'..='\u{308}' | 'Ά'..='ώ' | 'Ё'..='џ')
}

/// Whether text that is valid both as UTF-8 and as GBK makes sense as UTF-8.
pub fn is_surely_utf8(text: &str) -> bool {
    if has_long_character(text) {
        return true;
    }
    !is_accidental_utf8(text) && (text.contains(UNIT_SIGNS) || has_accent_in_word(text))
}

fn has_accent_in_word(text: &str) -> bool {
    text.chars().zip(text.chars().skip(1)).any(|(first, second)| {
        let follows_letter = first.is_ascii_lowercase() && !second.is_ascii();
        let precedes_letter = !first.is_ascii() && second.is_ascii_lowercase();
        follows_letter || precedes_letter
    })
}

/// Whether a file that is not valid UTF-8 is mostly UTF-8 all the same, or has a phrase of it among other
/// bytes. Any code page would garble that, however valid the bytes are in it.
pub fn is_damaged_utf8(sample: &[u8], declared: Option<&'static Encoding>) -> bool {
    let text = String::from_utf8_lossy(sample);
    let mut two_byte_count = 0;
    let mut three_byte_count = 0;
    let mut malformed_count = 0;
    for character in text.chars() {
        match character {
            '\u{80}'..'\u{800}' => two_byte_count += 1,
            '\u{800}'..char::REPLACEMENT_CHARACTER => three_byte_count += 1,
            char::REPLACEMENT_CHARACTER => malformed_count += 1,
            _ => {}
        }
    }
    if three_byte_count > malformed_count || has_chinese_phrase(&text) {
        return true;
    }
    // Pairs of GBK bytes are often characters of two bytes by accident.
    let trusts_two_bytes = declared == Some(UTF_8) && !looks_chinese(sample);
    trusts_two_bytes && two_byte_count > 0 && two_byte_count + three_byte_count >= malformed_count
}

fn has_chinese_phrase(text: &str) -> bool {
    let mut runs = text.split(|character| !CJK_IDEOGRAPHS.contains(&character));
    runs.any(|run| run.chars().count() >= MIN_PHRASE_LENGTH)
}

/// Everyday Chinese is in GB2312, where both bytes of a character are high. European text has high bytes
/// singly, or two inside a word, as in `Größe`.
fn looks_chinese(sample: &[u8]) -> bool {
    let mut high_bytes = 0;
    let mut gb2312_bytes = 0;
    let mut follows_lowercase = false;
    for run in sample.chunk_by(|a, b| a.is_ascii() == b.is_ascii()) {
        if run.is_ascii() {
            follows_lowercase = run.last().is_some_and(u8::is_ascii_lowercase);
            continue;
        }
        high_bytes += run.len();
        let is_gb2312 = run.chunks(2).all(|pair| matches!(pair, [0xA1..=0xF7, 0xA1..=0xFE]));
        let is_pair_in_word = follows_lowercase && run.len() == 2;
        if is_gb2312 && !is_pair_in_word {
            gb2312_bytes += run.len();
        }
    }
    gb2312_bytes * 100 >= high_bytes * MIN_GB2312_PERCENT
}

/// What a file that is not UTF-8 may be in, likeliest first. `declared` is None for an unknown label.
pub fn candidates(sample: &[u8], declared: Option<&'static Encoding>) -> Vec<&'static Encoding> {
    let is_chinese = looks_chinese(sample);
    let Some(declared) = declared else {
        return if is_chinese { vec![GB18030] } else { Vec::new() };
    };
    let guess = statistical_guess(sample);
    if declared == UTF_8 {
        return if is_chinese { vec![GB18030] } else { vec![guess] };
    }
    // Libraries write ISO-8859-1 when they are told nothing, and any bytes are valid in it.
    if declared == WINDOWS_1252 && is_chinese {
        return vec![GB18030, declared];
    }
    let is_doubtful = if declared == GB18030 {
        !is_chinese
    } else {
        (declared.is_single_byte() || declared == BIG5) && is_chinese && guess == GB18030
    };
    let high_bytes = sample.iter().filter(|byte| !byte.is_ascii()).count();
    if is_doubtful && high_bytes >= MIN_BYTES_TO_OVERRULE { vec![guess, declared] } else { vec![declared] }
}

fn statistical_guess(sample: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, true);
    widen_gbk(detector.guess(None, Utf8Detection::Deny))
}
