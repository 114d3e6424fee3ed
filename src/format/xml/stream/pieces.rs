//! Reads the text of an element a piece or a word at a time, so that a long list is never held whole.

use std::io::{self, BufRead};

use super::Stream;
use super::include::TextInclude;
use crate::format::xml::characters::{has_forbidden, replace_forbidden, without_forbidden};
use crate::format::xml::parser::{TagEvent, TextBuffer, Whitespace};
use crate::model::finding::Location;

impl Stream<'_> {
    /// Reads the current element to its end. The pieces make up its text, untrimmed. Only the limit on the
    /// size of a geometry applies.
    pub fn text_in_pieces(&mut self, mut visit: impl FnMut(&str)) {
        self.allow_geometry();
        let mut receiver = PieceReceiver { visit: &mut visit, at: self.tag.at, has_replaced: false };
        let depth = self.depth;
        self.text.clear();
        while self.depth >= depth && !self.parsers.is_empty() {
            while self.next_text_piece() {
                receiver.take_text(self);
            }
            let event = self.next_written_tag(Whitespace::Keep);
            receiver.take_text(self);
            if event == TagEvent::End {
                continue;
            }
            if !self.is_at_include() {
                self.report_tag_in_value();
            } else if let Some(include) = self.expand_include()
                && let Err(error) = self.read_included_pieces(include, &mut receiver)
            {
                self.fail_on(error);
            }
        }
    }

    /// The same, for a list with white space between its words.
    pub fn words(&mut self, mut visit: impl FnMut(&str)) {
        let mut splitter = WordSplitter::default();
        self.text_in_pieces(|piece| splitter.push(piece, &mut visit));
        splitter.end_word(&mut visit);
    }

    fn read_included_pieces(&mut self, include: TextInclude, receiver: &mut PieceReceiver) -> io::Result<()> {
        let size = self.package.files[include.file.index()].size;
        self.charge_size_limit(size);
        if !self.charge_expansion(size, include.at) {
            return Ok(());
        }
        let Some(text) = self.open_text(include.file) else { return Ok(()) };
        let mut buffer = TextBuffer::of_file(Box::new(text), size);
        buffer.max_offset = u64::MAX;
        while !buffer.fill_buf()?.is_empty() {
            let piece = buffer.unconsumed();
            self.text.push_str(piece);
            buffer.consume(piece.len());
            receiver.take_text(self);
        }
        Ok(())
    }
}

struct PieceReceiver<'v> {
    visit: &'v mut dyn FnMut(&str),
    /// Where the element starts.
    at: Location,
    /// Forbidden characters are reported once for the element.
    has_replaced: bool,
}

impl PieceReceiver<'_> {
    fn take_text(&mut self, stream: &mut Stream) {
        let text = &stream.text;
        if !has_forbidden(text) {
            (self.visit)(text);
        } else if self.has_replaced {
            (self.visit)(&without_forbidden(text));
        } else {
            self.has_replaced = true;
            (self.visit)(&replace_forbidden(text, self.at, &mut stream.findings));
        }
        stream.text.clear();
    }
}

#[derive(Default)]
struct WordSplitter {
    /// The start of a word that the next piece may go on with.
    unfinished: String,
}

impl WordSplitter {
    fn push(&mut self, piece: &str, visit: &mut impl FnMut(&str)) {
        let Some((first, rest)) = piece.split_once(char::is_whitespace) else {
            self.unfinished.push_str(piece);
            return;
        };
        self.unfinished.push_str(first);
        self.end_word(visit);
        let (whole_words, last) = rest.rsplit_once(char::is_whitespace).unwrap_or(("", rest));
        whole_words.split_whitespace().for_each(visit);
        self.unfinished.push_str(last);
    }

    fn end_word(&mut self, visit: &mut impl FnMut(&str)) {
        if !self.unfinished.is_empty() {
            visit(&self.unfinished);
            self.unfinished.clear();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_are_the_same_wherever_the_text_is_cut() {
        let text = " 1.5  砂岩\u{3000}-2\n\tclay 7";
        let cuts: Vec<usize> = (0..=text.len()).filter(|&cut| text.is_char_boundary(cut)).collect();
        for (position, &first) in cuts.iter().enumerate() {
            for &second in &cuts[position..] {
                let mut words = Vec::new();
                let mut visit = |word: &str| words.push(word.to_owned());
                let mut splitter = WordSplitter::default();
                for piece in [&text[..first], &text[first..second], &text[second..]] {
                    splitter.push(piece, &mut visit);
                }
                splitter.end_word(&mut visit);
                assert_eq!(words, ["1.5", "砂岩", "-2", "clay", "7"], "{first}, {second}");
            }
        }
    }
}
