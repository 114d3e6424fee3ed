//! Files as they really arrive, and the report.

mod archives;
mod checking;
mod commands;
mod encodings;
mod findings;
mod forms;
mod includes;
mod limits;
mod mutations;
mod packing;
mod spellings;
