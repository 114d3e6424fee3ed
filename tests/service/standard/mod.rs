//! The whole standard, with nothing lost between upload and document.
