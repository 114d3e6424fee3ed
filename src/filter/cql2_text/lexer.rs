//! Takes the tokens of CQL2 text one at a time: keywords, symbols, names, numbers and quoted text.

use crate::filter::FilterError;

pub fn is_name_part(letter: char) -> bool {
    letter.is_alphanumeric()
        || matches!(letter, '_' | ':' | '.')
        || !(letter.is_ascii() || letter.is_whitespace())
}

/// What quoted text is, which decides its escapes.
#[derive(Clone, Copy, PartialEq)]
pub enum Quoted {
    Name,
    Text,
    /// That of a `LIKE`, where an escaped backslash must stay escaped.
    Pattern,
}

/// The character that a letter stands for after a backslash (OGC 21-065r2, 6.3.1).
fn control_character(letter: char) -> Option<char> {
    let position = "abtnvfr".find(letter)?;
    Some(char::from(b'\x07' + position as u8))
}

pub struct Lexer<'a> {
    whole: &'a str,
    /// What has not been taken. It never starts with white space.
    rest: &'a str,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { whole: text, rest: text.trim_start() }
    }

    /// A syntax error at the current position.
    pub fn expected(&self, what: &str) -> FilterError {
        let taken = &self.whole[..self.whole.len() - self.rest.len()];
        let position = taken.chars().count() + 1;
        FilterError::Syntax(format!("expected {what} at character {position}"))
    }

    fn advance(&mut self, bytes: usize) {
        self.rest = self.rest[bytes..].trim_start();
    }

    pub fn peek(&self) -> Option<char> {
        self.rest.chars().next()
    }

    /// The name or keyword that comes next. Empty if something else does.
    pub fn peek_word(&self) -> &'a str {
        let end = self.rest.find(|letter| !is_name_part(letter)).unwrap_or(self.rest.len());
        &self.rest[..end]
    }

    pub fn take_word(&mut self) -> &'a str {
        let word = self.peek_word();
        self.advance(word.len());
        word
    }

    /// Takes a keyword or a symbol if it comes next.
    pub fn take(&mut self, token: &str) -> bool {
        let is_keyword = token.starts_with(is_name_part);
        let is_next = if is_keyword {
            self.peek_word().eq_ignore_ascii_case(token)
        } else {
            self.rest.starts_with(token)
        };
        if is_next {
            self.advance(token.len());
        }
        is_next
    }

    /// Takes the first of these tokens that comes next.
    pub fn take_any(&mut self, tokens: &[&'static str]) -> Option<&'static str> {
        tokens.iter().copied().find(|token| self.take(token))
    }

    pub fn require(&mut self, token: &str) -> Result<(), FilterError> {
        if self.take(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    /// Takes a finite number. A word that starts with `inf` or `nan` is a name.
    pub fn take_number(&mut self) -> Option<f64> {
        let (number, length) = fast_float2::parse_partial::<f64, _>(self.rest).ok()?;
        let is_word = self.rest.trim_start_matches(['+', '-']).starts_with(char::is_alphabetic);
        if is_word || !number.is_finite() {
            return None;
        }
        self.advance(length);
        Some(number)
    }

    /// Takes the quoted text that comes next. A quote is escaped by doubling it, or with a backslash.
    pub fn take_quoted(&mut self, kind: Quoted) -> Result<String, FilterError> {
        let quote = if kind == Quoted::Name { '"' } else { '\'' };
        let mut text = String::new();
        let mut letters = self.rest.char_indices().skip(1).peekable();
        while let Some((offset, letter)) = letters.next() {
            let following = letters.peek().map(|&(_, following)| following);
            if (letter == quote || letter == '\\') && following == Some(quote) {
                letters.next();
                text.push(quote);
            } else if letter == quote {
                self.advance(offset + 1);
                return Ok(text);
            } else if letter == '\\' && following == Some('\\') {
                letters.next();
                text.push_str(if kind == Quoted::Text { r"\" } else { r"\\" });
            } else if letter == '\\'
                && kind != Quoted::Name
                && let Some(control) = following.and_then(control_character)
            {
                letters.next();
                text.push(control);
            } else {
                text.push(letter);
            }
        }
        Err(self.expected(&format!("a closing {quote} for the text")))
    }

    /// Skips from the `(` that comes next to the `)` that closes it.
    pub fn skip_parentheses(&mut self) -> Result<(), FilterError> {
        let mut open = 0;
        for (offset, letter) in self.rest.char_indices() {
            match letter {
                '(' => open += 1,
                ')' => open -= 1,
                _ => {}
            }
            if open == 0 {
                self.advance(offset + letter.len_utf8());
                return Ok(());
            }
        }
        Err(self.expected("a closing `)`"))
    }
}
