//! XML as the field writes it, in; well-formed XML, out.

mod frame;
mod include;
mod linked;
pub mod namespace;
pub mod numbers;
mod plain;
mod scope;
mod source;
mod stream;
mod tag;
mod write;

pub use include::{has_includes, root_name};
pub use linked::named_files;
pub use stream::Stream;

pub fn is_space(letter: char) -> bool {
    matches!(letter, ' ' | '\t' | '\n' | '\r')
}

/// Whether XML 1.0 has no way to write this character.
fn is_forbidden(letter: char) -> bool {
    matches!(letter, '\0'..='\u{1F}' | '\u{FFFE}' | '\u{FFFF}') && !is_space(letter)
}
