//! Keywords and their records. `--` starts a comment, and a `/` ends both a record and its line.

use crate::format::import::{Lines, Result, malformed, not_a_number};
use crate::format::xml::numbers;
use crate::model::finding::Location;

const MAX_KEYWORD_BYTES: usize = 64;
/// No record that is read as words has more.
const MAX_ITEMS: usize = 64;

pub fn is_keyword(word: &str) -> bool {
    word.len() <= MAX_KEYWORD_BYTES
        && word.starts_with(|letter: char| letter.is_ascii_alphabetic())
        && word.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_+-.".contains(&byte))
}

/// So many of one value, which is NaN if it is defaulted.
#[derive(Clone, Copy)]
pub struct Run {
    pub count: u64,
    pub value: f64,
}

impl Run {
    /// `1.5`, `3*1.5` or `3*`.
    fn parse(word: &str) -> Option<Self> {
        if let Ok(value) = fast_float2::parse::<f64, _>(word) {
            return Some(Self { count: 1, value });
        }
        let Some((count, value)) = word.split_once('*') else {
            return Some(Self { count: 1, value: numbers::number(word)? });
        };
        let count = if count.is_empty() { 1 } else { count.parse().ok()? };
        Some(Self { count, value: if value.is_empty() { f64::NAN } else { numbers::number(value)? } })
    }
}

pub struct Tokens {
    lines: Lines,
    /// The current line, without its comment.
    line: String,
    /// How much of that has been read.
    position: usize,
}

impl Tokens {
    pub fn new(lines: Lines) -> Self {
        Self { lines, line: String::new(), position: 0 }
    }

    pub fn at(&self) -> Location {
        self.lines.at()
    }

    fn rest(&self) -> &str {
        &self.line[self.position..]
    }

    /// Moves to the start of the next word, on this line or a later one. False at the end of the file.
    fn find_word(&mut self) -> Result<bool> {
        loop {
            let gap = self.rest().bytes().position(|byte| !byte.is_ascii_whitespace() && byte != b',');
            if let Some(gap) = gap {
                self.position += gap;
                return Ok(true);
            }
            if !self.lines.advance()? {
                return Ok(false);
            }
            without_comment(self.lines.text()).clone_into(&mut self.line);
            self.position = 0;
        }
    }

    fn skip_line(&mut self) {
        self.position = self.line.len();
    }

    /// The word that starts here, which is empty at a `/`.
    fn word(&self) -> &str {
        let end =
            self.rest().bytes().position(|byte| byte.is_ascii_whitespace() || byte == b'/' || byte == b',');
        &self.rest()[..end.unwrap_or(self.rest().len())]
    }

    /// Skips to the next line that starts with a keyword, and gives that in upper case.
    pub fn next_keyword(&mut self) -> Result<Option<String>> {
        while self.find_word()? {
            if self.position == 0 && is_keyword(self.word()) {
                let keyword = self.word().to_ascii_uppercase();
                self.position += keyword.len();
                return Ok(Some(keyword));
            }
            self.skip_line();
        }
        Ok(None)
    }

    /// Whether numbers follow, as after the keyword of an array.
    pub fn has_numbers(&mut self) -> Result<bool> {
        Ok(self.find_word()? && Run::parse(self.word()).is_some())
    }

    /// Reads numbers up to the `/`. The end of the file will do for that.
    pub fn numbers(&mut self, mut visit: impl FnMut(Run, Location) -> Result<()>) -> Result<()> {
        while self.find_word()? {
            let word = self.word();
            if word.is_empty() {
                self.skip_line();
                break;
            }
            match Run::parse(word) {
                Some(run) => visit(run, self.at())?,
                None if self.position == 0 && is_keyword(word) => {
                    return Err(malformed(
                        self.at(),
                        format!("The numbers before `{word}` do not end with a `/`. Add it."),
                    ));
                }
                None => return Err(not_a_number(word, self.at())),
            }
            self.position += word.len();
        }
        Ok(())
    }

    /// The items up to the next `/`, without quotes. One that is defaulted is empty.
    pub fn record(&mut self) -> Result<Vec<String>> {
        let mut items = Vec::new();
        while self.find_word()? && !self.rest().starts_with('/') {
            if let Some(text) = self.quoted() {
                items.push(text);
            } else {
                let word = self.word();
                let repeated =
                    word.split_once('*').and_then(|(count, item)| Some((count.parse().ok()?, item)));
                let (count, item) = repeated.unwrap_or((1, word.trim_start_matches('*')));
                items.extend(std::iter::repeat_n(item.to_owned(), MAX_ITEMS.min(count)));
                self.position += word.len();
            }
            if items.len() > 2 * MAX_ITEMS {
                return Err(malformed(self.at(), "The record does not end with a `/`. Add it."));
            }
        }
        self.skip_line();
        Ok(items)
    }

    fn quoted(&mut self) -> Option<String> {
        let quote = self.rest().chars().next().filter(|&letter| letter == '\'' || letter == '"')?;
        let inner = &self.rest()[1..];
        let text = inner.split(quote).next().unwrap_or(inner).to_owned();
        self.position = self.line.len().min(self.position + text.len() + 2);
        Some(text.trim().into())
    }

    /// The record of `INCLUDE`, in which a `/` may be part of the path.
    pub fn path(&mut self) -> Result<Option<String>> {
        if !self.find_word()? {
            return Ok(None);
        }
        let bare =
            self.rest().split_ascii_whitespace().next().map(|word| word.trim_end_matches('/').to_owned());
        let path = self.quoted().or(bare);
        self.skip_line();
        Ok(path)
    }

    /// Skips to the end of a line that starts with `last`.
    pub fn skip_past(&mut self, last: &str) -> Result<()> {
        self.skip_line();
        while self.find_word()? {
            let is_last = self.rest().starts_with(last);
            self.skip_line();
            if is_last {
                break;
            }
        }
        Ok(())
    }
}

fn without_comment(line: &str) -> &str {
    let bytes = line.as_bytes();
    let starts = memchr::memchr_iter(b'-', bytes).filter(|&start| bytes.get(start + 1) == Some(&b'-'));
    let is_outside_quotes = |&start: &usize| line[..start].matches('\'').count().is_multiple_of(2);
    // A file's name has few dashes, so the search is short.
    match starts.take(8).find(is_outside_quotes) {
        Some(start) => &line[..start],
        None => line,
    }
}
