//! Splits a tuple list that comes in pieces, by the rules of `swe::tokens`.
//!
//! Each stage holds back only what the next piece could change, so no tuple or line is held whole.

/// The signs that a `gml:tupleList` declares. A space stands for any white space.
pub struct Signs {
    pub decimal: String,
    pub between_tuples: String,
    pub between_values: String,
}

/// What the list is split into.
pub enum Token<'a> {
    /// It is trimmed, and may be empty.
    Value(&'a str),
    EndOfTuple,
}

pub struct TupleSplitter {
    decimals: Splitter,
    tuples: Splitter,
    values: ValueSplitter,
}

impl TupleSplitter {
    pub fn new(signs: &Signs) -> Self {
        let values = ValueSplitter {
            trimmer: Trimmer::new(char::is_whitespace),
            splitter: Splitter::of_separator(&signs.between_values),
            value: String::new(),
        };
        let decimals = Splitter::new(Some(&signs.decimal));
        Self { decimals, tuples: Splitter::of_separator(&signs.between_tuples), values }
    }

    pub fn push(&mut self, piece: &str, visit: &mut impl FnMut(Token)) {
        let mut text = String::with_capacity(piece.len());
        self.decimals.push(piece, |part| match part {
            Part::Text(part) => text.push_str(part),
            Part::Separator => text.push('.'),
        });
        self.push_with_points(&text, visit);
    }

    pub fn finish(mut self, visit: &mut impl FnMut(Token)) {
        let rest = self.decimals.take_rest();
        self.push_with_points(&rest, visit);
        self.values.push(&self.tuples.take_rest(), visit);
        self.values.end_tuple(visit);
    }

    /// Takes text whose decimal signs are points.
    fn push_with_points(&mut self, text: &str, visit: &mut impl FnMut(Token)) {
        self.tuples.push(text, |part| match part {
            Part::Text(part) => self.values.push(part, visit),
            Part::Separator => self.values.end_tuple(visit),
        });
    }
}

/// Splits one tuple after another.
struct ValueSplitter {
    trimmer: Trimmer,
    splitter: Splitter,
    /// What there is so far of the current value.
    value: String,
}

impl ValueSplitter {
    fn push(&mut self, piece: &str, visit: &mut impl FnMut(Token)) {
        let is_split_at_spaces = self.splitter.separator.is_none();
        self.trimmer.push(piece, |trimmed| {
            self.splitter.push(trimmed, |part| match part {
                Part::Text(part) => self.value.push_str(part),
                Part::Separator if is_split_at_spaces && self.value.is_empty() => {}
                Part::Separator => {
                    visit(Token::Value(self.value.trim()));
                    self.value.clear();
                }
            });
        });
    }

    /// A blank tuple is none.
    fn end_tuple(&mut self, visit: &mut impl FnMut(Token)) {
        if self.trimmer.has_started {
            self.value.push_str(&self.splitter.take_rest());
            visit(Token::Value(self.value.trim()));
            visit(Token::EndOfTuple);
            self.value.clear();
        }
        self.trimmer.reset();
    }
}

/// Drops the white space at both ends of a text.
pub struct Trimmer {
    is_space: fn(char) -> bool,
    has_started: bool,
    /// White space that is passed on only if more text follows.
    held: String,
}

impl Trimmer {
    pub fn new(is_space: fn(char) -> bool) -> Self {
        Self { is_space, has_started: false, held: String::new() }
    }

    pub fn push(&mut self, piece: &str, mut visit: impl FnMut(&str)) {
        let piece = if self.has_started { piece } else { piece.trim_start_matches(self.is_space) };
        let text = piece.trim_end_matches(self.is_space);
        if !text.is_empty() {
            if !self.held.is_empty() {
                visit(&self.held);
                self.held.clear();
            }
            visit(text);
            self.has_started = true;
        }
        self.held.push_str(&piece[text.len()..]);
    }

    fn reset(&mut self) {
        self.has_started = false;
        self.held.clear();
    }
}

enum Part<'a> {
    Text(&'a str),
    Separator,
}

/// Finds a separator, which may lie across pieces.
struct Splitter {
    /// None for any white space character. Never empty.
    separator: Option<String>,
    /// The end of the last piece, which may be the start of a separator.
    held: String,
}

impl Splitter {
    fn new(separator: Option<&str>) -> Self {
        Self { separator: separator.map(String::from), held: String::new() }
    }

    fn of_separator(sign: &str) -> Self {
        Self::new(if sign == " " { None } else { Some(sign) })
    }

    fn push(&mut self, piece: &str, mut visit: impl FnMut(Part)) {
        let Some(separator) = &self.separator else {
            let last = visit_all_but_last(piece.split(char::is_whitespace), &mut visit);
            return visit(Part::Text(last));
        };
        // The usual sign is one byte, which no piece can cut, and which is found faster as a `char`.
        if let [byte] = *separator.as_bytes() {
            let last = visit_all_but_last(piece.split(char::from(byte)), &mut visit);
            return visit(Part::Text(last));
        }
        self.held.push_str(piece);
        let last = visit_all_but_last(self.held.split(separator.as_str()), &mut visit);
        let settled = last.floor_char_boundary(last.len().saturating_sub(separator.len() - 1));
        visit(Part::Text(&last[..settled]));
        self.held.drain(..self.held.len() - last.len() + settled);
    }

    fn take_rest(&mut self) -> String {
        std::mem::take(&mut self.held)
    }
}

/// Visits each text that a separator follows, and that separator. Gives the text after the last one.
fn visit_all_but_last<'a>(mut texts: impl Iterator<Item = &'a str>, visit: &mut impl FnMut(Part)) -> &'a str {
    let mut last = texts.next().unwrap_or_default();
    for text in texts {
        visit(Part::Text(last));
        visit(Part::Separator);
        last = text;
    }
    last
}
