//! Files as they really arrive, and the report.

mod archives;
mod checking;
mod commands;
mod dimensions;
mod encodings;
pub mod findings;
mod forms;
mod includes;
mod limits;
mod long_lists;
mod mutations;
mod packing;
mod priorities;
mod spellings;
mod suspects;
