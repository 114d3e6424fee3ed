//! A text buffer that writers fill without checking each step for errors, and that drains to a sink.

use std::io::{self, Write};

/// How many bytes are gathered before they go to the sink. Large enough that a write costs little, and small
/// enough to keep many responses in memory.
pub const CHUNK: usize = 128 * 1024;

/// Without a sink, as by default, everything stays in `bytes`.
#[derive(Default)]
pub struct Output<'a> {
    pub bytes: Vec<u8>,
    sink: Option<&'a mut dyn Write>,
    /// The first error, kept until [`Self::check`] or [`Self::finish`] reports it.
    failure: Option<io::Error>,
}

impl<'a> Output<'a> {
    pub fn to(sink: &'a mut dyn Write) -> Self {
        // The write that fills a chunk goes a little past its end.
        Self { bytes: Vec::with_capacity(CHUNK + CHUNK / 4), sink: Some(sink), failure: None }
    }

    /// Appends text as it is, with no escaping.
    pub fn raw(&mut self, text: &str) -> &mut Self {
        self.bytes.extend_from_slice(text.as_bytes());
        self
    }

    pub fn integer(&mut self, value: impl itoa::Integer) -> &mut Self {
        self.raw(itoa::Buffer::new().format(value))
    }

    /// The shortest text that reads back as the same double. One that is not finite is spelt as XML does.
    pub fn number(&mut self, value: f64) -> &mut Self {
        if !value.is_finite() {
            return self.raw(non_finite_text(value));
        }
        let mut buffer = zmij::Buffer::new();
        let text = buffer.format_finite(value);
        match text.strip_suffix(".0") {
            // `-0` would be read as an integer, and lose its sign.
            None | Some("-0") => self.raw(text),
            Some(whole) => self.raw(whole),
        }
    }

    pub fn json(&mut self, value: &(impl serde::Serialize + ?Sized)) -> &mut Self {
        if let Err(error) = serde_json::to_writer(&mut self.bytes, value) {
            self.failure.get_or_insert(error.into());
        }
        self
    }

    /// Keeps the error of something that should have been written, for [`Self::check`] to report.
    pub fn note_failure(&mut self, outcome: io::Result<()>) {
        if let Err(error) = outcome {
            self.failure.get_or_insert(error);
        }
    }

    /// Takes back the end of the JSON that has just been written, so that more can go inside it.
    pub fn reopen(&mut self, end: &str) {
        self.bytes.truncate(self.bytes.len() - end.len());
    }

    /// Writes each item, with `separator` between them.
    pub fn joined<T>(
        &mut self,
        separator: &str,
        items: impl IntoIterator<Item = T>,
        mut write: impl FnMut(&mut Self, T),
    ) -> &mut Self {
        for (position, item) in items.into_iter().enumerate() {
            if position > 0 {
                self.raw(separator);
            }
            write(self, item);
            self.drain_if_full();
        }
        self
    }

    pub fn numbers(&mut self, separator: &str, values: &[f64]) -> &mut Self {
        self.joined(separator, values, |out, value| {
            out.number(*value);
        })
    }

    #[inline]
    pub fn drain_if_full(&mut self) {
        if self.bytes.len() >= CHUNK {
            self.drain();
        }
    }

    fn drain(&mut self) {
        let Some(sink) = &mut self.sink else { return };
        if self.failure.is_none() {
            self.failure = sink.write_all(&self.bytes).err();
        }
        self.bytes.clear();
    }

    /// Fails if anything written so far was lost, as when the client has gone.
    pub fn check(&mut self) -> io::Result<()> {
        self.drain_if_full();
        match self.failure.take() {
            Some(error) => Err(error),
            None => Ok(()),
        }
    }

    /// Sends what is left to the sink, and fails if anything was lost.
    pub fn finish(&mut self) -> io::Result<()> {
        self.drain();
        self.check()
    }
}

fn non_finite_text(value: f64) -> &'static str {
    if value.is_nan() {
        "NaN"
    } else if value > 0.0 {
        "INF"
    } else {
        "-INF"
    }
}

/// The numbers with a space between them, as in an XML list.
pub fn numbers_text(values: &[f64]) -> String {
    let mut out = Output::default();
    out.numbers(" ", values);
    String::from_utf8(out.bytes).unwrap_or_default()
}
