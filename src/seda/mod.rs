//! The SEDA standard: one table of its content model, and all that reads the table.
//!
//! [`read_manifest`] validates a transfer's manifest and streams its parts.

mod automaton;
mod date;
mod fault;
mod reader;
#[cfg(test)]
mod samples;
mod schema;
mod table;
mod value;
mod xml;

pub use date::is_date_time;
pub use fault::{Aborted, Fault, Invalid, Limit, Located, Syntax};
pub use reader::{Manifest, Part, read_manifest};
pub use schema::{is_reference, is_seda_name};
pub use value::Simple;
